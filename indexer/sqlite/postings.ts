import type { Database } from '../../core/database.js';
import { identityOf, type Phrase, type Scope, type Syllable } from '../query/expression.js';
import type { Word } from '../text/words.js';
import { BLOCK_SIZE } from './columns.js';
import { addressToken, COLUMNS_OF } from './field-tokens.js';
import { add, both, either, sizeOf, type IdRange, type IdSet } from './id-sets.js';
import { FIELDS_OF } from './segment-format.js';
import { SegmentReader } from './segment-reader.js';
import { firstWaitingRow } from './segments.js';
import { selectValue } from './statements.js';
import { FREQUENT_FROM, tokenOf, type TokenForm } from './tokens.js';

/** A pair of words, or one spelling of a common word, is counted in this many of the newest rows. */
const SAMPLE = 16_000;
/** With fewer rows than this in the sample, a spelling is counted in the whole index. */
const MIN_IN_SAMPLE = 50;
/** A set takes a bit for each row. */
const MAX_KNOWN_BYTES = 32 << 20;
const MAX_KNOWN = 2000;

type TokenTable = 'plain_tokens' | 'exact_tokens' | 'field_tokens';

/**
 * Tokens hold only letters, digits and underscores, so the quotes cannot be closed early. Among syllables whose accents
 * bind, one that may have any is sought as the start of a token.
 */
function matchOf(phrase: Phrase): string {
  if (!phrase.some(({ bound }) => bound)) return `"${phrase.map(({ plain }) => plain).join(' ')}"`;
  return phrase.map((word) => (word.bound ? `"${tokenOf(word, 'exact')}"` : `"${word.plain}_" *`)).join(' + ');
}

/**
 * Which rows have a word or a phrase, superseded rows among them. It asks the segments, and FTS5 for the rows that are
 * in none. Good until a row is added.
 */
export class Postings {
  private readonly known = new Map<string, IdSet>();
  private readonly sampleCounts = new Map<string, number>();
  private readonly segments: SegmentReader;
  private readonly everyRow: IdRange;
  private readonly waitingRows: IdRange;

  /** `earlier` is of the same database, before some rows were added. What it read of the segments is kept. */
  constructor(
    private readonly database: Database,
    readonly rows: number,
    earlier?: Postings,
  ) {
    this.everyRow = { first: 0, last: rows };
    this.waitingRows = { first: firstWaitingRow(database), last: rows };
    const isSame = earlier?.waitingRows.first === this.waitingRows.first;
    this.segments = isSame ? earlier.segments : new SegmentReader(database);
  }

  emptySet(): IdSet {
    return new Int32Array((Math.ceil(this.rows / BLOCK_SIZE) * BLOCK_SIZE) / 32);
  }

  word(word: Word, form: TokenForm): IdSet {
    const token = tokenOf(word, form);
    return this.remembered(token, () => {
      const set = this.addMatches(this.emptySet(), form === 'exact' ? 'exact_tokens' : 'plain_tokens', `"${token}"`);
      const fields = form === 'headline' ? FIELDS_OF.title : FIELDS_OF.prose;
      const syllable = { ...word, bound: form === 'exact' };
      this.segments.addWord(set, syllable, fields, this.everyRow, form === 'frequent' ? FREQUENT_FROM : 1);
      return set;
    });
  }

  /** The rows that have each syllable somewhere in their prose. */
  withAll(phrase: Phrase): IdSet {
    return phrase.map((word) => this.word(word, word.bound ? 'exact' : 'plain')).reduce(both);
  }

  /** Of a common spelling in a large index, an estimate. */
  frequency(word: Word, form: 'plain' | 'exact'): number {
    if (this.rows <= SAMPLE) return sizeOf(this.word(word, form));
    if (form === 'plain') {
      const inFts = this.counted(word.plain, () => this.addMatches(this.emptySet(), 'plain_tokens', `"${word.plain}"`));
      return this.segments.frequency(word) + inFts;
    }
    const inSample = this.inSample([{ ...word, bound: true }]);
    if (inSample < MIN_IN_SAMPLE) return sizeOf(this.word(word, form));
    return (this.frequency(word, 'plain') * inSample) / this.inSample([{ ...word, bound: false }]);
  }

  /** An estimate in a large index, where a count would take as long as the search. */
  pairFrequency(pair: Word[]): number {
    const inSample = this.inSample(pair.map((word): Syllable => ({ ...word, bound: false })));
    if (this.rows <= SAMPLE) return inSample;
    return Math.min(((inSample + 0.5) * this.rows) / SAMPLE, ...pair.map((word) => this.frequency(word, 'plain')));
  }

  phrase(phrase: Phrase, scope: Scope = 'prose'): IdSet {
    if (phrase.length === 1 && scope === 'prose') return this.withAll(phrase);
    return this.remembered(`${scope} "${identityOf(phrase)}"`, () => {
      // The prose has often been searched already, to see how the archive writes the phrase.
      const known = scope === 'text' && this.known.get(`prose "${identityOf(phrase)}"`);
      if (!known) return this.find(phrase, scope, this.everyRow);
      return either(known, this.find(phrase, scope, this.everyRow, { fields: FIELDS_OF.text & ~FIELDS_OF.prose }));
    });
  }

  /** In the prose. With a `limit`, about that many, from the end of the range. */
  phraseWithin(phrase: Phrase, range: IdRange, limit?: number): IdSet {
    return this.find(phrase, 'prose', range, { limit });
  }

  /** See `addressKey`. */
  address(key: string): IdSet {
    return this.addMatches(this.emptySet(), 'field_tokens', `address : "${addressToken(key)}"`);
  }

  /** `read` must give a set that stays right until a row is added. */
  remembered(key: string, read: () => IdSet): IdSet {
    const set = this.known.get(key) ?? read();
    if (this.known.size > Math.min(MAX_KNOWN, MAX_KNOWN_BYTES / set.byteLength)) this.known.clear();
    this.known.set(key, set);
    return set;
  }

  private inSample(phrase: Phrase): number {
    const newest = { first: this.rows - SAMPLE, last: this.rows };
    return this.counted(`"${identityOf(phrase)}"`, () => this.find(phrase, 'prose', newest));
  }

  private counted(key: string, read: () => IdSet): number {
    const count = this.sampleCounts.get(key) ?? sizeOf(read());
    if (this.sampleCounts.size > MAX_KNOWN) this.sampleCounts.clear();
    this.sampleCounts.set(key, count);
    return count;
  }

  private find(phrase: Phrase, scope: Scope, range: IdRange, options: { limit?: number; fields?: number } = {}): IdSet {
    const { limit, fields = FIELDS_OF[scope] } = options;
    const [set, match, columns] = [this.emptySet(), matchOf(phrase), COLUMNS_OF[scope]];
    const table = phrase.some(({ bound }) => bound) ? 'exact_tokens' : 'plain_tokens';
    if (scope === 'prose' || scope === 'text') this.addMatches(set, table, match, range, limit);
    if (columns.length) this.addMatches(set, 'field_tokens', `{${columns.join(' ')}} : (${match})`, this.waitingRows);
    if (phrase.length === 1) this.segments.addWord(set, phrase[0], fields, range);
    else this.segments.addPhrase(set, phrase, fields, range, limit && limit - sizeOf(set));
    return set;
  }

  private addMatches(set: IdSet, table: TokenTable, match: string, range = this.everyRow, limit?: number): IdSet {
    const newest = limit === undefined ? '' : `ORDER BY rowid DESC LIMIT ${limit}`;
    const matches = `SELECT rowid AS id FROM ${table}(?) WHERE rowid BETWEEN ? AND ? ${newest}`;
    // One string crosses into JavaScript far faster than many rows. FTS5 ignores a bound that is not an integer.
    const select = `SELECT json_group_array(id) FROM (${matches})`;
    const ids = selectValue<string>(this.database, select, match, BigInt(range.first), BigInt(range.last));
    for (const id of JSON.parse(ids ?? '[]') as number[]) add(set, id);
    return set;
  }
}

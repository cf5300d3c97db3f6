import type { Database } from '../../core/database.js';
import { identityOf, type Phrase, type Scope, type Syllable } from '../query/expression.js';
import type { Word } from '../text/words.js';
import { BLOCK_SIZE } from './columns.js';
import { addressToken, COLUMNS_OF } from './field-tokens.js';
import { add, both, sizeOf, type IdRange, type IdSet } from './id-sets.js';
import { FIELDS_OF } from './segment-format.js';
import { SegmentReader, type PhraseLimits } from './segment-reader.js';
import { firstWaitingRow } from './segments.js';
import { selectValue } from './statements.js';
import { tokenOf, type TokenForm } from './tokens.js';

/** Up to this size everything is counted. */
const SMALL_INDEX = 20_000;
/** In a larger index, a pair of words or one spelling of a word is counted in at least this many of the newest rows. */
const SAMPLE = 8000;
const MIN_TO_ESTIMATE = 500;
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
  private readonly sampleCounts: Map<string, number>;
  private readonly segments: SegmentReader;
  private readonly packedRows: number;
  /** Some of the newest segments, where the index is large and mostly in segments. */
  private readonly sample?: IdRange;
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
    this.sampleCounts = isSame ? earlier.sampleCounts : new Map();
    this.packedRows = this.segments.segments.reduce((sum, segment) => sum + segment.rows, 0);
    const last = this.waitingRows.first - 1;
    if (rows > SMALL_INDEX && this.packedRows > rows / 2)
      this.sample = { first: this.rangeFrom(last - SAMPLE).first, last };
  }

  emptySet(): IdSet {
    return new Int32Array((Math.ceil(this.rows / BLOCK_SIZE) * BLOCK_SIZE) / 32);
  }

  word(word: Word, form: TokenForm): IdSet {
    const token = tokenOf(word, form);
    return this.remembered(token, () => {
      const set = this.addMatches(this.emptySet(), form === 'exact' ? 'exact_tokens' : 'plain_tokens', `"${token}"`);
      const fields = form === 'headline' ? FIELDS_OF.title : FIELDS_OF.prose;
      if (form === 'frequent') this.segments.addFrequentWord(set, word);
      else this.segments.addWord(set, { ...word, bound: form === 'exact' }, fields, this.everyRow);
      return set;
    });
  }

  /** The rows that have each syllable somewhere in their prose. */
  withAll(phrase: Phrase): IdSet {
    return phrase.map((word) => this.word(word, word.bound ? 'exact' : 'plain')).reduce(both);
  }

  /** Of a common word in a large index, an estimate. */
  frequency(word: Word, form: 'plain' | 'exact'): number {
    if (!this.sample) return sizeOf(this.word(word, form));
    const packed = this.segments.frequency(word);
    if (packed < MIN_TO_ESTIMATE && form === 'exact') return sizeOf(this.word(word, form));
    if (packed < MIN_TO_ESTIMATE)
      return packed + sizeOf(this.addMatches(this.emptySet(), 'plain_tokens', `"${word.plain}"`));
    const plain = (packed * this.rows) / this.packedRows;
    if (form === 'plain') return plain;
    const [spelled, all] = [true, false].map((bound) => this.inSample([{ ...word, bound }]));
    return (plain * (spelled + 0.5)) / (all + 0.5);
  }

  /** An estimate in a large index, where a count would take as long as the search. */
  pairFrequency(pair: Word[]): number {
    const phrase = pair.map((word): Syllable => ({ ...word, bound: false }));
    if (this.rows <= SMALL_INDEX) return sizeOf(this.phrase(phrase));
    const { first, last } = this.sample ?? { first: this.rows - SAMPLE, last: this.rows };
    const count = this.sample ? this.inSample(phrase) : sizeOf(this.phraseWithin(phrase, { first, last }));
    return Math.min(((count + 0.5) * this.rows) / (last - first), ...pair.map((word) => this.frequency(word, 'plain')));
  }

  /** With `among`, it may lack the rows outside that set. */
  phrase(phrase: Phrase, scope: Scope = 'prose', among?: IdSet): IdSet {
    if (phrase.length === 1 && scope === 'prose') return this.withAll(phrase);
    const key = `${scope} "${identityOf(phrase)}"`;
    const isPartial = among && this.segments.within(this.everyRow, among).length < this.segments.segments.length;
    if (isPartial && !this.known.has(key)) return this.find(phrase, scope, this.everyRow, { among });
    return this.remembered(key, () => this.find(phrase, scope, this.everyRow));
  }

  /** Whether so few rows have all its syllables that it is best sought in the whole index at once. */
  isRare(phrase: Phrase): boolean {
    return this.sample !== undefined && this.segments.frequency(this.rarestFirst(phrase)[0]) < MIN_TO_ESTIMATE;
  }

  rarestFirst(phrase: Phrase): Phrase {
    return phrase.toSorted((one, other) => this.segments.frequency(one) - this.segments.frequency(other));
  }

  /** In the prose, and perhaps in some rows just outside the range. With a `limit`, about that many from its end. */
  phraseWithin(phrase: Phrase, range: IdRange, limits?: PhraseLimits): IdSet {
    return this.find(phrase, 'prose', range, limits);
  }

  /** From the start of the segment that has this row, if one does. */
  rangeFrom(row: number): IdRange {
    const segment = this.segments.segments.find(({ first, rows }) => first <= row && row < first + rows);
    return { first: segment?.first ?? Math.max(0, row), last: this.rows };
  }

  /** Call it between searches. */
  forgetOldest(): void {
    this.segments.forgetOldest();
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
    const key = identityOf(phrase);
    const count = this.sampleCounts.get(key) ?? sizeOf(this.inSegments(this.emptySet(), phrase, 'prose', this.sample!));
    if (this.sampleCounts.size > MAX_KNOWN) this.sampleCounts.clear();
    this.sampleCounts.set(key, count);
    return count;
  }

  private find(phrase: Phrase, scope: Scope, range: IdRange, { limit, among }: PhraseLimits = {}): IdSet {
    const [set, match, columns] = [this.emptySet(), matchOf(phrase), COLUMNS_OF[scope]];
    const table = phrase.some(({ bound }) => bound) ? 'exact_tokens' : 'plain_tokens';
    if (scope === 'prose' || scope === 'text') this.addMatches(set, table, match, range, limit);
    if (columns.length) this.addMatches(set, 'field_tokens', `{${columns.join(' ')}} : (${match})`, this.waitingRows);
    return this.inSegments(set, phrase, scope, range, { limit: limit && limit - sizeOf(set), among });
  }

  private inSegments(set: IdSet, phrase: Phrase, scope: Scope, range: IdRange, limits: PhraseLimits = {}): IdSet {
    if (phrase.length === 1) this.segments.addWord(set, phrase[0], FIELDS_OF[scope], range, limits.among);
    else this.segments.addPhrase(set, phrase, FIELDS_OF[scope], range, limits);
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

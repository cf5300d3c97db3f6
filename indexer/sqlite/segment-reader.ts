// Finds words and phrases in the segments. See segment-format.ts.
import type { Database } from '../../core/database.js';
import type { Phrase, Syllable } from '../query/expression.js';
import { add, has, hasAnyIn, type IdRange, type IdSet } from './id-sets.js';
import { ANY_ACCENT, BIT_SETS, FIELDS_OF, formOf, FREQUENT_FROM, listsIn, read32 } from './segment-format.js';
import { addBits, addEntries, addFrequent, clearedStarts, forMarkedRows } from './segment-lists.js';
import { keepStarts, listsOf, markStarts } from './segment-lists.js';
import { postingsKey, readSegments, type SegmentPlace } from './segments.js';
import { selectValue } from './statements.js';

/** One search reads a word for several purposes, and common words come again in the next. It may keep twice this. */
const MAX_KEPT_BYTES = 24 << 20;
const BYTES_PER_KEPT_ARRAY = 200;
const NONE = new Uint16Array(0);

const COLUMNS = {
  /** The summary, or of a word that has none, the rows. */
  brief: 'coalesce(summary, rows)',
  rows: 'rows',
  positions: 'positions',
};
type ArrayName = keyof typeof COLUMNS;

const selectsBy = (select: (column: string) => string): Record<string, string> =>
  Object.fromEntries(Object.entries(COLUMNS).map(([name, column]) => [name, select(column)]));
const SELECT_ONE = selectsBy((column) => `SELECT ${column} FROM postings WHERE key = ?`);
/** The arrays of these keys end to end, and the length of each. */
const SELECT_MANY = selectsBy(
  (column) => `SELECT CAST(group_concat(${column}, '') AS BLOB), json_group_array(ifnull(length(${column}), 0))
    FROM json_each(?) LEFT JOIN postings ON postings.key = value`,
);

interface KnownWord {
  /** Undefined if no segment has it. */
  id?: number;
  articles: number;
  bytes: number;
  /** By segment id. */
  arrays: Record<ArrayName, Uint16Array[]>;
}

export interface PhraseLimits {
  limit?: number;
  among?: IdSet;
}

function unitsOf(bytes?: Uint8Array): Uint16Array {
  if (!bytes) return NONE;
  const aligned = bytes.byteOffset % 2 ? new Uint8Array(bytes) : bytes;
  return new Uint16Array(aligned.buffer, aligned.byteOffset, aligned.length >> 1);
}

const isSummary = (units: Uint16Array): boolean => read32(units, 0) === formOf(ANY_ACCENT, BIT_SETS.anywhere);

/** Good until a segment is added. A range takes in the whole of each segment that it touches, unless none of its rows is `among` those wanted. */
export class SegmentReader {
  readonly segments: SegmentPlace[];
  /** The least recently used first. */
  private readonly words = new Map<string, KnownWord>();
  private keptBytes = 0;

  constructor(private readonly database: Database) {
    this.segments = readSegments(database);
  }

  /** The rows that have the word in their prose, with any accents. */
  frequency(word: Syllable): number {
    return this.known(word).articles;
  }

  /** Adds the rows that have the syllable in these fields. */
  addWord(set: IdSet, syllable: Syllable, fields: number, range: IdRange, among?: IdSet): void {
    const word = this.known(syllable);
    const hasProse = (fields & FIELDS_OF.prose) === FIELDS_OF.prose;
    const isTitle = fields === FIELDS_OF.title;
    const form = formOf(syllable.bound ? syllable.accent : ANY_ACCENT, isTitle ? BIT_SETS.headline : BIT_SETS.anywhere);
    const segments = this.within(range, among);
    const arrays = this.readEach(word, isTitle && syllable.bound ? 'rows' : 'brief', segments);
    for (const [at, segment] of segments.entries()) {
      const units = arrays[at];
      const bits = (hasProse || isTitle) && isSummary(units) && listsIn(units).find((list) => list.form === form);
      if (bits) addBits(set, segment.first, units, bits);
      for (const list of listsOf(units, syllable, bits ? fields & ~FIELDS_OF.prose : fields))
        addEntries(set, segment.first, units, list);
    }
  }

  /** Adds the rows in whose prose the word is frequent, with any accents. */
  addFrequentWord(set: IdSet, syllable: Syllable): void {
    const arrays = this.readEach(this.known(syllable), 'brief', this.segments);
    for (const [at, segment] of this.segments.entries()) {
      const units = arrays[at];
      if (isSummary(units)) addBits(set, segment.first, units, listsIn(units)[1]);
      else
        addFrequent(
          set,
          segment.first,
          units,
          listsOf(units, { ...syllable, bound: false }, FIELDS_OF.prose),
          FREQUENT_FROM,
        );
    }
  }

  /**
   * Adds the rows that have a phrase of several syllables, the newest segments first until `limit` rows are found.
   */
  addPhrase(
    set: IdSet,
    phrase: Phrase,
    fields: number,
    range: IdRange,
    { limit = Infinity, among }: PhraseLimits,
  ): void {
    const [rarest, ...others] = phrase
      .map((syllable, at) => ({ syllable, word: this.known(syllable), offset: phrase.length - at }))
      .sort((one, other) => one.word.articles - other.word.articles);
    if ([rarest, ...others].some(({ word }) => word.id === undefined)) return;
    let found = 0;
    for (const segment of this.within(range, among).reverse()) {
      if (found >= limit) return;
      const gaps = this.read(rarest.word, 'positions', segment);
      const lists = listsOf(gaps, rarest.syllable, fields);
      if (lists.length === 0) continue;
      const size = segment.lastPosition + phrase.length;
      let marks = clearedStarts(0, size);
      for (const list of lists) markStarts(marks, gaps, list, rarest.offset);
      const isFound = others.every(({ syllable, word, offset }, step) => {
        const [before, own] = [marks, this.read(word, 'positions', segment)];
        marks = clearedStarts(step + 1, size);
        return listsOf(own, syllable, fields).filter((list) => keepStarts(marks, before, own, list, offset)).length > 0;
      });
      if (!isFound) continue;
      const rows = this.read(rarest.word, 'rows', segment);
      const onRow = (row: number): void => {
        if (!has(set, segment.first + row)) found++;
        add(set, segment.first + row);
      };
      listsOf(rows, rarest.syllable, fields).forEach((entries, at) =>
        forMarkedRows(marks, [gaps, lists[at]], [rows, entries], rarest.offset, onRow),
      );
    }
  }

  within({ first, last }: IdRange, among?: IdSet): SegmentPlace[] {
    return this.segments.filter((segment) => {
      const own = { first: segment.first, last: segment.first + segment.rows - 1 };
      return own.first <= last && own.last >= first && (!among || hasAnyIn(among, own));
    });
  }

  private known({ plain }: Syllable): KnownWord {
    let word = this.words.get(plain);
    if (!word) {
      const select = 'SELECT id, articles FROM words JOIN word_counts USING (id) WHERE word = ?';
      const stored = this.database.prepare<[string], KnownWord>(select).get(plain);
      word = { articles: 0, ...stored, bytes: BYTES_PER_KEPT_ARRAY, arrays: { brief: [], rows: [], positions: [] } };
      this.keptBytes += word.bytes;
    }
    this.words.delete(plain);
    this.words.set(plain, word);
    return word;
  }

  /** Call it between searches. */
  forgetOldest(): void {
    for (const [plain, { bytes }] of this.words) {
      if (this.keptBytes <= MAX_KEPT_BYTES) return;
      this.words.delete(plain);
      this.keptBytes -= bytes;
    }
  }

  private read(word: KnownWord, name: ArrayName, segment: SegmentPlace): Uint16Array {
    if (word.id === undefined) return NONE;
    return (
      word.arrays[name][segment.id] ??
      this.keep(
        word,
        name,
        segment,
        unitsOf(selectValue(this.database, SELECT_ONE[name], postingsKey(segment.id, word.id))),
      )
    );
  }

  /** In one call into SQLite, which costs more than the row that it reads. */
  private readEach(word: KnownWord, name: ArrayName, segments: SegmentPlace[]): Uint16Array[] {
    const unread = segments.filter(({ id }) => !word.arrays[name][id]);
    if (word.id === undefined || unread.length < 2) return segments.map((segment) => this.read(word, name, segment));
    const keys = JSON.stringify(unread.map(({ id }) => postingsKey(id, word.id!)));
    const [bytes, lengths] = this.database.prepare<[string], [Uint8Array, string]>(SELECT_MANY[name]).raw().get(keys)!;
    const [all, sizes] = [unitsOf(bytes), JSON.parse(lengths) as number[]];
    let [next, end] = [0, 0];
    return segments.map(
      (segment) =>
        word.arrays[name][segment.id] ?? this.keep(word, name, segment, all.subarray(end, (end += sizes[next++] / 2))),
    );
  }

  private keep(word: KnownWord, name: ArrayName, segment: SegmentPlace, units: Uint16Array): Uint16Array {
    if (this.keptBytes < 2 * MAX_KEPT_BYTES) {
      word.arrays[name][segment.id] = units;
      word.bytes += BYTES_PER_KEPT_ARRAY + units.byteLength;
      this.keptBytes += BYTES_PER_KEPT_ARRAY + units.byteLength;
    }
    return units;
  }
}

// Finds words and phrases in the segments. See segment-format.ts.
import type { Database } from '../../core/database.js';
import type { Phrase, Syllable } from '../query/expression.js';
import { add, has, type IdRange, type IdSet } from './id-sets.js';
import { COUNT_BITS, FIELD_BITS, HEADER_UNITS, MAX_COUNT, read32 } from './segment-format.js';
import { postingsKey, readSegments, type SegmentPlace } from './segments.js';
import { selectValue } from './statements.js';

/** Each word's rows are read for several purposes in one search. */
const MAX_KEPT_BYTES = 32 << 20;
const BYTES_PER_KEPT_LIST = 200;
const NONE = new Uint16Array(0);

/** Where one form's list lies in either array. */
interface List {
  firstEntry: number;
  endOfEntries: number;
  firstGap: number;
  endOfGaps: number;
}

interface KnownWord {
  /** Undefined if no segment has it. */
  id?: number;
  articles: number;
  rowsBySegment: Map<number, Uint16Array>;
}

function unitsOf(bytes?: Uint8Array): Uint16Array {
  if (!bytes) return NONE;
  const aligned = bytes.byteOffset % 2 ? new Uint8Array(bytes) : bytes;
  return new Uint16Array(aligned.buffer, aligned.byteOffset, aligned.length >> 1);
}

/** `fields` has a bit for each that is wanted. */
function listsOf(rows: Uint16Array, { bound, accent }: Syllable, fields: number): List[] {
  const lists: List[] = [];
  for (let at = 0, firstGap = 0; at < rows.length;) {
    const form = read32(rows, at);
    const firstEntry = at + HEADER_UNITS;
    const [endOfEntries, endOfGaps] = [firstEntry + read32(rows, at + 2), firstGap + read32(rows, at + 4)];
    if ((fields >> (form & ((1 << FIELD_BITS) - 1))) & 1 && (!bound || form >> FIELD_BITS === accent))
      lists.push({ firstEntry, endOfEntries, firstGap, endOfGaps });
    [at, firstGap] = [endOfEntries, endOfGaps];
  }
  return lists;
}

/** A bit for each position at which a phrase may start: after the syllables so far, and after the next. */
let starts = [new Int32Array(0), new Int32Array(0)];

function clearedStarts(step: number, positions: number): Int32Array {
  const length = (positions >> 5) + 1;
  if (starts[0].length < length) starts = starts.map(() => new Int32Array(length));
  return starts[step % 2].fill(0, 0, length);
}

/** Marks the starts that have this list's syllable `offset` back, of those marked `before` if given. False if none. */
function markStarts(marks: Int32Array, gaps: Uint16Array, list: List, offset: number, before?: Int32Array): boolean {
  let any = 0;
  for (let at = list.firstGap, end = list.endOfGaps, start = offset; at < end; at++) {
    start += gaps[at] || read32(gaps, (at += 2) - 1);
    const bit = before ? before[start >> 5] & (1 << start) : 1 << start;
    marks[start >> 5] |= bit;
    any |= bit;
  }
  return any !== 0;
}

/** Adds the rows in which this list's syllable completes a phrase whose other syllables left `marks`. Counts the new ones. */
function addMarkedRows(
  set: IdSet,
  { first, last, base }: IdRange & { base: number },
  { rows, gaps, list }: { rows: Uint16Array; gaps: Uint16Array; list: List },
  offset: number,
  marks: Int32Array,
): number {
  let added = 0;
  // The entries are walked only as far as a match needs: `covered` occurrences lie in those up to `entry`.
  let [entry, covered] = [list.firstEntry - 1, 0];
  for (let at = list.firstGap, end = list.endOfGaps, start = offset, occurrence = 0; at < end; at++, occurrence++) {
    start += gaps[at] || read32(gaps, (at += 2) - 1);
    if ((marks[start >> 5] & (1 << start)) === 0) continue;
    while (covered <= occurrence) covered += rows[++entry] & MAX_COUNT;
    const id = base + (rows[entry] >> COUNT_BITS);
    if (id < first || id > last || has(set, id)) continue;
    add(set, id);
    added++;
  }
  return added;
}

/** Good until a segment is added. */
export class SegmentReader {
  readonly segments: SegmentPlace[];
  private readonly words = new Map<string, KnownWord>();
  private keptBytes = 0;

  constructor(private readonly database: Database) {
    this.segments = readSegments(database);
  }

  /** The rows that have the word in their prose, with any accents. */
  frequency(word: Syllable): number {
    return this.known(word).articles;
  }

  /** Adds the rows that have the syllable in these fields `minCount` times or more. */
  addWord(set: IdSet, syllable: Syllable, fields: number, range: IdRange, minCount = 1): void {
    for (const segment of this.within(range)) {
      const rows = this.rowsOf(syllable, segment);
      const counts = minCount > 1 && rows.length > 0 ? new Int32Array(segment.rows) : undefined;
      const [first, last, base] = [range.first - segment.first, range.last - segment.first, segment.first];
      for (const { firstEntry, endOfEntries } of listsOf(rows, syllable, fields)) {
        for (let at = firstEntry; at < endOfEntries; at++) {
          const row = rows[at] >> COUNT_BITS;
          if (row < first || row > last) continue;
          if (!counts || (counts[row] += rows[at] & MAX_COUNT) >= minCount) add(set, base + row);
        }
      }
    }
  }

  /** Adds the rows that have a phrase of several syllables, the newest segments first until `limit` rows are found. */
  addPhrase(set: IdSet, phrase: Phrase, fields: number, range: IdRange, limit = Infinity): void {
    if (phrase.some((syllable) => this.known(syllable).id === undefined)) return;
    const rarestFirst = phrase
      .map((syllable, at) => ({ syllable, offset: phrase.length - at }))
      .sort((one, other) => this.frequency(one.syllable) - this.frequency(other.syllable));
    let found = 0;
    for (const segment of this.within(range).reverse()) {
      if (found >= limit) return;
      const parts = rarestFirst.map(({ syllable, offset }) => {
        const rows = this.rowsOf(syllable, segment);
        return { syllable, offset, rows, lists: listsOf(rows, syllable, fields) };
      });
      if (parts.some(({ lists }) => lists.length === 0)) continue;
      const { syllable, offset, rows, lists } = parts.pop()!;
      let marks: Int32Array | undefined;
      const isPossible = parts.every((part, step) => {
        const [before, gaps] = [marks, this.read('positions', part.syllable, segment)];
        const own = (marks = clearedStarts(step, segment.lastPosition + phrase.length));
        return part.lists.filter((list) => markStarts(own, gaps, list, part.offset, before)).length > 0;
      });
      if (!isPossible) continue;
      const [gaps, place] = [this.read('positions', syllable, segment), { ...range, base: segment.first }];
      for (const list of lists) found += addMarkedRows(set, place, { rows, gaps, list }, offset, marks!);
    }
  }

  private within({ first, last }: IdRange): SegmentPlace[] {
    return this.segments.filter((segment) => segment.first <= last && segment.first + segment.rows > first);
  }

  private known({ plain }: Syllable): KnownWord {
    if (this.keptBytes > MAX_KEPT_BYTES) {
      this.words.clear();
      this.keptBytes = 0;
    }
    let word = this.words.get(plain);
    if (!word) {
      const select = this.database.prepare<[string], KnownWord>(
        'SELECT id, articles FROM words JOIN word_counts USING (id) WHERE word = ?',
      );
      this.words.set(plain, (word = { articles: 0, ...select.get(plain), rowsBySegment: new Map() }));
      this.keptBytes += BYTES_PER_KEPT_LIST;
    }
    return word;
  }

  private rowsOf(syllable: Syllable, segment: SegmentPlace): Uint16Array {
    const { rowsBySegment } = this.known(syllable);
    let rows = rowsBySegment.get(segment.id);
    if (!rows) {
      rowsBySegment.set(segment.id, (rows = this.read('rows', syllable, segment)));
      this.keptBytes += BYTES_PER_KEPT_LIST + rows.byteLength;
    }
    return rows;
  }

  private read(column: 'rows' | 'positions', syllable: Syllable, segment: SegmentPlace): Uint16Array {
    const { id } = this.known(syllable);
    const select = `SELECT ${column} FROM postings WHERE key = ?`;
    return id === undefined ? NONE : unitsOf(selectValue(this.database, select, postingsKey(segment.id, id)));
  }
}

// The loops over the lists of one word in one segment. See segment-format.ts.
import type { Syllable } from '../query/expression.js';
import { add, type IdSet } from './id-sets.js';
import { accentOf, COUNT_BITS, fieldOf, listsIn, MAX_COUNT, read32, type List } from './segment-format.js';

/** `fields` has a bit for each that is wanted. */
export function listsOf(units: Uint16Array, { bound, accent }: Syllable, fields: number): List[] {
  return listsIn(units).filter(({ form }) => (fields >> fieldOf(form)) & 1 && (!bound || accentOf(form) === accent));
}

/** `base` is the id of the segment's first row. */
export function addEntries(set: IdSet, base: number, rows: Uint16Array, { start, end }: List): void {
  for (let at = start; at < end; at++) add(set, base + (rows[at] >> COUNT_BITS));
}

const counts = new Int32Array(1 << (16 - COUNT_BITS));

/** Adds the rows that these lists have `minCount` times or more between them. */
export function addFrequent(set: IdSet, base: number, rows: Uint16Array, lists: List[], minCount: number): void {
  for (const { start, end } of lists) for (let at = start; at < end; at++) counts[rows[at] >> COUNT_BITS] = 0;
  for (const { start, end } of lists) {
    for (let at = start; at < end; at++) {
      const row = rows[at] >> COUNT_BITS;
      if ((counts[row] += rows[at] & MAX_COUNT) >= minCount) add(set, base + row);
    }
  }
}

export function addBits(set: IdSet, base: number, summary: Uint16Array, { start, end }: List): void {
  for (let at = start, id = base; at < end; at++, id += 16) {
    const shift = id & 31;
    set[id >> 5] |= summary[at] << shift;
    if (shift > 16) set[(id >> 5) + 1] |= summary[at] >>> (32 - shift);
  }
}

/** A bit for each position at which a phrase may start: after the syllables so far, and after the next. */
let starts = [new Int32Array(0), new Int32Array(0)];

export function clearedStarts(step: number, positions: number): Int32Array {
  const length = (positions >> 5) + 1;
  if (starts[0].length < length) starts = starts.map(() => new Int32Array(length));
  return starts[step % 2].fill(0, 0, length);
}

/** Marks the starts that have this list's syllable at its place. `offset` is how far the phrase goes on from there. */
export function markStarts(marks: Int32Array, gaps: Uint16Array, { start: from, end }: List, offset: number): void {
  for (let at = from, start = offset; at < end; at++) {
    start += gaps[at] || read32(gaps, (at += 2) - 1);
    marks[start >> 5] |= 1 << start;
  }
}

/** The same, of the starts that were marked `before`. False if there are none. */
export function keepStarts(
  marks: Int32Array,
  before: Int32Array,
  gaps: Uint16Array,
  list: List,
  offset: number,
): boolean {
  let isAny = false;
  for (let at = list.start, { end } = list, start = offset; at < end; at++) {
    start += gaps[at] || read32(gaps, (at += 2) - 1);
    if ((before[start >> 5] & (1 << start)) === 0) continue;
    marks[start >> 5] |= 1 << start;
    isAny = true;
  }
  return isAny;
}

/** Gives `onRow` each row in which this syllable stands in a phrase whose start is marked. Both lists are of one form. */
export function forMarkedRows(
  marks: Int32Array,
  [gaps, { start: from, end }]: [Uint16Array, List],
  [rows, entries]: [Uint16Array, List],
  offset: number,
  onRow: (row: number) => void,
): void {
  // The entries are walked only as far as a match needs: `covered` occurrences lie in those up to `entry`.
  let [entry, covered] = [entries.start - 1, 0];
  for (let at = from, start = offset, occurrence = 0; at < end; at++, occurrence++) {
    start += gaps[at] || read32(gaps, (at += 2) - 1);
    if ((marks[start >> 5] & (1 << start)) === 0) continue;
    while (covered <= occurrence) covered += rows[++entry] & MAX_COUNT;
    onRow(rows[entry] >> COUNT_BITS);
  }
}

// A segment is an inverted index of a run of rows, made in one go and never changed. FTS5 takes several times as long to
// build the same, and to find a phrase of common syllables, so it holds only the rows that are too few for a segment yet.
//
// Each word in plain letters has two arrays of 16-bit units. Both have one list for each form of the word, which is one
// spelling in one field:
//   rows        three 32-bit numbers (the form, and the list's length in either array), then an entry for each row: its
//               number in the segment above a count of occurrences. A greater count takes further entries.
//   positions   for each occurrence, how many words of the segment it lies past the last. A zero announces 32 bits.
import type { Scope } from '../query/expression.js';

export const COUNT_BITS = 3;
export const MAX_COUNT = (1 << COUNT_BITS) - 1;
export const MAX_SEGMENT_ROWS = 1 << (16 - COUNT_BITS);
export const HEADER_UNITS = 6;

export const FIELD_BITS = 3;
/** `body` is the lead too. */
export const FIELDS = { title: 0, body: 1, tags: 2, captions: 3, author: 4 } as const;

const maskOf = (...fields: (keyof typeof FIELDS)[]): number =>
  fields.reduce((mask, field) => mask | (1 << FIELDS[field]), 0);

/** A bit for each field. */
export const FIELDS_OF: Record<Scope, number> = {
  prose: maskOf('title', 'body'),
  text: maskOf('title', 'body', 'tags', 'captions'),
  title: maskOf('title'),
  tag: maskOf('tags'),
  author: maskOf('author'),
};

export function formOf(accent: number, field: number): number {
  return (accent << FIELD_BITS) | field;
}

export function read32(units: Uint16Array, at: number): number {
  return units[at] | (units[at + 1] << 16);
}

export function write32(units: Uint16Array, at: number, value: number): void {
  units[at] = value;
  units[at + 1] = value >>> 16;
}

/** A segment on its way to the database. Word `n` has the units from `ends[n - 1]` to `ends[n]` of either array. */
export interface PackedSegment {
  rowCount: number;
  /** No position is greater. */
  lastPosition: number;
  words: string[];
  /** For each word, the rows that have it in their prose. */
  frequencies: Int32Array;
  rows: { units: Uint16Array; ends: Int32Array };
  positions: { units: Uint16Array; ends: Int32Array };
}

// A segment is an inverted index of a run of rows, made in one go and never changed. FTS5 takes several times as long to
// build the same, and to find a phrase of common syllables, so it holds only the rows that are too few for a segment yet.
//
// Each word in plain letters has three arrays of 16-bit units. Each array is a run of lists, and a list starts with its form
// (one spelling in one field) and its length, in 32 bits each:
//   rows        an entry for each row: its number in the segment above a count of occurrences. A greater count takes
//               further entries.
//   positions   for each occurrence, how many words of the segment it lies past the last. A zero announces 32 bits.
//   summary     only for a common word, whose rows are then seldom read. It has bit sets, a bit a row, of what searches
//               ask for most, and a copy of the lists of rows that those do not cover.
import type { Scope } from '../query/expression.js';

export const COUNT_BITS = 3;
export const MAX_COUNT = (1 << COUNT_BITS) - 1;
export const MAX_SEGMENT_ROWS = 1 << (16 - COUNT_BITS);
export const HEADER_UNITS = 4;

export const FIELD_BITS = 3;
/** `body` is the lead too. */
export const FIELDS = { title: 0, body: 1, tags: 2, captions: 3, author: 4 } as const;
/** In the place of a field, these mark the bit sets of a summary. All are of the prose. */
export const BIT_SETS = { anywhere: 5, frequent: 6, headline: 7 } as const;
/** In the place of an accent. */
export const ANY_ACCENT = 1 << 24;
/** A word is frequent in an article from this many times. */
export const FREQUENT_FROM = 3;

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

export const fieldOf = (form: number): number => form & ((1 << FIELD_BITS) - 1);
export const accentOf = (form: number): number => form >> FIELD_BITS;

export interface List {
  form: number;
  /** Where its units lie, after the header. */
  start: number;
  end: number;
}

export function listsIn(units: Uint16Array): List[] {
  const lists: List[] = [];
  for (let at = 0; at < units.length;) {
    const start = at + HEADER_UNITS;
    lists.push({ form: read32(units, at), start, end: (at = start + read32(units, at + 2)) });
  }
  return lists;
}

/** Gives the place of the list's first unit. */
export function writeHeader(units: Uint16Array, at: number, form: number, length: number): number {
  write32(units, at, form);
  write32(units, at + 2, length);
  return at + HEADER_UNITS;
}

export function read32(units: Uint16Array, at: number): number {
  return units[at] | (units[at + 1] << 16);
}

export function write32(units: Uint16Array, at: number, value: number): void {
  units[at] = value;
  units[at + 1] = value >>> 16;
}

/** The arrays of all words, end to end. Word `n` has the units from `ends[n - 1]` to `ends[n]`. */
export interface WordArrays {
  units: Uint16Array;
  ends: Int32Array;
}

/** A segment on its way to the database. */
export interface PackedSegment {
  rowCount: number;
  /** No position is greater. */
  lastPosition: number;
  words: string[];
  /** For each word, the rows that have it in their prose. */
  frequencies: Int32Array;
  rows: WordArrays;
  positions: WordArrays;
}

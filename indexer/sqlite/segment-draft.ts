// A segment whose words are counted but not yet laid out in lists. One thread drafts it, and another may pack it.
import { COUNT_BITS, fieldOf, FIELDS, HEADER_UNITS, MAX_COUNT, write32, writeHeader } from './segment-format.js';
import type { PackedSegment } from './segment-format.js';

/** What is known of one form of a word stands together, so that a word of text costs one fetch from memory. */
export const FORM = 0;
/** The word's letters as two numbers. One of over eight bytes has a zero, and its own number. */
export const HEAD = 1;
export const TAIL = 2;
export const WORD = 3;
export const LAST_POSITION = 4;
export const LAST_ENTRY = 5;
/** How many units the form's lists take. In `packSegment`, where their next units go. */
export const ROW_UNITS = 6;
export const POSITION_UNITS = 7;
export const STRIDE = 8;

export const MAX_SHORT_GAP = 0xffff;

export interface SegmentDraft {
  /** A record of STRIDE numbers for each form, from the second on. */
  forms: Int32Array;
  formsEnd: number;
  /** By position, the form that stands there, or zero. */
  text: Int32Array;
  rowEnds: number[];
  lastPosition: number;
  words: string[];
}

export function isNewEntry(lastEntry: number, row: number): boolean {
  return lastEntry >> COUNT_BITS !== row || (lastEntry & MAX_COUNT) === MAX_COUNT;
}

/** Gives each list its place, writes the headers, and makes the forms ready for a second pass over the text. */
function layOut({ forms, formsEnd, words }: SegmentDraft): Pick<PackedSegment, 'rows' | 'positions'> {
  const [rowEnds, positionEnds] = [0, 1].map(() => new Int32Array(words.length));
  for (let at = STRIDE; at < formsEnd; at += STRIDE) {
    rowEnds[forms[at + WORD]] += HEADER_UNITS + forms[at + ROW_UNITS];
    positionEnds[forms[at + WORD]] += HEADER_UNITS + forms[at + POSITION_UNITS];
  }
  // Each word's length becomes its start here, and its end once its lists have their places.
  const [rows, positions] = [rowEnds, positionEnds].map((ends) => {
    let total = 0;
    ends.forEach((length, word) => (ends[word] = (total += length) - length));
    return { units: new Uint16Array(total), ends };
  });
  for (let at = STRIDE; at < formsEnd; at += STRIDE) {
    const word = forms[at + WORD];
    const [rowUnits, positionUnits] = [forms[at + ROW_UNITS], forms[at + POSITION_UNITS]];
    forms[at + ROW_UNITS] = writeHeader(rows.units, rowEnds[word], forms[at + FORM], rowUnits);
    forms[at + POSITION_UNITS] = writeHeader(positions.units, positionEnds[word], forms[at + FORM], positionUnits);
    rowEnds[word] += HEADER_UNITS + rowUnits;
    positionEnds[word] += HEADER_UNITS + positionUnits;
    forms[at + LAST_POSITION] = 0;
    forms[at + LAST_ENTRY] = -1;
  }
  return { rows, positions };
}

/** It uses the draft up. */
export function packSegment(draft: SegmentDraft): PackedSegment {
  const { rows, positions } = layOut(draft);
  const { forms, text, rowEnds, words, lastPosition } = draft;
  const [rowUnits, positionUnits] = [rows.units, positions.units];
  const frequencies = new Int32Array(words.length);
  const lastRows = new Int32Array(frequencies.length).fill(-1);
  for (let row = 0, position = 0; row < rowEnds.length; row++) {
    for (const end = rowEnds[row]; position < end; position++) {
      const at = text[position];
      if (at === 0) continue;
      if (isNewEntry(forms[at + LAST_ENTRY], row)) {
        rowUnits[forms[at + ROW_UNITS]++] = forms[at + LAST_ENTRY] = (row << COUNT_BITS) | 1;
        const word = forms[at + WORD];
        if (lastRows[word] !== row && fieldOf(forms[at + FORM]) <= FIELDS.body) {
          lastRows[word] = row;
          frequencies[word]++;
        }
      } else rowUnits[forms[at + ROW_UNITS] - 1] = ++forms[at + LAST_ENTRY];
      const gap = position - forms[at + LAST_POSITION];
      forms[at + LAST_POSITION] = position;
      if (gap <= MAX_SHORT_GAP) positionUnits[forms[at + POSITION_UNITS]++] = gap;
      else write32(positionUnits, (forms[at + POSITION_UNITS] += 3) - 2, gap);
    }
  }
  return { rowCount: rowEnds.length, lastPosition, words, frequencies, rows, positions };
}

// Makes the summary of a common word. See segment-format.ts.
import { accentOf, ANY_ACCENT, BIT_SETS, COUNT_BITS, fieldOf, FIELDS, formOf } from './segment-format.js';
import { FREQUENT_FROM, HEADER_UNITS, listsIn, MAX_COUNT, writeHeader, type List } from './segment-format.js';

/** A word or a spelling is common where it has entries for this share of the rows. */
const MIN_SHARE = 1 / 8;

const isProse = ({ form }: List): boolean => fieldOf(form) <= FIELDS.body;

/** Undefined for a word that is not common. */
export function summaryOf(rows: Uint16Array, rowCount: number): Uint16Array | undefined {
  const bitUnits = Math.ceil(rowCount / 16);
  const least = Math.max(MIN_SHARE * rowCount, 2 * (HEADER_UNITS + bitUnits));
  if (rows.length < least) return undefined;
  const lists = listsIn(rows);
  const entriesByAccent = new Map<number, number>();
  for (const { form, start, end } of lists.filter(isProse))
    entriesByAccent.set(accentOf(form), (entriesByAccent.get(accentOf(form)) ?? 0) + end - start);
  const commonAccents = [...entriesByAccent.keys()].filter((accent) => entriesByAccent.get(accent)! >= least);
  const copied = lists.filter((list) => !isProse(list) || !commonAccents.includes(accentOf(list.form)));
  const forms = [
    ...Object.values(BIT_SETS).map((kind) => formOf(ANY_ACCENT, kind)),
    ...commonAccents.map((accent) => formOf(accent, BIT_SETS.anywhere)),
  ];
  const copiedUnits = copied.reduce((sum, { start, end }) => sum + HEADER_UNITS + end - start, 0);
  const summary = new Uint16Array(forms.length * (HEADER_UNITS + bitUnits) + copiedUnits);
  const starts = forms.map((form, at) => writeHeader(summary, at * (HEADER_UNITS + bitUnits), form, bitUnits));
  const [anywhere, frequent, headline] = starts;

  const counts = new Int32Array(rowCount);
  for (const { form, start, end } of lists.filter(isProse)) {
    const spelled = starts[forms.indexOf(formOf(accentOf(form), BIT_SETS.anywhere))] ?? anywhere;
    const inField = fieldOf(form) === FIELDS.title ? headline : anywhere;
    for (let at = start; at < end; at++) {
      const row = rows[at] >> COUNT_BITS;
      counts[row] += rows[at] & MAX_COUNT;
      summary[spelled + (row >> 4)] |= 1 << (row & 15);
      summary[inField + (row >> 4)] |= 1 << (row & 15);
    }
  }
  for (let row = 0; row < rowCount; row++) {
    summary[anywhere + (row >> 4)] |= ((0 - counts[row]) >>> 31) << (row & 15);
    summary[frequent + (row >> 4)] |= ((FREQUENT_FROM - 1 - counts[row]) >>> 31) << (row & 15);
  }
  let at = forms.length * (HEADER_UNITS + bitUnits);
  for (const { start, end } of copied) {
    summary.set(rows.subarray(start - HEADER_UNITS, end), at);
    at += HEADER_UNITS + end - start;
  }
  return summary;
}

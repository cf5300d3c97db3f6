import type { Article } from '../../core/article.js';
import type { ArticleWords } from '../text/article-words.js';
import { grown, mix, Words } from '../text/words.js';
import {
  COUNT_BITS,
  fieldOf,
  FIELDS,
  formOf,
  HEADER_UNITS,
  MAX_COUNT,
  write32,
  writeHeader,
} from './segment-format.js';
import type { PackedSegment } from './segment-format.js';

/** What is known of one form of a word stands together, so that a word of text costs one fetch from memory. */
const FORM = 0;
/** The word's letters as two numbers. One of over eight bytes has a zero, and its own number. */
const HEAD = 1;
const TAIL = 2;
const WORD = 3;
const LAST_POSITION = 4;
const LAST_ENTRY = 5;
/** How many units the form's lists take. In `finish`, where their next units go. */
const ROW_UNITS = 6;
const POSITION_UNITS = 7;
const STRIDE = 8;

const MAX_SHORT_GAP = 0xffff;
/** By a word's length in bytes, which bits of the two numbers are its own. */
const HEAD_MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1);
const TAIL_MASKS = Int32Array.of(0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff, -1);

const listWords = new Words();

function isNewEntry(lastEntry: number, row: number): boolean {
  return lastEntry >> COUNT_BITS !== row || (lastEntry & MAX_COUNT) === MAX_COUNT;
}

function hashOf(head: number, tail: number, form: number): number {
  return mix(head, Math.imul(tail, 0xc2b2ae35) + form);
}

/** Makes one segment of up to MAX_SEGMENT_ROWS articles. See segment-format.ts. */
export class SegmentBuilder {
  /** The first record is not used, so that zero is no form. */
  private forms = new Int32Array(1024 * STRIDE);
  private formsEnd = STRIDE;
  /** A hash table of places in `forms`. */
  private slots = new Int32Array(4096);
  private readonly wordNumbers = new Map<string, number>();
  /** By position, the form that stands there. A position is left empty after each text, so no phrase runs across. */
  private text = new Int32Array(16_384);
  private position = 1;
  private readonly rowEnds: number[] = [];

  get rowCount(): number {
    return this.rowEnds.length;
  }

  add({ tags, captions, author }: Article, { words, bounds }: ArticleWords): void {
    for (let part = 0; part < 3; part++)
      this.addText(words, bounds[part], bounds[part + 1], part === 0 ? FIELDS.title : FIELDS.body);
    const addList = (texts: string[], field: number): void => {
      for (const text of texts) this.addText(listWords.clear().read(text), 0, listWords.count, field);
    };
    addList(tags, FIELDS.tags);
    addList(captions, FIELDS.captions);
    addList([author], FIELDS.author);
    this.rowEnds.push(this.position);
  }

  finish(): PackedSegment {
    const { rows, positions } = this.layOut();
    const { forms, text } = this;
    const [rowUnits, positionUnits] = [rows.units, positions.units];
    const frequencies = new Int32Array(this.wordNumbers.size);
    const lastRows = new Int32Array(frequencies.length).fill(-1);
    for (let row = 0, position = 0; row < this.rowEnds.length; row++) {
      for (const end = this.rowEnds[row]; position < end; position++) {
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
    const words = [...this.wordNumbers.keys()];
    return { rowCount: this.rowCount, lastPosition: this.position, words, frequencies, rows, positions };
  }

  /** Gives each list its place, writes the headers, and makes the forms ready for a second pass over the text. */
  private layOut(): Pick<PackedSegment, 'rows' | 'positions'> {
    const { forms, formsEnd } = this;
    const [rowEnds, positionEnds] = [0, 1].map(() => new Int32Array(this.wordNumbers.size));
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

  private addText(words: Words, first: number, end: number, field: number): void {
    if (this.position + end - first >= this.text.length)
      this.text = grown(this.text, 2 * (this.position + end - first));
    const [row, { text }, { offsets, accents }] = [this.rowCount, this, words];
    const bytes = new DataView(words.plain.buffer, words.plain.byteOffset, words.plain.length);
    let { position } = this;
    for (let index = first; index < end; index++, position++) {
      const length = offsets[index + 1] - offsets[index] - 1;
      const head = length > 8 ? 0 : bytes.getInt32(offsets[index], true) & HEAD_MASKS[length];
      const tail =
        length > 8 ? this.numberOf(words, index) : bytes.getInt32(offsets[index] + 4, true) & TAIL_MASKS[length];
      const form = formOf(accents[index], field);
      const at = this.find(head, tail, form) || this.addForm(head, tail, form, this.numberOf(words, index));
      const { forms } = this;
      if (isNewEntry(forms[at + LAST_ENTRY], row)) {
        forms[at + LAST_ENTRY] = (row << COUNT_BITS) | 1;
        forms[at + ROW_UNITS]++;
      } else forms[at + LAST_ENTRY]++;
      forms[at + POSITION_UNITS] += position - forms[at + LAST_POSITION] > MAX_SHORT_GAP ? 3 : 1;
      forms[at + LAST_POSITION] = position;
      text[position] = at;
    }
    this.position = position + 1;
  }

  private numberOf(words: Words, index: number): number {
    const word = words.plainWord(index);
    let number = this.wordNumbers.get(word);
    if (number === undefined) this.wordNumbers.set(word, (number = this.wordNumbers.size));
    return number;
  }

  /** The form's place, or zero. */
  private find(head: number, tail: number, form: number): number {
    const { slots, forms } = this;
    const mask = slots.length - 1;
    for (let slot = hashOf(head, tail, form) & mask; ; slot = (slot + 1) & mask) {
      const at = slots[slot];
      if (at === 0 || (forms[at + HEAD] === head && forms[at + TAIL] === tail && forms[at + FORM] === form)) return at;
    }
  }

  private addForm(head: number, tail: number, form: number, word: number): number {
    const { forms, formsEnd: at } = this;
    forms[at + FORM] = form;
    forms[at + HEAD] = head;
    forms[at + TAIL] = tail;
    forms[at + WORD] = word;
    forms[at + LAST_ENTRY] = -1;
    this.enter(at);
    if ((this.formsEnd += STRIDE) < forms.length) return at;
    this.forms = grown(forms, 2 * forms.length);
    this.slots = new Int32Array(2 * this.slots.length);
    for (let old = STRIDE; old <= at; old += STRIDE) this.enter(old);
    return at;
  }

  private enter(at: number): void {
    const { slots, forms } = this;
    const mask = slots.length - 1;
    let slot = hashOf(forms[at + HEAD], forms[at + TAIL], forms[at + FORM]) & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = at;
  }
}

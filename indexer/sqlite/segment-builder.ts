import type { Article } from '../../core/article.js';
import type { ArticleWords } from '../text/article-words.js';
import { grown, Words } from '../text/words.js';
import { COUNT_BITS, FIELD_BITS, FIELDS, formOf, HEADER_UNITS, MAX_COUNT, write32 } from './segment-format.js';
import type { PackedSegment } from './segment-format.js';

/** What is known of one form of a word stands together, so that a word of text costs one fetch from memory. */
const FORM = 0;
const LETTERS = 1;
const WORD = 2;
const LAST_POSITION = 3;
const LAST_ENTRY = 4;
/** How many units the form's lists take. In `finish`, where their next units go. */
const ROW_UNITS = 5;
const POSITION_UNITS = 6;
const HASH = 7;
const STRIDE = 8;

const MAX_SHORT_GAP = 0xffff;
const SPACE = 0x20;

const listWords = new Words();

function isNewEntry(lastEntry: number, row: number): boolean {
  return lastEntry >> COUNT_BITS !== row || (lastEntry & MAX_COUNT) === MAX_COUNT;
}

/** Makes one segment of up to MAX_SEGMENT_ROWS articles. See segment-format.ts. */
export class SegmentBuilder {
  /** The first record is not used, so that zero is no form. */
  private forms = new Int32Array(1024 * STRIDE);
  private formsEnd = STRIDE;
  /** A hash table of places in `forms`. */
  private slots = new Int32Array(4096);
  /** The plain letters of each form, a space after each. */
  private letters = Buffer.alloc(16_384);
  private lettersEnd = 0;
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
          if (lastRows[word] !== row && (forms[at + FORM] & ((1 << FIELD_BITS) - 1)) <= FIELDS.body) {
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
      positionEnds[forms[at + WORD]] += forms[at + POSITION_UNITS];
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
      write32(rows.units, rowEnds[word], forms[at + FORM]);
      write32(rows.units, rowEnds[word] + 2, rowUnits);
      write32(rows.units, rowEnds[word] + 4, positionUnits);
      forms[at + ROW_UNITS] = rowEnds[word] + HEADER_UNITS;
      forms[at + POSITION_UNITS] = positionEnds[word];
      rowEnds[word] += HEADER_UNITS + rowUnits;
      positionEnds[word] += positionUnits;
      forms[at + LAST_POSITION] = 0;
      forms[at + LAST_ENTRY] = -1;
    }
    return { rows, positions };
  }

  private addText(words: Words, first: number, end: number, field: number): void {
    const row = this.rowCount;
    if (this.position + end - first >= this.text.length)
      this.text = grown(this.text, 2 * (this.position + end - first));
    for (let index = first; index < end; index++) {
      const at = this.formAt(words, index, formOf(words.accents[index], field));
      const { forms } = this;
      if (isNewEntry(forms[at + LAST_ENTRY], row)) {
        forms[at + LAST_ENTRY] = (row << COUNT_BITS) | 1;
        forms[at + ROW_UNITS]++;
      } else forms[at + LAST_ENTRY]++;
      forms[at + POSITION_UNITS] += this.position - forms[at + LAST_POSITION] > MAX_SHORT_GAP ? 3 : 1;
      forms[at + LAST_POSITION] = this.position;
      this.text[this.position++] = at;
    }
    this.position++;
  }

  /** Letters are compared, so two words with one hash stay two. */
  private formAt(words: Words, index: number, form: number): number {
    const { slots, forms, letters } = this;
    const { plain } = words;
    const hash = Math.imul(words.hashes[index] + form, 0x9e3779b1) >>> 8;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const at = slots[slot];
      if (at === 0) return this.addForm(words, index, form, hash, slot);
      if (forms[at + HASH] !== hash || forms[at + FORM] !== form) continue;
      for (let own = words.offsets[index], known = forms[at + LETTERS]; plain[own] === letters[known]; own++, known++)
        if (plain[own] === SPACE) return at;
    }
  }

  private addForm(words: Words, index: number, form: number, hash: number, slot: number): number {
    const [start, end] = [words.offsets[index], words.offsets[index + 1]];
    if (this.lettersEnd + end - start > this.letters.length)
      this.letters = Buffer.concat([this.letters], 2 * this.letters.length);
    const word = words.plainWord(index);
    let number = this.wordNumbers.get(word);
    if (number === undefined) this.wordNumbers.set(word, (number = this.wordNumbers.size));
    const at = (this.slots[slot] = this.formsEnd);
    const { forms } = this;
    forms[at + FORM] = form;
    forms[at + LETTERS] = this.lettersEnd;
    forms[at + WORD] = number;
    forms[at + LAST_ENTRY] = -1;
    forms[at + HASH] = hash;
    for (let from = start; from < end; from++) this.letters[this.lettersEnd++] = words.plain[from];
    if ((this.formsEnd += STRIDE) === forms.length) this.grow();
    return at;
  }

  private grow(): void {
    const forms = (this.forms = grown(this.forms, 2 * this.forms.length));
    const slots = (this.slots = new Int32Array(2 * this.slots.length));
    const mask = slots.length - 1;
    for (let at = STRIDE; at < this.formsEnd; at += STRIDE) {
      let slot = forms[at + HASH] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = at;
    }
  }
}

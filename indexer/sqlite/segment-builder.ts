import type { Article } from '../../core/article.js';
import type { ArticleWords } from '../text/article-words.js';
import { grown, mix, Words } from '../text/words.js';
import { FORM, HEAD, isNewEntry, LAST_ENTRY, LAST_POSITION, MAX_SHORT_GAP, POSITION_UNITS } from './segment-draft.js';
import { ROW_UNITS, STRIDE, TAIL, WORD, type SegmentDraft } from './segment-draft.js';
import { COUNT_BITS, FIELDS, formOf } from './segment-format.js';

/** By a word's length in bytes, which bits of the two numbers are its own. */
const HEAD_MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1);
const TAIL_MASKS = Int32Array.of(0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff, -1);

const listWords = new Words();

function hashOf(head: number, tail: number, form: number): number {
  return mix(head, Math.imul(tail, 0xc2b2ae35) + form);
}

/** Drafts one segment of up to MAX_SEGMENT_ROWS articles. See segment-format.ts. */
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

  /** Nothing may be added after it. */
  draft(): SegmentDraft {
    const { forms, formsEnd, text, rowEnds, position } = this;
    return { forms, formsEnd, text, rowEnds, lastPosition: position, words: [...this.wordNumbers.keys()] };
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

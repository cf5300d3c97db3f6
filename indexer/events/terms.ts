// What an article is about: the syllables and pairs of syllables of its headline and its opening.
import type { Article } from '../../core/article.js';
import { slabWriter } from '../text/slabs.js';
import { mix, Words } from '../text/words.js';

export type EventText = Pick<Article, 'title' | 'sapo' | 'content'>;

/** News puts the happening first. What follows is background, which the reports of other events share. */
export const OPENING_CHARACTERS = 1000;
const MAX_TITLE_CHARACTERS = 400;
const TITLE_WEIGHT = 3;
/** For a term with a capital inside a sentence, or with a digit: names, places and numbers. */
const NAME_WEIGHT = 1.5;

/** Each term once, as one number: its hash, then a bit that marks a name, then its count. */
export type Terms = Int32Array;

const COUNT_BITS = 4;
const MAX_COUNT = (1 << COUNT_BITS) - 1;
const WEIGHTS = Float32Array.from(
  { length: 2 << COUNT_BITS },
  (_, bits) => (1 + Math.log(bits & MAX_COUNT)) * (bits > MAX_COUNT ? NAME_WEIGHT : 1),
);

export const hashOf = (term: number): number => term >>> (COUNT_BITS + 1);
export const weightOf = (term: number): number => WEIGHTS[term & (WEIGHTS.length - 1)];

/** A table with open addressing, reused from one article to the next. It is never over half full. */
const SLOTS = 4096;
const slots = new Int32Array(SLOTS);
const usedSlots = new Int32Array(SLOTS);
let usedCount = 0;
const words = new Words();
const inTermSlab = slabWriter(1 << 16);

function count(hash: number, weight: number, isName: boolean): void {
  const key = hashOf(hash);
  let slot = key & (SLOTS - 1);
  while (slots[slot] && hashOf(slots[slot]) !== key) slot = (slot + 1) & (SLOTS - 1);
  const old = slots[slot];
  if (!old) usedSlots[usedCount++] = slot;
  const nameBit = isName ? MAX_COUNT + 1 : old & (MAX_COUNT + 1);
  slots[slot] = (key << (COUNT_BITS + 1)) | nameBit | Math.min((old & MAX_COUNT) + weight, MAX_COUNT);
}

const CAPITAL = 1;
const DIGIT = 2;
const SENTENCE_END = 3;
const OTHER = 4;
const KINDS = new Uint8Array(0x10000);

function describe(character: string): number {
  if (/\p{Lu}/u.test(character)) return CAPITAL;
  return /\d/.test(character) ? DIGIT : /[.!?:\n]/.test(character) ? SENTENCE_END : OTHER;
}

const kindOf = (code: number): number => (KINDS[code] ||= describe(String.fromCharCode(code)));

function countTerms(text: string, weight: number): void {
  const { count: length, hashes, accents, starts, ends } = words.clear().read(text);
  let previous = 0;
  let previousKind = OTHER;
  for (let at = 0; at < length; at++) {
    const hash = mix(hashes[at], accents[at]);
    const kind = kindOf(text.charCodeAt(starts[at]));
    const gap = at ? text.charCodeAt(ends[at - 1]) : 10;
    count(hash, weight, kind === DIGIT || (kind === CAPITAL && kindOf(gap) !== SENTENCE_END));
    const hasDigit = kind === DIGIT || previousKind === DIGIT;
    // One mark between digits is part of a number, a date or a score.
    if (at && starts[at] - ends[at - 1] === 1 && (gap === 32 || hasDigit))
      count(mix(previous, hash), weight, hasDigit || (kind === CAPITAL && previousKind === CAPITAL));
    previous = hash;
    previousKind = kind;
  }
}

export function termsOf({ title, sapo, content }: EventText): Terms {
  countTerms(title.slice(0, MAX_TITLE_CHARACTERS), TITLE_WEIGHT);
  countTerms(`${sapo}\n${content.slice(0, OPENING_CHARACTERS)}`.slice(0, OPENING_CHARACTERS), 1);
  const { buffer, byteOffset } = inTermSlab(4 * usedCount, () => 4 * usedCount);
  const terms = new Int32Array(buffer, byteOffset, usedCount);
  for (; usedCount; usedCount--) {
    const slot = usedSlots[usedCount - 1];
    terms[usedCount - 1] = slots[slot];
    slots[slot] = 0;
  }
  return terms;
}

/** The term that a syllable or a pair of syllables makes. Nothing for a longer text. */
export function termOfWord(word: string): number | undefined {
  const { count: length, hashes, accents } = words.clear().read(word);
  const first = mix(hashes[0], accents[0]);
  return length === 1 ? first : length === 2 ? mix(first, mix(hashes[1], accents[1])) : undefined;
}

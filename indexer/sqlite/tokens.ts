import type { ArticleWords } from '../text/article-words.js';
import { Words, type Word } from '../text/words.js';
import { HashCounter } from '../text/hash-counter.js';
import { FREQUENT_FROM } from './segment-format.js';
import { inSlab } from '../text/slabs.js';

/**
 * FTS5 holds the rows that are in no segment. It has no tokenizer for Vietnamese, so it is given words that are ready. One table has each in plain letters
 * (`ban`), and marks for those in the headline (`ban_x`) and the frequent ones (`ban_y`). Another has each with a code
 * for its accents (`ban_b`).
 */
export type TokenForm = 'plain' | 'exact' | 'headline' | 'frequent';

export interface ArticleTokens {
  /** UTF-8, for the two tables. */
  plain: Uint8Array;
  exact: Uint8Array;
}

const SPACE = 0x20;
const UNDERSCORE = 0x5f;
const LETTER_A = 0x61;
/** Negative, so that no accent has the same code. */
const HEADLINE = -1;
const FREQUENT = -2;

function writeSuffix(bytes: Uint8Array, start: number, code: number): number {
  let at = start;
  bytes[at++] = UNDERSCORE;
  if (code < 0) bytes[at++] = code === HEADLINE ? 0x78 : 0x79;
  for (let rest = code; rest > 0; rest >>= 4) bytes[at++] = LETTER_A + (rest & 15);
  return at;
}

export function tokenOf(word: Word, form: TokenForm): string {
  if (form === 'plain') return word.plain;
  const code = { exact: word.accent, headline: HEADLINE, frequent: FREQUENT }[form];
  const suffix = Buffer.alloc(8);
  return word.plain + suffix.toString('latin1', 0, writeSuffix(suffix, 0, code));
}

const seen = new HashCounter();
/** A token that no query has, so that no phrase runs from one field into the next. */
const FIELD_END = '_ ';
/** The most that a suffix adds to a word. */
const SUFFIX_BYTES = 6;

function writeToken(bytes: Buffer, start: number, words: Words, index: number, code: number): number {
  const { plain, offsets } = words;
  let at = start;
  for (let from = offsets[index], end = offsets[index + 1] - 1; from < end; from++) bytes[at++] = plain[from];
  at = writeSuffix(bytes, at, code);
  bytes[at++] = SPACE;
  return at;
}

function writePlain(bytes: Buffer, start: number, { words, bounds }: ArticleWords): number {
  const { plain, offsets, hashes, count } = words;
  let at = start;
  for (let field = 0; field < 3; field++) {
    at += plain.copy(bytes, at, offsets[bounds[field]], offsets[bounds[field + 1]]);
    at += bytes.write(FIELD_END, at);
  }
  for (let index = 0; index < count; index++) {
    const entry = seen.add(hashes[index]);
    if (seen.counts[entry] === FREQUENT_FROM) at = writeToken(bytes, at, words, index, FREQUENT);
    if (index < bounds[1]) at = writeToken(bytes, at, words, index, HEADLINE);
  }
  return at - start;
}

function writeExact(bytes: Buffer, start: number, { words, bounds }: ArticleWords): number {
  let at = start;
  for (let field = 0; field < 3; field++) {
    for (let index = bounds[field], end = bounds[field + 1]; index < end; index++) {
      at = writeToken(bytes, at, words, index, words.accents[index]);
    }
    at += bytes.write(FIELD_END, at);
  }
  return at - start;
}

export function tokensOf(article: ArticleWords): ArticleTokens {
  const { offsets, count } = article.words;
  const mostBytes = 3 * (offsets[count] + FIELD_END.length) + SUFFIX_BYTES * count;
  seen.clear();
  const plain = inSlab(mostBytes, (bytes, start) => writePlain(bytes, start, article));
  const exact = inSlab(mostBytes, (bytes, start) => writeExact(bytes, start, article));
  return { plain, exact };
}

const listWords = new Words();

/** Each text in plain letters and then with its accents, for one column. No phrase runs from one text into the next. */
export function listTokensOf(texts: string[]): Uint8Array {
  const words = listWords.clear();
  const bounds = [0, ...texts.map((text) => words.read(text).count)];
  const { plain, offsets, accents, count } = words;
  return inSlab(2 * (offsets[count] + texts.length * FIELD_END.length) + SUFFIX_BYTES * count, (bytes, start) => {
    let at = start;
    texts.forEach((_, text) => {
      at += plain.copy(bytes, at, offsets[bounds[text]], offsets[bounds[text + 1]]);
      for (let index = bounds[text]; index < bounds[text + 1]; index++)
        at = writeToken(bytes, at, words, index, accents[index]);
      at += bytes.write(FIELD_END, at);
    });
    return at - start;
  });
}

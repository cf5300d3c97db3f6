import type { FeatureVector } from '../algorithms/algorithm.js';
import type { TextRecipe } from '../recipe.js';
import { HEADER_LENGTH, type Encoded } from './encoder.js';
import { pairKey, termKeys, type NgramSettings } from './term-keys.js';
import { TermTable } from './term-table.js';
import type { Vocabulary } from './vocabulary.js';

/** A row before weighting, in half the bytes: the number of terms, each term × 256 + its count, then the sequence. */
export type Counted = Int32Array;

/** What fits beside a count in a positive 32-bit number. */
export const MAX_TERMS = 2 ** 23;
const MAX_COUNT = 127;
/** Set beside the count of a run of characters. */
const CHARACTER_MARK = 128;
/** A word has many runs, which would otherwise drown it. */
const CHARACTER_WEIGHT = 0.5;
const MAX_PAIRS_CHECKED = 200;
const NO_SEQUENCE = new Uint32Array(0);

const COUNT_WEIGHTS: Record<TextRecipe['weighting'], (count: number) => number> = {
  tfidf: (count) => 1 + Math.log(count),
  count: (count) => count,
  binary: () => 1,
};

/** Turns encoded texts into rows. Each result is only good until the next call. */
export class Vectorizer {
  private readonly table: TermTable;
  /** By term, from -1. */
  private readonly counts: Uint8Array;
  private readonly countWeights: Float32Array;
  private counted = new Int32Array(0);
  private terms = new Uint32Array(0);
  private values = new Float32Array(0);

  constructor(
    readonly vocabulary: Vocabulary,
    private readonly recipe: NgramSettings & Pick<TextRecipe, 'weighting'>,
    private readonly withSequence: boolean,
  ) {
    const { keys } = vocabulary;
    this.table = new TermTable(keys);
    this.counts = new Uint8Array(keys.length + 1).fill(MAX_COUNT, 0, 1);
    this.countWeights = Float32Array.from(
      { length: 256 },
      (_, byte) => COUNT_WEIGHTS[recipe.weighting](byte & MAX_COUNT) * (byte & CHARACTER_MARK ? CHARACTER_WEIGHT : 1),
    );
  }

  /** Lists each known term at `start` and on when it is first met. Gives the end of the list. */
  private countTerms(terms: Int32Array, from: number, to: number, start: number): number {
    const { counted, counts } = this;
    let end = start;
    for (let index = from; index < to; index++) {
      // Unknown terms share the first count, which stays full.
      const place = terms[index] + 1;
      const count = counts[place];
      counted[end] = place - 1;
      end += (count - 1) >>> 31;
      counts[place] = count + ((count - MAX_COUNT) >>> 31);
    }
    return end;
  }

  count(encoded: Encoded): Counted {
    const keys = termKeys(encoded, this.recipe);
    if (this.counted.length <= keys.length * 2 + 1) this.counted = new Int32Array(keys.length * 4 + 2);
    const { counted, counts } = this;
    const terms = this.table.termsOf(keys);
    const runs = this.recipe.characterGrams ? encoded.length - HEADER_LENGTH - encoded[0] - encoded[1] : 0;
    const wordsEnd = this.countTerms(terms, 0, keys.length - runs, 1);
    let end = this.countTerms(terms, keys.length - runs, keys.length, wordsEnd);
    counted[0] = end - 1;
    for (let at = 1; at < end; at++) {
      const term = counted[at];
      counted[at] = (term << 8) | counts[term + 1] | (at < wordsEnd ? 0 : CHARACTER_MARK);
      counts[term + 1] = 0;
    }
    for (let word = 0; this.withSequence && word < encoded[0]; word++) {
      const term = this.table.termOf(encoded[HEADER_LENGTH + word]);
      if (term >= 0) counted[end++] = term;
    }
    return counted.subarray(0, end);
  }

  weigh(counted: Counted): FeatureVector {
    const length = counted[0];
    if (length > this.terms.length) {
      this.terms = new Uint32Array(length * 2);
      this.values = new Float32Array(length * 2);
    }
    const { terms, values, countWeights } = this;
    const { idf } = this.vocabulary;
    const withIdf = this.recipe.weighting === 'tfidf';
    let squares = 0;
    for (let at = 0; at < length; at++) {
      const entry = counted[at + 1];
      const value = countWeights[entry & 0xff] * (withIdf ? idf[entry >> 8] : 1);
      terms[at] = entry >> 8;
      values[at] = value;
      squares += value * value;
    }
    if (this.recipe.weighting !== 'count') {
      const scale = 1 / Math.sqrt(squares);
      for (let at = 0; at < length; at++) values[at] *= scale;
    }
    const sequence = this.withSequence ? new Uint32Array(counted.subarray(length + 1)) : NO_SEQUENCE;
    return { terms: terms.subarray(0, length), values: values.subarray(0, length), sequence };
  }

  /** How many of a text's first pairs of neighbouring words are in the vocabulary. */
  knownPairs(encoded: Encoded): { pairs: number; known: number } {
    let [pairs, known] = [0, 0];
    for (let at = HEADER_LENGTH + 1; at < HEADER_LENGTH + encoded[0] && pairs < MAX_PAIRS_CHECKED; at++) {
      if (encoded[at - 1] === 0 || encoded[at] === 0) continue;
      pairs++;
      if (this.table.termOf(pairKey(encoded[at - 1], encoded[at])) >= 0) known++;
    }
    return { pairs, known };
  }

  rowOf(encoded: Encoded): FeatureVector {
    return this.weigh(this.count(encoded));
  }
}

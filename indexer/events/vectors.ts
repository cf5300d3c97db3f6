// TF-IDF vectors, with the IDF of the articles of the same days: a word that is all over this week's news says little.
import { readWordList } from '../../core/word-lists.js';
import { hashOf, termOfWord, weightOf, type Terms } from './terms.js';

const MAX_TERMS = 128;
/** A term that no other article has matches nothing, and mostly reflects its author's wording. */
const UNIQUE_TERM_WEIGHT = 0.3;
/** A few articles cannot show which words are common, so imagined ones with stop words and common words are added. */
const PRIOR_ARTICLES = 100;
const PRIOR_FREQUENCIES = [
  ['common-words', 2],
  ['stopwords-vi', 20],
] as const;

let prior: Map<number, number> | undefined;

function priorFrequencies(): Map<number, number> {
  return (prior ??= new Map(
    PRIOR_FREQUENCIES.flatMap(([list, frequency]) =>
      readWordList(list).map((word): [number, number] => [hashOf(termOfWord(word) ?? 0), frequency]),
    ),
  ));
}

/** Sparse vectors, end to end: those of article `n` are the entries from `starts[n]` to `starts[n + 1]`. */
export interface Vectors {
  starts: Int32Array;
  hashes: Int32Array;
  weights: Float32Array;
}

/** Counts by hash with no keys, in a table so large that few terms share a counter. */
function documentFrequencies(articles: Terms[]): Uint16Array {
  const entries = articles.reduce((sum, terms) => sum + terms.length, 0);
  const counts = new Uint16Array(2 ** Math.min(23, Math.max(20, Math.ceil(Math.log2(2 * entries)))));
  const mask = counts.length - 1;
  for (const [hash, frequency] of priorFrequencies()) counts[hash & mask] = frequency;
  for (const terms of articles) for (let at = 0; at < terms.length; at++) counts[hashOf(terms[at]) & mask]++;
  return counts;
}

/** Weights are ranked to an eighth, which a histogram does several times sooner than a sort. */
const STEPS = 8;
const histogram = new Int32Array(64 * STEPS);

/** The least weight, in steps, that leaves at most MAX_TERMS. */
function floorOf(weights: Float32Array, length: number): number {
  if (length <= MAX_TERMS) return 0;
  histogram.fill(0);
  for (let at = 0; at < length; at++) histogram[(weights[at] * STEPS) | 0]++;
  let step = histogram.length;
  for (let room = MAX_TERMS; histogram[step - 1] <= room; step--) room -= histogram[step - 1];
  return step;
}

const [ownCounts, sharedHashes, sharedWeights] = [new Uint16Array(4096), new Int32Array(4096), new Float32Array(4096)];

/** Appends an article's entries at `start`, and gives their end. It avoids branches, which would go either way by chance. */
function addVector(
  { hashes, weights }: Vectors,
  start: number,
  terms: Terms,
  counts: Uint16Array,
  idf: Float32Array,
): number {
  const [mask, total, length] = [counts.length - 1, idf.length - 1, terms.length];
  // In a loop of their own, so that the processor fetches many at once.
  for (let at = 0; at < length; at++) ownCounts[at] = counts[hashOf(terms[at]) & mask];
  let squares = 0;
  let shared = 0;
  for (let at = 0; at < length; at++) {
    const count = ownCounts[at];
    const weight = weightOf(terms[at]) * idf[Math.min(count, total)];
    const isUnique = (count - 2) >>> 31;
    sharedHashes[shared] = hashOf(terms[at]);
    sharedWeights[shared] = weight;
    squares += isUnique * weight * weight;
    shared += (isUnique ^ 1) & ((count - total) >>> 31);
  }
  squares *= UNIQUE_TERM_WEIGHT * UNIQUE_TERM_WEIGHT;
  const floorStep = floorOf(sharedWeights, shared);
  let end = start;
  for (let at = 0; at < shared; at++) {
    hashes[end] = sharedHashes[at];
    weights[end] = sharedWeights[at];
    end += (floorStep - 1 - ((sharedWeights[at] * STEPS) | 0)) >>> 31;
  }
  for (let at = start; at < end; at++) squares += weights[at] * weights[at];
  const scale = 1 / Math.sqrt(squares);
  for (let at = start; at < end; at++) weights[at] *= scale;
  return end;
}

/** For each of fewer than 65,000 articles: its weightiest terms that another has too, in a vector of length 1 at most. */
export function vectorsOf(articles: Terms[]): Vectors {
  const counts = documentFrequencies(articles);
  const total = articles.length + PRIOR_ARTICLES;
  const idf = Float32Array.from({ length: total + 1 }, (_, count) => Math.log((total + 1) / (count + 1)));
  const size = articles.length * MAX_TERMS + 1;
  const starts = new Int32Array(articles.length + 1);
  const vectors = { starts, hashes: new Int32Array(size), weights: new Float32Array(size) };
  articles.forEach((terms, at) => (starts[at + 1] = addVector(vectors, starts[at], terms, counts, idf)));
  return vectors;
}

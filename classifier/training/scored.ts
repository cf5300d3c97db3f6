import type { Dataset, Scorer } from '../algorithms/algorithm.js';
import { slice } from './datasets.js';

const CHUNK_ROWS = 1000;

/** An algorithm's raw scores for rows whose labels are known. */
export interface Scored {
  labelCount: number;
  labels: number[];
  /** Undefined for a row with no known term. */
  scores: (Float64Array | undefined)[];
  /** How many known terms each row has. */
  termCounts: number[];
}

export function scoreAll(scorer: Scorer, dataset: Dataset): Scored {
  const { count, labelCount } = dataset;
  const all = new Float64Array(count * labelCount);
  const termCounts: number[] = [];
  const scores = Array.from({ length: count }, (_, index) => {
    const row = dataset.row(index);
    termCounts.push(row.terms.length);
    if (!row.terms.length) return undefined;
    const own = all.subarray(index * labelCount, (index + 1) * labelCount);
    scorer.score(row, own);
    return own;
  });
  return { labelCount, labels: [...dataset.labels], scores, termCounts };
}

/**
 * Scores the chunks of rows that no other thread has taken, and gives them by number, with gaps for the others.
 * `taken[0]` counts those that are taken, in memory that the threads share.
 */
export function scoreChunks(scorer: Scorer, dataset: Dataset, taken: Int32Array): Scored[] {
  const chunks: Scored[] = [];
  for (let chunk; (chunk = Atomics.add(taken, 0, 1)) * CHUNK_ROWS < dataset.count;) {
    const from = chunk * CHUNK_ROWS;
    chunks[chunk] = scoreAll(scorer, slice(dataset, from, Math.min(dataset.count, from + CHUNK_ROWS)));
  }
  return chunks;
}

export function joinScored(parts: Scored[]): Scored {
  return {
    labelCount: parts[0].labelCount,
    labels: parts.flatMap((part) => part.labels),
    scores: parts.flatMap((part) => part.scores),
    termCounts: parts.flatMap((part) => part.termCounts),
  };
}

/** The scores of a model with `share` of a second one added, on the same rows. */
export function blendScored(own: Scored, second: Scored, share: number): Scored {
  const scores = own.scores.map((row, index) =>
    row?.map((score, label) => score + share * second.scores[index]![label]),
  );
  return { ...own, scores };
}

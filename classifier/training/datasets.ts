import type { Dataset } from '../algorithms/algorithm.js';
import { seededRandom, shuffledIndexes } from '../random.js';

export function subset(dataset: Dataset, indexes: ArrayLike<number>): Dataset {
  return {
    ...dataset,
    count: indexes.length,
    labels: Int32Array.from(indexes, (index) => dataset.labels[index]),
    weights: Float32Array.from(indexes, (index) => dataset.weights[index]),
    lengths: Int32Array.from(indexes, (index) => dataset.lengths[index]),
    row: (index, words) => dataset.row(indexes[index], words),
  };
}

export function slice(dataset: Dataset, from: number, to: number): Dataset {
  return subset(
    dataset,
    Int32Array.from({ length: to - from }, (_, at) => from + at),
  );
}

/** A smaller sample with the same seed lies within a larger one. */
export function sample(dataset: Dataset, most: number, seed: number): Dataset {
  if (dataset.count <= most) return dataset;
  return subset(dataset, shuffledIndexes(dataset.count, seededRandom(seed)).slice(0, most).sort());
}

/** The first `words` of each text that is clearly longer than that. */
export function prefixes(dataset: Dataset, words: number): Dataset {
  const longer = subset(
    dataset,
    [...dataset.lengths.keys()].filter((index) => dataset.lengths[index] >= 1.5 * words),
  );
  return { ...longer, lengths: longer.lengths.fill(words), row: (index) => longer.row(index, words) };
}

/** Adds a row for the first `words` of each long text, which weighs `weight` times what the whole text does. */
export function withPrefixes(dataset: Dataset, words: number, weight: number): Dataset {
  const added = prefixes(dataset, words);
  const joined = <Numbers extends Int32Array | Float32Array>(all: Numbers, own: Numbers, others: Numbers): Numbers => {
    all.set(own);
    all.set(others, own.length);
    return all;
  };
  const count = dataset.count + added.count;
  return {
    ...dataset,
    count,
    labels: joined(new Int32Array(count), dataset.labels, added.labels),
    lengths: joined(new Int32Array(count), dataset.lengths, added.lengths),
    weights: joined(
      new Float32Array(count),
      dataset.weights,
      added.weights.map((own) => own * weight),
    ),
    row: (index) => (index < dataset.count ? dataset.row(index) : added.row(index - dataset.count)),
  };
}

export function labelCounts({ labels, labelCount }: Pick<Dataset, 'labels' | 'labelCount'>): number[] {
  const counts = Array.from({ length: labelCount }, () => 0);
  for (const label of labels) counts[label]++;
  return counts;
}

/** Weighs each row by (1 / its label's share) to the given power, with a mean of 1. */
export function withClassWeights(dataset: Dataset, power: number): Dataset {
  const counts = labelCounts(dataset);
  const total = counts.reduce((sum, count) => sum + (count && count ** (1 - power)), 0);
  return {
    ...dataset,
    weights: Float32Array.from(dataset.labels, (label) => (counts[label] ** -power * dataset.count) / total),
  };
}

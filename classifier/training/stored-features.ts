// Datasets over texts and rows that lie in record stores.
import type { Dataset, FeatureVector } from '../algorithms/algorithm.js';
import { firstWords } from '../features/encoder.js';
import type { Vectorizer } from '../features/vectorizer.js';
import type { RecordStore } from './record-store.js';
import type { Split } from './split.js';

export interface StoredFeatures {
  /** By position in the corpus. */
  texts: RecordStore;
  /** Those of the training texts, in their order. */
  rows: RecordStore;
  split: Split;
  vectorizer: Vectorizer;
}

export interface Datasets {
  training: Dataset;
  validation?: Dataset;
  test: Dataset;
}

export function datasetsOf({ texts, rows, split, vectorizer }: StoredFeatures): Datasets {
  const dataset = (
    positions: number[],
    row = (index: number): FeatureVector => vectorizer.rowOf(texts.get(positions[index])),
  ): Dataset => ({
    count: positions.length,
    termCount: vectorizer.vocabulary.keys.length,
    labelCount: split.labels.length,
    labels: Int32Array.from(positions, (position) => split.labelOf[position]),
    weights: new Float32Array(positions.length).fill(1),
    lengths: Int32Array.from(positions, (position) => split.lengths[position]),
    row: (index, words) =>
      words === undefined ? row(index) : vectorizer.rowOf(firstWords(texts.get(positions[index]), words)),
  });
  return {
    training: dataset(split.training, (index) => vectorizer.weigh(rows.get(index))),
    validation: split.validation.length ? dataset(split.validation) : undefined,
    test: dataset(split.test),
  };
}

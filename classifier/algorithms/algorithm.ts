/** One text as numbers. Terms are numbered from the commonest down, so the first N are the N commonest. */
export interface FeatureVector {
  /** Distinct, in no order. */
  terms: Uint32Array;
  values: Float32Array;
  /** The known single words in reading order, as term numbers. Empty unless the algorithm asks for sequences. */
  sequence: Uint32Array;
}

export interface DatasetShape {
  termCount: number;
  labelCount: number;
}

export interface Dataset extends DatasetShape {
  count: number;
  /** Of each row, from 0 to `labelCount - 1`. A label may have no row. */
  labels: Int32Array;
  /** Of each row, from the class weights; their mean is about 1. */
  weights: Float32Array;
  /** Of each row's text, in words. */
  lengths: Int32Array;
  /**
   * With `words`, the row of only the first so many. Rows may lie on disk, so the result is only good until the next call
   * on any dataset: copy what you keep.
   */
  row(index: number, words?: number): FeatureVector;
}

export type NumberArray =
  Float32Array | Float64Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Uint8Array;

/** All that an algorithm has learnt. It goes into the model file as it is. */
export type ModelParameters = Record<string, NumberArray>;

export type Hyperparameters = Record<string, number>;

export interface TrainingInput {
  training: Dataset;
  /** Rows outside `training`, for early stopping. Only `slow` algorithms get them, and tiny data may leave none. */
  validation?: Dataset;
  options: Hyperparameters;
  seed: number;
  /** The result is only measured, never kept, so it need not converge fully. */
  rough?: boolean;
  signal?: AbortSignal;
}

export interface Scorer {
  /** Writes one score a label, on a scale like that of log probabilities. The engine calibrates them. */
  score(row: FeatureVector, scores: Float64Array): void;
  /** How much each of `row.terms` speaks for a label. Without it, the engine drops each term in turn to find out. */
  contributions?(row: FeatureVector, label: number): Float64Array;
}

/** A second model, whose parameters are added to an algorithm's own. Both must be linear in them. */
export interface Blend {
  /** The option that holds the second model's share. */
  option: string;
  /** Those that validation chooses from; of equals, the first. */
  shares: number[];
  train(input: TrainingInput): ModelParameters | Promise<ModelParameters>;
}

export interface Algorithm {
  defaults: Hyperparameters;
  /** `train --tune` tries every combination. */
  grid: Record<string, number[]>;
  /** Trained once, beside a validation part; the others are trained again on all rows after calibration. */
  slow?: boolean;
  /** It learns how common each label is, so calibration need not add a bias of its own. */
  fitsBiases?: boolean;
  needsSequence?: boolean;
  blend?: Blend;
  train(input: TrainingInput): ModelParameters | Promise<ModelParameters>;
  load(parameters: ModelParameters, shape: DatasetShape): Scorer | Promise<Scorer>;
}

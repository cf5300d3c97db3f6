// The tasks of a training's second thread. See second-thread.ts.
import type { ModelParameters } from '../algorithms/algorithm.js';
import { loadAlgorithm } from '../algorithms/registry.js';
import { Vectorizer } from '../features/vectorizer.js';
import type { Vocabulary } from '../features/vocabulary.js';
import type { Recipe } from '../recipe.js';
import { RecordStore, type SharedRecords } from './record-store.js';
import { scoreChunks, type Scored } from './scored.js';
import type { Split } from './split.js';
import { datasetsOf, type Datasets } from './stored-features.js';
import { fit, type Fitted } from './trial.js';

export interface SharedFeatures {
  texts: SharedRecords;
  rows: SharedRecords;
  split: Split;
  vocabulary: Vocabulary;
  recipe: Recipe;
}

const stopping = new AbortController();
let opened: Datasets & { recipe: Recipe };
let fitted: Promise<Fitted>;

export function open({ texts, rows, split, vocabulary, recipe }: SharedFeatures): void {
  const vectorizer = new Vectorizer(vocabulary, recipe, false);
  opened = {
    recipe,
    ...datasetsOf({ texts: RecordStore.over(texts), rows: RecordStore.over(rows), split, vectorizer }),
  };
}

export async function fitAll(seed: number): Promise<ModelParameters> {
  fitted = fit(opened.recipe, { training: opened.training, seed, signal: stopping.signal });
  return (await fitted).parameters;
}

/** With no `parameters`, by the model of `fitAll`. */
export async function scoreTest(task: { parameters?: ModelParameters; taken: Int32Array }): Promise<Scored[]> {
  const { recipe, test } = opened;
  const parameters = task.parameters ?? (await fitted).parameters;
  return scoreChunks(await (await loadAlgorithm(recipe.algorithm)).load(parameters, test), test, task.taken);
}

export function stop(): void {
  stopping.abort();
}

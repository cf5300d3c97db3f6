import { startProgress } from '../../core/progress.js';
import type { Hyperparameters } from '../algorithms/algorithm.js';
import { loadAlgorithm, type AlgorithmName } from '../algorithms/registry.js';
import type { Recipe } from '../recipe.js';
import type { Prepared } from './prepare.js';
import type { SecondThread } from './second-thread.js';
import { fit, isFinalFit, optionsOf, partsFor, requiredGain, runTrial } from './trial.js';
import type { Fitted, Trial, ValidationMethod } from './trial.js';

/** One setting that was tried, with its validation scores. */
export interface Attempt {
  algorithm: AlgorithmName;
  options: Hyperparameters;
  accuracy: number;
  macro_f1: number;
}

export interface Choice extends Trial {
  final: Fitted;
  attempts: Attempt[];
}

export interface SelectionOptions {
  method: ValidationMethod;
  tune: boolean;
  seed: number;
  /** Only with one variation and no tuning. */
  thread?: SecondThread;
}

/** Up to this many terms in all rows, training five more times is worth the steadier calibration. */
const MAX_SIZE_FOR_FOLDS = 4_000_000;

/** One method for all, so that their validation scores can be compared. */
export async function methodFor(prepared: Prepared, algorithms: AlgorithmName[]): Promise<ValidationMethod> {
  if (prepared.validation) return 'file';
  const anySlow = (await Promise.all(algorithms.map(loadAlgorithm))).some(({ slow }) => slow);
  return anySlow || prepared.size > MAX_SIZE_FOR_FOLDS ? 'hold-out' : 'folds';
}

/** The recipe's candidates for one algorithm, or else the recipe itself. */
export function variationsOf(recipe: Recipe, algorithm: AlgorithmName): Recipe[] {
  const own = recipe.candidates.filter((candidate) => (candidate.algorithm ?? recipe.algorithm) === algorithm);
  const variations = (own.length ? own : [{}]).map((candidate) => ({
    ...recipe,
    ...candidate,
    algorithm,
    options: { [algorithm]: { ...recipe.options[algorithm], ...candidate.options?.[algorithm] } },
    candidates: [],
  }));
  return [...new Map(variations.map((variation) => [JSON.stringify(variation), variation])).values()];
}

/** The recipe comes first, so it stays when nothing does better. */
async function gridAround(recipe: Recipe): Promise<Recipe[]> {
  const own = await optionsOf(recipe);
  let points = [own];
  for (const [name, values] of Object.entries((await loadAlgorithm(recipe.algorithm)).grid)) {
    points = points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
  }
  const others = points.filter((point) => JSON.stringify(point) !== JSON.stringify(own));
  return [own, ...others].map((options) => ({ ...recipe, options: { [recipe.algorithm]: options } }));
}

export function validationScore({ recipe, validation }: Trial): number {
  return validation[recipe.decideFor];
}

/** Trains the variation of one algorithm that validates best. */
export async function chooseAndFit(
  prepared: Prepared,
  variations: Recipe[],
  { method, tune, seed, thread }: SelectionOptions,
): Promise<Choice> {
  const attempts: Attempt[] = [];
  const progress = startProgress();

  async function bestOf(recipes: Recipe[], by: ValidationMethod, listed: boolean): Promise<Trial> {
    let best: Trial | undefined;
    for (const [index, recipe] of recipes.entries()) {
      progress.update(() => `Trying ${recipe.algorithm}, setting ${index + 1} of ${recipes.length}`);
      const trial = await runTrial(prepared, recipe, by, seed);
      const { accuracy, macro_f1 } = trial.validation;
      if (listed)
        attempts.push({ algorithm: recipe.algorithm, options: await optionsOf(trial.recipe), accuracy, macro_f1 });
      const texts = trial.validation.labels.reduce((sum, { support }) => sum + support, 0);
      // A search that the user asked for takes the best score as it is.
      const gain = best && !tune ? requiredGain(recipe, validationScore(best), texts) : 0;
      if (!best || validationScore(trial) > validationScore(best) + gain) best = trial;
    }
    progress.end();
    return best!;
  }

  const isFitBeside = thread && !isFinalFit(method, (await partsFor(prepared, variations[0], method, seed))[0]);
  const fitBeside = isFitBeside ? thread.fit(seed) : undefined;
  // A failure is thrown where the model is awaited.
  fitBeside?.catch(() => undefined);

  let trial: Trial;
  if (tune) {
    const hasChoice = variations.length > 1 || (await loadAlgorithm(variations[0].algorithm)).blend;
    const start = hasChoice ? (await bestOf(variations, method, false)).recipe : variations[0];
    trial = await bestOf(await gridAround(start), 'folds', true);
    if (method !== 'folds') trial = await runTrial(prepared, trial.recipe, method, seed);
  } else {
    trial = await bestOf(variations, method, variations.length > 1);
  }
  const { training } = await prepared.featuresFor(trial.recipe);
  return {
    ...trial,
    final: trial.final ?? (await (fitBeside ?? fit(trial.recipe, { training, seed, signal: prepared.signal }))),
    attempts,
  };
}

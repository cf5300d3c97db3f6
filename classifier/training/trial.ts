import type { Dataset, ModelParameters, TrainingInput, Hyperparameters, Scorer } from '../algorithms/algorithm.js';
import { loadAlgorithm } from '../algorithms/registry.js';
import { likeliest, type Decision } from '../decision.js';
import { fractionOf } from '../random.js';
import type { Recipe } from '../recipe.js';
import { calibrate, calibrateByLength } from './calibration.js';
import { labelCounts, prefixes, sample, subset, withClassWeights, withPrefixes } from './datasets.js';
import { measure, type Metrics } from './metrics.js';
import { fitOffsets } from './offsets.js';
import type { Prepared } from './prepare.js';
import { blendScored, joinScored, scoreAll, type Scored } from './scored.js';

export type ValidationMethod = 'file' | 'folds' | 'hold-out';

export interface Fitted {
  parameters: ModelParameters;
  scorer: Scorer;
}

/** A recipe, judged on rows that it was not trained on. */
export interface Trial {
  recipe: Recipe;
  method: ValidationMethod;
  decision: Decision;
  validation: Metrics;
  /** On a sample of the rows that it was trained on. */
  training: Metrics;
  /** Set where training again on all rows would cost more than it gains. */
  final?: Fitted;
}

export const FOLDS = 5;
const HELD_OUT_SHARE = 0.1;
const MAX_HELD_OUT = 4000;
/** With less than this held out, the model is not trained again. */
const NEGLIGIBLE_SHARE = 0.03;
export const TRAINING_SAMPLE = 1500;
/** About a headline. */
const PREFIX_WORDS = 15;
/** Held-out texts are also scored by this many first words, in all at most MAX_PREFIXES of each length. */
const CALIBRATED_LENGTHS = [2, 5, 14, 50];
const MAX_PREFIXES = 2500;

export async function optionsOf(recipe: Recipe): Promise<Hyperparameters> {
  return { ...(await loadAlgorithm(recipe.algorithm)).defaults, ...recipe.options[recipe.algorithm] };
}

type FitInput = Omit<TrainingInput, 'options'>;

/** The algorithm's own model, and after it that of its blend if `withBlend`. */
async function fitParts(recipe: Recipe, input: FitInput, withBlend: boolean): Promise<Fitted[]> {
  const algorithm = await loadAlgorithm(recipe.algorithm);
  const weighted = withClassWeights(input.training, recipe.classWeights);
  // For a slow algorithm, twice the rows cost more than they gain.
  const training =
    recipe.prefixWeight && !algorithm.slow ? withPrefixes(weighted, PREFIX_WORDS, recipe.prefixWeight) : weighted;
  const validation = algorithm.slow && input.validation?.count ? input.validation : undefined;
  const parts: Fitted[] = [];
  for (const trainer of withBlend && algorithm.blend ? [algorithm, algorithm.blend] : [algorithm]) {
    const parameters = await trainer.train({ ...input, training, validation, options: await optionsOf(recipe) });
    parts.push({ parameters, scorer: await algorithm.load(parameters, training) });
  }
  return parts;
}

/** Adds the second part to the first, in place. */
function blended([own, second]: Fitted[], share: number): Fitted {
  for (const [name, added] of Object.entries(second?.parameters ?? {})) {
    const values = own.parameters[name];
    for (let at = 0; at < values.length; at++) values[at] += share * added[at];
  }
  return own;
}

async function blendShareOf(recipe: Recipe): Promise<number> {
  const { blend } = await loadAlgorithm(recipe.algorithm);
  return blend ? (await optionsOf(recipe))[blend.option] : 0;
}

export async function fit(recipe: Recipe, input: FitInput): Promise<Fitted> {
  const share = await blendShareOf(recipe);
  return blended(await fitParts(recipe, input, share > 0), share);
}

/** Pairs of rows to train on and rows to judge by. Copies of one text stay together. */
export async function partsFor(
  prepared: Prepared,
  recipe: Recipe,
  method: ValidationMethod,
  seed: number,
): Promise<[Dataset, Dataset][]> {
  const { training, validation } = await prepared.featuresFor(recipe);
  if (method === 'file' && validation) return [[training, validation]];
  const draws = prepared.digests.map((digest) => fractionOf(digest, seed + 1));
  const holdOut = (from: number, to: number): [Dataset, Dataset] => {
    const [kept, held]: number[][] = [[], []];
    draws.forEach((draw, index) => (draw >= from && draw < to ? held : kept).push(index));
    return kept.length ? [subset(training, kept), subset(training, held)] : [training, subset(training, [])];
  };
  if (method === 'folds') return Array.from({ length: FOLDS }, (_, fold) => holdOut(fold / FOLDS, (fold + 1) / FOLDS));
  return [holdOut(0, Math.min(HELD_OUT_SHARE, MAX_HELD_OUT / training.count))];
}

/** Whether the model that is trained on these parts is kept, and not trained again on all rows. */
export function isFinalFit(method: ValidationMethod, [training, held]: [Dataset, Dataset], slow = false): boolean {
  return method === 'file' || (method === 'hold-out' && (slow || held.count < NEGLIGIBLE_SHARE * training.count));
}

function decisionFrom(
  heldOut: Scored,
  shortened: Scored | undefined,
  recipe: Recipe,
  training: Dataset,
  fitsBiases = false,
): Decision {
  // Class weights skew an algorithm's own biases.
  const fitBiases = !fitsBiases || recipe.classWeights > 0;
  const calibration = calibrate(heldOut, fitBiases);
  const byLength = shortened && calibrateByLength(joinScored([heldOut, shortened]), fitBiases);
  const priors = labelCounts(training).map((count) => count / training.count);
  const offsets =
    recipe.decideFor === 'macro_f1' ? fitOffsets(heldOut, { ...calibration, priors }) : priors.map(() => 0);
  return { ...calibration, ...(byLength && { byLength }), offsets, priors };
}

/** Rows scored by each part of a blend, so that any share can be judged with no more training. */
type ScoredByPart = Scored[];

function joinBlended(sets: ScoredByPart[], share: number): Scored {
  return joinScored(sets.map(([own, second]) => (second ? blendScored(own, second, share) : own)));
}

function accuracyOf({ scores, labels }: Scored): number {
  return scores.filter((own, index) => own && likeliest(own) === labels[index]).length / labels.length || 0;
}

/** By how much another setting must beat `score`, measured on so many texts, to replace it. */
export function requiredGain({ needsClearGain }: Recipe, score: number, texts: number): number {
  return needsClearGain && texts ? Math.sqrt((score * (1 - score)) / texts) : 0;
}

export async function runTrial(
  prepared: Prepared,
  recipe: Recipe,
  method: ValidationMethod,
  seed: number,
): Promise<Trial> {
  const { slow, fitsBiases, blend } = await loadAlgorithm(recipe.algorithm);
  const own = recipe.options[recipe.algorithm];
  const choosesShare = blend && recipe.choosesBlend && own?.[blend.option] === undefined;
  const shares = choosesShare ? blend.shares : [await blendShareOf(recipe)];
  const [heldOut, shortened, seen]: ScoredByPart[][] = [[], [], []];
  let final: Fitted[] | undefined;
  const splits = await partsFor(prepared, recipe, method, seed);
  for (const [training, validation] of splits) {
    const isFinal = isFinalFit(method, [training, validation], slow);
    const input = { training, validation, seed, rough: method === 'hold-out' && !isFinal, signal: prepared.signal };
    const parts = await fitParts(recipe, input, shares.some(Boolean));
    const score = (dataset: Dataset): ScoredByPart => parts.map(({ scorer }) => scoreAll(scorer, dataset));
    heldOut.push(score(validation));
    for (const words of recipe.prefixWeight === undefined ? [] : CALIBRATED_LENGTHS)
      shortened.push(score(sample(prefixes(validation, words), Math.ceil(MAX_PREFIXES / splits.length), seed)));
    if (!seen.length) seen.push(score(sample(training, TRAINING_SAMPLE, seed)));
    if (isFinal) final = parts;
  }
  const accuracies = shares.map((each) => accuracyOf(joinBlended(heldOut, each)));
  const texts = heldOut.reduce((sum, [{ labels }]) => sum + labels.length, 0);
  accuracies[0] += requiredGain(recipe, accuracies[0], texts);
  const share = shares[likeliest(accuracies)];
  const scored = joinBlended(heldOut, share);
  const short = shortened.length ? joinBlended(shortened, share) : undefined;
  const decision = decisionFrom(scored, short, recipe, prepared.training, fitsBiases);
  return {
    recipe: choosesShare ? { ...recipe, options: { [recipe.algorithm]: { ...own, [blend.option]: share } } } : recipe,
    method,
    decision,
    validation: measure(scored, decision),
    training: measure(joinBlended(seen, share), decision),
    final: final && blended(final, share),
  };
}

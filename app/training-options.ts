import { existsSync } from 'node:fs';
import type { Hyperparameters } from '../classifier/algorithms/algorithm.js';
import { ALGORITHM_NAMES, loadAlgorithm, type AlgorithmName } from '../classifier/algorithms/registry.js';
import { accentsFor, PRESETS, recipeFrom, type PresetName } from '../classifier/presets.js';
import type { Recipe } from '../classifier/recipe.js';
import type { Examples } from '../classifier/training/corpus.js';
import { examplesFromFiles, readTopicMerges } from '../classifier/training/sources.js';
import type { Training } from '../classifier/training/train.js';
import { InputError } from '../core/errors.js';
import type { Settings } from '../core/settings.js';
import type { RelabelOptions } from './models.js';

/** Without `examples`, the archive is read. */
export interface TrainingJob extends Partial<Training>, RelabelOptions {
  site?: string;
  reportFile?: string;
  /** Do not keep the label names of the model in use. */
  renameLabels?: boolean;
}

/** The flags of `train`, under the same names. */
export interface TrainingOptions extends Partial<
  Pick<Recipe, 'segmenter' | 'stopWords' | 'accents' | 'vocabulary' | 'classWeights'>
> {
  name?: string;
  site?: string;
  top?: number;
  leaveOut?: string[];
  merge?: string;
  commonTopics?: boolean;
  renameLabels?: boolean;
  data?: string[];
  test?: string;
  validation?: string;
  textColumn?: string;
  labelColumn?: string;
  encoding?: string;
  delimiter?: string;
  sheet?: string;
  keepHtml?: boolean;
  preset?: PresetName;
  features?: Recipe['weighting'];
  ngrams?: number;
  slang?: string;
  algorithm?: AlgorithmName[];
  set?: Hyperparameters;
  tune?: boolean;
  seed?: number;
  report?: string;
  index?: boolean;
  signal?: AbortSignal;
}

function checkChoice(kind: string, name: string, choices: string[]): void {
  if (!choices.includes(name))
    throw new InputError(`There is no ${kind} "${name}". Choose from ${choices.join(', ')}.`);
}

function checkOptions(chosen: TrainingOptions): void {
  checkChoice('preset', chosen.preset ?? 'news', Object.keys(PRESETS));
  for (const name of chosen.algorithm ?? []) checkChoice('algorithm', name, ALGORITHM_NAMES);
  // The last file is opened only when all before it have been read.
  const missing = [...(chosen.data ?? []), chosen.validation, chosen.test].find(
    (path) => path !== undefined && !existsSync(path),
  );
  if (missing !== undefined) throw new InputError(`There is no file or folder at "${missing}". Check the path.`);
  if (chosen.data && chosen.site)
    throw new InputError('--site chooses from the archive, which --data replaces. Leave one of them out.');
  if (chosen.slang && chosen.preset !== 'comments')
    throw new InputError('--slang is for the cleaning of comments. Add --preset comments.');
  if (chosen.preset === 'comments' && (chosen.segmenter ?? 'none') !== 'none') {
    throw new InputError('--preset comments splits words in its own way. Leave --segmenter out.');
  }
}

/** Gives each algorithm the options that it has. */
async function optionsByAlgorithm(typed: Hyperparameters, algorithms: AlgorithmName[]): Promise<Recipe['options']> {
  const defaults = (await Promise.all(algorithms.map(loadAlgorithm))).map((algorithm) => algorithm.defaults);
  const known = [...new Set(defaults.flatMap(Object.keys))];
  for (const [name, value] of Object.entries(typed)) {
    if (!known.includes(name))
      throw new InputError(`${algorithms.join(' or ')} has no option "${name}". Use --set with ${known.join(', ')}.`);
    if (value === 0 && ['alpha', 'cost', 'epochs'].includes(name))
      throw new InputError(`${name} cannot be 0. Set it higher.`);
  }
  const ownOf = (own: Hyperparameters): Hyperparameters =>
    Object.fromEntries(Object.entries(typed).filter(([name]) => name in own));
  return Object.fromEntries(algorithms.map((name, index) => [name, ownOf(defaults[index])]));
}

async function recipeOf(chosen: TrainingOptions): Promise<Recipe> {
  const {
    preset = 'news',
    segmenter,
    stopWords,
    vocabulary,
    classWeights,
    features: weighting,
    ngrams: wordGrams,
  } = chosen;
  const accents = chosen.accents ?? accentsFor(preset, chosen.algorithm);
  const slang = chosen.slang
    ? await (await import('../classifier/comments/slang.js')).readSlang(chosen.slang)
    : undefined;
  const options = await optionsByAlgorithm(chosen.set ?? {}, chosen.algorithm ?? [recipeFrom(preset).algorithm]);
  return recipeFrom(preset, {
    segmenter,
    stopWords,
    accents,
    vocabulary,
    classWeights,
    weighting,
    wordGrams,
    slang,
    options,
  });
}

export async function jobFrom(chosen: TrainingOptions, { dataFolder }: Settings): Promise<TrainingJob> {
  checkOptions(chosen);
  const { name, seed, tune, index, signal, renameLabels, top, leaveOut } = chosen;
  const { textColumn, labelColumn, encoding, delimiter, sheet, keepHtml } = chosen;
  const labelSources = new Set<string>();
  const source = { textColumn, labelColumn, encoding, delimiter, sheet, keepHtml, dataFolder, labelSources };
  const read = (paths?: string | string[]): Examples | undefined =>
    paths === undefined ? undefined : examplesFromFiles([paths].flat(), source);
  return {
    name,
    seed,
    tune,
    index,
    signal,
    renameLabels,
    labelSources,
    site: chosen.site === 'all' ? undefined : chosen.site,
    reportFile: chosen.report,
    algorithms: chosen.algorithm,
    recipe: await recipeOf(chosen),
    topics: {
      top,
      leaveOut,
      common: chosen.commonTopics,
      merge: chosen.merge ? await readTopicMerges(chosen.merge) : undefined,
    },
    examples: read(chosen.data),
    validation: read(chosen.validation),
    test: read(chosen.test),
  };
}

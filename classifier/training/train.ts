import { randomBytes } from 'node:crypto';
import { vietnamTime } from '../../core/time.js';
import type { Dataset } from '../algorithms/algorithm.js';
import type { AlgorithmName } from '../algorithms/registry.js';
import { DEFAULT_MODEL } from '../model-errors.js';
import { openModel, type Model } from '../model.js';
import type { Recipe } from '../recipe.js';
import { CLOSE_CALL } from '../uncertainty.js';
import { chooseAndFit, methodFor, validationScore, variationsOf } from './model-selection.js';
import type { Choice, SelectionOptions } from './model-selection.js';
import { labelCounts, prefixes, sample } from './datasets.js';
import { learningCurve } from './learning-curve.js';
import { measure, type Metrics } from './metrics.js';
import { prepare, type Features, type TrainingData, type Prepared } from './prepare.js';
import {
  commonestConfusions,
  sectionReport,
  type AlgorithmScores,
  type LengthScore,
  type TrainingReport,
} from './report.js';
import { scoreAll } from './scored.js';
import { secondThreadFor } from './second-thread.js';
import { applicableChecks } from './text-checks.js';
import { optionsOf } from './trial.js';

export interface Training extends TrainingData {
  name?: string;
  /** Each is trained and tested, and the one that validates best becomes the model. */
  algorithms?: AlgorithmName[];
  tune?: boolean;
  withLearningCurves?: boolean;
  /** Read once the examples have been. */
  labelSources?: Iterable<string>;
}

export interface Trained {
  model: Model;
  report: TrainingReport;
  /** Some texts of each label, for showing its words. */
  samples: string[][];
}

interface BestModel {
  choice: Choice;
  vocabulary: Features['vocabulary'];
  metrics: Metrics;
  byLength: LengthScore[];
}

const REPORTED_LENGTHS = [5, 14, 50];
const MAX_TEXTS_PER_LENGTH = 4000;

function scoresByLength({ recipe, final, decision }: Choice, test: Dataset, seed: number): LengthScore[] {
  // Runs of characters cannot be cut by word.
  return (recipe.characterGrams ? [] : REPORTED_LENGTHS).flatMap((words) => {
    const texts = prefixes(sample(test, MAX_TEXTS_PER_LENGTH, seed), words);
    if (texts.count < Math.min(test.count, MAX_TEXTS_PER_LENGTH) / 2) return [];
    const { accuracy, calibration_error } = measure(scoreAll(final.scorer, texts), decision);
    return [{ words, texts: texts.count, accuracy, calibration_error }];
  });
}

const secondsSince = (started: number): number => Math.round((performance.now() - started) / 10) / 100;

/** `seconds` is of the training alone. */
async function fitAndTest(
  prepared: Prepared,
  variations: Recipe[],
  { withCurve, ...options }: SelectionOptions & { withCurve?: boolean },
): Promise<{ choice: Choice; seconds: number; metrics: Metrics; curve: AlgorithmScores['learning_curve'] }> {
  const started = performance.now();
  const thread = variations.length === 1 && !options.tune ? await secondThreadFor(prepared, variations[0]) : undefined;
  try {
    const choice = await chooseAndFit(prepared, variations, { ...options, thread });
    const seconds = secondsSince(started);
    // Before the test, which a second thread may be scoring meanwhile.
    const curve = withCurve ? await learningCurve(prepared, choice, options.seed) : [];
    const { test } = await prepared.featuresFor(choice.recipe);
    const scored = thread ? await thread.scoreTest(choice.final) : scoreAll(choice.final.scorer, test);
    return { choice, seconds, curve, metrics: measure(scored, choice.decision) };
  } finally {
    await thread?.close();
  }
}

async function compare(
  prepared: Prepared,
  algorithms: AlgorithmName[],
  training: Training,
): Promise<BestModel & Pick<TrainingReport, 'comparison' | 'attempts'>> {
  const { recipe, seed = 0, tune = false } = training;
  const method = await methodFor(prepared, algorithms);
  const comparison: AlgorithmScores[] = [];
  const attempts: TrainingReport['attempts'] = [];
  let winner: BestModel | undefined;
  for (const algorithm of algorithms) {
    const options = { method, tune, seed, withCurve: training.withLearningCurves };
    const { choice, seconds, metrics, curve } = await fitAndTest(prepared, variationsOf(recipe, algorithm), options);
    const { test, vocabulary } = await prepared.featuresFor(choice.recipe);
    const { labels: _labels, confusion_matrix: _matrix, ...totals } = metrics;
    attempts.push(...choice.attempts);
    comparison.push({
      algorithm,
      options: await optionsOf(choice.recipe),
      ...totals,
      training_error: 1 - choice.training.accuracy,
      validation_error: 1 - choice.validation.accuracy,
      validation_macro_f1: choice.validation.macro_f1,
      seconds,
      learning_curve: curve,
    });
    if (!winner || validationScore(choice) > validationScore(winner.choice))
      winner = { choice, vocabulary, metrics, byLength: scoresByLength(choice, test, seed) };
  }
  return { ...winner!, comparison, attempts };
}

/** Trains, calibrates and tests a model. The test part has no say in any choice. */
export async function train(training: Training): Promise<Trained> {
  const started = performance.now();
  const { recipe, name = DEFAULT_MODEL } = training;
  const algorithms = [...new Set(training.algorithms ?? [recipe.algorithm])];
  const prepared = await prepare({ ...training, recipe: { ...recipe, algorithm: algorithms[0] } });
  const { choice, vocabulary, metrics, byLength, comparison, attempts } = await compare(
    prepared,
    algorithms,
    training,
  ).finally(prepared.close);
  const { labels } = prepared;
  const trainedAt = vietnamTime(Date.now());
  const identity = {
    name,
    version: `${trainedAt.slice(0, 19).replace(/[-:]/g, '')}-${randomBytes(3).toString('hex')}`,
    algorithm: choice.recipe.algorithm,
    terms: vocabulary.keys.length,
    label_sources: [...(training.labelSources ?? [])],
  };
  const { accuracy, macro_f1 } = metrics;
  const info = { ...identity, labels, trained_at: trainedAt, examples: prepared.training.count, accuracy, macro_f1 };
  const checks = await applicableChecks(prepared.samples, choice.recipe, vocabulary, prepared.training.count);
  const model = await openModel({
    info,
    recipe: choice.recipe,
    decision: { ...choice.decision, uncertainty: { ...CLOSE_CALL, checks } },
    vocabulary,
    parameters: choice.final.parameters,
  });
  const counts = labelCounts(prepared.training);
  const report: TrainingReport = {
    ...identity,
    ...metrics,
    texts: {
      training: prepared.training.count,
      validation: prepared.validation?.count ?? 0,
      test: prepared.test.count,
    },
    labels: metrics.labels.map((score, index) => ({ label: labels[index], ...score, training: counts[index] })),
    confusions: commonestConfusions(metrics.confusion_matrix, labels),
    by_length: byLength,
    ...sectionReport(prepared.sections, labels),
    validation: { method: choice.method, accuracy: choice.validation.accuracy, macro_f1: choice.validation.macro_f1 },
    comparison,
    attempts,
    warnings: prepared.warnings,
    seconds: secondsSince(started),
  };
  return { model, report, samples: prepared.samples };
}

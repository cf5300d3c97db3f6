import { checkpoint, ROWS_PER_CHECKPOINT } from '../checkpoint.js';
import { seededRandom, shuffledIndexes } from '../random.js';
import type {
  Algorithm,
  Dataset,
  FeatureVector,
  Hyperparameters,
  ModelParameters,
  TrainingInput,
} from './algorithm.js';
import { exp2, log2 } from './fast-math.js';
import { addScores, loadLinear, softmax, sumByLabel } from './linear.js';

/** Each term's count under each label, and each label's total count. */
type TermCounts = ReturnType<typeof sumByLabel>;

/** Tames the posterior, which Naive Bayes pushes towards 0 and 1. */
const SHARPNESS = 0.5;

/** Heavier smoothing and a weaker prior than the defaults, so that neither one rare word nor a label's size decides a headline. */
export const NEWS_SMOOTHING = { alpha: 0.025, floor: 0.2, background: 0.2, balance: 0.6, prior: 0.2 };

/**
 * Discriminative frequency estimation (Su, Zhang, Ling and Matwin, 2008): a text counts for `floor`, plus as much as the
 * model so far doubts its label. The result is still multinomial Naive Bayes, fitted closer to where the labels meet.
 */
async function discriminativeCounts({ training, options, seed, signal }: TrainingInput): Promise<TermCounts> {
  const { alpha, passes, floor } = options;
  const { termCount, labelCount } = training;
  // Counts are held as log₂(1 + count / alpha), which is what scoring reads.
  const logs = new Float32Array(termCount * labelCount);
  const totals = new Float64Array(labelCount);
  const scores = new Float64Array(labelCount);
  const random = seededRandom(seed);

  function count(row: FeatureVector, label: number, rowWeight: number): void {
    const { terms, values } = row;
    let mass = 0;
    let squares = 0;
    for (let at = 0; at < values.length; at++) {
      mass += values[at];
      squares += values[at] * values[at];
    }
    if (mass === 0) return;
    for (let other = 0; other < labelCount; other++)
      scores[other] = -mass * Math.log2(1 + totals[other] / (alpha * termCount));
    addScores(row, logs, scores);
    for (let other = 0; other < labelCount; other++) scores[other] *= (Math.LN2 * SHARPNESS) / Math.sqrt(squares);
    softmax(scores);
    const weight = rowWeight * (floor + 1 - scores[label]);
    totals[label] += weight * mass;
    const scale = weight / alpha;
    for (let at = 0; at < terms.length; at++) {
      const place = terms[at] * labelCount + label;
      logs[place] = log2(exp2(logs[place]) + scale * values[at]);
    }
  }

  for (let pass = 0; pass < passes; pass++) {
    const order = shuffledIndexes(training.count, random);
    for (let start = 0; start < order.length; start += ROWS_PER_CHECKPOINT) {
      await checkpoint(signal);
      for (const index of order.subarray(start, start + ROWS_PER_CHECKPOINT))
        count(training.row(index), training.labels[index], training.weights[index]);
    }
  }
  return { sums: countsFromLogs(logs, alpha), totals };
}

function countsFromLogs(logs: Float32Array, alpha: number): Float32Array {
  for (let at = 0; at < logs.length; at++) if (logs[at] > 0) logs[at] = alpha * (exp2(logs[at]) - 1);
  return logs;
}

/**
 * Turns counts into log P(term | label), but for a constant a term, in place. `balance` first scales each label's counts
 * towards the mean total, by that power. Each count then gains `alpha`, and `background` × the term's mean count.
 */
function logLikelihoods({ sums, totals }: TermCounts, { alpha, background, balance }: Hyperparameters): Float32Array {
  const labelCount = totals.length;
  const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / labelCount;
  const scales = totals.map((total) => (total > 0 ? (meanOf(totals) / total) ** balance : 1));
  const scaledTotals = totals.map((total, label) => total * scales[label]);
  const addedTotal = (alpha * sums.length) / labelCount + background * meanOf(scaledTotals);
  const norms = scaledTotals.map((total) => Math.log(1 + total / addedTotal));
  for (let start = 0; start < sums.length; start += labelCount) {
    let termTotal = 0;
    for (let label = 0; label < labelCount; label++) termTotal += sums[start + label] * scales[label];
    const added = alpha + (background * termTotal) / labelCount;
    for (let label = 0; label < labelCount; label++) {
      const count = sums[start + label] * scales[label];
      sums[start + label] = (count > 0 ? Math.log(1 + count / added) : 0) - norms[label];
    }
  }
  return sums;
}

function logPriors({ labels, weights, labelCount, count }: Dataset): Float64Array {
  const shares = new Float64Array(labelCount).fill(1);
  labels.forEach((label, index) => (shares[label] += weights[index]));
  return shares.map((share) => Math.log(share / (count + labelCount)));
}

async function train(input: TrainingInput): Promise<ModelParameters> {
  const { training, options } = input;
  const counts = options.passes > 0 ? await discriminativeCounts(input) : sumByLabel(training);
  return { weights: logLikelihoods(counts, options), biases: logPriors(training).map((bias) => bias * options.prior) };
}

/** Multinomial Naive Bayes. With `passes` 0, every text counts alike, as in the textbook. */
export const algorithm: Algorithm = {
  defaults: { alpha: 0.01, passes: 1, floor: 0.05, background: 0, balance: 0, prior: 1 },
  grid: { alpha: [0.003, 0.01, 0.03, 0.1], passes: [0, 1] },
  train,
  load: loadLinear,
};

import { likeliest, type Decision } from '../decision.js';
import { emptyMatrix, metricsOfMatrix } from './metrics.js';
import type { Scored } from './scored.js';

const SHIFTS = Array.from({ length: 61 }, (_, index) => (index - 30) / 10);
/** F1 jumps with single rows, so each shift is judged with this many neighbours on either side. */
const NEIGHBOURS = 3;
const ROUNDS = 2;
/** For each unit of shift: among equals, the smallest wins. */
const PENALTY = 0.001;
/** A label is rare below this part of the commonest's texts. Shifting a commoner one costs more accuracy than it gains F1. */
const RARE_BELOW = 0.5;

function macroF1ByShift(
  cases: { logits: Float64Array; label: number }[],
  offsets: number[],
  shifted: number,
): number[] {
  const matrices = SHIFTS.map(() => emptyMatrix(offsets.length));
  for (const { logits, label } of cases) {
    const others = logits.map((logit, other) => (other === shifted ? -Infinity : logit + offsets[other]));
    const rival = likeliest(others);
    SHIFTS.forEach(
      (shift, index) => matrices[index][label][logits[shifted] + shift > others[rival] ? shifted : rival]++,
    );
  }
  return matrices.map((matrix) => metricsOfMatrix(matrix).macro_f1);
}

/** The offsets that give held-out rows the best macro F1, found one rare label at a time. The others keep 0. */
export function fitOffsets(
  { scores, labels, labelCount }: Scored,
  { scale, biases, priors }: Omit<Decision, 'offsets'>,
): number[] {
  const cases = scores.flatMap((own, index) =>
    own ? [{ logits: own.map((score, label) => score * scale + biases[label]), label: labels[index] }] : [],
  );
  const offsets = Array.from({ length: labelCount }, () => 0);
  const rare = [...priors.keys()].filter((label) => priors[label] < RARE_BELOW * Math.max(...priors));
  for (let round = 0; round < ROUNDS; round++) {
    for (const label of rare) {
      const f1s = macroF1ByShift(cases, offsets, label);
      const smoothed = SHIFTS.map((shift, index) => {
        const near = f1s.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1);
        return near.reduce((total, f1) => total + f1) / near.length - PENALTY * Math.abs(shift);
      });
      offsets[label] = SHIFTS[likeliest(smoothed)];
    }
  }
  return offsets;
}

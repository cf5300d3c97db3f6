// Powers and logarithms of 2 from tables, as exact as a 32-bit float and several times as quick as `Math`'s.
const STEPS = 4096;
/** A 32-bit float has none greater. */
const MAX_EXPONENT = 129;

const POWERS = Float64Array.from({ length: STEPS + 1 }, (_, step) => 2 ** (step / STEPS));
const WHOLE_POWERS = Float64Array.from({ length: MAX_EXPONENT }, (_, exponent) => 2 ** exponent);
const LOGARITHMS = Float64Array.from({ length: STEPS + 1 }, (_, step) => Math.log2(1 + step / STEPS));

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** For an exponent from 0 to under MAX_EXPONENT. */
export function exp2(exponent: number): number {
  const scaled = exponent * STEPS;
  const steps = scaled | 0;
  const step = steps & (STEPS - 1);
  return WHOLE_POWERS[steps >> 12] * (POWERS[step] + (scaled - steps) * (POWERS[step + 1] - POWERS[step]));
}

/** For a number from 1. */
export function log2(value: number): number {
  float[0] = value;
  const bits = floatBits[0];
  const step = (bits >> 11) & (STEPS - 1);
  return (bits >> 23) - 127 + LOGARITHMS[step] + ((bits & 2047) / 2048) * (LOGARITHMS[step + 1] - LOGARITHMS[step]);
}

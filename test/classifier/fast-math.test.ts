import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exp2, log2 } from '../../classifier/algorithms/fast-math.js';

test('powers and logarithms are as exact as a 32-bit float', () => {
  fc.assert(
    fc.property(fc.double({ min: 0, max: 120, noNaN: true }), (exponent) => {
      expect(Math.abs(exp2(exponent) / 2 ** exponent - 1)).toBeLessThan(1e-8);
      expect(Math.abs(log2(2 ** exponent) - exponent)).toBeLessThan(2e-7);
    }),
    { seed: 20, numRuns: 2000 },
  );
  expect([exp2(0), log2(1)]).toEqual([1, 0]);
});

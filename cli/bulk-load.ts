import { setFlagsFromString } from 'node:v8';

/**
 * V8 would let the heap grow to four times what is alive, and a bulk load makes garbage that fast. The smaller the
 * `percent`, the more time goes to collecting it.
 */
export function limitHeapGrowth(percent = 40): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}

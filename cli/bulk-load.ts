import { setFlagsFromString } from 'node:v8';

/** By how many percent the heap may grow between two collections. `tight` costs about a tenth of the time. */
const GROWTH = { tight: 40, roomy: 150 };

/** V8 would let the heap grow to four times what is alive. Loading an index, or reading large sitemaps, makes garbage that fast. */
export function limitHeapGrowth(limit: keyof typeof GROWTH = 'tight'): void {
  setFlagsFromString(`--heap-growing-percent=${GROWTH[limit]}`);
}

import { setFlagsFromString } from 'node:v8';

/** V8 would let the heap grow to four times what is alive. Loading an index, or reading large sitemaps, makes garbage that fast. */
export function limitHeapGrowth(): void {
  setFlagsFromString('--heap-growing-percent=40');
}

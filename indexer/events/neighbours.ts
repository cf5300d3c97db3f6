// Finds the most similar articles of the same days through an inverted index.
import { HashCounter } from '../text/hash-counter.js';
import type { Vectors } from './vectors.js';

const MAX_NEIGHBOURS = 100;
/** How many of the latest articles that have a term are compared. A commoner term thus reaches less far back. */
const MAX_POSTINGS = 40;
const MIN_COSINE = 0.07;
/** One name of two syllables makes three terms. In short texts it, or even one number, could give a high cosine. */
const MIN_SHARED_TERMS = 4;

export interface Neighbour {
  node: number;
  cosine: number;
}

/** For each entry of the vectors, its place in the postings, where those of a term stand together and a gap follows them. */
function placesOf({ starts, hashes }: Vectors): { places: Int32Array; size: number } {
  const entries = starts.at(-1)!;
  // Most terms are in many articles, so a table that grows with them is far smaller than one for all entries.
  const terms = new HashCounter();
  const places = new Int32Array(entries);
  for (let entry = 0; entry < entries; entry++) places[entry] = terms.add(hashes[entry]);
  const next = terms.counts;
  let size = 1;
  for (let term = 0; term < terms.size; term++) {
    const count = next[term];
    next[term] = size;
    size += count + 1;
  }
  for (let entry = 0; entry < entries; entry++) places[entry] = next[places[entry]]++;
  return { places, size };
}

/** A posting is a node, counted from 1, above its weight in this many bits. A gap is 0. */
const WEIGHT_BITS = 14;
const WEIGHT_ONE = (1 << WEIGHT_BITS) - 1;
/** A sum has the dot product above the number of shared terms, so that a posting changes one place in memory. */
const SHARED_BITS = 8;
const SHARED_MASK = (1 << SHARED_BITS) - 1;
const DOT_ONE = 4 * WEIGHT_ONE * WEIGHT_ONE;

/** The vectors are in the order of their `times`. Each gets its neighbours within `windowMs`, nearest first. */
export function neighboursOf(vectors: Vectors, times: number[], windowMs: number): Neighbour[][] {
  const { starts, weights } = vectors;
  const { places, size } = placesOf(vectors);
  const postings = new Int32Array(size);
  const sums = new Int32Array(times.length + 1);
  const neighbours = times.map((): Neighbour[] => []);
  const minSum = Math.round(MIN_COSINE * DOT_ONE);
  const byCosine = (a: Neighbour, b: Neighbour): number => b.cosine - a.cosine;
  const add = (list: Neighbour[], node: number, cosine: number): void => {
    if (list.push({ node, cosine }) === 2 * MAX_NEIGHBOURS) list.sort(byCosine).length = MAX_NEIGHBOURS;
  };
  for (let node = 0, first = 0; node < times.length; node++) {
    while (times[first] < times[node] - windowMs) first++;
    const oldest = (first + 1) << WEIGHT_BITS;
    for (let entry = starts[node]; entry < starts[node + 1]; entry++) {
      const own = places[entry];
      const weight = Math.round(weights[entry] * WEIGHT_ONE);
      postings[own] = ((node + 1) << WEIGHT_BITS) | weight;
      for (let place = own - 1, end = own - MAX_POSTINGS; place >= end; place--) {
        const posting = postings[place];
        if (posting < oldest) break;
        sums[posting >> WEIGHT_BITS] += ((Math.imul(weight, posting & WEIGHT_ONE) << 2) & ~SHARED_MASK) | 1;
      }
    }
    for (let other = first; other < node; other++) {
      // Nearly all are far too small, and so are four of them together.
      while (other + 4 < node && (sums[other + 1] | sums[other + 2] | sums[other + 3] | sums[other + 4]) < minSum)
        other += 4;
      const sum = sums[other + 1];
      if (sum < minSum || (sum & SHARED_MASK) < MIN_SHARED_TERMS) continue;
      add(neighbours[node], other, sum / DOT_ONE);
      add(neighbours[other], node, sum / DOT_ONE);
    }
    sums.fill(0, first + 1, node + 1);
  }
  return neighbours.map((list) => list.sort(byCosine).slice(0, MAX_NEIGHBOURS));
}

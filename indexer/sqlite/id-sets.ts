/** A set of article ids, one bit each. Sets that meet have one length, and none is changed once another has it. */
export type IdSet = Int32Array;

/** Both ends included. */
export interface IdRange {
  first: number;
  last: number;
}

export function has(set: IdSet, id: number): boolean {
  return ((set[id >> 5] >> (id & 31)) & 1) === 1;
}

export function add(set: IdSet, id: number): void {
  set[id >> 5] |= 1 << (id & 31);
}

export function both(first: IdSet, second: IdSet): IdSet {
  const set = first.slice();
  for (let at = 0; at < set.length; at++) set[at] &= second[at];
  return set;
}

export function either(first: IdSet, second: IdSet): IdSet {
  const set = first.slice();
  for (let at = 0; at < set.length; at++) set[at] |= second[at];
  return set;
}

export function without(first: IdSet, second: IdSet): IdSet {
  const set = first.slice();
  for (let at = 0; at < set.length; at++) set[at] &= ~second[at];
  return set;
}

export function within(set: IdSet, { first, last }: IdRange): IdSet {
  const part = set
    .slice()
    .fill(0, 0, first >> 5)
    .fill(0, (last >> 5) + 1);
  part[first >> 5] &= -1 << (first & 31);
  part[last >> 5] &= -1 >>> (31 - (last & 31));
  return part;
}

/** In place, where `set` has no id outside the range. */
export function keepOnly(set: IdSet, other: IdSet, { first, last }: IdRange): void {
  for (let at = first >> 5; at <= last >> 5; at++) set[at] &= other[at];
}

/** In place, where `other` has no id outside the range. */
export function addAll(set: IdSet, other: IdSet, { first, last }: IdRange): void {
  for (let at = first >> 5; at <= last >> 5; at++) set[at] |= other[at];
}

/** It may also be true for an id just outside the range. */
export function hasAnyIn(set: IdSet, { first, last }: IdRange): boolean {
  for (let at = first >> 5; at <= last >> 5; at++) if (set[at] !== 0) return true;
  return false;
}

export function sizeOf(set: IdSet): number {
  let size = 0;
  for (let at = 0; at < set.length; at++) {
    if (set[at] === 0) continue;
    const pairs = set[at] - ((set[at] >>> 1) & 0x55555555);
    const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
    size += Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return size;
}

/** Greatest first, which is the order of loading, backwards. */
export function idsOf(set: IdSet): Int32Array {
  const ids = new Int32Array(sizeOf(set));
  let count = 0;
  for (let at = set.length - 1; at >= 0; at--) {
    for (let bits = set[at]; bits !== 0;) {
      const bit = 31 - Math.clz32(bits);
      ids[count++] = at * 32 + bit;
      bits ^= 1 << bit;
    }
  }
  return ids;
}

/** Adds `amount` to the score of each id that is in both sets. */
export function addToScores(scores: Float64Array, first: IdSet, second: IdSet, amount: number): void {
  for (let at = 0; at < first.length; at++) {
    for (let bits = first[at] & second[at]; bits !== 0;) {
      const bit = 31 - Math.clz32(bits);
      scores[at * 32 + bit] += amount;
      bits ^= 1 << bit;
    }
  }
}

/** The `count` ids with the greatest keys, in order. Of two with one key, the one that came first stays first. */
export function greatest(ids: Int32Array, keys: Float64Array, count: number): number[] {
  if (count === 0) return [];
  const kept: number[] = [];
  let least = -Infinity;
  const trim = (): void => {
    kept.sort((first, second) => keys[second] - keys[first]);
    kept.length = Math.min(kept.length, count);
  };
  for (let at = 0; at < ids.length; at++) {
    if (keys[ids[at]] <= least || kept.push(ids[at]) < 2 * count + 256) continue;
    trim();
    least = keys[kept[count - 1]];
  }
  trim();
  return kept;
}

/**
 * At least `count` ids of `among`, if it has so many: those whose sets weigh most together. Weights are small whole numbers.
 * The sums are kept a bit a plane, so 32 ids are added at once.
 */
export function heaviest(among: IdSet, weighted: [set: IdSet, weight: number][], count: number): IdSet {
  const total = weighted.reduce((sum, [, weight]) => sum + weight, 0);
  const planes = Array.from({ length: 32 - Math.clz32(total) }, () => new Int32Array(among.length));
  for (const [set, weight] of weighted) {
    for (let at = 0; at < among.length; at++) {
      const ids = set[at] & among[at];
      for (let bit = 0, carry = 0; ids !== 0 && (carry !== 0 || weight >> bit !== 0); bit++) {
        const old = planes[bit][at];
        const added = ids & (0 - ((weight >> bit) & 1));
        planes[bit][at] = old ^ added ^ carry;
        carry = (old & added) | (carry & (old ^ added));
      }
    }
  }
  let [certain, tied] = [without(among, among), among];
  for (const plane of planes.reverse()) {
    const withBit = both(tied, plane);
    const taken = either(certain, withBit);
    if (sizeOf(taken) >= count) tied = withBit;
    else [certain, tied] = [taken, without(tied, plane)];
  }
  return either(certain, tied);
}

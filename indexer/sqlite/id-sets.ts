/** A set of article ids, one bit each. Sets that meet have one length, and none is changed once it is made. */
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

export function sizeOf(set: IdSet): number {
  let size = 0;
  for (let at = 0; at < set.length; at++) {
    const pairs = set[at] - ((set[at] >>> 1) & 0x55555555);
    const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
    size += Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return size;
}

/** Greatest first, which is the order of loading, backwards. */
export function idsOf(set: IdSet, limit = Infinity): Int32Array {
  const ids = new Int32Array(Math.min(limit, sizeOf(set)));
  let count = 0;
  for (let at = set.length - 1; at >= 0 && count < ids.length; at--) {
    for (let bits = set[at]; bits !== 0 && count < ids.length;) {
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

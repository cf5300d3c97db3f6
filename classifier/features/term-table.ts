/** The commonest terms are most of any text. This many pairs of key and term stay in the processor's cache. */
const COMMON_SLOTS = 1 << 15;

/** An empty slot has the key 0 and the term -1. */
function emptyTable(slots: number): Int32Array {
  const table = new Int32Array(2 * slots);
  for (let at = 1; at < table.length; at += 2) table[at] = -1;
  return table;
}

/** Finds terms by their keys. */
export class TermTable {
  /** Pairs of key and term, by open addressing. */
  private readonly all: Int32Array;
  /** In each slot, the commonest term that belongs there. */
  private readonly common = emptyTable(COMMON_SLOTS);
  private found = new Int32Array(0);
  private unsettled = new Int32Array(0);
  private firstKeys = new Int32Array(0);

  /** `keys` are the vocabulary's, commonest first. */
  constructor(keys: Int32Array) {
    const { common } = this;
    const all = (this.all = emptyTable(2 ** Math.ceil(Math.log2(keys.length * 2 + 2))));
    for (let term = 0; term < keys.length; term++) {
      let at = (keys[term] << 1) & (all.length - 1);
      while (all[at] !== 0) at = (at + 2) & (all.length - 1);
      all[at] = keys[term];
      all[at + 1] = term;
      const slot = (keys[term] << 1) & (common.length - 1);
      if (common[slot] !== 0) continue;
      common[slot] = keys[term];
      common[slot + 1] = term;
    }
  }

  /** -1 for an unknown key, and for a break. */
  termOf(key: number): number {
    const { all } = this;
    const mask = all.length - 1;
    for (let at = (key << 1) & mask; all[at] !== 0; at = (at + 2) & mask) if (all[at] === key) return all[at + 1];
    return -1;
  }

  /** The same for each key, good until the next call. Slots are fetched in loops with no branch, so many are awaited at once. */
  termsOf(keys: Int32Array): Int32Array {
    if (this.found.length < keys.length)
      [this.found, this.unsettled, this.firstKeys] = [0, 1, 2].map(() => new Int32Array(2 * keys.length));
    const { all, common, found, unsettled, firstKeys } = this;
    const mask = all.length - 1;
    let count = 0;
    for (let index = 0; index < keys.length; index++) {
      const slot = (keys[index] << 1) & (2 * COMMON_SLOTS - 1);
      const differs = common[slot] ^ keys[index];
      found[index] = common[slot + 1];
      unsettled[count] = index;
      count += (differs | (0 - differs)) >>> 31;
    }
    for (let at = 0; at < count; at++) firstKeys[at] = all[(keys[unsettled[at]] << 1) & mask];
    let left = 0;
    for (let at = 0; at < count; at++) {
      const index = unsettled[at];
      const first = firstKeys[at];
      const differs = first ^ keys[index];
      found[index] = all[((keys[index] << 1) & mask) + 1];
      unsettled[left] = index;
      left += ((differs | (0 - differs)) & (first | (0 - first))) >>> 31;
    }
    for (let at = 0; at < left; at++) found[unsettled[at]] = this.termOf(keys[unsettled[at]]);
    return found;
  }
}

/** The terms that a model knows, commonest first. Terms are kept as hashes, so a model file holds no text. */
export interface Vocabulary {
  keys: Int32Array;
  idf: Float32Array;
}

/** Key, the number of texts that hold it, and the last of them. */
const SLOT = 3;
/** 100 MB. */
const MAX_SLOTS = 2 ** 23;
const FULL = 0.7;
/** Written to only so that the compiler keeps a loop whose purpose is to fetch. */
const sink = new Int32Array(1);

/** Counts the texts that hold each term, in bounded memory: when the table is full, the rarest terms are forgotten. */
export class TermCounter {
  private table = new Int32Array(1024 * SLOT);
  private used = 0;
  private texts = 0;

  constructor(private readonly maxSlots = MAX_SLOTS) {}

  addText(keys: Int32Array): void {
    const text = ++this.texts;
    for (let from = 0; from < keys.length;) {
      const room = Math.floor((this.table.length / SLOT) * FULL) - this.used;
      if (room <= 0) this.makeRoom();
      else this.count(keys, from, (from = Math.min(keys.length, from + room)), text);
    }
  }

  private count(keys: Int32Array, from: number, to: number, text: number): void {
    const { table } = this;
    const mask = table.length / SLOT - 1;
    // Fetched first in a loop with no branch, so the processor waits for many slots at once.
    let fetched = 0;
    for (let index = from; index < to; index++) fetched |= table[(keys[index] & mask) * SLOT + 1];
    sink[0] = fetched;
    for (let index = from; index < to; index++) {
      const key = keys[index];
      let slot = key & mask;
      while (table[slot * SLOT] !== key && table[slot * SLOT] !== 0) slot = (slot + 1) & mask;
      const at = slot * SLOT;
      if (table[at + 2] === text) continue;
      if (table[at + 1]++ === 0) this.used++;
      table[at] = key;
      table[at + 2] = text;
    }
  }

  /** How many terms are held by exactly 0, 1, 2 … texts. */
  private histogram(): Int32Array {
    const { table } = this;
    const histogram = new Int32Array(this.texts + 1);
    for (let at = 1; at < table.length; at += SLOT) histogram[table[at]]++;
    return histogram;
  }

  private makeRoom(): void {
    const old = this.table;
    const slots = Math.min((old.length / SLOT) * 2, this.maxSlots);
    let least = 1;
    if (slots * SLOT === old.length) {
      const histogram = this.histogram();
      while (this.used > (slots * FULL) / 2) this.used -= histogram[least++];
    }
    const table = (this.table = new Int32Array(slots * SLOT));
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at + 1] < least) continue;
      let slot = old[at] & (slots - 1);
      while (table[slot * SLOT] !== 0) slot = (slot + 1) & (slots - 1);
      for (let field = 0; field < SLOT; field++) table[slot * SLOT + field] = old[at + field];
    }
  }

  vocabulary(most: number, leastTexts: number): Vocabulary {
    const { table, texts } = this;
    // A counting sort: the histogram becomes the next free rank for each count.
    const nextRank = this.histogram();
    let size = 0;
    for (let count = texts; count >= leastTexts; count--) [nextRank[count], size] = [size, size + nextRank[count]];
    const keys = new Int32Array(Math.min(size, most));
    const idf = new Float32Array(keys.length);
    for (let at = 0; at < table.length; at += SLOT) {
      const count = table[at + 1];
      if (count < leastTexts || nextRank[count] >= keys.length) continue;
      keys[nextRank[count]] = table[at];
      idf[nextRank[count]++] = 1 + Math.log((1 + texts) / (1 + count));
    }
    return { keys, idf };
  }
}

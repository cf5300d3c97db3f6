import { lettersOf } from './letters.js';

const MAX_WORD_LENGTH = 64;
const SPACE = 32;
/** After the last word, so that any word can be read as eight bytes. */
const SPARE_BYTES = 8;

/** Joins two hashes into one whose every bit depends on both. Stored indexes hold its results. */
export function mix(first: number, second: number): number {
  let hash = Math.imul(first, 0x9e3779b1) + second;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function writeUtf8(bytes: Buffer, start: number, letter: number): number {
  let at = start;
  if (letter >= 0x800) bytes[at++] = 0xe0 | (letter >> 12);
  bytes[at++] = letter >= 0x800 ? 0x80 | ((letter >> 6) & 63) : 0xc0 | (letter >> 6);
  bytes[at++] = 0x80 | (letter & 63);
  return at;
}

export function grown(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** The words of some texts, in arrays that are reused from one article to the next. A word is a run of letters and digits. */
export class Words {
  count = 0;
  /** Of the word in small letters with no accents. */
  hashes = new Int32Array(0);
  /** Zero for a word with no accent. The same whether it is composed or not, and wherever its tone is placed. */
  accents = new Int32Array(0);
  /** Where the word lies in the text that it came from. */
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  /** The words with no accents in UTF-8, a space after each. Word `n` runs from `offsets[n]` to `offsets[n + 1]`. */
  plain = Buffer.alloc(0);
  offsets = new Int32Array(1);

  clear(): this {
    this.count = 0;
    return this;
  }

  /** Adds the words of a text after those already read. */
  read(text: string): this {
    const size = text.length;
    this.reserve(size);
    const letters = lettersOf(text);
    const { hashes, accents, starts, ends, plain, offsets } = this;
    let { count } = this;
    let offset = offsets[count];
    for (let at = 0; at < size; at++) {
      if (letters[at] < 0) continue;
      const start = at;
      let hash = 0x1c9dc5;
      let accent = 0;
      let length = 0;
      for (let bits = letters[at]; bits >= 0; bits = letters[++at]) {
        const letter = bits & 0xffff;
        if (letter !== 0) {
          if (length === MAX_WORD_LENGTH) break;
          hash = Math.imul(hash ^ letter, 0x01000193);
          length++;
          if (letter < 0x80) plain[offset++] = letter;
          else offset = writeUtf8(plain, offset, letter);
        }
        accent |= (bits >> 18) | (((bits >> 16) & 3) << (3 + 2 * (length & 7)));
      }
      if (length === 0) continue;
      plain[offset++] = SPACE;
      hashes[count] = hash;
      accents[count] = accent;
      starts[count] = start;
      ends[count] = at--;
      offsets[++count] = offset;
    }
    this.count = count;
    return this;
  }

  plainWord(index: number): string {
    return this.plain.toString('utf8', this.offsets[index], this.offsets[index + 1] - 1);
  }

  private reserve(characters: number): void {
    const words = this.count + (characters >> 1) + 2;
    if (words > this.hashes.length) {
      for (const name of ['hashes', 'accents', 'starts', 'ends', 'offsets'] as const) {
        this[name] = grown(this[name], 2 * words + 1);
      }
    }
    const bytes = this.offsets[this.count] + 4 * characters + SPARE_BYTES;
    if (bytes > this.plain.length) this.plain = Buffer.concat([this.plain], 2 * bytes);
  }
}

export interface Word {
  /** In small letters, composed. */
  typed: string;
  plain: string;
  hash: number;
  accent: number;
}

const scratch = new Words();

/** For short texts, such as queries. */
export function wordsOf(text: string): Word[] {
  const words = scratch.clear().read(text);
  return Array.from({ length: words.count }, (_, index) => ({
    typed: text.slice(words.starts[index], words.ends[index]).toLowerCase().normalize('NFC'),
    plain: words.plainWord(index),
    hash: words.hashes[index],
    accent: words.accents[index],
  }));
}

/** `Kinh doanh`, `KINH DOANH` and `kinh-doanh` have one key. */
export function keyOf(name: string): string {
  const words = scratch.clear().read(name);
  return Array.from({ length: words.count }, (_, index) => words.plainWord(index)).join('-') || name;
}

// The names and the words of several syllables in a headline or a lead.
import { unifyTones } from '../../core/text.js';
import { readWordList } from '../../core/word-lists.js';
import { isSyllable } from '../text/syllables.js';
import { wordsOf } from '../text/words.js';

export const MAX_SYLLABLES = 6;
const MAX_WORD_SYLLABLES = 4;

/** Syllables with no punctuation between them. */
export interface Clause {
  written: string[];
  /** In small letters, with tones in one place. */
  keys: string[];
  /** Its first capital says nothing of a name. */
  opensSentence: boolean;
}

export interface CandidatePhrase {
  key: string;
  written: string;
  isName: boolean;
}

const keyOf = (text: string): string => unifyTones(text.toLowerCase());
const SYLLABLE = String.raw`[\p{L}\p{N}]+(?:[-.&'’][\p{L}\p{N}]+)*`;
const CLAUSE = new RegExp(`${SYLLABLE}(?: ${SYLLABLE})*`, 'gu');

let lists: { words: Set<string>; stopWords: Set<string> } | undefined;

function wordLists(): NonNullable<typeof lists> {
  return (lists ??= {
    words: new Set([...readWordList('headwords'), ...readWordList('common-words')].map(keyOf)),
    stopWords: new Set([...readWordList('stopwords-vi'), ...readWordList('stopwords-en')].map(keyOf)),
  });
}

export function clausesOf(text: string): Clause[] {
  const composed = text.normalize('NFC').replace(/\s+/g, ' ');
  return [...composed.matchAll(CLAUSE)].map(({ 0: clause, index }) => ({
    written: clause.split(' '),
    keys: keyOf(clause).split(' '),
    opensSentence: !/[,;] $/.test(composed.slice(Math.max(0, index - 2), index)),
  }));
}

/** The `keys` of each clause alone, which is quicker. */
export function clauseKeysOf(text: string): string[][] {
  return (keyOf(text.normalize('NFC').replace(/\s+/g, ' ')).match(CLAUSE) ?? []).map((clause) => clause.split(' '));
}

const hasCapital = (written = ''): boolean => /\p{Lu}/u.test(written) && !/^\d/.test(written);

/** Such as `Trump` or `U23`, which is a name with no other syllable beside it. */
function isForeign(written: string): boolean {
  const [first, ...rest] = wordsOf(written);
  return written.length > 2 && first !== undefined && (rest.length > 0 || !isSyllable(first.plain));
}

/** Each as its first syllable and the one after its last. */
function namesIn({ written, keys, opensSentence }: Clause): [number, number][] {
  const names: [number, number][] = [];
  // A headline in capitals marks no names.
  if (written.length > 3 && written.every((syllable) => syllable === syllable.toUpperCase())) return names;
  for (let start = 0, end = 1; start < written.length; start = end++) {
    if (!hasCapital(written[start])) continue;
    while (hasCapital(written[end])) end++;
    const isPlainOpening =
      start === 0 && opensSentence && (end === 1 ? !/.\p{Lu}/u.test(written[0]) : !isForeign(written[0]));
    for (let at = start; at < end; at++) if (at > 0 && isForeign(written[at])) names.push([at, at + 1]);
    if (isPlainOpening) continue;
    if (end - start > 1 || isForeign(written[start])) names.push([start, end]);
    // The name of an office has a capital only at the start of each word: Bộ Công an.
    if (end - start > 1 && wordLists().words.has(`${keys[end - 1]} ${keys[end]}`)) names.push([start, end + 1]);
  }
  return names.filter(([start, end]) => end - start <= MAX_SYLLABLES);
}

/** The longest dictionary word at each place, outside names. */
function wordsIn({ written, keys }: Clause): [number, number][] {
  const found: [number, number][] = [];
  for (let start = 0; start < keys.length; start++) {
    for (let end = Math.min(keys.length, start + MAX_WORD_SYLLABLES); end > start + 1; end--) {
      if (!wordLists().words.has(keys.slice(start, end).join(' '))) continue;
      if (
        written.slice(start + 1, end).some(hasCapital) ||
        (start > 0 && hasCapital(written[start - 1]) && hasCapital(written[start]))
      )
        continue;
      found.push([start, end]);
      start = end - 1;
      break;
    }
  }
  return found;
}

export function candidatesIn(clause: Clause): CandidatePhrase[] {
  const { stopWords } = wordLists();
  const candidateOf = ([start, end]: [number, number], isName: boolean): CandidatePhrase => {
    const key = clause.keys.slice(start, end).join(' ');
    const written = clause.written.slice(start, end).join(' ');
    return { key, written: !isName && start === 0 ? written.toLowerCase() : written, isName };
  };
  return [
    ...namesIn(clause).map((place) => candidateOf(place, true)),
    ...wordsIn(clause).map((place) => candidateOf(place, false)),
  ].filter(({ key }) => !stopWords.has(key));
}

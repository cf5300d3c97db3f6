import { dictionarySpellings } from '../text/dictionary.js';
import { decodeKeys, isSyllable, syllableCuts, withOtherI } from '../text/syllables.js';
import { wordsOf, type Word } from '../text/words.js';
import { asQuoted, asTyped, identityOf, unbound, type Phrase, type Syllable } from './expression.js';
import type { Synonyms } from './synonyms.js';
import { isNumber, type Usage, type UsageOf } from './usage.js';

/** For one word or name. The spellings nearest to what was typed are kept. */
const MAX_FORMS = 12;
const MAX_SPLIT_LETTERS = 16;
/** Of the articles that have both pieces. */
const MIN_SHARE_OF_SPLIT = 0.04;
const MAX_JOINED_SYLLABLES = 4;

export function distinctForms(forms: Phrase[]): Phrase[] {
  const known = new Map<string, Phrase>();
  for (const form of forms) if (!known.has(identityOf(form))) known.set(identityOf(form), form);
  return [...known.values()].slice(0, MAX_FORMS);
}

/** Every phrase that takes one choice from each list, the first choices first. */
function combinations(choices: Phrase[][]): Phrase[] {
  return choices.reduce<Phrase[]>(
    (heads, tails) => tails.flatMap((tail) => heads.map((head) => [...head, ...tail])).slice(0, MAX_FORMS),
    [[]],
  );
}

/** The phrase, and then each way to swap i and y in it. */
export function withEitherI(phrase: Phrase): Phrase[] {
  // Alone and with no accent, the name Vy would find every vì and vị.
  if (phrase.length === 1 && phrase[0].typed === 'vy') return [phrase];
  return combinations(
    phrase.map((syllable) => {
      const other = withOtherI(syllable);
      return other ? [[syllable], [{ ...other, bound: syllable.bound }]] : [[syllable]];
    }),
  );
}

/** The phrase as one word, unless that is another word: "thú y" is not thuy, nor 1,5 fifteen. */
export function joined(phrase: Phrase, keepsAccents: boolean): Syllable | undefined {
  if (phrase.length < 2 || phrase.length > MAX_JOINED_SYLLABLES) return undefined;
  if (phrase.some((word, at) => at > 0 && isNumber(word) && isNumber(phrase[at - 1]) && word.plain.length !== 3))
    return undefined;
  const [word, ...more] = wordsOf(phrase.map(({ typed }) => typed).join(''));
  if (more.length > 0 || isSyllable(word.plain)) return undefined;
  return { ...word, bound: keepsAccents && word.accent !== 0 };
}

function cutAt({ typed }: Word, lengths: number[]): Phrase {
  let end = 0;
  return asTyped(lengths.flatMap((length) => wordsOf(typed.slice(end, (end += length)))));
}

/** u23 as "u 23", and 10000 as "10 000". Not `gia1`, which is giá with its VNI key left in. */
function cutAtDigits(word: Word): Phrase[] {
  if (/^[1-9]\d{4,11}$/.test(word.plain)) return [wordsOf(word.plain.replace(/\B(?=(\d{3})+$)/g, ' '))];
  const pieces: string[] = word.typed.match(/\d+|\D+/g) ?? [];
  if (pieces.length < 2 || pieces.length > MAX_JOINED_SYLLABLES) return [];
  return pieces[0].length > 1 && decodeKeys(word) ? [] : [asTyped(pieces.flatMap(wordsOf))];
}

/** What a word that is no Vietnamese syllable may have been joined from. */
function possibleSplits(word: Word): Phrase[] {
  const { plain, typed } = word;
  if (isSyllable(plain) || !/^[a-z]{3,}$/.test(plain) || plain.length > MAX_SPLIT_LETTERS) return [];
  if (typed.length !== plain.length) return [];
  const inTwo = Array.from({ length: plain.length - 1 }, (_, at) => [at + 1, plain.length - at - 1]);
  return [...inTwo, ...syllableCuts(plain).filter((lengths) => lengths.length > 2)].map((cut) => cutAt(word, cut));
}

/**
 * A split counts where the archive mostly writes it as a name or with a hyphen: Hanoi finds Hà Nội, but Honda does not
 * find "hòn đá". A dictionary word counts too where the joined word is one that the archive lacks: xemay.
 */
function acceptedSplits(split: Phrase, usage: Usage, joinedArticles: number): Phrase[] {
  // One article with a stray space, beside many with the word, is an accident.
  if (usage.articles === 0 || (usage.articles === 1 && joinedArticles > 20)) return [];
  if (2 * Math.max(usage.named, usage.tied) > usage.sampled) return usage.nameSpellings.slice(0, 3).map(asQuoted);
  const isUsual = usage.share >= MIN_SHARE_OF_SPLIT && split.every(({ plain }) => plain.length > 1);
  const isWord = dictionarySpellings(split).length > 0 || isUsual;
  return isWord && (joinedArticles === 0 || split.some(({ bound }) => bound)) ? [split] : [];
}

/** For each word, the phrases that the archive writes it as. By the word as it was typed. */
export async function splitsOf(words: Word[], usageOf: UsageOf): Promise<Map<string, Phrase[]>> {
  const asked = words.map((word) => ({ word, splits: possibleSplits(word) })).filter(({ splits }) => splits.length);
  const answers = await usageOf(asked.flatMap(({ splits }) => splits));
  const attested = asked
    .map((own) => ({ ...own, usages: answers.splice(0, own.splits.length) }))
    .filter(({ usages }) => usages.some(({ articles }) => articles > 0));
  const wholes = await usageOf(attested.map(({ word }) => unbound([word])));
  return new Map(
    attested.map(({ word, splits, usages }, place) => [
      word.typed,
      splits.flatMap((split, at) => acceptedSplits(split, usages[at], wholes[place].articles)),
    ]),
  );
}

export interface SpellingOptions {
  /** A name is also sought as one word with no accents: Đắk Lắk as Daklak. */
  isName?: boolean;
  synonyms?: Synonyms;
  splits?: Map<string, Phrase[]>;
}

/** The ways that articles may write a word or name, the typed one first. */
export function spellingsOf(phrase: Phrase, { isName, synonyms, splits }: SpellingOptions): Phrase[] {
  const choices: Phrase[][] = [];
  for (let start = 0, end = 0; start < phrase.length; start = end) {
    end = Math.min(phrase.length, start + (synonyms?.longest ?? 1));
    while (end > start + 1 && !synonyms?.of(phrase.slice(start, end)).length) end--;
    const part = phrase.slice(start, end);
    const cuts = part.length === 1 ? [...cutAtDigits(part[0]), ...(splits?.get(part[0].typed) ?? [])] : [];
    const others = synonyms?.of(part).map(({ words }) => asQuoted(words)) ?? [];
    choices.push(distinctForms([part, ...others.filter((other) => !covers(part, other)), ...cuts]));
  }
  const forms = combinations(choices);
  const whole = joined(phrase, !isName);
  const swapped = forms.flatMap((form) => (isName || form.length > 1 || form === forms[0] ? withEitherI(form) : []));
  return distinctForms([...forms, ...swapped, ...(whole ? [[whole]] : [])]);
}

/** Whether every article that has `other` has `phrase`. */
function covers(phrase: Phrase, other: Phrase): boolean {
  const fits = ({ hash, accent, bound }: Syllable, at: number): boolean =>
    other[at].hash === hash && (!bound || (other[at].accent === accent && other[at].bound === true));
  return phrase.length === other.length && phrase.every(fits);
}

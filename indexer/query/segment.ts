import { dictionarySpellings } from '../text/dictionary.js';
import { isSyllable } from '../text/syllables.js';
import { Words, wordsOf, type Word } from '../text/words.js';
import { asTyped, hasAccent } from './expression.js';
import { joined, withEitherI } from './spellings.js';
import type { Synonyms } from './synonyms.js';
import { isCapitalised, isNumber, type Usage, type UsageOf } from './usage.js';

/** A syllable of a query, with what its typing says. */
export interface Token extends Word {
  written: string;
  /** The text between it and the token before. */
  gap: string;
}

/** The syllables of one word or name. */
export interface Unit {
  tokens: Token[];
  isName: boolean;
  /** Its syllables with no accent are meant so: "công an" is not "công ăn". */
  isSpelledOut?: boolean;
}

export interface Knowledge {
  usageOf: UsageOf;
  synonyms: Synonyms;
}

export interface SegmentOptions {
  /** Join nothing that the archive does not have. */
  attestedOnly?: boolean;
  /** Join names and dictionary words, but not syllables that merely often meet. */
  certainOnly?: boolean;
}

const MAX_SYLLABLES = 6;
/** Of a run longer than this, the archive is not asked: the dictionary and the capitals decide. */
const MAX_PROBED_SYLLABLES = 16;
/**
 * The share of the articles with all the syllables that must have them side by side. By chance, one in a hundred have
 * a pair so. More is asked where the parts are words by themselves.
 */
const MIN_SHARE = { pair: 0.04, rarePair: 0.3, mixedName: 0.3, separable: 0.7 };
/** In an archive of headlines, chance alone puts far more syllables side by side. */
const MIN_TIMES_CHANCE = 4;
const MIN_ARTICLES = { pair: 3, longer: 10, vague: 1000 };
/** Two whole names make a third only if it is in this share of the articles of the rarer one. */
const MIN_SHARE_OF_PART = 0.3;
/** For each syllable that is joined to the one before. */
const GAINS = { tie: 10, name: 1.3, typedName: 1.25, synonym: 1.6, dictionary: 1, collocation: 0.2 };

const scratch = new Words();

export function tokensOf(text: string): Token[] {
  const { starts, ends } = scratch.clear().read(text);
  return wordsOf(text).map((word, at) => ({
    ...word,
    written: text.slice(starts[at], ends[at]),
    gap: at === 0 ? '' : text.slice(ends[at - 1], starts[at]),
  }));
}

export function writtenOf(tokens: Token[]): string {
  return tokens.map(({ gap, written }, at) => (at === 0 ? '' : gap) + written).join('');
}

const isForeign = (word: Word): boolean => !isSyllable(word.plain) && !isNumber(word);
const isListed = (pair?: Usage): boolean => pair !== undefined && pair.listed > pair.named;
const isYear = ({ plain }: Word): boolean => /^(19|20)\d\d$/.test(plain);

/** TP.HCM, Covid-19 and 1.000 are one word as typed. "Nội-Hải" in "Hà Nội-Hải Phòng" is not. */
function isTied(before: Token, token: Token): boolean {
  if (!/^[-.,:/&'’_@+]$/.test(token.gap)) return false;
  if (token.gap === ',') return isNumber(before) && isNumber(token);
  const isFragment = (word: Word): boolean => isNumber(word) || (isForeign(word) && word.plain.length <= 3);
  return isFragment(before) || isFragment(token) || (token.gap !== '-' && token.gap !== '/');
}

function isUsedAsName(span: Token[], usage: Usage, usageAt: (from: number, to: number) => Usage | undefined): boolean {
  if (usage.named === 0 || usage.named < usage.listed) return false;
  // Two syllables of a name are often also the end of one word and the start of the next. Three seldom are.
  if (span.length > 2 && 2 * usage.named < usage.unbroken) return false;
  // "Nga Putin" is two names that met in "Tổng thống Nga Putin": Nga is a name by itself, as the David of a name is not.
  const first = usageAt(0, 1);
  const isMixed =
    span.some(isForeign) && usage.nameSpellings[0]?.some(({ accent, plain }) => accent !== 0 && isSyllable(plain));
  const mayBeTwo = isMixed || span.some(isYear) || (first !== undefined && 3 * first.namedAlone > 2 * first.named);
  if (mayBeTwo && usage.share < MIN_SHARE.mixedName) return false;
  for (let cut = 2; cut <= span.length - 2; cut++) {
    const parts = [usageAt(0, cut), usageAt(cut, span.length)];
    const isApart = (part?: Usage): boolean =>
      part !== undefined && 2 * part.namedAlone > part.sampled && usage.articles < MIN_SHARE_OF_PART * part.articles;
    if (parts.every(isApart)) return false;
  }
  return true;
}

function isCollocation(span: Token[], { articles, share, chance, sampled, unbroken }: Usage): boolean {
  const unbrokenShare = (share * unbroken) / Math.max(1, sampled);
  const last = span[span.length - 1];
  // "quận 7", "nghị định 168", "bão số 3"
  const isNumbered = isNumber(last) && !isYear(last) && !span.slice(0, -1).some(isNumber);
  if (span.length > (isNumbered ? 3 : 2))
    return articles >= MIN_ARTICLES.longer && unbrokenShare >= MIN_SHARE.separable;
  if (2 * unbroken < sampled || unbrokenShare < Math.min(MIN_TIMES_CHANCE * chance, 0.5)) return false;
  if (!isNumbered && span.some((token) => isForeign(token) || isYear(token)))
    return unbrokenShare >= MIN_SHARE.separable;
  return unbrokenShare >= (articles >= MIN_ARTICLES.pair ? MIN_SHARE.pair : MIN_SHARE.rarePair);
}

/**
 * Without accents, each of two syllables stands for several, so few of the articles that have both have them side by side.
 * They are meant together if thousands have them somewhere ("do thanh"), or if they would be with their usual accents.
 */
async function isBarePairJoined(run: Token[], usage: Usage | undefined, usageOf: UsageOf): Promise<boolean> {
  if (!usage || run.length !== 2 || hasAccent(run) || !run.every(({ plain }) => isSyllable(plain))) return false;
  const { articles, share, sampled, unbroken, spellings } = usage;
  if (articles < MIN_ARTICLES.pair || 2 * unbroken < sampled || spellings.length === 0) return false;
  if (articles / share >= MIN_ARTICLES.vague || isCollocation(run, usage)) return true;
  const [spelled] = await usageOf([asTyped(spellings[0])]);
  return spelled.articles >= MIN_ARTICLES.pair && isCollocation(run, spelled);
}

/** Without accents, the letters of a dictionary word may be those of two other words. The archive says which. */
function isDictionaryWord(span: Token[], usage: Usage | undefined, isWholeRun: boolean): boolean {
  const spellings = withEitherI(asTyped(span)).flatMap(dictionarySpellings);
  if (spellings.length === 0 || hasAccent(span) || isWholeRun || !usage) return spellings.length > 0;
  return usage.spellings.some((words) =>
    spellings.some((accents) => words.every((word, at) => word.accent === accents[at])),
  );
}

/**
 * Where the user has typed accents or a name's capitals, and the archive mostly spells the word just so, a syllable
 * with no accent has none. Not where another spelling is a name too: Thanh Hoa may mean Thanh Hóa.
 */
function isSpelledOut(span: Token[], isName: boolean, usage?: Usage): boolean {
  if (!usage || span.length < 2 || usage.sampled < MIN_ARTICLES.longer || 2 * usage.asSpelled <= usage.sampled)
    return false;
  const isTyped = (words: Word[]): boolean => words.every(({ accent }, at) => accent === span[at].accent);
  return (
    (hasAccent(span) || (isName && span.every(({ written }) => isCapitalised(written)))) &&
    usage.nameSpellings.every(isTyped)
  );
}

/** A whole run of two to four capitalised Vietnamese syllables. */
function isTypedAsName(tokens: Token[], start: number, end: number): boolean {
  const isPart = (token?: Token): boolean =>
    token !== undefined &&
    isCapitalised(token.written) &&
    isSyllable(token.plain) &&
    !/^\p{Lu}{2}/u.test(token.written);
  const goesOn = (at: number): boolean => isPart(tokens[at - 1]) && isPart(tokens[at]) && tokens[at].gap === ' ';
  for (let at = start + 1; at < end; at++) if (!goesOn(at)) return false;
  return end - start <= 4 && !goesOn(start) && !goesOn(end);
}

/** The usage of each pair, and then of each longer span whose pairs the archive all has, and of what stands before a foreign name. By `start end`. */
async function usageOfSpans(tokens: Token[], canJoin: boolean[], usageOf: UsageOf): Promise<Map<string, Usage>> {
  const usages = new Map<string, Usage>();
  const ask = async (spans: [number, number][]): Promise<void> => {
    // The archive may have the span with the other of i and y, or as one word: "Đắk Lắk" as Daklak.
    const forms = spans.map(([start, end]) => withEitherI(asTyped(tokens.slice(start, end))).slice(0, 2));
    const answers = await usageOf(forms.flat());
    spans.forEach((span, at) => {
      const [commonest] = answers.splice(0, forms[at].length).sort((a, b) => b.articles - a.articles);
      usages.set(span.join(' '), commonest);
    });
  };
  await ask(tokens.flatMap((_, at): [number, number][] => (canJoin[at] ? [[at - 1, at + 1]] : [])));
  const longer: [number, number][] = [];
  const hasPair = (at: number): boolean => (usages.get(`${at - 1} ${at + 1}`)?.unbroken ?? 0) > 0;
  for (let start = 0; start < tokens.length; start++) {
    for (let end = start + 3; end <= start + MAX_SYLLABLES && hasPair(start + 1) && hasPair(end - 1); end++) {
      longer.push([start, end]);
    }
  }
  const opensName = (at: number): boolean =>
    (usages.get(`${at} ${at + 2}`)?.named ?? 0) > 0 && isForeign(tokens[at + 1]);
  await ask([...longer, ...tokens.flatMap((_, at): [number, number][] => (opensName(at) ? [[at, at + 1]] : []))]);
  return usages;
}

/** The pairs that the archive writes as one word more often than as two: "iphone 17", "dak lak". By their second token. */
async function pairsWrittenJoined(tokens: Token[], usages: Map<string, Usage>, usageOf: UsageOf): Promise<Set<number>> {
  const asked = tokens.flatMap((token, at) => {
    const apart = usages.get(`${at - 1} ${at + 1}`);
    const word = apart && apart.articles < MIN_ARTICLES.longer && joined([tokens[at - 1], token], false);
    return word ? [{ at, word, apart }] : [];
  });
  const answers = await usageOf(asked.map(({ word }) => [word]));
  return new Set(asked.filter(({ apart }, at) => answers[at].articles > apart.articles).map(({ at }) => at));
}

/** Cuts a run into words and names, by the dictionary, the typing, and how the archive writes each span. */
export async function segment(
  tokens: Token[],
  { usageOf, synonyms }: Knowledge,
  { attestedOnly, certainOnly }: SegmentOptions = {},
): Promise<Unit[]> {
  const tied = tokens.map((token, at) => at > 0 && isTied(tokens[at - 1], token));
  const canJoin = tokens.map(({ gap }, at) => at > 0 && (tied[at] || /^\.? ?$|^ ?[-–&] ?$/.test(gap)));
  const isProbed = tokens.length <= MAX_PROBED_SYLLABLES;
  const usages = isProbed ? await usageOfSpans(tokens, canJoin, usageOf) : new Map<string, Usage>();
  const writtenJoined = await pairsWrittenJoined(tokens, usages, usageOf);
  const isBarePair = !certainOnly && (await isBarePairJoined(tokens, usages.get('0 2'), usageOf));

  const judge = (start: number, end: number): { gain: number; isName: boolean } => {
    const span = tokens.slice(start, end);
    const usageAt = (from: number, to: number): Usage | undefined => usages.get(`${start + from} ${start + to}`);
    const usage = usageAt(0, span.length);
    const isAttested = (usage?.articles ?? 0) > 0;
    const isJoined = span.length === 2 && writtenJoined.has(start + 1);
    const isName = usage !== undefined && isUsedAsName(span, usage, usageAt);
    // A name that no article has must find nothing, not the articles that have its syllables.
    const isList = span.some((_, at) => at > 0 && isListed(usageAt(at - 1, at + 1)));
    const isNewName =
      !attestedOnly && !isList && isTypedAsName(tokens, start, end) && (!isAttested || span.length === 2);
    const gains = [
      isName || isJoined ? GAINS.name : 0,
      synonyms.of(span).length ? GAINS.synonym : 0,
      (isAttested || !attestedOnly) && isDictionaryWord(span, usage, span.length === tokens.length)
        ? GAINS.dictionary
        : 0,
      !certainOnly && usage && (isBarePair || isCollocation(span, usage)) ? GAINS.collocation : 0,
    ];
    const free = span.filter((_, at) => at > 0 && !tied[start + at]).length;
    const best = Math.max(...gains);
    if (free > 0 && best === 0) {
      // Two known names side by side are no new one.
      const isTwo = span.length === 4 && [0, 2].every((from) => (usageAt(from, from + 2)?.namedAlone ?? 0) > 0);
      return { gain: isNewName && !isTwo ? free * GAINS.typedName : -Infinity, isName: true };
    }
    // The share settles which of two overlapping words it is.
    const gain = free * best + (best > 0 ? (best === GAINS.name ? 1 : 0.8) * (usage?.share ?? 0) : 0);
    return { gain: gain + (span.length - 1 - free) * GAINS.tie, isName: isName || isJoined || isNewName };
  };

  const best: { gain: number; units: Unit[] }[] = [];
  best[tokens.length] = { gain: 0, units: [] };
  for (let start = tokens.length - 1; start >= 0; start--) {
    const take = (end: number, gain: number, isName: boolean): void => {
      if (gain + best[end].gain <= (best[start]?.gain ?? -1)) return;
      const span = tokens.slice(start, end);
      const unit = { tokens: span, isName, isSpelledOut: isSpelledOut(span, isName, usages.get(`${start} ${end}`)) };
      best[start] = { gain: gain + best[end].gain, units: [unit, ...best[end].units] };
    };
    take(start + 1, 0, false);
    const longest = Math.max(MAX_SYLLABLES, synonyms.longest);
    for (let end = start + 2; end <= start + longest && canJoin[end - 1]; end++) {
      const { gain, isName } = judge(start, end);
      take(end, gain, isName);
    }
  }
  return best[0].units;
}

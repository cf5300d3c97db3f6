// The names and words that a period's stories have more often than those of the weeks before.
import { InputError } from '../../core/errors.js';
import { DAY_MS, vietnamTime } from '../../core/time.js';
import type { Headline, IndexReader } from '../backend.js';
import { periodOf } from '../events/listing.js';
import { addTo } from '../query/counting.js';
import { candidatesIn, clauseKeysOf, clausesOf, MAX_SYLLABLES, type Clause } from './phrases.js';
import { DEFAULT_RISING, MAX_RISING, type Rising, type RisingRequest } from './types.js';

const EARLIER_MS = 28 * DAY_MS;
/** Of the period, and again of the weeks before. Where there are more, these are spread over the whole time. */
const MAX_READ = 10_000;
const MAX_CHARACTERS = 500;
const MIN_EARLIER_STORIES = 20;
const MIN_STORIES = 3;
const MIN_RISE = 2;
/** Values of G² that chance passes once in 100 times, and once in 1,000. A name tells more than a word. */
const MIN_SURPRISE = { name: 6.63, word: 10.83 };
/** A sentence that so many stories of one site have is the site's own. */
const MIN_BOILERPLATE_STORIES = 3;
/** The share of a term's stories that another must have to stand for it. */
const MIN_OVERLAP = 0.7;
/** Such as `(Dân trí) - ` or `VTV.vn - `. */
const CREDIT = /^(?:\([^)]{1,30}\)\s*[-–—]?|\S{1,20}(?: \S{1,12})? [-–—]) /;
const PIECE_END = /(?<=[.!?…])\s+|\s[-–—|]\s/;

interface Term {
  key: string;
  spellings: Map<string, number>;
  /** How often it stood as a name, less how often as a word. */
  asName: number;
  stories: Set<number>;
  earlier: number;
}

/** The sentences of each story, without those that its site repeats. Reprints count once, by story or by headline. */
function storiesOf(headlines: Headline[]): string[][] {
  const seen = new Set<string>();
  const repeats = new Map<string, number>();
  const stories = headlines.flatMap(({ story_id, site, title, sapo }) => {
    const marks = [`story ${story_id}`, `title ${title || story_id}`];
    const isReprint = marks.some((mark) => seen.has(mark));
    for (const mark of marks) seen.add(mark);
    if (isReprint) return [];
    const texts = [title, sapo.replace(CREDIT, '')].map((text) => text.slice(0, MAX_CHARACTERS));
    const pieces = new Set(texts.flatMap((text) => text.split(PIECE_END)));
    for (const piece of pieces) addTo(repeats, `${site} ${piece}`);
    return [{ site, pieces: [...pieces] }];
  });
  return stories.map(({ site, pieces }) =>
    pieces.filter((piece) => repeats.get(`${site} ${piece}`)! < MIN_BOILERPLATE_STORIES),
  );
}

function termsOf(stories: Clause[][]): Map<string, Term> {
  const terms = new Map<string, Term>();
  for (const { key, written, isName } of stories.flat().flatMap(candidatesIn)) {
    const term = terms.get(key) ?? { key, spellings: new Map(), asName: 0, stories: new Set(), earlier: 0 };
    terms.set(key, term);
    addTo(term.spellings, written);
    term.asName += isName ? 1 : -1;
  }
  return terms;
}

/** Gives a function that finds the terms in a story wherever their syllables stand together, as a search does. */
function finderOf(terms: Map<string, Term>): (clauses: string[][]) => Set<Term> {
  const starts = new Set(
    [...terms.keys()].flatMap((key) => key.split(' ').map((_, at, all) => all.slice(0, at + 1).join(' '))),
  );
  return (clauses) => {
    const found = new Set<Term>();
    for (const keys of clauses) {
      for (let start = 0; start < keys.length; start++) {
        const last = Math.min(keys.length, start + MAX_SYLLABLES);
        for (let end = start + 1, key = keys[start]; end <= last && starts.has(key); key += ` ${keys[end++]}`)
          if (terms.has(key)) found.add(terms.get(key)!);
      }
    }
    return found;
  };
}

/** The log-likelihood ratio G² of two rates. It asks for more where there are few earlier stories. */
function surpriseOf(count: number, stories: number, earlierCount: number, earlierStories: number): number {
  const rate = (count + earlierCount) / (stories + earlierStories);
  const part = (seen: number, expected: number): number => (seen ? seen * Math.log(seen / expected) : 0);
  const side = (seen: number, all: number): number => part(seen, all * rate) + part(all - seen, all * (1 - rate));
  return 2 * (side(count, stories) + side(earlierCount, earlierStories));
}

const isPartOf = (part: Term, whole: Term): boolean => part !== whole && ` ${whole.key} `.includes(` ${part.key} `);

function isCoveredBy(term: Term, other: Term): boolean {
  return [...term.stories].filter((story) => other.stories.has(story)).length >= MIN_OVERLAP * term.stories.size;
}

/** Leaves out the pieces of a longer name, and the terms that only repeat the stories of a higher one. */
function distinct(ranked: Term[], limit: number): Term[] {
  const chosen: Term[] = [];
  for (const term of ranked) {
    if (chosen.length === limit) break;
    if (ranked.some((other) => isPartOf(term, other) && isCoveredBy(term, other))) continue;
    const repeats = (higher: Term): boolean =>
      isCoveredBy(term, higher) && (term.asName <= 0 || isPartOf(higher, term) || isPartOf(term, higher));
    if (!chosen.some(repeats)) chosen.push(term);
  }
  return chosen;
}

export function risingAmong(period: Headline[], before: Headline[], limit: number): Omit<Rising, 'since' | 'until'> {
  const stories = storiesOf(period).map((pieces) => pieces.flatMap(clausesOf));
  const earlier = storiesOf(before);
  const sizes = { stories: stories.length, earlier: earlier.length };
  if (earlier.length < MIN_EARLIER_STORIES) return { ...sizes, terms: [] };
  const terms = termsOf(stories);
  const termsIn = finderOf(terms);
  stories.forEach((story, at) => termsIn(story.map(({ keys }) => keys)).forEach((term) => term.stories.add(at)));
  for (const [key, term] of terms) if (term.stories.size < MIN_STORIES) terms.delete(key);
  const repeatedIn = finderOf(terms);
  for (const pieces of earlier) for (const term of repeatedIn(clauseKeysOf(pieces.join('|')))) term.earlier++;

  const expected = (term: Term): number => (term.earlier * sizes.stories) / sizes.earlier;
  const surprise = (term: Term): number =>
    surpriseOf(term.stories.size, sizes.stories, term.earlier, sizes.earlier) /
    MIN_SURPRISE[term.asName > 0 ? 'name' : 'word'];
  const ranked = [...terms.values()]
    .filter((term) => term.stories.size >= MIN_RISE * expected(term) && surprise(term) >= 1)
    .sort((a, b) => surprise(b) - surprise(a) || (a.key < b.key ? -1 : 1));
  return {
    ...sizes,
    terms: distinct(ranked, limit).map((term) => {
      const [[text]] = [...term.spellings].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
      return { text, query: `"${text}"`, count: term.stories.size, expected: Math.round(10 * expected(term)) / 10 };
    }),
  };
}

export async function rising(reader: IndexReader, request: RisingRequest): Promise<Rising> {
  const { limit = DEFAULT_RISING } = request;
  if (!Number.isInteger(limit) || limit < 0 || limit > MAX_RISING)
    throw new InputError(`The limit is ${limit}. Give a whole number from 0 to ${MAX_RISING}.`);
  const { since, until } = await periodOf(reader, request);
  const [period, before] = await Promise.all([
    reader.headlines({ since, until: until - 1 }, MAX_READ),
    reader.headlines({ since: since - EARLIER_MS, until: since - 1 }, MAX_READ),
  ]);
  const end = Math.min(until, Math.max(Date.now(), since));
  return { since: vietnamTime(since), until: vietnamTime(end - 1), ...risingAmong(period, before, limit) };
}

import { DAY_MS } from '../core/time.js';
import type { IndexReader } from './backend.js';
import { collapsed, earliestFirst } from './query/arrange.js';
import { planNearest, planSearch } from './query/plan.js';
import type { IndexedArticle, Related } from './search-index.js';
import { mix, Words, wordsOf } from './text/words.js';

const MAX_REPRINTS = 100;
const MAX_RELATED = 8;
const CANDIDATES = 40;
/** The index is asked for the headline's words and this many of the text's most telling pairs. */
const QUERY_PAIRS = 10;
/** The news is at the top, and background follows it. */
const BODY_CHARACTERS = 2500;
const WEIGHTS = { title: 3, sapo: 1.5, content: 1 };
/** Cosines. A headline and a lead have so few terms that one phrase in common gives a high one, and a whole body a low one. */
const MIN_SIMILARITY = { long: 0.16, mixed: 0.13, short: 0.22 };
const SHORT_TERMS = 200;
/** The share of one headline that the other article must hold. Clutter that two bodies share gives none. */
const MIN_HEADLINE_SHARE = 0.2;
/** A lead or a paragraph that this many different stories have is a site's stock text. */
const STOCK_STORIES = 3;
/** How many of the newest articles, and of the oldest, show how common each term is. */
const SAMPLE = 500;

/** By the hash of a word, or of two that stand side by side. */
type Vector = Map<number, number>;
type Idf = (term: number) => number;

const words = new Words();

function linesOf({ sapo, content }: IndexedArticle): string[] {
  return [sapo, ...content.slice(0, BODY_CHARACTERS).split('\n')];
}

/** `pairs` is given the text of each pair. */
function termsOf(article: IndexedArticle, stock?: Set<string>, pairs?: Map<number, string>): Vector {
  const counts: Vector = new Map();
  const read = (text: string, weight: number): void => {
    const { count, hashes, accents, starts, ends } = words.clear().read(text);
    for (let at = 0, previous = 0; at < count; at++) {
      const word = mix(hashes[at], accents[at]);
      counts.set(word, (counts.get(word) ?? 0) + weight);
      if (at > 0 && starts[at] - ends[at - 1] === 1) {
        const pair = mix(previous, word);
        counts.set(pair, (counts.get(pair) ?? 0) + weight);
        pairs?.set(pair, text.slice(starts[at - 1], ends[at]));
      }
      previous = word;
    }
  };
  read(article.title, WEIGHTS.title);
  linesOf(article).forEach((line, at) => stock?.has(line) || read(line, at === 0 ? WEIGHTS.sapo : WEIGHTS.content));
  return counts;
}

/** TF-IDF, of length 1. */
function weighted(counts: Vector, idf: Idf): Vector {
  const weights: Vector = new Map();
  let squares = 0;
  counts.forEach((count, term) => {
    const weight = (count === 1 ? 1 : 1 + Math.log(count)) * idf(term);
    weights.set(term, weight);
    squares += weight * weight;
  });
  const length = Math.sqrt(squares) || 1;
  weights.forEach((weight, term) => weights.set(term, weight / length));
  return weights;
}

function cosine(first: Vector, second: Vector): number {
  let sum = 0;
  for (const [term, weight] of first) sum += weight * (second.get(term) ?? 0);
  return sum;
}

function minSimilarity(first: Vector, second: Vector): number {
  if (Math.max(first.size, second.size) < SHORT_TERMS) return MIN_SIMILARITY.short;
  return Math.min(first.size, second.size) < SHORT_TERMS ? MIN_SIMILARITY.mixed : MIN_SIMILARITY.long;
}

/** Rare terms count most. */
function shareOfHeadline(article: IndexedArticle, other: Vector, idf: Idf): number {
  const headline = weighted(termsOf({ ...article, sapo: '', content: '' }), idf);
  return [...headline].reduce((share, [term, weight]) => share + (other.has(term) ? weight ** 2 : 0), 0);
}

/** Up to a quarter more for an article of the same days, so that a column's neighbours come before last month's. */
function timeliness(first: IndexedArticle, second: IndexedArticle): number {
  const days = Math.abs(Date.parse(first.published_at) - Date.parse(second.published_at)) / DAY_MS;
  return 1 + (0.25 / (1 + days / 3) || 0);
}

async function sampleIdf(reader: IndexReader): Promise<Idf> {
  const sample = new Map<string, IndexedArticle>();
  for (const sort of ['date', 'oldest'] as const) {
    const { found } = await reader.page(planSearch({ sort, limit: SAMPLE }));
    for (const { article } of found) sample.set(article.story_id, article);
  }
  // Terms that share a slot are counted together, which is rare enough not to matter and keeps this at 4 MB.
  const frequencies = new Uint16Array(1 << 21);
  const slotOf = (term: number): number => term & (frequencies.length - 1);
  for (const article of sample.values()) for (const term of termsOf(article).keys()) frequencies[slotOf(term)]++;
  const { size } = sample;
  return (term) => Math.log((size + 2) / (Math.min(size, frequencies[slotOf(term)]) + 1));
}

const samples = new WeakMap<IndexReader, { articles: number; idf: Idf }>();

/** Sampled again once the index has grown or shrunk by a tenth. */
async function idfOf(reader: IndexReader): Promise<Idf> {
  const articles = await reader.count();
  const last = samples.get(reader);
  if (last && Math.abs(articles - last.articles) <= last.articles / 10) return last.idf;
  const idf = await sampleIdf(reader);
  samples.set(reader, { articles, idf });
  return idf;
}

function stockLines(articles: IndexedArticle[]): Set<string> {
  const counts = new Map<string, number>();
  for (const article of articles)
    for (const line of new Set(linesOf(article))) counts.set(line, (counts.get(line) ?? 0) + 1);
  return new Set([...counts].filter(([, count]) => count >= STOCK_STORIES).map(([line]) => line));
}

/** One article of each story that the index finds for this one's headline and most telling words. */
async function candidatesFor(
  reader: IndexReader,
  article: IndexedArticle,
  idf: Idf,
  limit: number,
): Promise<IndexedArticle[]> {
  const pairs = new Map<number, string>();
  const weights = weighted(termsOf(article, undefined, pairs), idf);
  const telling = [...pairs]
    .sort(([first], [second]) => weights.get(second)! - weights.get(first)!)
    .slice(0, QUERY_PAIRS);
  const texts = [article.title, ...telling.map(([, text]) => text)];
  const found = await reader.nearest(planNearest(texts.map(wordsOf), limit));
  return collapsed(found)
    .map((hit) => hit.article)
    .filter((other) => other.story_id !== article.story_id);
}

/**
 * An index ranks its best matches however poor they are, so each is compared with the article itself, and only those
 * that are about the same matter are kept.
 */
export async function related(reader: IndexReader, newsId: string): Promise<Related | undefined> {
  const article = await reader.get(newsId);
  if (!article) return undefined;
  const story = await reader.story(article.story_id, MAX_REPRINTS + 1);
  const idf = await idfOf(reader);
  const candidates = await candidatesFor(reader, article, idf, story.length + CANDIDATES);
  const stock = stockLines([article, ...candidates]);
  const own = weighted(termsOf(article, stock), idf);
  const near = candidates.flatMap((other) => {
    const vector = weighted(termsOf(other, stock), idf);
    const similarity = cosine(own, vector);
    if (similarity < minSimilarity(own, vector)) return [];
    const headlineShare = Math.max(shareOfHeadline(article, vector, idf), shareOfHeadline(other, own, idf));
    const sharesHeadline = headlineShare >= MIN_HEADLINE_SHARE || !(article.title || other.title);
    return sharesHeadline ? [{ other, score: similarity * timeliness(article, other) }] : [];
  });
  return {
    reprints: story.filter((other) => other.news_id !== newsId).sort(earliestFirst),
    related: near
      .sort((first, second) => second.score - first.score)
      .slice(0, MAX_RELATED)
      .map(({ other }) => other),
  };
}

import type { Article } from '../core/article.js';
import { TinbaiError } from '../core/errors.js';
import type { Health } from '../core/health.js';
import type { Labeller } from '../core/labeller.js';
import type { TimeRange } from '../core/time.js';
import type { IndexHead, Span } from './arrivals.js';
import type { EventMember, EventStore, TimeSpan } from './events/store.js';
import type { Tallies } from './query/counting.js';
import type { Expression, Phrase } from './query/expression.js';
import type { SearchPlan } from './query/plan.js';
import type { IndexedArticle } from './search-index.js';
import type { Signature } from './text/signature.js';

export interface ScoredArticle {
  article: IndexedArticle;
  score: number;
  /** Set when collapsing. */
  reprints?: number;
}

export interface ResultPage {
  total: number;
  /** Before collapsing. */
  articles: number;
  found: ScoredArticle[];
  tallies: Tallies;
}

/** Some of the articles whose headline, lead or body has a phrase. The counts may be of a part of the index. */
export interface Sample {
  /** Articles that have the phrase, and those that have all its syllables anywhere. */
  together: number;
  anywhere: number;
  /** At most SAMPLE_SIZE. */
  articles: Pick<Article, 'title' | 'sapo' | 'content'>[];
}

export type Headline = Pick<IndexedArticle, 'story_id' | 'site' | 'title' | 'sapo'>;

export interface StoriesAndTags {
  stories: number;
  tags: Map<string, number>;
  tagsFrom?: number;
}

export const SAMPLE_SIZE = 15;

/** Out of `articles`, which may be a part of a large index, how many have each phrase. */
export interface Frequencies {
  articles: number;
  counts: number[];
}

/** What SQLite and Elasticsearch each do for `searcher.ts`. An index that was never loaded is an empty one. */
export interface IndexReader {
  page(plan: SearchPlan): Promise<ResultPage>;
  /** The `plan.limit` best articles that match `plan.where` and have any word of its evidence. */
  nearest(plan: SearchPlan): Promise<ScoredArticle[]>;
  /** Whether any article matches. */
  has(expression: Expression): Promise<boolean>;
  samples(phrases: Phrase[]): Promise<Sample[]>;
  /** Each phrase is one syllable, or a pair whose accents do not bind. */
  frequencies(phrases: Phrase[]): Promise<Frequencies>;
  /** Words of the index in plain letters that are about `maxSlips` edits away, with the articles that have each. */
  similarWords(plain: string, maxSlips: number): Promise<Map<string, number>>;
  walk(plan: SearchPlan): AsyncIterable<IndexedArticle>;
  get(newsId: string): Promise<IndexedArticle | undefined>;
  story(storyId: string, limit: number): Promise<IndexedArticle[]>;
  event(eventId: string, limit: number): Promise<IndexedArticle[]>;
  /** The articles of a period, newest first, a page at a time. */
  members(period: TimeSpan): AsyncIterable<EventMember[]>;
  /** Where the period has more than `limit` articles, a sample of the whole of it. */
  headlines(range: TimeRange, limit: number): Promise<Headline[]>;
  head(known: Span): Promise<IndexHead>;
  /** `tagsFrom` is set where the tags are those of only the newest articles. */
  storiesAndTags(range: TimeRange): Promise<StoriesAndTags>;
  count(): Promise<number>;
  isOutdated(): Promise<boolean>;
  health(): Promise<Health>;
  close(): Promise<void>;
}

/** Where an article stands among the others, as a rebuild's scratch copy has found. */
export interface Placement {
  signature: Signature;
  firstOfStory: Pick<Article, 'news_id' | 'crawled_at'>;
  event: string;
}

export interface IndexBatch {
  /** For all the articles, or none. */
  placements?: Pick<WeakMap<Article, Placement>, 'get'>;
  articles: Article[];
  /** The parts whose last rows are in this batch. They are recorded only once the rows are safe. */
  parts: string[];
  /** Fresh from a crawl, so another worker may be writing a reprint of one at this moment. */
  live?: boolean;
}

export interface ArticleVersion {
  news_id: string;
  /** As `versionOf` gives it. */
  version: number;
}

/** What they each do for `loading.ts`. Any call may throw UnavailableError, and is then safe to repeat. */
export interface IndexWriter {
  /** How much text a batch should hold. */
  readonly batchCharacters: number;
  readonly events: EventStore;
  loadedParts(): Promise<Set<string>>;
  forgetParts(paths: string[]): Promise<void>;
  /**
   * Does the work that can be done while the last batch is still being written. The function that it gives writes this
   * one, and counts the rows that were new, or newer than the index's.
   */
  prepare(batch: IndexBatch, labeller?: Labeller): () => Promise<number>;
  /** Takes articles out of every answer; their text may stay in the files until a rebuild. Unknown ids are no error. */
  remove(newsIds: string[]): Promise<void>;
  /** Every indexed article, a page at a time, in any order. */
  versions(): AsyncIterable<ArticleVersion[]>;
  /** Relabels what other models labelled, a step at a time, and yields the number of articles in each step. */
  relabel(labeller?: Labeller): AsyncIterable<number>;
  /** Makes all that was written searchable. */
  publish(): Promise<void>;
  /** Also removes what an interrupted rebuild left. With `isReplicated`, the load is slower but outlasts a node. */
  startRebuild(options?: { isReplicated?: boolean }): Promise<Rebuild>;
  /** Undefined if the index is of this release, or another process has started. */
  startUpgrade(): Promise<Upgrade | undefined>;
  close(): Promise<void>;
}

/** The sole right to replace an index of an earlier release, until `end`. */
export interface Upgrade {
  /** All that the old index holds, a page at a time. */
  articles(): AsyncIterable<Article[]>;
  end(): Promise<void>;
}

/** A part of a rebuild's index is gone, and it had no other copy. */
export class RebuildLost extends TinbaiError {}

export class NoRoomToStage extends TinbaiError {}

/** A scratch copy of the archive. Its writer finds stories and events, and may throw NoRoomToStage. */
export interface Staging {
  writer: IndexWriter;
  /** The newest version of every article. It closes the writer. */
  pages(): AsyncIterable<[Article, Placement][]>;
  discard(): Promise<void>;
}

export interface Rebuild {
  /** Where the index is quicker to load with the stories and events known. */
  openStaging?(): Promise<Staging>;
  /** Of a new, empty index that no one else sees yet. */
  writer: IndexWriter;
  /** Makes the copies that an index in use has. */
  replicate?(signal?: AbortSignal): Promise<void>;
  /** Readers and writers everywhere use the new index from their next call. */
  swap(): Promise<void>;
  removeOld(): Promise<void>;
}

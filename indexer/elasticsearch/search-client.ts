// Sends the reader's searches, and knows how large the index is.
import type { Client, estypes } from '@elastic/elasticsearch';
import { UnavailableError } from '../../core/errors.js';
import { sleep } from '../../core/waiting.js';
import type { ScoredArticle } from '../backend.js';
import { explainError, typeOf } from './connection.js';
import { ARTICLE_SOURCE, articleOf, type Document } from './documents.js';

type Aggregates = Record<
  string,
  { value: number; doc_count: number; buckets: { key: string; doc_count: number }[] } | undefined
>;
export type SearchResponse = estypes.SearchResponse<Document, Aggregates>;

/** Pauses before a search is tried again, while the cluster moves a lost node's shards. */
const RETRY_PAUSES_MS = [200, 800, 2000];
/** With so many articles each, any one shard is a fair sample of them all. */
const MIN_LARGE_SHARD = 10_000;
const KEEP_SHAPE_MS = 10_000;

/** So that a query is read the same way for its next page, whichever node is asked. */
export const SAME_COPIES = { preference: 'tinbai' };

export interface IndexShape {
  shards: number;
  isLarge: boolean;
  /** An index of an earlier format lacks `story_number` and `event_number`. */
  hasNumbers: boolean;
}

export function foundIn(hits: estypes.SearchHit<Document>[]): ScoredArticle[] {
  return hits.map((hit) => ({ article: articleOf(hit._source as Document), score: hit._score ?? 0 }));
}

export function totalOf({ hits }: SearchResponse): number {
  return (hits.total as estypes.SearchTotalHits).value;
}

export class SearchClient {
  private known?: { shape: Promise<IndexShape>; until: number };

  constructor(
    private readonly client: Client,
    private readonly alias: string,
    private readonly location: string,
    private readonly minLargeShard = MIN_LARGE_SHARD,
  ) {}

  async search(request: estypes.SearchRequest): Promise<SearchResponse> {
    const target = request.pit ? {} : { index: this.alias, ignore_unavailable: true };
    const whole = { ...target, _source: ARTICLE_SOURCE, allow_partial_search_results: false, ...request };
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.client.search<Document, Aggregates>(whole);
      } catch (thrown) {
        const error = explainError(thrown, this.location);
        // Where no node answered, the client has tried them all already.
        if (!(error instanceof UnavailableError) || !typeOf(thrown) || attempt === RETRY_PAUSES_MS.length) throw error;
        await sleep(RETRY_PAUSES_MS[attempt]);
      }
    }
  }

  /** Found by a search, since a user who may only read cannot ask for an index's settings. */
  shape(): Promise<IndexShape> {
    if (this.known && this.known.until > Date.now()) return this.known.shape;
    const shape = this.readShape();
    this.known = { shape, until: Date.now() + KEEP_SHAPE_MS };
    shape.catch(() => (this.known = undefined));
    return shape;
  }

  private async readShape(): Promise<IndexShape> {
    const aggs = { numbered: { filter: { exists: { field: 'story_number' } } } };
    const answer = await this.search({ size: 0, track_total_hits: true, aggs });
    const [articles, shards] = [totalOf(answer), Math.max(1, answer._shards.total)];
    const isLarge = articles >= shards * this.minLargeShard;
    return { shards, isLarge, hasNumbers: isLarge && answer.aggregations?.numbered?.doc_count === articles };
  }
}

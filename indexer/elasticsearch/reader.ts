import type { Client, estypes } from '@elastic/elasticsearch';
import { shortHash } from '../../core/digest.js';
import type { Health } from '../../core/health.js';
import type { Settings } from '../../core/settings.js';
import type { TimeRange } from '../../core/time.js';
import type { IndexHead, Span } from '../arrivals.js';
import type {
  Frequencies,
  Headline,
  IndexReader,
  ResultPage,
  Sample,
  ScoredArticle,
  StoriesAndTags,
} from '../backend.js';
import type { EventMember, TimeSpan } from '../events/store.js';
import { hourOf, type Tallies } from '../query/counting.js';
import type { Expression, Phrase } from '../query/expression.js';
import { planSearch, type SearchPlan } from '../query/plan.js';
import type { IndexedArticle } from '../search-index.js';
import { SEARCHED_FIELDS } from '../text/article-words.js';
import { commonestOf, distinct, HOURS, TALLIES, talliesOf, tallyOf } from './aggregations.js';
import { arrivedIn, MAX_ARRIVAL_DELAY_MS } from './arrivals.js';
import { connect, explainError, locationOf, nodesOf } from './connection.js';
import { ARTICLE_SOURCE, idOf, type Document } from './documents.js';
import { membersIn } from './events.js';
import { checkHealth } from './health.js';
import { describeIndices } from './indices.js';
import { aliasOf, INDEX_FORMAT } from './mapping.js';
import { nearestRequest, proseQuery, sortFor, wholeQuery } from './queries.js';
import { samplesOf } from './samples.js';
import { scan } from './scan.js';
import { foundIn, SAME_COPIES, SearchClient, totalOf, type SearchResponse } from './search-client.js';

const TIMEOUT_MS = 20_000;

/** Rarity is counted over all shards, at the cost of a round trip. Without it a small index would rank by chance. */
const RANKED = { search_type: 'dfs_query_then_fetch' } as const;
/** How many of each shard's articles are looked at for the rarity of words. */
const FREQUENCIES_PER_SHARD = 4000;
const MAX_SIMILAR_WORDS = 20;
function amongGroups(plan: SearchPlan, found: ScoredArticle[]): estypes.SearchRequest {
  const field = plan.collapse || 'story_id';
  const groups = { terms: { [field]: found.map(({ article }) => article[field]) } };
  return { query: { bool: { must: wholeQuery(plan), filter: groups } }, collapse: { field }, size: found.length };
}

export class ElasticsearchReader implements IndexReader {
  private readonly client: Client;
  private readonly alias: string;
  private readonly searches: SearchClient;

  /** `minLargeShard` is for tests. */
  constructor(
    private readonly settings: Settings,
    minLargeShard?: number,
  ) {
    this.alias = aliasOf(settings);
    this.client = connect(settings, nodesOf(settings), TIMEOUT_MS);
    this.searches = new SearchClient(this.client, this.alias, locationOf(settings), minLargeShard);
  }

  async page(asked: SearchPlan): Promise<ResultPage> {
    const plan = await this.withKnownFields(asked);
    const shape = await this.searches.shape();
    const query = wholeQuery(plan);
    // The same copies rank each page of a query, and their caches have its counts.
    const common = { query, preference: shortHash(JSON.stringify(query)) };
    const listing = {
      ...(plan.sort === 'relevance' && !shape.isLarge && RANKED),
      sort: sortFor(plan.sort),
      from: plan.offset,
      size: plan.limit,
      collapse: plan.collapse ? { field: plan.collapse } : undefined,
    };
    const aggs = plan.collapse ? { ...TALLIES, stories: distinct(plan.collapse, shape) } : TALLIES;
    const counting = { track_total_hits: true, aggs };
    // With no words to match twice, two requests are quicker: a list can stop early, and counts alone are cached.
    const requests =
      shape.isLarge && plan.evidence.words.length === 0
        ? [
            { ...counting, size: 0 },
            { ...listing, track_total_hits: false },
          ]
        : [{ ...counting, ...listing }];
    const [answer, listed = answer] = await Promise.all(requests.map((own) => this.search({ ...common, ...own })));
    const found = foundIn(listed.hits.hits);
    const tallies = talliesOf(answer);
    if (tallies.days.size === 1) tallies.hours = await this.hoursOf(plan);
    const total = totalOf(answer);
    if (!plan.collapse) return { total, articles: total, found, tallies };
    const stories = Math.min(total, answer.aggregations?.stories?.value ?? 0);
    return { total: stories, articles: total, found: await this.earliestOf(plan, found), tallies };
  }

  async nearest(plan: SearchPlan): Promise<ScoredArticle[]> {
    if (plan.evidence.words.length === 0) return [];
    return foundIn(
      (await this.search({ ...RANKED, ...SAME_COPIES, ...nearestRequest(plan), size: plan.limit })).hits.hits,
    );
  }

  async has(where: Expression): Promise<boolean> {
    const query = wholeQuery({ ...planSearch({}), where });
    return (await this.search({ query, size: 1, terminate_after: 1, _source: false })).hits.hits.length > 0;
  }

  samples(phrases: Phrase[]): Promise<Sample[]> {
    return samplesOf(this.searches, phrases);
  }

  async frequencies(phrases: Phrase[]): Promise<Frequencies> {
    const { aggregations } = await this.search({
      ...SAME_COPIES,
      size: 0,
      terminate_after: FREQUENCIES_PER_SHARD,
      // With `other_bucket` the filters go through the sample; without it each would count the whole index.
      aggs: { counts: { filters: { filters: [{ match_all: {} }, ...phrases.map(proseQuery)], other_bucket: true } } },
    });
    const [articles = 0, ...counts] = aggregations?.counts?.buckets.map((bucket) => bucket.doc_count) ?? [];
    return { articles, counts: phrases.map((_, at) => counts[at] ?? 0) };
  }

  async similarWords(plain: string, maxSlips: number): Promise<Map<string, number>> {
    const options = {
      max_edits: maxSlips,
      size: MAX_SIMILAR_WORDS,
      prefix_length: 0,
      min_word_length: 3,
      max_term_freq: 10,
    };
    const suggesters = SEARCHED_FIELDS.map((field) => [
      field,
      { text: plain, term: { ...options, field, analyzer: 'exact', suggest_mode: 'always' } },
    ]);
    const { suggest = {} } = await this.search({ size: 0, suggest: Object.fromEntries(suggesters) });
    const words = new Map<string, number>();
    for (const entry of Object.values(suggest).flat()) {
      for (const { text, freq } of entry.options as estypes.SearchTermSuggestOption[]) {
        if (/^[a-z]+$/.test(text)) words.set(text, Math.max(freq, words.get(text) ?? 0));
      }
    }
    return words;
  }

  async *walk(asked: SearchPlan): AsyncGenerator<IndexedArticle> {
    const plan = await this.withKnownFields(asked);
    const order = { ...(!(await this.searches.shape()).isLarge && RANKED), sort: sortFor(plan.sort) };
    const request = { ...order, query: wholeQuery(plan), _source: ARTICLE_SOURCE };
    try {
      for await (const { hits, pit } of scan<Document>(this.client, this.alias, request)) {
        let found = foundIn(hits);
        if (plan.collapse) {
          // Elasticsearch cannot page through a collapsed search, so a hit is kept if it is the first of its story.
          const firsts = await this.search({ ...amongGroups(plan, found), ...order, pit, _source: false });
          const ids = new Set(firsts.hits.hits.map((hit) => hit._id));
          found = await this.earliestOf(plan, foundIn(hits.filter((hit) => ids.has(hit._id))), pit);
        }
        yield* found.map(({ article }) => article);
      }
    } catch (error) {
      throw explainError(error, locationOf(this.settings));
    }
  }

  async get(newsId: string): Promise<IndexedArticle | undefined> {
    return foundIn((await this.search({ query: { ids: { values: [idOf(newsId)] } } })).hits.hits)[0]?.article;
  }

  async story(storyId: string, limit: number): Promise<IndexedArticle[]> {
    const { hits } = await this.search({
      query: { term: { story_id: storyId } },
      sort: sortFor('oldest'),
      size: limit,
    });
    return foundIn(hits.hits).map(({ article }) => article);
  }

  async event(eventId: string, limit: number): Promise<IndexedArticle[]> {
    const alone = {
      bool: { filter: { ids: { values: [idOf(eventId)] } }, must_not: { exists: { field: 'event_id' } } },
    };
    const query = { bool: { should: [{ term: { event_id: eventId } }, alone] } };
    const { hits } = await this.search({ query, sort: sortFor('oldest'), size: limit });
    return foundIn(hits.hits).map(({ article }) => article);
  }

  async *members(period: TimeSpan): AsyncGenerator<EventMember[]> {
    try {
      yield* membersIn(this.client, this.alias, period);
    } catch (error) {
      throw explainError(error, locationOf(this.settings));
    }
  }

  async headlines(range: TimeRange, limit: number): Promise<Headline[]> {
    const random_score = { seed: 1, field: '_seq_no' };
    const { hits } = await this.search({
      ...SAME_COPIES,
      query: {
        function_score: { query: wholeQuery(planSearch(range)), functions: [{ random_score }], boost_mode: 'replace' },
      },
      _source: ['story_id', 'site', 'title', 'sapo'],
      size: limit,
    });
    return hits.hits.map((hit) => ({ site: '', title: '', sapo: '', ...(hit._source as Document) }));
  }

  async head(known: Span): Promise<IndexHead> {
    const unstamped = { bool: { must_not: { exists: { field: 'arrival' } } } };
    const first = { ...SAME_COPIES, size: 1, _source: false, track_total_hits: false };
    const sort = { arrival: { order: 'desc', missing: 0, unmapped_type: 'long' } } as const;
    const [newest] = (await this.search({ ...first, sort })).hits.hits;
    if (!newest) return { generation: 0, latest: 0, settled: 0, hasKnown: false };
    const old = await this.search({
      ...first,
      query: { bool: { should: [arrivedIn(known), unstamped] } },
      terminate_after: 1,
    });
    const latest = Math.max(1, Number(newest.sort?.[0]));
    return {
      generation: Number(/-(\d+)$/.exec(newest._index)?.[1] ?? 0),
      latest,
      settled: Math.min(latest, Date.now() - MAX_ARRIVAL_DELAY_MS),
      hasKnown: old.hits.hits.length > 0,
    };
  }

  async storiesAndTags(range: TimeRange): Promise<StoriesAndTags> {
    const isOfAll = (range.since ?? range.until) === undefined;
    const answer = await this.search({
      ...SAME_COPIES,
      query: wholeQuery(planSearch(range)),
      size: 0,
      aggs: { stories: distinct('story_id', await this.searches.shape(), { isOfAll }), tags: commonestOf('tags') },
    });
    return { stories: answer.aggregations?.stories?.value ?? 0, tags: tallyOf(answer, 'tags') };
  }

  async count(): Promise<number> {
    return totalOf(await this.search({ size: 0, track_total_hits: true }));
  }

  /** False for a user who may only read. */
  async isOutdated(): Promise<boolean> {
    const indices = await describeIndices(this.client, [this.alias]).catch(() => []);
    return indices.some(({ format = INDEX_FORMAT }) => format < INDEX_FORMAT);
  }

  health(): Promise<Health> {
    return checkHealth(this.settings);
  }

  close(): Promise<void> {
    return this.client.close();
  }

  /** An index of an earlier release has no events until it is upgraded. */
  private async withKnownFields(plan: SearchPlan): Promise<SearchPlan> {
    return plan.collapse === 'event_id' && (await this.isOutdated()) ? { ...plan, collapse: 'story_id' } : plan;
  }

  private async hoursOf(plan: SearchPlan): Promise<Tallies['hours']> {
    const answer = await this.search({ query: wholeQuery({ ...plan, sort: 'date' }), size: 0, aggs: { hours: HOURS } });
    return new Map([...tallyOf(answer, 'hours')].map(([ms, count]) => [hourOf(Number(ms)), count]));
  }

  /** One search for a whole page, where `inner_hits` would run one for each story. */
  private async earliestOf(
    plan: SearchPlan,
    found: ScoredArticle[],
    pit?: estypes.SearchPointInTimeReference,
  ): Promise<ScoredArticle[]> {
    if (found.length === 0) return [];
    const field = plan.collapse || 'story_id';
    const aggs = { sizes: { terms: { field, size: found.length } } };
    const answer = await this.search({
      ...amongGroups({ ...plan, sort: 'oldest' }, found),
      sort: sortFor('oldest'),
      aggs,
      pit,
    });
    const earliest = new Map(foundIn(answer.hits.hits).map(({ article }) => [article[field], article]));
    const sizes = tallyOf(answer, 'sizes');
    return found.map(({ article, score }) => ({
      article: earliest.get(article[field]) ?? article,
      score,
      reprints: (sizes.get(article[field]) ?? 1) - 1,
    }));
  }

  private search(request: estypes.SearchRequest): Promise<SearchResponse> {
    return this.searches.search(request);
  }
}

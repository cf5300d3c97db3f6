// Events in Elasticsearch, where each document holds its `event_id`.
import type { Client, estypes } from '@elastic/elasticsearch';
import { versionOf } from '../../core/article.js';
import type { Backlog, EventAssignment, EventMember, EventStore, TimeSpan } from '../events/store.js';
import type { EventText } from '../events/terms.js';
import { idOf, type Document } from './documents.js';
import { takeLease } from './lease.js';
import type { PartRecord } from './part-record.js';
import { scan } from './scan.js';

const MEMBERS_PAGE = 4000;
const STORIES_AT_ONCE = 5000;
/** Short, since new articles get no event while a dead worker's lease runs out. */
const LEASE_MS = 20_000;

export async function* membersIn(
  client: Client,
  index: string,
  { since, until }: TimeSpan,
): AsyncGenerator<EventMember[]> {
  const request: estypes.SearchRequest = {
    query: { range: { published_at: { gte: since, lt: until, format: 'epoch_millis' } } },
    sort: [{ published_at: 'desc' }],
    size: MEMBERS_PAGE,
    stored_fields: '_none_',
    docvalue_fields: ['news_id', 'site', 'story_id', 'event_id', 'crawled_at'],
  };
  for await (const { hits } of scan(client, index, request)) {
    yield hits.map(({ fields = {}, sort = [] }) => ({
      newsId: fields.news_id?.[0],
      version: versionOf({ crawled_at: fields.crawled_at?.[0] ?? '' }),
      site: fields.site?.[0] ?? '',
      time: Number(sort[0]),
      story: fields.story_id[0],
      event: (fields.event_id ?? fields.news_id)?.[0],
    }));
  }
}

/** What the writer lends. */
export interface EventWriting {
  client: Client;
  alias: string;
  record: PartRecord;
  generation(): Promise<string>;
  rewrite(query: estypes.QueryDslQueryContainer, change: (old: Document) => Document | undefined): Promise<void>;
  explaining<Result>(call: () => Promise<Result>): Promise<Result>;
}

export class ElasticsearchEventStore implements EventStore {
  readonly usesThread = false;

  constructor(private readonly writing: EventWriting) {}

  lock(): Promise<(() => Promise<void>) | undefined> {
    const { client, record, generation, explaining } = this.writing;
    return explaining(async () => takeLease(client, record.index, await generation(), 'events', LEASE_MS));
  }

  hasBacklog(): Promise<boolean> {
    const { record, generation, explaining } = this.writing;
    return explaining(async () => record.hasBacklog(await generation()));
  }

  backlog(): Promise<Backlog | undefined> {
    const { record, generation, explaining } = this.writing;
    return explaining(async () => {
      const backlog = await record.backlog(await generation());
      // After the backlog is read, so that all the articles that it stands for can be found.
      if (backlog) await this.refresh();
      return backlog && { days: backlog.days, clear: () => explaining(backlog.clear) };
    });
  }

  async *members(period: TimeSpan): AsyncGenerator<EventMember[]> {
    const { client, alias, explaining } = this.writing;
    const pages = membersIn(client, alias, period);
    try {
      for (let page; !(page = await explaining(() => pages.next())).done;) yield page.value;
    } finally {
      await pages.return(undefined);
    }
  }

  firstTimes(stories: string[]): Promise<Map<string, number>> {
    const { client, alias, explaining } = this.writing;
    type Buckets = { stories: { buckets: { key: string; first: { value: number | null } }[] } };
    return explaining(async () => {
      const times = new Map<string, number>();
      for (let at = 0; at < stories.length; at += STORIES_AT_ONCE) {
        const terms = { field: 'story_id', size: STORIES_AT_ONCE, min_doc_count: 2, execution_hint: 'map' } as const;
        const { aggregations } = await client.search<Document, Buckets>({
          index: alias,
          size: 0,
          allow_partial_search_results: false,
          query: { terms: { story_id: stories.slice(at, at + STORIES_AT_ONCE) } },
          aggs: { stories: { terms, aggs: { first: { min: { field: 'published_at' } } } } },
        });
        for (const { key, first } of aggregations?.stories.buckets ?? []) times.set(key, first.value ?? Infinity);
      }
      return times;
    });
  }

  texts(newsIds: string[]): Promise<(EventText | undefined)[]> {
    const { client, alias, explaining } = this.writing;
    return explaining(async () => {
      const { hits } = await client.search<Partial<EventText>>({
        index: alias,
        size: newsIds.length,
        allow_partial_search_results: false,
        query: { ids: { values: newsIds.map(idOf) } },
        _source: ['title', 'sapo', 'content'],
      });
      const texts = new Map(
        hits.hits.map(({ _id, _source }) => [_id, { title: '', sapo: '', content: '', ..._source }]),
      );
      return newsIds.map((newsId) => texts.get(idOf(newsId)));
    });
  }

  async assign(assignments: EventAssignment[]): Promise<void> {
    const { rewrite, explaining } = this.writing;
    const changes = assignments.filter(({ isChange }) => isChange);
    const events = new Map(changes.flatMap(({ event, stories }) => stories.map((story) => [story, event])));
    if (events.size === 0) return;
    await explaining(async () => {
      await rewrite({ terms: { story_id: [...events.keys()] } }, (old) => {
        const event_id = events.get(old.story_id);
        return event_id === old.event_id ? undefined : { ...old, event_id };
      });
      await this.refresh();
    });
  }

  private async refresh(): Promise<void> {
    await this.writing.client.indices.refresh({ index: this.writing.alias, ignore_unavailable: true });
  }
}

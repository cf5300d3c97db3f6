import type { Client, estypes } from '@elastic/elasticsearch';
import { ARTICLE_FIELDS, makeArticle, versionOf, type Article } from '../../core/article.js';
import { UnavailableError } from '../../core/errors.js';
import type { Labeller } from '../../core/labeller.js';
import type { Settings } from '../../core/settings.js';
import type { ArticleVersion, IndexBatch, IndexWriter, Rebuild, Upgrade } from '../backend.js';
import type { EventStore } from '../events/store.js';
import { dayOf } from '../query/counting.js';
import { stampArrivals } from './arrivals.js';
import { sendBulk, type Operation } from './bulk.js';
import { connect, explainError, locationOf } from './connection.js';
import { documentOf, idOf, labelled, stamped, stampOf, type Document } from './documents.js';
import { Draft, loadingSettings } from './draft.js';
import { ElasticsearchEventStore } from './events.js';
import { checkIsOurs, createGeneration, deleteOlder, describeIndices, generationAt, recordIndexOf } from './indices.js';
import { takeLease } from './lease.js';
import { aliasOf, INDEX_FORMAT, indexSettings } from './mapping.js';
import { PartRecord } from './part-record.js';
import { scan } from './scan.js';
import { MAX_DOCUMENTS_PER_LOOKUP, Stories } from './stories.js';
import { checkWritable } from './write-blocks.js';

const REQUESTS_AT_ONCE = 2;
const MAX_UNSEEN_KEYS = 100_000;
const VERSIONS_PAGE = 5000;
/** Covers clocks that differ, and a worker that had a batch in hand when the model changed. */
const LABEL_PASS_MARGIN_MS = 10 * 60_000;

function* chunksOf(documents: Document[], size = MAX_DOCUMENTS_PER_LOOKUP): Generator<Document[]> {
  for (let at = 0; at < documents.length; at += size) yield documents.slice(at, at + size);
}

function daysOf(documents: Document[]): number[] {
  const days = documents.map(({ published_at = '' }) => dayOf(Date.parse(published_at)));
  return [...new Set(days)].filter((day) => !Number.isNaN(day));
}

export class ElasticsearchWriter implements IndexWriter {
  readonly batchCharacters = 4_000_000;
  readonly events: EventStore;
  private readonly client: Client;
  private readonly record: PartRecord;
  private stories?: { generation: string; finder: Stories };

  constructor(
    private readonly settings: Settings,
    private readonly alias = aliasOf(settings),
    private draft?: Draft,
  ) {
    this.client = connect(settings);
    this.record = new PartRecord(this.client, recordIndexOf(settings));
    this.events = new ElasticsearchEventStore({
      client: this.client,
      alias,
      record: this.record,
      generation: () => this.generation(),
      explaining: (call) => this.explaining(call),
      rewrite: async (query, change) => {
        for await (const _ of this.rewrite(query, change, { keepsEvents: false }));
      },
    });
  }

  loadedParts(): Promise<Set<string>> {
    return this.explaining(async () => {
      await checkWritable(this.client, this.alias, recordIndexOf(this.settings));
      return this.record.paths(await this.generation());
    });
  }

  forgetParts(paths: string[]): Promise<void> {
    return this.explaining(async () => this.record.forget(await this.generation(), paths));
  }

  prepare({ articles, parts, live, placements }: IndexBatch, labeller?: Labeller): () => Promise<number> {
    const documents = articles.map((article) => documentOf(article, labeller, placements?.get(article)));
    let indexed = 0;
    return () =>
      this.explaining(async () => {
        // Read first: if a rebuild ends meanwhile, the parts are recorded for the old index, and the new one loads them.
        const generation = await this.generation();
        await this.draft?.requireShards();
        if (placements) {
          await this.writeAll(documents, () => indexed++);
          await this.record.add(generation, parts);
          return indexed;
        }
        if (this.stories?.generation !== generation)
          this.stories = { generation, finder: new Stories(this.client, this.alias) };
        const stories = this.stories.finder;
        await this.writeAll(documents, () => indexed++, stories);
        if (live || stories.outdated.length > 0 || stories.unseenKeys > MAX_UNSEEN_KEYS) {
          await this.publish();
          stories.forgetUnseen();
          if (live) for (const chunk of chunksOf(documents)) await stories.assign(chunk);
          await this.joinStories(stories);
        }
        await this.record.add(generation, parts, daysOf(documents));
        return indexed;
      });
  }

  remove(newsIds: string[]): Promise<void> {
    return this.explaining(async () => {
      await this.generation();
      await sendBulk(
        this.client,
        newsIds.map((newsId) => [{ delete: { _index: this.alias, _id: idOf(newsId) } }]),
      );
      await this.publish();
    });
  }

  async *versions(): AsyncGenerator<ArticleVersion[]> {
    for await (const documents of this.documents({ _source: ['news_id', 'crawled_at'], size: VERSIONS_PAGE })) {
      yield documents.map(({ news_id, crawled_at = '' }) => ({ news_id, version: versionOf({ crawled_at }) }));
    }
  }

  /** Writes only the documents whose labels change. The others keep an old stamp, which the noted pass covers. */
  async *relabel(labeller?: Labeller): AsyncGenerator<number> {
    try {
      const pass = { stamp: stampOf(labeller), startedAt: Date.now() };
      const generation = await this.generation();
      const last = await this.record.lastLabelPass(generation);
      const since = last?.stamp === pass.stamp ? last.startedAt - LABEL_PASS_MARGIN_MS : 0;
      const recent = { range: { indexed_at: { gte: since, format: 'epoch_millis' } } };
      yield* this.rewrite({ bool: { filter: recent, must_not: { term: { label_stamp: pass.stamp } } } }, (old) => {
        const fresh = labelled(old, labeller);
        return fresh.predicted_topic === old.predicted_topic && fresh.sentiment === old.sentiment ? undefined : fresh;
      });
      await this.record.noteLabelPass(generation, pass);
    } catch (error) {
      throw explainError(error, locationOf(this.settings));
    }
  }

  async publish(): Promise<void> {
    await this.explaining(() => this.client.indices.refresh({ index: this.alias, ignore_unavailable: true }));
  }

  startRebuild({ isReplicated = false } = {}): Promise<Rebuild> {
    const { client, settings, alias } = this;
    const draft = new Draft(client, alias);
    const { index } = draft;
    // Writes go through an alias, which unlike an index is never made again by a write after it was deleted.
    const loadingAlias = `${index}-loading`;
    const swap = async (): Promise<void> => {
      const old = (await describeIndices(client, [alias])).filter(({ name }) => name !== index);
      const removals = old.map(({ name }) => ({ remove: { index: name, alias } }));
      await client.indices.updateAliases({ actions: [...removals, { add: { index, alias } }] });
    };
    const removeOld = async (): Promise<void> => {
      await client.indices.deleteAlias({ index, name: loadingAlias }, { ignore: [404] });
      await this.record.keepOnly((await deleteOlder(client, alias, index)).map(({ uuid }) => uuid));
    };
    return this.explaining(async () => {
      checkIsOurs(await describeIndices(client, [alias]), alias);
      await deleteOlder(client, alias, index);
      await createGeneration(client, settings, index, loadingAlias, loadingSettings(isReplicated));
      const writer = new ElasticsearchWriter(settings, loadingAlias, draft);
      const putInUse = async (): Promise<void> => {
        await swap();
        writer.draft = undefined;
      };
      return {
        writer,
        openStaging: async () => (await import('../sqlite/staging.js')).openStaging(settings.dataFolder, alias),
        replicate: (signal) => writer.explaining(() => draft.replicate(indexSettings(settings), signal)),
        swap: () => this.explaining(putInUse),
        removeOld: () => this.explaining(removeOld),
      };
    });
  }

  startUpgrade(): Promise<Upgrade | undefined> {
    return this.explaining(async () => {
      const [old] = await describeIndices(this.client, [this.alias]);
      if ((old?.format ?? INDEX_FORMAT) >= INDEX_FORMAT) return undefined;
      const generation = await this.generation();
      const end = await takeLease(this.client, recordIndexOf(this.settings), old.uuid);
      if (end && generation === old.uuid && generation === (await this.generation()))
        return { articles: () => this.articles(), end };
      await end?.();
      return undefined;
    });
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private async generation(): Promise<string> {
    return (await generationAt(this.client, this.settings, this.alias)).uuid;
  }

  private async *articles(): AsyncGenerator<Article[]> {
    for await (const documents of this.documents({ _source: [...ARTICLE_FIELDS] })) yield documents.map(makeArticle);
  }

  /** Also those that were written a moment ago. */
  private async *documents(request: estypes.SearchRequest): AsyncGenerator<Document[]> {
    await this.publish();
    try {
      for await (const { hits } of scan<Document>(this.client, this.alias, request))
        yield hits.map((hit) => hit._source as Document);
    } catch (error) {
      throw explainError(error, locationOf(this.settings));
    }
  }

  private operationFor(document: Document, version_type: 'external' | 'external_gte'): Operation {
    const version = Math.max(0, versionOf({ crawled_at: document.crawled_at ?? '' }));
    const place = { _index: this.alias, _id: idOf(document.news_id), require_alias: true };
    return [{ index: { ...place, version, version_type } }, stamped(document)];
  }

  private async writeAll(documents: Document[], onIndexed: () => void, stories?: Stories): Promise<void> {
    const send = async (share: Document[]): Promise<void> => {
      for (const chunk of chunksOf(share)) await stories?.assign(chunk);
      await stampArrivals(this.client, this.alias, share, this.draft);
      const operations = share.map((document) => this.operationFor(document, 'external'));
      await sendBulk(this.client, operations, onIndexed);
    };
    // Few and large requests: each one makes every copy of every shard flush its log.
    const shareSize = Math.max(MAX_DOCUMENTS_PER_LOOKUP, Math.ceil(documents.length / REQUESTS_AT_ONCE));
    const senders = await Promise.allSettled([...chunksOf(documents, shareSize)].map(send));
    for (const sender of senders) if (sender.status === 'rejected') throw sender.reason;
  }

  private async joinStories(stories: Stories): Promise<void> {
    const old = stories.outdated;
    if (old.length === 0) return;
    for await (const _ of this.rewrite({ terms: { story_id: old } }, (document) => stories.moved(document)));
    await this.publish();
    stories.forgetUnseen();
    stories.settle(old);
  }

  /** Under the same version, so a newer row that arrives meanwhile wins. Yields how many documents each step wrote. */
  private async *rewrite(
    query: estypes.QueryDslQueryContainer,
    change: (old: Document) => Document | undefined,
    { keepsEvents = true } = {},
  ): AsyncGenerator<number> {
    for await (const { hits } of scan<Document>(this.client, this.alias, { query })) {
      const changed = hits.flatMap((hit) => change(hit._source as Document) ?? []);
      await sendBulk(
        this.client,
        changed.map((document) => this.operationFor(document, 'external_gte')),
      );
      // Another worker may have changed their events since they were read.
      if (keepsEvents && changed.length) await this.record.add(await this.generation(), [], daysOf(changed));
      yield changed.length;
    }
  }

  private async explaining<Result>(call: () => Promise<Result>): Promise<Result> {
    const startedAt = Date.now();
    try {
      return await call();
    } catch (thrown) {
      const error = explainError(thrown, locationOf(this.settings));
      if (error instanceof UnavailableError) await this.draft?.giveUpIfLost(startedAt);
      throw error;
    }
  }
}

import { openDatabase, type Database } from '../../core/database.js';
import { messageOf } from '../../core/errors.js';
import type { Health } from '../../core/health.js';
import { counted } from '../../core/text.js';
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
import { addTo, MAX_COUNTED_VALUES } from '../query/counting.js';
import type { Expression, Phrase } from '../query/expression.js';
import { planSearch, type SearchPlan } from '../query/plan.js';
import type { IndexedArticle } from '../search-index.js';
import { headOf } from './arrivals.js';
import { ColumnCache, type Columns } from './columns.js';
import { idsIn, membersOf, SELECT_IDS_OF_EVENT } from './events.js';
import { add, greatest, idsOf, sizeOf, within, without } from './id-sets.js';
import { currentPath, explainDamage, identityOf, openIndexFile } from './index-file.js';
import { matching, tally, wholeMatches } from './matching.js';
import { orderMatches } from './ordering.js';
import { frequenciesOf, partialMatches, rank } from './ranking.js';
import { sampleOf } from './samples.js';
import { MIGRATIONS } from './schema.js';
import { takeSnapshot, type Snapshot } from './snapshot.js';
import { tagsOf, textReader } from './texts.js';
import { outdatedRows } from './upgrade.js';
import { similarWords } from './vocabulary.js';

/** Tags are counted ahead only for the whole index. For a period each article has to be read. */
const MAX_READ_FOR_TAGS = 20_000;

/** What the index has at all, it mostly has in so many of its newest rows. */
const LIKELY_ROWS = 20_000;

interface Connection {
  path: string;
  identity: string;
  database: Database;
  cache: ColumnCache;
}

/** Reading makes no file: where there is none, an empty index in memory stands in. */
function connect(dataFolder: string): Connection {
  const path = currentPath(dataFolder);
  const identity = identityOf(path);
  if (!identity && path !== currentPath(dataFolder)) return connect(dataFolder);
  const database = identity ? openIndexFile(path) : openDatabase(':memory:', MIGRATIONS);
  return { path, identity, database, cache: new ColumnCache(database) };
}

function storiesAmong({ stories }: Columns, ids: Int32Array): number {
  const seen = new Int32Array(stories.length / 32);
  for (let at = 0; at < ids.length; at++) add(seen, stories[ids[at]]);
  return sizeOf(seen);
}

function storiesAndTagsIn(snapshot: Snapshot, range: TimeRange): StoriesAndTags {
  const { ids, first } = orderMatches(snapshot, planSearch(range));
  const newest = first(MAX_READ_FOR_TAGS);
  const tags = new Map<string, number>();
  for (const own of tagsOf(snapshot.database, newest)) for (const tag of new Set(own)) addTo(tags, tag);
  return { stories: storiesAmong(snapshot.columns, ids), tags, tagsFrom: newest.length };
}

export class SqliteReader implements IndexReader {
  private connection?: Connection;

  constructor(private readonly dataFolder: string) {}

  async page(plan: SearchPlan): Promise<ResultPage> {
    return this.read((snapshot) => {
      const { ids, total, first, found } = orderMatches(snapshot, plan);
      return {
        total,
        articles: ids.length,
        found: first(plan.offset + plan.limit)
          .slice(plan.offset)
          .map(found),
        tallies: tally(snapshot, ids),
      };
    });
  }

  async nearest(plan: SearchPlan): Promise<ScoredArticle[]> {
    return this.read((snapshot) => {
      const set = partialMatches(snapshot, plan);
      const ids = idsOf(set);
      const scores = rank(snapshot, { set, ids }, plan);
      return greatest(ids, scores, plan.limit).map((id) => ({ article: snapshot.article(id), score: scores[id] }));
    });
  }

  async has(where: Expression): Promise<boolean> {
    return this.read((snapshot) => {
      const { present, postings } = snapshot;
      const newest = within(present, postings.rangeFrom(postings.rows - LIKELY_ROWS));
      return [newest, without(present, newest)].some((rows) => sizeOf(matching(snapshot, rows, where)) > 0);
    });
  }

  async samples(phrases: Phrase[]): Promise<Sample[]> {
    return this.read((snapshot) => phrases.map((phrase) => sampleOf(snapshot, phrase)));
  }

  async frequencies(phrases: Phrase[]): Promise<Frequencies> {
    return this.read(({ postings }) => frequenciesOf(postings, phrases));
  }

  async similarWords(plain: string, maxSlips: number): Promise<Map<string, number>> {
    return this.read(({ database }) => similarWords(database, plain, maxSlips));
  }

  /** On a connection of its own, whose one transaction lasts as long as the walk. */
  async *walk(plan: SearchPlan): AsyncGenerator<IndexedArticle> {
    const { database, cache } = connect(this.dataFolder);
    try {
      database.exec('BEGIN');
      const snapshot = takeSnapshot(database, cache);
      const { total, first } = orderMatches(snapshot, plan);
      for (const id of first(total)) yield snapshot.article(id);
    } catch (error) {
      throw explainDamage(error);
    } finally {
      database.close();
    }
  }

  async get(newsId: string): Promise<IndexedArticle | undefined> {
    return this.articles('SELECT id FROM articles WHERE news_id = ?', newsId)[0];
  }

  async story(storyId: string, limit: number): Promise<IndexedArticle[]> {
    return this.articles('SELECT id FROM articles WHERE story = ? LIMIT ?', Number(storyId), limit);
  }

  async event(eventId: string, limit: number): Promise<IndexedArticle[]> {
    return this.articles(SELECT_IDS_OF_EVENT, eventId, limit);
  }

  async *members(period: TimeSpan): AsyncGenerator<EventMember[]> {
    const { database, pages } = this.read(({ database, columns }) => ({ database, pages: idsIn(columns, period) }));
    for (const ids of pages) {
      const page = this.read((snapshot) => (snapshot.database === database ? membersOf(database, snapshot, ids) : []));
      if (page.length) yield page;
    }
  }

  async headlines(range: TimeRange, limit: number): Promise<Headline[]> {
    return this.read((snapshot) => {
      const ids = idsOf(wholeMatches(snapshot, planSearch(range)));
      const [count, readText] = [Math.min(limit, ids.length), textReader(snapshot.database)];
      return Array.from({ length: count }, (_, at) => {
        const id = ids[Math.floor((at * ids.length) / count)];
        const { site, title, sapo } = readText(id)!;
        return { story_id: String(snapshot.columns.stories[id]), site, title, sapo };
      });
    });
  }

  async head(known: Span): Promise<IndexHead> {
    return this.read(({ database }) => headOf(database, this.connection!.path, known));
  }

  async storiesAndTags(range: TimeRange): Promise<StoriesAndTags> {
    if ((range.since ?? range.until) !== undefined) return this.read((snapshot) => storiesAndTagsIn(snapshot, range));
    return this.read(({ database, columns, present }) => {
      const tags = database.prepare<[number], [string, number]>(
        'SELECT tag, count FROM tags WHERE count > 0 ORDER BY count DESC, tag LIMIT ?',
      );
      const stories = storiesAmong(columns, idsOf(present));
      return { stories, tags: new Map(tags.raw().all(MAX_COUNTED_VALUES)) };
    });
  }

  async count(): Promise<number> {
    return this.read(({ present }) => sizeOf(present));
  }

  async isOutdated(): Promise<boolean> {
    return this.read(({ database }) => outdatedRows(database) > 0);
  }

  async health(): Promise<Health> {
    const place = { kind: 'SQLite', location: this.dataFolder };
    try {
      place.location = currentPath(this.dataFolder);
      return { ...place, state: 'ok', detail: counted(await this.count(), 'article') };
    } catch (error) {
      return { ...place, state: 'down', detail: messageOf(error) };
    }
  }

  async close(): Promise<void> {
    this.connection?.database.close();
    this.connection = undefined;
  }

  private articles(selectIds: string, ...values: unknown[]): IndexedArticle[] {
    return this.read(({ database, article }) =>
      database.prepare<unknown[], number>(selectIds).pluck().all(values).map(article),
    );
  }

  private read<Result>(work: (snapshot: Snapshot) => Result): Result {
    if (this.connection?.identity !== identityOf(currentPath(this.dataFolder))) void this.close();
    const { database, cache } = (this.connection ??= connect(this.dataFolder));
    try {
      return database.transaction(() => work(takeSnapshot(database, cache)))();
    } catch (error) {
      throw explainDamage(error);
    }
  }
}

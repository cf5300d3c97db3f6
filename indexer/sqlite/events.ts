// Events in the embedded index. A story with no row in `story_events` is an event of its own.
import type { Database } from '../../core/database.js';
import { tryLock } from '../../core/process-lock.js';
import type { Backlog, EventAssignment, EventMember, EventStore, TimeSpan } from '../events/store.js';
import type { EventText } from '../events/terms.js';
import { dayOf } from '../query/counting.js';
import { ABSENT, BLOCK_SIZE, readBlock, type Columns, type Kind } from './columns.js';
import { selectValue } from './statements.js';
import { textReader } from './texts.js';

const MEMBERS_PAGE = 2000;

const eventOfStory = (story: string): string => `coalesce(
  (SELECT event FROM story_events WHERE story = ${story}),
  (SELECT news_id FROM articles AS first WHERE first.story = ${story} ORDER BY first.id LIMIT 1))`;
const SELECT_EVENT = `SELECT ${eventOfStory('?1')}`;
const SELECT_MEMBER = `SELECT news_id, version, story, ${eventOfStory('articles.story')} FROM articles WHERE id = ?`;

const SELECT_MEMBERS = `
  SELECT id, news_id, version, site, time, story, ${eventOfStory('articles.story')} FROM articles
  WHERE time >= ? AND (time, id) < (?, ?) ORDER BY time DESC, id DESC LIMIT ${MEMBERS_PAGE}`;

type MemberRow = [
  id: number,
  newsId: string,
  version: number,
  site: string,
  time: number,
  story: number,
  event: string,
];

function memberOf([, newsId, version, site, time, story, event]: MemberRow): EventMember {
  return { newsId, version, site, time, story: String(story), event };
}

export const SELECT_IDS_OF_EVENT = `
  SELECT id FROM articles WHERE story IN (
    SELECT story FROM story_events WHERE event = ?1
    UNION SELECT story FROM articles WHERE news_id = ?1 AND ${eventOfStory('articles.story')} = ?1
  ) LIMIT ?2`;

export function eventOf(database: Database, story: number): string {
  return selectValue<string>(database, SELECT_EVENT, story) ?? '';
}

/** By article id, a number that the articles of one event share. */
export function eventColumn(database: Database, { stories }: Columns): Int32Array {
  const select = 'SELECT json_group_array(json_array(story, min_story)) FROM story_events WHERE min_story < story';
  const byStory = Int32Array.from(stories.keys());
  for (const [story, minStory] of JSON.parse(selectValue<string>(database, select) ?? '[]') as number[][])
    byStory[story] = minStory;
  return stories.map((story) => byStory[story]);
}

/** The articles of a period, newest first, a page at a time. It serves rows of the first release too, which have no `time`. */
export function idsIn({ times, kinds }: Columns, { since, until }: TimeSpan): Int32Array[] {
  const ids: number[] = [];
  for (let id = 0; id < times.length; id++)
    if (times[id] >= since && times[id] < until && kinds[id] !== ABSENT) ids.push(id);
  const sorted = Int32Array.from(ids.sort((a, b) => times[b] - times[a]));
  return Array.from({ length: Math.ceil(sorted.length / MEMBERS_PAGE) }, (_, page) =>
    sorted.subarray(page * MEMBERS_PAGE, (page + 1) * MEMBERS_PAGE),
  );
}

/** Those that have been superseded meanwhile are left out. */
export function membersOf(
  database: Database,
  { columns, kinds }: { columns: Columns; kinds: Kind[] },
  ids: Int32Array,
): EventMember[] {
  const select = database.prepare<[number], [string, number, number, string]>(SELECT_MEMBER).raw();
  return [...ids].flatMap((id) => {
    const row = select.get(id);
    if (!row) return [];
    const [newsId, version, story, event] = row;
    return memberOf([id, newsId, version, kinds[columns.kinds[id]].site, columns.times[id], story, event]);
  });
}

type UseDatabase = <Result>(work: (database: Database) => Result) => Result;

export class SqliteEventStore implements EventStore {
  /** The file that the lock is for. A rebuild may swap in another, whose stories have other numbers. */
  private lockedPath = '';

  constructor(
    private readonly use: UseDatabase,
    readonly usesThread: boolean,
  ) {}

  async lock(): Promise<(() => Promise<void>) | undefined> {
    const path = this.use((database) => database.name);
    const unlock = tryLock(`${path}-events.lock`);
    if (unlock) this.lockedPath = path;
    return unlock && (async () => unlock({ keepFile: true }));
  }

  async hasBacklog(): Promise<boolean> {
    return this.use(
      (database) => selectValue(database, 'SELECT grouped.rows < totals.rows FROM grouped, totals') === 1,
    );
  }

  async backlog(): Promise<Backlog | undefined> {
    return this.read((database) => {
      const [grouped, rows] = database
        .prepare<[], number[]>('SELECT grouped.rows, totals.rows FROM grouped, totals')
        .raw()
        .get()!;
      if (grouped === rows) return undefined;
      const days = new Set<number>();
      for (let block = Math.floor(grouped / BLOCK_SIZE); block * BLOCK_SIZE < rows; block++) {
        const start = block * BLOCK_SIZE;
        for (const time of readBlock(database, block).times.subarray(Math.max(0, grouped - start), rows - start))
          if (!Number.isNaN(time)) days.add(dayOf(time));
      }
      return {
        days: [...days],
        clear: async () => this.write((locked) => locked.prepare('UPDATE grouped SET rows = ?').run(rows)),
      };
    });
  }

  /** Rows of an earlier release have no `time`, and get their events with the upgrade. */
  async *members({ since, until }: TimeSpan): AsyncGenerator<EventMember[]> {
    const path = this.use((database) => database.name);
    for (let after = [until, -1]; ;) {
      const rows = this.use((database) =>
        database.name === path
          ? database
              .prepare<number[], MemberRow>(SELECT_MEMBERS)
              .raw()
              .all(since, ...after)
          : [],
      );
      if (rows.length === 0) return;
      yield rows.map(memberOf);
      const [id, , , , time] = rows[rows.length - 1];
      after = [time, id];
    }
  }

  async firstTimes(stories: string[]): Promise<Map<string, number>> {
    const select = `SELECT CAST(story AS TEXT), min(time) FROM articles WHERE story IN (SELECT value FROM json_each(?))
      GROUP BY story HAVING count(time) > 1`;
    return this.use(
      (database) => new Map(database.prepare<[string], [string, number]>(select).raw().all(`[${stories}]`)),
    );
  }

  async texts(newsIds: string[]): Promise<(EventText | undefined)[]> {
    return this.read((database) => {
      const readText = textReader(database);
      const idOf = database.prepare<[string], number>('SELECT id FROM articles WHERE news_id = ?').pluck();
      return newsIds.map((newsId) => readText(idOf.get(newsId) ?? -1));
    });
  }

  async assign(assignments: EventAssignment[]): Promise<void> {
    this.write((database) => {
      const store = database.prepare(`INSERT INTO story_events VALUES (?1, ?2, ?3)
        ON CONFLICT DO UPDATE SET event = ?2, min_story = ?3 WHERE event <> ?2 OR min_story <> ?3`);
      for (const { event, stories } of assignments) {
        const numbers = stories.map(Number).sort((a, b) => a - b);
        for (const story of numbers) store.run(story, event, numbers[0]);
      }
    });
  }

  private read<Result>(work: (database: Database) => Result): Result {
    return this.use((database) => database.transaction(work)(database));
  }

  private write(work: (database: Database) => unknown): void {
    this.use((database) => database.name === this.lockedPath && database.transaction(work).immediate(database));
  }
}

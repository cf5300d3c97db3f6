import { existsSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { versionOf, type Article } from '../../core/article.js';
import type { Database } from '../../core/database.js';
import { TinbaiError } from '../../core/errors.js';
import type { Labeller } from '../../core/labeller.js';
import type { Threads } from '../../core/threads.js';
import type { ArticleVersion, IndexBatch, IndexWriter, Rebuild, Upgrade } from '../backend.js';
import { inheritedArrivals } from './arrivals.js';
import { ABSENT, BLOCK_SIZE, ColumnEdits, readBlock, type Kind } from './columns.js';
import { SqliteEventStore } from './events.js';
import {
  currentPath,
  explainDamage,
  identityOf,
  makeCurrent,
  openIndexFile,
  pathForRebuild,
  removeOlder,
} from './index-file.js';
import { kindOf, movableMemoryOf, prepareRows, prepareStagedRows, stampOf } from './prepare.js';
import { readTotals } from './snapshot.js';
import { removeRows, storeRows, type PreparedBatch } from './store-rows.js';
import { textReader } from './texts.js';
import type { WriteTask } from './thread-tasks.js';
import { lockUpgrade, outdatedRows } from './upgrade.js';

/** A batch this large is stored by a second thread while this one prepares the next. */
const MIN_FOR_THREAD = 1000;
const VERSIONS_PAGE = 5000;
const ARTICLES_PAGE = 200;

/** A staged file (see staging.ts) has no words and no labels, and is made in less memory. */
const PURPOSES = {
  search: { prepareRows, batchCharacters: 13_000_000, cacheMb: 128, groupsOnThread: true },
  staging: { prepareRows: prepareStagedRows, batchCharacters: 3_000_000, cacheMb: 16, groupsOnThread: false },
};

/** Labels the block's stale rows outside the transaction, so that a crawl can write meanwhile. */
function relabelBlock(database: Database, block: number, labeller?: Labeller): number {
  const stamp = stampOf(labeller);
  const { kinds, stamps } = readBlock(database, block);
  const readText = textReader(database);
  const fresh = new Map<number, Kind>();
  for (let row = 0; row < BLOCK_SIZE; row++) {
    const article = kinds[row] !== ABSENT && stamps[row] !== stamp && readText(block * BLOCK_SIZE + row);
    if (article) fresh.set(block * BLOCK_SIZE + row, kindOf(article, labeller));
  }
  const save = database.transaction(() => {
    const edits = new ColumnEdits(database);
    for (const [id, kind] of fresh) {
      if (edits.get('kinds', id) === ABSENT) continue;
      edits.setKind(id, kind);
      edits.set('stamps', id, stamp);
    }
    edits.save();
  });
  if (fresh.size) save.immediate();
  return fresh.size;
}

export class SqliteWriter implements IndexWriter {
  readonly batchCharacters: number;
  readonly events: SqliteEventStore;
  private thread?: Threads;
  private connection?: { identity: string; database: Database };

  /** It writes to the current database, whichever that is at each call, unless it is a rebuild's. */
  constructor(
    private readonly dataFolder: string,
    private readonly rebuildPath?: string,
    private readonly purpose: keyof typeof PURPOSES = 'search',
  ) {
    this.batchCharacters = PURPOSES[purpose].batchCharacters;
    this.events = new SqliteEventStore((work) => this.use(work), PURPOSES[purpose].groupsOnThread);
  }

  async loadedParts(): Promise<Set<string>> {
    return this.use((database) => new Set(database.prepare<[], string>('SELECT path FROM parts').pluck().all()));
  }

  async forgetParts(paths: string[]): Promise<void> {
    const forget = 'DELETE FROM parts WHERE path IN (SELECT value FROM json_each(?))';
    this.use((database) => database.prepare(forget).run(JSON.stringify(paths)));
  }

  prepare({ articles, parts, live }: IndexBatch, labeller?: Labeller): () => Promise<number> {
    const unknown = this.use((database) => {
      const isKnown = database.prepare('SELECT 1 FROM articles WHERE news_id = ? AND version >= ?').pluck();
      // In one transaction, or each lookup would take a lock of its own.
      return database.transaction(() =>
        articles.filter((article) => !isKnown.get(article.news_id, versionOf(article))),
      )();
    });
    const identity = this.connection?.identity;
    const prepareBatch = (): PreparedBatch => ({
      ...PURPOSES[this.purpose].prepareRows(unknown, labeller),
      parts,
      stamp: stampOf(labeller),
    });
    const ready = [prepareBatch()];
    return async () => {
      // Storing uses a batch up, so a second try prepares it again.
      const batch = ready.pop() ?? prepareBatch();
      const path = this.use((database) => database.name);
      // A rebuild has ended meanwhile, and its index may lack the rows that were passed over as known.
      if (this.connection?.identity !== identity) batch.parts = [];
      const inUse = currentPath(this.dataFolder);
      const isDraft = path === this.rebuildPath && path !== inUse;
      if (isDraft)
        batch.arrivals = inheritedArrivals(
          inUse,
          path,
          unknown.map(({ news_id }) => news_id),
        );
      if (live || batch.rows.length < MIN_FOR_THREAD) return this.use((database) => storeRows(database, batch));
      const { startIndexThreads } = await import('./threads.js');
      this.thread ??= startIndexThreads(1);
      const task: WriteTask = { path, batch, isDraft, cacheMb: PURPOSES[this.purpose].cacheMb };
      return this.thread.run<number>('store', task, movableMemoryOf(batch));
    };
  }

  async remove(newsIds: string[]): Promise<void> {
    this.use((database) => removeRows(database, newsIds));
  }

  async *versions(): AsyncGenerator<ArticleVersion[]> {
    const select = `SELECT news_id, version FROM articles WHERE news_id > ? ORDER BY news_id LIMIT ${VERSIONS_PAGE}`;
    for (let after = ''; ;) {
      const page = this.use((database) => database.prepare<[string], ArticleVersion>(select).all(after));
      if (page.length === 0) return;
      yield page;
      after = page[page.length - 1].news_id;
    }
  }

  async *relabel(labeller?: Labeller): AsyncGenerator<number> {
    for (let block = 0; block * BLOCK_SIZE < this.use(readTotals).rows; block++) {
      yield this.use((database) => relabelBlock(database, block, labeller));
    }
  }

  /** A commit is searchable at once, so this only ends the thread of a load. */
  async publish(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    await thread?.close();
  }

  async startRebuild(): Promise<Rebuild> {
    const path = pathForRebuild(this.dataFolder);
    const writer = new SqliteWriter(this.dataFolder, path);
    const removeOld = async (): Promise<void> => {
      await this.close();
      removeOlder(this.dataFolder, path);
    };
    await removeOld();
    await writer.loadedParts();
    return { writer, swap: async () => writer.use(makeCurrent), removeOld };
  }

  async startUpgrade(): Promise<Upgrade | undefined> {
    const isOutdated = (): boolean => this.use(outdatedRows) > 0;
    const unlock = isOutdated() ? lockUpgrade(currentPath(this.dataFolder)) : undefined;
    if (!unlock) return undefined;
    const upgrade = { articles: () => this.articles(), end: async () => unlock(!isOutdated()) };
    if (isOutdated()) return upgrade;
    await upgrade.end();
    return undefined;
  }

  async close(): Promise<void> {
    this.connection?.database.close();
    this.connection = undefined;
    await this.publish();
  }

  private async *articles(): AsyncGenerator<Article[]> {
    for (let first = 0; first < this.use(readTotals).rows; first += ARTICLES_PAGE) {
      const ids = Array.from({ length: ARTICLES_PAGE }, (_, row) => first + row);
      yield this.use((database) => ids.map(textReader(database)).filter((article) => article !== undefined));
      // A crawl's new articles are written on this same thread.
      await nextTurn();
    }
  }

  private use<Result>(work: (database: Database) => Result): Result {
    const path = this.rebuildPath ?? currentPath(this.dataFolder);
    if (this.rebuildPath && this.connection && !existsSync(path)) {
      throw new TinbaiError('Another rebuild of the index has started and taken the place of this one. Let it finish.');
    }
    if (this.connection?.identity !== identityOf(path)) {
      this.connection?.database.close();
      const database = openIndexFile(path);
      this.connection = { database, identity: identityOf(path) };
    }
    try {
      return work(this.connection.database);
    } catch (error) {
      throw explainDamage(error);
    }
  }
}

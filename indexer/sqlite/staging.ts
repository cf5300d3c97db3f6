// Finds the stories and events of a whole archive in a scratch file, before a search server gets the articles. The server
// would have to index an article a second time to change either.
import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import type { Article } from '../../core/article.js';
import { isReadOnly, type Database } from '../../core/database.js';
import { NoRoomToStage, type IndexBatch, type Placement, type Staging } from '../backend.js';
import { MAX_ARTICLES_PER_KEY } from '../text/reprints.js';
import { eventOf } from './events.js';
import { openIndexFile, pathForRebuild } from './index-file.js';
import type { StagedNotes } from './prepare.js';
import { textReader } from './texts.js';
import { SqliteWriter } from './writer.js';

/** Other programs need the disk too. */
const MIN_FREE_BYTES = 1 << 30;
const PAGE = 200;

/** A key that is full is left off the later rows, so a stock sentence cannot make every lookup long. */
const LIST_FULL_KEYS = `
  CREATE TABLE full_keys (key INTEGER PRIMARY KEY, last_id INTEGER);
  INSERT INTO full_keys SELECT key, (
    SELECT id FROM story_keys AS own CROSS JOIN articles USING (id) WHERE own.key = story_keys.key
    ORDER BY own.id LIMIT 1 OFFSET ${MAX_ARTICLES_PER_KEY - 1}
  ) FROM story_keys GROUP BY key HAVING count(*) > ${MAX_ARTICLES_PER_KEY}`;
const SELECT_FULL_KEYS = 'SELECT key, last_id FROM full_keys WHERE key IN (SELECT value FROM json_each(?))';
const SELECT_PAGE = `
  SELECT id, story, sketch, (SELECT min(id) FROM articles AS other WHERE other.story = articles.story)
  FROM articles WHERE id > ? ORDER BY id LIMIT ${PAGE}`;

type Row = [id: number, story: number, sketch: Uint8Array, firstOfStory: number];

function checkRoom(folder: string): void {
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize < MIN_FREE_BYTES) throw new NoRoomToStage(`The disk of ${folder} has less than 1 GB free.`);
}

class StagingWriter extends SqliteWriter {
  constructor(
    private readonly folder: string,
    path: string,
  ) {
    super(folder, path, 'staging');
  }

  override prepare(batch: IndexBatch): () => Promise<number> {
    const write = super.prepare(batch);
    checkRoom(this.folder);
    return write;
  }
}

function placed(database: Database, rows: Row[]): [Article, Placement][] {
  const readText = textReader(database);
  const articles = rows.map(([id]) => readText(id) as Article & StagedNotes);
  const allKeys = JSON.stringify(articles.flatMap(({ story_keys }) => story_keys));
  const lastIds = new Map(database.prepare<[string], [number, number | null]>(SELECT_FULL_KEYS).raw().all(allKeys));
  return rows.map(([id, story, sketch, first], at) => {
    const keys = articles[at].story_keys.filter((key) => id <= (lastIds.get(key) ?? id));
    const firstOfStory = first === id ? articles[at] : readText(first)!;
    return [articles[at], { signature: { sketch, keys }, firstOfStory, event: eventOf(database, story) }];
  });
}

function* pagesOf(database: Database): Generator<[Article, Placement][]> {
  database.exec(LIST_FULL_KEYS);
  const select = database.prepare<[number], Row>(SELECT_PAGE).raw();
  for (let rows = select.all(-1); rows.length; rows = select.all(rows.at(-1)![0]))
    yield database.transaction(() => placed(database, rows))();
}

/** Also removes what an interrupted rebuild of the index of this name left. Throws NoRoomToStage. */
export function openStaging(dataFolder: string, indexName: string): Staging {
  const parent = join(dataFolder, 'staging', indexName);
  if (isReadOnly(parent)) throw new NoRoomToStage(`${dataFolder} cannot be written to.`);
  rmSync(parent, { recursive: true, force: true });
  const folder = join(parent, randomUUID());
  mkdirSync(folder, { recursive: true });
  const path = pathForRebuild(folder);
  const writer = new StagingWriter(folder, path);
  return {
    writer,
    async *pages() {
      await writer.close();
      const database = openIndexFile(path);
      try {
        yield* pagesOf(database);
      } finally {
        database.close();
      }
    },
    async discard() {
      await writer.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

import type { Database } from '../../core/database.js';
import { addTo } from '../query/counting.js';
import { nextArrival } from './arrivals.js';
import { ABSENT, ColumnEdits } from './columns.js';
import { FIELD_COLUMNS } from './field-tokens.js';
import type { PreparedRow, PreparedRows } from './prepare.js';
import { packSegment } from './segment-draft.js';
import { packWaitingRows, storeSegment } from './segments.js';
import { readTotals } from './snapshot.js';
import { storyFinder } from './stories.js';
import { textReader } from './texts.js';

/** So many rows from small batches make a segment. */
const MAX_WAITING_ROWS = 4096;

export interface PreparedBatch extends PreparedRows {
  parts: string[];
  stamp: number;
  /** One for each row, in a rebuild. */
  arrivals?: number[];
}

/** Gives a function that takes a row out. Its words stay indexed until a rebuild; no search gets past the mark. */
function rowRemover(database: Database, edits: ColumnEdits, tags: Map<string, number>): (id: number) => void {
  const removals = ['articles', 'texts'].map((table) => database.prepare(`DELETE FROM ${table} WHERE id = ?`));
  const readText = textReader(database);
  return (id) => {
    for (const tag of new Set(readText(id)?.tags)) addTo(tags, tag, -1);
    for (const removal of removals) removal.run(id);
    edits.set('kinds', id, ABSENT);
  };
}

function countTags(database: Database, changes: Map<string, number>): void {
  const count = database.prepare(
    'INSERT INTO tags VALUES (?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count',
  );
  for (const [tag, change] of changes) count.run(tag, change);
}

export function removeRows(database: Database, newsIds: string[]): void {
  const remove = database.transaction(() => {
    const edits = new ColumnEdits(database);
    const tags = new Map<string, number>();
    const select = 'SELECT id FROM articles WHERE news_id IN (SELECT value FROM json_each(?))';
    const ids = database.prepare<[string], number>(select).pluck().all(JSON.stringify(newsIds));
    ids.forEach(rowRemover(database, edits, tags));
    edits.save();
    countTags(database, tags);
  });
  remove.immediate();
}

/** Gives, by id, the rows that were newer than the index's. Ids run on from `firstId`, and the other rows' stay unused. */
function storeArticles(
  database: Database,
  { rows, stamp, arrivals }: PreparedBatch,
  firstId: number,
): Map<number, PreparedRow> {
  const current = database.prepare<[string], { id: number; version: number; arrival: number }>(
    'SELECT id, version, arrival FROM articles WHERE news_id = ?',
  );
  const addArticle = database.prepare('INSERT INTO articles VALUES (?, ?, ?, ?, ?, ?, ?, ?)');
  const addText = database.prepare('INSERT INTO texts VALUES (?, CAST(? AS TEXT))');
  const edits = new ColumnEdits(database);
  const stories = storyFinder(
    database,
    edits,
    rows.map(({ signature }) => signature),
  );
  const tags = new Map<string, number>();
  const removeRow = rowRemover(database, edits, tags);
  const stored = new Map<number, PreparedRow>();
  const now = nextArrival(database);
  for (const [at, row] of rows.entries()) {
    const old = current.get(row.newsId);
    const id = firstId + at;
    edits.set('times', id, row.time);
    if (old && old.version >= row.version) continue;
    const story = stories.storyOf(id, row.signature);
    if (old) removeRow(old.id);
    const [arrival, time] = [old?.arrival ?? arrivals?.[at] ?? now, Number.isNaN(row.time) ? null : row.time];
    addArticle.run(id, row.newsId, row.version, story, row.signature.sketch, arrival, time, row.kind.site);
    addText.run(id, row.text);
    edits.setKind(id, row.kind);
    edits.set('stories', id, story);
    edits.set('stamps', id, stamp);
    for (const tag of new Set(row.tags)) addTo(tags, tag);
    stored.set(id, row);
  }
  stories.save();
  edits.save();
  countTags(database, tags);
  return stored;
}

/** Last, and on their own: other statements between them would make FTS5 flush each time. */
function storeTokens(database: Database, rows: Map<number, PreparedRow>): void {
  for (const table of ['plain', 'exact'] as const) {
    const addTokens = database.prepare(`INSERT INTO ${table}_tokens (rowid, text) VALUES (?, ?)`);
    for (const [id, { tokens }] of rows) if (tokens) addTokens.run(BigInt(id), tokens[table]);
  }
  const addFields = database.prepare(`INSERT INTO field_tokens (rowid, ${FIELD_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?)`);
  for (const [id, { fieldTokens }] of rows) if (fieldTokens) addFields.run(BigInt(id), ...fieldTokens);
}

/** One transaction holds the rows and the record of their parts, so a crash leaves both or neither. It uses the batch up. */
export function storeRows(database: Database, batch: PreparedBatch): number {
  const segments = batch.segments?.map(packSegment);
  const store = database.transaction(() => {
    const firstId = readTotals(database).rows;
    // Before the rows are stored, or the segments would not be in the order of their ids.
    if (segments) packWaitingRows(database, firstId, segments.length ? 1 : MAX_WAITING_ROWS);
    const stored = storeArticles(database, batch, firstId);
    segments?.reduce((first, segment) => first + storeSegment(database, first, segment), firstId);
    const lengths = [0, 1, 2].map((field) => batch.rows.reduce((sum, row) => sum + row.lengths[field], 0));
    database
      .prepare('UPDATE totals SET rows = rows + ?, title = title + ?, sapo = sapo + ?, content = content + ?')
      .run(batch.rows.length, ...lengths);
    const addPart = database.prepare('INSERT OR IGNORE INTO parts VALUES (?)');
    for (const part of batch.parts) addPart.run(part);
    storeTokens(database, stored);
    return stored.size;
  });
  return store.immediate();
}

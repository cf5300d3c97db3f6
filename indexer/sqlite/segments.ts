// Stores segments. See segment-format.ts.
import { makeArticle } from '../../core/article.js';
import type { Database } from '../../core/database.js';
import { readArticle } from '../text/article-words.js';
import { SegmentBuilder } from './segment-builder.js';
import { packSegment } from './segment-draft.js';
import type { PackedSegment, WordArrays } from './segment-format.js';
import { summaryOf } from './segment-summary.js';
import { selectValue } from './statements.js';
import { textReader } from './texts.js';
import { outdatedRows } from './upgrade.js';

export interface SegmentPlace {
  id: number;
  /** The id of its first row. */
  first: number;
  rows: number;
  lastPosition: number;
}

/** By segment first, so that a new one is appended to the table. */
export function postingsKey(segment: number, word: number): number {
  return segment * 2 ** 32 + word;
}

/** Oldest first. */
export function readSegments(database: Database): SegmentPlace[] {
  return database.prepare<[], SegmentPlace>('SELECT * FROM segments ORDER BY id').all();
}

/** The id from which rows wait in FTS5 for their segment. */
export function firstWaitingRow(database: Database): number {
  const end = selectValue<number>(database, 'SELECT first + rows FROM segments ORDER BY id DESC LIMIT 1');
  return end ?? outdatedRows(database);
}

/** Counts the segment's rows into the vocabulary, and gives the id of each of its words. */
function storeWords(database: Database, { words, frequencies }: PackedSegment): number[] {
  // Each statement takes all the words, since a call into SQLite costs more than a row does.
  const firstId = selectValue<number>(database, 'SELECT words FROM totals')!;
  const select = 'SELECT json_group_array(words.id ORDER BY key) FROM json_each(?) LEFT JOIN words ON word = value';
  const known = JSON.parse(selectValue<string>(database, select, JSON.stringify(words))!) as (number | null)[];
  const added: string[] = [];
  const ids = known.map((id, at) => id ?? firstId + added.push(words[at]) - 1);
  database.prepare('INSERT INTO words SELECT value, ? + key FROM json_each(?)').run(firstId, JSON.stringify(added));
  database.prepare('UPDATE totals SET words = ?').run(firstId + added.length);
  // A word's id above its frequency, which is at most MAX_SEGMENT_ROWS.
  const counts = Float64Array.from(ids, (id, at) => id * 2 ** 16 + frequencies[at]).sort();
  const count = `INSERT INTO word_counts SELECT value >> 16, value & 0xffff FROM json_each(?) WHERE true
    ON CONFLICT DO UPDATE SET articles = articles + excluded.articles`;
  database.prepare(count).run(`[${counts.join()}]`);
  return ids;
}

/** Gives the number of its rows. */
export function storeSegment(database: Database, first: number, segment: PackedSegment): number {
  const { lastInsertRowid: segmentId } = database
    .prepare('INSERT INTO segments VALUES (NULL, ?, ?, ?)')
    .run(first, segment.rowCount, segment.lastPosition);
  const unitsOf = ({ units, ends }: WordArrays, word: number): Uint16Array =>
    units.subarray(word === 0 ? 0 : ends[word - 1], ends[word]);
  const bytesOf = (units?: Uint16Array): Uint8Array | null =>
    units ? new Uint8Array(units.buffer, units.byteOffset, units.byteLength) : null;
  const ids = storeWords(database, segment);
  const insert = database.prepare('INSERT INTO postings VALUES (?, ?, ?, ?)');
  for (const word of [...ids.keys()].sort((one, other) => ids[one] - ids[other])) {
    const rows = unitsOf(segment.rows, word);
    const arrays = [summaryOf(rows, segment.rowCount), rows, unitsOf(segment.positions, word)];
    insert.run(postingsKey(segmentId, ids[word]), ...arrays.map(bytesOf));
  }
  return segment.rowCount;
}

/** Moves the rows before `end` that wait in FTS5 into a segment, if there are `minRows` of them. */
export function packWaitingRows(database: Database, end: number, minRows: number): void {
  const first = firstWaitingRow(database);
  if (end - first < minRows) return;
  const [builder, readText] = [new SegmentBuilder(), textReader(database)];
  for (let id = first; id < end; id++) {
    const article = readText(id) ?? makeArticle({});
    builder.add(article, readArticle(article));
  }
  storeSegment(database, first, packSegment(builder.draft()));
  if (outdatedRows(database) > 0) return;
  for (const table of ['plain_tokens', 'exact_tokens'])
    database.exec(`INSERT INTO ${table} (${table}) VALUES ('delete-all')`);
}

import type { Article } from '../../core/article.js';
import type { Database } from '../../core/database.js';
import type { IndexedArticle } from '../search-index.js';
import type { ColumnCache, Columns, Kind } from './columns.js';
import { eventOf } from './events.js';
import type { IdSet } from './id-sets.js';
import { Postings } from './postings.js';
import { textReader } from './texts.js';

export type IndexTotals = Record<'rows' | 'title' | 'sapo' | 'content' | 'words', number>;

export function readTotals(database: Database): IndexTotals {
  return database.prepare('SELECT * FROM totals').get() as IndexTotals;
}

/** The index as one read transaction sees it. */
export interface Snapshot {
  database: Database;
  totals: IndexTotals;
  columns: Columns;
  kinds: Kind[];
  /** The rows that are neither superseded nor removed. */
  present: IdSet;
  postings: Postings;
  /** A zero for each of these rows, and any number for the others. It is good until the next call. */
  keysFor(ids: Int32Array): Float64Array;
  /** Quicker than `article`, which adds the labels, the story and the event. */
  text(id: number): Article;
  article(id: number): IndexedArticle;
}

/** One search is several read transactions, and they ask for the same words. */
const lastPostings = new WeakMap<Database, Postings>();

export function takeSnapshot(database: Database, cache: ColumnCache): Snapshot {
  const totals = readTotals(database);
  cache.refresh();
  const { columns, kinds, present } = cache;
  const readText = textReader(database);
  const article = (id: number): IndexedArticle => {
    const { predicted_topic, sentiment } = kinds[columns.kinds[id]];
    return Object.assign(readText(id) as Article, {
      story_id: String(columns.stories[id]),
      event_id: eventOf(database, columns.stories[id]),
      predicted_topic,
      sentiment,
    });
  };
  const last = lastPostings.get(database);
  const postings = last?.rows === totals.rows ? last : new Postings(database, totals.rows, last);
  lastPostings.set(database, postings);
  postings.forgetOldest();
  return {
    database,
    totals,
    columns,
    kinds,
    present,
    postings,
    keysFor: (ids) => cache.keysFor(ids),
    text: (id) => readText(id) as Article,
    article,
  };
}

import { once } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import type { Database } from '../../core/database.js';
import type { IndexedArticle, SearchIndex, SearchRequest } from '../search-index.js';
import { searcherOver } from '../searcher.js';
import { explainDamage, identityOf, openIndexFile } from './index-file.js';
import { SqliteReader } from './reader.js';
import { storeRows, type PreparedBatch } from './store-rows.js';

const WALK_STEP = 200;

let index: SearchIndex | undefined;
let writing: { identity: string; database: Database } | undefined;

async function onIndex<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw explainDamage(error);
  }
}

export interface ReadTask {
  dataFolder: string;
  method: Exclude<keyof SearchIndex, 'walk' | 'close'>;
  argument: never;
}

export function answer({ dataFolder, method, argument }: ReadTask): Promise<unknown> {
  const opened = (index ??= searcherOver(new SqliteReader(dataFolder), dataFolder));
  return onIndex<unknown>(() => opened[method](argument));
}

/** Posts some articles, and goes on only if the answer is `true`. An empty list ends the walk. */
export function walk(task: { dataFolder: string; request: SearchRequest; port: MessagePort }): Promise<void> {
  const { dataFolder, request, port } = task;
  const walked = (index ??= searcherOver(new SqliteReader(dataFolder), dataFolder));
  const closed = once(port, 'close').then(() => [false]);
  const isMoreWanted = async (articles: IndexedArticle[]): Promise<boolean> => {
    port.postMessage(articles);
    return (await Promise.race([once(port, 'message'), closed]))[0] as boolean;
  };
  return onIndex(async () => {
    const articles: IndexedArticle[] = [];
    for await (const article of walked.walk(request)) {
      if (articles.push(article) === WALK_STEP && !(await isMoreWanted(articles.splice(0)))) return;
    }
    if (articles.length === 0 || (await isMoreWanted(articles))) port.postMessage([]);
  });
}

export interface WriteTask {
  path: string;
  batch: PreparedBatch;
  /** The file is a rebuild's and not yet in use, so a power cut may spoil it. */
  isDraft: boolean;
  /** Story keys and ids are looked up at random. Those of a million articles take 128 MB. */
  cacheMb: number;
}

export function store({ path, batch, isDraft, cacheMb }: WriteTask): Promise<number> {
  return onIndex(() => {
    if (writing?.identity !== identityOf(path)) {
      writing?.database.close();
      writing = { database: openIndexFile(path), identity: identityOf(path) };
      writing.database.pragma(`cache_size = ${-1024 * cacheMb}`);
    }
    // Each batch rewrites most pages of the story keys, so waiting for the disk takes longer as the index grows.
    writing.database.pragma(`synchronous = ${isDraft ? 'OFF' : 'NORMAL'}`);
    return storeRows(writing.database, batch);
  });
}

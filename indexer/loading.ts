import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Article } from '../core/article.js';
import type { Labeller } from '../core/labeller.js';
import { log } from '../core/log.js';
import { retryWhileUnavailable } from '../core/waiting.js';
import type { Archive } from '../storage/archive/archive.js';
import { DamagedPart } from '../storage/archive/part-format.js';
import { FileNotFound } from '../storage/files/file-store.js';
import { RebuildLost, type IndexBatch, type IndexWriter, type Rebuild } from './backend.js';
import { EventAssigner } from './events/assigning.js';

export interface LoadOptions {
  labeller?: Labeller;
  /** Stops after the batch in hand. */
  signal?: AbortSignal;
  /** Stops the waiting for a service that is down. */
  retryUntil?: AbortSignal;
  /** Told how many articles an upgrade has copied. */
  onUpgrade?(done: number): void;
  /** Told how many articles have been read for their events. */
  onEvents?(done: number): void;
  onProgress?(done: { indexed: number; partsRead: number; parts: number }): void;
}

export interface Loaded {
  indexed: number;
  /** A message for each part that could not be read, by path. The other parts are loaded all the same. */
  damaged: Map<string, string>;
}

/** What an article takes beside its text, as a number of characters. */
const ARTICLE_OVERHEAD = 400;

export function sizeOf(articles: Article[]): number {
  return articles.reduce((size, { sapo, content }) => size + sapo.length + content.length + ARTICLE_OVERHEAD, 0);
}

export function waitingForIndex<Result>(call: () => Promise<Result>, retryUntil?: AbortSignal): Promise<Result> {
  return retryWhileUnavailable('The search index', call, retryUntil);
}

/** Reads the next batch while the last is being written. Gives false if compaction took a part away meanwhile. */
async function loadParts(
  archive: Archive,
  writer: IndexWriter,
  paths: string[],
  loaded: Loaded,
  options: LoadOptions,
): Promise<boolean> {
  const { labeller, signal, retryUntil, onProgress } = options;
  let batch: IndexBatch = { articles: [], parts: [] };
  let size = 0;
  let partsRead = 0;
  let isComplete = true;
  let writing = Promise.resolve();
  const flush = async (): Promise<void> => {
    const write = writer.prepare(batch, labeller);
    [batch, size] = [{ articles: [], parts: [] }, 0];
    await writing;
    writing = waitingForIndex(write, retryUntil).then((count) => {
      loaded.indexed += count;
      onProgress?.({ indexed: loaded.indexed, partsRead, parts: paths.length });
    });
    // A failure is thrown by the next flush.
    writing.catch(() => undefined);
  };
  const readPart = async (path: string): Promise<void> => {
    for await (const articles of archive.readBatches(path)) {
      if (size >= writer.batchCharacters) await flush();
      if (signal?.aborted) return;
      for (const article of articles) batch.articles.push(article);
      size += sizeOf(articles);
    }
    batch.parts.push(path);
  };
  try {
    for (const path of paths) {
      if (signal?.aborted) break;
      await retryWhileUnavailable('The archive', () => readPart(path), retryUntil).catch((error: unknown) => {
        if (error instanceof FileNotFound) isComplete = false;
        else if (error instanceof DamagedPart) loaded.damaged.set(path, error.message);
        else throw error;
      });
      partsRead++;
    }
    if (batch.articles.length || batch.parts.length) await flush();
  } finally {
    await writing;
  }
  return isComplete;
}

async function listParts(archive: Archive): Promise<Set<string>> {
  const paths = new Set<string>();
  for await (const { path } of archive.parts()) paths.add(path);
  return paths;
}

/** Loads the parts that the index has no record of, and adds to `loaded`. */
export async function loadMissing(
  archive: Archive,
  writer: IndexWriter,
  options: LoadOptions,
  loaded: Loaded = { indexed: 0, damaged: new Map() },
): Promise<Loaded> {
  const { retryUntil, signal } = options;
  for (let isComplete = false; !isComplete && !signal?.aborted;) {
    // In this order, so that a part that arrives between the two is not taken for one that is gone.
    const recorded = await waitingForIndex(() => writer.loadedParts(), retryUntil);
    const present = await retryWhileUnavailable('The archive', () => listParts(archive), retryUntil);
    const missing = [...present].filter((path) => !recorded.has(path) && !loaded.damaged.has(path));
    const gone = [...recorded].filter((path) => !present.has(path));
    isComplete = await loadParts(archive, writer, missing, loaded, options);
    if (gone.length) await waitingForIndex(() => writer.forgetParts(gone), retryUntil);
  }
  await waitingForIndex(() => writer.publish(), retryUntil);
  return loaded;
}

/** Gives events to the articles that wait for them. False if another process is at it, or it was stopped. */
export function assignEvents(assigner: EventAssigner, { signal, retryUntil, onEvents }: LoadOptions): Promise<boolean> {
  return waitingForIndex(() => assigner.assignWaiting({ signal, onProgress: onEvents }), retryUntil);
}

type Fill = (writer: IndexWriter) => Promise<void>;

async function loadAndSwap(archive: Archive, rebuild: Rebuild, options: LoadOptions, fill?: Fill): Promise<Loaded> {
  const { writer, replicate, swap, removeOld } = rebuild;
  const assigner = new EventAssigner(writer.events);
  try {
    await fill?.(writer);
    const loaded = await loadMissing(archive, writer, options);
    await assignEvents(assigner, options);
    if (replicate && !options.signal?.aborted)
      await waitingForIndex(() => replicate(options.signal), options.retryUntil);
    // Crawls went on writing to the old index. Their parts are in the archive: one pass takes those of the long load,
    // and one after the swap takes the last few.
    await loadMissing(archive, writer, options, loaded);
    if (options.signal?.aborted) return loaded;
    await waitingForIndex(swap, options.retryUntil);
    await loadMissing(archive, writer, options, loaded);
    await assignEvents(assigner, options);
    await waitingForIndex(removeOld, options.retryUntil);
    return loaded;
  } finally {
    await writer.close();
  }
}

/** Loads a new index beside the one in use, and swaps them. If it is stopped, the old one stays. `fill` loads it first. */
export async function rebuildIndex(
  archive: Archive,
  current: IndexWriter,
  options: LoadOptions,
  fill?: Fill,
): Promise<Loaded> {
  try {
    return await loadAndSwap(archive, await current.startRebuild(), options, fill);
  } catch (error) {
    if (!(error instanceof RebuildLost)) throw error;
    log.warn(`${error.message} Starting the rebuild again, with replicas this time.`);
    const rebuild = await waitingForIndex(() => current.startRebuild({ isReplicated: true }), options.retryUntil);
    return loadAndSwap(archive, rebuild, options, fill);
  }
}

/** Gives the articles that other models labelled the labels of these, and counts them. */
export async function relabel(
  writer: IndexWriter,
  options: LoadOptions,
  onStep?: (done: number) => void,
): Promise<number> {
  let done = 0;
  await waitingForIndex(async () => {
    for await (const count of writer.relabel(options.labeller)) {
      done += count;
      onStep?.(done);
      await nextTurn();
      if (options.signal?.aborted) break;
    }
    await writer.publish();
  }, options.retryUntil);
  return done;
}

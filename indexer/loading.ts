import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Article } from '../core/article.js';
import type { Labeller } from '../core/labeller.js';
import { retryWhileUnavailable } from '../core/waiting.js';
import type { Archive } from '../storage/archive/archive.js';
import { DamagedPart } from '../storage/archive/part-format.js';
import { placeOfPart } from '../storage/archive/part-names.js';
import { FileNotFound, type FileEntry } from '../storage/files/file-store.js';
import type { IndexWriter } from './backend.js';
import { Batcher, waitingForIndex } from './batcher.js';
import type { EventAssigner } from './events/assigning.js';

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
  /** Told how many articles have gone from a rebuild's scratch copy to the search server. */
  onSent?(done: number): void;
  onProgress?(done: { indexed: number; partsRead: number; parts: number }): void;
}

export interface Loaded {
  indexed: number;
  /** A message for each part that could not be read, by path. The other parts are loaded all the same. */
  damaged: Map<string, string>;
}

/** While one part is worked on, so many of the next are fetched, if they are small. A remote store answers slowly. */
const READ_AHEAD = { parts: 6, maxBytes: 2 << 20 };

/** Starts to read at once. A failure is thrown only when the batches are asked for. */
function startReading(archive: Archive, path: string): AsyncIterable<Article[]> {
  const batches = archive.readBatches(path);
  const first = batches.next();
  first.catch(() => undefined);
  return (async function* () {
    const { done, value } = await first;
    if (done) return;
    yield value;
    yield* batches;
  })();
}

/** Gives false if compaction took a part away meanwhile. */
async function loadParts(
  archive: Archive,
  writer: IndexWriter,
  parts: FileEntry[],
  loaded: Loaded,
  options: LoadOptions,
): Promise<boolean> {
  const { signal, retryUntil, onProgress } = options;
  let partsRead = 0;
  let isComplete = true;
  const batcher = new Batcher(writer, options, (count) => {
    loaded.indexed += count;
    onProgress?.({ indexed: loaded.indexed, partsRead, parts: parts.length });
  });
  const started = new Map<string, AsyncIterable<Article[]>>();
  const readPart = async (path: string): Promise<void> => {
    const batches = started.get(path) ?? archive.readBatches(path);
    started.delete(path);
    for await (const articles of batches) {
      if (signal?.aborted) return;
      await batcher.add(articles);
    }
    batcher.endParts([path]);
  };
  try {
    for (const [at, { path }] of parts.entries()) {
      if (signal?.aborted) break;
      for (const next of parts.slice(at + 1, at + 1 + READ_AHEAD.parts))
        if (next.size <= READ_AHEAD.maxBytes && !started.has(next.path))
          started.set(next.path, startReading(archive, next.path));
      await retryWhileUnavailable('The archive', () => readPart(path), retryUntil).catch((error: unknown) => {
        if (error instanceof FileNotFound) isComplete = false;
        else if (error instanceof DamagedPart) loaded.damaged.set(path, error.message);
        else throw error;
      });
      partsRead++;
    }
    await batcher.flush();
  } finally {
    await batcher.written();
  }
  return isComplete;
}

/** By day and then by site, so that the rows that are loaded last are the newest of all sites. */
async function listParts(archive: Archive): Promise<Map<string, FileEntry>> {
  const parts: [day: string, part: FileEntry][] = [];
  for await (const part of archive.parts()) parts.push([placeOfPart(part.path).day, part]);
  parts.sort(([one], [other]) => (one === other ? 0 : one < other ? -1 : 1));
  return new Map(parts.map(([, part]) => [part.path, part]));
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
    const missing = [...present.values()].filter(({ path }) => !recorded.has(path) && !loaded.damaged.has(path));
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

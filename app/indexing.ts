import type { Article } from '../core/article.js';
import { explain } from '../core/errors.js';
import { log } from '../core/log.js';
import { startProgress } from '../core/progress.js';
import type { Settings } from '../core/settings.js';
import { counted } from '../core/text.js';
import { startThread } from '../core/threads.js';
import { sleep } from '../core/waiting.js';
import type { IndexWriter } from '../indexer/backend.js';
import { sizeOf } from '../indexer/batcher.js';
import { EventAssigner } from '../indexer/events/assigning.js';
import type { FollowerResult } from '../indexer/follower.js';
import { assignEvents, loadMissing, relabel, type Loaded, type LoadOptions } from '../indexer/loading.js';
import { openIndexWriter, withIndex } from '../indexer/open.js';
import { rebuildIndex } from '../indexer/rebuild.js';
import type { SearchIndex } from '../indexer/search-index.js';
import { upgradeIndex } from '../indexer/upgrade.js';
import { Archive } from '../storage/archive/archive.js';
import { archiveCounts, warnOfLoss } from '../storage/archive/newest.js';
import { openFileStore } from '../storage/files/open.js';
import type { FollowerStart } from './indexing-thread.js';

/** Characters of articles that may wait for the index. Beyond that, parts are read from the archive later. */
const MAX_WAITING = 8_000_000;
const EVENTS_RETRY_MS = 500;

export interface IndexSyncOptions {
  rebuild?: boolean;
  /** Rebuild even where the index holds the last copy of some articles. */
  force?: boolean;
  signal?: AbortSignal;
}

export interface IndexSyncResult {
  indexed: number;
  relabelled: number;
  /** Parts that could not be read. Each has been named in the log. */
  damaged: number;
}

/** A rebuild holds the right to upgrade an old index, so that no crawl starts an upgrade that would take its place. */
async function rebuildAlone(archive: Archive, writer: IndexWriter, options: LoadOptions): Promise<Loaded> {
  const upgrade = await writer.startUpgrade().catch(() => undefined);
  return rebuildIndex(archive, writer, options).finally(() => upgrade?.end());
}

/**
 * Loads the parts that the index lacks, upgrades an index of an earlier release, and relabels if the models have changed.
 * All is searchable when it returns.
 */
export async function syncIndex(
  settings: Settings,
  { rebuild = false, force = false, signal }: IndexSyncOptions = {},
): Promise<IndexSyncResult> {
  try {
    if (rebuild && !force) await (await import('./last-copies.js')).refuseToDropLastCopies(settings, signal);
  } catch (error) {
    if (!signal?.aborted) throw error;
    return { indexed: 0, relabelled: 0, damaged: 0 };
  }
  const { loadLabeller } = await import('../classifier/labeller.js');
  const files = await openFileStore(settings);
  const writer = await openIndexWriter(settings);
  const progress = startProgress();
  try {
    // A service that goes down on the way is waited for, but one that is down from the start is an error.
    if (!rebuild) await writer.loadedParts();
    const options: LoadOptions = {
      labeller: await loadLabeller(files),
      signal,
      retryUntil: signal,
      onUpgrade: (done) => progress.update(() => `Brought ${counted(done, 'indexed article')} up to date.`, done),
      onEvents: (done) => progress.update(() => `Grouped ${counted(done, 'article')} into events.`, done),
      onSent: (done) => progress.update(() => `Sent ${counted(done, 'article')} to Elasticsearch.`, done),
      onProgress: ({ indexed, partsRead, parts }) =>
        progress.update(
          () => `Indexed ${counted(indexed, 'article')}; read ${partsRead} of ${counted(parts, 'part')}.`,
          indexed,
        ),
    };
    const archive = new Archive(files);
    const { indexed, damaged } = await (rebuild ? rebuildAlone : loadMissing)(archive, writer, options);
    for (const message of damaged.values()) log.warn(message);
    if (!rebuild && !signal?.aborted) await upgradeIndex(archive, writer, options);
    const showRelabelled = (done: number): void =>
      progress.update(() => `Labelled ${counted(done, 'indexed article')}.`, done);
    const relabelled = signal?.aborted ? 0 : await relabel(writer, options, showRelabelled);
    const assigner = new EventAssigner(writer.events);
    // A crawl may be at it, with a backlog from before these articles.
    while (!signal?.aborted && !(await assignEvents(assigner, options))) await sleep(EVENTS_RETRY_MS, signal);
    return { indexed, relabelled, damaged: damaged.size };
  } finally {
    progress.end();
    await writer.close();
  }
}

/**
 * `syncIndex` with checks. It warns of parts that the archive has lost, and where there was nothing to load it counts the
 * articles that the index is `lacking` all the same.
 */
export async function updateIndex(
  settings: Settings,
  options: IndexSyncOptions = {},
): Promise<IndexSyncResult & { lacking: number }> {
  const archive = new Archive(await openFileStore(settings));
  if (!options.rebuild) await warnOfLoss(archive, settings, options.signal);
  const result = await syncIndex(settings, options);
  if (options.rebuild || result.indexed > 0 || result.damaged > 0 || options.signal?.aborted)
    return { ...result, lacking: 0 };
  const { articles } = await archiveCounts(archive, settings);
  return withIndex(settings, undefined, async (index) => {
    // A crawl may have added a part since the load.
    if ((await index.count()) < articles) result.indexed = (await syncIndex(settings, options)).indexed;
    return { ...result, lacking: options.signal?.aborted ? 0 : Math.max(0, articles - (await index.count())) };
  });
}

export interface Indexing {
  /** Call it once the part is in the archive. It never blocks or throws. */
  add(part: string, articles: Article[]): void;
  /** Looks for parts that the index lacks, as it does by itself at the start. */
  catchUp(): void;
  /** Writes what is waiting, but gives up soon on an index that is down. The signal cuts a long catch-up short. */
  finish(signal?: AbortSignal): Promise<FollowerResult>;
}

/** Indexes beside a crawl, on a thread of its own. A failure is logged and leaves the index behind; the crawl goes on. */
export function startIndexing(settings: Settings): Indexing {
  const thread = startThread('app/indexing-thread.js', { maxYoungGenerationSizeMb: 16 });
  const backlog = new Int32Array(new SharedArrayBuffer(4));
  let hasFailed = false;
  async function send<Result>(task: string, input?: unknown): Promise<Result | undefined> {
    try {
      return hasFailed ? undefined : await thread.run<Result>(task, input);
    } catch (error) {
      if (!hasFailed) log.warn(`Articles are being archived but not indexed. ${explain(error)}`);
      hasFailed = true;
    }
  }
  void send('start', { variables: settings.variables, backlog } satisfies FollowerStart);
  return {
    add(part, articles) {
      if (Atomics.load(backlog, 0) > MAX_WAITING) return void send('catchUp');
      Atomics.add(backlog, 0, sizeOf(articles));
      void send('add', { part, articles });
    },
    catchUp: () => void send('catchUp'),
    async finish(signal) {
      const stop = (): void => void send('stop');
      if (signal?.aborted) stop();
      signal?.addEventListener('abort', stop, { once: true });
      const result = await send<FollowerResult>('finish');
      signal?.removeEventListener('abort', stop);
      await thread.close();
      return result ?? { indexed: 0, behind: true };
    },
  };
}

/** For a server: upgrades an index of an earlier release on another thread. It never throws, and the signal ends it. */
export async function upgradeInBackground(settings: Settings, index: SearchIndex, signal?: AbortSignal): Promise<void> {
  if (!(await index.isOutdated().catch(() => false)) || signal?.aborted) return;
  await startIndexing(settings).finish(signal);
}

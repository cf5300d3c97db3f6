// Loads a new index beside the one in use, and swaps them.
import type { Article } from '../core/article.js';
import { log } from '../core/log.js';
import type { Archive } from '../storage/archive/archive.js';
import { NoRoomToStage, RebuildLost } from './backend.js';
import type { IndexWriter, Placement, Rebuild, Staging } from './backend.js';
import { Batcher, waitingForIndex } from './batcher.js';
import { EventAssigner } from './events/assigning.js';
import { assignEvents, loadMissing, type Loaded, type LoadOptions } from './loading.js';

/** Loads what it has before the archive is read. */
type Fill = (writer: IndexWriter) => Promise<void>;

async function loadWhole(archive: Archive, writer: IndexWriter, options: LoadOptions, fill?: Fill): Promise<Loaded> {
  await fill?.(writer);
  const loaded = await loadMissing(archive, writer, options);
  await assignEvents(new EventAssigner(writer.events), options);
  return loaded;
}

async function copyStaged(staging: Staging, writer: IndexWriter, options: LoadOptions): Promise<void> {
  const parts = [...(await staging.writer.loadedParts())];
  const placements = new WeakMap<Article, Placement>();
  let sent = 0;
  const onWritten = (count: number): void => options.onSent?.((sent += count));
  async function* pages(): AsyncGenerator<Article[]> {
    for await (const page of staging.pages()) {
      for (const [article, placement] of page) placements.set(article, placement);
      yield page.map(([article]) => article);
    }
  }
  await new Batcher(writer, options, onWritten, placements).copy(pages(), parts, options.signal);
  await waitingForIndex(() => writer.publish(), options.retryUntil);
}

async function firstLoad(archive: Archive, rebuild: Rebuild, options: LoadOptions, fill?: Fill): Promise<Loaded> {
  let staging: Staging | undefined;
  try {
    staging = await rebuild.openStaging?.();
    const loaded = await loadWhole(archive, staging?.writer ?? rebuild.writer, options, fill);
    if (staging && !options.signal?.aborted) await copyStaged(staging, rebuild.writer, options);
    return loaded;
  } catch (error) {
    if (!(error instanceof NoRoomToStage)) throw error;
    log.warn(`${error.message} The rebuild goes on with no scratch copy of the archive, which is slower.`);
  } finally {
    await staging?.discard();
  }
  return loadWhole(archive, rebuild.writer, options, fill);
}

async function loadAndSwap(archive: Archive, rebuild: Rebuild, options: LoadOptions, fill?: Fill): Promise<Loaded> {
  const { writer, replicate, swap, removeOld } = rebuild;
  const { signal, retryUntil } = options;
  try {
    const loaded = await firstLoad(archive, rebuild, options, fill);
    if (replicate && !signal?.aborted) await waitingForIndex(() => replicate(signal), retryUntil);
    // Crawls went on writing to the old index. Their parts are in the archive: one pass takes those of the long load,
    // and one after the swap takes the last few.
    await loadMissing(archive, writer, options, loaded);
    if (signal?.aborted) return loaded;
    await waitingForIndex(swap, retryUntil);
    await loadMissing(archive, writer, options, loaded);
    await assignEvents(new EventAssigner(writer.events), options);
    await waitingForIndex(removeOld, retryUntil);
    return loaded;
  } finally {
    await writer.close();
  }
}

/** If it is stopped, the old index stays. */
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

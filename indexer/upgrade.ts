import { log } from '../core/log.js';
import type { Archive } from '../storage/archive/archive.js';
import type { IndexWriter, Upgrade } from './backend.js';
import { Batcher, waitingForIndex } from './batcher.js';
import type { LoadOptions } from './loading.js';
import { rebuildIndex } from './rebuild.js';

async function copy(from: IndexWriter, old: Upgrade, to: IndexWriter, options: LoadOptions): Promise<void> {
  // Read first, so that every row of these parts is among those copied.
  const parts = [...(await from.loadedParts())];
  let copied = 0;
  const batcher = new Batcher(to, options, (count) => options.onUpgrade?.((copied += count)));
  await batcher.copy(old.articles(), parts, options.signal);
}

/**
 * Replaces an index of an earlier release, which answers until then. The rows come from the old index itself, so an
 * article whose part is lost or damaged is kept. Gives false if there was nothing to do, another process is at it, or it
 * was stopped.
 */
export async function upgradeIndex(archive: Archive, writer: IndexWriter, options: LoadOptions): Promise<boolean> {
  const old = await waitingForIndex(() => writer.startUpgrade(), options.retryUntil);
  if (!old) return false;
  try {
    log.info('The search index is of an earlier release. Bringing it up to date; searches go on meanwhile.');
    const fill = (fresh: IndexWriter): Promise<void> =>
      waitingForIndex(() => copy(writer, old, fresh, options), options.retryUntil);
    await rebuildIndex(archive, writer, { ...options, onProgress: undefined }, fill);
    return !options.signal?.aborted;
  } finally {
    await old.end();
  }
}

import type { Settings } from '../core/settings.js';
import type { IndexWriter } from './backend.js';
import type { SearchIndex } from './search-index.js';
import { searcherOver } from './searcher.js';

/**
 * Connects on first use, so it does not fail while Elasticsearch is down. SQLite works on the caller's thread unless
 * it is `threaded`.
 */
export async function openIndex(settings: Settings, { threaded = false } = {}): Promise<SearchIndex> {
  if (settings.text('ELASTICSEARCH_URL')) {
    const { ElasticsearchReader } = await import('./elasticsearch/reader.js');
    return searcherOver(new ElasticsearchReader(settings), settings.dataFolder);
  }
  if (threaded) return (await import('./sqlite/threaded.js')).openThreadedIndex(settings.dataFolder);
  const { SqliteReader } = await import('./sqlite/reader.js');
  return searcherOver(new SqliteReader(settings.dataFolder), settings.dataFolder);
}

/** Lets `work` use the index that is `opened`, or else one that is opened for it alone. */
export async function withIndex<Result>(
  settings: Settings,
  opened: SearchIndex | undefined,
  work: (index: SearchIndex) => Promise<Result>,
): Promise<Result> {
  const index = opened ?? (await openIndex(settings));
  try {
    return await work(index);
  } finally {
    if (!opened) await index.close();
  }
}

async function openBackendWriter(settings: Settings): Promise<IndexWriter> {
  if (settings.text('ELASTICSEARCH_URL')) {
    const { ElasticsearchWriter } = await import('./elasticsearch/writer.js');
    return new ElasticsearchWriter(settings);
  }
  const { SqliteWriter } = await import('./sqlite/writer.js');
  return new SqliteWriter(settings.dataFolder);
}

export async function openIndexWriter(settings: Settings): Promise<IndexWriter> {
  const [{ withoutRemoved }, { Archive }, { openFileStore }] = await Promise.all([
    import('./without-removed.js'),
    import('../storage/archive/archive.js'),
    import('../storage/files/open.js'),
  ]);
  const archive = new Archive(await openFileStore(settings));
  return withoutRemoved(await openBackendWriter(settings), archive);
}

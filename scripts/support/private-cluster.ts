import { randomBytes } from 'node:crypto';
import { Client } from '@elastic/elasticsearch';
import { Redis } from 'ioredis';
import { settingsFrom } from '../../core/settings.js';
import { HOUR_MS } from '../../core/time.js';
import { Archive } from '../../storage/archive/archive.js';
import { openFileStore } from '../../storage/files/open.js';

function removeIndices(nodes: string, name: string): Promise<void> {
  return withClient({ ELASTICSEARCH_URL: nodes }, async (client) => {
    const indices = Object.keys(await client.indices.get({ index: `*${name}*`, expand_wildcards: 'all' }));
    if (indices.length) await client.indices.delete({ index: indices });
  });
}

async function removeKeys(url: string, name: string): Promise<void> {
  const redis = new Redis(url);
  for await (const keys of redis.scanStream({ match: `${name}:*`, count: 5000 }) as AsyncIterable<string[]>) {
    if (keys.length) await redis.unlink(keys);
  }
  redis.disconnect();
}

async function withClient<T>(env: Record<string, string>, work: (client: Client) => Promise<T>): Promise<T> {
  const client = new Client({ nodes: env.ELASTICSEARCH_URL.split(',') });
  return work(client).finally(() => client.close());
}

/** Waits until every shard has all its copies. */
export function untilGreen(env: Record<string, string>): Promise<unknown> {
  const request = { index: env.ELASTICSEARCH_INDEX, wait_for_status: 'green', timeout: '1h' } as const;
  return withClient(env, (client) => client.cluster.health(request, { requestTimeout: HOUR_MS }));
}

/** Without replicas. */
export async function indexBytes(env: Record<string, string>): Promise<number> {
  const request = { index: env.ELASTICSEARCH_INDEX, metric: 'store' };
  const { _all: indices } = await withClient(env, (client) => client.indices.stats(request, { ignore: [404] }));
  return indices?.primaries?.store?.size_in_bytes ?? 0;
}

/** The archive and the index of a private cluster, without their replicas. */
export async function bytesOnCluster(env: Record<string, string>): Promise<number> {
  let bytes = await indexBytes(env);
  for await (const { size } of new Archive(await openFileStore(settingsFrom(env))).parts()) bytes += size;
  return bytes;
}

/**
 * Runs `work` on the cluster of the environment, under an HDFS folder, index and Redis prefix of its own. They are
 * then removed, unless `keptAs` gives a name under which a later run finds them again.
 */
export async function withPrivateCluster<T>(
  work: (env: Record<string, string>) => Promise<T>,
  { keptAs }: { keptAs?: string } = {},
): Promise<T> {
  const { REDIS_URL, HDFS_URL, ELASTICSEARCH_URL } = process.env;
  if (!REDIS_URL || !HDFS_URL || !ELASTICSEARCH_URL) {
    console.error('This needs a cluster. Start one with: export $(npm run -s cluster -- up)');
    process.exit(2);
  }
  const name = `bench-${keptAs || randomBytes(6).toString('hex')}`;
  const own = { REDIS_PREFIX: name, HDFS_URL: `${HDFS_URL.replace(/\/$/, '')}/${name}`, ELASTICSEARCH_INDEX: name };
  if (keptAs)
    console.error(
      `Kept under: ${Object.entries(own)
        .map((entry) => entry.join('='))
        .join(' ')}`,
    );
  try {
    return await work({ REDIS_URL, ELASTICSEARCH_URL, ...own });
  } finally {
    if (!keptAs) {
      const files = await openFileStore(settingsFrom({ HDFS_URL }));
      await Promise.all([files.remove(name), removeIndices(ELASTICSEARCH_URL, name), removeKeys(REDIS_URL, name)]);
    }
  }
}

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { syncIndex } from '../../app/indexing.js';
import { settingsFrom } from '../../core/settings.js';
import { NoRoomToStage } from '../../indexer/backend.js';
import { openIndexWriter } from '../../indexer/open.js';
import { rebuildIndex } from '../../indexer/rebuild.js';
import { Archive } from '../../storage/archive/archive.js';
import { openFileStore } from '../../storage/files/open.js';
import { sampleArticle } from '../support/articles.js';
import { clusterEnv } from '../support/cluster.js';
import { temporaryFolder } from '../support/folders.js';
import { archiveRows, prose, withIndex } from './fixtures.js';

const [NODE] = process.env.ELASTICSEARCH_URL?.split(',') ?? [];

async function ask(path, body, method = body ? 'POST' : 'GET') {
  const headers = { 'content-type': 'application/json' };
  return (await fetch(`${NODE}/${path}`, { method, headers, body: body && JSON.stringify(body) })).json();
}

const report = (n, site, seed) =>
  sampleArticle(n, {
    site,
    title: 'Cháy lớn tại chợ Đồng Xuân, 12 ki-ốt bị thiêu rụi',
    sapo: '',
    content: `Vụ cháy chợ Đồng Xuân lúc rạng sáng thiêu rụi 12 ki-ốt của tiểu thương phố Hàng Khoai. ${prose(seed, 60)}`,
  });
/** A report, its reprint, another report of the same event, and other news. */
const ARTICLES = [
  report(1, '24h', 1),
  report(2, 'soha', 1),
  report(3, 'baophapluat', 3),
  ...[4, 5, 6].map((n) =>
    sampleArticle(n, { content: prose(n + 10, 80), published_at: `2025-0${n}-01T08:00:00+07:00` }),
  ),
];

async function setUp(more = {}) {
  const settings = settingsFrom({
    ...clusterEnv(),
    TINBAI_DATA: temporaryFolder(),
    ELASTICSEARCH_SHARDS: '2',
    ...more,
  });
  await archiveRows(settings, ARTICLES);
  return { settings, alias: settings.text('ELASTICSEARCH_INDEX') };
}

const groupsIn = (settings) =>
  withIndex(settings, (index) =>
    Promise.all([false, true, 'event'].map(async (collapse) => (await index.search({ collapse })).total)),
  );

/** `change` is given each rebuild as it starts, and gives the one to use. */
async function rebuildWith(settings, change) {
  const writer = await openIndexWriter(settings);
  const startRebuild = async (options) => change(await writer.startRebuild(options), options);
  return rebuildIndex(new Archive(await openFileStore(settings)), { startRebuild }, {}).finally(() => writer.close());
}

test('writes each article once, with its story and event, and ends with replicas and no scratch copy', async () => {
  const { settings, alias } = await setUp();
  expect((await syncIndex(settings, { rebuild: true })).indexed).toBe(6);
  expect(await ask(`_cluster/health/${alias}`)).toMatchObject({ status: 'green', active_shards: 4 });
  expect((await ask(`${alias}/_stats/indexing`))._all.primaries.indexing.index_total).toBe(6);
  expect(Object.values(await ask(`${alias}/_settings`))[0].settings.index.refresh_interval).toBe('30s');
  expect(await groupsIn(settings)).toEqual([6, 5, 4]);
  expect(readdirSync(join(settings.dataFolder, 'staging', alias))).toEqual([]);

  await archiveRows(settings, [report(7, 'vnexpress.net', 3)]);
  await syncIndex(settings);
  expect(await groupsIn(settings)).toEqual([7, 5, 4]);
});

test('merges the small segments that its load leaves', async () => {
  const { settings, alias } = await setUp({ ELASTICSEARCH_SHARDS: '1' });
  const segmentsOf = async (index) => (await ask(`${index}/_stats/segments`))._all.primaries.segments.count;
  await rebuildWith(settings, (rebuild) => ({
    ...rebuild,
    async replicate(signal) {
      for (const n of [8, 9]) {
        await rebuild.writer.prepare({ articles: [sampleArticle(n)], parts: [] })();
        await rebuild.writer.publish();
      }
      expect(await segmentsOf(`${alias}-*-loading`)).toBeGreaterThan(2);
      await rebuild.replicate(signal);
      await rebuild.writer.publish();
      expect(await segmentsOf(`${alias}-*-loading`)).toBe(1);
    },
  }));
  expect((await groupsIn(settings))[0]).toBe(8);
});

test('does not wait for replicas that have no node to go to', async () => {
  const { settings, alias } = await setUp({ ELASTICSEARCH_REPLICAS: '5' });
  await syncIndex(settings, { rebuild: true });
  expect(await ask(`_cluster/health/${alias}`)).toMatchObject({ status: 'yellow', active_shards: 6 });
});

test('gives the same index where the disk has no room for a scratch copy', async () => {
  const { settings } = await setUp();
  const loaded = await rebuildWith(settings, (rebuild) => ({
    ...rebuild,
    async openStaging() {
      const staging = await rebuild.openStaging();
      staging.writer.prepare = () => {
        throw new NoRoomToStage('The disk is full.');
      };
      return staging;
    },
  }));
  expect(loaded.indexed).toBe(6);
  expect(await groupsIn(settings)).toEqual([6, 5, 4]);
});

test('starts again with replicas when a shard is lost for good', { timeout: 240_000 }, async () => {
  const { settings, alias } = await setUp();
  const starts = [];
  // As after the loss of their node, the shards of the first new index have nowhere to be.
  const nowhere = { index_patterns: [`${alias}-1*`], settings: { 'index.routing.allocation.require._name': 'none' } };
  await ask(`_template/${alias}`, nowhere, 'PUT');
  const loaded = await rebuildWith(settings, async (rebuild, options) => {
    starts.push(options);
    await ask(`_template/${alias}`, undefined, 'DELETE');
    return rebuild;
  });
  expect(starts).toEqual([undefined, { isReplicated: true }]);
  expect(loaded.indexed).toBe(6);
  expect(await groupsIn(settings)).toEqual([6, 5, 4]);
});

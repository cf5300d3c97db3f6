import { expect, test } from 'vitest';
import { startIndexing, syncIndex } from '../../app/indexing.js';
import { loadMissing, relabel } from '../../indexer/loading.js';
import { rebuildIndex } from '../../indexer/rebuild.js';
import { openIndex, openIndexWriter } from '../../indexer/open.js';
import { Archive } from '../../storage/archive/archive.js';
import { openFileStore } from '../../storage/files/open.js';
import { sampleArticle } from '../support/articles.js';
import { indexArticles } from '../support/indexing.js';
import { archiveRows, collect, numbersOf, prose, withIndex } from './fixtures.js';

const LATER = '2026-02-01T00:00:00.000+07:00';
const range = (count, from = 0) => Array.from({ length: count }, (_, n) => sampleArticle(from + n));
const countOf = (settings) => withIndex(settings, (index) => index.count());

async function storiesOf(settings) {
  const stories = new Map();
  for (const article of await withIndex(settings, (index) => collect(index.walk({})))) {
    stories.set(article.story_id, [...(stories.get(article.story_id) ?? []), ...numbersOf([article])].sort());
  }
  return [...stories.values()].sort();
}

/** How both indexes must follow the archive. */
export function loadingContract(makeSettings) {
  test('loads each part once, and never lets an older row over a newer', async () => {
    const settings = makeSettings();
    await archiveRows(settings, [sampleArticle(1, { title: 'Bản sửa', crawled_at: LATER, tags: ['mới'] })]);
    await archiveRows(settings, [sampleArticle(2, { title: 'Bản nháp', tags: ['cũ'] })]);
    expect((await syncIndex(settings)).indexed).toBe(2);
    expect((await syncIndex(settings)).indexed).toBe(0);
    await archiveRows(settings, [sampleArticle(1, { title: 'Bản nháp' }), sampleArticle(2, { crawled_at: LATER })]);
    expect((await syncIndex(settings)).indexed).toBe(1);
    await withIndex(settings, async (index) => {
      expect((await index.get('24h:1')).title).toBe('Bản sửa');
      expect((await index.search({ query: 'nhap' })).total).toBe(0);
      expect(await index.stats()).toMatchObject({ total: 2, tags: [{ value: 'mới', count: 1 }] });
    });
  });

  test('lists its articles with their versions, and takes some out', async () => {
    const settings = makeSettings();
    const writer = await openIndexWriter(settings);
    expect(await collect(writer.versions())).toEqual([]);
    await indexArticles(settings, [
      sampleArticle(1, { tags: ['cũ'] }),
      sampleArticle(2, { crawled_at: LATER, tags: [] }),
    ]);
    await writer.remove(['24h:1', '24h:404']);
    expect((await collect(writer.versions())).flat()).toEqual([{ news_id: '24h:2', version: Date.parse(LATER) }]);
    expect(await withIndex(settings, (index) => index.stats())).toMatchObject({ total: 1, tags: [] });
    await writer.close();
  });

  test('follows compaction, and loads around a damaged part', async () => {
    const settings = makeSettings();
    const files = await openFileStore(settings);
    const small = await archiveRows(settings, range(2));
    await syncIndex(settings);
    const damaged = await archiveRows(settings, range(1, 9));
    await files.write(damaged, Buffer.from('"never closed'));
    const merged = await archiveRows(settings, range(3));
    await files.remove(small);
    expect(await syncIndex(settings)).toMatchObject({ indexed: 1, damaged: 1 });
    const writer = await openIndexWriter(settings);
    expect(await writer.loadedParts()).toEqual(new Set([merged]));
    await writer.close();
  });

  test('rebuilds with no gap for readers, and keeps what a crawl writes meanwhile', async () => {
    const settings = makeSettings();
    const archive = new Archive(await openFileStore(settings));
    await archiveRows(settings, range(5));
    await syncIndex(settings);
    await indexArticles(settings, [sampleArticle(99, { title: 'Không có trong kho' })]);
    const [index, crawler, writer] = await Promise.all([
      openIndex(settings),
      openIndexWriter(settings),
      openIndexWriter(settings),
    ]);
    const crawl = async (n) => {
      await archiveRows(settings, [sampleArticle(n)]);
      await loadMissing(archive, crawler, {});
      expect(await index.get('24h:0')).toBeDefined();
    };
    const startRebuild = async () => {
      const rebuild = await writer.startRebuild();
      await crawl(10);
      return { ...rebuild, swap: () => crawl(11).then(rebuild.swap) };
    };
    await rebuildIndex(archive, { startRebuild }, {});
    expect(numbersOf(await collect(index.walk({}))).sort((a, b) => a - b)).toEqual([0, 1, 2, 3, 4, 10, 11]);
    await crawl(12);
    expect(await index.count()).toBe(8);
    await Promise.all([index.close(), crawler.close(), writer.close()]);
  });

  test('keeps the old index when a rebuild is stopped', async () => {
    const settings = makeSettings();
    await archiveRows(settings, range(3));
    await syncIndex(settings);
    await syncIndex(settings, { rebuild: true, signal: AbortSignal.abort() });
    expect(await countOf(settings)).toBe(3);
  });

  test('gives indexed articles the labels of a new model, once', async () => {
    const settings = makeSettings();
    await indexArticles(settings, range(3));
    const writer = await openIndexWriter(settings);
    let calls = 0;
    const labeller = (stamp) => ({ stamp, label: () => (calls++, { predicted_topic: stamp, sentiment: 'vui' }) });
    const labelled = (topic) =>
      withIndex(settings, async (index) => (await index.search({ predicted_topic: topic })).total);
    expect(await relabel(writer, { labeller: labeller('a') })).toBe(3);
    expect(await relabel(writer, { labeller: labeller('a') })).toBe(0);
    expect(calls).toBe(3);
    await relabel(writer, { labeller: labeller('b') });
    await indexArticles(settings, range(1, 3), labeller('a'));
    expect([await labelled('a'), await labelled('b')]).toEqual([1, 3]);
    await relabel(writer, { labeller: labeller('b') });
    expect([await labelled('a'), await labelled('b')]).toEqual([0, 4]);
    await writer.close();
  });

  const [head, middle, tail] = [prose(1, 70), prose(2, 230), prose(3, 70)];
  const FAMILY = [
    `${head} ${middle.slice(0, 700)}`,
    `${middle.slice(-700)} ${tail}`,
    `${head} ${middle} ${tail}`,
    prose(4, 300),
  ];
  test.each([
    ['in one batch', [[0, 1, 2, 3]]],
    ['with the whole story last, which joins its two halves', [[0], [1, 3], [2]]],
  ])('finds reprints %s', async (_, batches) => {
    const settings = makeSettings();
    for (const batch of batches)
      await indexArticles(
        settings,
        batch.map((n) => sampleArticle(n, { content: FAMILY[n] })),
      );
    expect(await storiesOf(settings)).toEqual([[0, 1, 2], [3]]);
    await indexArticles(settings, [sampleArticle(0, { content: prose(5, 300), crawled_at: LATER })]);
    expect(await storiesOf(settings)).toEqual([[0], [1, 2], [3]]);
  });

  test('indexes beside two crawls at once, with what an earlier one left and the reprints that they share', async () => {
    const settings = makeSettings();
    await archiveRows(settings, [sampleArticle(0, { content: prose(6, 100) })]);
    const crawls = [startIndexing(settings), startIndexing(settings)];
    const rows = [1, 2].map((n) => [sampleArticle(n, { title: 'Cùng một tin', content: prose(7, 200 + n) })]);
    const parts = await Promise.all(rows.map((articles) => archiveRows(settings, articles)));
    crawls.forEach((crawl, n) => crawl.add(parts[n], rows[n]));
    const results = await Promise.all(crawls.map((crawl) => crawl.finish()));
    expect(results.map(({ behind }) => behind)).toEqual([false, false]);
    expect(results[0].indexed + results[1].indexed).toBe(3);
    expect(await storiesOf(settings)).toEqual([[0], [1, 2]]);
  });

  test('walks past a page of articles with no date, which come last', async () => {
    const settings = makeSettings();
    await indexArticles(
      settings,
      range(520).map((article, n) => (n === 7 ? article : { ...article, published_at: '' })),
    );
    for (const sort of ['date', 'oldest']) {
      const walked = numbersOf(await withIndex(settings, (index) => collect(index.walk({ sort }))));
      expect([walked[0], new Set(walked).size]).toEqual([7, 520]);
    }
  });

  test('walks more hits than fit a page, and can be left early', async () => {
    const settings = makeSettings();
    const rows = range(620).map((article, n) => ({
      ...article,
      title: `Bản tin ${n % 600}`,
      content: prose(n % 600, 60),
    }));
    await indexArticles(settings, rows);
    const index = await openIndex(settings, { threaded: true });
    for await (const article of index.walk({})) if (article) break;
    expect(new Set(numbersOf(await collect(index.walk({ query: 'ban tin' })))).size).toBe(620);
    const stories = await collect(index.walk({ query: 'ban tin', collapse: true }));
    expect([stories.length, new Set(stories.map(({ story_id }) => story_id)).size]).toEqual([600, 600]);
    await index.close();
  });
}

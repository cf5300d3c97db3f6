// A large index is asked in cheaper ways. Here a small one is taken for large, and must answer as it does otherwise.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { settingsFrom } from '../../core/settings.js';
import { ElasticsearchReader } from '../../indexer/elasticsearch/reader.js';
import { asTyped } from '../../indexer/query/expression.js';
import { searcherOver } from '../../indexer/searcher.js';
import { wordsOf } from '../../indexer/text/words.js';
import { sampleArticle } from '../support/articles.js';
import { clusterEnv } from '../support/cluster.js';
import { temporaryFolder } from '../support/folders.js';
import { indexArticles } from '../support/indexing.js';
import { collect, numbersOf, prose } from './fixtures.js';

const COUNT = 10_400;
const settings = settingsFrom({ ...clusterEnv(), TINBAI_DATA: temporaryFolder(), ELASTICSEARCH_SHARDS: '2' });
const readers = { small: new ElasticsearchReader(settings), large: new ElasticsearchReader(settings, 10) };
const [small, large] = Object.values(readers).map((reader) => searcherOver(reader, settings.dataFolder));

beforeAll(async () => {
  const articles = Array.from({ length: COUNT }, (_, n) => {
    const name = n === COUNT - 1 ? 'Tập đoàn Hòa Phát lãi lớn' : 'hòa bình được phát huy';
    const content = `${name}. ${n % 10 ? '' : 'Mưa ở Hà Nội.'} ${n < 40 ? prose(n >> 1, 60) : prose(n, 6)}`;
    const published_at = new Date(Date.parse('2026-01-01') + n * 600_000).toISOString();
    return sampleArticle(n, { title: `Tin ${n < 40 ? n >> 1 : n}`, sapo: '', content, published_at });
  });
  await indexArticles(settings, articles);
}, 120_000);
afterAll(() => Promise.all([small.close(), large.close()]));

test.each(Object.keys(readers))(
  'a %s index finds a name that only its last article has, among thousands with its syllables',
  async (size) => {
    const [sample] = await readers[size].samples([asTyped(wordsOf('hoa phat'))]);
    expect(sample).toMatchObject({ together: 1, articles: [{ content: expect.stringContaining('Hòa Phát') }] });
    expect(sample.anywhere).toBeGreaterThan(COUNT / 2);
  },
);

test('unlikely phrases are all absent, unless one of them is there', async () => {
  const countsOf = async (texts) =>
    (await readers.large.samples(texts.map((text) => asTyped(wordsOf(text))))).map(({ together }) => together);
  expect(await countsOf(['v league', 'vl eague', 'vle ague'])).toEqual([0, 0, 0]);
  expect(await countsOf(['v league', 'vl eague', 'tin 10399'])).toEqual([0, 0, 1]);
});

test('one shard shows how common a phrase is', async () => {
  const [{ together, anywhere }] = await readers.large.samples([asTyped(wordsOf('ha noi'))]);
  expect(together / (COUNT / 10)).toBeCloseTo(1, 0);
  expect(anywhere).toBe(together);
});

test.each(['hoa phat', 'mua ha noi', 'hoaphat', 'mua hanoi', '"phát huy" -"ha noi"', ''])(
  'reads and counts "%s" the same',
  async (query) => {
    const request = { query, sort: 'date', collapse: true };
    const [expected, found] = await Promise.all([small.search(request), large.search(request)]);
    expect(found.total).toBeGreaterThan(0);
    expect({ ...found, total: 0 }).toEqual({ ...expected, total: 0 });
    // Stories are counted by their hashes, which Elasticsearch may confuse once in some thousands.
    expect(Math.abs(found.total - expected.total)).toBeLessThanOrEqual(found.total / 2000);
  },
);

test('gives the same overview, and counts the reprints out of its stories', async () => {
  const [expected, found] = await Promise.all([small.stats(), large.stats()]);
  expect({ ...found, stories: 0 }).toEqual({ ...expected, stories: 0 });
  expect((await large.stats({ until: Date.parse('2026-01-01') + 49 * 600_000 })).stories).toBe(30);
});

test('pages and downloads in one order', async () => {
  const pages = await Promise.all([0, 30].map((offset) => large.search({ query: 'mua ha noi', offset, limit: 30 })));
  const walked = await collect(large.walk({ query: 'mua ha noi' }));
  expect(numbersOf(pages.flatMap(({ hits }) => hits))).toEqual(numbersOf(walked).slice(0, 60));
});

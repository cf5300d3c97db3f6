import { beforeAll, describe, expect, test } from 'vitest';
import { Database } from '../../core/database.js';
import { settingsFrom } from '../../core/settings.js';
import { fold } from '../../core/text.js';
import { BLOCK_SIZE } from '../../indexer/sqlite/columns.js';
import { currentPath } from '../../indexer/sqlite/index-file.js';
import { sampleArticle } from '../support/articles.js';
import { temporaryFolder } from '../support/folders.js';
import { indexArticles } from '../support/indexing.js';
import { numbersOf, prose, withIndex } from './fixtures.js';
import { loadingContract } from './loading-contract.js';
import { searchContract } from './search-contract.js';
import { upgradeContract } from './upgrade-contract.js';
import { wordsContract } from './words-contract.js';

const makeSettings = () => settingsFrom({ TINBAI_DATA: temporaryFolder() });

describe('search on SQLite', () => searchContract(makeSettings));
describe('search on SQLite from threads', () => searchContract(makeSettings, { threaded: true }));
describe('words on SQLite', () => wordsContract(makeSettings));
describe('a SQLite index of the first release', () =>
  upgradeContract(makeSettings, async (settings, load) => {
    await load();
    const database = new Database(currentPath(settings.dataFolder));
    database.exec(
      'DROP TABLE field_tokens; DROP TABLE vocabulary; DROP TABLE outdated; DROP TABLE story_events; DROP TABLE grouped; ' +
        'DROP TABLE segments; DROP TABLE words; DROP TABLE word_counts; DROP TABLE postings; ALTER TABLE totals DROP COLUMN words; ' +
        'DROP INDEX articles_by_time; ALTER TABLE articles DROP COLUMN time; ALTER TABLE articles DROP COLUMN site; ' +
        'DROP INDEX articles_by_arrival; ALTER TABLE articles DROP COLUMN arrival; PRAGMA user_version = 1',
    );
    database.close();
  }));
describe('loading into SQLite', () => loadingContract(makeSettings));

describe('an index of several blocks', () => {
  const settings = makeSettings();
  const PLANTED = { 5: 'Nguyễn Văn Ba', 6: 'nguyên ba vân' };
  const articles = Array.from({ length: 2 * BLOCK_SIZE + 300 }, (_, n) => {
    const season = n % 500 === 0 || (n > BLOCK_SIZE && n % 3 === 0) ? 'mùa' : '';
    const content = `${PLANTED[n] ?? 'ba ông văn họ nguyễn'} ${prose(n, 8)} ${season}`;
    return sampleArticle(n, { title: n === 7 ? 'Ông cụ' : 'Tin', sapo: '', content });
  });
  const search = (request) => withIndex(settings, (index) => index.search(request));

  beforeAll(async () => {
    // The first wait in FTS5 until the next are loaded as a segment, and the last stay there.
    for (const [from, to] of [[0, 900], [900, -300], [-300]]) await indexArticles(settings, articles.slice(from, to));
  });

  test.each(['mua', 'bua mua', 'khuong tiep', 'nguyen'])('counts "%s" as a scan of the text does', async (query) => {
    const hasAll = ({ content }) => query.split(' ').every((word) => fold(content).split(' ').includes(word));
    expect((await search({ query, match: 'loose' })).total).toBe(articles.filter(hasAll).length);
  });

  test('finds one old article among thousands of matches, by its phrase, spelling or headline', async () => {
    const first = async (query) => numbersOf((await search({ query })).hits)[0];
    expect([await first('nguyen van ba'), await first('ba vân'), await first('ong')]).toEqual([5, 6, 7]);
    expect(await first('nguyen van ba zzz')).toBe(5);
  });

  test('pages past the hits that were scored in full, with no repeat and no rise in score', async () => {
    const pages = await Promise.all([0, 250].map((offset) => search({ query: 'van mua', offset, limit: 250 })));
    const hits = pages.flatMap((page) => page.hits);
    expect(new Set(numbersOf(hits)).size).toBe(500);
    expect(hits.map(({ score }) => score)).toEqual(hits.map(({ score }) => score).sort((a, b) => b - a));
  });
});

describe('an index too large to count everything in', () => {
  const settings = makeSettings();
  const PLANTED = { 3: 'Tập đoàn Hòa Phát lãi lớn', 9: 'Cầu Mây Trắng dài nhất tỉnh được khánh thành' };
  const articles = Array.from({ length: 45_000 }, (_, n) => {
    const content = `${PLANTED[n] ?? 'hòa bình được phát huy, cầu dài'} ${n % 7 ? '' : 'ở Hà Nội'} ${prose(n, 3)}`;
    return sampleArticle(n, { title: 'Tin', sapo: '', content, tags: [] });
  });
  const search = (request) => withIndex(settings, (index) => index.search(request));

  beforeAll(() => indexArticles(settings, articles), 120_000);

  test('finds a name that only one of its oldest articles has, among thousands with its syllables', async () => {
    expect(numbersOf((await search({ query: 'hoa phat' })).hits)).toEqual([3]);
  });

  test('counts a common name exactly', async () => {
    expect((await search({ query: 'ha noi "phat huy"' })).total).toBe(Math.ceil(45_000 / 7));
  });

  test('answers a question whose common words are in every article', async () => {
    expect(numbersOf((await search({ query: 'cầu dài nhất được khánh thành khi nào?' })).hits)[0]).toBe(9);
  });
});

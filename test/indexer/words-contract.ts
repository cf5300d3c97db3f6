import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openIndex } from '../../indexer/open.js';
import { sampleArticle } from '../support/articles.js';
import { indexArticles } from '../support/indexing.js';
import { collect, numbersOf, prose, withIndex } from './fixtures.js';

const ROWS = {
  1: { title: 'Bão vào bờ', content: 'Cơn bão đi qua Hà Nội trong đêm.', author: 'Lê Minh Khuê' },
  2: { title: 'Tờ báo mới', content: 'Một tờ báo ở Hà Nội ra số đầu.', author: 'Minh Lê', tags: ['báo chí', 'in ấn'] },
  3: { title: 'Thép bán chạy', content: 'Quý này tập đoàn Hoà Phát có lãi.', site: 'vnexpress.net' },
  4: { title: 'Đêm nhạc', content: 'Buổi hòa nhạc được phát lại, không nói đến Hà Giang hay nội thành.' },
  5: { title: 'Giá vàng lên', content: 'Ở TP.HCM, giá vàng tăng theo tỷ giá.', site: 'soha' },
  6: { title: 'Chợ hoa', content: 'Tại TPHCM hoa vàng được giá, tỉ lệ bán cao.', captions: ['Nông dân gánh cúc'] },
  7: { title: 'Đội U23 thắng', content: 'Trận đấu ở \u00d0ắk Lắk sau dịch Covid-19, quay bằng iPhone 17.' },
  8: { title: 'Đội U.23 nghỉ', content: 'Người Daklak hết lo covid19 và mua iphone17 bằng tay.' },
  9: { title: 'UBND họp', content: 'Bàn về BĐS của Thành phố Hồ Chí Minh và xe VinFast.' },
  10: { title: 'Nhà đất', content: 'Ủy ban nhân dân nói bất động sản và chứng khoán ấm lên, tai nạn giảm.' },
  11: { title: 'Xe mới', content: 'Hãng Honda ra xe, còn chứng khoán lên. Trụ sở đặt tại khu V-Park.' },
  12: {
    title: 'Đường núi',
    content: 'Một hòn đá lăn xuống, chứng khoán thì không.',
    url: 'https://www.soha.vn/da-lan-12.htm',
  },
  13: { title: 'Cây cầu dài nhất', content: 'Cầu Mây Trắng dài nhất tỉnh, khánh thành năm 2024 sau ba năm xây.' },
  14: {
    title: 'Chuyện nhiều điều',
    content: ['cầu', 'Mây', 'được', 'Trắng', 'thành', 'vào', 'khánh', 'năm', 'nào']
      .map((word, n) => `${word} ${prose(n, 30)}`)
      .join(' '),
  },
};

/** How both indexes must read a query. */
export function wordsContract(makeSettings) {
  let index;
  let settings;
  const search = (query, more) => index.search({ query, limit: 20, ...more });
  const sorted = ({ hits }) => numbersOf(hits).sort((a, b) => a - b);

  beforeAll(async () => {
    settings = makeSettings();
    await indexArticles(
      settings,
      Object.entries(ROWS).map(([n, row]) => sampleArticle(Number(n), { sapo: '', ...row })),
    );
    index = await openIndex(settings);
  });
  afterAll(() => index.close());

  const finds = (cases) =>
    test.each(cases)('%s', async (query, expected) => {
      const result = await search(query);
      expect([sorted(result), result.reading.fallback]).toEqual([expected, undefined]);
    });

  describe('accents and words', () =>
    finds([
      ['bão', [1]],
      ['bão'.normalize('NFD'), [1]],
      ['bao', [1, 2]],
      ['Hòa Phát', [3]],
      ['hoà phát', [3]],
      ['hoa phat', [3]],
      ['Hòa Phat', [3]],
      ['HA NOI', [1, 2]],
      ['bão hà nội', [1]],
      ['giá vàng', [5]],
      ['lãi Hòa Phát', [3]],
    ]));

  test('two bare syllables are joined as they would be with their accents, however many articles have others', async () => {
    const own = makeSettings();
    const contents = [
      ...Array(3).fill('Hôm nay giá vàng lên.'),
      ...Array(4).fill('Lá vàng rơi, không ai hỏi giá.'),
      ...Array(100).fill('Cả gia đình đều vắng.'),
    ];
    await indexArticles(
      own,
      contents.map((text, n) => sampleArticle(n, { title: 'Tin', sapo: '', content: `${text} ${prose(n, 60)}` })),
    );
    const found = await withIndex(own, (other) => other.search({ query: 'gia vang' }));
    expect([found.reading.query, sorted(found)]).toEqual(['"gia vang"', [0, 1, 2]]);
  });

  describe('spellings', () =>
    finds([
      ...['TP.HCM', 'tphcm', 'tp hcm', 'thành phố Hồ Chí Minh'].map((query) => [query, [5, 6, 9]]),
      ...['U23', 'U.23', 'covid19', 'Covid-19', 'covid 19', 'iphone17', 'iPhone 17', 'Daklak', 'Đắk Lắk'].map(
        (query) => [query, [7, 8]],
      ),
      ...['UBND', 'uỷ ban nhân dân', 'bds', 'bat dong san'].map((query) => [query, [9, 10]]),
      ['tỉ giá', [5]],
      ['tỷ lệ', [6]],
      ['"tỷ lệ"', [6]],
      ['tai', [6, 10, 11]],
      ['hanoi', [1, 2]],
      ['vpark', [11]],
      ['Honda', [11]],
      ['hòn đá', [12]],
    ]));

  describe('syntax', () =>
    finds([
      ['hà nội AND NOT bão', [2]],
      ['bao -Hà Nội OR thép', [3]],
      ['(bão OR thép) AND (đêm OR lãi)', [1, 3]],
      ['bão OR (thép site:soha)', [1]],
      ['hà nội -(bão OR thép)', [2]],
      ['title:bão', [1]],
      ['title:đêm', [4]],
      ['title:(thép OR "gia vang")', [3, 5]],
      ['title:giá vàng tỷ giá', [5]],
      ['author:Lê Minh Khuê', [1]],
      ['author:minh le hà nội', [2]],
      ['tag:bao chi', [2]],
      ['tag:"chí in"', []],
      ['in ấn', [2]],
      ['nông dân', [6]],
      ['site:vnexpress', [3]],
      ['http://m.soha.vn/da-lan-12.htm?utm_source=zalo#top', [12]],
      ['soha.vn/da-lan-12.htm', [12]],
      ['https://soha.vn/da-lan-13.htm', []],
    ]));

  test('says how it read the query, and finds more when asked loosely', async () => {
    expect((await search('Hòa Phát UBND OR bão -đêm site:soha')).reading).toEqual({
      kind: 'keywords',
      query: '("Hòa Phát" UBND OR bão) site:soha -đêm',
      terms: [
        { text: 'Hòa Phát', also: [] },
        { text: 'UBND', also: ['ủy ban nhân dân'] },
        { text: 'bão', also: [] },
      ],
      looser: true,
    });
    const loose = await search('Hòa Phát', { match: 'loose' });
    expect([sorted(loose), loose.reading.kind]).toEqual([[3, 4], 'loose']);
  });

  test.each([
    ['gias vangf', 'keys', [5]],
    ['gia1 vang2', 'keys', [5]],
    ['Hòa Phạt', 'accents', [3]],
    ['Hà Thành', 'apart', [4]],
    ['giá vàng zzz', 'some', [5]],
  ])('falls back for %s, and says so', async (query, fallback, expected) => {
    const result = await search(query);
    expect([sorted(result), result.reading.fallback, result.partial]).toEqual([
      expected,
      fallback,
      fallback !== 'keys',
    ]);
    expect(numbersOf(await collect(index.walk({ query })))).toEqual(numbersOf(result.hits));
  });

  test('does not loosen a name that only a filter hides', async () => {
    expect(await search('Hòa Phát', { site: '24h' })).toMatchObject({ total: 0, partial: false });
    expect((await search('báo', { site: 'soha' })).total).toBe(0);
  });

  test.each([
    ['Vinfats', 'VinFast'],
    ['xe vinfsat site:24h', 'xe VinFast site:24h'],
    ['chứng khoáng', 'chứng khoán'],
    ['VinFast', undefined],
    ['qqqqqq', undefined],
  ])('suggests for %s', async (query, suggestion) => expect((await search(query)).suggestion).toBe(suggestion));

  test.each(['Cầu Mây Trắng được khánh thành vào năm nào?', 'cau may trang duoc khanh thanh vao nam nao'])(
    'puts the answer to "%s" before an article that merely has all its words',
    async (query) => {
      const { hits, reading } = await search(query);
      expect([reading.kind, numbersOf(hits)[0]]).toEqual(['sentence', 13]);
      expect(numbersOf((await search(`${query} -xây`)).hits)).not.toContain(13);
    },
  );

  test('shows the caption that an article was found by, and marks other spellings', async () => {
    const marked = async (query, n) =>
      (await search(query)).hits
        .find(({ news_id }) => news_id === `24h:${n}`)
        .highlight.snippet.filter(({ match }) => match);
    expect(await marked('nong dan', 6)).toEqual([{ text: 'Nông dân', match: true }]);
    expect(await marked('ubnd', 10)).toEqual([{ text: 'Ủy ban nhân dân', match: true }]);
  });

  test("takes the operator's synonyms with no restart, as Notepad saves them", async () => {
    expect((await search('HPG')).total).toBe(0);
    mkdirSync(settings.dataFolder, { recursive: true });
    writeFileSync(join(settings.dataFolder, 'synonyms.txt'), '\ufeff# Mã\r\nHPG, Hòa Phát\r\n', 'utf16le');
    expect(sorted(await search('HPG'))).toEqual([3]);
  });

  test('binds the bare syllables of a word that is typed as the archive mostly spells it', async () => {
    const own = makeSettings();
    const contentOf = (n) => (n === 0 ? 'Có công ăn việc làm, giá lại tăng.' : 'Anh công an quê ở Gia Lai.');
    await indexArticles(
      own,
      Array.from({ length: 12 }, (_, n) => sampleArticle(n, { content: contentOf(n) })),
    );
    const totals = await withIndex(own, (other) =>
      Promise.all(
        ['công an', 'Gia Lai', 'cong an', 'gia lai'].map(async (query) => (await other.search({ query })).total),
      ),
    );
    expect(totals).toEqual([11, 11, 12, 12]);
  });

  test('answers a long list of names', async () => {
    const names = Array.from({ length: 70 }, (_, n) => prose(n, 2));
    const query = `Hòa Phát OR ${names.join(' OR ')}`.slice(0, 1000);
    expect(sorted(await search(query))).toContain(3);
  });
}

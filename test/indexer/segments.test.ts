import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeArticle } from '../../core/article.js';
import { openDatabase } from '../../core/database.js';
import { asTyped, isIn } from '../../indexer/query/expression.js';
import { add, heaviest, idsOf, within } from '../../indexer/sqlite/id-sets.js';
import { Postings } from '../../indexer/sqlite/postings.js';
import { prepareRows } from '../../indexer/sqlite/prepare.js';
import { MIGRATIONS } from '../../indexer/sqlite/schema.js';
import { packWaitingRows, readSegments } from '../../indexer/sqlite/segments.js';
import { storeRows } from '../../indexer/sqlite/store-rows.js';
import { similarWords } from '../../indexer/sqlite/vocabulary.js';
import { wordsOf } from '../../indexer/text/words.js';

const TEXTS_OF = {
  prose: ({ title, sapo, content }) => [title, sapo, content],
  text: ({ title, sapo, content, tags, captions }) => [title, sapo, content, ...tags, ...captions],
  title: ({ title }) => [title],
  tag: ({ tags }) => tags,
  author: ({ author }) => [author],
};

/** Each batch but the last becomes a segment, and the last waits in FTS5. */
function indexOf(batches) {
  const database = openDatabase(':memory:', MIGRATIONS);
  const articles = [];
  for (const batch of batches) {
    packWaitingRows(database, articles.length, 1);
    const own = batch.map((fields, at) => makeArticle({ ...fields, news_id: `${articles.length + at}` }));
    storeRows(database, { ...prepareRows(own), parts: [], stamp: 0 });
    articles.push(...own);
  }
  return { database, articles, postings: new Postings(database, articles.length) };
}

const ascending = (set) => [...idsOf(set)].reverse();
const rowsWith = ({ postings }, text, scope) => ascending(postings.phrase(asTyped(wordsOf(text)), scope));

test('finds a phrase in just the rows and fields in which a scan does', () => {
  const syllable = fc.constantFrom('ba', 'bà', 'Bá', 'xa', 'xã', 'hòa', 'hoà', '7', '中');
  const text = (maxLength) => fc.array(syllable, { maxLength, size: 'max' }).map((words) => words.join(' '));
  const list = fc.array(text(3), { maxLength: 2 });
  const article = fc.record({
    title: text(4),
    sapo: text(4),
    content: text(60),
    tags: list,
    captions: list,
    author: text(3),
  });
  const batches = fc.array(fc.array(article, { maxLength: 40, size: 'max' }), { minLength: 2, maxLength: 4 });
  const queries = fc.array(text(4).filter(Boolean), { minLength: 10, maxLength: 10 });
  fc.assert(
    fc.property(batches, queries, (made, typed) => {
      const index = indexOf(made);
      const scan = (fits) => index.articles.flatMap((own, id) => (fits(own) ? [id] : []));
      for (const query of typed) {
        const phrase = asTyped(wordsOf(query));
        for (const [scope, textsOf] of Object.entries(TEXTS_OF))
          expect(rowsWith(index, query, scope)).toEqual(scan((own) => textsOf(own).some((one) => isIn(one, phrase))));
        const timesIn = (own) =>
          wordsOf(TEXTS_OF.prose(own).join(' ')).filter(({ plain }) => plain === phrase[0].plain);
        expect(ascending(index.postings.word(phrase[0], 'frequent'))).toEqual(scan((own) => timesIn(own).length >= 3));
        const inTitle = (own) => isIn(own.title, [{ ...phrase[0], bound: false }]);
        expect(ascending(index.postings.word(phrase[0], 'headline'))).toEqual(scan(inTitle));
        const asSpelled = (own) => TEXTS_OF.prose(own).some((one) => isIn(one, [{ ...phrase[0], bound: true }]));
        expect(ascending(index.postings.word(phrase[0], 'exact'))).toEqual(scan(asSpelled));
      }
      index.database.close();
    }),
    { seed: 20, numRuns: 15 },
  );
});

test('finds words that lie more than 65,535 positions apart', () => {
  const far = { content: `bão lớn ${'và '.repeat(70_000)}bão lớn về` };
  const index = indexOf([[far, { content: 'lớn bão' }, far], []]);
  expect(['bão lớn về', 'lon bao', 'và bão', 'về bão'].map((text) => rowsWith(index, text))).toEqual([
    [0, 2],
    [1],
    [0, 2],
    [],
  ]);
});

test('keeps two words with one hash apart', () => {
  const byHash = new Map();
  let pair;
  for (let n = 0; !pair; n++) {
    const [{ hash, plain }] = wordsOf(`w${Math.imul(n, 0x9e3779b1) >>> 0}`);
    if (byHash.has(hash)) pair = [byHash.get(hash), plain];
    byHash.set(hash, plain);
  }
  const index = indexOf([pair.map((content) => ({ content })), []]);
  expect(pair.map((word) => rowsWith(index, word))).toEqual([[0], [1]]);
});

test('makes several segments of a large batch, and counts its words with those that wait', () => {
  const many = Array.from({ length: 20_000 }, (_, n) => ({ title: `tin ${n} ${n % 4 ? 'bão' : 'báo'} messi` }));
  const index = indexOf([many, [{ title: 'Messi' }]]);
  expect(readSegments(index.database).map(({ rows }) => rows)).toEqual([6667, 6667, 6666]);
  expect(['tin 0', 'tin 6667 bão', '19999 bao'].map((text) => rowsWith(index, text))).toEqual([[0], [6667], [19_999]]);
  expect(similarWords(index.database, 'mesi', 2).get('messi')).toBe(20_001);
  expect(index.postings.frequency(wordsOf('messi')[0], 'plain')).toBe(20_001);
  expect(index.postings.frequency(wordsOf('báo')[0], 'exact')).toBeCloseTo(5000, -1);
});

test('a row that is passed over takes no place in the answers', () => {
  const { database } = indexOf([]);
  const rows = Array.from({ length: 1200 }, (_, n) => makeArticle({ news_id: `${n >> 1}`, title: `tin ${n}` }));
  expect(storeRows(database, { ...prepareRows(rows), parts: [], stamp: 0 })).toBe(600);
  const idOf = database.prepare('SELECT id FROM articles WHERE news_id = ?').pluck();
  expect(rowsWith({ postings: new Postings(database, 1200) }, 'tin 1198')).toEqual([idOf.get('599')]);
});

const someIds = fc.uniqueArray(fc.nat(95));
const setOf = (ids) => ids.reduce((set, id) => (add(set, id), set), new Int32Array(3));

test('cuts a set to a range', () => {
  fc.assert(
    fc.property(someIds, fc.nat(95), fc.nat(100), (ids, first, length) => {
      const inRange = ids.filter((id) => id >= first && id <= first + length).sort((a, b) => a - b);
      expect(ascending(within(setOf(ids), { first, last: first + length }))).toEqual(inRange);
    }),
    { seed: 20 },
  );
});

test('takes the ids whose sets weigh most, with all that tie', () => {
  const weighted = fc.array(fc.tuple(someIds, fc.integer({ min: 1, max: 30 })), { minLength: 1 });
  fc.assert(
    fc.property(someIds, weighted, fc.integer({ min: 1, max: 8 }), (among, lists, count) => {
      const sumOf = (id) => lists.reduce((sum, [ids, weight]) => sum + (ids.includes(id) ? weight : 0), 0);
      const least = among.map(sumOf).sort((a, b) => b - a)[count - 1] ?? 0;
      const sets = lists.map(([ids, weight]) => [setOf(ids), weight]);
      expect(ascending(heaviest(setOf(among), sets, count))).toEqual(
        among.filter((id) => sumOf(id) >= least).sort((a, b) => a - b),
      );
    }),
    { seed: 20 },
  );
});

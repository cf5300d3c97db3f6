import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { recipeFrom } from '../../classifier/presets.js';
import { prepare } from '../../classifier/training/prepare.js';
import { RecordStore } from '../../classifier/training/record-store.js';
import { scoreAll } from '../../classifier/training/scored.js';
import { SecondThread } from '../../classifier/training/second-thread.js';
import { topicKey } from '../../classifier/training/topics.js';
import { train } from '../../classifier/training/train.js';
import { fit } from '../../classifier/training/trial.js';
import { InputError } from '../../core/errors.js';
import { temporaryFolder } from '../support/folders.js';
import { topicTexts } from '../support/topic-texts.js';

const recipe = recipeFrom('news');
const relabelled = (count, label, seed) => topicTexts(count, { seed }).map(({ text }) => ({ text, label }));

describe.each(['nb', 'svm', 'logistic'])('%s', (algorithm) => {
  test('learns, names the deciding words, and needs no accents', async () => {
    const { model, report } = await train({ recipe, algorithms: [algorithm], examples: topicTexts(150) });
    expect(report.accuracy).toBeGreaterThan(0.97);
    const answer = model.classify('Hôm nay Ngân hàng giảm lãi suất', { explain: true });
    expect(answer).toMatchObject({ label: 'Kinh doanh', uncertain: false, model: 'topic' });
    expect(answer.words[0].word).toMatch(/ngân|hàng|lãi|suất/);
    const plain = model.classify('hom nay ngan hang giam lai suat');
    expect(plain).toMatchObject({ label: 'Kinh doanh', uncertain: false });
    expect(plain.probability).toBeCloseTo(answer.probability, 1);
  });

  test('gives probabilities that are right about as often as they say', async () => {
    const noisy = (count, seed) => topicTexts(count, { seed, noise: 0.6, length: 8 });
    const { model } = await train({ recipe, algorithms: [algorithm], examples: noisy(1200, 1) });
    const answers = noisy(2000, 2).map(({ text, label }) => ({ ...model.classify(text), truth: label }));
    for (const band of [
      answers.filter(({ probability }) => probability < 0.7),
      answers.filter(({ probability }) => probability >= 0.7),
    ]) {
      const gap = band.reduce((sum, { probability, label, truth }) => sum + probability - Number(label === truth), 0);
      expect(Math.abs(gap / band.length)).toBeLessThan(0.06);
    }
  });
});

describe('the split', () => {
  test('is 70/30, the same for one seed, and keeps copies on one side', async () => {
    const originals = topicTexts(600);
    const copies = originals.map(({ text, label }) => ({ text: `<b>${text.toUpperCase()}</b>!`, label }));
    const [first, again, other] = await Promise.all(
      [0, 0, 1].map((seed) => prepare({ recipe, seed, examples: [...originals, ...copies] })),
    );
    expect(first.training.count / 1200).toBeCloseTo(0.7, 1);
    expect(new Set(first.digests).size * 2).toBe(first.training.count);
    expect(again.digests).toEqual(first.digests);
    expect(other.digests).not.toEqual(first.digests);
  });

  test('takes one body under two headlines for copies', async () => {
    const examples = topicTexts(200).flatMap(({ text, label }) =>
      ['Tin', 'Nóng'].map((title) => ({ text: `${title}\n${text}`, body: text, label })),
    );
    const { digests } = await prepare({ recipe, examples });
    expect(new Set(digests).size * 2).toBe(digests.length);
  });

  test('keeps edited and shortened reprints with their original, but not texts that share a footer', async () => {
    const footer = topicTexts(1, { seed: 9, length: 15 })[0].text;
    const originals = topicTexts(150, { length: 120 }).map(({ text, label }) => ({ text: `${text} ${footer}`, label }));
    const reprints = originals.map(({ text, label }) => {
      const words = text.split(' ').map((word, at) => (at % 50 === 25 ? 'sửa' : word));
      return { text: `Tít mới\n${words.slice(0, -40).join(' ')}\nTheo báo bạn`, label };
    });
    const { digests } = await prepare({ recipe, examples: [...originals, ...reprints], test: originals });
    expect(digests.slice(150)).toEqual(digests.slice(0, 150));
    expect(new Set(digests).size).toBe(150);
  });

  test('still splits texts that are all one template', async () => {
    const template = topicTexts(1, { seed: 9, length: 100 })[0].text;
    const examples = topicTexts(600, { length: 8 }).map(({ text, label }) => ({ text: `${text} ${template}`, label }));
    const { training } = await prepare({ recipe, examples });
    expect(Math.abs(training.count / 600 - 0.7)).toBeLessThan(0.25);
  });

  test('leaves each label something to learn from, and something to test, in the smallest data', async () => {
    for (let seed = 0; seed < 20; seed++) {
      const { training, test: tested } = await prepare({ recipe, seed, examples: topicTexts(6) });
      expect(new Set(training.labels).size).toBe(3);
      expect(tested.count).toBeGreaterThan(0);
    }
  });

  test('test texts have no say in the model', async () => {
    const [a, b] = await Promise.all(
      [2, 3].map((seed) =>
        train({ recipe, examples: topicTexts(90), test: topicTexts(30 * seed, { seed, noise: 1 }) }),
      ),
    );
    expect({ ...a.model.data, info: {} }).toEqual({ ...b.model.data, info: {} });
  });

  test('threads give the same rows as one thread', async () => {
    const long = topicTexts(30, { length: 600 });
    const examples = Array.from({ length: 1500 }, (_, index) => long[index % 30]);
    const [many, few] = [
      await prepare({ recipe, examples, test: long }),
      await prepare({ recipe, examples: long, test: long }),
    ];
    expect(many.digests).toEqual(examples.map((_, index) => few.digests[index % 30]));
  });
});

describe('topics', () => {
  test('spellings of a name are one topic, but signs and grades stay apart', () => {
    expect(
      new Set(['Văn hoá - Giải trí', 'VĂN HÓA & GIẢI TRÍ', ' van-hoa-giai-tri', 'Văn hóa và Giải trí'].map(topicKey))
        .size,
    ).toBe(1);
    expect(new Set(['1', '-1', 'A+', 'A-', 'C#', 'C++'].map(topicKey)).size).toBe(6);
  });

  test('are merged, left out and cut to the largest, under their commonest spelling', async () => {
    const counts = { 'Thể thao': 20, 'THE THAO': 5, 'Bóng đá': 30, 'Tin mới nhất': 90, Xe: 40, 'Du lịch': 12, '': 99 };
    const examples = Object.entries(counts).flatMap(([label, count], seed) => relabelled(count, label, seed));
    const topics = { top: 2, leaveOut: ['tin moi nhat', 'Viedo'], merge: [['bóng đá', 'Thể thao']] };
    const { labels, training, test: tested, warnings } = await prepare({ recipe, examples, topics });
    expect(labels).toEqual(['Thể thao', 'Xe']);
    expect(training.count + tested.count).toBe(95);
    expect(warnings).toEqual([expect.stringContaining('"Viedo"')]);
  });

  test.each([
    [{ examples: [] }, /no text has both words and a label/],
    [{ examples: relabelled(9, 'Xe', 1) }, /needs 2 labels.*only "Xe" \(9\)/],
    [{ examples: [...topicTexts(2), ...topicTexts(2)] }, /copies of one text/],
    [{ examples: topicTexts(30), test: relabelled(3, 'Xe', 1) }, /share no label.*"Xe"/],
    [
      { examples: topicTexts(1200).map(({ text }, index) => ({ text, label: `${index >> 1}` })) },
      /600 labels.*--label-column/,
    ],
  ])('unusable data says what is missing (%#)', async (material, message) => {
    const error = await train({ recipe, ...material }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe('choosing', () => {
  const unbalanced = (count, seed) =>
    topicTexts(count, { seed, noise: 0.6, length: 8 }).filter(
      ({ label }, index) => label === 'Thể thao' || index % 30 === 1,
    );

  test('text with no known word gets the prior, marked as uncertain', async () => {
    const { model } = await train({ recipe, examples: unbalanced(300, 1), test: unbalanced(30, 2) });
    for (const text of ['', '12345 !!!', 'zzz qqq']) {
      expect(model.classify(text, { explain: true })).toMatchObject({
        label: 'Thể thao',
        probability: 100 / 110,
        uncertain: true,
        words: [],
      });
    }
  });

  test.each([[{ classWeights: 1, decideFor: 'macro_f1' }], [{ decideFor: 'macro_f1' }]])(
    '%o finds more of a rare label',
    async (changes) => {
      const material = { examples: unbalanced(1500, 1), test: unbalanced(3000, 2), algorithms: ['logistic'] };
      const [plain, weighted] = await Promise.all(
        [{}, changes].map((each) =>
          train({
            recipe: { ...recipeFrom('news', { accents: 'fold', ...each }), prefixWeight: undefined },
            ...material,
          }),
        ),
      );
      expect(weighted.report.labels[1].recall).toBeGreaterThan(plain.report.labels[1].recall + 0.05);
    },
  );

  test('several algorithms are compared, and the best on validation data is kept', async () => {
    const crippled = recipeFrom('news', { options: { svm: { l1: 1e6, bayes: 0 } } });
    const { report, model } = await train({
      recipe: crippled,
      algorithms: ['svm', 'nb'],
      examples: unbalanced(600, 1),
      validation: unbalanced(600, 3).filter((_, index) => index % 11 < 2),
    });
    const [svm, bayes] = report.comparison;
    expect([svm.roc_auc, report.validation.method, model.info.algorithm]).toEqual([0.5, 'file', 'nb']);
    expect(bayes.roc_auc).toBeGreaterThan(0.7);
  });

  test('tuning leaves a bad setting for the best of the grid', async () => {
    const bad = recipeFrom('news', { algorithm: 'logistic', options: { logistic: { l1: 1e6 } } });
    const { report } = await train({ recipe: bad, tune: true, examples: topicTexts(90) });
    expect(report.attempts).toHaveLength(9);
    expect(report.attempts[0].accuracy).toBeLessThan(0.6);
    expect(report.validation.accuracy).toBe(Math.max(...report.attempts.map(({ accuracy }) => accuracy)));
    expect(report.accuracy).toBeGreaterThan(0.9);
  });

  test('svm takes its cost and blend from validation, unless they are set', async () => {
    const optionsAfter = async (svm) => {
      const examples = topicTexts(150, { noise: 0.5 });
      const { report } = await train({
        recipe: recipeFrom('news', { options: { svm } }),
        algorithms: ['svm'],
        examples,
      });
      return [report.attempts.map(({ options }) => options.cost), report.comparison[0].options];
    };
    expect((await optionsAfter({}))[0]).toEqual([2, 6]);
    // With no weights of its own left, only the blend can answer.
    expect((await optionsAfter({ l1: 1e6 }))[1].bayes).toBeGreaterThan(0);
    expect(await optionsAfter({ cost: 3, bayes: 0.7 })).toMatchObject([[], { cost: 3, bayes: 0.7 }]);
  });

  test('a candidate that is ahead by less than a standard error does not replace the first', async () => {
    const candidates = [0.3, 0.03, 0.003].map((alpha) => ({ options: { nb: { alpha } } }));
    const examples = topicTexts(300, { noise: 0.6, length: 8 });
    const chosen = async (needsClearGain, order) => {
      const { report } = await train({ recipe: { ...recipe, candidates: order, needsClearGain }, examples });
      return report.comparison[0].options.alpha;
    };
    const best = await chosen(false, candidates);
    const [first] = candidates.filter(({ options }) => options.nb.alpha !== best);
    const order = [first, { options: { nb: { alpha: best } } }];
    expect([await chosen(false, order), await chosen(true, order)]).toEqual([best, first.options.nb.alpha]);
    expect(best).not.toBe(first.options.nb.alpha);
  });

  test('the L1 penalty sets weights to zero', async () => {
    const zeros = async (l1) => {
      const { model } = await train({
        recipe: recipeFrom('news', { algorithm: 'logistic', options: { logistic: { l1 } } }),
        examples: topicTexts(90),
      });
      return (
        model.data.parameters.weights.filter((weight) => weight === 0).length / model.data.parameters.weights.length
      );
    };
    expect(await zeros(0)).toBeLessThan(0.05);
    expect(await zeros(2)).toBeGreaterThan(0.6);
  });
});

test.each(['nb', 'svm', 'forest'])('%s stops when its signal is raised after the texts are read', async (algorithm) => {
  const controller = new AbortController();
  function* examples() {
    yield* topicTexts(300);
    setImmediate(() => setImmediate(() => controller.abort()));
  }
  const training = train({ recipe, algorithms: [algorithm], examples: examples(), signal: controller.signal });
  await expect(training).rejects.toMatchObject({ name: 'AbortError' });
});

test('records come back the same from memory and from disk, and leave no file', () => {
  const folder = temporaryFolder();
  fc.assert(
    fc.property(fc.array(fc.int32Array({ maxLength: 20 })), (records) => {
      const store = new RecordStore(folder, 64);
      for (const record of records) {
        store.add(record);
        expect([...store.get(0)]).toEqual([...records[0]]);
      }
      expect(records.map((_, index) => [...store.get(index)])).toEqual(records.map((record) => [...record]));
      store.close();
    }),
    { numRuns: 50 },
  );
  expect(readdirSync(folder)).toEqual([]);
});

describe('a second thread', () => {
  const material = () => ({ recipe, examples: topicTexts(600, { noise: 0.5 }), test: topicTexts(2500, { seed: 2 }) });

  test.each(['its own', "this thread's"])('scores the test by %s model as one thread does', async (whose) => {
    const prepared = await prepare(material());
    const alone = await fit(recipe, { training: prepared.training, seed: 3 });
    const thread = new SecondThread(prepared, recipe);
    const fitted = whose === 'its own' ? await thread.fit(3) : alone;
    expect(fitted.parameters).toEqual(alone.parameters);
    // This scorer stalls, so that the other thread takes the later rows.
    const stalls = new Int32Array(new SharedArrayBuffer(4));
    let scoredHere = 0;
    const scorer = {
      score(row, scores) {
        if (scoredHere++ === 0) Atomics.wait(stalls, 0, 0, 3000);
        fitted.scorer.score(row, scores);
      },
    };
    expect(await thread.scoreTest({ ...fitted, scorer })).toEqual(scoreAll(alone.scorer, prepared.test));
    await thread.close();
    prepared.close();
  });

  test('reads the records of another, from memory and from disk', () => {
    const store = new RecordStore(temporaryFolder(), 16);
    const records = [[1, 2], [3], [4, 5, 6], [7]];
    for (const record of records) store.add(Int32Array.from(record));
    const view = RecordStore.over(structuredClone(store.shared()));
    expect(records.map((_, index) => [...view.get(index)])).toEqual(records);
    store.close();
  });
});

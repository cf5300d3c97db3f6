// npm run bench -- events <corpora> [--sizes 85000,850000] [--body 1200] [--cluster]
// What events add to the loading of an index, and what one more article costs, at each size.
import { parseArgs } from 'node:util';
import type { Article } from '../../core/article.js';
import { settingsFrom } from '../../core/settings.js';
import { EventAssigner } from '../../indexer/events/assigning.js';
import { loadMissing } from '../../indexer/loading.js';
import { openIndex, openIndexWriter } from '../../indexer/open.js';
import { Archive } from '../../storage/archive/archive.js';
import { openFileStore } from '../../storage/files/open.js';
import { datedArticles, fillArchive } from '../support/made-articles.js';
import { corporaFolder, report, scratchFolder } from '../support/measure.js';
import { withPrivateCluster } from '../support/private-cluster.js';

const RUNS = 7;
const MAX_GROWTH = 1.25;

const { values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    sizes: { type: 'string', default: '20000,85000' },
    body: { type: 'string', default: '1200' },
    cluster: { type: 'boolean' },
  },
});
const made = await datedArticles(corporaFolder(), undefined, Number(flags.body));
const take = (count: number): Article[] => Array.from({ length: count }, () => made.next().value);

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

async function medianOf(work: () => Promise<unknown>): Promise<number> {
  const seconds: number[] = [];
  for (let run = 0; run < RUNS; run++) seconds.push(await secondsOf(work));
  return seconds.sort((a, b) => a - b)[RUNS >> 1];
}

async function run(variables: Record<string, string>): Promise<void> {
  const settings = settingsFrom({ ...variables, TINBAI_DATA: scratchFolder() });
  const archive = new Archive(await openFileStore(settings));
  const [writer, index] = [await openIndexWriter(settings), await openIndex(settings)];
  const assigner = new EventAssigner(writer.events);
  const costs: number[] = [];
  let [stored, loading, grouping] = [0, 0, 0];
  for (const size of flags.sizes.split(',').map(Number)) {
    await fillArchive(archive, made, size - stored);
    stored = size;
    loading += await secondsOf(() => loadMissing(archive, writer, {}));
    grouping += await secondsOf(() => assigner.assignWaiting());
    report({
      job: `events of ${size} articles`,
      measured: `${grouping.toFixed(1)} s after ${loading.toFixed(1)} s of loading: ${(grouping / loading).toFixed(2)} more`,
      target: 'a third more',
      met: grouping <= loading / 3,
    });
    costs.push(
      await medianOf(async () => {
        await writer.prepare({ articles: take(1), parts: [], live: true })();
        await assigner.assignWaiting();
      }),
    );
    const listing = await medianOf(() => index.events({}));
    report({
      job: `one more article at ${size}`,
      measured: `${costs.at(-1)!.toFixed(2)} s; a day's events are listed in ${listing.toFixed(2)} s`,
      target: `${MAX_GROWTH} times that of the first size`,
      met: costs.at(-1)! <= MAX_GROWTH * costs[0],
    });
  }
  await Promise.all([writer.close(), index.close()]);
}

await (flags.cluster ? withPrivateCluster(run) : run({}));

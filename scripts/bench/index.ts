// `index --rebuild` and the searches of the editors' page on a made archive, beside another build of tinbai if one is named.
// Usage: index <corpora> [--size 20000] [--cluster] [--baseline DIR] [--model] [--queries 200] [--keep DIR] [--again STEP]
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { shortHash } from '../../core/digest.js';
import { builtFile } from '../../core/package.js';
import { settingsFrom } from '../../core/settings.js';
import { DAY_MS, vietnamDay } from '../../core/time.js';
import { Archive } from '../../storage/archive/archive.js';
import { ARCHIVE_FOLDER } from '../../storage/archive/part-names.js';
import { openFileStore } from '../../storage/files/open.js';
import { ARTICLES_PER_DAY, datedArticles, fillArchive } from '../support/made-articles.js';
import { corporaFolder, describeRun, measure, megabytesIn, report, scratchFolder } from '../support/measure.js';
import type { Measurement } from '../support/measure.js';
import { indexBytes, untilGreen, withPrivateCluster } from '../support/private-cluster.js';
import { savedSteps } from '../support/saved-steps.js';
import { reportSearch, searchTimes, type Build } from '../support/search-times.js';

const TRAINING_SIZE = 10_000;
const MAX_CLUSTER_MB = 400;
const MAX_EMBEDDED_MB = 1024;
/** How many times as fast as the first release. */
const SPEEDS: Record<'embedded' | 'cluster', Record<string, number>> = {
  embedded: { rebuild: 1, 'two to four syllables': 1, 'related stories': 3 },
  cluster: { rebuild: 2, 'two to four syllables': 3, 'the overview, again and again': 3 },
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    size: { type: 'string', default: '20000' },
    queries: { type: 'string', default: '200' },
    cluster: { type: 'boolean', default: false },
    model: { type: 'boolean', default: false },
    baseline: { type: 'string' },
    keep: { type: 'string' },
    again: { type: 'string' },
  },
});
const corpora = corporaFolder(positionals[0]);
const [size, queries] = [Number(flags.size), Number(flags.queries)];
const kind = flags.cluster ? 'cluster' : 'embedded';
const builds = { ...(flags.baseline && { baseline: resolve(flags.baseline, 'dist') }), current: builtFile('') };
if (![size, queries].every((count) => Number.isInteger(count) && count >= 10))
  throw new Error('--size and --queries take whole numbers from 10.');
if (builds.baseline && !existsSync(join(builds.baseline, 'cli/main.js')))
  throw new Error('--baseline takes a checkout of tinbai in which `npm ci` and `npm run build` have been run.');
const folder = join(
  flags.keep ? resolve(flags.keep) : scratchFolder(),
  `${kind}-${size}${flags.model ? '-model' : ''}`,
);
const step = savedSteps(folder, flags.again);

type Variables = Record<string, string>;
type Rebuilt = Measurement & { indexMb: number };

/** The archive ends yesterday, so that what a writer adds has its place among the events. */
async function makeArchive(env: Variables, count: number): Promise<void> {
  const files = await openFileStore(settingsFrom(env));
  await files.remove(ARCHIVE_FOLDER);
  const firstTime = Date.parse(`${vietnamDay(Date.now() - (count / ARTICLES_PER_DAY) * DAY_MS)}T00:00:00+07:00`);
  await fillArchive(new Archive(files), await datedArticles(corpora, firstTime), count);
}

async function train(dist: string, env: Variables): Promise<void> {
  const sample = { TINBAI_DATA: scratchFolder() };
  await makeArchive(sample, TRAINING_SIZE);
  await measure([process.execPath, join(dist, 'cli/main.js'), 'train', '--no-common-topics', '--no-index'], sample);
  cpSync(join(sample.TINBAI_DATA, 'models'), join(env.TINBAI_DATA, 'models'), { recursive: true });
}

async function rebuild(dist: string, env: Variables): Promise<Rebuilt> {
  const started = performance.now();
  const run = await measure([process.execPath, join(dist, 'cli/main.js'), 'index', '--rebuild', '--json'], env);
  if (flags.cluster) await untilGreen(env);
  const seconds = (performance.now() - started) / 1000;
  if ((JSON.parse(run.stdout) as { indexed: number }).indexed !== size) throw new Error(`index gave ${run.stdout}`);
  const indexMb = flags.cluster ? (await indexBytes(env)) / 2 ** 20 : megabytesIn(join(env.TINBAI_DATA, 'index'));
  return { ...run, seconds, indexMb: Math.round(indexMb) };
}

function reportRebuild(own: Rebuilt, other?: Rebuilt): void {
  const describe = (run: Rebuilt): string =>
    `${describeRun(run)}, ${run.cpuSeconds.toFixed(0)} s of CPU, an index of ${run.indexMb} MB`;
  const [speed, mostMb] = [
    (other?.seconds ?? Infinity) / own.seconds,
    flags.cluster ? MAX_CLUSTER_MB : MAX_EMBEDDED_MB,
  ];
  const isSmall = flags.cluster || own.indexMb <= (other?.indexMb ?? Infinity);
  report({
    job: `rebuild at ${size}`,
    measured: describe(own) + (other ? ` against ${describe(other)}: ${speed.toFixed(2)} times as fast` : ''),
    target: `${other ? `${SPEEDS[kind].rebuild} times, ${flags.cluster ? '' : 'no larger, '}` : ''}under ${mostMb} MB`,
    met: speed >= SPEEDS[kind].rebuild && own.peakMb < mostMb && isSmall,
  });
}

/** On a cluster the builds read one archive. Embedded, each has a copy, since a writer adds to it. */
async function run(cluster: Variables): Promise<void> {
  const made = { ...cluster, TINBAI_DATA: join(folder, 'archive') };
  await step('archive', () => makeArchive(made, size));
  const rebuilds: Record<string, Rebuilt> = {};
  const searched: Build[] = [];
  for (const [name, dist] of Object.entries(builds)) {
    const env: Variables = { ...cluster, TINBAI_DATA: join(folder, name) };
    if (flags.cluster) env.ELASTICSEARCH_INDEX += `-${name}`;
    rebuilds[name] = await step(`${name} rebuild`, async () => {
      rmSync(env.TINBAI_DATA, { recursive: true, force: true });
      if (!flags.cluster) cpSync(made.TINBAI_DATA, env.TINBAI_DATA, { recursive: true });
      if (flags.model) await train(dist, env);
      return rebuild(dist, env);
    });
    searched.unshift({ dist, env });
  }
  const searches = await step('search', () =>
    searchTimes({ corpora, builds: searched, queries, besideWriter: !flags.cluster }),
  );
  reportRebuild(rebuilds.current, rebuilds.baseline);
  for (const [job, [own, other]] of Object.entries(searches))
    reportSearch(job, own!, { other, speed: SPEEDS[kind][job] });
}

if (flags.cluster && flags.model) throw new Error('--model is for the embedded index.');
await (flags.cluster ? withPrivateCluster(run, { keptAs: flags.keep && shortHash(folder) }) : run({}));

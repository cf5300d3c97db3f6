// Time, peak memory and disk of each command at two sizes.
// Usage: scale <corpora> [--sizes 8500,85000] [--jobs export,index] [--training 229008] [--cluster] [--keep DIR]
import { mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { shortHash } from '../../core/digest.js';
import { writeDatedArticles } from '../support/made-articles.js';
import { corporaFolder, describeRun, report, scratchFolder } from '../support/measure.js';
import { savedSteps } from '../support/saved-steps.js';
import { JOBS, type Job } from '../support/scale-jobs.js';
import { withPrivateCluster } from '../support/private-cluster.js';

const MAX_MB = 1024;
/** Ten times the articles may cost twelve times the time. */
const MAX_GROWTH = 1.2;
const MAX_TRAINING_SECONDS = 120;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sizes: { type: 'string', default: '8500,85000' },
    jobs: { type: 'string' },
    training: { type: 'string', default: '229008' },
    cluster: { type: 'boolean', default: false },
    keep: { type: 'string' },
  },
});

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

const sizes = flags.sizes
  .split(',')
  .filter(Boolean)
  .map(Number)
  .sort((one, other) => one - other);
const trainingSize = flags.cluster ? 0 : Number(flags.training);
const asked = flags.jobs?.split(',') ?? (flags.cluster ? ['index'] : Object.keys(JOBS));
if (![...sizes, trainingSize].every(Number.isInteger)) stop('--sizes and --training take whole numbers.');
if (asked.some((name) => !(name in JOBS))) stop(`The jobs are ${Object.keys(JOBS).join(', ')}. Import always runs.`);
const corpora = corporaFolder(positionals[0]);
const folder = join(flags.keep ? resolve(flags.keep) : scratchFolder(), flags.cluster ? 'scale-cluster' : 'scale');
const step = savedSteps(folder);

async function runJobs(names: string[], size: number, cluster = {}): Promise<Record<string, Job>> {
  const env = { ...cluster, TINBAI_DATA: join(folder, String(size)) };
  const file = join(folder, `${size}.csv`);
  mkdirSync(env.TINBAI_DATA, { recursive: true });
  await step(`articles ${size}`, () => writeDatedArticles(corpora, file, size));
  const jobs: Record<string, Job> = {};
  for (const [name, runJob] of Object.entries(JOBS)) {
    if (name !== 'import' && !names.includes(name)) continue;
    const job = (jobs[name] = await step(`${name} ${size}`, () => runJob({ file, size, env })));
    rmSync(file, { force: true });
    const measured = `${describeRun(job)}, ${job.cpuSeconds.toFixed(1)} s of CPU, ${job.diskMb} MB more on disk`;
    report({ job: `${name} at ${size}`, measured, target: `${MAX_MB} MB of memory`, met: job.peakMb <= MAX_MB });
  }
  return jobs;
}

function runAtSize(size: number): Promise<Record<string, Job>> {
  if (!flags.cluster) return runJobs(asked, size);
  const keptAs = flags.keep && shortHash(`${folder} ${size}`);
  return withPrivateCluster((cluster) => runJobs(asked, size, cluster), { keptAs });
}

const runs: Record<string, Job>[] = [];
for (const size of sizes) runs.push(await runAtSize(size));

const times = sizes[sizes.length - 1] / sizes[0];
for (const [name, large] of Object.entries(runs.length > 1 ? runs[runs.length - 1] : {})) {
  const growth = large.seconds / runs[0][name].seconds;
  report({
    job: `${name}, ${times.toFixed(1)} times the articles`,
    measured: `${growth.toFixed(1)} times the time`,
    target: `${(times * MAX_GROWTH).toFixed(1)} times`,
    met: growth <= times * MAX_GROWTH,
  });
}

if (trainingSize) {
  const { train } = await runJobs(['train'], trainingSize);
  report({
    job: `train and test on ${trainingSize} articles`,
    measured: describeRun(train),
    target: `${MAX_TRAINING_SECONDS} s`,
    met: train.seconds < MAX_TRAINING_SECONDS,
  });
}

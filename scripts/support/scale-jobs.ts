import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { settingsFrom } from '../../core/settings.js';
import { Archive } from '../../storage/archive/archive.js';
import { ARCHIVE_FOLDER } from '../../storage/archive/part-names.js';
import { LocalStore } from '../../storage/files/local-store.js';
import { openFileStore } from '../../storage/files/open.js';
import { SITES } from './made-articles.js';
import { measure, megabytesIn, scratchFolder, tinbai, type Measurement } from './measure.js';
import { bytesOnCluster } from './private-cluster.js';

export interface Job extends Measurement {
  /** What the job added to the disk; on a cluster, for one copy of each file and shard. */
  diskMb: number;
}

export interface Corpus {
  file: string;
  size: number;
  /** The data folder, and the cluster's variables for a run there. */
  env: Record<string, string> & { TINBAI_DATA: string };
}

async function megabytesOf(env: Corpus['env']): Promise<number> {
  return Math.round(megabytesIn(env.TINBAI_DATA) + (env.HDFS_URL ? (await bytesOnCluster(env)) / 2 ** 20 : 0));
}

/** Runs a command with --json. A quick run that did not do the work must not count, so `isRight` checks its answer. */
async function run(
  args: string[],
  env: Corpus['env'],
  isRight: (answer: Record<string, unknown>) => boolean,
): Promise<Job> {
  const before = await megabytesOf(env);
  const job = await measure(tinbai(...args, '--json'), env);
  if (!isRight(JSON.parse(job.stdout) as Record<string, unknown>))
    throw new Error(`${args[0]} answered ${job.stdout.slice(0, 500)}`);
  return { ...job, diskMb: (await megabytesOf(env)) - before };
}

/** Import leaves nothing to merge, so this job gets a copy of the archive in parts of about a hundred articles. */
async function compact({ env }: Corpus): Promise<Job> {
  const folder = scratchFolder();
  const [archive, copy] = [env.TINBAI_DATA, folder].map((root) => new Archive(new LocalStore(root)));
  let parts = 0;
  for await (const { path } of archive.parts()) {
    for await (const articles of archive.readBatches(path))
      await copy.writePart(copy.newPartPath(articles[0].site, parts++), articles);
  }
  // The last part of a site may be left with none to join.
  const job = await run(['compact'], { TINBAI_DATA: folder }, ({ merged }) => Number(merged) >= parts - SITES.length);
  rmSync(folder, { recursive: true });
  return job;
}

async function exportAll({ env, size }: Corpus): Promise<Job> {
  const out = join(scratchFolder(), 'all.csv');
  const job = await run(['export', '--out', out], env, ({ exported }) => exported === size);
  const diskMb = Math.round(statSync(out).size / 2 ** 20);
  rmSync(out);
  return { ...job, diskMb };
}

/** From nothing, also after a run that was stopped half way. */
async function importAll({ file, size, env }: Corpus): Promise<Job> {
  if (env.HDFS_URL) await (await openFileStore(settingsFrom(env))).remove(ARCHIVE_FOLDER);
  rmSync(env.TINBAI_DATA, { recursive: true });
  mkdirSync(env.TINBAI_DATA);
  return run(['import', file, '--no-index'], env, ({ stored }) => stored === size);
}

/** In the order in which they run. The index comes after training, so it is built once, with predicted topics. */
export const JOBS: Record<string, (corpus: Corpus) => Promise<Job>> = {
  import: importAll,
  export: exportAll,
  compact,
  train: ({ env }) =>
    run(
      ['train', '--no-common-topics', '--no-index'],
      env,
      ({ labels, accuracy }) => (labels as unknown[]).length === 20 && Number(accuracy) > 0.5,
    ),
  index: ({ env, size }) => run(['index', '--rebuild'], env, ({ indexed }) => indexed === size),
  status: ({ env, size }) => run(['status'], env, (answer) => JSON.stringify(answer).includes(`"articles":${size}`)),
};

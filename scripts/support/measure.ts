import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { builtFile } from '../../core/package.js';

export interface Measurement {
  seconds: number;
  /** User and system time. */
  cpuSeconds: number;
  peakMb: number;
  stdout: string;
}

/** One line of the result of a benchmark or an evaluation. */
export interface Figure {
  job: string;
  measured: string;
  target: string;
  met: boolean;
}

export const PYTHON = process.env.PYTHON ?? 'python3';

export function tinbai(...args: string[]): string[] {
  return [process.execPath, builtFile('cli/main.js'), ...args];
}

/** The first argument of every evaluation and benchmark. */
export function corporaFolder(typed = process.argv[2]): string {
  if (typed && existsSync(join(typed, 'data'))) return resolve(typed);
  console.error('Name the folder that holds pages/, data/ and newsroom/. See docs/corpora.md.');
  process.exit(2);
}

const scratchFolders: string[] = [];
process.on('exit', () => scratchFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** An empty folder that is removed at exit. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tinbai-bench-'));
  scratchFolders.push(folder);
  return folder;
}

/** Runs a command under GNU time, with none of the three cluster variables but those in `env`. */
export async function measure(command: string[], env: Record<string, string> = {}): Promise<Measurement> {
  const folder = scratchFolder();
  const report = join(folder, 'time');
  const started = performance.now();
  const child = spawn('/usr/bin/time', ['-f', '%M %U %S', '-o', report, ...command], {
    cwd: folder,
    env: { ...process.env, REDIS_URL: '', HDFS_URL: '', ELASTICSEARCH_URL: '', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr = (stderr + text).slice(-4000)));
  const status = await new Promise((done, fail) => child.on('close', done).on('error', fail));
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} exited with ${status}:\n${stderr}`);
  const [kilobytes, user, system] = readFileSync(report, 'utf8').trim().split(' ').map(Number);
  return { seconds, cpuSeconds: user + system, peakMb: Math.round(kilobytes / 1024), stdout };
}

export async function medianSeconds(command: string[], env: Record<string, string>, runs: number): Promise<number> {
  const seconds: number[] = [];
  for (let run = 0; run < runs; run++) seconds.push((await measure(command, env)).seconds);
  return seconds.sort((a, b) => a - b)[runs >> 1];
}

export function megabytesIn(folder: string): number {
  return parseInt(execFileSync('du', ['-sk', folder], { encoding: 'utf8' })) / 1024;
}

export function describeRun({ seconds, peakMb }: Measurement): string {
  return `${seconds.toFixed(1)} s, ${peakMb} MB`;
}

/** Prints a figure, and makes the exit status 1 if it misses its target. */
export function report({ job, measured, target, met }: Figure): void {
  console.log(`${met ? 'met   ' : 'MISSED'}  ${job}: ${measured} (target: ${target})`);
  if (!met) process.exitCode = 1;
}

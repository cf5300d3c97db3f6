// Times the requests of the editors' page through `tinbai serve`, whose routes are the same in every release.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { seededRandom } from '../../classifier/random.js';
import { DAY_MS, vietnamDay } from '../../core/time.js';
import { measure, report } from './measure.js';
import { readSet, withoutAccents } from './search-corpora.js';

/** In milliseconds. */
export interface Latency {
  median: number;
  p95: number;
}

export interface SearchRun {
  corpora: string;
  /** The `dist` folder of a build. */
  dist: string;
  env: Record<string, string>;
  queries: number;
  /** Whether another process adds 20 articles a second meanwhile. They stay in the archive. */
  besideWriter: boolean;
}

const MAX_P95_MS = 1000;

type Hit = { news_id: string; published_at: string };

/** Runs of two to four syllables from running text, which are commoner than what editors type. Half have no accents. */
function typicalQueries(corpora: string, count: number): string[] {
  const random = seededRandom(8);
  const texts = readSet<{ text: string }>(corpora, 'vntc27/test');
  return Array.from({ length: count }, (_, number) => {
    const words = texts[Math.floor(random() * texts.length)].text.normalize('NFC').match(/\p{L}+/gu) ?? [];
    const start = Math.floor(random() * (words.length - 4));
    const query = words
      .slice(start, start + 2 + (number % 3))
      .join(' ')
      .toLowerCase();
    return number % 2 ? withoutAccents(query) : query;
  });
}

async function latencyOf<Item>(items: Item[], call: (item: Item) => Promise<unknown>): Promise<Latency> {
  const times: number[] = [];
  for (const item of items) {
    const started = performance.now();
    await call(item);
    times.push(Math.round(performance.now() - started));
  }
  times.sort((one, other) => one - other);
  const at = (share: number): number => times[Math.ceil(share * times.length) - 1];
  return { median: at(0.5), p95: at(0.95) };
}

/** Gives the process once it has printed something, and what that was. */
async function started(args: string[], env: Record<string, string>): Promise<[ChildProcess, string]> {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, REDIS_URL: '', HDFS_URL: '', ELASTICSEARCH_URL: '', TINBAI_TOKEN: '', ...env },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const [first] = (await Promise.race([once(child.stdout, 'data'), once(child, 'exit')])) as unknown[];
  if (!Buffer.isBuffer(first)) throw new Error(`${args[0]} did not start.`);
  child.stdout.resume();
  return [child, String(first)];
}

/** No query is asked twice unless the job's name says so, since a cache would answer it. */
async function timeJobs(url: string, run: SearchRun): Promise<Record<string, Latency>> {
  const { corpora, dist, env, queries: count } = run;
  const ask = async (path: string, parameters: Record<string, string> = {}): Promise<{ hits: Hit[] }> => {
    const response = await fetch(`${url}/api/${path}?${new URLSearchParams(parameters)}`);
    if (!response.ok) throw new Error(`${response.url} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as { hits: Hit[] };
  };
  const unasked = typicalQueries(corpora, 4 * count + 10);
  const some = Math.ceil(count / 5);
  const searches = (size: number, parametersOf: (q: string) => Record<string, string>): Promise<Latency> =>
    latencyOf(unasked.splice(0, size), (q) => ask('search', { q, ...parametersOf(q) }));
  const tenTimes = (call: (n: number) => Promise<unknown>): Promise<Latency> => latencyOf([...Array(10).keys()], call);
  const { hits: newest } = await ask('search', { site: '24h', limit: String(some + 1) });
  if (newest.length <= some) throw new Error('The index has too few articles of 24h. Fill it first.');
  const lastDays = (days: number): string => vietnamDay(Date.parse(newest[0].published_at) - days * DAY_MS);
  const related = ({ news_id }: Hit): Promise<unknown> => ask(`articles/${encodeURIComponent(news_id)}/related`);
  // The first release has no events, and ignores the period of an overview.
  const hasEvents = (await fetch(`${url}/api/events`)).ok;

  await searches(count, () => ({}));
  await Promise.all([ask('stats'), related(newest[some]), related(newest[some])]);
  return {
    'two to four syllables': await searches(count, () => ({})),
    collapsed: await searches(some, () => ({ collapse: 'true' })),
    'in quotes': await searches(some, (q) => ({ q: `"${q}"` })),
    'in the last 30 days': await searches(some, () => ({ since: lastDays(30) })),
    'sorted by date': await searches(some, () => ({ sort: 'date' })),
    'partial matches': await searches(some, (q) => ({ q: `${q} qqqq` })),
    'the commonest syllables': await latencyOf('của co và la một nhung các duoc trong nguoi'.split(' '), (q) =>
      ask('search', { q }),
    ),
    'the empty query, again and again': await tenTimes(() => ask('search')),
    'the overview, again and again': await tenTimes(() => ask('stats')),
    'related stories': await latencyOf(newest.slice(0, some), related),
    'one `search` process': await latencyOf(unasked.splice(0, 10), (q) =>
      measure([process.execPath, join(dist, 'cli/main.js'), 'search', q, '--json'], env),
    ),
    ...(hasEvents && {
      'the overview of a month': await tenTimes((n) => ask('stats', { since: lastDays(30 + n) })),
      "Today: a day's events": await tenTimes((n) => ask('events', { until: lastDays(n) })),
      'Today: its rising terms': await tenTimes((n) => ask('rising', { until: lastDays(n) })),
    }),
  };
}

export async function searchTimes(run: SearchRun): Promise<Record<string, Latency>> {
  const { corpora, dist, env, besideWriter } = run;
  const [server, line] = await started([join(dist, 'cli/main.js'), 'serve', '--port', '0', '--json'], env);
  let writer: ChildProcess | undefined;
  try {
    if (besideWriter) [writer] = await started([join(dist, 'scripts/support/steady-writer.js'), corpora], env);
    const times = await timeJobs((JSON.parse(line) as { url: string }).url, run);
    if (writer && writer.exitCode !== null) throw new Error('The writing process ended before the searches did.');
    return times;
  } finally {
    writer?.stdin?.end();
    server.kill();
    await Promise.all([server, writer].map((child) => child?.exitCode === null && once(child, 'exit')));
  }
}

/** With no `speed` to reach beside the `other` build, a search has only to answer within MAX_P95_MS. */
export function reportSearch(job: string, own: Latency, other?: Latency, speed?: number): void {
  const describe = ({ median, p95 }: Latency): string => `median ${median} ms, p95 ${p95} ms`;
  const wanted = other && speed;
  const speeds = other ? [other.median / own.median, other.p95 / own.p95] : [];
  const ratios = speeds.map((ratio) => ratio.toFixed(1)).join(' and ');
  report({
    job,
    measured: describe(own) + (other ? ` against ${describe(other)}: ${ratios} times as fast` : ''),
    target: wanted ? `${wanted} times` : `p95 under ${MAX_P95_MS} ms`,
    met: wanted ? speeds.every((ratio) => ratio >= wanted) : own.p95 < MAX_P95_MS,
  });
}

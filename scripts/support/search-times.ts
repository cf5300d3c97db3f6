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

export interface Build {
  /** Its `dist` folder. */
  dist: string;
  env: Record<string, string>;
}

export interface SearchRun {
  corpora: string;
  /** They take turns at each request, so that a slow moment of the machine falls on all alike. */
  builds: Build[];
  queries: number;
  /** Whether a process of each build adds 20 articles a second meanwhile. They stay in the archive. */
  besideWriter: boolean;
}

/** By job, the latency of each build. A build that lacks the route has none. */
export type SearchTimes = Record<string, (Latency | null)[]>;

type Server = Build & { url: string; hasEvents: boolean };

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

function latencyOf(times: number[]): Latency | null {
  times.sort((one, other) => one - other);
  const at = (share: number): number => Math.round(times[Math.ceil(share * times.length) - 1]);
  return times.length ? { median: at(0.5), p95: at(0.95) } : null;
}

async function ask({ url }: Server, path: string, parameters: Record<string, string> = {}): Promise<{ hits: Hit[] }> {
  const response = await fetch(`${url}/api/${path}?${new URLSearchParams(parameters)}`);
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as { hits: Hit[] };
}

/** Gives the process once it has printed something, and what that was. */
async function started(args: string[], env: Record<string, string>): Promise<[ChildProcess, string]> {
  const child = spawn(process.execPath, args, {
    env: {
      ...process.env,
      REDIS_URL: '',
      HDFS_URL: '',
      ELASTICSEARCH_URL: '',
      TINBAI_TOKEN: '',
      TINBAI_LOG_LEVEL: 'warn',
      ...env,
    },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const [first] = (await Promise.race([once(child.stdout, 'data'), once(child, 'exit')])) as unknown[];
  if (!Buffer.isBuffer(first)) throw new Error(`${args[0]} did not start.`);
  child.stdout.resume();
  return [child, String(first)];
}

/** No query is asked twice unless the job's name says so, since a cache would answer it. */
async function timeJobs(servers: Server[], { corpora, queries: count }: SearchRun): Promise<SearchTimes> {
  async function time<Item>(
    items: Item[],
    call: (server: Server, item: Item) => Promise<unknown>,
    asked = servers,
  ): Promise<(Latency | null)[]> {
    const times = servers.map((): number[] => []);
    for (const [turn, item] of items.entries()) {
      for (const server of turn % 2 ? asked : asked.toReversed()) {
        const startedAt = performance.now();
        await call(server, item);
        times[servers.indexOf(server)].push(performance.now() - startedAt);
      }
    }
    return times.map(latencyOf);
  }
  const unasked = typicalQueries(corpora, 5 * count + 10);
  const [some, ten] = [Math.ceil(count / 5), [...Array(10).keys()]];
  const searches = (size: number, parametersOf = (_q: string) => ({})): Promise<(Latency | null)[]> =>
    time(unasked.splice(0, size), (server, q) => ask(server, 'search', { q, ...parametersOf(q) }));
  const { hits: newest } = await ask(servers[0], 'search', { site: '24h', limit: String(some + 4) });
  if (newest.length < some + 4) throw new Error('The index has too few articles of 24h. Fill it first.');
  const daysAgo = (days: number): string => vietnamDay(Date.parse(newest[0].published_at) - days * DAY_MS);
  const related = (server: Server, { news_id }: Hit): Promise<unknown> =>
    ask(server, `articles/${encodeURIComponent(news_id)}/related`);
  const inOwnProcess = ({ dist, env }: Server, q: string): Promise<unknown> =>
    measure([process.execPath, join(dist, 'cli/main.js'), 'search', q, '--json'], env);
  const withEvents = servers.filter(({ hasEvents }) => hasEvents);
  const commonest = 'của co và la một nhung các duoc trong nguoi'.split(' ');

  await searches(2 * count);
  await time(newest.slice(some), (server, hit) => Promise.all([ask(server, 'stats'), related(server, hit)]));
  return {
    'two to four syllables': await searches(count),
    collapsed: await searches(some, () => ({ collapse: 'true' })),
    'in quotes': await searches(some, (q) => ({ q: `"${q}"` })),
    'in the last 30 days': await searches(some, () => ({ since: daysAgo(30) })),
    'sorted by date': await searches(some, () => ({ sort: 'date' })),
    'partial matches': await searches(some, (q) => ({ q: `${q} qqqq` })),
    'the commonest syllables': await time(commonest, (server, q) => ask(server, 'search', { q })),
    'the empty query, again and again': await time(ten, (server) => ask(server, 'search')),
    'the overview, again and again': await time([...ten, ...ten], (server) => ask(server, 'stats')),
    'related stories': await time(newest.slice(0, some), related),
    'one `search` process': await time(unasked.splice(0, 10), inOwnProcess),
    'one process for the commonest syllable or the empty query': await time(['của', 'co', ''], inOwnProcess),
    'the overview of a month': await time(
      ten,
      (server, n) => ask(server, 'stats', { since: daysAgo(30 + n) }),
      withEvents,
    ),
    "Today: a day's events": await time(ten, (server, n) => ask(server, 'events', { until: daysAgo(n) }), withEvents),
    'Today: its rising terms': await time(ten, (server, n) => ask(server, 'rising', { until: daysAgo(n) }), withEvents),
  };
}

export async function searchTimes(run: SearchRun): Promise<SearchTimes> {
  const [servers, serving, writing]: [Server[], ChildProcess[], ChildProcess[]] = [[], [], []];
  try {
    for (const { dist, env } of run.builds) {
      const [child, line] = await started([join(dist, 'cli/main.js'), 'serve', '--port', '0', '--json'], env);
      serving.push(child);
      const { url } = JSON.parse(line) as { url: string };
      // The first release has no events, and ignores the period of an overview.
      servers.push({ dist, env, url, hasEvents: (await fetch(`${url}/api/events`)).ok });
      if (run.besideWriter)
        writing.push((await started([join(dist, 'scripts/support/steady-writer.js'), run.corpora], env))[0]);
    }
    const times = await timeJobs(servers, run);
    if (writing.some(({ exitCode }) => exitCode !== null)) throw new Error('A writer ended before the searches did.');
    return times;
  } finally {
    for (const writer of writing) writer.stdin?.end();
    for (const server of serving) server.kill();
    await Promise.all([...serving, ...writing].map((child) => child.exitCode === null && once(child, 'exit')));
  }
}

/** With no `speed` to reach beside the `other` build, a search has only to answer within `maxP95` ms. */
export function reportSearch(
  job: string,
  own: Latency,
  { other, speed, maxP95 = MAX_P95_MS }: { other?: Latency | null; speed?: number; maxP95?: number } = {},
): void {
  const describe = ({ median, p95 }: Latency): string => `median ${median} ms, p95 ${p95} ms`;
  const wanted = other && speed;
  const speeds = other ? [other.median / own.median, other.p95 / own.p95] : [];
  const ratios = speeds.map((ratio) => ratio.toFixed(1)).join(' and ');
  report({
    job,
    measured: describe(own) + (other ? ` against ${describe(other)}: ${ratios} times as fast` : ''),
    target: wanted ? `${wanted} times` : `p95 under ${maxP95} ms`,
    met: wanted ? speeds.every((ratio) => ratio >= wanted) : own.p95 < maxP95,
  });
}

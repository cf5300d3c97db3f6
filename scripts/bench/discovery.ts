// npm run bench -- discovery <corpora> [sitemap files]
// The start of a crawl with a million links seen, and the memory of a walk through a very large sitemap index.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { shortHash } from '../../core/digest.js';
import { openSqliteQueue } from '../../crawlers/queue/sqlite-queue.js';
import { writeLinkStates } from '../../crawlers/record/seen-links.js';
import { describeRun, measure, report, scratchFolder, tinbai, type Measurement } from '../support/measure.js';

const SEEN = 1_000_000;
const A_FILE = 50_000;
const ORIGIN = 'https://www.24h.com.vn';
const mostFiles = Number(process.argv[3] ?? 30);
let files = 0;
let addresses = 0;
let firstArticleAt = 0;

const list = (root: string, tag: string, count: number, row: (n: number) => string): string =>
  `<${root}>${Array.from({ length: count }, (_, n) => `<${tag}>${row(n)}</${tag}>`).join('')}</${root}>`;

const server = createServer(({ url = '' }, response) => {
  const file = /\/file-(\d+)\.xml$/.exec(url)?.[1];
  const entry = (n: number): string =>
    `<loc>${ORIGIN}/tin/ban-tin-c46a${SEEN + Number(file) * A_FILE + n + 1}.html</loc><lastmod>2024-05-01T08:00:00+07:00</lastmod>`;
  if (/c46a\d/.test(url)) firstArticleAt ||= performance.now();
  if (file) response.end(list('urlset', 'url', addresses, entry));
  else if (!url.endsWith('/sitemap-index.xml')) response.writeHead(404).end();
  else response.end(list('sitemapindex', 'sitemap', files, (n) => `<loc>${ORIGIN}/file-${n}.xml</loc>`));
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const mirror = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

function crawl(folder: string, ...flags: string[]): Promise<Measurement> {
  const command = tinbai(
    'crawl',
    '--site',
    '24h',
    '--since',
    '2000-01-01',
    '--rate',
    '0',
    '--json',
    '--mirror',
    mirror,
    ...flags,
  );
  return measure(command, { TINBAI_DATA: folder });
}

async function secondsToFirstArticle(seen: number): Promise<number> {
  const folder = scratchFolder();
  const queue = openSqliteQueue(folder);
  for (let from = 0; from < seen; from += A_FILE) {
    const ids = Array.from({ length: A_FILE }, (_, n) => `24h:${from + n}`);
    await writeLinkStates(
      queue,
      '24h',
      new Map(ids.map((id) => [id, { result: 'stored', at: 1.7e12, version: 1.7e12, digest: shortHash(id) }])),
    );
  }
  await queue.close();
  [files, addresses, firstArticleAt] = [1, 10, 0];
  const startedAt = performance.now();
  await crawl(folder);
  return (firstArticleAt - startedAt) / 1000;
}

async function walk(count: number): Promise<Measurement> {
  [files, addresses] = [count, A_FILE];
  const run = await crawl(scratchFolder(), '--enqueue-only');
  if ((JSON.parse(run.stdout) as { waiting: number }).waiting !== count * A_FILE)
    throw new Error(`The walk answered ${run.stdout}`);
  return run;
}

const [fresh, full] = [await secondsToFirstArticle(0), await secondsToFirstArticle(SEEN)];
report({
  job: 'to the first article request, with 1,000,000 links seen',
  measured: `${full.toFixed(2)} s, against ${fresh.toFixed(2)} s with none`,
  target: 'within half a second of that',
  met: full > 0 && full < fresh + 0.5,
});
const [few, many] = [await walk(Math.ceil(mostFiles / 10)), await walk(mostFiles)];
report({
  job: `queueing ${mostFiles} sitemaps of 50,000 addresses`,
  measured: `${describeRun(many)}, against ${describeRun(few)} for a tenth of them`,
  target: 'at most 1.2 times the memory',
  met: many.peakMb <= few.peakMb * 1.2,
});
server.close();

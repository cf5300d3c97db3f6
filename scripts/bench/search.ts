// Search latency on an index that is there already, while another process writes to it. That adds some articles to it.
// The index is the one in DIR, or with ELASTICSEARCH_URL and HDFS_URL set, the cluster's.
// Usage: search <corpora> --data DIR [--queries 100]
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { builtFile } from '../../core/package.js';
import { corporaFolder, medianSeconds, report } from '../support/measure.js';
import { reportSearch, searchTimes } from '../support/search-times.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { data: { type: 'string', default: 'data' }, queries: { type: 'string', default: '100' } },
});
const times = await searchTimes({
  corpora: corporaFolder(positionals[0]),
  builds: [{ dist: builtFile(''), env: { ...process.env, TINBAI_DATA: resolve(flags.data) } }],
  queries: Number(flags.queries),
  besideWriter: true,
});
for (const [job, [latency]] of Object.entries(times))
  reportSearch(job, latency!, job === 'two to four syllables' ? { maxP95: 300 } : {});

const bareMs = 1000 * (await medianSeconds([process.execPath, '-e', ''], {}, 5));
const overBare = Math.round(times['one `search` process'][0]!.median - bareMs);
report({
  job: 'one `search` process',
  measured: `median ${overBare} ms over bare node`,
  target: '500 ms',
  met: overBare < 500,
});

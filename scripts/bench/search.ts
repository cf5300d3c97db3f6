// Search latency on an index that is there already, while another process writes to it. That adds some articles to it.
// The index is the one in DIR, or with ELASTICSEARCH_URL and HDFS_URL set, the cluster's.
// Usage: search <corpora> --data DIR [--queries 100]
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { builtFile } from '../../core/package.js';
import { corporaFolder } from '../support/measure.js';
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
for (const [job, [latency]] of Object.entries(times)) reportSearch(job, latency!);

// npm run bench -- train <corpora> [one row in N]
import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { builtFile } from '../../core/package.js';
import {
  corporaFolder,
  describeRun,
  measure,
  medianSeconds,
  PYTHON,
  report,
  scratchFolder,
  tinbai,
  type Measurement,
} from '../support/measure.js';

const STARTS = 7;
const corpora = corporaFolder();
const step = Number(process.argv[3] ?? 1);
const env = { TINBAI_DATA: scratchFolder() };

async function* everyNthLine(file: string): AsyncGenerator<string> {
  let count = 0;
  for await (const line of createInterface(createReadStream(file).pipe(createGunzip()))) {
    if (count++ % step === 0) yield `${line}\n`;
  }
}

async function partFile(part: string): Promise<string> {
  const whole = join(corpora, 'data/vntc10', `${part}.jsonl.gz`);
  if (step === 1) return whole;
  const sample = join(scratchFolder(), `${part}.jsonl.gz`);
  await pipeline(everyNthLine(whole), createGzip(), createWriteStream(sample));
  return sample;
}

const files = [await partFile('train'), await partFile('test')];
const accuracyOf = ({ stdout }: Measurement): number => (JSON.parse(stdout) as { accuracy: number }).accuracy;
const describe = (run: Measurement): string => `${describeRun(run)}, accuracy ${accuracyOf(run).toFixed(4)}`;
const peer = (script: string, ...args: string[]): Promise<Measurement> =>
  measure([PYTHON, builtFile(`scripts/peers/${script}`), ...args, ...files]);
const ours = (algorithm: string): Promise<Measurement> =>
  measure(
    tinbai('train', '--data', files[0], '--test', files[1], '--algorithm', algorithm, '--name', algorithm, '--json'),
    env,
  );

function compare(job: string, own: Measurement, theirs: Measurement, times: number): void {
  const ratio = theirs.seconds / own.seconds;
  report({
    job,
    measured: `${describe(own)} against ${describe(theirs)}: ${ratio.toFixed(1)} times as fast`,
    target: `${times} times, at no less accuracy`,
    met: ratio >= times && accuracyOf(own) >= accuracyOf(theirs),
  });
}

const bayes = await ours('nb');
compare('vntc10, nb against scikit-learn', bayes, await peer('topics_sklearn.py', 'nb'), 7);
compare('vntc10, nb against Spark', bayes, await peer('topics_spark.py'), 1);

const [svm, peerSvm] = [await ours('svm'), await peer('topics_sklearn.py', 'svm')];
compare('vntc10, svm against scikit-learn', svm, peerSvm, 2);
const memoryShare = svm.peakMb / peerSvm.peakMb;
report({
  job: 'vntc10, svm memory',
  measured: `${memoryShare.toFixed(2)} of scikit-learn's`,
  target: 'at most 0.5',
  met: memoryShare <= 0.5,
});

const extra =
  (await medianSeconds(tinbai('classify', '--name', 'nb', 'Giá vàng tăng mạnh'), env, STARTS)) -
  (await medianSeconds([process.execPath, '-e', ''], env, STARTS));
report({
  job: 'classify with that nb model',
  measured: `${extra.toFixed(2)} s more than bare node`,
  target: 'at most 0.5 s',
  met: extra <= 0.5,
});

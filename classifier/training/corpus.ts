import { availableParallelism } from 'node:os';
import { crc32 } from 'node:zlib';
import { startProgress } from '../../core/progress.js';
import { counted } from '../../core/text.js';
import { startThreads, type Threads } from '../../core/threads.js';
import { checkpoint } from '../checkpoint.js';
import { loadEncoder } from '../features/encoder.js';
import type { TextRecipe } from '../recipe.js';
import { encodeBatch, type EncodedBatch } from './encoding-worker.js';
import type { RecordStore } from './record-store.js';
import { groupReprints, SKETCH_BINS } from './reprints.js';
import { Samples } from './samples.js';
import type { LabelTally } from './topics.js';

export interface Example {
  text: string;
  label: string;
  /** A label that says more, where `label` is a catch-all. */
  narrower?: string;
  /** Examples with one body count as copies, whatever else their texts hold. */
  body?: string;
}

export type Examples = Iterable<Example> | AsyncIterable<Example>;

/** The texts of a RecordStore, by position. */
export interface Corpus {
  /** Numbers given by the LabelTally. */
  labels: number[];
  /** The same for copies of one text, and in the first source for its reprints; 0 for a text with no words. */
  digests: number[];
  /** In words and breaks. */
  lengths: number[];
  /** Where each source ends. */
  ends: number[];
  /** Of the first source. */
  samples: Samples;
}

const BATCH_CHARACTERS = 400_000;
/** Less text than this is encoded before a thread could start. */
const BATCHES_BEFORE_THREADS = 10;
const THREADS = Math.min(availableParallelism() - 1, 3);
const BATCHES_PER_THREAD = 4;
const MAX_WAITING = 24;

interface PendingBatch {
  bodyDigests: number[];
  result: EncodedBatch | Promise<EncodedBatch>;
}

/** Reads each text once and keeps only its hashes. This thread reads, and encodes whatever the others have no room for. */
export async function readCorpus(
  sources: Examples[],
  recipe: TextRecipe,
  tally: LabelTally,
  store: RecordStore,
  signal?: AbortSignal,
): Promise<Corpus> {
  const encoder = await loadEncoder(recipe);
  const corpus: Corpus = { labels: [], digests: [], lengths: [], ends: [], samples: new Samples() };
  const progress = startProgress();
  const waiting: PendingBatch[] = [];
  let pool: Threads | undefined;
  let [batches, onThreads, characters, sketched] = [0, 0, 0, 0];
  const sketches: Uint16Array[] = [];
  let texts: string[] = [];
  let bodyDigests: number[] = [];

  async function storeOldest(): Promise<void> {
    const batch = waiting.shift()!;
    const { numbers, ends, digests, sketches: own } = await batch.result;
    sketches.push(own);
    ends.forEach((end, index) => {
      store.add(numbers.subarray(ends[index - 1] ?? 0, end));
      corpus.lengths.push(numbers[ends[index - 1] ?? 0]);
      corpus.digests.push(digests[index] && (batch.bodyDigests[index] || digests[index]));
    });
    progress.update(() => `Read ${counted(store.count, 'text')}`, store.count);
  }

  async function sendBatch(): Promise<void> {
    // Only a turn of the event loop shows which batches the threads have finished.
    await checkpoint(signal);
    if (++batches === BATCHES_BEFORE_THREADS && THREADS > 0)
      pool = startThreads('classifier/training/encoding-worker.js', THREADS, { tasksPerThread: BATCHES_PER_THREAD });
    if (pool && onThreads < THREADS * BATCHES_PER_THREAD) {
      onThreads++;
      const result: Promise<EncodedBatch> = pool.run('encode', { recipe, texts, sketched });
      // A failure is thrown where the batch is awaited.
      void result.catch(() => undefined).then(() => onThreads--);
      waiting.push({ bodyDigests, result });
    } else {
      waiting.push({ bodyDigests, result: encodeBatch(encoder, texts, sketched) });
    }
    [texts, bodyDigests, characters, sketched] = [[], [], 0, 0];
    if (waiting.length > MAX_WAITING) await storeOldest();
  }

  try {
    for (const source of sources) {
      for await (const { text, label, narrower, body } of source) {
        const isFirst = corpus.ends.length === 0;
        corpus.labels.push(tally.numberOf(label, narrower, isFirst));
        if (isFirst) sketched++;
        if (isFirst) corpus.samples.offer(corpus.labels.at(-1)!, text);
        texts.push(text);
        bodyDigests.push(body ? crc32(Buffer.from(body, 'utf16le')) | 0 : 0);
        if ((characters += text.length + 1) >= BATCH_CHARACTERS) await sendBatch();
      }
      corpus.ends.push(corpus.labels.length);
    }
    await sendBatch();
    while (waiting.length) await storeOldest();
    const allSketches = new Uint16Array(corpus.ends[0] * SKETCH_BINS);
    let start = 0;
    for (const own of sketches.splice(0)) {
      allSketches.set(own, start);
      start += own.length;
    }
    groupReprints(corpus.digests, allSketches, corpus.ends[0]);
    return corpus;
  } finally {
    progress.end();
    await pool?.close();
  }
}

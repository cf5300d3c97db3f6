// On a large corpus, a second thread trains the final model while this one validates, and then shares the test with it.
// Both read the same texts and rows, and the results are those of one thread.
import { availableParallelism } from 'node:os';
import { startThread, type Thread } from '../../core/threads.js';
import type { ModelParameters } from '../algorithms/algorithm.js';
import { loadAlgorithm } from '../algorithms/registry.js';
import type { Recipe } from '../recipe.js';
import type { SharedFeatures } from './fitting-worker.js';
import type { Features, Prepared } from './prepare.js';
import { joinScored, scoreChunks, type Scored } from './scored.js';
import type { Fitted } from './trial.js';

/** With fewer terms in all training rows, the thread's start costs what it saves. */
const MIN_SIZE = 4_000_000;

export class SecondThread {
  private readonly thread: Thread = startThread('classifier/training/fitting-worker.js');
  private readonly opened: Promise<void>;
  private readonly taken = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private scoring?: Promise<Scored[]>;

  /** No other features may be made until it is closed. */
  constructor(
    private readonly features: Features,
    private readonly recipe: Recipe,
  ) {
    const { texts, rows, split } = features.stored;
    const shared: SharedFeatures = {
      texts: texts.shared(),
      rows: rows.shared(),
      split: { ...split, samples: [] },
      vocabulary: features.vocabulary,
      recipe,
    };
    this.opened = this.thread.run('open', shared);
    // A failure is thrown by the next task.
    this.opened.catch(() => undefined);
  }

  /** On all training rows. The thread goes on to the test at once. */
  async fit(seed: number): Promise<Fitted> {
    const fitting = this.run<ModelParameters>('fitAll', seed);
    this.scoring = this.startScoring();
    const parameters = await fitting;
    const algorithm = await loadAlgorithm(this.recipe.algorithm);
    return { parameters, scorer: await algorithm.load(parameters, this.features.training) };
  }

  /** After `fit`, it must be given that model. */
  async scoreTest({ parameters, scorer }: Fitted): Promise<Scored> {
    this.scoring ??= this.startScoring(parameters);
    const own = scoreChunks(scorer, this.features.test, this.taken);
    return joinScored(Object.assign(own, await this.scoring));
  }

  async close(): Promise<void> {
    // As if all chunks were taken.
    Atomics.store(this.taken, 0, this.features.test.count);
    await this.thread.run('stop').catch(() => undefined);
    await this.thread.close();
  }

  private startScoring(parameters?: ModelParameters): Promise<Scored[]> {
    const scoring = this.run<Scored[]>('scoreTest', { parameters, taken: this.taken });
    scoring.catch(() => undefined);
    return scoring;
  }

  private async run<Result>(task: string, input: unknown): Promise<Result> {
    return (await Promise.all([this.opened, this.thread.run<Result>(task, input)]))[1];
  }
}

/** Only for the linear algorithms with one model. A second copy of any other would take too much memory. */
export async function secondThreadFor(prepared: Prepared, recipe: Recipe): Promise<SecondThread | undefined> {
  const { slow, blend, needsSequence } = await loadAlgorithm(recipe.algorithm);
  if (slow || blend || needsSequence || prepared.size < MIN_SIZE || availableParallelism() < 2) return undefined;
  return new SecondThread(await prepared.featuresFor(recipe), recipe);
}

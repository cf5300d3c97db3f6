import type { MessagePort } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import { codeOf, Failure, messageOf } from './errors.js';
import { builtFile } from './package.js';

/** An error loses its class and its code on the way out of a thread. */
export type Outcome<Result> = { result: Result } | { failure: string } | { fault: string; code: string };

/** What a thread's task returns. */
export async function outcomeOf<Result>(work: () => Result | Promise<Result>): Promise<Outcome<Result>> {
  try {
    return { result: await work() };
  } catch (error) {
    return error instanceof Failure ? { failure: error.message } : { fault: messageOf(error), code: codeOf(error) };
  }
}

export interface Threads {
  /** Runs an export of the file of tasks. */
  run<Result>(task: string, input: unknown, transferList?: MessagePort[]): Promise<Result>;
  close(): Promise<void>;
}

/** Without `idleTimeout` (ms), the threads are started at once and kept. */
export function startThreads(tasksFile: string, count: number, idleTimeout?: number): Threads {
  const pool = new Tinypool({
    filename: builtFile(tasksFile),
    maxThreads: count,
    minThreads: idleTimeout ? 0 : count,
    idleTimeout,
    useAtomics: false,
  });
  const running = new Set<Promise<unknown>>();
  return {
    async run<Result>(name: string, input: unknown, transferList?: MessagePort[]) {
      const task = pool.run(input, { name, transferList }) as Promise<Outcome<Result>>;
      running.add(task);
      const outcome = await task.finally(() => running.delete(task));
      if ('result' in outcome) return outcome.result;
      if ('failure' in outcome) throw new Failure(outcome.failure);
      throw Object.assign(new Error(outcome.fault), { code: outcome.code });
    },
    async close() {
      // Ending a thread in the middle of a call into SQLite can abort the whole process.
      await Promise.allSettled(running);
      await pool.destroy();
    },
  };
}

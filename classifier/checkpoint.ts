import { setImmediate as nextTurn } from 'node:timers/promises';

/** How many rows a long loop handles between two checkpoints. */
export const ROWS_PER_CHECKPOINT = 2048;

/** Throws the signal's reason once it is raised. It first lets the event loop run, or nothing could raise it. */
export async function checkpoint(signal: AbortSignal | undefined): Promise<void> {
  await nextTurn();
  signal?.throwIfAborted();
}

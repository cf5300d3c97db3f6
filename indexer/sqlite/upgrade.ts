import { dirname, join } from 'node:path';
import type { Database } from '../../core/database.js';
import { tryLock } from '../../core/process-lock.js';
import { selectValue } from './statements.js';

/** The rows, from the first, that an earlier release wrote. They are in no segment, and not in `field_tokens`. */
export function outdatedRows(database: Database): number {
  return selectValue<number>(database, 'SELECT rows FROM outdated') ?? 0;
}

/** Gives a function that unlocks, or undefined if another process has the lock. A process that dies loses it. */
export function lockUpgrade(indexPath: string): ((isDone: boolean) => void) | undefined {
  const unlock = tryLock(join(dirname(indexPath), 'upgrade.lock'));
  return unlock && ((isDone) => unlock({ keepFile: !isDone }));
}

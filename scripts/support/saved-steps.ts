// Lets a long benchmark go on where it was stopped.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Runs `work` unless an earlier run has finished the step of this name, and gives its result either way. */
export type Step = <Result>(name: string, work: () => Promise<Result>) => Promise<Result>;

/** Results are kept in `steps.json` in the folder. The steps whose names match `again` are run anew. */
export function savedSteps(folder: string, again?: string): Step {
  const file = join(folder, 'steps.json');
  const saved = (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {}) as Record<string, unknown>;
  for (const name of Object.keys(saved)) if (again && new RegExp(again).test(name)) delete saved[name];
  mkdirSync(folder, { recursive: true });
  return async <Result>(name: string, work: () => Promise<Result>): Promise<Result> => {
    if (name in saved) {
      console.error(`From an earlier run: ${name}`);
      return saved[name] as Result;
    }
    const result = await work();
    saved[name] = result ?? null;
    writeFileSync(`${file}.tmp`, JSON.stringify(saved, null, 2));
    renameSync(`${file}.tmp`, file);
    return result;
  };
}

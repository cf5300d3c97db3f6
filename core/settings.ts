import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { closest } from 'fastest-levenshtein';
import { readEnvFile } from './env-file.js';
import { codeOf, InputError } from './errors.js';
import { log } from './log.js';

/** Any other name that starts with `TINBAI_` is a slip of the keyboard. */
export const OWN_VARIABLES = [
  'TINBAI_ALLOWED_HOSTS',
  'TINBAI_CACHE',
  'TINBAI_CHROMIUM',
  'TINBAI_CLUSTER_JAVA_OPTS',
  'TINBAI_DATA',
  'TINBAI_LOG_FORMAT',
  'TINBAI_LOG_LEVEL',
  'TINBAI_MAX_PAGE_MB',
  'TINBAI_RAW_DAYS',
  'TINBAI_SITES',
  'TINBAI_TIMEOUT_SECONDS',
  'TINBAI_TOKEN',
  'TINBAI_USER_AGENT',
];

const PATH_VARIABLE = /^TINBAI_(DATA|SITES|CACHE|CHROMIUM)$|_FILE$/;

/** A shell expands `~`, but `.env`, systemd and a program's options do not. */
function withHomeFolder(name: string, value: string): string {
  return PATH_VARIABLE.test(name) ? value.replace(/^~(?=$|[\\/])/, () => homedir()) : value;
}

/** Variables by name, from the environment and `.env`. Each part reads and checks its own. */
export interface Settings {
  /** `TINBAI_DATA`, absolute. It may not exist yet. */
  dataFolder: string;
  /** A plain copy, from which a worker thread makes the same settings. */
  variables: Record<string, string | undefined>;
  /** Trimmed; an empty variable counts as unset. */
  text(name: string): string | undefined;
  /** A number of at least `min` (default 0). */
  number(name: string, fallback: number, min?: number): number;
}

export function settingsFrom(variables: Record<string, string | undefined>): Settings {
  const text = (name: string): string | undefined => withHomeFolder(name, variables[name]?.trim() ?? '') || undefined;
  const dataFolder = resolve(text('TINBAI_DATA') ?? 'data');
  return {
    dataFolder,
    variables: { ...variables, TINBAI_DATA: dataFolder },
    text,
    number(name, fallback, min = 0) {
      const value = Number(text(name) ?? fallback);
      if (Number.isFinite(value) && value >= min) return value;
      throw new InputError(`${name} is "${text(name)}". Set it to a number of ${min} or more, or unset it.`);
    },
  };
}

/** The variables of the working folder's `.env`, with a warning for each slip in it or in the environment. */
export function readDotEnv(): Record<string, string> {
  let file;
  try {
    file = readEnvFile('.env');
  } catch (error) {
    // It may hold the token, so going on without it could open the server to anyone.
    throw new InputError(`${resolve('.env')} cannot be read (${codeOf(error)}). Let this user read it, or remove it.`);
  }
  for (const problem of file.problems) log.warn(`.env: ${problem}`);
  for (const name of Object.keys({ ...process.env, ...file.variables })) {
    if (/^TINBAI_/i.test(name) && !OWN_VARIABLES.includes(name))
      log.warn(
        `${name} is not a setting of tinbai, and has no effect. Did you mean ${closest(name.toUpperCase(), OWN_VARIABLES)}?`,
      );
  }
  return file.variables;
}

let isLoaded = false;

/** For a command: the environment, over `.env`. The log and the proxy read the environment itself, so it is filled in. */
export function loadSettings(): Settings {
  if (!isLoaded) for (const [name, value] of Object.entries(readDotEnv())) process.env[name] ??= value;
  isLoaded = true;
  return settingsFrom(process.env);
}

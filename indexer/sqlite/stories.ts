import type { Database } from '../../core/database.js';
import { matchStories, MAX_ARTICLES_PER_KEY, type Candidate } from '../text/reprints.js';
import type { Signature } from '../text/signature.js';
import type { ColumnEdits } from './columns.js';

export interface StoryFinder {
  /** A story has the id of its first row. A reprint of two stories joins them, so the order of arrival does not matter. */
  storyOf(id: number, signature: Signature): number;
  /** Call it after the last row. */
  save(): void;
}

/**
 * The keys of these rows that another row has too. Most have none. They are sought in their order, and later filed so,
 * which is several times as quick as one by one.
 */
function sharedKeys(database: Database, signatures: Signature[]): Set<number> {
  const keys = Int32Array.from(signatures.flatMap(({ keys: own }) => own)).sort();
  const select = 'SELECT value FROM json_each(?) WHERE EXISTS (SELECT 1 FROM story_keys WHERE story_keys.key = value)';
  const filed = database.prepare<[string], number>(select).pluck().all(`[${keys.join()}]`);
  return new Set([...filed, ...keys.filter((key, at) => key === keys[at + 1])]);
}

/** For the new rows that have these signatures. */
export function storyFinder(database: Database, edits: ColumnEdits, signatures: Signature[]): StoryFinder {
  const shared = sharedKeys(database, signatures);
  const ownKeys: bigint[] = [];
  const withKey = database.prepare<[number], Candidate<number> & { id: number }>(
    `SELECT id, story, sketch FROM story_keys CROSS JOIN articles USING (id)
     WHERE key = ? ORDER BY story_keys.id DESC LIMIT ${MAX_ARTICLES_PER_KEY}`,
  );
  const addKey = database.prepare('INSERT OR IGNORE INTO story_keys VALUES (?, ?)');
  const move = database
    .prepare<[number, number], number>('UPDATE articles SET story = ? WHERE story = ? RETURNING id')
    .pluck();
  const part = database
    .prepare<[number], number>('UPDATE articles SET story = id WHERE story = ? RETURNING id')
    .pluck();
  const storyOf = (id: number, { keys, sketch }: Signature): number => {
    const others = keys.flatMap((key) => (shared.has(key) ? withKey.all(key) : []));
    for (const key of keys) {
      if (shared.has(key)) addKey.run(key, id);
      else ownKeys.push((BigInt(key) << 32n) + BigInt(id));
    }
    if (others.length === 0) return id;
    const candidates = new Map(others.map((other) => [other.id, other]));
    const { join, split } = matchStories(sketch, [...candidates.values()]);
    for (const other of split) for (const parted of part.all(other)) edits.set('stories', parted, parted);
    const story = Math.min(id, ...join);
    join.delete(story);
    for (const other of join) for (const moved of move.all(story, other)) edits.set('stories', moved, story);
    return story;
  };
  const save = (): void => {
    const insert = 'INSERT OR IGNORE INTO story_keys SELECT value >> 32, value & 0xffffffff FROM json_each(?)';
    database.prepare(insert).run(`[${BigInt64Array.from(ownKeys).sort().join()}]`);
  };
  return { storyOf, save };
}

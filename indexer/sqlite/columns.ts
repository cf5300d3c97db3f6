import type { Database } from '../../core/database.js';
import type { Facet } from '../search-index.js';
import { grown } from '../text/words.js';
import { add, type IdSet } from './id-sets.js';
import { selectValue } from './statements.js';

export const BLOCK_SIZE = 4096;
/** The kind of a superseded row, and of an id that is not used yet. */
export const ABSENT = 0;

/** One combination of site, topic and labels. There are few, so a number for each stands for all four. */
export type Kind = Record<Facet, string>;

/**
 * What filters, counts and sorting need, by article id. It is stored in blocks of arrays: a join for each of 400,000
 * matches takes seconds, and a pass over these takes milliseconds.
 */
export interface Columns {
  /** NaN for no date. */
  times: Float64Array;
  kinds: Int32Array;
  stories: Int32Array;
  /** A hash of the stamp of the models that labelled the row. */
  stamps: Int32Array;
}

const NAMES = ['times', 'kinds', 'stories', 'stamps'] as const;

function columnsOver(rows: number, buffer = new ArrayBuffer(20 * rows)): Columns {
  return {
    times: new Float64Array(buffer, 0, rows),
    kinds: new Int32Array(buffer, 8 * rows, rows),
    stories: new Int32Array(buffer, 12 * rows, rows),
    stamps: new Int32Array(buffer, 16 * rows, rows),
  };
}

export function readBlock(database: Database, block: number): Columns {
  const stored = selectValue<Buffer>(database, 'SELECT columns FROM blocks WHERE block = ?', block);
  return columnsOver(BLOCK_SIZE, stored && new Uint8Array(stored).buffer);
}

/** All the blocks, end to end. */
export class ColumnCache {
  columns = columnsOver(0);
  /** The rows that are not ABSENT. */
  present: IdSet = new Int32Array(0);
  readonly kinds: Kind[] = [{ site: '', topic: '', predicted_topic: '', sentiment: '' }];
  /** Used again and again, since the system takes milliseconds to give a new one of this size. */
  private keys = new Float64Array(0);
  private readonly revisions: number[] = [];

  constructor(readonly database: Database) {}

  keysFor(ids: Int32Array): Float64Array {
    if (this.keys.length < this.columns.times.length) this.keys = new Float64Array(this.columns.times.length);
    const { keys } = this;
    for (let at = 0; at < ids.length; at++) keys[ids[at]] = 0;
    return keys;
  }

  /** Reads what has changed. Call it inside the transaction that will use it. */
  refresh(): void {
    const blocks = this.database.prepare<[], [number, number]>('SELECT block, revision FROM blocks').raw().all();
    if (blocks.length * BLOCK_SIZE > this.columns.kinds.length) {
      const larger = columnsOver(blocks.length * BLOCK_SIZE);
      for (const name of NAMES) larger[name].set(this.columns[name]);
      this.columns = larger;
      this.present = grown(this.present, larger.kinds.length / 32);
    }
    for (const [block, revision] of blocks) {
      if (this.revisions[block] === revision) continue;
      const stored = readBlock(this.database, block);
      for (const name of NAMES) this.columns[name].set(stored[name], block * BLOCK_SIZE);
      const bits = this.present.subarray((block * BLOCK_SIZE) / 32, ((block + 1) * BLOCK_SIZE) / 32).fill(0);
      for (let row = 0; row < BLOCK_SIZE; row++) if (stored.kinds[row] !== ABSENT) add(bits, row);
      this.revisions[block] = revision;
    }
    const newKinds = this.database.prepare<[number], Kind>('SELECT * FROM kinds WHERE id >= ? ORDER BY id');
    for (const kind of newKinds.all(this.kinds.length)) this.kinds.push(kind);
  }
}

/** Changes to the blocks within one write transaction. */
export class ColumnEdits {
  private readonly blocks = new Map<number, Columns>();
  private readonly kindIds = new Map<string, number>();

  constructor(private readonly database: Database) {}

  get(name: keyof Columns, id: number): number {
    return this.blockOf(id)[name][id % BLOCK_SIZE];
  }

  set(name: keyof Columns, id: number, value: number): void {
    this.blockOf(id)[name][id % BLOCK_SIZE] = value;
  }

  setKind(id: number, { site, topic, predicted_topic, sentiment }: Kind): void {
    const values = [site, topic, predicted_topic, sentiment];
    const name = values.join('\0');
    const kindId = this.kindIds.get(name) ?? this.storeKind(values);
    this.kindIds.set(name, kindId);
    this.set('kinds', id, kindId);
  }

  save(): void {
    const store = this.database.prepare(
      'INSERT INTO blocks VALUES (?, 1, ?) ON CONFLICT DO UPDATE SET revision = revision + 1, columns = excluded.columns',
    );
    for (const [block, { times }] of this.blocks) store.run(block, Buffer.from(times.buffer));
  }

  private storeKind(values: string[]): number {
    const upsert = 'INSERT INTO kinds VALUES (NULL, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET site = site RETURNING id';
    return this.database.prepare(upsert).pluck().get(values) as number;
  }

  private blockOf(id: number): Columns {
    const block = Math.floor(id / BLOCK_SIZE);
    const columns = this.blocks.get(block) ?? readBlock(this.database, block);
    this.blocks.set(block, columns);
    return columns;
  }
}

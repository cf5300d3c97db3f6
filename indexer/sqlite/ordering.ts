import type { ScoredArticle } from '../backend.js';
import type { SearchPlan } from '../query/plan.js';
import type { Columns } from './columns.js';
import { eventColumn } from './events.js';
import { greatest, idsOf } from './id-sets.js';
import { wholeMatches } from './matching.js';
import { rank } from './ranking.js';
import type { Snapshot } from './snapshot.js';

const UNDATED = -Number.MAX_SAFE_INTEGER;

export interface Ordering {
  /** Every matching article. */
  ids: Int32Array;
  total: number;
  /** The ids of the first `count` hits. */
  first(count: number): number[];
  found(id: number): ScoredArticle;
}

function dateKeys({ columns: { times }, keysFor }: Snapshot, ids: Int32Array, direction: number): Float64Array {
  const keys = keysFor(ids);
  for (let at = 0; at < ids.length; at++)
    keys[ids[at]] = Number.isNaN(times[ids[at]]) ? UNDATED : direction * times[ids[at]];
  return keys;
}

/** Keeps the earliest article of each story or event, and raises its key to the group's greatest. `sizes` is by group. */
function collapse(
  { times }: Columns,
  groups: Int32Array,
  ids: Int32Array,
  keys: Float64Array,
): { rows: Int32Array; sizes: Int32Array } {
  const sizes = new Int32Array(groups.length);
  const places = new Int32Array(groups.length);
  const rows = new Int32Array(ids.length);
  let count = 0;
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at];
    const group = groups[id];
    if (sizes[group]++ === 0) {
      places[group] = count;
      rows[count++] = id;
      continue;
    }
    const shown = rows[places[group]];
    keys[id] = keys[shown] = Math.max(keys[id], keys[shown]);
    if (times[id] <= times[shown] || Number.isNaN(times[shown])) rows[places[group]] = id;
  }
  return { rows: rows.subarray(0, count), sizes };
}

export function orderMatches(snapshot: Snapshot, plan: SearchPlan): Ordering {
  const set = wholeMatches(snapshot, plan);
  const ids = idsOf(set);
  const keys =
    plan.sort === 'relevance' && plan.limit > 0
      ? rank(snapshot, { set, ids }, plan)
      : dateKeys(snapshot, ids, plan.sort === 'oldest' ? -1 : 1);
  const { database, columns } = snapshot;
  const groups = plan.collapse === 'event_id' ? eventColumn(database, columns) : columns.stories;
  const { rows, sizes } = plan.collapse ? collapse(columns, groups, ids, keys) : { rows: ids, sizes: undefined };
  return {
    ids,
    total: rows.length,
    first: (count) => greatest(rows, keys, count),
    found: (id) => ({
      article: snapshot.article(id),
      score: keys[id],
      reprints: sizes && sizes[groups[id]] - 1,
    }),
  };
}

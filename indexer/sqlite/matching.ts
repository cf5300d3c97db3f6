import type { TimeRange } from '../../core/time.js';
import { addTo, dayOf, emptyTallies, hourOf, type Tallies } from '../query/counting.js';
import { identityOf, isIn, type Expression, type FacetFilter, type Phrase, type Scope } from '../query/expression.js';
import type { SearchPlan } from '../query/plan.js';
import { FACETS } from '../search-index.js';
import { addressKey, addressKeys } from '../text/address.js';
import { keyOf, type Word } from '../text/words.js';
import { arrivedRows } from './arrivals.js';
import { ABSENT } from './columns.js';
import { COLUMNS_OF, textsIn, type FieldColumn } from './field-tokens.js';
import { add, both, either, has, sizeOf, without, type IdSet } from './id-sets.js';
import type { Snapshot } from './snapshot.js';
import { outdatedRows } from './upgrade.js';

/** The rows of an earlier release have no field tokens, so until the upgrade their articles are read. */
function amongOutdated(
  { database, postings, columns, text }: Snapshot,
  column: FieldColumn,
  name: string,
  fits: (text: string) => boolean,
  candidates?: () => IdSet,
): IdSet {
  const end = outdatedRows(database);
  if (end === 0) return postings.emptySet();
  return postings.remembered(`outdated ${column} ${name}`, () => {
    const [set, likely] = [postings.emptySet(), candidates?.()];
    for (let id = 0; id < end; id++) {
      if (columns.kinds[id] === ABSENT || (likely && !has(likely, id))) continue;
      if (textsIn(text(id), column).some(fits)) add(set, id);
    }
    return set;
  });
}

/** It may lack the rows that are not `among` these. */
function withPhrase(snapshot: Snapshot, phrase: Phrase, scope: Scope, among: IdSet): IdSet {
  const { postings } = snapshot;
  const found = postings.phrase(phrase, scope, among);
  if (scope === 'prose' || scope === 'text') return found;
  const headlines = (): IdSet => phrase.map((word) => postings.word(word, 'headline')).reduce(both);
  const fits = (text: string): boolean => isIn(text, phrase);
  const candidates = scope === 'title' ? headlines : undefined;
  return either(found, amongOutdated(snapshot, COLUMNS_OF[scope][0], identityOf(phrase), fits, candidates));
}

function withAddress(snapshot: Snapshot, address: string): IdSet {
  const keys = addressKeys(address);
  const outdated = amongOutdated(snapshot, 'address', address, (url) => keys.includes(addressKey(url)));
  return keys.map((key) => snapshot.postings.address(key)).reduce(either, outdated);
}

function publishedIn({ columns: { times }, postings, present }: Snapshot, { since, until }: TimeRange): IdSet {
  if (since === undefined && until === undefined) return present;
  const [rows, earliest, latest] = [postings.emptySet(), since ?? -Infinity, until ?? Infinity];
  for (let id = 0, end = postings.rows; id < end; id++) if (times[id] >= earliest && times[id] <= latest) add(rows, id);
  return both(rows, present);
}

function withFacet({ columns, kinds, postings }: Snapshot, { facet, keys }: FacetFilter): IdSet {
  const isAllowed = Uint8Array.from(kinds, (kind) => Number(keys.includes(keyOf(kind[facet]))));
  const [rows, kindOf] = [postings.emptySet(), columns.kinds];
  for (let id = 0, end = postings.rows; id < end; id++) rows[id >> 5] |= isAllowed[kindOf[id]] << (id & 31);
  return rows;
}

/** Phrases come last, so that they are not sought in segments that the other parts have ruled out. */
function cheapestFirst(parts: Expression[]): Expression[] {
  const isCheap = (part: Expression): boolean => (part.kind === 'term' ? part.forms[0].length === 1 : !('of' in part));
  return [...parts.filter(isCheap), ...parts.filter((part) => !isCheap(part))];
}

/** Those of the rows that match. */
export function matching(snapshot: Snapshot, rows: IdSet, expression: Expression): IdSet {
  if (sizeOf(rows) === 0) return rows;
  switch (expression.kind) {
    case 'term':
      return both(
        rows,
        expression.forms.map((form) => withPhrase(snapshot, form, expression.scope, rows)).reduce(either),
      );
    case 'filter':
      return both(rows, withFacet(snapshot, expression));
    case 'address':
      return both(rows, withAddress(snapshot, expression.text));
    case 'all':
      return cheapestFirst(expression.of).reduce((set, part) => matching(snapshot, set, part), rows);
    case 'any':
      return expression.of.map((part) => matching(snapshot, rows, part)).reduce(either);
    case 'not':
      return without(rows, matching(snapshot, rows, expression.of[0]));
  }
}

export function wholeMatches(
  snapshot: Snapshot,
  plan: Pick<SearchPlan, 'where' | 'since' | 'until' | 'arrived'>,
): IdSet {
  const rows = publishedIn(snapshot, plan);
  return matching(snapshot, plan.arrived ? both(rows, arrivedRows(snapshot, plan.arrived)) : rows, plan.where);
}

/** The matches that have any of the words. */
export function withAnyOf({ postings }: Snapshot, matches: IdSet, words: Word[]): IdSet {
  return both(matches, words.map((word) => postings.word(word, 'plain')).reduce(either, postings.emptySet()));
}

/** Days from 1970 that are counted in an array; the others, which only odd data has, go to a Map. */
const USUAL_DAYS = 40_000;

export function tally({ columns, kinds }: Snapshot, ids: Int32Array): Tallies {
  const tallies = emptyTallies();
  const byKind = new Int32Array(kinds.length);
  const byDay = new Int32Array(USUAL_DAYS);
  const { times, kinds: kindOf } = columns;
  for (let at = 0; at < ids.length; at++) {
    byKind[kindOf[ids[at]]]++;
    const day = dayOf(times[ids[at]]);
    if (day >= 0 && day < USUAL_DAYS) byDay[day]++;
    else if (!Number.isNaN(day)) addTo(tallies.days, day);
  }
  for (let day = 0; day < USUAL_DAYS; day++) if (byDay[day] > 0) tallies.days.set(day, byDay[day]);
  if (tallies.days.size === 1)
    for (const id of ids) if (!Number.isNaN(times[id])) addTo(tallies.hours, hourOf(times[id]));
  byKind.forEach((count, kind) => {
    if (count > 0) for (const facet of FACETS) addTo(tallies[facet], kinds[kind][facet], count);
  });
  return tallies;
}

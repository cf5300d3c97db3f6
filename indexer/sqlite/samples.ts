import { SAMPLE_SIZE, type Sample } from '../backend.js';
import type { Phrase } from '../query/expression.js';
import { both, idsOf, sizeOf, within } from './id-sets.js';
import type { Snapshot } from './snapshot.js';

/** A phrase is first sought among the newest articles that have its syllables: so many, within so many rows. */
const NEWEST = { articles: 10_000, rows: 40_000 };

export function sampleOf({ postings, text, present }: Snapshot, phrase: Phrase): Sample {
  const all = both(postings.withAll(phrase), present);
  const newest = idsOf(all, NEWEST.articles);
  const first = Math.max(postings.rows - NEWEST.rows, newest[NEWEST.articles - 1] ?? 0);
  const range = { first, last: postings.rows };
  let anywhere = within(all, range);
  let together = phrase.length > 1 && first > 0 ? both(anywhere, postings.phraseWithin(phrase, range)) : anywhere;
  const isEnough = first > 0 && sizeOf(together) >= SAMPLE_SIZE;
  if (!isEnough) [anywhere, together] = [all, phrase.length > 1 ? both(all, postings.phrase(phrase)) : all];
  const ids = idsOf(together);
  // Spread out, since articles that were loaded together are often of one event.
  const size = Math.min(SAMPLE_SIZE, ids.length);
  const articles = Array.from({ length: size }, (_, at) => text(ids[Math.floor((at * ids.length) / size)]));
  const total = sizeOf(all);
  return { together: Math.round((ids.length * total) / Math.max(1, sizeOf(anywhere))), anywhere: total, articles };
}

import { SAMPLE_SIZE, type Sample } from '../backend.js';
import type { Phrase } from '../query/expression.js';
import { addAll, hasAnyIn, idsOf, keepOnly, sizeOf, within } from './id-sets.js';
import type { Snapshot } from './snapshot.js';

/** A phrase is sought in so many of the newest rows, and then in three times as many each time. */
const FIRST_ROWS = 20_000;
/** It stops at SAMPLE_SIZE examples, or at any among so many articles with its syllables. */
const ENOUGH_CANDIDATES = 2000;

export function sampleOf({ postings, text, present }: Snapshot, phrase: Phrase): Sample {
  const [anywhere, together] = [postings.emptySet(), postings.emptySet()];
  const isRare = postings.isRare(phrase);
  let first = postings.rows;
  for (let rows = isRare ? postings.rows : FIRST_ROWS; first > 0; rows *= 3) {
    const range = { first: postings.rangeFrom(postings.rows - rows).first, last: first - 1 };
    const among = within(present, range);
    for (const syllable of postings.rarestFirst(phrase))
      if (hasAnyIn(among, range)) keepOnly(among, postings.phraseWithin([syllable], range, { among }), range);
    addAll(anywhere, among, range);
    if (phrase.length > 1 && hasAnyIn(among, range))
      keepOnly(among, postings.phraseWithin(phrase, range, { among }), range);
    addAll(together, among, range);
    first = range.first;
    if (sizeOf(together) >= (sizeOf(anywhere) >= ENOUGH_CANDIDATES ? 1 : SAMPLE_SIZE)) break;
  }
  const ids = idsOf(together);
  // Spread out, since articles that were loaded together are often of one event.
  const size = Math.min(SAMPLE_SIZE, ids.length);
  const articles = Array.from({ length: size }, (_, at) => text(ids[Math.floor((at * ids.length) / size)]));
  const inWholeIndex = (count: number): number =>
    count && Math.round((count * postings.rows) / (postings.rows - first));
  return { together: inWholeIndex(ids.length), anywhere: inWholeIndex(sizeOf(anywhere)), articles };
}

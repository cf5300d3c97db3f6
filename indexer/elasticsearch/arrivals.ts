// The `arrival` field: see ../arrivals.ts.
import type { Client, estypes } from '@elastic/elasticsearch';
import type { ArrivalFilter, Span } from '../arrivals.js';
import { idOf, type Document } from './documents.js';
import type { Draft } from './draft.js';

/** From the stamping of a document until every copy shows it: retries, a refresh, and clocks that differ. */
export const MAX_ARRIVAL_DELAY_MS = 5 * 60_000;

export function arrivedIn([gte, lte]: Span): estypes.QueryDslQueryContainer {
  return { range: { arrival: { gte, lte } } };
}

export function arrivalFilters({ spans, crawledAfter }: ArrivalFilter): estypes.QueryDslQueryContainer[] {
  return [
    spans.length ? { bool: { should: spans.map(arrivedIn), minimum_should_match: 1 } } : { match_none: {} },
    ...(crawledAfter ? [{ range: { crawled_at: { gt: crawledAfter, format: 'epoch_millis' } } }] : []),
  ];
}

/** Gives each document the arrival that it has in the index in use, or else a new one. */
export async function stampArrivals(
  client: Client,
  alias: string,
  documents: Document[],
  draft?: Draft,
): Promise<void> {
  if (documents.length === 0) return;
  const { docs } = await client.mget<Pick<Document, 'arrival'>>({
    index: draft?.aliasInUse ?? alias,
    ids: documents.map(({ news_id }) => idOf(news_id)),
    _source_includes: ['arrival'],
  });
  const fresh = draft ? -draft.generation : Date.now();
  docs.forEach((old, at) => {
    // A rebuild is the cure for a lost shard. Its articles are taken to be old.
    if ('error' in old) documents[at].arrival = draft && old.error.type !== 'index_not_found_exception' ? 0 : fresh;
    else documents[at].arrival = old.found ? (old._source?.arrival ?? 0) : fresh;
  });
}

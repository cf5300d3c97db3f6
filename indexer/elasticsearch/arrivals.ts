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

const IDS_AT_ONCE = 5000;

/** Stamps those that a search finds, which unlike a get does not unpack their text. Gives the others. */
async function stampSearchable(client: Client, draft: Draft, documents: Document[]): Promise<Document[]> {
  const arrivals = new Map<string, number>();
  for (let at = 0; at < documents.length; at += IDS_AT_ONCE) {
    const values = documents.slice(at, at + IDS_AT_ONCE).map(({ news_id }) => idOf(news_id));
    const request = { query: { ids: { values } }, size: values.length, track_total_hits: false };
    const answer = await client.search(
      { index: draft.aliasInUse, ...request, stored_fields: '_none_', docvalue_fields: ['news_id', 'arrival'] },
      { ignore: [404, 503], meta: true },
    );
    if (answer.statusCode === 404) {
      for (const document of documents) document.arrival = -draft.generation;
      return [];
    }
    for (const { fields = {} } of answer.body.hits?.hits ?? [])
      arrivals.set(fields.news_id?.[0], fields.arrival?.[0] ?? 0);
  }
  for (const document of documents) document.arrival = arrivals.get(document.news_id);
  return documents.filter(({ arrival }) => arrival === undefined);
}

/** Gives each document the arrival that it has in the index in use, or else a new one. */
export async function stampArrivals(client: Client, alias: string, all: Document[], draft?: Draft): Promise<void> {
  const documents = draft ? await stampSearchable(client, draft, all) : all;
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

import type { estypes } from '@elastic/elasticsearch';
import { dayOf, MAX_COUNTED_VALUES, type Tallies } from '../query/counting.js';
import { FACETS } from '../search-index.js';
import { NUMBER_FIELDS } from './documents.js';
import type { IndexShape, SearchResponse } from './search-client.js';

type Aggregation = estypes.AggregationsAggregationContainer;

/** Counts are close to exact up to this. The nodes take four times as long to merge them as with the lower one. */
const PRECISION = { usual: 40_000, ofLargeIndex: 10_000 };

/** Where the index has them, the ids' numbers are counted, which spares hashing each id. */
export function distinct(field: keyof typeof NUMBER_FIELDS, shape: IndexShape, { isOfAll = false } = {}): Aggregation {
  const precision_threshold = isOfAll && shape.isLarge ? PRECISION.ofLargeIndex : PRECISION.usual;
  return { cardinality: { field: shape.hasNumbers ? NUMBER_FIELDS[field] : field, precision_threshold } };
}

export function commonestOf(field: string): Aggregation {
  return { terms: { field, size: MAX_COUNTED_VALUES, shard_size: 20 * MAX_COUNTED_VALUES } };
}

/** Spellings of one value are merged before the commonest are chosen, so all are fetched. */
const MAX_FACET_VALUES = 10_000;
export const HOURS = { date_histogram: { field: 'published_at', fixed_interval: '1h', min_doc_count: 1 } };
export const TALLIES = {
  ...Object.fromEntries(FACETS.map((facet) => [facet, { terms: { field: facet, size: MAX_FACET_VALUES } }])),
  days: { date_histogram: { field: 'published_at', fixed_interval: '1d', time_zone: '+07:00', min_doc_count: 1 } },
};

export function tallyOf({ aggregations }: SearchResponse, name: string): Map<string, number> {
  return new Map(aggregations?.[name]?.buckets.map((bucket) => [bucket.key, bucket.doc_count]));
}

export function talliesOf(answer: SearchResponse): Tallies {
  const days = new Map([...tallyOf(answer, 'days')].map(([ms, count]) => [dayOf(Number(ms)), count]));
  return {
    ...Object.fromEntries(FACETS.map((facet) => [facet, tallyOf(answer, facet)])),
    days,
    hours: new Map(),
  } as Tallies;
}

import type { estypes } from '@elastic/elasticsearch';
import { InputError } from '../../core/errors.js';
import type { Settings } from '../../core/settings.js';
import { ANALYSIS } from './analysis.js';

/** Raised whenever the mapping or the documents change. An index of an earlier format is upgraded by its next writer. */
export const INDEX_FORMAT = 3;
export const DEFAULT_ALIAS = 'tinbai';

/** The name that readers use, Kibana among them. Do not add `*` to it: other indices of ours start with it. */
export function aliasOf(settings: Settings): string {
  const alias = settings.text('ELASTICSEARCH_INDEX') ?? DEFAULT_ALIAS;
  if (/^[a-z0-9][a-z0-9._-]{0,199}$/.test(alias)) return alias;
  throw new InputError(`ELASTICSEARCH_INDEX is "${alias}". Use small letters, digits, dots, - and _ only.`);
}

const TEXT = { type: 'text', analyzer: 'both_forms', search_analyzer: 'typed' } as const;
/** Only here can a word with no accents be told from the words that fold to it. */
const EXACT = { type: 'text', analyzer: 'exact' } as const;
const PROSE = { ...TEXT, fields: { exact: EXACT } } as const;
const KEYWORD = { type: 'keyword', ignore_above: 2048 } as const;
const FILTER_ONLY = { ...KEYWORD, doc_values: false } as const;
const LABEL = { ...KEYWORD, fields: { text: TEXT, exact: EXACT } } as const;
const COUNTED = { type: 'long', index: false } as const;
const DATE = { type: 'date', ignore_malformed: true } as const;

/** An empty value is left out of the document, so that no chart gets a bar with no name. */
export const MAPPING = {
  dynamic: false,
  _meta: { tinbai_format: INDEX_FORMAT },
  properties: {
    news_id: KEYWORD,
    site: KEYWORD,
    url: KEYWORD,
    /** See `addressKey`. */
    url_key: FILTER_ONLY,
    // Kibana's tables cannot show a text field.
    title: { ...PROSE, fields: { ...PROSE.fields, keyword: { ...KEYWORD, index: false } } },
    sapo: PROSE,
    content: PROSE,
    topic: KEYWORD,
    sub_topic: KEYWORD,
    published_at: DATE,
    crawled_at: DATE,
    author: LABEL,
    tags: LABEL,
    image_url: { ...FILTER_ONLY, index: false },
    captions: PROSE,
    predicted_topic: KEYWORD,
    sentiment: KEYWORD,
    story_id: KEYWORD,
    event_id: KEYWORD,
    /** Hashes of the two, for counting. */
    story_number: COUNTED,
    event_number: COUNTED,
    /** `2026-01`, and 1 to 31, of `published_at` in Vietnam. */
    month: KEYWORD,
    day_of_month: { type: 'byte' },
    /** `topic=kinh-doanh` and the like: what the filters match. */
    facet_keys: FILTER_ONLY,
    story_keys: { type: 'integer' },
    story_signature: { type: 'keyword', index: false },
    label_stamp: FILTER_ONLY,
    indexed_at: DATE,
    /** See ../arrivals.ts. */
    arrival: { type: 'long' },
  },
} as const satisfies estypes.MappingTypeMapping;

export type MappedField = keyof typeof MAPPING.properties;

export function indexSettings(settings: Settings): estypes.IndicesIndexSettings {
  return {
    number_of_shards: Math.floor(settings.number('ELASTICSEARCH_SHARDS', 5, 1)),
    number_of_replicas: Math.floor(settings.number('ELASTICSEARCH_REPLICAS', 1)),
    // Writers refresh when they have finished, so a long load need not cut a segment every second.
    refresh_interval: '30s',
    // Where Kibana's bar looks for words that name no field.
    query: { default_field: ['title', 'sapo', 'content', 'tags.text', 'captions'] },
    analysis: ANALYSIS,
  } as estypes.IndicesIndexSettings;
}

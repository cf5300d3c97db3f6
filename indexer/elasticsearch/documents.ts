import { ARTICLE_FIELDS, makeArticle, type Article } from '../../core/article.js';
import { shortHash } from '../../core/digest.js';
import type { Labeller } from '../../core/labeller.js';
import { vietnamDay } from '../../core/time.js';
import type { Placement } from '../backend.js';
import { FACETS, type Facet, type IndexedArticle } from '../search-index.js';
import { addressKey } from '../text/address.js';
import { readArticle, SEARCHED_FIELDS } from '../text/article-words.js';
import { signatureOf } from '../text/signature.js';
import { keyOf } from '../text/words.js';
import { ownStoryId } from './stories.js';

const MAX_ID_BYTES = 512;

/** As stored: see mapping.ts. */
export interface Document extends Partial<IndexedArticle> {
  news_id: string;
  story_id: string;
  story_keys: number[];
  /** The sketch, in base 64. */
  story_signature: string;
  story_number?: number;
  event_number?: number;
  url_key?: string;
  month?: string;
  day_of_month?: number;
  facet_keys?: string[];
  label_stamp?: string;
  indexed_at?: number;
  arrival?: number;
}

export const ARTICLE_SOURCE = [...ARTICLE_FIELDS, 'story_id', 'event_id', 'predicted_topic', 'sentiment'];

/** The fields that hold a hash of each id. */
export const NUMBER_FIELDS = { story_id: 'story_number', event_id: 'event_number' } as const;

/** 48 bits, which JSON does not round. */
function numberOf(id: string): number {
  return Number.parseInt(shortHash(id).slice(0, 12), 16);
}

/** As it is sent, whatever has changed in it. */
export function stamped(document: Document): Document {
  const [story_number, event_number] = [document.story_id, document.event_id ?? document.news_id].map(numberOf);
  return { ...document, story_number, event_number, indexed_at: Date.now() };
}

export function idOf(newsId: string): string {
  return Buffer.byteLength(newsId) > MAX_ID_BYTES ? shortHash(newsId) : newsId;
}

export function facetKey(facet: Facet, key: string): string {
  return `${facet}=${key}`;
}

export function stampOf(labeller?: Labeller): string {
  return labeller?.stamp ?? 'none';
}

export function articleOf(source: Document): IndexedArticle {
  const { story_id, event_id = source.news_id, predicted_topic = '', sentiment = '' } = source;
  return { ...makeArticle(source), story_id, event_id, predicted_topic, sentiment };
}

export function labelled(document: Document, labeller?: Labeller): Document {
  const { predicted_topic, sentiment } = labeller?.label(makeArticle(document)) ?? {};
  const result = { ...document, predicted_topic: predicted_topic || undefined, sentiment: sentiment || undefined };
  result.facet_keys = FACETS.map((facet) => facetKey(facet, keyOf(result[facet] ?? '')));
  result.label_stamp = stampOf(labeller);
  return result;
}

/** With no `placement` it starts as a story and an event of its own. */
export function documentOf(article: Article, labeller?: Labeller, placement?: Placement): Document {
  const { keys, sketch } = placement?.signature ?? signatureOf(readArticle(article), article);
  const time = Date.parse(article.published_at);
  const day = Number.isNaN(time) ? undefined : vietnamDay(time);
  const document: Document = {
    ...Object.fromEntries(ARTICLE_FIELDS.filter((name) => article[name].length).map((name) => [name, article[name]])),
    news_id: article.news_id,
    story_id: ownStoryId(placement?.firstOfStory ?? article),
    event_id: placement?.event ?? article.news_id,
    story_keys: keys,
    story_signature: Buffer.from(sketch).toString('base64'),
    url_key: article.url ? addressKey(article.url) : undefined,
    month: day?.slice(0, 7),
    day_of_month: day ? Number(day.slice(8)) : undefined,
  };
  for (const field of SEARCHED_FIELDS) document[field] &&= document[field].normalize('NFC');
  document.author &&= document.author.normalize('NFC');
  for (const field of ['tags', 'captions'] as const)
    document[field] &&= document[field].map((text) => text.normalize('NFC'));
  return labelled(document, labeller);
}

import { versionOf, type Article } from '../../core/article.js';
import type { Labeller } from '../../core/labeller.js';
import { shortHash } from '../../core/digest.js';
import { readArticle, type ArticleWords } from '../text/article-words.js';
import { signatureOf, type Signature } from '../text/signature.js';
import { slabWriter, type SlabWriter } from '../text/slabs.js';
import type { Kind } from './columns.js';
import { fieldTokensOf } from './field-tokens.js';
import { SegmentBuilder } from './segment-builder.js';
import type { SegmentDraft } from './segment-draft.js';
import { MAX_SEGMENT_ROWS } from './segment-format.js';
import { encodeText } from './texts.js';
import { tokensOf, type ArticleTokens } from './tokens.js';

/** All the work on an article that needs no lock on the database. */
export interface PreparedRow {
  newsId: string;
  version: number;
  time: number;
  kind: Kind;
  tags: string[];
  text: Uint8Array;
  /** The words in the headline, the lead and the body. */
  lengths: number[];
  /** Of a row that is in no segment. */
  tokens?: ArticleTokens;
  fieldTokens?: (Uint8Array | string)[];
  signature: Signature;
}

export interface StagedNotes {
  story_keys: number[];
}

export interface PreparedRows {
  rows: PreparedRow[];
  /** They hold all the rows, in order, or there are none. Undefined where no words are indexed. */
  segments?: SegmentDraft[];
}

/** Fewer rows than this wait in FTS5 for others, since every search looks into every segment. */
const MIN_SEGMENT_ROWS = 1000;

export function stampOf(labeller?: Labeller): number {
  return labeller ? Number.parseInt(shortHash(labeller.stamp).slice(0, 8), 16) | 0 : 0;
}

export function kindOf(article: Article, labeller?: Labeller): Kind {
  const { predicted_topic = '', sentiment = '' } = labeller?.label(article) ?? {};
  return { site: article.site, topic: article.topic, predicted_topic, sentiment };
}

interface RowOptions {
  /** For the texts of this batch alone, so that they can be moved to a thread. */
  inSlab: SlabWriter;
  labeller?: Labeller;
  notesOf?(signature: Signature): object;
}

function prepareRow(article: Article, read: ArticleWords, { inSlab, labeller, notesOf }: RowOptions): PreparedRow {
  const signature = signatureOf(read, article);
  return {
    newsId: article.news_id,
    version: versionOf(article),
    time: Date.parse(article.published_at),
    kind: kindOf(article, labeller),
    tags: article.tags,
    text: encodeText(article, inSlab, notesOf?.(signature)),
    lengths: read.bounds.slice(1).map((end, field) => end - read.bounds[field]),
    signature,
  };
}

function prepareSearchedRow(article: Article, options: RowOptions, segment?: SegmentBuilder): PreparedRow {
  const read = readArticle(article);
  const row = prepareRow(article, read, options);
  if (segment) segment.add(article, read);
  else row.tokens = tokensOf(read);
  row.fieldTokens = fieldTokensOf(article, segment !== undefined);
  return row;
}

export function prepareRows(articles: Article[], labeller?: Labeller): PreparedRows {
  const options = { inSlab: slabWriter(), labeller };
  if (articles.length < MIN_SEGMENT_ROWS)
    return { rows: articles.map((article) => prepareSearchedRow(article, options)), segments: [] };
  const size = Math.ceil(articles.length / Math.ceil(articles.length / MAX_SEGMENT_ROWS));
  const [rows, segments]: [PreparedRow[], SegmentDraft[]] = [[], []];
  for (let from = 0; from < articles.length; from += size) {
    const builder = new SegmentBuilder();
    for (const article of articles.slice(from, from + size)) rows.push(prepareSearchedRow(article, options, builder));
    segments.push(builder.draft());
  }
  return { rows, segments };
}

/** The story keys are kept with the text, since the table that has them cannot be searched by row. */
export function prepareStagedRows(articles: Article[]): PreparedRows {
  const notesOf = ({ keys }: Signature): StagedNotes => ({ story_keys: keys });
  const options = { inSlab: slabWriter(), notesOf };
  return { rows: articles.map((article) => prepareRow(article, readArticle(article), options)) };
}

/** The large buffers, which nothing else shares. */
export function movableMemoryOf({ rows, segments = [] }: PreparedRows): ArrayBuffer[] {
  const arrays = [...rows.map(({ text }) => text), ...segments.flatMap(({ forms, text }) => [forms, text])];
  return [...new Set(arrays.map(({ buffer }) => buffer as ArrayBuffer))];
}

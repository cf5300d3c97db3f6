import type { Article } from '../../core/article.js';
import { shortHash } from '../../core/digest.js';
import type { Scope } from '../query/expression.js';
import { addressKey } from '../text/address.js';
import { listTokensOf } from './tokens.js';

/** The columns of `field_tokens`, which holds every row's address, and the other fields of those that are in no segment. */
export const FIELD_COLUMNS = ['title', 'tags', 'captions', 'author', 'address'] as const;
export type FieldColumn = (typeof FIELD_COLUMNS)[number];

export const COLUMNS_OF: Record<Scope, FieldColumn[]> = {
  prose: [],
  text: ['tags', 'captions'],
  title: ['title'],
  tag: ['tags'],
  author: ['author'],
};

export function addressToken(key: string): string {
  return shortHash(key);
}

export function textsIn(article: Article, column: FieldColumn): string[] {
  return [column === 'address' ? article.url : article[column]].flat().filter(Boolean);
}

/** In the order of FIELD_COLUMNS. */
export function fieldTokensOf(article: Article, isInSegment: boolean): (Uint8Array | string)[] {
  return FIELD_COLUMNS.map((column) => {
    const texts = isInSegment && column !== 'address' ? [] : textsIn(article, column);
    if (texts.length === 0) return '';
    return column === 'address' ? addressToken(addressKey(texts[0])) : listTokensOf(texts);
  });
}

import { transcode } from 'node:buffer';
import { makeArticle, type Article } from '../../core/article.js';
import type { Database } from '../../core/database.js';
import type { SlabWriter } from '../text/slabs.js';
import { selectValue } from './statements.js';

/** A line of JSON, then the body as it is: escaping the body would take longer than splitting it into words. */
export function encodeText(article: Article, inSlab: SlabWriter, notes?: object): Buffer {
  const head = `${JSON.stringify({ ...makeArticle(article), content: '', ...notes })}\n`;
  return inSlab(3 * (head.length + article.content.length), (bytes, start) => {
    const headBytes = bytes.write(head, start);
    return headBytes + bytes.write(article.content, start + headBytes);
  });
}

/** Gives a function that reads a row's article, or undefined if the row is superseded. */
export function textReader(database: Database): (id: number) => Article | undefined {
  const select = database.prepare<[number], Uint8Array>('SELECT CAST(text AS BLOB) FROM texts WHERE id = ?').pluck();
  return (id) => {
    const bytes = select.get(id);
    if (!bytes) return undefined;
    // Several times faster on Vietnamese than V8's own reading of UTF-8.
    const text = transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
    const lineEnd = text.indexOf('\n');
    return Object.assign(JSON.parse(text.slice(0, lineEnd)) as Article, { content: text.slice(lineEnd + 1) });
  };
}

/** SQLite picks them out of each row's first line, which spares decoding the rest. */
export function tagsOf(database: Database, ids: number[]): string[][] {
  const select = `SELECT json_group_array(substr(text, 1, instr(text, char(10))) -> 'tags') FROM texts
    WHERE id IN (SELECT value FROM json_each(?))`;
  return JSON.parse(selectValue<string>(database, select, JSON.stringify(ids))!) as string[][];
}

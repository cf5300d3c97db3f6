import { isUtf8 } from 'node:buffer';
import { InputError, messageOf } from '../../core/errors.js';
import { log } from '../../core/log.js';
import { decodeUtf8 } from '../../core/utf8.js';
import { MEGABYTE } from './file-bytes.js';
import { MAX_LINE_BYTES, MAX_ROW_BYTES, tooLong, type FileWindow } from './file-window.js';
import {
  isListPerColumn,
  isObject,
  recordsOfTable,
  USUAL_LIST_NAME,
  type JsonKind,
  type JsonLayout,
  type JsonObject,
} from './json-layout.js';
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  OPEN_LIST,
  OPEN_OBJECT,
  parseJson,
  QUOTE,
  scanValue,
  skipBlanks,
  stringEnd,
  type ScannedValue,
} from './json-scan.js';
import { badRow, notUtf8, quoted, type BadRow, type RowSource, type Table } from './rows.js';

/** A table kept by column has to be read whole. */
const MAX_TABLE_BYTES = 256 * MEGABYTE;
const NO_BYTES = Buffer.alloc(0);

export interface JsonRecord extends RowSource {
  object: JsonObject;
  /** Its key, where the file keeps records by key. */
  key?: string;
  /** The key of the list that it stands in. */
  list?: string;
}

/** A list or object that the reader is inside. */
interface Container {
  kind: 'list' | JsonKind;
  name?: string;
  /** A record has stood directly in it. */
  hasRecords?: boolean;
}

interface ParsedValue extends ScannedValue {
  /** Of a value that is not whole, as much of its start as can be read. */
  value: unknown;
  /** Why a value whose brackets match cannot be read. */
  error?: string;
}

/** Streams the records of JSON Lines, of arrays, and of the objects that wrap them, however the lines are broken. */
export class JsonRecords {
  private readonly containers: Container[] = [];
  private readonly file: Container = { kind: 'list' };
  private readonly tables: Record<'line' | 'record', Table>;
  private readonly notes = new Set<string>();
  private count = 0;

  constructor(
    private readonly window: FileWindow,
    private readonly layout: JsonLayout,
    private readonly quiet = false,
  ) {
    const table = { name: window.path, extension: 'jsonl', header: NO_BYTES } as const;
    this.tables = { line: { ...table, unit: 'line' }, record: { ...table, unit: 'record' } };
  }

  async *read(): AsyncGenerator<JsonRecord | BadRow> {
    const { window, containers } = this;
    while (window.isReady || (await window.fill())) {
      const start = skipBlanks(window.bytes, window.at);
      const byte = window.bytes[start];
      const isCloser = (byte === CLOSE_LIST || byte === CLOSE_OBJECT) && containers.length > 0;
      if (start > window.at) window.take(start);
      else if (isCloser || byte === COMMA) {
        if (isCloser) containers.pop();
        window.take(start + 1);
      } else {
        const found = await this.next();
        if (found && 'line' in found) yield found;
        else if (found) yield* found;
      }
    }
    if (containers.length) {
      const problem = `${window.path} ends before its brackets close, so it may be cut off`;
      yield badRow({ line: window.line, raw: NO_BYTES }, 'bad_json', problem);
    }
  }

  /** Takes the next value, or steps into it. */
  private async next(): Promise<JsonRecord | BadRow | Iterable<JsonRecord> | undefined> {
    const { window, layout } = this;
    const outer = this.containers.at(-1);
    const key = outer && outer.kind !== 'list' ? this.takeKey() : undefined;
    const byte = window.bytes[window.at];
    // Whatever stands in a list or on a line of its own is meant as a record.
    const isRow = key === undefined;
    if (!outer && byte !== OPEN_LIST && byte !== OPEN_OBJECT)
      return this.takeBad(window.lineEnd(), 'it is not an object');
    if (isRow && /^\[[\s[]*(?:(?:null\s*,\s*)*[{\]]|\/[/*]|$)/.test(byte === OPEN_LIST ? window.ahead(4096) : '')) {
      return this.enter({ kind: 'list', name: outer?.name });
    }
    for (let limit = MAX_ROW_BYTES; ; limit *= 4) {
      const parsed = this.parse(limit);
      const { value, state } = parsed;
      // Among records, one with no text is a bad row, and not a wrapper of its comments or related articles.
      const isAmongRecords = isRow && (outer ?? this.file).hasRecords;
      const kind = !isObject(value) ? 'list' : isAmongRecords ? 'record' : layout.kindOf(value, outer ? 1 : 0);
      const holdsRecords = kind === 'list' ? !isRow && layout.holdsRecords(value) : kind !== 'record';
      const isWanted = outer?.kind !== 'feed' || isRow || USUAL_LIST_NAME.test(key);
      if (kind === 'columns' || kind === 'split') return this.takeTable(kind);
      if (holdsRecords && isWanted) return this.enter({ kind, name: key });
      const isFirst = !outer && !this.count;
      if (isFirst && isObject(value) && this.isTableOfLists(value, parsed)) return this.takeTable('lists');
      if (state === 'unfinished' && !window.endsWithin(limit)) {
        if (limit >= MAX_LINE_BYTES) throw this.tooLarge();
        await window.extend(limit * 4);
        continue;
      }
      if (state !== 'whole') return this.takeBroken();
      const isRecord = isRow || (isWanted && kind === 'record' && (outer?.kind === 'keyed' || layout.isRecord(value)));
      if (isRecord && value !== null) return this.takeRecord(parsed, key, outer);
      if (holdsRecords) this.note(`the list ${quoted(key ?? '')} is left out, since another one holds the records.`);
      window.take(parsed.end);
      return undefined;
    }
  }

  private takeKey(): string | undefined {
    const { window } = this;
    const end = window.bytes[window.at] === QUOTE ? stringEnd(window.bytes, window.at) : 0;
    const colon = skipBlanks(window.bytes, end);
    if (!end || window.bytes[colon] !== COLON) return undefined;
    const key = decodeUtf8(window.bytes, window.at, end);
    window.take(skipBlanks(window.bytes, colon + 1));
    try {
      return JSON.parse(key) as string;
    } catch {
      return key.slice(1, -1);
    }
  }

  private enter(container: Container): undefined {
    const { kind, name } = container;
    if (kind === 'list' && name && !USUAL_LIST_NAME.test(name)) this.note(`reading the list ${quoted(name)}.`);
    this.containers.push(container);
    this.window.take(this.window.at + 1);
  }

  private note(text: string): void {
    if (this.quiet || this.notes.has(text) || this.notes.size >= 10) return;
    this.notes.add(text);
    log.info(`${this.window.path}: ${text}`);
  }

  private parse(limit: number): ParsedValue {
    const { bytes, at } = this.window;
    const scanned = scanValue(bytes.subarray(0, at + limit), at);
    let error: string | undefined;
    // A fault in one record must not hide that the object round it holds others, so ever shorter starts are tried.
    for (
      let { end, closers } = scanned;
      end > at;
      { end, closers } = scanValue(bytes.subarray(0, (at + end) >> 1), at)
    ) {
      try {
        return { ...scanned, value: parseJson(decodeUtf8(bytes, at, end) + closers), error };
      } catch (thrown) {
        error ??= messageOf(thrown);
      }
    }
    return { ...scanned, value: undefined, error };
  }

  private isTableOfLists(object: JsonObject, { state, end }: ParsedValue): boolean {
    const { bytes, isLast } = this.window;
    if (state === 'whole') return isLast && skipBlanks(bytes, end) >= bytes.length && isListPerColumn(object);
    return state === 'unfinished' && isListPerColumn(Object.fromEntries(Object.entries(object).slice(0, 1)));
  }

  private take(end: number): RowSource {
    const isOnLines = !this.containers.length;
    const source = this.window.take(end, this.tables[isOnLines ? 'line' : 'record']);
    this.count++;
    return isOnLines ? source : { ...source, line: this.count };
  }

  private takeBad(end: number, why: string): BadRow {
    const source = this.take(end);
    if (source.raw.length > MAX_ROW_BYTES) return tooLong(source);
    return isUtf8(source.raw) ? badRow(source, 'bad_json', `it is not a JSON object (${why})`) : notUtf8(source);
  }

  private takeRecord({ value, error, end }: ParsedValue, key?: string, outer?: Container): JsonRecord | BadRow {
    if (error || !isObject(value)) return this.takeBad(end, error ?? 'it is a list or a bare value');
    const source = this.take(end);
    if (source.raw.length > MAX_ROW_BYTES) return tooLong(source);
    if (!isUtf8(source.raw)) return notUtf8(source);
    (outer ?? this.file).hasRecords ||= this.layout.isRecord(value);
    const { line, raw, table } = source;
    return { line, raw, table, object: value, key: outer?.kind === 'keyed' ? key : undefined, list: outer?.name };
  }

  /** Reading goes on at the next line, or at the next object that is indented or begins as this one does. */
  private takeBroken(): BadRow {
    const { window } = this;
    const { bytes, at } = window;
    const why = 'it is cut off, or a quote, comma or bracket is wrong';
    const ahead = window.ahead(200);
    if (!this.containers.length && !/^[[{]\s*\n/.test(ahead)) return this.takeBad(window.lineEnd(), why);
    const indent = /(?:^|\n)([ \t]*)$/.exec(bytes.toString('latin1', Math.max(0, at - 100), at))?.[1];
    const opening = /^\{\s*"[^"]*"/.exec(ahead)?.[0];
    const rest = bytes.subarray(0, at + MAX_ROW_BYTES);
    const starts = [
      indent === undefined ? -1 : rest.indexOf(`\n${indent}{`, at),
      rest.indexOf('\n{', at),
      opening === undefined ? -1 : rest.indexOf(opening, at + 1, 'latin1'),
    ].filter((start) => start > at);
    if (starts.length) return this.takeBad(Math.min(...starts), why);
    if (!window.endsWithin(MAX_ROW_BYTES)) {
      throw new InputError(
        `${window.path} is not JSON from line ${window.line} on, at ${quoted(ahead)}. Mend it there.`,
      );
    }
    const bad = this.takeBad(bytes.length, why);
    this.containers.length = 0;
    return bad;
  }

  private async takeTable(kind: 'columns' | 'split' | 'lists'): Promise<Iterable<JsonRecord>> {
    const { window } = this;
    const layout = `${window.path} holds its table ${kind === 'split' ? "in pandas' split layout" : 'by column'}`;
    const cure = "Write it as JSON Lines, as pandas does with to_json(orient='records', lines=True).";
    let scanned = scanValue(window.bytes, window.at);
    if (scanned.state === 'unfinished') {
      await window.extend(MAX_TABLE_BYTES);
      scanned = scanValue(window.bytes, window.at);
    }
    if (scanned.state === 'unfinished' && !window.isLast) {
      throw new InputError(`${layout}, which is read only up to ${MAX_TABLE_BYTES / MEGABYTE} MB. ${cure}`);
    }
    const { raw } = window.take(scanned.end);
    try {
      if (scanned.state !== 'whole' || !isUtf8(raw)) throw new Error('it is cut off or damaged');
      const table = parseJson(raw.toString()) as JsonObject;
      if (kind === 'lists' && !isListPerColumn(table)) throw new Error('its lists differ in length');
      return this.numbered(recordsOfTable(table, kind === 'split'));
    } catch (error) {
      throw new InputError(`${layout}, and cannot be read (${messageOf(error)}). ${cure}`);
    }
  }

  private *numbered(objects: Iterable<JsonObject>): Generator<JsonRecord> {
    for (const object of objects) {
      yield { line: ++this.count, raw: Buffer.from(JSON.stringify(object)), table: this.tables.record, object };
    }
  }

  private tooLarge(): InputError {
    const { path, line } = this.window;
    return new InputError(
      `The value at line ${line} of ${path} is over ${MAX_LINE_BYTES / MEGABYTE} MB long and holds no records. Write the file as JSON Lines.`,
    );
  }
}

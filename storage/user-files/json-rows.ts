import { LIST_NAME, RECORD_KEY } from './article-columns.js';
import { isComplete, MissingColumn, missingColumn, unusedHeaders, valuesOf, type ColumnMap } from './columns.js';
import { MAX_ROW_BYTES, tooLong, type FileWindow } from './file-window.js';
import { cellsOf, JsonLayout, type Cells } from './json-layout.js';
import { JsonRecords, type JsonRecord } from './json-records.js';
import { badRow, quoted, type BadRow, type Row, type TableShape } from './rows.js';

/** How many records, or bytes of them, may pass before the needed columns must have been seen. */
const SAMPLE_RECORDS = 200;
const SAMPLE_BYTES = 8 * MAX_ROW_BYTES;
const MAX_REPORTED_PATHS = 200;

/** Whether a file is JSON of some kind. A first line that is no JSON does not decide it. */
export function looksLikeJson(window: FileWindow): boolean {
  const start = window.ahead(4096);
  const hasJsonName = /\.(jsonl?|ndjson|jl|jsonlines)(\.gz)?$/i.test(window.path);
  return /^\s*(\[\s*)*\{\s*["}]|^\s*\[\s*\]\s*$/.test(start) || (hasJsonName && /^\s*[[{]/m.test(start));
}

/** A list becomes the JSON array that a CSV cell would hold. */
function textOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (Array.isArray(value)) return value.length ? JSON.stringify(value) : '';
  const text = String(value);
  // Half of a surrogate pair can be written in JSON, but not in the UTF-8 that it will be stored in.
  return text.toWellFormed();
}

/** Makes rows of JSON records, whose keys may differ from one to the next. */
export class RecordRows {
  readonly layout: JsonLayout;
  private readonly seenMaps = new WeakSet<ColumnMap>();
  private readonly reported = new Set([RECORD_KEY, LIST_NAME]);
  private readonly samplePaths = new Set<string>();
  private unused: string[] = [];
  private isSettled = false;

  constructor(
    private readonly name: string,
    private readonly shape: TableShape,
  ) {
    this.layout = new JsonLayout(shape);
  }

  /** Throws before the first row where the first records lack a needed column. */
  async *read(records: AsyncIterable<JsonRecord | BadRow>): AsyncGenerator<Row | BadRow> {
    const sample: (Row | BadRow)[] = [];
    let sampleBytes = 0;
    let failure: { error: unknown } | undefined;
    try {
      for await (const record of records) {
        const row = 'problem' in record ? record : this.rowOf(record);
        if (this.isSettled) {
          if (this.unused.length) this.reportUnused();
          yield row;
          continue;
        }
        sampleBytes += row.raw.length;
        if (sample.push(row) >= SAMPLE_RECORDS || sampleBytes > SAMPLE_BYTES) yield* this.settled(sample.splice(0));
      }
    } catch (error) {
      if (this.isSettled || !this.samplePaths.size || error instanceof MissingColumn) throw error;
      failure = { error };
    }
    if (!this.isSettled && sample.length) yield* this.settled(sample);
    if (failure) throw failure.error;
  }

  private settled(sample: (Row | BadRow)[]): (Row | BadRow)[] {
    const paths = [...this.samplePaths];
    const [first] = sample;
    if (!paths.length && 'problem' in first && first.reason === 'bad_json') {
      throw new MissingColumn(
        `${this.name} holds no JSON object that can be read: at ${first.table?.unit ?? 'line'} ${first.line}, ${first.problem}. Give each row as an object with named fields.`,
      );
    }
    if (paths.length && !isComplete(this.layout.columnsFor(paths), this.shape)) {
      throw missingColumn(this.name, paths, this.shape);
    }
    this.isSettled = true;
    if (this.unused.length) this.reportUnused();
    return sample;
  }

  private reportUnused(): void {
    this.shape.onUnusedColumns?.(this.unused);
    this.unused = [];
  }

  private noteColumns(paths: string[], columns: ColumnMap): void {
    if (this.seenMaps.has(columns)) return;
    this.seenMaps.add(columns);
    if (!this.isSettled) for (const path of paths) this.samplePaths.add(path);
    for (const path of unusedHeaders(paths, columns)) {
      if (this.reported.has(path) || this.reported.size >= MAX_REPORTED_PATHS) continue;
      this.reported.add(path);
      this.unused.push(path);
    }
  }

  private rowOf({ object, key, list, line, raw, table }: JsonRecord): Row | BadRow {
    const cells: Cells = cellsOf(object);
    if (key !== undefined) cells.set(/^https?:\/\//.test(key) && !cells.has('url') ? 'url' : RECORD_KEY, key);
    if (list !== undefined) cells.set(LIST_NAME, list);
    // The key stands outside the record, and must go with it if it is set aside.
    const source = { line, table, raw: key === undefined ? raw : withKey(raw, key) };
    if (raw.length > MAX_ROW_BYTES) return tooLong(source);
    const paths = [...cells.keys()];
    const columns = this.layout.columnsFor(paths);
    this.noteColumns(paths, columns);
    for (const field of this.shape.required[0]) {
      const nested = columns.has(field) ? undefined : paths.find((path) => path.startsWith(`${field}.`));
      if (nested && this.shape.columns?.[field] !== '') {
        return badRow(
          source,
          'wrong_type',
          `its ${field} is an object; name the column of its text, such as ${quoted(nested)}`,
        );
      }
    }
    const { values, fromFallbacks, hasEveryField } = valuesOf(columns, this.shape, (column) =>
      textOf(cells.get(paths[column])),
    );
    // Spelled out, since spreading two objects takes as long as parsing a short record.
    return { line, table, raw: source.raw, values, fromFallbacks, hasEveryField };
  }
}

function withKey(raw: Buffer, key: string): Buffer {
  return Buffer.concat([Buffer.from(`{${JSON.stringify(key)}: `), raw, Buffer.from('}')]);
}

export function jsonRows(window: FileWindow, shape: TableShape): AsyncGenerator<Row | BadRow> {
  const rows = new RecordRows(window.path, shape);
  return rows.read(new JsonRecords(window, rows.layout, shape.quiet).read());
}

import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const BYTES = Int32Array.BYTES_PER_ELEMENT;
const MEMORY_BYTES = 96 * 2 ** 20;
const WRITE_BYTES = 2 ** 20;

/** What another thread needs to read a store. */
export interface SharedRecords {
  starts: number[];
  memory: Int32Array;
  file?: { descriptor: number; start: number };
}

/** Lists of numbers by position. The first `memoryBytes` stay in memory and the rest go to a file, so memory is bounded. */
export class RecordStore {
  /** In numbers, counting memory and then the file. */
  private starts = [0];
  /** The system gives it pages only as they are written. */
  private memory: Int32Array;
  private readonly unwritten = new Int32Array(WRITE_BYTES / BYTES);
  private unwrittenLength = 0;
  private scratch = new Int32Array(0);
  private file: SharedRecords['file'];

  constructor(
    private readonly folder: string,
    memoryBytes = MEMORY_BYTES,
  ) {
    this.memory = new Int32Array(new SharedArrayBuffer(memoryBytes));
  }

  /** For reading only, and until the store that was shared is closed. */
  static over({ starts, memory, file }: SharedRecords): RecordStore {
    const store = new RecordStore('', 0);
    [store.starts, store.memory, store.file] = [starts, memory, file];
    return store;
  }

  get count(): number {
    return this.starts.length - 1;
  }

  /** The numbers in all records. */
  get length(): number {
    return this.starts[this.count];
  }

  add(record: Int32Array): void {
    const start = this.length;
    this.starts.push(start + record.length);
    if (this.length <= this.memory.length) return this.memory.set(record, start);
    this.file ??= { descriptor: this.openNamelessFile(), start };
    if (this.unwrittenLength + record.length > this.unwritten.length) this.flush();
    if (record.length > this.unwritten.length) return this.write(record);
    this.unwritten.set(record, this.unwrittenLength);
    this.unwrittenLength += record.length;
  }

  /** The result is only good until the next call. */
  get(index: number): Int32Array {
    const start = this.starts[index];
    const length = this.starts[index + 1] - start;
    if (!this.file || start < this.file.start) return this.memory.subarray(start, start + length);
    this.flush();
    if (length > this.scratch.length) this.scratch = new Int32Array(length * 2);
    if (length) readSync(this.file.descriptor, this.scratch, 0, length * BYTES, (start - this.file.start) * BYTES);
    return this.scratch.subarray(0, length);
  }

  shared(): SharedRecords {
    this.flush();
    return { starts: this.starts, memory: this.memory, file: this.file };
  }

  close(): void {
    if (this.file) closeSync(this.file.descriptor);
    this.file = undefined;
  }

  /** With no name, the file's space is freed however the process ends. */
  private openNamelessFile(): number {
    mkdirSync(this.folder, { recursive: true });
    const path = join(this.folder, `training-${randomUUID()}.tmp`);
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return descriptor;
  }

  private flush(): void {
    if (this.unwrittenLength) this.write(this.unwritten.subarray(0, this.unwrittenLength));
    this.unwrittenLength = 0;
  }

  private write(numbers: Int32Array): void {
    for (let done = 0; done < numbers.byteLength;) done += writeSync(this.file!.descriptor, numbers, done);
  }
}

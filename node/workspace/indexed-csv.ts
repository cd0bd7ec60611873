// CSV files that are too large to hold, read as a database is. When a table is first searched, its rows are checked
// and copied to a nameless file in small blocks. Memory keeps only a hash table from keys to rows, so the files may be
// in any order.

import { readSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import type { Cell, Row } from "../../hrms/sources.js";
import { emptyRow } from "../../hrms/tables/cells.js";
import type { Layout } from "../../hrms/tables/layouts.js";
import { needsDatabase } from "../../hrms/tables/memory.js";
import type { Query } from "../../hrms/tables/query.js";
import type { AbsenceHandler, RowChunk, Snapshot } from "../../hrms/tables/source.js";
import { spool } from "../files/temporary.js";
import type { CsvFolder } from "./csv.js";

const ROWS_IN_BLOCK = 16;

export class IndexedCsv implements Snapshot {
  private readonly indexes = new Map<string, Promise<Index>>();

  constructor(
    private readonly folder: CsvFolder,
    private readonly onAbsent: AbsenceHandler,
  ) {}

  async fetch(table: Layout, column: string, keys: readonly string[]): Promise<readonly Row[]> {
    const name = `${table.name}.${column}`;
    let index = this.indexes.get(name);
    if (!index) {
      if (!this.folder.files.has(table.name)) this.onAbsent(table);
      index = Index.build(this.folder.stream(table), column);
      this.indexes.set(name, index);
    }
    return (await index).find(keys);
  }

  stream(table: Layout): AsyncIterable<RowChunk> {
    return this.folder.stream(table);
  }

  async query(query: Query, values: readonly unknown[]): Promise<Error[]> {
    return values.map(() => needsDatabase(query));
  }

  async close(): Promise<void> {
    for (const built of await Promise.allSettled(this.indexes.values())) {
      if (built.status === "fulfilled") await built.value.close();
    }
  }
}

class Index {
  private file!: FileHandle;
  private columns: readonly string[] = [];
  /** Where each block starts, and then where the last one ends. */
  private readonly offsets = [0];
  /** By row, from 1: its key's hash, and the next row in its bucket or 0. A short block's rows are counted in full. */
  private hashes = new Int32Array(1 << 12);
  private nexts = new Int32Array(0);
  private buckets = new Int32Array(0);

  private constructor(private readonly column: string) {}

  static async build(chunks: AsyncIterable<RowChunk>, column: string): Promise<Index> {
    const index = new Index(column);
    index.file = await spool(index.copy(chunks));
    index.link();
    return index;
  }

  /** In the order of the file. */
  find(keys: readonly string[]): Row[] {
    const { hashes, nexts, buckets, offsets, columns } = this;
    const blocks = new Set<number>();
    for (const key of keys) {
      const hash = hashOf(key);
      for (let row = buckets[hash % buckets.length]; row !== 0; row = nexts[row]) {
        if (hashes[row] === hash) blocks.add(Math.floor((row - 1) / ROWS_IN_BLOCK));
      }
    }
    const wanted = new Set<Cell>(keys);
    const position = columns.indexOf(this.column);
    const rows: Row[] = [];
    for (const block of Int32Array.from(blocks).sort()) {
      const bytes = Buffer.allocUnsafe(offsets[block + 1] - offsets[block]);
      readSync(this.file.fd, bytes, 0, bytes.length, offsets[block]);
      for (const cells of JSON.parse(bytes.toString()) as Cell[][]) {
        if (!wanted.has(cells[position])) continue;
        const row = emptyRow();
        for (let at = 0; at < columns.length; at++) row[columns[at]] = cells[at];
        rows.push(row);
      }
    }
    return rows;
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private async *copy(chunks: AsyncIterable<RowChunk>): AsyncGenerator<Buffer> {
    const { offsets } = this;
    for await (const { rows } of chunks) {
      if (rows.length > 0) this.columns = Object.keys(rows[0]);
      let text = "";
      for (let first = 0; first < rows.length; first += ROWS_IN_BLOCK) {
        const block = rows.slice(first, first + ROWS_IN_BLOCK);
        this.noteKeys(block, (offsets.length - 1) * ROWS_IN_BLOCK + 1);
        const json = JSON.stringify(block.map(Object.values));
        offsets.push(offsets[offsets.length - 1] + Buffer.byteLength(json));
        text += json;
      }
      yield Buffer.from(text);
    }
  }

  private noteKeys(block: readonly Row[], first: number): void {
    if (first + ROWS_IN_BLOCK > this.hashes.length) {
      const larger = new Int32Array(2 * this.hashes.length);
      larger.set(this.hashes);
      this.hashes = larger;
    }
    for (const [at, { [this.column]: key }] of block.entries()) this.hashes[first + at] = key ? hashOf(key) : 0;
  }

  private link(): void {
    const size = (this.offsets.length - 1) * ROWS_IN_BLOCK + 1;
    this.nexts = new Int32Array(size);
    this.buckets = new Int32Array(size);
    for (let row = 1; row < size; row++) {
      if (this.hashes[row] === 0) continue;
      const bucket = this.hashes[row] % size;
      this.nexts[row] = this.buckets[bucket];
      this.buckets[bucket] = row;
    }
  }
}

/** FNV-1a, made positive so that 0 can stand for no key. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash >>> 1 || 1;
}

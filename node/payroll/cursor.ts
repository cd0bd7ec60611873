// Reads a table whose rows are in the order of the people, a part at a time, as columns.

import { ColumnTable } from "../../hrms/columns/column-table.js";
import { type Indexes, lengthened } from "../../hrms/columns/indexes.js";
import type { OwnedRows } from "../../hrms/payroll/chunk/chunk.js";
import type { Cell } from "../../hrms/sources.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import { readColumns, type Selection, type TableSource } from "../workspace/rows.js";

export type { TableSource };

/** Where a row belongs, if not to the people in hand. */
export const enum RowPosition {
  Later = -1,
  Earlier = -2,
  Nowhere = -3,
}

/** Gives the slot of a key's assignment, or any number from 0 if slots are not wanted. */
export type RowLocator = (key: Cell) => number | RowPosition;

/** A file turns out not to be in the order of the people. */
export class OutOfOrder extends Error {
  constructor(
    readonly file: string,
    readonly line?: number,
  ) {
    super(`${file} is not in the order of the people`);
  }
}

export interface CursorOptions extends Selection {
  readonly keepsStrays?: boolean;
}

export class Cursor {
  /** How many rows it has taken, strays among them. */
  count = 0;
  private readonly strayRows: ColumnTable[] = [];
  private frame: ColumnTable;
  /** By row of the frame, for those that have been passed. */
  private owners = new Int32Array(0);
  private at = 0;

  private constructor(
    private readonly source: TableSource,
    private readonly reader: AsyncGenerator<ColumnTable>,
    private readonly keepsStrays: boolean,
  ) {
    this.frame = new ColumnTable(source.file, 0, new Map());
  }

  /** Throws a `WorkspaceError`, as its methods do. The caller must close it. */
  static async open(source: TableSource, { keepsStrays = false, ...selection }: CursorOptions = {}): Promise<Cursor> {
    const cursor = new Cursor(source, readColumns(source, undefined, selection), keepsStrays);
    await cursor.hasRow();
    return cursor;
  }

  /** The line of the next row, if there is one. It is known after `take` or `skip`. */
  get line(): number | undefined {
    return this.at < this.frame.length ? this.frame.place(this.at).line : undefined;
  }

  get strays(): RowChunk {
    return ColumnTable.join(this.source.file, this.strayRows).chunk();
  }

  /** The rows up to the first that belongs later. */
  async take(judge: RowLocator): Promise<OwnedRows> {
    const pieces: ColumnTable[] = [];
    let owners: Indexes = new Int32Array(0);
    while (await this.hasRow()) {
      const { frame, at } = this;
      const verdict = this.advance(judge);
      pieces.push(frame.slice(at, this.at));
      const taken = owners.length;
      owners = lengthened(owners, taken + this.at - at);
      owners.set(this.owners.subarray(at, this.at), taken);
      if (verdict === RowPosition.Later) break;
      if (verdict === RowPosition.Earlier) throw new OutOfOrder(this.source.file, this.line);
      if (verdict !== RowPosition.Nowhere) continue;
      if (this.keepsStrays) this.strayRows.push(frame.pick(Int32Array.of(this.at)));
      this.at++;
      this.count++;
    }
    this.count += owners.length;
    return { frame: ColumnTable.join(this.source.file, pieces), owners };
  }

  /** So many rows, or all that are left. */
  async takeRows(count: number): Promise<ColumnTable> {
    const pieces: ColumnTable[] = [];
    for (let left = count; (await this.hasRow()) && left > 0; ) {
      const piece = this.frame.slice(this.at, Math.min(this.at + left, this.frame.length));
      pieces.push(piece);
      this.at += piece.length;
      left -= piece.length;
    }
    return ColumnTable.join(this.source.file, pieces);
  }

  /** Passes over rows while their keys meet a test. */
  async skip(test: (key: Cell) => boolean): Promise<void> {
    const judge: RowLocator = (key) => (test(key) ? 0 : RowPosition.Later);
    while ((await this.hasRow()) && this.advance(judge) !== RowPosition.Later);
  }

  /** The rest of the rows, as they come. */
  async *frames(): AsyncGenerator<ColumnTable> {
    for (; await this.hasRow(); this.at = this.frame.length) yield this.frame;
  }

  async close(): Promise<void> {
    await this.reader.return(undefined);
  }

  /** Goes on to the end of the frame, or to a row that belongs elsewhere, and then says where. */
  private advance(judge: RowLocator): RowPosition | undefined {
    const { owners } = this;
    const keys = this.frame.texts(this.source.layout.required[0]);
    let owner = 0;
    let last: Cell;
    for (let row = this.at; row < keys.length; row++) {
      if (keys[row] !== last) {
        last = keys[row];
        owner = judge(last);
      }
      if (owner < 0) {
        this.at = row;
        return owner;
      }
      owners[row] = owner;
    }
    this.at = keys.length;
    return undefined;
  }

  private async hasRow(): Promise<boolean> {
    if (this.at < this.frame.length) return true;
    const next = await this.reader.next();
    if (next.done) return false;
    this.frame = next.value;
    if (this.owners.length < this.frame.length) this.owners = new Int32Array(2 * this.frame.length);
    this.at = 0;
    return true;
  }
}

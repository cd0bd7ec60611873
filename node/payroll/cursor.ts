// Reads a table whose rows are in the order of the people, a chunk at a time, as columns.

import { ColumnTable } from "../../hrms/columns/column-table.js";
import { lengthened, newList } from "../../hrms/columns/indexes.js";
import type { Assignment, OwnedRows } from "../../hrms/payroll/chunk/chunk.js";
import type { Cell } from "../../hrms/sources.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import { readColumns, type Selection, type TableSource } from "../workspace/rows.js";

/** Where a row belongs, if not to the people in hand. */
export const enum RowPosition {
  Later = -1,
  Earlier = -2,
  Nowhere = -3,
}

/** Gives the `Assignment` of a key in the chunk, or any number from 0 if owners are not wanted. */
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
  readonly keepsOrphans?: boolean;
}

export class Cursor {
  private readonly orphanRows: ColumnTable[] = [];
  private block: ColumnTable;
  /** By row of the block, for those that have been passed. */
  private owners = newList<Assignment>(0);
  private at = 0;

  private constructor(
    private readonly source: TableSource,
    private readonly reader: AsyncGenerator<ColumnTable>,
    private readonly keepsOrphans: boolean,
  ) {
    this.block = new ColumnTable(source.file, 0, new Map());
  }

  /** Throws a `WorkspaceError`, as its methods do. The caller must close it. */
  static async open(source: TableSource, { keepsOrphans = false, ...selection }: CursorOptions = {}): Promise<Cursor> {
    const cursor = new Cursor(source, readColumns(source, undefined, selection), keepsOrphans);
    await cursor.hasRow();
    return cursor;
  }

  /** The line of the next row, if there is one. It is known after `take` or `skip`. */
  get line(): number | undefined {
    return this.at < this.block.length ? this.block.place(this.at).line : undefined;
  }

  get orphans(): RowChunk {
    return ColumnTable.join(this.source.file, this.orphanRows).toRows();
  }

  /** The rows up to the first that belongs later. */
  async take(locate: RowLocator): Promise<OwnedRows> {
    const pieces: ColumnTable[] = [];
    let owners = newList<Assignment>(0);
    while (await this.hasRow()) {
      const { block, at } = this;
      const position = this.advance(locate);
      pieces.push(block.slice(at, this.at));
      const taken = owners.length;
      owners = lengthened(owners, taken + this.at - at);
      owners.set(this.owners.subarray(at, this.at), taken);
      if (position === RowPosition.Later) break;
      if (position === RowPosition.Earlier) throw new OutOfOrder(this.source.file, this.line);
      if (position !== RowPosition.Nowhere) continue;
      if (this.keepsOrphans) this.orphanRows.push(block.gather(Int32Array.of(this.at)));
      this.at++;
    }
    return { table: ColumnTable.join(this.source.file, pieces), owners };
  }

  /** So many rows, or all that are left. */
  async takeRows(count: number): Promise<ColumnTable> {
    const pieces: ColumnTable[] = [];
    for (let left = count; (await this.hasRow()) && left > 0; ) {
      const piece = this.block.slice(this.at, Math.min(this.at + left, this.block.length));
      pieces.push(piece);
      this.at += piece.length;
      left -= piece.length;
    }
    return ColumnTable.join(this.source.file, pieces);
  }

  /** Passes over rows while their keys meet a test. */
  async skip(test: (key: Cell) => boolean): Promise<void> {
    const locate: RowLocator = (key) => (test(key) ? 0 : RowPosition.Later);
    while ((await this.hasRow()) && this.advance(locate) !== RowPosition.Later);
  }

  async close(): Promise<void> {
    await this.reader.return(undefined);
  }

  /** Goes on to the end of the block, or to a row that belongs elsewhere, and then says where. */
  private advance(locate: RowLocator): RowPosition | undefined {
    const { owners } = this;
    const keys = this.block.texts(this.source.layout.required[0]);
    let owner = 0;
    let last: Cell;
    for (let row = this.at; row < keys.length; row++) {
      if (keys[row] !== last) {
        last = keys[row];
        owner = locate(last);
      }
      if (owner < 0) {
        this.at = row;
        return owner;
      }
      owners[row] = owner as Assignment;
    }
    this.at = keys.length;
    return undefined;
  }

  private async hasRow(): Promise<boolean> {
    if (this.at < this.block.length) return true;
    const next = await this.reader.next();
    if (next.done) return false;
    this.block = next.value;
    if (this.owners.length < this.block.length) this.owners = newList(2 * this.block.length);
    this.at = 0;
    return true;
  }
}

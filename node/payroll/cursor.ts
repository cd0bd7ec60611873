// Reads a table whose rows are in the order of the people, a part at a time, as columns.

import { type Cells, ColumnTable } from "../../hrms/columns/column-table.js";
import { type Indexes, lengthened, pick } from "../../hrms/columns/indexes.js";
import type { OwnedRows } from "../../hrms/payroll/chunk/chunk.js";
import { Problems } from "../../hrms/problems.js";
import type { Cell, Columns } from "../../hrms/sources.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import type { Chunk, ColumnValues } from "../files/chunk.js";
import type { LineStart } from "../files/records.js";
import { openTable, type Table } from "../files/table.js";
import { addFileError, type Field, matchColumns, type ReadOptions } from "../workspace/rows.js";

export interface TableSource {
  readonly path: string;
  /** As problems name it. */
  readonly file: string;
  /** The first required column is the key. */
  readonly layout: Columns & { readonly from?: string; readonly to?: string };
  readonly options: ReadOptions;
}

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

export interface CursorOptions {
  /** Left out, all that the layout knows. */
  readonly columns?: readonly string[];
  readonly keepsStrays?: boolean;
  /** Finds a line at or before the first that is wanted. */
  seek?(table: Table): Promise<LineStart | undefined>;
}

export class Cursor {
  /** How many rows it has taken, strays among them. */
  count = 0;
  private readonly strayRows: ColumnTable[] = [];
  /** By field. A reader gives one object for each spelling of a date, and spelling it takes the calendar. */
  private readonly spelled: WeakMap<object, string>[];
  private frame: ColumnTable;
  /** By row of the frame, for those that have been passed. */
  private owners = new Int32Array(0);
  private at = 0;

  private constructor(
    private readonly source: TableSource,
    private readonly table: Table,
    private readonly fields: readonly Field[],
    private readonly chunks: AsyncIterator<Chunk>,
    private readonly keepsStrays: boolean,
  ) {
    this.spelled = fields.map(() => new WeakMap());
    this.frame = new ColumnTable(source.file, 0, new Map());
  }

  /** Throws a `WorkspaceError`, as its methods do. The caller must close it. */
  static async open(source: TableSource, { columns, keepsStrays = false, seek }: CursorOptions = {}): Promise<Cursor> {
    const { path, file, layout, options } = source;
    const problems = new Problems();
    let table: Table | undefined;
    try {
      table = await openTable(path, { ...options, expected: [...layout.columns.keys()] });
      const all = matchColumns(table, file, layout, options, problems);
      const fields = all?.filter(({ name }) => !columns || columns.includes(name));
      const requests = fields?.map(({ column, type }) => ({ column, type: type === "flag" ? "text" : type }) as const);
      const chunks = requests && (await table.read(requests, await seek?.(table)));
      if (fields && chunks) return new Cursor(source, table, fields, chunks[Symbol.asyncIterator](), keepsStrays);
    } catch (error) {
      addFileError(error, file, problems);
    }
    await table?.close();
    return problems.throwAny() as never;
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

  close(): Promise<void> {
    return this.table.close();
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
    const { file, options } = this.source;
    const problems = new Problems();
    const next = await this.chunks.next().catch((error) => addFileError(error, file, problems));
    const chunk: Chunk | undefined = next?.value;
    for (const errors of chunk?.problems.values() ?? [])
      for (const error of errors) addFileError(error, file, problems);
    problems.throwAny();
    if (!chunk) {
      for (const note of this.table.notes) options.onNote?.(note);
      return false;
    }
    const columns = this.fields.map(
      (field, index) => [field.name, cellsOf(chunk.columns[index], field, this.spelled[index])] as const,
    );
    this.frame = new ColumnTable(file, chunk.length, new Map(columns), pick(chunk.block.lines, chunk.records));
    if (this.owners.length < chunk.length) this.owners = new Int32Array(2 * chunk.length);
    this.at = 0;
    return true;
  }
}

function cellsOf(values: ColumnValues, { type, isDay }: Field, spelled: WeakMap<object, string>): Cells {
  if (values instanceof Float64Array || type === "text" || type === "flag") return values as Cells;
  return spellAll(values as (object | null)[], isDay && type === "date", spelled);
}

function spellAll(values: readonly (object | null)[], isDay: boolean, spelled: WeakMap<object, string>): Cell[] {
  const cells = new Array<Cell>(values.length).fill(null);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === null) continue;
    let cell = row > 0 && value === values[row - 1] ? cells[row - 1] : spelled.get(value);
    if (!cell) {
      // Splitting makes a flat string, which compares several times as fast as one that was joined from pieces.
      [cell] = String(value).split(isDay ? "T" : " ");
      spelled.set(value, cell);
    }
    cells[row] = cell;
  }
  return cells;
}

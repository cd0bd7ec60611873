// HR rows in a database. A `Driver` speaks to PostgreSQL or SQLite, and gives every cell as text, so that no number
// meets a double. `SqlSnapshot` does the rest for both: it matches a table's columns to its layout, asks for those
// alone, and makes rows of them as a CSV file would give them.

import { meantColumn } from "../../hrms/names.js";
import { succeeds } from "../../hrms/schema/parts.js";
import type { Cell, Row } from "../../hrms/sources.js";
import { emptyRow } from "../../hrms/tables/cells.js";
import { dayColumns, type Layout } from "../../hrms/tables/layouts.js";
import type { Query } from "../../hrms/tables/query.js";
import type { AbsenceHandler, BadRowHandler, RowChunk, Snapshot } from "../../hrms/tables/source.js";
import type { Model } from "../../hrms/workspace/model.js";
import { nameCheck } from "../../hrms/workspace/references.js";
import { DataError } from "../../runtime/errors.js";
import { FormulaDate } from "../../runtime/values/date.js";

export const CHUNK_ROWS = 5000;

export interface StoredColumn {
  /** As the database spells it. */
  readonly name: string;
  readonly type: string;
}

export interface StoredTable {
  /** Quoted for SQL. */
  readonly name: string;
  readonly columns: readonly StoredColumn[];
}

/** A read-only transaction. Every cell comes as text or null. */
export interface Driver {
  describe(table: string): Promise<StoredTable | undefined>;
  /** Completes a SELECT with a condition that the column has one of the keys. */
  fetch(table: StoredTable, select: string, column: StoredColumn, keys: readonly string[]): Promise<Cell[][]>;
  stream(table: StoredTable, select: string): AsyncIterable<Cell[][]>;
  query: Snapshot["query"];
  close(): Promise<void>;
}

/** The database could not be reached, or refused. The message never holds the connection's URL. */
export class DatabaseError extends Error {
  override readonly name = "DatabaseError";
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Whether a key is the one spelling of an integer that both databases can hold. */
export function isInt64(key: string): boolean {
  return /^(0|-?[1-9]\d{0,18})$/.test(key) && (key.length < 19 || BigInt.asIntN(64, BigInt(key)) === BigInt(key));
}

interface MatchedTable {
  readonly source: StoredTable;
  readonly select: string;
  /** The layout's columns that the table has, in the order of the SELECT. */
  readonly columns: ReadonlyMap<string, StoredColumn>;
  readonly checkNames?: (row: Row) => void;
}

const START_COLUMNS = ["hire_date", "director_from", "date_of_birth"];
const ISO_DAY = /^\d{4}-\d\d-\d\d(?!.*BC)/;

export class SqlSnapshot implements Snapshot {
  private readonly tables = new Map<Layout, Promise<MatchedTable | undefined>>();

  constructor(
    private readonly driver: Driver,
    private readonly model: Model,
    private readonly onAbsent?: AbsenceHandler,
  ) {}

  async fetch(table: Layout, column: string, keys: readonly string[], onBadRow?: BadRowHandler): Promise<Row[]> {
    const stored = await this.describe(table);
    const key = stored?.columns.get(column);
    if (!stored || !key) return [];
    if (table.columns.get(column) !== "date")
      return toRows(table, stored, await this.driver.fetch(stored.source, stored.select, key, keys), onBadRow);
    // A day that is stored with a time, or in another spelling, would match no key. Such a table is a short calendar.
    const rows: Row[] = [];
    for await (const chunk of this.stream(table, [])) rows.push(...chunk.rows);
    const wanted = new Set<Cell>(keys);
    return rows.filter((row) => wanted.has(row[column]));
  }

  async *stream(table: Layout, order: readonly string[]): AsyncGenerator<RowChunk> {
    const stored = await this.describe(table);
    if (!stored) return;
    const names = order.flatMap((column) => stored.columns.get(column)?.name ?? []).map(quoteName);
    const select = names.length > 0 ? `${stored.select} ORDER BY ${names.join(", ")}` : stored.select;
    for await (const cells of this.driver.stream(stored.source, select))
      yield { file: table.name, rows: toRows(table, stored, cells) };
  }

  query(query: Query, values: readonly (readonly Cell[])[]): Promise<readonly (readonly Cell[] | Error)[]> {
    return this.driver.query(query, values);
  }

  async lacks(table: Layout, column: string): Promise<boolean> {
    const found = await this.driver.describe(table.name);
    // A near miss is refused when the table is read.
    return !found?.columns.some(({ name }) => name.toLowerCase() === column || meantColumn(name, [column]));
  }

  close(): Promise<void> {
    return this.driver.close();
  }

  private describe(table: Layout): Promise<MatchedTable | undefined> {
    const stored = this.tables.get(table) ?? this.inspect(table);
    this.tables.set(table, stored);
    return stored;
  }

  private async inspect(table: Layout): Promise<MatchedTable | undefined> {
    const found = await this.driver.describe(table.name);
    if (found) return { ...matchColumns(table, found), checkNames: nameCheck(this.model, table.name) };
    const { schema } = this.model.definitions.settings.data ?? {};
    // Every item would take its default, and the likely cause is the wrong database or schema.
    if (table.name === "assignments")
      throw new DatabaseError(`the ${schema ? `schema ${schema}` : "database"} has no table assignments`);
    this.onAbsent?.(table);
    return undefined;
  }
}

function matchColumns(table: Layout, source: StoredTable): MatchedTable {
  const columns = new Map<string, StoredColumn>();
  for (const column of source.columns) {
    const name = column.name.toLowerCase();
    const twin = table.columns.has(name) && columns.get(name);
    if (twin) {
      const both = `${quoteName(twin.name)} and ${quoteName(column.name)}`;
      throw new DatabaseError(`the table ${table.name} has the columns ${both}; leave one out in a view`);
    }
    columns.set(name, column);
  }
  const absent = [...table.columns.keys()].filter((name) => !columns.has(name));
  for (const name of [...columns.keys()].filter((each) => !table.columns.has(each))) {
    const meant = meantColumn(name, absent);
    if (meant)
      throw new DatabaseError(`the table ${table.name} has a column ${name} and no ${meant}; rename one in a view`);
    columns.delete(name);
  }
  const missing = table.required.find((name) => !columns.has(name));
  if (missing) throw new DatabaseError(`the table ${table.name} needs a column ${missing}`);
  const list = [...columns.values()].map(({ name }) => quoteName(name)).join(", ");
  return { source, select: `SELECT ${list} FROM ${source.name}`, columns };
}

function toRows(
  table: Layout,
  { columns, checkNames }: MatchedTable,
  records: readonly Cell[][],
  onBadRow?: BadRowHandler,
): Row[] {
  const names = [...columns.keys()];
  const days = dayColumns(table).filter((name) => columns.has(name));
  const otherDates = names.filter((name) => table.columns.get(name) === "date" && !days.includes(name));
  const realDays = new Set<Cell>();
  const rows: Row[] = [];
  for (const cells of records) {
    const row = emptyRow();
    for (let index = 0; index < names.length; index++) row[names[index]] = cells[index] || null;
    for (const name of otherDates) if (isOpenEnd(row[name], table, name)) row[name] = null;
    try {
      for (const name of days) {
        if (!realDays.has(row[name])) row[name] = toDay(row[name], table, name);
        if (row[name]) realDays.add(row[name]);
      }
      checkNames?.(row);
      rows.push(row);
    } catch (error) {
      if (!onBadRow) throw error;
      onBadRow(row, error as Error);
    }
  }
  return rows;
}

/** The wrong infinity stays, and is a bad date: someone hired at the end of time has not always been employed. */
function isOpenEnd(cell: Cell, table: Layout, column: string): boolean {
  return cell === (column === table.from || START_COLUMNS.includes(column) ? "-infinity" : "infinity");
}

/** Days are compared as text, so one in another spelling must not pass. */
function toDay(cell: Cell, table: Layout, column: string): Cell {
  if ((!cell || isOpenEnd(cell, table, column)) && !table.required.includes(column)) return null;
  if (cell && ISO_DAY.test(cell) && succeeds(() => FormulaDate.from(cell.slice(0, 10)))) return cell.slice(0, 10);
  const found = cell ? JSON.stringify(cell.slice(0, 60)) : "none";
  throw new DataError(
    "VALUE_OUT_OF_RANGE",
    `${table.name}.${column}: expected a date such as 2026-01-31, but found ${found}`,
  );
}

export function firstColumn({ item }: Query, rows: readonly Cell[][]): Cell[] | Error {
  if (rows.length === 0 || rows[0].length === 1) return rows.map(([cell]) => cell);
  return new DatabaseError(`the query of ${item} must select one column, and it selects ${rows[0].length}`);
}

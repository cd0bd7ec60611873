// The one reader of a workspace's tables and a run's, from CSV files or workbooks. `readColumns` matches a file's
// headings to a layout, and streams its rows as columns of plainly spelled cells. Every way of getting at those rows is
// built on it: a small table is held whole (`CsvFolder`), a large one is searched by key (`IndexedCsv`), and a payroll
// merges its own tables in the order of the people (`Cursor`).

import type { Conventions } from "../../authoring/text/cell-readers.js";
import { FileError } from "../../authoring/text/errors.js";
import { type Cells, ColumnTable } from "../../hrms/columns/column-table.js";
import { gather, listOf, range } from "../../hrms/columns/indexes.js";
import { typed } from "../../hrms/definitions/values.js";
import { meantColumn } from "../../hrms/names.js";
import { Problems } from "../../hrms/problems.js";
import type { Cell, Columns, ColumnType } from "../../hrms/sources.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import type { ColumnBlock, TableColumn } from "../files/column-block.js";
import type { LineStart } from "../files/records.js";
import { openTable, type Table } from "../files/table.js";

export interface ReadOptions extends Conventions {
  /** Hears what was assumed or passed over in a file. */
  readonly onNote?: (note: string) => void;
  readonly onWarning?: (warning: string) => void;
}

export interface TableSource {
  readonly path: string;
  /** As problems name it. */
  readonly file: string;
  /** The first required column is the key. */
  readonly layout: Columns & { readonly from?: string; readonly to?: string };
  readonly options: ReadOptions;
}

export interface Selection {
  /** Left out, all that the layout knows. */
  readonly columns?: readonly string[];
  /** Finds a line at or before the first that is wanted. */
  seek?(table: Table): Promise<LineStart | undefined>;
}

interface Field {
  readonly name: string;
  readonly type: ColumnType;
  readonly column: TableColumn;
  /** A row's first or last day, whose time means nothing. */
  readonly isDay: boolean;
  /** A reader gives one object for each distinct date, so each is formatted once. */
  readonly formatted: WeakMap<object, string>;
}

/** Mistakes go to `problems`, and leave their rows out. Without `problems`, they are thrown as a `WorkspaceError`. */
export async function* readColumns(
  source: TableSource,
  problems?: Problems,
  { columns, seek }: Selection = {},
): AsyncGenerator<ColumnTable> {
  const { path, file, layout, options } = source;
  const found = problems ?? new Problems();
  let table: Table | undefined;
  try {
    table = await openTable(path, { ...options, isInWorkspace: true, expected: [...layout.columns.keys()] });
    const fields = matchColumns(table, source, found)?.filter(({ name }) => !columns || columns.includes(name));
    if (fields) {
      const requests = fields.map(({ column, type }) => ({ column, type: type === "flag" ? "text" : type }));
      for await (const block of await table.read(requests, await seek?.(table))) {
        const rows = toColumns(block, fields, file, found);
        if (!problems) found.throwAny();
        yield rows;
      }
      for (const note of table.notes) options.onNote?.(note);
      for (const warning of table.warnings) (options.onWarning ?? options.onNote)?.(warning);
    }
  } catch (error) {
    addFileError(error, file, found);
  } finally {
    await table?.close();
  }
  if (!problems) found.throwAny();
}

/** As `readColumns`, with an object for each row. */
export async function* readRows(source: TableSource, problems?: Problems): AsyncGenerator<RowChunk> {
  for await (const columns of readColumns(source, problems)) yield columns.toRows();
}

/** All the rows as one chunk. */
export async function gatherRows(file: string, chunks: AsyncIterable<RowChunk> | RowChunk[]): Promise<RowChunk> {
  const all: RowChunk[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return { file, rows: all.flatMap(({ rows }) => rows), lines: all.flatMap(({ lines = [] }) => lines) };
}

/** Anything but a `FileError` is thrown again. */
export function addFileError(error: unknown, file: string, problems: Problems): void {
  if (!(error instanceof FileError)) throw error;
  const { line, column, heading } = error.place;
  const { hint } = error;
  if (heading !== undefined) problems.add({ file, line }, "BAD_CELL", `column ${heading}: ${error.reason}`, hint);
  else problems.add({ file, line, column }, "BAD_FILE", error.reason, hint);
}

function matchColumns(table: Table, { file, layout, options }: TableSource, problems: Problems): Field[] | undefined {
  const place = { file, line: table.headerLine };
  const before = problems.list.length;
  const fields: Field[] = [];
  const absent: string[] = [];
  for (const [name, type] of layout.columns) {
    const column = table.find(name);
    const isDay = name === layout.from || name === layout.to || (!!layout.from && layout.required.includes(name));
    if (column) fields.push({ name, type, column, isDay: isDay && type === "date", formatted: new WeakMap() });
    else absent.push(name);
  }
  const unused = table.columns.filter((column) => !fields.some((field) => field.column === column));
  for (const { heading, position } of unused) {
    const meant = meantColumn(heading, absent);
    if (meant) problems.add(place, "UNKNOWN_KEY", `unknown column ${heading}`, `did you mean ${meant}?`);
    else options.onNote?.(`${table.file}: the column ${heading || position + 1} is unknown, and is passed over`);
  }
  if (problems.list.length > before) return undefined;
  const missing = layout.required.filter((name) => absent.includes(name));
  if (missing.length > 0) problems.add(place, "MISSING_KEY", `the header needs ${missing.join(", ")}`);
  return missing.length > 0 ? undefined : fields;
}

function toColumns(block: ColumnBlock, fields: readonly Field[], file: string, problems: Problems): ColumnTable {
  const lines = gather(block.block.lines, block.records);
  const badRows = [...block.problems].sort(([left], [right]) => left - right);
  for (const error of badRows.flatMap(([, errors]) => errors)) addFileError(error, file, problems);
  const cellsOf = (field: Field, index: number): Cells => {
    const values = block.columns[index];
    if (values instanceof Float64Array || field.type === "text") return values as Cells;
    if (field.type !== "flag") return formatAll(values as (object | null)[], field);
    const what = `column ${field.name}`;
    return (values as Cell[]).map(
      (text, row) => text && typed(text, "flag", what, () => ({ file, line: lines[row] }), problems),
    );
  };
  const all = new ColumnTable(
    file,
    block.length,
    new Map(fields.map((field, index) => [field.name, cellsOf(field, index)])),
    lines,
  );
  return badRows.length === 0
    ? all
    : all.gather(listOf([...range(block.length)].filter((row) => !block.problems.has(row))));
}

/** Dates, or numbers that are too long for doubles. */
function formatAll(values: readonly (object | null)[], { isDay, formatted }: Field): Cell[] {
  const cells = new Array<Cell>(values.length).fill(null);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === null) continue;
    let cell = row > 0 && value === values[row - 1] ? cells[row - 1] : formatted.get(value);
    if (!cell) {
      // Splitting makes a flat string, which compares several times as fast as one that was joined from pieces.
      [cell] = String(value).split(isDay ? "T" : " ");
      formatted.set(value, cell);
    }
    cells[row] = cell;
  }
  return cells;
}

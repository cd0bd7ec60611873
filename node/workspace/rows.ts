// Tables of a workspace, from CSV files or workbooks, as rows whose cells are spelled plainly.

import type { Conventions } from "../../authoring/text/cell-readers.js";
import { FileError } from "../../authoring/text/errors.js";
import { typed } from "../../hrms/definitions/values.js";
import { columnName, nearMiss } from "../../hrms/names.js";
import type { Problems } from "../../hrms/problems.js";
import type { Columns, ColumnType, Row } from "../../hrms/sources.js";
import { emptyRow } from "../../hrms/tables/cells.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import type { Chunk, TableColumn } from "../files/chunk.js";
import { openTable, type Table } from "../files/table.js";

export interface ReadOptions extends Conventions {
  /** Hears what was assumed or passed over in a file. */
  readonly onNote?: (note: string) => void;
}

export interface Field {
  readonly name: string;
  readonly type: ColumnType;
  readonly column: TableColumn;
  /** A row's first or last day, whose time means nothing. */
  readonly isDay: boolean;
}

/** Reads `path`, and calls it `file` in mistakes. Those go to `problems`, and leave their rows out. */
export async function* readRows(
  path: string,
  file: string,
  layout: Columns & { readonly from?: string; readonly to?: string },
  options: ReadOptions,
  problems: Problems,
): AsyncGenerator<RowChunk> {
  let table: Table | undefined;
  try {
    table = await openTable(path, { ...options, expected: [...layout.columns.keys()] });
    const fields = matchColumns(table, file, layout, options, problems);
    if (!fields) return;
    const requests = fields.map(({ column, type }) => ({ column, type: type === "flag" ? "text" : type }));
    for await (const chunk of await table.read(requests)) yield toRows(chunk, fields, file, problems);
    for (const note of table.notes) options.onNote?.(note);
  } catch (error) {
    addFileError(error, file, problems);
  } finally {
    await table?.close();
  }
}

/** All the rows as one chunk. */
export async function gatherRows(file: string, chunks: AsyncIterable<RowChunk>): Promise<RowChunk> {
  const all: RowChunk[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return { file, rows: all.flatMap(({ rows }) => rows), lines: all.flatMap(({ lines = [] }) => lines) };
}

/** Anything but a `FileError` is thrown again. */
export function addFileError(error: unknown, file: string, problems: Problems): void {
  if (!(error instanceof FileError)) throw error;
  const { line, column, heading } = error.place;
  const hint = error.hint
    ?.replace(/^give (?=--d)/, "in fastformula.yaml, under data, put ")
    .replace(/--(d[a-z-]+)/g, (_, key) => `${key.replace("-", "_")}:`);
  if (heading !== undefined) problems.add({ file, line }, "BAD_CELL", `column ${heading}: ${error.reason}`, hint);
  else problems.add({ file, line, column }, "BAD_FILE", error.reason, hint);
}

export function matchColumns(
  table: Table,
  file: string,
  layout: Parameters<typeof readRows>[2],
  { onNote }: ReadOptions,
  problems: Problems,
): Field[] | undefined {
  const place = { file, line: table.headerLine };
  const before = problems.list.length;
  const fields: Field[] = [];
  const absent: string[] = [];
  for (const [name, type] of layout.columns) {
    const column = table.find(name);
    if (column)
      fields.push({
        name,
        type,
        column,
        isDay:
          name === layout.from || name === layout.to || (layout.from !== undefined && layout.required.includes(name)),
      });
    else absent.push(name);
  }
  const unused = table.columns.filter((column) => !fields.some((field) => field.column === column));
  for (const { heading, position } of unused) {
    const meant = meantColumn(heading, absent);
    if (meant) problems.add(place, "UNKNOWN_KEY", `unknown column ${heading}`, `did you mean ${meant}?`);
    else onNote?.(`${table.file}: the column ${heading || position + 1} is unknown, and is passed over`);
  }
  if (problems.list.length > before) return undefined;
  const missing = layout.required.filter((name) => absent.includes(name));
  if (missing.length > 0) problems.add(place, "MISSING_KEY", `the header needs ${missing.join(", ")}`);
  return missing.length > 0 ? undefined : fields;
}

/** Usual names for a row's dates. Passing one over would make the row apply on every date. */
const OTHER_NAMES = new Map([
  ["effective_from", /^((effective|valid|date)_)?(from|start)(_date)?$|^effective(_date)?$/],
  ["effective_to", /^((effective|valid|date)_)?(to|end|until)(_date)?$/],
]);

/** The absent column that an unknown heading is likely to stand for. */
export function meantColumn(heading: string, absent: readonly string[]): string | undefined {
  const name = columnName(heading);
  return nearMiss(name, absent) ?? absent.find((column) => OTHER_NAMES.get(column)?.test(name));
}

function toRows(chunk: Chunk, fields: readonly Field[], file: string, problems: Problems): RowChunk {
  const rows: Row[] = [];
  const lines: number[] = [];
  // The same few date values fill most columns, and spelling one takes the calendar.
  const spelled = new Map<unknown, string>();
  for (let index = 0; index < chunk.length; index++) {
    const line = chunk.line(index);
    const errors = chunk.problems.size > 0 ? chunk.problems.get(index) : undefined;
    if (errors) {
      for (const error of errors) addFileError(error, file, problems);
      continue;
    }
    const row = emptyRow();
    for (let position = 0; position < fields.length; position++) {
      const { name, type, isDay } = fields[position];
      const value = chunk.columns[position][index];
      if (value === null || Number.isNaN(value)) row[name] = null;
      else if (type === "text") row[name] = value as string;
      else if (type === "number") row[name] = String(chunk.value(index, position));
      else if (type === "flag")
        row[name] = typed(value as string, type, `column ${name}`, () => ({ file, line }), problems);
      else {
        const date = spelled.get(value) ?? String(value);
        spelled.set(value, date);
        row[name] = isDay && date.length > 10 ? date.slice(0, 10) : date;
      }
    }
    rows.push(row);
    lines.push(line);
  }
  return { file, rows, lines };
}

import type { ScalarInput } from "../../runtime/values/value.js";
import { typed } from "../definitions/values.js";
import { suggest } from "../names.js";
import { Problems } from "../problems.js";
import type { Row } from "../sources.js";
import { emptyRow } from "../tables/cells.js";
import { dayColumns, type Layout, type TableName } from "../tables/layouts.js";
import type { RowChunk } from "../tables/source.js";
import type { Model } from "./model.js";
import { checkOverlaps, checkRows } from "./row-checks.js";

/** HR rows by table, each keyed by column. Dates are ISO strings. */
export type HrData = { readonly [Table in TableName]?: readonly Readonly<Record<string, ScalarInput | boolean>>[] };

/** Checks rows that a program gives. In a mistake, the file is the table and the line is the row, from 1. */
export function givenRows(model: Model, data: HrData): Map<string, RowChunk> {
  const problems = new Problems();
  const contents = new Map<string, RowChunk>();
  for (const [file, given = []] of Object.entries(data)) {
    if (!Object.hasOwn(model.layouts, file)) {
      problems.add({ file }, "UNKNOWN_KEY", `there is no table ${file}`, suggest(file, Object.keys(model.layouts)));
      continue;
    }
    const table = model.layouts[file as TableName];
    const rows = given.map((cells, index) => plainRow(table, cells, index + 1, problems));
    const chunk = { file, rows, lines: rows.map((_, index) => index + 1) };
    if (problems.list.length === 0) checkRows(model, table, chunk, problems);
    if (problems.list.length === 0) checkOverlaps(model, table, chunk, problems);
    contents.set(file, chunk);
  }
  problems.throwAny();
  return contents;
}

function plainRow(table: Layout, cells: Readonly<Record<string, unknown>>, line: number, problems: Problems): Row {
  const place = () => ({ file: table.name, line });
  const row = emptyRow();
  for (const [column, value] of Object.entries(cells)) {
    const type = table.columns.get(column);
    if (!type)
      problems.add(place(), "UNKNOWN_KEY", `unknown column ${column}`, suggest(column, [...table.columns.keys()]));
    else if (value !== null && value !== undefined && value !== "") {
      const cell = typed(String(value), type, column, place, problems);
      row[column] = type === "date" && dayColumns(table).includes(column) ? cell?.slice(0, 10) : cell;
    }
  }
  return row;
}

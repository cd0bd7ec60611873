// What is refused when HR rows are loaded. A database's rows are not loaded whole, so they are checked as they are read.

import { refer } from "../definitions/definitions.js";
import { typed } from "../definitions/values.js";
import { checkVersions } from "../effective-dates.js";
import { itemName } from "../names.js";
import { type Place, Problems } from "../problems.js";
import type { Row } from "../sources.js";
import { identityOf, type Layout, type TableName } from "../tables/layouts.js";
import { groupBy } from "../tables/memory.js";
import type { RowChunk } from "../tables/source.js";
import type { Model } from "./model.js";

type PlaceOf = () => Place;
type NameCheck = (model: Model, row: Row, place: PlaceOf, problems: Problems) => void;

/** The columns of `entries` that are not input values. */
export const ENTRY_COLUMNS = new Set(["assignment_id", "element", "entry_id", "effective_from", "effective_to"]);

const checkEntry: NameCheck = ({ elements, layouts }, row, place, problems) => {
  const element = elements.get(`${row.element}`) ?? refer(elements, `${row.element}`, "element", place(), problems);
  if (!element) return;
  for (const column in row) {
    const cell = row[column];
    if (!cell || ENTRY_COLUMNS.has(column)) continue;
    const input = element.byColumn.get(column);
    if (!input)
      problems.add(place(), "BAD_VALUE", `${element.name} has no input value ${column}`, "leave that cell empty");
    else if (input.type !== layouts.entries.columns.get(column)) typed(cell, input.type, column, place, problems);
  }
};

const checkBalance: NameCheck = ({ balances }, row, place, problems) => {
  const balance = balances.get(`${row.balance}`) ?? refer(balances, `${row.balance}`, "balance", place(), problems);
  if (balance && row.dimension && !balance.dimensions.get(`${row.dimension}`)) {
    refer(balance.dimensions, `${row.dimension}`, `dimension of ${balance.name} called`, place(), problems);
  }
};

function mustBeDefined(column: string, section: "grade_rates" | "pay_scale_rates" | "absence_types"): NameCheck {
  return ({ definitions }, row, place, problems) => {
    const name = `${row[column]}`;
    if (!definitions[section].get(name))
      refer(definitions[section], name, `entry of ${section} called`, place(), problems);
  };
}

/** A misspelt name would leave its row unread, and somebody paid by default. */
const NAME_CHECKS: Partial<Record<TableName, NameCheck>> = {
  entries: checkEntry,
  balances: checkBalance,
  balance_adjustments: checkBalance,
  grade_rates: mustBeDefined("rate", "grade_rates"),
  pay_scale_rates: mustBeDefined("rate", "pay_scale_rates"),
  absences: mustBeDefined("absence_type", "absence_types"),
};

const NAME_COLUMNS = new Set(["balance", "dimension", "rate"]);

/** What each row must satisfy alone. Its cells are already spelled plainly. */
export function checkRows(model: Model, table: Layout, { file, rows, lines }: RowChunk, problems: Problems): void {
  const checkNames = NAME_CHECKS[table.name];
  for (const [index, row] of rows.entries()) {
    const place = () => ({ file, line: lines?.[index] });
    const empty = table.required.find((column) => !row[column]);
    const from = row[table.from];
    const to = row[table.to];
    if (empty) problems.add(place(), "MISSING_KEY", `a row of ${table.name} needs ${empty}`);
    else if (from && to && to < from)
      problems.add(place(), "BAD_DATES", `the row ends on ${to}, before it starts on ${from}`);
    else checkNames?.(model, row, place, problems);
  }
}

/** The rows must have passed `checkRows`, and hold all the versions of any key that they have. */
export function checkOverlaps(model: Model, table: Layout, { file, rows, lines }: RowChunk, problems: Problems): void {
  const isEntries = table.name === "entries";
  if (!table.unique && !isEntries) return;
  const [key, ...others] = identityOf(table);
  let positions: Map<Row, number> | undefined;
  const placeOf = ({ row }: { row: Row }): Place => {
    positions ??= new Map(rows.map((each, index) => [each, index]));
    return { file, line: lines?.[positions.get(row) as number] };
  };
  for (const [id, group] of groupBy(rows, key)) {
    if (group.length === 1) continue;
    const things = new Map<string, { from?: string | null; to?: string | null; row: Row }[]>();
    for (const row of group) {
      const element = isEntries ? model.elements.get(`${row.element}`) : undefined;
      if (element?.multiple_entries) continue;
      const names = others.map((column) => (NAME_COLUMNS.has(column) ? itemName(`${row[column]}`) : row[column]));
      const thing = element?.name ?? names.join(" ");
      const from = row[table.from];
      const version = { from, to: row[table.to] ?? (element?.recurring === false ? from : null), row };
      if (!things.get(thing)?.push(version)) things.set(thing, [version]);
    }
    for (const [thing, versions] of things) {
      if (versions.length > 1) checkVersions(versions, `${key} ${id}${thing && ` (${thing})`}`, placeOf, problems);
    }
  }
}

/** A payroll run looks over columns, and brings here only the rows that may be wrong. Throws a `WorkspaceError` if any is. */
export function checkSuspectRows(model: Model, table: Layout, suspects: RowChunk): void {
  const problems = new Problems();
  checkRows(model, table, suspects, problems);
  problems.throwAny();
  checkOverlaps(model, table, suspects, problems);
  problems.throwAny();
}

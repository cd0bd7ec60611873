// The GB functions' other ways into a user table: by a row's label, and by a value.

import { DataError } from "../../runtime/errors.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import { suggestFrom } from "../definitions/definitions.js";
import { notFound } from "../definitions/texts.js";
import type { UserColumn, UserTable, UserValue } from "../definitions/user-tables.js";
import { covers, needDay, versionOn } from "../effective-dates.js";
import type { ItemContext } from "../items/context.js";
import { succeeds } from "../schema/parts.js";
import { plain, toDecimal } from "../tables/cells.js";

const NI_RATES = { table: "NI Rates", contractedIn: "CI Rate", contractedOut: "CO Rate" };

function tableNamed({ model: { userTables } }: ItemContext, name: string): UserTable {
  const table = userTables.get(name);
  if (!table) throw notFound(`there is no user table '${name}'`, suggestFrom(userTables, name));
  return table;
}

function columnNamed({ name: table, columns }: UserTable, name: string): UserColumn {
  const column = columns.get(name);
  if (!column) throw notFound(`the table ${table} has no column '${name}'`, suggestFrom(columns, name));
  return column;
}

function current({ ruleDay: day }: ItemContext, table: UserTable, column: UserColumn): UserValue[] {
  return column.values.filter(
    (each) => (!each.from && !each.to) || covers(each, needDay(day, `the table ${table.name}`)),
  );
}

function labelled(
  { ruleDay: day }: ItemContext,
  table: UserTable,
  columns: readonly UserColumn[],
  label: string,
): UserValue {
  const versions = columns.flatMap(({ byRow }) => byRow.get(label.toUpperCase()) ?? []);
  if (versions.length === 0) throw notFound(`the table ${table.name} has no value in a row labelled '${label}'`);
  return versionOn(versions, day, "row", `'${label}' of the table ${table.name}`);
}

export function valueByLabel(context: ItemContext, name: string, column: string, label: string): string {
  const table = tableNamed(context, name);
  return labelled(context, table, [columnNamed(table, column)], label).value;
}

export function rangeByLabel(context: ItemContext, name: string, label: string): Decimal {
  const table = tableNamed(context, name);
  const { low } = labelled(context, table, table.columns.values(), label);
  if (!low) throw notFound(`the row '${label}' of the table ${table.name} has no lower bound`);
  return low;
}

/** A column of numbers or dates compares them as such, so that `.5` finds 0.50. */
export function hasValue(context: ItemContext, name: string, heading: string, value: string): boolean {
  const table = tableNamed(context, name);
  const column = columnNamed(table, heading);
  const spell = () => plain(value, column.type ?? "text", heading);
  const wanted = succeeds(spell) && spell();
  return current(context, table, column).some((each) => each.value === wanted);
}

export function contractedOutRate(context: ItemContext, rate: Decimal): Decimal {
  const table = tableNamed(context, NI_RATES.table);
  const [given, wanted] = [NI_RATES.contractedIn, NI_RATES.contractedOut].map((name) => columnNamed(table, name));
  const toRate = ({ value }: UserValue) => toDecimal(value, `a rate in the table ${table.name}`);
  const rowOf = ({ row, low, high }: UserValue) => row?.toUpperCase() ?? `${low} ${high}`;
  const rows = current(context, table, given).flatMap((each) => (toRate(each).compare(rate) === 0 ? rowOf(each) : []));
  const [first, ...others] = current(context, table, wanted).flatMap((each) =>
    rows.includes(rowOf(each)) ? toRate(each) : [],
  );
  const what = `${wanted.name} for the ${given.name} ${rate}`;
  if (!first) throw notFound(`the table ${table.name} has no ${what}`);
  if (others.every((other) => other.compare(first) === 0)) return first;
  throw new DataError("TOO_MANY_ROWS", `the table ${table.name} has more than one ${what}`);
}

// Which payroll and period a run is for.

import type { Payroll } from "../../definitions/payrolls.js";
import { addDays, covers } from "../../effective-dates.js";
import { WorkspaceError } from "../../problems.js";
import { findDefinition } from "../../rules/runner.js";
import { succeeds } from "../../schema/parts.js";
import type { Row } from "../../sources.js";
import { rowsOfKeys } from "../../tables/fetching.js";
import type { Tables } from "../../tables/source.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { PayrollPeriod } from "../format.js";

export interface ChosenPeriod {
  readonly payroll: string;
  /** As in the table `payroll_periods`. */
  readonly row: Row;
}

/** `wanted` is a period's name, or a day in it. With no payroll named, it must fit only one. */
export async function choosePeriod(
  workspace: Workspace,
  tables: Tables,
  wanted: string,
  name?: string,
): Promise<ChosenPeriod> {
  const { payrolls, layouts, definitions } = workspace.model;
  const refusal = (message: string, hint: string) =>
    new WorkspaceError([{ file: definitions.settings.at().file, code: "NO_PERIOD", message, hint }]);
  if (payrolls.size === 0) {
    throw refusal("the workspace defines no payroll", "add payrolls: { Monthly: { frequency: monthly, start: … } }");
  }
  const candidates = name === undefined ? payrolls.values() : [findDefinition(workspace, payrolls, "payroll", name)];
  const names = candidates.map((payroll) => payroll.name);
  const listed = await rowsOfKeys(tables, layouts.payroll_periods, names);
  const found = candidates.flatMap((payroll, index) => {
    const row = findPeriod(payroll, listed[index], wanted);
    return row ? [{ payroll: payroll.name, row: payroll.numbered(row) }] : [];
  });
  const named = found.filter(({ row }) => periodOf(row).name === wanted);
  if (found.length === 1 || named.length === 1) {
    const chosen = named[0] ?? found[0];
    await checkPeriodsPerYear(workspace, tables, chosen);
    return chosen;
  }
  if (found.length > 1) {
    const choices = found.map(({ payroll }) => payroll).join(", ");
    throw refusal(`${wanted} is in a period of more than one payroll`, `name the payroll: ${choices}`);
  }
  const starts = candidates.flatMap(({ name, definition: { start } }) => (start ? `; ${name} starts on ${start}` : []));
  const hint = `give a day in the period such as 2026-01-31, or for a monthly payroll a month such as 2026-01${starts.join("")}`;
  throw refusal(`there is no period ${wanted} of the payroll ${names.join(" or ")}`, hint);
}

/** Formulas divide by the frequency's count, so a table that gives another would have its people paid wrongly. */
async function checkPeriodsPerYear(
  { model }: Workspace,
  tables: Tables,
  { payroll, row }: ChosenPeriod,
): Promise<void> {
  const { periodsPerYear, definition } = model.payrolls.get(payroll) as Payroll;
  if (await tables.isEmpty?.(model.layouts.payrolls, "periods_per_year")) return;
  const [versions] = await rowsOfKeys(tables, model.layouts.payrolls, [payroll]);
  const version = versions.find(({ effective_from: from, effective_to: to }) =>
    covers({ from, to }, `${row.end_date}`),
  );
  const stated = version?.periods_per_year;
  if (!stated || Number(stated) === periodsPerYear) return;
  const message = `the table payrolls gives ${payroll} ${stated} periods a year, but a ${definition.frequency} payroll has ${periodsPerYear}`;
  const hint = "correct periods_per_year or frequency; twice-monthly has 24";
  throw new WorkspaceError([{ ...definition.at("frequency"), code: "BAD_VALUE", message, hint }]);
}

export function findPeriod(payroll: Payroll, listed: readonly Row[], wanted: string): Row | undefined {
  const on = (day: string) => {
    if (!/^\d{4}-\d\d-\d\d$/.test(day) || !succeeds(() => addDays(day, 0))) return undefined;
    return listed.find((row) => `${row.start_date}` <= day && day <= `${row.end_date}`) ?? payroll.periodOn(day);
  };
  // A month names the period that ends in it, and that period always holds its first day.
  const isMonthly = payroll.definition.frequency === "monthly";
  return listed.find((row) => row.name === wanted) ?? on(wanted) ?? (isMonthly ? on(`${wanted}-01`) : undefined);
}

export function periodOf({ name, number, start_date, end_date, date_paid }: Row): PayrollPeriod {
  return {
    name: name ?? `${end_date}`,
    number: Number(number),
    start_date: `${start_date}`,
    end_date: `${end_date}`,
    date_paid: `${date_paid ?? end_date}`.slice(0, 10),
  };
}

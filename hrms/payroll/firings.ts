// What a formula is given in a payroll run, for those who want to run or step through it apart from one.

import type { Engine } from "../../runtime/api.js";
import type { Contexts } from "../../runtime/host.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { addDays } from "../effective-dates.js";
import { itemName } from "../names.js";
import { needsOf, ownEngine } from "../rules/runner.js";
import type { Row } from "../sources.js";
import { MemoryTables } from "../tables/memory.js";
import type { RowChunk } from "../tables/source.js";
import type { Implementations } from "../workspace/functions.js";
import type { Workspace } from "../workspace/workspace.js";
import { OWNED_TABLES } from "./chunk/chunk.js";
import { isFailure, type PayrollMessage } from "./format.js";
import { findPeriod, periodOf } from "./plan/period.js";
import type { WatchedFiring } from "./plan/plan.js";
import { type PayrollRun, runOnRows } from "./run.js";
import { Timeline } from "./timeline.js";

type Values = Record<string, string | null>;

/** One run of a formula for one entry, with all as it stood just before. An item with no row is left out. */
export interface Firing {
  readonly element: string;
  readonly entry: string;
  readonly period: string;
  readonly effectiveDate: string;
  readonly inputs: Values;
  readonly items: Values;
  readonly contexts: Values;
}

export interface FiringOptions {
  readonly assignment: string;
  /** Any day of the period. */
  readonly day: string;
  readonly formula: string;
  readonly functions?: Implementations;
  readonly engine?: Engine;
  /** Hears why the person failed, in that period or an earlier one. */
  readonly onFailure?: (message: PayrollMessage, period: string) => void;
}

/** Pays the one person for each period of the tax year up to the day's, so that their balances are right. */
export async function firingsOf(
  workspace: Workspace,
  data: ReadonlyMap<string, RowChunk>,
  options: FiringOptions,
): Promise<Firing[]> {
  const { assignment, day, functions, engine = await ownEngine() } = options;
  const contents = ofOnePerson(data, assignment);
  const periods = periodsSoFar(workspace, contents, assignment, day);
  const firings: Firing[] = [];
  const openings = new Map<string, PayrollRun>();
  for (const [at, { payroll, row }] of periods.entries()) {
    const period = periodOf(row);
    const watch = async (firing: WatchedFiring) => {
      if (itemName(firing.formula.name) !== itemName(options.formula)) return;
      firings.push({
        period: period.name,
        effectiveDate: period.date_paid,
        ...(await valuesOf(firing, period.date_paid)),
      });
    };
    // A return to a payroll opens with the other's run alone.
    if (openings.get(payroll)?.period.end_date !== addDays(period.start_date, -1)) openings.delete(payroll);
    const hasMoved = at > 0 && periods[at - 1].payroll !== payroll;
    const opening = [openings.get(payroll) ?? [], (hasMoved && openings.get(periods[at - 1].payroll)) || []].flat();
    const request = {
      payroll,
      period: period.end_date,
      opening,
      explain: at === periods.length - 1 ? assignment : undefined,
    };
    const run = await runOnRows(workspace, contents, request, { engine, functions, watch });
    for (const message of run.messages.filter(isFailure)) options.onFailure?.(message, period.name);
    openings.set(payroll, run);
  }
  return firings;
}

/** Their supervisors and recruiters keep their assignments for items to read, but are on no payroll. */
function ofOnePerson(data: ReadonlyMap<string, RowChunk>, assignment: string): Map<string, RowChunk> {
  const { file = "assignments", rows = [] } = data.get("assignments") ?? {};
  const person = rows.find((row) => row.assignment_id === assignment)?.person_id;
  const own = rows.filter((row) => row.assignment_id === assignment || (person && row.person_id === person));
  const ids = new Set(own.map((row) => row.assignment_id));
  const related = new Set(own.flatMap((row) => [row.supervisor_id ?? [], row.recruiter_id ?? []].flat()));
  const others = rows.filter((row) => !ids.has(row.assignment_id) && related.has(`${row.person_id}`));
  const contents = new Map(data).set("assignments", {
    file,
    rows: [...own, ...others.map((row) => ({ ...row, payroll: null }))],
  });
  for (const name of OWNED_TABLES) {
    const { file = name, rows: all = [], lines } = data.get(name) ?? {};
    const kept = [...all.keys()].filter((row) => ids.has(all[row].assignment_id));
    contents.set(name, { file, rows: kept.map((row) => all[row]), lines: lines && kept.map((row) => lines[row]) });
  }
  return contents;
}

/** Oldest first, back to the start of the tax year or of the assignment, or to the date of its rows in `balances`. */
function periodsSoFar(
  { model }: Workspace,
  contents: ReadonlyMap<string, RowChunk>,
  assignment: string,
  lastDay: string,
) {
  const tables = MemoryTables.of(contents);
  const rowsOf = (table: "assignments" | "balances" | "payroll_periods", key: string) =>
    tables.rows(model.layouts[table], model.layouts[table].required[0], key);
  const { versions } = new Timeline(model, "", { from: lastDay, to: lastDay }, rowsOf("assignments", assignment));
  const takenOn = rowsOf("balances", assignment).map((row) => row.effective_from ?? lastDay);
  const yearOf = (row: Row) => model.taxYear.startOn(FormulaDate.from(periodOf(row).date_paid)).year;
  const periods: { payroll: string; row: Row }[] = [];
  for (let day = lastDay; ; ) {
    const at = versions.findLastIndex(({ from, payroll, endsPay }) => from <= day && payroll && !endsPay);
    const payroll = model.payrolls.get(versions[at]?.payroll ?? "");
    const row = payroll && findPeriod(payroll, rowsOf("payroll_periods", payroll.name), day);
    if (!row || (periods.length > 0 && yearOf(row) !== yearOf(periods[0].row))) return periods;
    if (periods.length > 0 && takenOn.some((from) => from >= `${row.end_date}`)) return periods;
    periods.unshift({ payroll: payroll.name, row });
    const moved = versions.findLast(
      (each, other) => other < at && each.payroll !== payroll.name && each.to >= `${row.start_date}`,
    );
    day = moved?.to ?? addDays(`${row.start_date}`, -1);
  }
}

async function valuesOf(
  { formula, element, entry, inputs, contexts = {}, host }: WatchedFiring,
  effectiveDate: string,
) {
  const first = (column: unknown) => {
    const value = Array.isArray(column) || ArrayBuffer.isView(column) ? (column as unknown[])[0] : column;
    return value === null || value === undefined || Number.isNaN(value)
      ? null
      : String(typeof value === "number" ? Decimal.from(value) : value);
  };
  const plain = (columns: object): Values =>
    Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, first(column)]));
  const own = plain(contexts);
  const items: Values = {};
  for (const name of needsOf(formula).items) {
    try {
      const value = await host.item?.(name, { ...own, EFFECTIVE_DATE: effectiveDate } as Contexts);
      if (value !== undefined && !Array.isArray(value)) items[name] = first(value);
    } catch {
      // The formula may never read it. If it does, it meets this error itself.
    }
  }
  return { element, entry: String(entry), inputs: plain(inputs), items, contexts: own };
}

import type { Engine } from "../../runtime/api.js";
import { type PlainRow, RowCollector } from "../columns/cell-writer.js";
import { ownEngine } from "../rules/runner.js";
import { MemoryTables } from "../tables/memory.js";
import type { Implementations } from "../workspace/functions.js";
import { givenRows, type HrData } from "../workspace/given-rows.js";
import type { Workspace } from "../workspace/workspace.js";
import { processPeriod } from "./driver.js";
import { checkHeader, type PayrollMessage, type RunHeader, type RunTotals } from "./format.js";
import { HeldChunks, NO_ROWS } from "./held-chunks.js";
import { checkHeadings, checkOpening } from "./plan/opening.js";
import { choosePeriod } from "./plan/period.js";
import { Plan } from "./plan/plan.js";

export interface PayrollOptions {
  /** The period's name, such as `2026-01`, or a day in it. */
  readonly period: string;
  /** Needed only if the period fits more than one. */
  readonly payroll?: string;
  readonly data: HrData;
  /** The run of the period before. Its `results` and `messages` are not needed. */
  readonly opening?: Omit<PayrollRun, "results" | "messages">;
  /** The opening is a run of the same period, and only those whom it has not paid are to be. */
  readonly remaining?: boolean;
  /** The name of an assignment set. */
  readonly set?: string;
  readonly functions?: Implementations;
  /** Left out, one is made and kept. */
  readonly engine?: Engine;
}

/** What the command's folder holds, as plain data that survives JSON. */
export interface PayrollRun extends RunHeader {
  readonly results: readonly PlainRow[];
  readonly balances: readonly PlainRow[];
  readonly messages: readonly PayrollMessage[];
}

/** A person who fails is told of in `messages`. Mistakes that stop the run are a `WorkspaceError` or a `CompileError`. */
export async function runPayroll(workspace: Workspace, options: PayrollOptions): Promise<PayrollRun> {
  const { set, remaining, functions, engine = await ownEngine() } = options;
  const contents = givenRows(workspace.model, options.data);
  const tables = MemoryTables.of(contents);
  const chosen = await choosePeriod(workspace, tables, options.period, options.payroll);
  const opening = options.opening && {
    header: checkHeader(options.opening, "opening"),
    headerFile: "opening",
    balancesFile: "opening",
  };
  checkOpening(opening, chosen, remaining);
  const rows = options.opening?.balances ?? [];
  checkHeadings(workspace.model, new Set(rows.flatMap(Object.keys)), "opening");
  const plan = new Plan(workspace, { ...chosen, opening, set, remaining }, { engine, functions });
  const source = new HeldChunks(workspace.model, {
    assignments: contents.get("assignments") ?? NO_ROWS,
    entries: contents.get("entries") ?? NO_ROWS,
    opening: { file: "opening", rows, lines: rows.map((_, index) => index + 1) },
    tables,
  });

  const results = new RowCollector(plan.resultHeadings);
  const balances = new RowCollector(plan.balanceHeadings);
  const messages: (readonly PayrollMessage[])[] = [];
  const totals: RunTotals[] = [];
  await processPeriod(plan, source, {
    report: (some) => messages.push(some),
    take(result) {
      totals.push(result.write(results, balances));
      messages.push(result.messages);
    },
  });
  return { ...plan.header(totals), results: results.rows, balances: balances.rows, messages: messages.flat() };
}

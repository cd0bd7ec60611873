import type { Engine } from "../../runtime/api.js";
import { ownEngine } from "../rules/runner.js";
import { MemoryTables } from "../tables/memory.js";
import type { RowChunk } from "../tables/source.js";
import type { Implementations } from "../workspace/functions.js";
import { givenRows, type HrData } from "../workspace/given-rows.js";
import type { Workspace } from "../workspace/workspace.js";
import type { ChunkResult } from "./chunk/result.js";
import { screenTables } from "./chunk/validate.js";
import { checkHeader, type PayrollMessage, type RunHeader, type RunTotals } from "./format.js";
import { NO_ROWS, processInAnyOrder, processStrays } from "./held-chunks.js";
import { checkHeadings, checkRowCount } from "./plan/opening.js";
import { checkOpening, choosePeriod } from "./plan/period.js";
import { Plan } from "./plan/plan.js";
import { type PlainRow, RowCollector } from "./row-collector.js";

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
  const { opening, set, remaining = false, functions } = options;
  const contents = givenRows(workspace.model, options.data);
  const tables = MemoryTables.of(contents);
  const chosen = await choosePeriod(workspace, tables, options.period, options.payroll);
  checkOpening(opening && checkHeader(opening, "opening"), "opening", chosen, remaining);
  const engine = options.engine ?? (await ownEngine());
  const plan = new Plan(workspace, { ...chosen, opening: opening?.period, set, remaining }, { engine, functions });

  const results = new RowCollector(plan.resultHeadings);
  const balances = new RowCollector(plan.balanceHeadings);
  const messages = [await screenTables(plan)];
  const tallies: RunTotals[] = [];
  const take = (outcome: ChunkResult) => {
    tallies.push(outcome.write(results, balances));
    messages.push(outcome.messages);
  };
  const [assignments, entries] = ["assignments", "entries"].map((name) => contents.get(name) ?? NO_ROWS);
  const holdings = { assignments, entries, opening: opening ? openingRows(workspace, opening) : NO_ROWS, tables };
  take(await processStrays(plan, await processInAnyOrder(plan, holdings, take)));
  return { ...plan.header(tallies), results: results.rows, balances: balances.rows, messages: messages.flat() };
}

function openingRows({ model }: Workspace, opening: NonNullable<PayrollOptions["opening"]>): RowChunk {
  const { balances: rows = [] } = opening;
  checkRowCount(opening, rows.length, "opening");
  checkHeadings(model, new Set(rows.flatMap(Object.keys)), "opening");
  return { file: "opening", rows, lines: rows.map((_, index) => index + 1) };
}

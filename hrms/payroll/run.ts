import type { Engine } from "../../runtime/api.js";
import type { PlainRow } from "../columns/cell-writer.js";
import { ownEngine } from "../rules/runner.js";
import { MemoryTables } from "../tables/memory.js";
import type { RowChunk } from "../tables/source.js";
import type { Implementations } from "../workspace/functions.js";
import { givenRows, type HrData } from "../workspace/given-rows.js";
import type { Workspace } from "../workspace/workspace.js";
import { collectorsFor } from "./chunk/result.js";
import { processPeriod } from "./driver.js";
import { checkHeader, type PayrollMessage, type RunHeader, type RunTotals } from "./format.js";
import { HeldChunks, heldInput } from "./held-chunks.js";
import { checkHeadings, checkOpenings } from "./plan/opening.js";
import { choosePeriod } from "./plan/period.js";
import { Plan, type RunDependencies } from "./plan/plan.js";

export interface PayrollOptions {
  /** The period's name, such as `2026-01`, or a day in it. */
  readonly period: string;
  /** Needed only if the period fits more than one. */
  readonly payroll?: string;
  readonly data: HrData;
  /**
   * The run of the period before, whose `results` and `messages` are not needed. A list may also hold a run of each
   * payroll that an assignment has left for this one.
   */
  readonly opening?: Omit<PayrollRun, "results" | "messages"> | readonly Omit<PayrollRun, "results" | "messages">[];
  /** The opening is a run of the same period, and only those whom it has not paid are to be. */
  readonly remaining?: boolean;
  /** The opening is a run of the same period, and only the one-off entries that no run of it has paid are to be. */
  readonly supplementary?: boolean;
  /** Takes an opening whose values are not those that its run gave. */
  readonly acceptEdits?: boolean;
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
  /** Left out when it has no rows. */
  readonly history?: readonly PlainRow[];
}

/** A person who fails is told of in `messages`. Mistakes that stop the run are a `WorkspaceError` or a `CompileError`. */
export async function runPayroll(workspace: Workspace, options: PayrollOptions): Promise<PayrollRun> {
  const { functions, engine = await ownEngine() } = options;
  return runOnRows(workspace, givenRows(workspace.model, options.data), options, { engine, functions });
}

/** As `runPayroll`, for rows that have been checked. */
export async function runOnRows(
  workspace: Workspace,
  contents: ReadonlyMap<string, RowChunk>,
  options: Omit<PayrollOptions, "data"> & { readonly explain?: string },
  dependencies: RunDependencies,
): Promise<PayrollRun> {
  const { model } = workspace;
  const { set, remaining, supplementary, acceptEdits, explain } = options;
  const tables = MemoryTables.of(contents);
  const chosen = await choosePeriod(workspace, tables, options.period, options.payroll);
  const runs = [options.opening ?? []].flat();
  const given = runs.map((run, at) => {
    const file = at === 0 ? "opening" : `opening ${at + 1}`;
    return { header: checkHeader(run, file), headerFile: file, balancesFile: file, historyFile: `history of ${file}` };
  });
  const openings = checkOpenings(model, given, chosen, options);
  const numbered = (file: string, rows: readonly PlainRow[] = []) => ({
    file,
    rows,
    lines: rows.map((_, at) => at + 1),
  });
  const openingRows = given.flatMap(({ balancesFile, historyFile }, at) => {
    checkHeadings(model, new Set(runs[at].balances?.flatMap(Object.keys)), balancesFile);
    return [numbered(balancesFile, runs[at].balances), numbered(historyFile, runs[at].history)];
  });
  const plan = new Plan(
    workspace,
    { ...chosen, ...openings, set, remaining, supplementary, acceptEdits, explain },
    dependencies,
  );

  const collectors = collectorsFor(plan);
  const messages: (readonly PayrollMessage[])[] = [];
  const totals: RunTotals[] = [];
  await processPeriod(plan, new HeldChunks(model, heldInput(contents, tables, openingRows)), {
    report: (some) => messages.push(some),
    take(result) {
      totals.push(result.write(collectors));
      messages.push(result.messages);
    },
  });
  const [results, balances, history] = [collectors.results.rows, collectors.balances.rows, collectors.history.rows];
  return {
    ...plan.header(totals),
    results,
    balances,
    messages: messages.flat(),
    ...(history.length > 0 && { history }),
  };
}

// A payroll run from a workspace's folder to a run's folder. The payroll itself is `hrms/payroll`; this folder feeds it.
//
//   sources.ts          files or a database, and a check that files have not changed meanwhile
//   input-strategy.ts   streams files in the order of the people, and holds the rest
//   shard.ts            one worker's people: a `Cursor` on each file, and `StreamedTables` for what items read
//   worker-pool.ts      the other workers, each with a shard and a piece of the output
//   tables-writer.ts    results, balances and messages as CSV

import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { ChunkResult } from "../../hrms/payroll/chunk/result.js";
import { processPeriod } from "../../hrms/payroll/driver.js";
import { RUN_FILES, type RunHeader } from "../../hrms/payroll/format.js";
import { checkOpening } from "../../hrms/payroll/plan/opening.js";
import { choosePeriod } from "../../hrms/payroll/plan/period.js";
import { Plan, type RunRequest } from "../../hrms/payroll/plan/plan.js";
import type { Limits } from "../../runtime/api.js";
import { createEngine } from "../../runtime/engine/engine.js";
import { writeWholeFile } from "../files/output.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { importFunctions } from "../workspace/module.js";
import { compareBalances, readOpening } from "./folder.js";
import { InputStrategy, type ReadingOptions } from "./input-strategy.js";
import { writeRunFolder } from "./output.js";
import { openRows, type RowSource } from "./sources.js";
import { TablesWriter, type WriteSummary } from "./tables-writer.js";

export interface FolderRunOptions extends ReadingOptions {
  readonly period: string;
  readonly payroll?: string;
  readonly remaining?: boolean;
  readonly set?: string;
  readonly limits?: Limits;
}

export interface Destination {
  readonly folder: string;
  readonly replace?: boolean;
  readonly workers?: number;
}

export class FolderRun {
  readonly input: InputStrategy;

  private constructor(
    private readonly workspace: FolderWorkspace,
    private readonly options: FolderRunOptions,
    private readonly rows: RowSource,
    readonly request: RunRequest,
  ) {
    this.input = new InputStrategy(workspace, rows, options);
  }

  /** Finds the period and checks the opening. The caller must close it. */
  static async open(workspace: FolderWorkspace, options: FolderRunOptions): Promise<FolderRun> {
    const { opening: folder, set, remaining } = options;
    const rows = await openRows(workspace, options);
    try {
      const chosen = await choosePeriod(workspace, rows.calendars, options.period, options.payroll);
      const opening = folder === undefined ? undefined : readOpening(workspace, folder);
      checkOpening(opening, chosen, remaining);
      for (const heading of folder === undefined ? [] : await compareBalances(workspace, folder)) {
        if (!heading.endsWith("_run")) options.onNote?.(`the opening run has no ${heading}, so that starts from zero`);
      }
      return new FolderRun(workspace, options, rows, { ...chosen, opening, set, remaining });
    } catch (error) {
      await rows.close();
      throw error;
    }
  }

  /** The folder appears whole or not at all. */
  async write({ folder, replace, workers = 1 }: Destination): Promise<{ header: RunHeader; summary: WriteSummary }> {
    const { workspace, options, request, input } = this;
    if (workers > 1 && !input.isStreamed) options.onNote?.("one snapshot of a database is read by one worker");
    const pools = workers > 1 && input.isStreamed ? await import("./worker-pool.js") : undefined;
    const pool = pools && new pools.WorkerPool(workspace, request, workers, folder, options.limits);
    try {
      const plan = await this.plan();
      const fill = async (path: string) => {
        const summary = await input.attempt(plan, workers, async (open) => {
          for (const name of readdirSync(path)) rmSync(join(path, name));
          const writer = new TablesWriter(path);
          try {
            writer.writeHeadings(plan);
            await processPeriod(plan, await open(pool?.share.bind(pool, writer)), writer);
            await writer.sync();
            return writer.summary;
          } finally {
            await writer.close();
          }
        });
        this.rows.confirm();
        const header = plan.header(summary.totals);
        await writeWholeFile(join(path, RUN_FILES.header), (write) => write(`${JSON.stringify(header, null, 2)}\n`));
        return { header, summary };
      };
      const inputs = [workspace.folder, options.opening ?? []].flat();
      return await writeRunFolder(folder, fill, { replace, inputs, onWarning: options.onWarning ?? options.onNote });
    } finally {
      await pool?.close();
    }
  }

  /** The result of an assignment's chunk, in which only its person is processed, if there is such an assignment. */
  async explain(assignment: string): Promise<ChunkResult | undefined> {
    const plan = await this.plan(assignment);
    return this.input.attempt(plan, 1, async (open) => {
      let found: ChunkResult | undefined;
      const take = (result: ChunkResult) => {
        if (result.state.index.find(assignment) !== undefined) found ??= result;
      };
      await processPeriod(plan, await open(), { take, report() {} });
      return found;
    });
  }

  close(): Promise<void> {
    return this.rows.close();
  }

  private async plan(explain?: string): Promise<Plan> {
    const engine = await createEngine({ limits: this.options.limits });
    return new Plan(
      this.workspace,
      { ...this.request, explain },
      { engine, functions: await importFunctions(this.workspace) },
    );
  }
}

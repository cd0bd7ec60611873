// A payroll run from a workspace's folder to a run's folder. The payroll itself is `hrms/payroll`; this folder feeds it.
//
//   sources.ts          files or a database, and a check that files have not changed meanwhile
//   folder.ts           the folders of the opening runs
//   input-strategy.ts   streams files in the order of the people, and holds the rest
//   shard.ts            one worker's people: a `Cursor` on each file, and `StreamedTables` for what items read
//   worker-pool.ts      the other workers, each with a shard and a piece of the output
//   tables-writer.ts    the run's tables as CSV

import { readdirSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import type { ChunkResult } from "../../hrms/payroll/chunk/result.js";
import { refuseEdits } from "../../hrms/payroll/digest.js";
import { processPeriod } from "../../hrms/payroll/driver.js";
import { type PayrollMessage, RUN_FILES, type RunHeader } from "../../hrms/payroll/format.js";
import { defineBalances, outlastsPeriod } from "../../hrms/payroll/plan/defined-balances.js";
import { checkOpenings } from "../../hrms/payroll/plan/opening.js";
import { choosePeriod, periodOf } from "../../hrms/payroll/plan/period.js";
import { Plan, type RunRequest } from "../../hrms/payroll/plan/plan.js";
import type { PayrollOptions } from "../../hrms/payroll/run.js";
import { editsInTable } from "../../hrms/post-run/stored-run.js";
import { WorkspaceError } from "../../hrms/problems.js";
import type { Limits } from "../../runtime/api.js";
import { createEngine } from "../../runtime/engine/engine.js";
import { writeWholeFile } from "../files/output.js";
import type { ConnectOptions } from "../workspace/connect.js";
import { type FolderWorkspace, inWorkspace } from "../workspace/load.js";
import { importFunctions } from "../workspace/module.js";
import { compareBalances, isTouched, openRun, readOpening } from "./folder.js";
import { InputStrategy, type ReadingOptions } from "./input-strategy.js";
import { writeRunFolder } from "./output.js";
import { openRows, type RowSource, watchFiles } from "./sources.js";
import { TablesWriter, type WriteSummary } from "./tables-writer.js";
import { warningsOnStart } from "./warnings.js";

export interface FolderRunOptions
  extends ReadingOptions,
    Pick<ConnectOptions, "database">,
    Pick<PayrollOptions, "period" | "payroll" | "remaining" | "supplementary" | "acceptEdits" | "set"> {
  /** The folder of the run of the period before, and of a run of each payroll that an assignment has left for this one. */
  readonly opening?: string | readonly string[];
  readonly limits?: Limits;
  /** Stops the run, which then writes nothing and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface StreamPayrollOptions extends FolderRunOptions {
  /** The folder for the run, which appears whole or not at all. */
  readonly output: string;
  /** Lets it take the place of an earlier run. */
  readonly replace?: boolean;
  /** Threads. The default is 1. */
  readonly workers?: number;
}

/**
 * Does what `fastformula payroll` does, in as little memory, and gives what it writes to `run.json`. A person who fails
 * is counted in `failed`, and told of in `messages.csv`.
 */
export function streamPayroll(
  workspace: FolderWorkspace,
  options: StreamPayrollOptions,
): Promise<RunHeader & { readonly errors: readonly PayrollMessage[] }> {
  return inWorkspace(workspace, async () => {
    const { output, replace, workers = 1 } = options;
    if (typeof output !== "string" || output === "") throw new TypeError("the option output must name a folder");
    if (!Number.isInteger(workers) || workers < 1)
      throw new RangeError("the option workers must be a whole number from 1");
    options.signal?.throwIfAborted();
    const run = await FolderRun.open(workspace, options);
    const { header, summary } = await run.write({ folder: output, replace, workers }).finally(() => run.close());
    return { ...header, errors: summary.failures };
  });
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
    /** Throws if a file that the run reads has changed since it was opened. */
    private readonly confirmFiles: () => void,
  ) {
    this.input = new InputStrategy(workspace, rows, options);
  }

  /** Finds the period and checks the openings. The caller must close it. */
  static async open(workspace: FolderWorkspace, options: FolderRunOptions): Promise<FolderRun> {
    const { set, remaining, supplementary, acceptEdits, onNote, onWarning = onNote } = options;
    const folders = [options.opening ?? []].flat();
    const rows = await openRows(workspace, options);
    try {
      const ofOpenings = folders.flatMap((folder) =>
        Object.values(RUN_FILES).map((name) => relative(workspace.folder, join(folder, name))),
      );
      const confirmFiles = watchFiles(workspace, [...rows.files, ...ofOpenings]);
      const chosen = await choosePeriod(workspace, rows.calendars, options.period, options.payroll);
      const given = folders.map((folder) => readOpening(workspace, folder, periodOf(chosen.row)));
      const request = {
        ...chosen,
        ...checkOpenings(workspace.model, given, chosen, options),
        set,
        remaining,
        supplementary,
        acceptEdits,
      };
      for (const [at, opening] of given.entries()) {
        const { period, digests } = opening.header;
        const lacking = await compareBalances(workspace, opening);
        for (const { heading, isCarried, dimension } of defineBalances(workspace.model, periodOf(chosen.row), period)) {
          // One that the run did write is missed when the opening is read.
          const isNew = lacking.includes(heading) && (acceptEdits || !digests?.balances[heading]);
          if (isNew && (isCarried || outlastsPeriod(dimension)))
            onNote?.(`the opening run has no ${heading}, so that starts from zero`);
        }
        const edits = isTouched(folders[at], "results")
          ? await editsInTable(workspace.model, openRun(workspace, folders[at]), "results")
          : [];
        refuseEdits(edits, acceptEdits);
        for (const { file, message } of edits) onWarning?.(`${join(workspace.folder, file)}: ${message}`);
      }
      for (const warning of warningsOnStart(workspace, request)) onWarning?.(warning);
      return new FolderRun(workspace, options, rows, request, confirmFiles);
    } catch (error) {
      await rows.close();
      throw error;
    }
  }

  /** The folder appears whole or not at all. */
  async write({ folder, replace, workers = 1 }: Destination): Promise<{ header: RunHeader; summary: WriteSummary }> {
    const { workspace, options, request, input } = this;
    if (workers > 1 && !input.isStreamed) options.onNote?.("one snapshot of a database is read by one worker");
    const pools = workers > 1 && input.isStreamed ? await importWorkerPool(options) : undefined;
    const pool = pools && new pools.WorkerPool(workspace, request, workers, folder, options.limits);
    const { signal } = options;
    const stopWorkers = () => pool?.close();
    signal?.addEventListener("abort", stopWorkers);
    try {
      const plan = await this.plan();
      const fill = async (path: string) => {
        const summary = await input.attempt(plan, pool?.size ?? 1, async (open) => {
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
        this.confirmFiles();
        signal?.throwIfAborted();
        const header = plan.header(summary.totals);
        if (!header.digests?.history.assignment_id) rmSync(join(path, RUN_FILES.history));
        await writeWholeFile(join(path, RUN_FILES.header), (write) => write(`${JSON.stringify(header, null, 2)}\n`));
        return { header, summary };
      };
      const inputs = [workspace.folder, options.opening ?? []].flat();
      return await writeRunFolder(folder, fill, { replace, inputs, onWarning: options.onWarning ?? options.onNote });
    } catch (error) {
      // Either would explain whatever else went wrong.
      signal?.throwIfAborted();
      if (error instanceof WorkspaceError) this.confirmFiles();
      throw error;
    } finally {
      signal?.removeEventListener("abort", stopWorkers);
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
      { engine, functions: await importFunctions(this.workspace), signal: this.options.signal },
    );
  }
}

/** A bundle has no file for a worker to start from, and Jest cannot load the pool. One thread gives the same results. */
async function importWorkerPool({ onNote }: FolderRunOptions) {
  const isBundled = !import.meta.url?.endsWith("/node/payroll/run.js");
  const pools = isBundled ? undefined : await import("./worker-pool.js").catch(ignoreUnloadableModule);
  if (!pools) onNote?.("workers cannot be started from a bundle or from this CommonJS loader, so one does it all");
  return pools;
}

function ignoreUnloadableModule(error: { name?: string; code?: string }): undefined {
  if (error.name !== "SyntaxError" && error.code !== "ERR_REQUIRE_ESM") throw error;
  return undefined;
}

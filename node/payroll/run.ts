// A payroll run over a workspace's folder:
//
//   files or a database ─► InputStrategy ─► parts of people ─► hrms/payroll ─► outcomes ─► TablesWriter ─► the folder

import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { ChunkResult } from "../../hrms/payroll/chunk/result.js";
import { screenTables } from "../../hrms/payroll/chunk/validate.js";
import { type PayrollMessage, RUN_FILES, type RunHeader } from "../../hrms/payroll/format.js";
import { processStrays } from "../../hrms/payroll/held-chunks.js";
import { checkRowCount } from "../../hrms/payroll/plan/opening.js";
import { checkOpening, choosePeriod } from "../../hrms/payroll/plan/period.js";
import { Plan, type RunRequest } from "../../hrms/payroll/plan/plan.js";
import type { Limits } from "../../runtime/api.js";
import { createEngine } from "../../runtime/engine/engine.js";
import { writeWholeFile, writeWholeFolder } from "../files/output.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { importFunctions } from "../workspace/module.js";
import { compareBalances, readRunHeader, runFile } from "./folder.js";
import { type Attempt, InputStrategy, type ReadingOptions } from "./input-strategy.js";
import type { Shard } from "./shard.js";
import { openRows, type RowSource } from "./sources.js";
import { TablesWriter, type WriteSummary } from "./tables-writer.js";
import type { WorkerPool } from "./worker-pool.js";

export interface Request extends ReadingOptions {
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
  readonly reading: InputStrategy;

  private constructor(
    private readonly workspace: FolderWorkspace,
    private readonly request: Request,
    private readonly source: RowSource,
    readonly order: RunRequest,
    readonly opening: RunHeader | undefined,
  ) {
    this.reading = new InputStrategy(workspace, source, request);
  }

  /** Finds the period and checks the opening. The caller must close it. */
  static async open(workspace: FolderWorkspace, request: Request): Promise<FolderRun> {
    const { opening: folder, set, remaining = false } = request;
    const source = await openRows(workspace, request);
    try {
      const chosen = await choosePeriod(workspace, source.calendars, request.period, request.payroll);
      const file = folder === undefined ? "." : runFile(workspace, folder, "header");
      const opening = folder === undefined ? undefined : readRunHeader(folder, file);
      checkOpening(opening, file, chosen, remaining);
      for (const heading of folder === undefined ? [] : await compareBalances(workspace, folder)) {
        if (!heading.endsWith("_run")) request.onNote?.(`the opening run has no ${heading}, so that starts from zero`);
      }
      const order = { ...chosen, opening: opening?.period, set, remaining };
      return new FolderRun(workspace, request, source, order, opening);
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  /** The folder appears whole or not at all. */
  async write({ folder, replace, workers = 1 }: Destination): Promise<{ header: RunHeader; digest: WriteSummary }> {
    const { workspace, request, order, reading } = this;
    if (workers > 1 && !reading.isStreamed) request.onNote?.("one snapshot of a database is read by one worker");
    const crews = workers > 1 && reading.isStreamed ? await import("./worker-pool.js") : undefined;
    const crew = crews && new crews.WorkerPool(workspace, order, workers, folder, request.limits);
    try {
      const plan = await this.plan();
      const messages = await screenTables(plan);
      const fill = async (path: string) => {
        const digest = await reading.untilItHolds(() => this.writeTables(plan, messages, path, crew));
        this.source.confirm();
        const header = plan.header(digest.tallies);
        await writeWholeFile(join(path, RUN_FILES.header), (write) => write(`${JSON.stringify(header, null, 2)}\n`));
        return { header, digest };
      };
      return await writeWholeFolder(folder, fill, {
        replace,
        inputs: [workspace.folder, request.opening ?? []].flat(),
      });
    } finally {
      await crew?.close();
    }
  }

  /** The outcome of an assignment's part, in which only its person is processed, if there is such an assignment. */
  async explain(assignment: string): Promise<ChunkResult | undefined> {
    const plan = await this.plan(assignment);
    await screenTables(plan);
    return this.reading.untilItHolds(async () => {
      let found: ChunkResult | undefined;
      const take = (outcome: ChunkResult) => {
        if (outcome.books.part.roster.slotOf(assignment) !== undefined) found ??= outcome;
      };
      await this.process(plan, { take });
      return found;
    });
  }

  close(): Promise<void> {
    return this.source.close();
  }

  private async plan(explain?: string): Promise<Plan> {
    const engine = await createEngine({ limits: this.request.limits });
    const means = { engine, functions: await importFunctions(this.workspace), explain };
    return new Plan(this.workspace, this.order, means);
  }

  private async writeTables(
    plan: Plan,
    messages: readonly PayrollMessage[],
    path: string,
    crew?: WorkerPool,
  ): Promise<WriteSummary> {
    for (const name of readdirSync(path)) rmSync(join(path, name));
    const writer = new TablesWriter(path);
    const sharing = crew && { workers: crew.size, run: (slices: readonly Shard[]) => crew.run(plan, slices, writer) };
    try {
      writer.start(plan, messages);
      await this.process(plan, { take: (outcome) => writer.take(outcome), sharing });
      await writer.sync();
      return writer.digest;
    } finally {
      await writer.close();
    }
  }

  private async process(plan: Plan, attempt: Attempt): Promise<void> {
    const { workspace, request, opening } = this;
    const { strays, openingRows } = await this.reading.process(plan, attempt);
    if (opening) checkRowCount(opening, openingRows, runFile(workspace, request.opening as string, "balances"));
    attempt.take(await processStrays(plan, strays));
  }
}

// A payroll run over a workspace's folder. It starts by assuming that the files are in the order of the people and can be
// cut between workers. Each assumption is checked as rows are read, and the run starts again without one that fails.

import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { RowChunk } from "../../hrms/data/source.js";
import type { PayrollMessage, RunHeader } from "../../hrms/payroll/format.js";
import { RUN_FILES } from "../../hrms/payroll/format.js";
import { checkRowCount } from "../../hrms/payroll/opening.js";
import type { Outcome } from "../../hrms/payroll/outcome.js";
import { processInAnyOrder, processStrays, type Strays } from "../../hrms/payroll/parts.js";
import { checkOpening, choosePeriod } from "../../hrms/payroll/period.js";
import { type Order, Plan } from "../../hrms/payroll/plan.js";
import { screenTables } from "../../hrms/payroll/screen.js";
import type { Limits } from "../../runtime/api.js";
import { createEngine } from "../../runtime/engine/engine.js";
import { FileError } from "../files/errors.js";
import { writeWholeFile, writeWholeFolder } from "../files/output.js";
import type { FolderWorkspace, LoadOptions } from "../workspace/load.js";
import { importFunctions } from "../workspace/module.js";
import type { Crew } from "./crew.js";
import { OutOfOrder } from "./cursor.js";
import { compareBalances, readRunHeader, runFile } from "./folder.js";
import { indexPeople, type PeopleIndex } from "./people-index.js";
import { runSlice, type Slice, type SliceReport } from "./slice.js";
import { holdOpening, openRows, type RowSource } from "./sources.js";
import { type Digest, TablesWriter } from "./tables-writer.js";

export interface Request extends LoadOptions {
  readonly period: string;
  readonly payroll?: string;
  /** The folder of the opening run. */
  readonly opening?: string;
  readonly remaining?: boolean;
  readonly set?: string;
  readonly limits?: Limits;
  /** `fraction` runs from 0 to 1. */
  readonly onProgress?: (people: number, fraction: number) => void;
}

export interface Destination {
  readonly folder: string;
  readonly replace?: boolean;
  readonly workers?: number;
}

/** The workers did not meet, or met rows that they could not read. One reader tells whether the rows are at fault. */
class BadCut extends Error {}

const PROGRESS_MILLISECONDS = 100;

/** Where one attempt puts its outcomes. */
interface Attempt {
  take(outcome: Outcome): void;
  /** Absent if it cannot use workers. */
  share?(slices: readonly Slice[]): Promise<SliceReport[]>;
}

export class FolderRun {
  private index?: PeopleIndex;
  private readonly disordered: string[] = [];
  private isStreamed: boolean;
  private canCut = true;

  private constructor(
    private readonly workspace: FolderWorkspace,
    private readonly request: Request,
    private readonly source: RowSource,
    readonly order: Order,
    readonly opening: RunHeader | undefined,
  ) {
    this.isStreamed = source.assignments !== undefined;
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
      return new FolderRun(
        workspace,
        request,
        source,
        { ...chosen, opening: opening?.period, set, remaining },
        opening,
      );
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  /** The folder appears whole or not at all. */
  async write({ folder, replace, workers = 1 }: Destination): Promise<{ header: RunHeader; digest: Digest }> {
    const { workspace, request, order } = this;
    if (workers > 1 && !this.isStreamed) request.onNote?.("one snapshot of a database is read by one worker");
    const crew =
      workers > 1 && this.isStreamed
        ? new (await import("./crew.js")).Crew(workspace, order, workers, folder, request.limits)
        : undefined;
    try {
      const plan = await this.plan();
      const messages = await screenTables(plan);
      const inputs = [workspace.folder, request.opening ?? []].flat();
      const fill = async (path: string) => {
        const digest = await this.untilItHolds(() => this.writeTables(plan, messages, path, crew, folder));
        this.source.confirm();
        const header = plan.header(digest.tallies);
        await writeWholeFile(join(path, RUN_FILES.header), (write) => write(`${JSON.stringify(header, null, 2)}\n`));
        return { header, digest };
      };
      return await writeWholeFolder(folder, fill, { replace, inputs });
    } finally {
      await crew?.close();
    }
  }

  /** The outcome of an assignment's part, in which only its person is processed. Nothing, if there is no such assignment. */
  async explain(assignment: string): Promise<Outcome | undefined> {
    const plan = await this.plan(assignment);
    await screenTables(plan);
    return this.untilItHolds(async () => {
      let found: Outcome | undefined;
      const take = (outcome: Outcome) => {
        if (outcome.books.part.roster.slotOf(assignment) !== undefined) found ??= outcome;
      };
      await this.process(plan, { take }, 1);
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

  private async untilItHolds<T>(attempt: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (error instanceof BadCut) this.canCut = false;
        else if (error instanceof OutOfOrder) this.stopStreaming(error);
        else throw error;
      }
    }
  }

  /** That file is read whole from now on. If it is one that every part needs, or fails again, all are. */
  private stopStreaming({ file, line }: OutOfOrder): void {
    const { workspace, request, disordered } = this;
    const isOpening = request.opening !== undefined && file === runFile(workspace, request.opening, "balances");
    if (isOpening || /(^|\/)(assignments|entries)\.\w+$/i.test(file) || disordered.includes(file))
      this.isStreamed = false;
    disordered.push(file);
    // Small payrolls are read whole in no time.
    if ((this.index?.people ?? Number.POSITIVE_INFINITY) < 10_000) return;
    const place = join(workspace.folder, file) + (line === undefined ? "" : `:${line}`);
    request.onNote?.(`${place}: the rows are not in the order of the people, which takes more time and memory`);
  }

  private async writeTables(
    plan: Plan,
    messages: readonly PayrollMessage[],
    path: string,
    crew: Crew | undefined,
    folder: string,
  ): Promise<Digest> {
    for (const name of readdirSync(path)) rmSync(join(path, name));
    const writer = new TablesWriter(path);
    const share = async (slices: readonly Slice[]) => {
      const results = await (crew as Crew).run(slices, path);
      for (const result of results) {
        if (result.kind === "cannot write") throw new FileError({ file: folder }, result.reason);
        if (result.kind === "out of order") throw new OutOfOrder(result.file, result.line);
      }
      return results.map((result, piece) => {
        if (result.kind !== "done") throw new BadCut();
        writer.append(piece, result.digest);
        return result.report;
      });
    };
    try {
      writer.start(plan, messages);
      await this.process(plan, { take: (outcome) => writer.take(outcome), share }, crew?.size ?? 1);
      writer.sync();
      return writer.digest;
    } finally {
      writer.close();
    }
  }

  private async process(plan: Plan, attempt: Attempt, workers: number): Promise<void> {
    const { workspace, request, opening } = this;
    const { strays, openingRows } = await (this.isStreamed
      ? this.stream(plan, attempt, workers)
      : this.hold(plan, attempt));
    if (opening) checkRowCount(opening, openingRows, runFile(workspace, request.opening as string, "balances"));
    attempt.take(await processStrays(plan, strays));
  }

  private async hold(plan: Plan, { take }: Attempt): Promise<{ strays: Strays; openingRows: number }> {
    const holdings = {
      ...(await this.source.hold()),
      opening: await holdOpening(this.workspace, this.request.opening),
    };
    let people = 0;
    const strays = await processInAnyOrder(plan, holdings, async (outcome, fraction) => {
      take(outcome);
      people += outcome.books.part.roster.personCount;
      this.request.onProgress?.(people, fraction);
      // Signals are handled only when something waits.
      await setImmediate();
    });
    return { strays, openingRows: holdings.opening.rows.length };
  }

  private async stream(
    plan: Plan,
    attempt: Attempt,
    workers: number,
  ): Promise<{ strays: Strays; openingRows: number }> {
    const { request, disordered } = this;
    this.index ??= await indexPeople(this.source.assignments as NonNullable<RowSource["assignments"]>);
    const { index } = this;
    if (index.people === 0) return this.hold(plan, attempt);
    const count = this.canCut ? Math.min(workers, index.people) : 1;
    const done = new Int32Array(new SharedArrayBuffer(4));
    const cut = (piece: number) => Math.floor((index.people * piece) / count);
    const slices = Array.from({ length: count }, (_, piece): Slice => {
      return { index, stretch: [cut(piece), cut(piece + 1)], opening: request.opening, disordered, done };
    });
    const timer = setInterval(() => request.onProgress?.(done[0], done[0] / index.people), PROGRESS_MILLISECONDS);
    const running =
      attempt.share && count > 1 ? attempt.share(slices) : Promise.all([runSlice(plan, slices[0], attempt.take)]);
    const reports = await running.finally(() => clearInterval(timer));
    const meet = (report: SliceReport, piece: number) =>
      `${report.stops}` === `${reports[piece + 1]?.starts ?? report.stops}`;
    if (!reports.every(meet)) throw new BadCut();
    for (const note of reports.flatMap(({ notes }) => notes)) request.onNote?.(note);
    const [entries, opening] = (["entries", "opening"] as const).map((key) =>
      joined(reports.map(({ strays }) => strays[key])),
    );
    return {
      strays: { entries, opening },
      openingRows: reports.reduce((sum, { openingRows }) => sum + openingRows, 0),
    };
  }
}

function joined(chunks: readonly RowChunk[]): RowChunk {
  const lines = chunks.flatMap(({ lines = [] }) => lines);
  return { file: chunks[0].file, rows: chunks.flatMap(({ rows }) => rows), lines };
}

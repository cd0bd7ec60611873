import { Tinypool } from "tinypool";
import { FileError } from "../../authoring/text/errors.js";
import type { Plan, RunRequest } from "../../hrms/payroll/plan/plan.js";
import { asError } from "../../hrms/tables/fetching.js";
import type { Limits } from "../../runtime/api.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { OutOfOrder } from "./cursor.js";
import { ShardBoundaryError } from "./input-strategy.js";
import { runShard, type Shard, type ShardReport } from "./shard.js";
import type { TablesWriter } from "./tables-writer.js";
import type { Job, JobResult, WorkerInit } from "./worker.js";

/** The workers of one run. This thread, which is warm already, is the first, and a pool has the others. */
export class WorkerPool {
  private readonly pool: Tinypool;
  private readonly briefing: WorkerInit;
  private readonly exits: Promise<unknown>[];
  /** Fails when a thread ends, since the pool would wait for ever for its job. */
  private readonly lost: Promise<never>;

  constructor(
    { sources, folder }: FolderWorkspace,
    order: RunRequest,
    readonly size: number,
    /** Named in a failure. */
    private readonly output: string,
    limits?: Limits,
  ) {
    const documents = sources.documents.map(({ file, content }) => ({ file, content }));
    this.briefing = { sources: { ...sources, documents }, folder, order, limits };
    const filename = new URL("worker.js", import.meta.url).href;
    this.pool = new Tinypool({ filename, minThreads: size - 1, maxThreads: size - 1 });
    this.exits = this.pool.threads.map((thread) => new Promise((ended) => thread.once("exit", ended)));
    this.lost = new Promise((_, fail) => {
      Promise.race(this.exits).then((status) => fail(`it ended with status ${status}`));
      this.pool.on("error", fail);
    });
    this.lost.catch(() => {});
    // A failure here comes again with the job.
    for (let thread = 1; thread < size; thread++) this.pool.run(this.briefing, { name: "prepare" }).catch(() => {});
  }

  /** Each slice is written as a piece of its own, and the pieces are then joined. */
  async run(plan: Plan, [first, ...others]: readonly Shard[], writer: TablesWriter): Promise<ShardReport[]> {
    const { briefing, output } = this;
    const jobs = others.map((slice, index): Job => ({ briefing, slice, output: writer.folder, piece: index + 1 }));
    let failure: unknown;
    const pooled = this.runPooled(jobs).catch((error) => {
      failure ??= error;
    });
    const own = await runShard(plan, first, (outcome) => {
      if (failure) throw failure;
      writer.take(outcome);
    }).catch((error) => {
      failure ??= error;
    });
    // Nothing may still be writing when the folder is removed, or filled again.
    if (failure && !(failure instanceof OutOfOrder)) await this.close();
    const results = await pooled;
    if (!own || !results) throw failure;

    for (const result of results) {
      if (result.kind === "cannot write") throw new FileError({ file: output }, result.reason);
      if (result.kind === "out of order") throw new OutOfOrder(result.file, result.line);
    }
    const reports = [own];
    for (const [index, result] of results.entries()) {
      if (result.kind !== "done") throw new ShardBoundaryError();
      await writer.append(jobs[index].piece, result.digest);
      reports.push(result.report);
    }
    return reports;
  }

  async close(): Promise<void> {
    // This never settles if a thread has ended already.
    this.pool.destroy().catch(() => {});
    await Promise.all(this.exits);
  }

  private async runPooled(jobs: readonly Job[]): Promise<JobResult[]> {
    try {
      return await Promise.race([Promise.all(jobs.map((job) => this.pool.run(job, { name: "work" }))), this.lost]);
    } catch (error) {
      const reason = `nothing was written, because a worker failed: ${asError(error).message}`;
      throw new FileError({ file: this.output }, reason, "run the payroll again");
    }
  }
}

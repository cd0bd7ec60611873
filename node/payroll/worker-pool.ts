import { Tinypool } from "tinypool";
import { FileError } from "../../authoring/text/errors.js";
import type { RunRequest } from "../../hrms/payroll/plan/plan.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { asError } from "../../hrms/tables/fetching.js";
import type { Limits } from "../../runtime/api.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { OutOfOrder } from "./cursor.js";
import { ShardBoundaryError, type Sharing } from "./input-strategy.js";
import type { ShardReport } from "./shard.js";
import type { TablesWriter } from "./tables-writer.js";
import type { Job, JobResult, WorkerInit } from "./worker.js";

/** The workers of one run. This thread, which is warm already, is the first, and a pool has the others. */
export class WorkerPool {
  private readonly pool: Tinypool;
  private readonly init: WorkerInit;
  private readonly exits: Promise<unknown>[];
  /** Fails when a thread ends, since the pool would wait for ever for its job. */
  private readonly lost: Promise<never>;

  constructor(
    { sources, folder }: FolderWorkspace,
    request: RunRequest,
    readonly size: number,
    /** Named in a failure. */
    private readonly output: string,
    limits?: Limits,
  ) {
    const documents = sources.documents.map(({ file, content }) => ({ file, content }));
    this.init = { sources: { ...sources, documents }, folder, request, limits };
    const filename = new URL("worker.js", import.meta.url).href;
    // On Deno, a thread that waits with Atomics never gets its job. Each has only two, so nothing is lost without them.
    this.pool = new Tinypool({ filename, useAtomics: false, minThreads: size - 1, maxThreads: size - 1 });
    this.exits = this.pool.threads.map((thread) => new Promise((ended) => thread.once("exit", ended)));
    this.lost = new Promise((_, fail) => {
      Promise.race(this.exits).then((status) => fail(`it ended with status ${status}`));
      this.pool.on("error", fail);
    });
    this.lost.catch(() => {});
    // A failure here comes again with the job.
    for (let thread = 1; thread < size; thread++) this.pool.run(this.init, { name: "prepare" }).catch(() => {});
  }

  /** A `Sharing`. Each other shard is written as a piece of its own, and the pieces are then joined to the writer's. */
  async share(writer: TablesWriter, ...[others, readFirst]: Parameters<Sharing>): Promise<ShardReport[]> {
    const { init, output } = this;
    const jobs = others.map((shard, index): Job => ({ init, shard, output: writer.folder, piece: index + 1 }));
    let failure: unknown;
    const pooled = this.runPooled(jobs).catch((error) => {
      failure ??= error;
    });
    const own = await readFirst(() => {
      if (failure) throw failure;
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
      if (result.kind !== "done") {
        throw new ShardBoundaryError("", { cause: "problems" in result && new WorkspaceError(result.problems) });
      }
      await writer.append(jobs[index].piece, result.summary);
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

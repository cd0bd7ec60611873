import { Tinypool } from "tinypool";
import { asError } from "../../hrms/data/fetching.js";
import type { Order } from "../../hrms/payroll/plan.js";
import type { Limits } from "../../runtime/api.js";
import { FileError } from "../files/errors.js";
import type { FolderWorkspace } from "../workspace/load.js";
import type { Slice } from "./slice.js";
import type { Briefing, Job, JobResult } from "./worker.js";

/** The worker threads of one run. */
export class Crew {
  private readonly pool: Tinypool;
  private readonly briefing: Briefing;
  private readonly exits: Promise<unknown>[];
  /** Fails when a thread ends, since the pool would wait for ever for its job. */
  private readonly lost: Promise<never>;

  constructor(
    { sources, folder }: FolderWorkspace,
    order: Order,
    readonly size: number,
    /** Named in a failure. */
    private readonly output: string,
    limits?: Limits,
  ) {
    const documents = sources.documents.map(({ file, content }) => ({ file, content }));
    this.briefing = { sources: { ...sources, documents }, folder, order, limits };
    const filename = new URL("worker.js", import.meta.url).href;
    this.pool = new Tinypool({ filename, minThreads: size, maxThreads: size });
    this.exits = this.pool.threads.map((thread) => new Promise((ended) => thread.once("exit", ended)));
    this.lost = new Promise((_, fail) => {
      Promise.race(this.exits).then((status) => fail(`it ended with status ${status}`));
      this.pool.on("error", fail);
    });
    this.lost.catch(() => {});
    // A failure here comes again with the job.
    for (let thread = 0; thread < size; thread++) this.pool.run(this.briefing, { name: "prepare" }).catch(() => {});
  }

  /** Each slice is written as the piece of its index. */
  async run(slices: readonly Slice[], output: string): Promise<JobResult[]> {
    const jobs = slices.map((slice, piece): Job => ({ briefing: this.briefing, slice, output, piece }));
    try {
      return await Promise.race([Promise.all(jobs.map((job) => this.pool.run(job, { name: "work" }))), this.lost]);
    } catch (error) {
      await this.close();
      const reason = `nothing was written, because a worker failed: ${asError(error).message}`;
      throw new FileError({ file: this.output }, reason, "run the payroll again");
    }
  }

  async close(): Promise<void> {
    // This never settles if a thread has ended already.
    this.pool.destroy().catch(() => {});
    await Promise.all(this.exits);
  }
}

// Takes a run's rows through it. It starts by assuming that files are in the order of the people and can be cut between
// workers. Each assumption is checked as rows are read, and the run starts again without one that fails.

import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { ChunkResult } from "../../hrms/payroll/chunk/result.js";
import { type OrphanRows, processInAnyOrder } from "../../hrms/payroll/held-chunks.js";
import type { Plan } from "../../hrms/payroll/plan/plan.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import type { FolderWorkspace, LoadOptions } from "../workspace/load.js";
import { OutOfOrder, type TableSource } from "./cursor.js";
import { indexPeople, type PeopleIndex } from "./people-index.js";
import { runShard, type Shard, type ShardReport } from "./shard.js";
import { holdOpening, type RowSource } from "./sources.js";

const PROGRESS_MILLISECONDS = 100;
/** Fewer than this are read whole in no time, so their order is not worth a note. */
const MANY_PEOPLE = 10_000;

export interface ReadingOptions extends LoadOptions {
  /** The folder of the opening run. */
  readonly opening?: string;
  /** `fraction` runs from 0 to 1. */
  readonly onProgress?: (people: number, fraction: number) => void;
}

/** Where one attempt's outcomes go. */
export interface Attempt {
  take(outcome: ChunkResult): void;
  readonly sharing?: { readonly workers: number; run(slices: readonly Shard[]): Promise<ShardReport[]> };
}

export interface Leftovers {
  readonly strays: OrphanRows;
  readonly openingRows: number;
}

/** The workers did not meet, or met rows that they could not read. One reader tells whether the rows are at fault. */
export class ShardBoundaryError extends Error {}

export class InputStrategy {
  isStreamed: boolean;
  canCut = true;
  private index?: PeopleIndex;
  private readonly disordered: string[] = [];

  constructor(
    private readonly workspace: FolderWorkspace,
    private readonly source: RowSource,
    private readonly options: ReadingOptions,
  ) {
    this.isStreamed = source.assignments !== undefined;
  }

  /** `work` calls `process`, and must undo what an earlier try of it did. */
  async untilItHolds<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (error instanceof ShardBoundaryError) this.canCut = false;
        else if (error instanceof OutOfOrder) this.stopStreaming(error);
        else throw error;
      }
    }
  }

  async process(plan: Plan, attempt: Attempt): Promise<Leftovers> {
    if (this.isStreamed) this.index ??= await indexPeople(this.source.assignments as TableSource);
    return this.isStreamed && this.index?.people ? this.stream(plan, attempt, this.index) : this.hold(plan, attempt);
  }

  /** That file is held in memory from now on. If it is the assignments, or it fails again, all are. */
  private stopStreaming({ file, line }: OutOfOrder): void {
    const { workspace, source, options, disordered } = this;
    if (file === source.assignments?.file || disordered.includes(file)) this.isStreamed = false;
    disordered.push(file);
    if ((this.index?.people ?? MANY_PEOPLE) < MANY_PEOPLE) return;
    const place = join(workspace.folder, file) + (line === undefined ? "" : `:${line}`);
    options.onNote?.(`${place}: the rows are not in the order of the people, which takes more time and memory`);
  }

  private async hold(plan: Plan, { take }: Attempt): Promise<Leftovers> {
    const { workspace, source, options } = this;
    const holdings = { ...(await source.hold()), opening: await holdOpening(workspace, options.opening) };
    let people = 0;
    const strays = await processInAnyOrder(plan, holdings, async (outcome, fraction) => {
      take(outcome);
      people += outcome.books.part.roster.personCount;
      options.onProgress?.(people, fraction);
      // Signals are handled only when something waits.
      await setImmediate();
    });
    return { strays, openingRows: holdings.opening.rows.length };
  }

  private async stream(plan: Plan, { take, sharing }: Attempt, index: PeopleIndex): Promise<Leftovers> {
    const { options, disordered } = this;
    const count = sharing && this.canCut ? Math.min(sharing.workers, index.people) : 1;
    const done = new Int32Array(new SharedArrayBuffer(4));
    const cut = (piece: number) => Math.floor((index.people * piece) / count);
    const slices = Array.from({ length: count }, (_, piece): Shard => {
      return { index, stretch: [cut(piece), cut(piece + 1)], opening: options.opening, disordered, done };
    });
    const timer = setInterval(() => options.onProgress?.(done[0], done[0] / index.people), PROGRESS_MILLISECONDS);
    const running = sharing && count > 1 ? sharing.run(slices) : Promise.all([runShard(plan, slices[0], take)]);
    const reports = await running.finally(() => clearInterval(timer));
    if (reports.some(({ starts }, piece) => piece > 0 && `${starts}` !== `${reports[piece - 1].stops}`))
      throw new ShardBoundaryError();

    for (const note of reports.flatMap(({ notes }) => notes)) options.onNote?.(note);
    const strays = (key: keyof OrphanRows) => joined(reports.map((report) => report.strays[key]));
    const openingRows = reports.reduce((sum, report) => sum + report.openingRows, 0);
    return { strays: { entries: strays("entries"), opening: strays("opening") }, openingRows };
  }
}

function joined(chunks: readonly RowChunk[]): RowChunk {
  const lines = chunks.flatMap(({ lines = [] }) => lines);
  return { file: chunks[0].file, rows: chunks.flatMap(({ rows }) => rows), lines };
}

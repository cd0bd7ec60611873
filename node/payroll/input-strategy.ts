// Chooses how a run's rows are read. Streaming is the fastest way and takes the least memory, but it needs files in the
// order of the people, and workers need to find where their shards begin. Proving either would mean reading every file
// twice, so both are assumed, and are checked as rows go by. If one proves false, the run starts again without it.
//
// Starting again runs some formulas again, which only a workspace's own functions could notice. So where there are any,
// the files are read through once with nobody processed, and the run that follows never starts again.

import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { ChunkSource } from "../../hrms/payroll/driver.js";
import { HeldChunks } from "../../hrms/payroll/held-chunks.js";
import type { Plan } from "../../hrms/payroll/plan/plan.js";
import { WorkspaceError } from "../../hrms/problems.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import type { FolderWorkspace, LoadOptions } from "../workspace/load.js";
import { gatherRows, readRows, type TableSource } from "../workspace/rows.js";
import { OutOfOrder } from "./cursor.js";
import { openingSources } from "./folder.js";
import { indexPeople, type PeopleIndex } from "./people-index.js";
import { type Shard, type ShardReport, ShardSource } from "./shard.js";
import type { RowSource } from "./sources.js";

const PROGRESS_MILLISECONDS = 100;
/** Fewer than this are read whole in no time, so their order is not worth a note. */
const MANY_PEOPLE = 10_000;

export interface ReadingOptions extends LoadOptions {
  /** Hears how many people have been processed. `fraction` runs from 0 to 1. */
  readonly onProgress?: (people: number, fraction: number) => void;
}

/** Has the shards after the first processed elsewhere, while `readFirst` runs here. It is given a check to make between chunks. */
export type Sharing = (
  others: readonly Shard[],
  readFirst: (check: () => void) => Promise<ShardReport>,
) => Promise<ShardReport[]>;

/** Shards did not meet, or a worker met rows that it could not read, perhaps because it started inside a quoted cell. */
export class ShardBoundaryError extends Error {}

export class InputStrategy {
  isStreamed: boolean;
  canShard = true;
  private index?: PeopleIndex;
  private readonly disordered: string[] = [];

  constructor(
    private readonly workspace: FolderWorkspace,
    private readonly rows: RowSource,
    private readonly options: ReadingOptions,
  ) {
    this.isStreamed = rows.assignments !== undefined;
  }

  /** `work` opens a source and processes it. It must undo what an earlier try of it did. */
  async attempt<T>(
    plan: Plan,
    workers: number,
    work: (open: (sharing?: Sharing) => Promise<ChunkSource>) => Promise<T>,
  ): Promise<T> {
    const open = (sharing?: Sharing) => this.open(plan, workers, sharing);
    for (;;) {
      let isProved = false;
      try {
        if (this.isStreamed && plan.model.functions.size > 0) {
          const source = await open(readInTurn(plan));
          if (this.isStreamed) await source.read(async () => plan.dependencies.signal?.throwIfAborted());
          isProved = true;
        }
        return await work(open);
      } catch (error) {
        if (isProved) throw error instanceof ShardBoundaryError ? error.cause : error;
        if (error instanceof ShardBoundaryError) this.canShard = false;
        else if (error instanceof OutOfOrder) this.stopStreaming(error);
        else throw error;
      }
    }
  }

  /** That file is held in memory from now on. If it is the assignments, or it fails again, all are. */
  private stopStreaming({ file, line }: OutOfOrder): void {
    const { workspace, rows, options, disordered } = this;
    if (file === rows.assignments?.file || disordered.includes(file)) this.isStreamed = false;
    disordered.push(file);
    if ((this.index?.people ?? MANY_PEOPLE) < MANY_PEOPLE) return;
    const place = join(workspace.folder, file) + (line === undefined ? "" : `:${line}`);
    options.onNote?.(`${place}: the rows are not in the order of the people, which takes more time and memory`);
  }

  private async open(plan: Plan, workers: number, sharing?: Sharing): Promise<ChunkSource> {
    if (this.isStreamed) this.index ??= await indexPeople(this.rows.assignments as TableSource);
    if (!this.isStreamed || !this.index?.people) return this.hold(plan);
    return this.stream(plan, this.index, this.canShard ? Math.min(workers, this.index.people) : 1, sharing);
  }

  private async hold(plan: Plan): Promise<ChunkSource> {
    const { workspace, rows, options } = this;
    const openings: RowChunk[] = [];
    for (const source of openingSources(workspace, plan.openings))
      openings.push(await gatherRows(source.file, readRows(source)));
    const held = new HeldChunks(workspace.model, await rows.hold(openings));
    let people = 0;
    const read: ChunkSource["read"] = (visit) =>
      held.read(async (chunk) => {
        await visit(chunk);
        people += chunk.assignments.personCount;
        options.onProgress?.(people, people / held.people.length);
        // Signals are handled only when something waits.
        await setImmediate();
      });
    return { tables: held.tables, read };
  }

  private stream(plan: Plan, index: PeopleIndex, count: number, sharing?: Sharing): ChunkSource {
    const { options, disordered } = this;
    const done = new Int32Array(new SharedArrayBuffer(4));
    const cut = (piece: number) => Math.floor((index.people * piece) / count);
    const [first, ...others] = Array.from({ length: count }, (_, piece): Shard => {
      return { index, people: [cut(piece), cut(piece + 1)], disordered, done };
    });
    const own = new ShardSource(plan, first);
    const read: ChunkSource["read"] = async (visit) => {
      const timer = setInterval(() => options.onProgress?.(done[0], done[0] / index.people), PROGRESS_MILLISECONDS);
      const running =
        sharing && count > 1
          ? sharing(others, (check) => own.read((chunk) => visit(chunk).then(check)))
          : Promise.all([own.read(visit)]);
      const reports = await running.finally(() => clearInterval(timer));
      if (reports.some(({ starts }, piece) => piece > 0 && `${starts}` !== `${reports[piece - 1].stops}`))
        throw new ShardBoundaryError();
      for (const note of reports.flatMap(({ notes }) => notes)) options.onNote?.(note);
      options.onProgress?.(index.people, 1);
      const orphans = new Map<string, RowChunk>();
      for (const [name, { file }] of reports[0].orphans) {
        orphans.set(
          name,
          await gatherRows(
            file,
            reports.flatMap((report) => report.orphans.get(name) ?? []),
          ),
        );
      }
      return { orphans, openingsRead: reports.flatMap(({ openingsRead }) => openingsRead) };
    };
    return { tables: own.tables, read };
  }
}

/** Reads the shards as workers would, but here, and processes nobody. */
function readInTurn(plan: Plan): Sharing {
  return async (others, readFirst) => {
    const reports = [await readFirst(() => {})];
    try {
      for (const shard of others) reports.push(await new ShardSource(plan, shard).read(async () => {}));
    } catch (error) {
      throw error instanceof WorkspaceError ? new ShardBoundaryError() : error;
    }
    return reports;
  };
}

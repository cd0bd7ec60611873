// What a thread of the pool does. Errors lose their classes on the way back, so those that matter are returned as data.

import { explainSystemError, FileError } from "../../authoring/text/errors.js";
import { Plan, type RunRequest } from "../../hrms/payroll/plan/plan.js";
import { WorkspaceError } from "../../hrms/problems.js";
import type { WorkspaceSources } from "../../hrms/sources.js";
import { createWorkspace } from "../../hrms/workspace/workspace.js";
import type { Limits } from "../../runtime/api.js";
import { createEngine } from "../../runtime/engine/engine.js";
import { importFunctions } from "../workspace/module.js";
import { OutOfOrder } from "./cursor.js";
import { runShard, type Shard, type ShardReport } from "./shard.js";
import { TablesWriter, type WriteSummary } from "./tables-writer.js";

/** All the workers are given the definitions as the run first read them. */
export interface WorkerInit {
  readonly sources: WorkspaceSources;
  readonly folder: string;
  readonly order: RunRequest;
  readonly limits?: Limits;
}

export interface Job {
  readonly briefing: WorkerInit;
  readonly slice: Shard;
  readonly output: string;
  readonly piece: number;
}

export type JobResult =
  | { readonly kind: "done"; readonly report: ShardReport; readonly digest: WriteSummary }
  | { readonly kind: "out of order"; readonly file: string; readonly line?: number }
  | { readonly kind: "bad rows" }
  | { readonly kind: "cannot write"; readonly reason: string };

let planned: Promise<Plan> | undefined;

/** A pool serves one run. This is called early, so that a thread gets ready while the people are being indexed. */
export async function prepare(briefing: WorkerInit): Promise<void> {
  planned ??= makePlan(briefing);
  await planned;
}

export async function work({ briefing, slice, output, piece }: Job): Promise<JobResult> {
  await prepare(briefing);
  let writer: TablesWriter | undefined;
  try {
    writer = new TablesWriter(output, piece);
    const report = await runShard(await (planned as Promise<Plan>), slice, writer.take.bind(writer));
    return { kind: "done", report, digest: writer.digest };
  } catch (thrown) {
    const error = explainSystemError(output, thrown);
    if (error instanceof OutOfOrder) return { kind: "out of order", file: error.file, line: error.line };
    if (error instanceof WorkspaceError) return { kind: "bad rows" };
    if (error instanceof FileError) return { kind: "cannot write", reason: error.reason };
    throw error;
  } finally {
    await writer?.close();
  }
}

async function makePlan({ sources, folder, order, limits }: WorkerInit): Promise<Plan> {
  const workspace = Object.assign(createWorkspace(sources), { folder });
  return new Plan(workspace, order, {
    engine: await createEngine({ limits }),
    functions: await importFunctions(workspace),
  });
}

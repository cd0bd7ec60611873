// What a thread of the pool does. Errors lose their classes on the way back, so those that matter are returned as data.

import { explainSystemError, FileError } from "../../authoring/text/errors.js";
import { processChunks } from "../../hrms/payroll/driver.js";
import { Plan, type RunRequest } from "../../hrms/payroll/plan/plan.js";
import { type Problem, WorkspaceError } from "../../hrms/problems.js";
import type { WorkspaceSources } from "../../hrms/sources.js";
import { createWorkspace } from "../../hrms/workspace/workspace.js";
import type { Limits } from "../../runtime/api.js";
import { createEngine } from "../../runtime/engine/engine.js";
import { importFunctions } from "../workspace/module.js";
import { OutOfOrder } from "./cursor.js";
import { type Shard, type ShardReport, ShardSource } from "./shard.js";
import { TablesWriter, type WriteSummary } from "./tables-writer.js";

/** All the workers are given the definitions as the run first read them. */
export interface WorkerInit {
  readonly sources: WorkspaceSources;
  readonly folder: string;
  readonly request: RunRequest;
  readonly limits?: Limits;
}

export interface Job {
  readonly init: WorkerInit;
  readonly shard: Shard;
  readonly output: string;
  readonly piece: number;
}

export type JobResult =
  | { readonly kind: "done"; readonly report: ShardReport; readonly summary: WriteSummary }
  | { readonly kind: "out of order"; readonly file: string; readonly line?: number }
  | { readonly kind: "bad rows"; readonly problems: readonly Problem[] }
  | { readonly kind: "cannot write"; readonly reason: string };

let planned: Promise<Plan> | undefined;

/** A pool serves one run. This is called early, so that a thread gets ready while the people are being indexed. */
export async function prepare(init: WorkerInit): Promise<void> {
  planned ??= makePlan(init);
  await planned;
}

export async function work({ init, shard, output, piece }: Job): Promise<JobResult> {
  await prepare(init);
  let writer: TablesWriter | undefined;
  try {
    writer = new TablesWriter(output, piece);
    const plan = await (planned as Promise<Plan>);
    const report = await processChunks(plan, new ShardSource(plan, shard), writer);
    return { kind: "done", report, summary: writer.summary };
  } catch (thrown) {
    const error = explainSystemError(output, thrown);
    if (error instanceof OutOfOrder) return { kind: "out of order", file: error.file, line: error.line };
    if (error instanceof WorkspaceError) return { kind: "bad rows", problems: error.problems };
    if (error instanceof FileError) return { kind: "cannot write", reason: error.reason };
    throw error;
  } finally {
    await writer?.close();
  }
}

async function makePlan({ sources, folder, request, limits }: WorkerInit): Promise<Plan> {
  const workspace = Object.assign(createWorkspace(sources), { folder });
  return new Plan(workspace, request, {
    engine: await createEngine({ limits }),
    functions: await importFunctions(workspace),
  });
}

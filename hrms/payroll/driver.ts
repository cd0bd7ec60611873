// The one payroll driver. `runPayroll` and the command differ only in their `ChunkSource`, and in where results go.
//
//   definitions ─► Plan ──────────────┐
//                                     ▼
//   memory, files or a database ─► Chunk ─► ChunkProcessor ─► ChunkResult ─► results, balances and messages
//                │                                 ▲
//                └─────────── Tables ── items ─────┘
//
// A chunk brings the rows that are needed for everybody: assignments, entries and opening balances. Any other row is read
// from the source's `Tables` when a formula asks for it. If it is not at hand the formula pauses, and then goes on.

import { ColumnTable } from "../columns/column-table.js";
import { listOf, NONE } from "../columns/indexes.js";
import { WorkspaceError } from "../problems.js";
import { openSession } from "../rules/runner.js";
import { validateTables } from "../rules/validation.js";
import { MemoryTables } from "../tables/memory.js";
import type { RowChunk, Tables } from "../tables/source.js";
import { checkSuspectRows } from "../workspace/row-checks.js";
import { type Assignment, AssignmentIndex, type Chunk, NO_OWNED_ROWS } from "./chunk/chunk.js";
import { ChunkProcessor } from "./chunk/process.js";
import type { ChunkResult } from "./chunk/result.js";
import type { PayrollMessage } from "./format.js";
import { checkRowCount } from "./plan/opening.js";
import type { Plan } from "./plan/plan.js";

export interface ChunkSource {
  readonly tables: Tables;
  /** Gives every person to `visit` once, and waits for it between chunks. */
  read(visit: (chunk: Chunk) => Promise<void>): Promise<Remainder>;
}

/** What is known only when all the people have been read. */
export interface Remainder {
  /** Rows that name an assignment which the table `assignments` lacks, in the order of their files. */
  readonly orphanEntries: RowChunk;
  readonly orphanBalances: RowChunk;
  readonly openingRows: number;
}

export interface RunOutput {
  /** For messages that are about nobody in particular. */
  report(messages: readonly PayrollMessage[]): void;
  take(result: ChunkResult): void;
}

/** A whole run. Throws a `WorkspaceError` for what must stop it. */
export async function processPeriod(plan: Plan, source: ChunkSource, output: RunOutput): Promise<void> {
  output.report(await validateUserTables(plan));
  const remainder = await processChunks(plan, source, output);
  if (plan.request.opening) checkRowCount(plan.request.opening, remainder.openingRows);
  output.take(await processOrphans(plan, remainder));
}

/** The part of a run that workers can share. */
export function processChunks<T extends ChunkSource>(plan: Plan, source: T, output: RunOutput) {
  const processor = new ChunkProcessor(plan, source.tables);
  return source.read(async (chunk) => output.take(await processor.process(chunk))) as ReturnType<T["read"]>;
}

/** A value that validation refuses stops the run, since all pay may rest on it. */
async function validateUserTables({ workspace, dependencies, period }: Plan): Promise<PayrollMessage[]> {
  const findings = await validateTables(await openSession(workspace, dependencies), period.date_paid);
  const refusals = findings.filter(({ severity }) => severity === "error");
  if (refusals.length > 0) throw new WorkspaceError(refusals);
  return findings.map((finding) => ({ ...finding, severity: "information" }));
}

/** A last chunk, in which orphaned entries are reported and orphaned balances are carried on. */
async function processOrphans(plan: Plan, { orphanEntries, orphanBalances }: Remainder): Promise<ChunkResult> {
  checkSuspectRows(plan.model, plan.model.layouts.entries, orphanEntries);
  const assignments = new AssignmentIndex(ColumnTable.of(orphanBalances));
  const owners = listOf(orphanBalances.rows.map((row) => assignments.find(row.assignment_id) as Assignment));
  const chunk = { assignments, entries: NO_OWNED_ROWS, opening: { table: assignments.table, owners } };
  const result = await new ChunkProcessor(plan, new MemoryTables(new Map())).process(chunk);
  const { actions } = result.state;
  const orphan = (consequence: string) => ({
    code: "UNKNOWN_ASSIGNMENT",
    message: `the table assignments has no such assignment, so ${consequence}`,
  });
  for (const [row, { assignment_id, element }] of orphanEntries.rows.entries()) {
    const about = {
      assignment_id: `${assignment_id}`,
      element: `${element}`,
      file: orphanEntries.file,
      line: orphanEntries.lines?.[row],
    };
    actions.report(NONE, { severity: "error", ...about, ...orphan("this entry is not processed") });
  }
  for (const owner of owners)
    actions.report(owner, { severity: "warning", ...orphan("its balances are only carried on") });
  return result;
}

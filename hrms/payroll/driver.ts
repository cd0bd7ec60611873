// The one payroll driver. `runPayroll` and the command differ only in their `ChunkSource`, and in where results go.
//
//   definitions ─► Plan ──────────────┐
//                                     ▼
//   memory, files or a database ─► Chunk ─► ChunkProcessor ─► ChunkResult ─► tables and messages
//                │                                 ▲
//                └─────────── Tables ── items ─────┘
//
// A chunk brings the rows that are needed for everybody: assignments, entries, balances and the opening runs'. Any other row
// is read from the source's `Tables` when a formula asks for it. If it is not at hand the formula pauses, and goes on.

import { ColumnTable } from "../columns/column-table.js";
import { listOf, NONE } from "../columns/indexes.js";
import { WorkspaceError } from "../problems.js";
import { openSession } from "../rules/runner.js";
import { validateTables } from "../rules/validation.js";
import { MemoryTables } from "../tables/memory.js";
import { NO_ROWS, type RowChunk, type Tables } from "../tables/source.js";
import { checkSuspectRows } from "../workspace/row-checks.js";
import { AssignmentIndex, type Chunk, OWNED_TABLES, type OwnedRows } from "./chunk/chunk.js";
import { ChunkProcessor } from "./chunk/process.js";
import type { ChunkResult } from "./chunk/result.js";
import { Digester, refuseEdits } from "./digest.js";
import type { Digest, PayrollMessage } from "./format.js";
import { editsIn, ofOtherPayroll } from "./plan/opening.js";
import type { Plan } from "./plan/plan.js";

export interface ChunkSource<T extends Remainder = Remainder> {
  readonly tables: Tables;
  /** Gives every person to `visit` once, and waits for it between chunks. */
  read(visit: (chunk: Chunk) => Promise<void>): Promise<T>;
}

/** What is known only when all the people have been read. */
export interface Remainder {
  /** By the names of `Chunk.owned`: rows that name an assignment which `assignments` lacks, in the order of their files. */
  readonly orphans: ReadonlyMap<string, RowChunk>;
  /** One for each worker that has finished. */
  readonly openingsRead: readonly OpeningsRead[];
}

interface OpeningsRead {
  /** By file. */
  readonly digests: ReadonlyMap<string, Digest>;
  /** How many assignments have moved here from another payroll that has an opening. */
  readonly movers: number;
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
  output.report(checkOpeningsRead(plan, remainder));
  output.take(await processOrphans(plan, remainder.orphans));
}

/** The part of a run that workers can share. */
export async function processChunks<T extends Remainder>(
  plan: Plan,
  source: ChunkSource<T>,
  output: RunOutput,
): Promise<T> {
  const processor = new ChunkProcessor(plan, source.tables);
  const files = plan.openings.flatMap(({ balancesFile, historyFile }) => [balancesFile, historyFile]);
  const digesters = new Map(files.map((file) => [file, new Digester()]));
  let movers = 0;
  const remainder = await source.read(async (chunk) => {
    for (const [name, { table }] of chunk.owned) digesters.get(name)?.addTable(table);
    const result = await processor.process(chunk);
    movers += result.state.moverCount;
    output.take(result);
  });
  const digests = new Map([...digesters].map(([file, { digest }]) => [file, digest]));
  return { ...remainder, openingsRead: [...remainder.openingsRead, { digests, movers }] };
}

/** The digests are of the very rows that the run used, so an opening that changed meanwhile is refused too. */
function checkOpeningsRead(
  { model, openings, payroll, request }: Plan,
  { orphans, openingsRead }: Remainder,
): PayrollMessage[] {
  const digestOf = (file: string) => {
    const ofOrphans = new Digester().addTable(ColumnTable.of(orphans.get(file) ?? NO_ROWS)).digest;
    return Digester.merge([ofOrphans, ...openingsRead.map(({ digests }) => digests.get(file))]);
  };
  const edits = openings.flatMap((opening) => editsIn(model, opening, digestOf));
  refuseEdits(edits, request.acceptEdits);
  // Alone, and with nobody to bring, another payroll's run can only have been given by mistake.
  if (!request.opening && openings.length > 0 && openingsRead.every(({ movers }) => movers === 0)) {
    throw ofOtherPayroll(openings[0], payroll.name);
  }
  return edits.map((edit) => ({ severity: "warning", ...edit }));
}

/** A value that validation refuses stops the run, since all pay may rest on it. */
async function validateUserTables({ workspace, dependencies, period }: Plan): Promise<PayrollMessage[]> {
  const findings = await validateTables(await openSession(workspace, dependencies), period.date_paid);
  const refusals = findings.filter(({ severity }) => severity === "error");
  if (refusals.length > 0) throw new WorkspaceError(refusals);
  return findings.map((finding) => ({ ...finding, severity: "information" }));
}

/** A last chunk, in which orphaned rows are reported, and the opening run's are carried on. */
async function processOrphans(plan: Plan, orphans: Remainder["orphans"]): Promise<ChunkResult> {
  const {
    model,
    request: { opening },
  } = plan;
  const rowsOf = (name = "") => orphans.get(name) ?? NO_ROWS;
  const assignments = new AssignmentIndex(ColumnTable.of(rowsOf(opening?.balancesFile)));
  const carried = (opening ? [opening.balancesFile, opening.historyFile] : []).map((file): [string, OwnedRows] => {
    const owners = rowsOf(file).rows.map((row) => assignments.find(row.assignment_id) ?? NONE);
    const kept = [...owners.keys()].filter((row) => owners[row] !== NONE);
    return [file, { table: ColumnTable.of(rowsOf(file), kept), owners: listOf(kept.map((row) => owners[row])) }];
  });
  const chunk = { assignments, owned: new Map(carried), people: async () => undefined };
  const result = await new ChunkProcessor(plan, new MemoryTables(new Map())).process(chunk);
  const { actions } = result.state;
  const orphan = (consequence: string) => ({
    code: "UNKNOWN_ASSIGNMENT",
    message: `the table assignments has no such assignment, so ${consequence}`,
  });
  for (const name of OWNED_TABLES) {
    const { file, rows, lines } = rowsOf(name);
    checkSuspectRows(model, model.layouts[name], rowsOf(name));
    for (const [row, { assignment_id, element }] of rows.entries()) {
      const about = { assignment_id: `${assignment_id}`, ...(element && { element }), file, line: lines?.[row] };
      if (element) actions.report(NONE, { severity: "error", ...about, ...orphan("this entry is not processed") });
      else actions.report(NONE, { severity: "warning", ...about, ...orphan("this row is not used") });
    }
  }
  for (const owner of assignments.all)
    actions.report(owner, { severity: "warning", ...orphan("its balances are only carried on") });
  return result;
}

// Where a run's rows come from. Files are streamed by any number of workers, if each person's assignments stand together.
// Otherwise they are read whole, and a database is asked for a chunk at a time. All three give the same results.

import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { heldInput, type InputTables } from "../../hrms/payroll/held-chunks.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { FetchingTables } from "../../hrms/tables/fetching.js";
import { MemoryTables } from "../../hrms/tables/memory.js";
import type { AbsenceHandler, RowChunk, Snapshot, Tables } from "../../hrms/tables/source.js";
import { type ConnectOptions, notingAbsence } from "../workspace/connect.js";
import { CsvFolder } from "../workspace/csv.js";
import { openDatabase } from "../workspace/database.js";
import type { FolderWorkspace, LoadOptions } from "../workspace/load.js";
import { gatherRows, type TableSource } from "../workspace/rows.js";
import { tableSource } from "./streamed-tables.js";

export interface RowSource {
  /** Enough to find the period. */
  readonly calendars: Tables;
  /** The file of assignments, if the rows are in files. */
  readonly assignments?: TableSource;
  /** From the workspace's folder. */
  readonly files: readonly string[];
  hold(openings: readonly RowChunk[]): Promise<InputTables>;
  close(): Promise<void>;
}

export async function openRows(
  workspace: FolderWorkspace,
  options: Pick<ConnectOptions, keyof LoadOptions | "database"> & { readonly signal?: AbortSignal },
): Promise<RowSource> {
  const note = notingAbsence(workspace, options);
  const onAbsent: AbsenceHandler = (table) => table.name === "balances" || note(table);
  const snapshot = await openDatabase(workspace, options.database, onAbsent, options.signal);
  return snapshot ? inDatabase(workspace, snapshot) : inFiles(workspace, options, onAbsent);
}

/** Gives a check, which throws if any of the files has changed since. */
export function watchFiles({ folder }: FolderWorkspace, files: readonly string[]): () => void {
  const stampOf = (file: string) => {
    const status = statSync(resolve(folder, file), { throwIfNoEntry: false });
    return `${status?.ino} ${status?.size} ${status?.mtimeMs}`;
  };
  const stamps = files.map(stampOf);
  return () => {
    const file = files.find((each, at) => stampOf(each) !== stamps[at]);
    if (!file) return;
    const message = "this file changed during the run, so nothing was written";
    throw new WorkspaceError([{ file, code: "BAD_FILE", message, hint: "run the payroll again" }]);
  };
}

function inDatabase({ model }: FolderWorkspace, snapshot: Snapshot): RowSource {
  const tables = new FetchingTables(snapshot);
  const assignments = () =>
    snapshot.stream(model.layouts.assignments, ["person_id", "assignment_id", "effective_from"]);
  return {
    calendars: tables,
    files: [],
    hold: async (openings) => ({
      owned: new Map(openings.map((rows) => [rows.file, rows])),
      assignments: { file: "assignments", rows: (await gatherRows("", assignments())).rows },
      tables,
    }),
    close: () => snapshot.close(),
  };
}

async function inFiles(workspace: FolderWorkspace, options: LoadOptions, onAbsent: AbsenceHandler): Promise<RowSource> {
  const folder = new CsvFolder(workspace, options);
  const assignments = tableSource(workspace, folder, "assignments", options);
  if (!assignments) {
    const file = join(workspace.model.definitions.settings.data?.folder ?? "data", "assignments.csv");
    throw new WorkspaceError([
      { file, code: "FILE_NOT_FOUND", message: "there is no such file, so nobody can be paid" },
    ]);
  }
  return {
    calendars: await folder.load(["payroll_periods", "payrolls"]),
    assignments,
    files: [...folder.files.values()],
    async hold(openings) {
      const contents = await folder.readWhole();
      return heldInput(contents, MemoryTables.of(contents, onAbsent), openings);
    },
    async close() {},
  };
}

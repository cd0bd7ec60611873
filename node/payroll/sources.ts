// Where a run's rows come from. Files are streamed by any number of workers, if each person's assignments stand together.
// Otherwise they are read whole, and a database is asked for a chunk at a time. All three give the same results.

import { statSync } from "node:fs";
import { join } from "node:path";
import { type InputTables, NO_ROWS } from "../../hrms/payroll/held-chunks.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { FetchingTables } from "../../hrms/tables/fetching.js";
import { MemoryTables } from "../../hrms/tables/memory.js";
import type { Snapshot, Tables } from "../../hrms/tables/source.js";
import { openDatabase } from "../sql/open.js";
import { notingAbsence } from "../workspace/connect.js";
import { CsvFolder } from "../workspace/csv.js";
import type { FolderWorkspace, LoadOptions } from "../workspace/load.js";
import { gatherRows, type TableSource } from "../workspace/rows.js";
import { readBalances, runFile } from "./folder.js";
import { tableSource } from "./streamed-tables.js";

export interface RowSource {
  /** Enough to find the period. */
  readonly calendars: Tables;
  /** The file of assignments, if the rows are in files. */
  readonly assignments?: TableSource;
  hold(): Promise<Omit<InputTables, "opening">>;
  /** Throws if the rows may have changed since the source was opened. */
  confirm(): void;
  close(): Promise<void>;
}

export async function openRows(workspace: FolderWorkspace, options: LoadOptions): Promise<RowSource> {
  const onAbsent = notingAbsence(workspace, options);
  const snapshot = await openDatabase(workspace, undefined, (table) => table.name === "balances" || onAbsent(table));
  return snapshot ? inDatabase(workspace, snapshot) : inFiles(workspace, options);
}

export async function holdOpening(
  workspace: FolderWorkspace,
  folder: string | undefined,
): Promise<InputTables["opening"]> {
  return folder ? gatherRows(runFile(workspace, folder, "balances"), readBalances(workspace, folder)) : NO_ROWS;
}

function inDatabase({ model }: FolderWorkspace, snapshot: Snapshot): RowSource {
  const tables = new FetchingTables(snapshot);
  const assignments = () =>
    snapshot.stream(model.layouts.assignments, ["person_id", "assignment_id", "effective_from"]);
  return {
    calendars: tables,
    hold: async () => ({
      assignments: { file: "assignments", rows: (await gatherRows("", assignments())).rows },
      tables,
    }),
    confirm() {},
    close: () => snapshot.close(),
  };
}

async function inFiles(workspace: FolderWorkspace, options: LoadOptions): Promise<RowSource> {
  const folder = new CsvFolder(workspace, options);
  const assignments = tableSource(workspace, folder, "assignments", options);
  if (!assignments) {
    const file = join(workspace.model.definitions.settings.data?.folder ?? "data", "assignments.csv");
    throw new WorkspaceError([
      { file, code: "FILE_NOT_FOUND", message: "there is no such file, so nobody can be paid" },
    ]);
  }
  const stampOf = (file: string) => {
    const status = statSync(join(workspace.folder, file), { throwIfNoEntry: false });
    return `${status?.ino} ${status?.size} ${status?.mtimeMs}`;
  };
  const stamps = new Map([...folder.files.values()].map((file) => [file, stampOf(file)]));
  return {
    calendars: await folder.load(["payroll_periods"]),
    assignments,
    async hold() {
      const contents = await folder.readWhole();
      const onAbsent = notingAbsence(workspace, options);
      const tables = MemoryTables.of(contents, (table) => table.name === "balances" || onAbsent(table));
      return {
        assignments: contents.get("assignments") ?? NO_ROWS,
        entries: contents.get("entries") ?? NO_ROWS,
        tables,
      };
    },
    confirm() {
      const [file] = [...stamps].find(([each, stamp]) => stampOf(each) !== stamp) ?? [];
      if (!file) return;
      const message = "this file changed during the run, so nothing was written";
      throw new WorkspaceError([{ file, code: "BAD_FILE", message, hint: "run the payroll again" }]);
    },
    async close() {},
  };
}

// Reads the folder of a run.

import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { FileError } from "../../authoring/text/errors.js";
import { columnName } from "../../hrms/names.js";
import { balancesLayout, checkHeader, RUN_FILES, type RunHeader, resultsLayout } from "../../hrms/payroll/format.js";
import { checkHeadings, type Opening } from "../../hrms/payroll/plan/opening.js";
import type { StoredRun } from "../../hrms/post-run/stored-run.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import { withTable } from "../files/table.js";
import { readText } from "../files/text.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { readRows, type TableSource } from "../workspace/rows.js";

/** The header is written last, so a folder that has one is whole. `file` names it in a `WorkspaceError`. */
export function readRunHeader(folder: string, file = join(folder, RUN_FILES.header)): RunHeader {
  const path = join(folder, RUN_FILES.header);
  if (!existsSync(path)) {
    const reason = existsSync(folder) ? `it has no ${RUN_FILES.header}` : "there is no such folder";
    throw new FileError({ file: folder }, `this is not the output of a payroll run: ${reason}`);
  }
  const text = readText(path);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    throw new FileError({ file: path }, "this is not the header of a payroll run: it is not JSON");
  }
  return checkHeader(content, file);
}

/** A file of a run as a workspace's problems name it: from the workspace's folder. */
export function runFile(workspace: FolderWorkspace, folder: string, name: keyof typeof RUN_FILES): string {
  return relative(workspace.folder, join(folder, RUN_FILES[name]));
}

export function readOpening(workspace: FolderWorkspace, folder: string): Opening {
  const headerFile = runFile(workspace, folder, "header");
  return {
    header: readRunHeader(folder, headerFile),
    headerFile,
    balancesFile: runFile(workspace, folder, "balances"),
  };
}

export function balancesSource(workspace: FolderWorkspace, folder: string): TableSource {
  return {
    path: join(folder, RUN_FILES.balances),
    file: runFile(workspace, folder, "balances"),
    layout: balancesLayout(workspace.model),
    options: { decimal: "point", dateOrder: "dmy" },
  };
}

/** A run's closing balances, in the file's order. Throws a `WorkspaceError`. */
export function readBalances(workspace: FolderWorkspace, folder: string): AsyncGenerator<RowChunk> {
  return readRows(balancesSource(workspace, folder));
}

/** The folder of a run, for a report or a payment file. Its tables are read only as they are needed. */
export function openRun(workspace: FolderWorkspace, folder: string): StoredRun {
  const balances = balancesSource(workspace, folder);
  const results = {
    ...balances,
    path: join(folder, RUN_FILES.results),
    file: runFile(workspace, folder, "results"),
    layout: resultsLayout(workspace.model),
  };
  return { header: readRunHeader(folder), read: (table) => readRows({ balances, results }[table]) };
}

/** Refuses a column that the workspace has no balance for, and gives the balances that have no column. */
export function compareBalances(workspace: FolderWorkspace, folder: string): Promise<string[]> {
  const { path, file, layout } = balancesSource(workspace, folder);
  const expected = [...layout.columns.keys()];
  return withTable(path, { expected }, async ({ columns }) => {
    const headings = columns.map(({ heading }) => columnName(heading));
    checkHeadings(workspace.model, headings, file);
    return expected.filter((heading) => !headings.includes(heading));
  });
}

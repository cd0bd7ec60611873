// Reads the folder of a run.

import { existsSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { FileError } from "../../authoring/text/errors.js";
import { columnName } from "../../hrms/names.js";
import {
  balancesLayout,
  checkHeader,
  HISTORY_LAYOUT,
  RUN_FILES,
  type RunHeader,
  resultsLayout,
} from "../../hrms/payroll/format.js";
import { checkHeadings, type Opening } from "../../hrms/payroll/plan/opening.js";
import { editsInTable, type StoredRun } from "../../hrms/post-run/stored-run.js";
import type { Problem } from "../../hrms/problems.js";
import type { Columns } from "../../hrms/sources.js";
import { withTable } from "../files/table.js";
import { readText } from "../files/text.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { readColumns, type TableSource } from "../workspace/rows.js";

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
function runFile(workspace: FolderWorkspace, folder: string, name: keyof typeof RUN_FILES): string {
  return relative(workspace.folder, join(folder, RUN_FILES[name]));
}

function runSource({ folder }: FolderWorkspace, file: string, layout: Columns): TableSource {
  return { path: resolve(folder, file), file, layout, options: { decimal: "point", dateOrder: "dmy" } };
}

export function readOpening(workspace: FolderWorkspace, folder: string): Opening {
  const [headerFile, balancesFile, historyFile] = (["header", "balances", "history"] as const).map((name) =>
    runFile(workspace, folder, name),
  );
  return { header: readRunHeader(folder, headerFile), headerFile, balancesFile, historyFile };
}

/** The tables that a run reads of its openings. */
export function openingSources(workspace: FolderWorkspace, openings: readonly Opening[]): TableSource[] {
  return openings.flatMap(({ balancesFile, historyFile }) => {
    const history = runSource(workspace, historyFile, HISTORY_LAYOUT);
    return [
      runSource(workspace, balancesFile, balancesLayout(workspace.model)),
      existsSync(history.path) ? history : [],
    ].flat();
  });
}

/** The folder of a run, for a report or a payment file. Its tables are read only as they are needed. */
export function openRun(workspace: FolderWorkspace, folder: string): StoredRun {
  const layouts = { balances: balancesLayout(workspace.model), results: resultsLayout(workspace.model) };
  return {
    header: readRunHeader(folder),
    hasResults: existsSync(join(folder, RUN_FILES.results)),
    read: (table) => readColumns(runSource(workspace, runFile(workspace, folder, table), layouts[table])),
  };
}

/**
 * A run uses nothing of an opening's results, and reading them would add a third to its time. So they are checked only
 * if they have been written since the header, which a run writes last.
 */
export async function editsInResults(workspace: FolderWorkspace, folder: string): Promise<Problem[]> {
  const [header, results = 0] = [RUN_FILES.header, RUN_FILES.results].map(
    (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs,
  );
  return results > (header ?? 0) ? editsInTable(workspace.model, openRun(workspace, folder), "results") : [];
}

/** Refuses a column that the workspace has no balance for, and gives the balances that have no column. */
export function compareBalances(workspace: FolderWorkspace, { balancesFile: file }: Opening): Promise<string[]> {
  const expected = [...balancesLayout(workspace.model).columns.keys()];
  return withTable(join(workspace.folder, file), { expected }, async ({ columns }) => {
    const headings = columns.map(({ heading }) => columnName(heading));
    checkHeadings(workspace.model, headings, file);
    return expected.filter((heading) => !headings.includes(heading));
  });
}

// Reads the folder of a run.

import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { Conventions } from "../../authoring/text/cell-readers.js";
import { FileError } from "../../authoring/text/errors.js";
import { columnName } from "../../hrms/names.js";
import {
  BALANCE_COLUMNS,
  balancesLayout,
  checkHeader,
  HISTORY_LAYOUT,
  type PayrollPeriod,
  RUN_FILES,
  type RunHeader,
  type RunTable,
  resultsLayout,
} from "../../hrms/payroll/format.js";
import { defineBalances } from "../../hrms/payroll/plan/defined-balances.js";
import { checkHeadings, type Opening } from "../../hrms/payroll/plan/opening.js";
import type { StoredRun } from "../../hrms/post-run/stored-run.js";
import type { Columns } from "../../hrms/sources.js";
import { withTable } from "../files/table.js";
import { readText } from "../files/text.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { readColumns, type Selection, type TableSource } from "../workspace/rows.js";

const BYTES_SAMPLED = 64 * 1024;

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
  const path = resolve(folder, file);
  return { path, file, layout, options: conventionsIn(path) };
}

/** A run writes points and ISO dates, but a spreadsheet saves them again in its own way. A misreading fails the digest. */
function conventionsIn(path: string): Conventions {
  const start = Buffer.alloc(BYTES_SAMPLED);
  try {
    const file = openSync(path, "r");
    try {
      readSync(file, start);
    } finally {
      closeSync(file);
    }
  } catch {
    // The table's reader says what is wrong with the file.
  }
  const text = start.toString("latin1");
  const hasCommas = /^[^\n,]*;/.test(text) && !/(^|;)-?\d+\.\d+(;|$)/m.test(text);
  const isMonthFirst = /(^|[,;"\t])\d\d?\/(1[3-9]|[23]\d)\/\d{4}/m.test(text);
  return { decimal: hasCommas ? "comma" : "point", dateOrder: isMonthFirst ? "mdy" : "dmy" };
}

/** For a run of the period. */
export function readOpening(workspace: FolderWorkspace, folder: string, period: PayrollPeriod): Opening {
  const [headerFile, balancesFile, historyFile] = (["header", "balances", "history"] as const).map((name) =>
    runFile(workspace, folder, name),
  );
  const header = readRunHeader(folder, headerFile);
  const carried = defineBalances(workspace.model, period, header.period).filter(({ isCarried }) => isCarried);
  const columns = isTouched(folder, "balances")
    ? undefined
    : [...BALANCE_COLUMNS, ...carried.map(({ heading }) => heading)];
  return { header, headerFile, balancesFile, historyFile, columns };
}

/** The tables that a run reads of its openings. */
export function openingSources(workspace: FolderWorkspace, openings: readonly Opening[]): (TableSource & Selection)[] {
  return openings.flatMap(({ balancesFile, historyFile, columns }) => {
    const balances = { ...runSource(workspace, balancesFile, balancesLayout(workspace.model)), columns };
    const history = runSource(workspace, historyFile, HISTORY_LAYOUT);
    return existsSync(history.path) ? [balances, history] : [balances];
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
 * Whether a table may have been written since the header, which a run writes last. What the next run uses of an opening
 * is always checked. Checking the rest would add a third to its time, so that is done only if this is so.
 */
export function isTouched(folder: string, table: RunTable): boolean {
  const [header = 0, file = -1] = [RUN_FILES.header, RUN_FILES[table]].map(
    (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs,
  );
  return file >= header;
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

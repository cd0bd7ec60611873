// What `check` adds for a whole workspace. No database is opened, and no module loaded. Each throws a `WorkspaceError`.

import type { Diagnostic } from "../../compiler/diagnostic.js";
import { adviseOnElements } from "../../hrms/payroll/plan/advice.js";
import { checkUses } from "../../hrms/post-run/checks.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { CsvFolder } from "../workspace/csv.js";
import { type FolderWorkspace, inFolder, type LoadOptions } from "../workspace/load.js";
import { asDiagnostics } from "./messages.js";

/** As rows, this many bytes of CSV take about a gigabyte. */
const MOST_BYTES_HELD = 64 << 20;

export async function checkRows(workspace: FolderWorkspace, options: LoadOptions): Promise<void> {
  if ((workspace.model.definitions.settings.data?.source ?? "csv") !== "csv") return;
  await inFolder(workspace.folder, async () => {
    const folder = new CsvFolder(workspace, options);
    if (folder.bytes <= MOST_BYTES_HELD) return void (await folder.load());
    options.onNote?.("the CSV files are too large to hold, so their rows are not checked against each other");
    for (const name of folder.files.keys()) for await (const _ of folder.stream(workspace.model.layouts[name]));
  });
}

/** Its elements, sets, reports and payment files must fit the formulas that they use. Gives the warnings. */
export async function checkDefinitions(
  workspace: FolderWorkspace,
): Promise<(Diagnostic & { readonly file: string })[]> {
  const problems = checkUses(workspace);
  if (problems.length > 0) throw new WorkspaceError(problems, workspace.folder);
  const advice = asDiagnostics(new WorkspaceError(adviseOnElements(workspace), workspace.folder));
  return advice.map((each) => ({ ...each, severity: "warning" }));
}

import type { Diagnostic } from "../../compiler/diagnostic.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { standardOutput } from "../../node/files/output.js";
import { compileOptions, readDataFile } from "../../node/project/formula-files.js";
import { WITH_NOTES, workspaceAbove } from "../../node/project/workspaces.js";
import { explain, FAILED, REFUSED } from "./exit.js";
import { formulasIn, isWhole } from "./formula-paths.js";
import type { FormulaOptions } from "./options.js";
import { asDiagnostics } from "./problems.js";
import { paint, plural, report, say } from "./terminal.js";

export interface CheckOptions extends FormulaOptions {
  readonly json?: boolean;
  readonly denyWarnings?: boolean;
}

/** As rows, this many bytes of CSV take about a gigabyte. */
const MOST_BYTES_HELD = 64 << 20;

export async function check(paths: readonly string[], options: CheckOptions): Promise<void> {
  const settings = compileOptions(options, await readDataFile(options.data));
  const found: (Diagnostic & { readonly file: string })[] = [];
  let checked = 0;

  const refused = new Set<unknown>();
  /** One unreadable file must not hide the errors of the rest. */
  const goingOn = async <T>(work: () => Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (refused.has(error)) return undefined;
      refused.add(error);
      if (error instanceof WorkspaceError) found.push(...asDiagnostics(error));
      process.exitCode = options.json && error instanceof WorkspaceError ? REFUSED : explain(error);
      return undefined;
    }
  };

  for (const path of paths) {
    await goingOn(() => checkRows(path));
    await goingOn(() => checkDefinitions(path));
  }
  for await (const formula of formulasIn(paths, settings, goingOn)) {
    const { diagnostics } = formula.analysis;
    checked++;
    for (const diagnostic of diagnostics) found.push({ file: formula.file, ...diagnostic });
    if (diagnostics.some(({ severity }) => severity === "error" || (severity === "warning" && options.denyWarnings))) {
      process.exitCode ||= FAILED;
    }
    if (!options.json)
      await standardOutput(diagnostics.map((each) => `${formula.render(each, process.stdout)}\n`).join(""));
  }

  if (options.json) await standardOutput(`${JSON.stringify(found, null, 2)}\n`);
  else if (checked > 0) {
    const count = (severity: string): string =>
      plural(found.filter((each) => each.severity === severity).length, severity);
    say(
      paint(
        process.exitCode ? "error" : "good",
        `Checked ${plural(checked, "formula")}: ${count("error")}, ${count("warning")}.`,
      ),
    );
  }
}

/** A whole workspace's CSV files are checked too. No database is opened, and no module loaded. */
async function checkRows(path: string): Promise<void> {
  const workspace = await workspaceAbove(path);
  if (!workspace || !isWhole(workspace, path) || (workspace.model.definitions.settings.data?.source ?? "csv") !== "csv")
    return;
  const [{ CsvFolder }, { inFolder }] = await Promise.all([
    import("../../node/workspace/csv.js"),
    import("../../node/workspace/load.js"),
  ]);
  await inFolder(workspace.folder, async () => {
    const folder = new CsvFolder(workspace, WITH_NOTES);
    if (folder.bytes <= MOST_BYTES_HELD) return void (await folder.load());
    report("note", "the CSV files are too large to hold, so their rows are not checked against each other");
    for (const name of folder.files.keys()) for await (const _ of folder.stream(workspace.model.layouts[name]));
  });
}

/** A whole workspace's elements, sets, reports and payment files must fit the formulas that they use. */
async function checkDefinitions(path: string): Promise<void> {
  const workspace = await workspaceAbove(path);
  if (!workspace || !isWhole(workspace, path)) return;
  const problems = (await import("../../hrms/post-run/checks.js")).checkUses(workspace);
  if (problems.length > 0) throw new WorkspaceError(problems, workspace.folder);
}

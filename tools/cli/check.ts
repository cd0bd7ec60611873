import { resolve } from "node:path";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { FileError } from "../files/errors.js";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { standardOutput } from "../files/output.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { explain, FAILED, REFUSED } from "./exit.js";
import { compileOptions, FormulaFile, readDataFile } from "./formula-files.js";
import type { FormulaOptions } from "./formula-options.js";
import { asDiagnostics } from "./problems.js";
import { paint, plural, say } from "./terminal.js";
import { pathOf, versionAt, WITH_NOTES, workspaceAbove } from "./workspaces.js";

export interface CheckOptions extends FormulaOptions {
  readonly json?: boolean;
  readonly denyWarnings?: boolean;
}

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
      if (!(options.json && error instanceof WorkspaceError)) process.exitCode = explain(error);
      else {
        found.push(...asDiagnostics(error));
        process.exitCode = REFUSED;
      }
      return undefined;
    }
  };

  const files = new Map<string, boolean>();
  for (const path of paths) {
    await goingOn(() => checkRows(path));
    for (const file of (await goingOn(() => formulasAt(path))) ?? []) files.set(file, files.get(file) || file === path);
  }
  for (const [file, isNamed] of files) {
    const formula = await goingOn(async () => {
      const workspace = await workspaceAbove(file);
      // A workspace's folder may hold notes and SQL scripts too.
      if (workspace && !isNamed && !versionAt(workspace, file)) return undefined;
      return FormulaFile.within(workspace, file, settings);
    });
    if (!formula) continue;
    const { diagnostics } = formula.analysis;
    checked++;
    for (const diagnostic of diagnostics) found.push({ file, ...diagnostic });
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

async function formulasAt(path: string): Promise<string[]> {
  const workspace = await workspaceAbove(path);
  if (workspace && isWhole(workspace, path)) {
    const own = workspace.formulas.values().flatMap(({ versions }) => versions.map((each) => pathOf(workspace, each)));
    return [...own, ...findFiles(workspace.folder, FORMULA_FILE)].sort();
  }
  const files = findFiles(path, FORMULA_FILE);
  if (files.length === 0) throw new FileError({ file: path }, "this folder has no .ff, .txt or .sql file");
  return files;
}

/** Its folder or any of its YAML files stands for the whole of a workspace. */
function isWhole({ folder }: FolderWorkspace, path: string): boolean {
  return resolve(path) === resolve(folder) || /\.ya?ml$/i.test(path);
}

/** A whole workspace's CSV files are checked too. No database is opened, and no module loaded. */
async function checkRows(path: string): Promise<void> {
  const workspace = await workspaceAbove(path);
  if (!workspace || !isWhole(workspace, path) || (workspace.model.definitions.settings.data?.source ?? "csv") !== "csv")
    return;
  const [{ CsvFolder }, { inFolder }] = await Promise.all([
    import("../workspace/csv.js"),
    import("../workspace/load.js"),
  ]);
  await inFolder(workspace.folder, () => new CsvFolder(workspace, WITH_NOTES).load());
}

// The formulas that a list of files, folders and workspaces stands for.

import { resolve } from "node:path";
import { FileError } from "../../authoring/text/errors.js";
import type { CompileOptions } from "../../compiler/options.js";
import { FORMULA_FILE, findFiles, isBundleFile } from "../../node/files/find.js";
import { FormulaFile } from "../../node/project/formula-files.js";
import { pathOf, versionAt, workspaceAbove } from "../../node/project/workspaces.js";
import type { FolderWorkspace } from "../../node/workspace/load.js";

/** Does the work, or reports why it failed and gives nothing. */
export type GoingOn = <T>(work: () => Promise<T>) => Promise<T | undefined>;

/** Each file comes once, however many of the paths lead to it. */
export async function* formulasIn(
  paths: readonly string[],
  options: CompileOptions,
  goingOn: GoingOn,
): AsyncGenerator<FormulaFile> {
  const files = new Map<string, string>();
  const named = new Set(paths.map((path) => resolve(path)));
  for (const path of paths) {
    for (const file of (await goingOn(() => formulasAt(path))) ?? []) {
      if (!files.has(resolve(file))) files.set(resolve(file), file);
    }
  }
  for (const [absolute, file] of files) {
    const formula = await goingOn(async () => {
      const workspace = await workspaceAbove(file);
      // A workspace's folder may hold notes and SQL scripts too.
      if (workspace && !named.has(absolute) && !versionAt(workspace, file)) return undefined;
      return FormulaFile.within(workspace, file, options);
    });
    if (formula) yield formula;
  }
}

async function formulasAt(path: string): Promise<string[]> {
  if (isBundleFile(path)) throw new FileError({ file: path }, "this is a bundle, not source", "inspect verifies one");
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
export function isWhole({ folder }: FolderWorkspace, path: string): boolean {
  return resolve(path) === resolve(folder) || /\.ya?ml$/i.test(path);
}

// A workspace's elements, sets, reports and payment files name formulas too, and so are among the things that reach one.

import type { Reference } from "../../authoring/project/references.js";
import { itemName } from "../../hrms/names.js";
import { usesIn } from "../../hrms/workspace/formula-uses.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { isWhole, type ProjectReader, pathOf } from "./workspaces.js";

/** Those that name the formula, or one of the `callers` that reach it, in the workspaces that the paths stand for. */
export async function definitionsUsing(
  reader: ProjectReader,
  paths: readonly string[],
  name: string,
  callers: readonly Reference[],
): Promise<Reference[]> {
  const workspaces = new Set<FolderWorkspace>();
  for (const path of paths) {
    // Whoever read its formulas has been told if it cannot be loaded.
    const workspace = await reader.workspaceAbove(path).catch(() => undefined);
    if (workspace && isWhole(workspace, path)) workspaces.add(workspace);
  }
  const chains = new Map<string, string[] | undefined>([[itemName(name), undefined]]);
  for (const { kind, formula, through = [] } of callers) {
    if (kind === "formula" && !chains.has(itemName(formula))) chains.set(itemName(formula), [formula, ...through]);
  }
  return [...workspaces].flatMap((workspace) =>
    usesIn(workspace.model, workspace.formulas).flatMap(({ formula, at }): Reference[] => {
      if (formula === undefined || !chains.has(itemName(formula))) return [];
      const { line = 1, column = 1, ...place } = at();
      const through = chains.get(itemName(formula));
      return [{ file: pathOf(workspace, place), line, column, length: 0, kind: "formula", name, formula, through }];
    }),
  );
}

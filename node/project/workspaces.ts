// How commands find the workspace above a file. Its code is loaded only if there is one.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { report } from "../../apps/cli/terminal.js";
import type { FormulaFile as Version } from "../../hrms/definitions/formulas.js";
import { findWorkspace } from "../workspace/find.js";
import type { FolderWorkspace, LoadOptions } from "../workspace/load.js";

export const WITH_NOTES: LoadOptions = {
  onNote: (note) => report("note", note),
  onWarning: (warning) => report("warning", warning),
};

const loaded = new Map<string, Promise<FolderWorkspace>>();

/** Each is loaded once. Throws a `WorkspaceError`. */
export async function workspaceAbove(path: string): Promise<FolderWorkspace | undefined> {
  const folder = existsSync(path) ? findWorkspace(path) : undefined;
  if (folder === undefined) return undefined;
  const { loadWorkspace } = await import("../workspace/load.js");
  const workspace = loaded.get(resolve(folder)) ?? loadWorkspace(folder, WITH_NOTES);
  loaded.set(resolve(folder), workspace);
  return workspace;
}

const byPath = new WeakMap<FolderWorkspace, Map<string, Version>>();

/** Which version of which formula a file is, if it is one of the workspace's. */
export function versionAt(workspace: FolderWorkspace, path: string): Version | undefined {
  if (!byPath.has(workspace)) {
    const versions = workspace.formulas.values().flatMap((formula) => formula.versions);
    byPath.set(workspace, new Map(versions.map((version) => [resolve(workspace.folder, version.file), version])));
  }
  return byPath.get(workspace)?.get(resolve(path));
}

export function pathOf({ folder }: FolderWorkspace, { file }: { readonly file: string }): string {
  return join(folder, file);
}

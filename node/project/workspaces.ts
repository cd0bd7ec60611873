// This folder turns the paths and names that a user types into formulas and runners. A path may lead to a formula's
// file, a plain folder of them, a workspace or a bundle. The code for workspaces, YAML and bundles is loaded only when
// one is met, so that running a lone formula starts quickly.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { readScenario } from "../../authoring/scenario/read-scenario.js";
import { NO_DATA, type Scenario, type ValueSetRows, type ValueSetTable } from "../../authoring/scenario/scenario.js";
import { type Notify, note, warning } from "../../authoring/text/errors.js";
import type { FormulaFile } from "../../hrms/definitions/formulas.js";
import { readText } from "../files/text.js";
import type { Connection } from "../workspace/connect.js";
import { findWorkspace } from "../workspace/find.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { PlainFolders } from "./plain-folders.js";

/** Reads each workspace and data file once, and connects once to each workspace's data. Close it if anything ran. */
export class ProjectReader {
  private readonly workspaces = new Map<string, Promise<FolderWorkspace>>();
  private readonly connections = new Map<FolderWorkspace, Promise<Connection>>();
  private readonly dataFiles = new Map<string, Promise<Scenario>>();
  private readonly valueSets = new Map<ValueSetTable, Promise<ValueSetRows>>();
  readonly onNote = (text: string): void => this.notify(note(text));
  readonly onWarning = (text: string): void => this.notify(warning(text));

  readonly folders: PlainFolders;

  /** `paths` are the folders, outside any workspace, in which formulas look for each other. */
  constructor(
    readonly notify: Notify,
    paths: readonly string[] = [],
  ) {
    this.folders = new PlainFolders(paths);
  }

  /** Throws a `WorkspaceError`. */
  async workspaceAbove(path: string): Promise<FolderWorkspace | undefined> {
    const folder = existsSync(path) ? findWorkspace(path) : undefined;
    if (folder === undefined) return undefined;
    return once(this.workspaces, resolve(folder), async () =>
      (await import("../workspace/load.js")).loadWorkspace(folder, this),
    );
  }

  /** A mistyped assignment must fail its run, and not be paid by defaults. */
  connect(workspace: FolderWorkspace): Promise<Connection> {
    return once(this.connections, workspace, async () =>
      (await import("../workspace/connect.js")).connect(workspace, {
        onNote: this.onNote,
        onWarning: this.onWarning,
        requireAssignment: true,
      }),
    );
  }

  async readData(file: string | undefined): Promise<Scenario> {
    if (file === undefined) return NO_DATA;
    return once(this.dataFiles, file, async () => {
      const { parseDocument } = await import("../../authoring/text/document.js");
      return readScenario(parseDocument(readText(file, this.onNote), file));
    });
  }

  /** The scenario with the rows of each value set that names a table. */
  async withValueSets(scenario: Scenario): Promise<Scenario> {
    const valueSets = new Map(scenario.valueSets);
    for (const [code, set] of valueSets) {
      if ("cases" in set) continue;
      const read = async () => (await import("./value-sets.js")).readValueSet(set, this);
      valueSets.set(code, { ...set, rows: await once(this.valueSets, set, read) });
    }
    return { ...scenario, valueSets };
  }

  async close(): Promise<void> {
    // Whoever asked for a connection that could not be made has been told.
    for (const connection of this.connections.values()) await (await connection.catch(() => undefined))?.close();
  }
}

export function once<Key, T>(made: Map<Key, T>, key: Key, make: () => T): T {
  if (!made.has(key)) made.set(key, make());
  return made.get(key) as T;
}

const byPath = new WeakMap<FolderWorkspace, Map<string, FormulaFile>>();

/** Which version of which formula a file is, if it is one of the workspace's. */
export function versionAt(workspace: FolderWorkspace, path: string): FormulaFile | undefined {
  if (!byPath.has(workspace)) {
    const versions = workspace.formulaFiles;
    byPath.set(workspace, new Map(versions.map((version) => [resolve(workspace.folder, version.file), version])));
  }
  return byPath.get(workspace)?.get(resolve(path));
}

export function pathOf({ folder }: FolderWorkspace, { file }: { readonly file: string }): string {
  return join(folder, file);
}

/** Its folder or any of its YAML files stands for the whole of a workspace. */
export function isWhole({ folder }: FolderWorkspace, path: string): boolean {
  return resolve(path) === resolve(folder) || /\.ya?ml$/i.test(path);
}

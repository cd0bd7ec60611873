// A folder on disk as a `Project`, for a front end that keeps its formulas while they are edited.

import { Project } from "../../authoring/project/project.js";
import { FileError } from "../../authoring/text/errors.js";
import type { CompileOptions } from "../../compiler/options.js";
import { readText } from "../files/text.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { optionsFor } from "./formula-files.js";
import { formulaFilesIn } from "./plain-folders.js";
import { type ProjectReader, pathOf } from "./workspaces.js";

/** Each file is `root` joined to its path from there. */
export class FolderProject extends Project {
  constructor(
    readonly root: string,
    readonly workspace: FolderWorkspace | undefined,
    private readonly given: CompileOptions,
  ) {
    super();
  }

  optionsFor(file: string): CompileOptions {
    return optionsFor(this.workspace, file, this.given);
  }

  /** For an unsaved buffer or a new file. */
  edit(file: string, source: string): void {
    this.set(file, source, this.optionsFor(file));
  }
}

/** All the formulas at or under a folder, or the whole of the workspace that it is in. Throws a `WorkspaceError`. */
export async function openProject(
  reader: ProjectReader,
  folder: string,
  options: CompileOptions = { infer: true },
): Promise<FolderProject> {
  const workspace = await reader.workspaceAbove(folder);
  const project = new FolderProject(workspace?.folder ?? folder, workspace, options);
  if (workspace) for (const each of workspace.formulaFiles) project.edit(pathOf(workspace, each), each.source);
  for (const file of workspace ? [] : formulaFilesIn(folder)) {
    try {
      project.edit(file, readText(file));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      reader.onWarning(`${file} is passed over: ${error.reason}`);
    }
  }
  return project;
}

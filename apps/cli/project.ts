import { statSync } from "node:fs";
import { ProjectReader } from "../../node/project/workspaces.js";
import { CommandError } from "./exit.js";
import { show } from "./terminal.js";

/** A reader whose project is what the command names: its paths, and the folder of `--project`. */
export function readerFor({ project }: { readonly project?: string }, paths: readonly string[] = []): ProjectReader {
  if (project === undefined) return new ProjectReader(show, paths);
  if (!statSync(project, { throwIfNoEntry: false })?.isDirectory())
    throw new CommandError(`there is no folder ${project}`);
  return new ProjectReader(show, [project, ...paths]);
}

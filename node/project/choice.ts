// Which formula a user means by a file or a name, and which of its versions.

import { existsSync, statSync } from "node:fs";
import { type FindVersions, type LoadedFormula, latestFirst } from "../../authoring/project/formula.js";
import { stem } from "../../authoring/project/project.js";
import { CannotRun, RequestError } from "../../authoring/text/errors.js";
import { type CompileOptions, nearest } from "../../compiler/index.js";
import type { FormulaFiles } from "../../hrms/definitions/formulas.js";
import { covers, noVersion } from "../../hrms/effective-dates.js";
import { isBundleFile } from "../files/find.js";
import { columnKey } from "../files/header.js";
import type { FolderWorkspace } from "../workspace/load.js";
import type { BundleFile } from "./bundle-file.js";
import { clash, FormulaLoader, readFormula } from "./formula-files.js";
import { type ProjectReader, pathOf, versionAt } from "./workspaces.js";

export interface ChoiceOptions extends Pick<CompileOptions, "dialect" | "type"> {
  /** Which of a bundle's formulas. */
  readonly formula?: string;
  /** Where a name is looked for, if not from the current folder. */
  readonly folder?: string;
  /** Whether runs will have dates of their own, so that the scenario's must not pick a version. */
  readonly everyVersion?: boolean;
}

export interface FormulaChoice {
  readonly workspace?: FolderWorkspace;
  readonly bundle?: BundleFile;
  /** Compiles one version, unless no date says which is meant. Then it compiles all, and the latest comes first. */
  load(options: CompileOptions): { versions: LoadedFormula[]; findVersions: FindVersions };
}

/** A name is looked for in the workspace at or above `options.folder`, or else in the project's folders. `day` picks a version. */
export async function chooseFormula(
  reader: ProjectReader,
  fileOrName: string,
  options: ChoiceOptions,
  day?: string,
): Promise<FormulaChoice> {
  const isFile = existsSync(fileOrName) && !statSync(fileOrName).isDirectory();
  const workspace = await reader.workspaceAbove(isFile ? fileOrName : (options.folder ?? "."));
  if (isBundleFile(fileOrName)) {
    const flag = options.dialect ? "--dialect" : options.type && "--type";
    if (flag) throw new RequestError("a bundle is compiled already", `give ${flag} to build instead`);
    const bundle = new (await import("./bundle-file.js")).BundleFile(fileOrName, workspace?.hostCatalog);
    const findVersions = (name: string) => bundle.versionsOf(name);
    return { workspace, bundle, load: () => ({ versions: bundle.choose(options.formula, day), findVersions }) };
  }
  if (options.formula !== undefined)
    throw new RequestError(`--formula chooses from a bundle, and ${fileOrName} is not one`);

  let files = [fileOrName];
  const given = workspace && isFile ? versionAt(workspace, fileOrName) : undefined;
  if (!workspace && !existsSync(fileOrName)) files = findInFolders(reader, fileOrName, options.folder ?? ".");
  else if (workspace && (!isFile || (given && day !== undefined && !workspace.formulas.get(given.name)?.namesakes))) {
    const { name, versions, namesakes } = findByName(workspace, given?.name ?? fileOrName);
    if (namesakes)
      throw clash(
        name,
        [...versions, ...namesakes].map((version) => pathOf(workspace, version)),
      );
    const chosen = day === undefined ? versions.toSorted(latestFirst) : versions.filter((each) => covers(each, day));
    if (chosen.length === 0) throw new CannotRun(noVersion(`the formula ${name}`, day, versions).message);
    files = chosen.map((version) => pathOf(workspace, version));
    if (given && given !== chosen[0]) reader.onNote(`on ${day}, ${name} is ${files[0]}`);
  }
  // The file may be a pipe, which can be read only once.
  let sources: string[] = [];
  return {
    workspace,
    load(settings) {
      const versions = files.map((file, index) => readFormula(workspace, file, settings, sources[index]));
      sources = versions.map(({ source }) => source);
      return {
        versions,
        findVersions: new FormulaLoader(reader, settings, versions).calleesOf(versions[0], workspace),
      };
    },
  };
}

/** A name that no formula has is taken for a file's, so that the error says that there is no such file. */
function findInFolders({ folders }: ProjectReader, name: string, folder: string): string[] {
  const files = /[\\/]|\.\w{2,4}$/.test(name) ? [] : folders.find(name, folder);
  if (files.length > 1) throw clash(name, files);
  return files.length > 0 ? files : [name];
}

function findByName({ formulas }: FolderWorkspace, name: string): FormulaFiles {
  const named = formulas.get(name);
  if (named) return named;
  const all = formulas.values();
  const byFile = all.filter(({ versions }) => versions.some(({ file }) => columnKey(stem(file)) === columnKey(name)));
  if (byFile.length === 1) return byFile[0];
  const meant = nearest(
    stem(name),
    all.map((formula) => formula.name),
  );
  throw new RequestError(`${name} is neither a file nor a formula of the workspace`, meant && `did you mean ${meant}?`);
}

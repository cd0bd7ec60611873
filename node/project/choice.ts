// Which files a command means by a formula's file or name, and where the formulas that it calls are.

import { existsSync, statSync } from "node:fs";
import { CommandError, FAILED } from "../../apps/cli/exit.js";
import type { ChoiceOptions } from "../../apps/cli/options.js";
import { report } from "../../apps/cli/terminal.js";
import { nearest } from "../../compiler/index.js";
import type { CompileOptions } from "../../compiler/options.js";
import type { FormulaFiles } from "../../hrms/definitions/formulas.js";
import { covers, noVersion } from "../../hrms/effective-dates.js";
import { isBundleFile } from "../files/find.js";
import { columnKey } from "../files/header.js";
import type { FolderWorkspace } from "../workspace/load.js";
import type { BundleFile } from "./bundle-file.js";
import { FormulaFile, type LoadedFormula, Neighbours, stem } from "./formula-files.js";
import { pathOf, versionAt, workspaceAbove } from "./workspaces.js";

export interface FormulaChoice {
  readonly workspace?: FolderWorkspace;
  /** One file, unless no date says which version is meant. Then the latest comes first. */
  readonly files: readonly string[];
  readonly day?: string;
  /** If the file is a bundle: that, and the name asked for in it. */
  readonly bundle?: BundleFile;
  readonly name?: string;
}

export interface Callees {
  find(name: string): LoadedFormula | undefined;
  /** One that has been found, by the name that an error gives it. */
  named(name: string): LoadedFormula | undefined;
}

/** A name is looked for in the workspace at or above `options.folder`. `day` picks a version. */
export async function chooseFormula(fileOrName: string, options: ChoiceOptions, day?: string): Promise<FormulaChoice> {
  const isFile = existsSync(fileOrName) && !statSync(fileOrName).isDirectory();
  const workspace = await workspaceAbove(isFile ? fileOrName : (options.folder ?? "."));
  if (isBundleFile(fileOrName)) {
    if (options.dialect) throw new CommandError("a bundle is compiled already", "give --dialect to build instead");
    const bundle = new (await import("./bundle-file.js")).BundleFile(fileOrName, workspace?.catalog);
    return { workspace, files: [fileOrName], day, bundle, name: options.formula };
  }
  if (options.formula !== undefined)
    throw new CommandError(`--formula chooses from a bundle, and ${fileOrName} is not one`);
  if (!workspace) return { files: [fileOrName] };
  const given = isFile ? versionAt(workspace, fileOrName) : undefined;
  if (isFile && (!given || day === undefined)) return { workspace, files: [fileOrName], day };

  const { name, versions } = findByName(workspace, given?.name ?? fileOrName);
  const chosen = day === undefined ? versions.toSorted(latestFirst) : versions.filter((each) => covers(each, day));
  if (chosen.length === 0)
    throw new CommandError(noVersion(`the formula ${name}`, day, versions).message, undefined, FAILED);
  if (given && given !== chosen[0]) report("note", `on ${day}, ${name} is ${pathOf(workspace, chosen[0])}`);
  return { workspace, files: chosen.map((version) => pathOf(workspace, version)), day };
}

/** The versions that were chosen. */
export function loadChoice(choice: FormulaChoice, options: CompileOptions): LoadedFormula[] {
  const { workspace, files, day, bundle, name } = choice;
  return bundle?.choose(name, day) ?? files.map((file) => FormulaFile.within(workspace, file, options));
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
  throw new CommandError(`${name} is neither a file nor a formula of the workspace`, meant && `did you mean ${meant}?`);
}

function latestFirst(left: { from?: string | null }, right: { from?: string | null }): number {
  return (left.from ?? "") < (right.from ?? "") ? 1 : -1;
}

export function calleesOf(first: LoadedFormula, options: CompileOptions, choice: FormulaChoice): Callees {
  const { workspace, day, bundle } = choice;
  if (bundle) return { find: (name) => bundle.find(name, day), named: (name) => bundle.find(name, day) };
  if (!workspace) return new Neighbours(first as FormulaFile, options);
  const loaded = new Map([[workspace.formulas.get(first.inspection.name), first]]);
  const find = (name: string): LoadedFormula | undefined => {
    const formula = workspace.formulas.get(name);
    if (!formula) return undefined;
    if (!loaded.has(formula)) {
      const versions = formula.versions.toSorted(latestFirst);
      const version = versions.find((each) => day !== undefined && covers(each, day)) ?? versions[0];
      loaded.set(formula, FormulaFile.within(workspace, pathOf(workspace, version), options));
    }
    return loaded.get(formula);
  };
  return { find, named: find };
}

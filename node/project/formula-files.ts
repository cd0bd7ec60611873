// The one place where a file becomes a formula, and where the formulas that it calls are looked for.

import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { requireContract } from "../../authoring/project/contracts.js";
import { type FindVersions, latestFirst, type SourceFormula } from "../../authoring/project/formula.js";
import { analyseFile, stem } from "../../authoring/project/project.js";
import { FileError, RequestError } from "../../authoring/text/errors.js";
import { type CompileOptions, readHeading } from "../../compiler/index.js";
import { FORMULA_FILE, findFiles, isBundleFile } from "../files/find.js";
import { columnKey } from "../files/header.js";
import { readText } from "../files/text.js";
import { ROOT_FILE } from "../workspace/find.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { isWhole, once, type ProjectReader, pathOf, versionAt } from "./workspaces.js";

/** In a workspace, a formula has the name, type and dates given there, and infers only if the workspace does. */
export function optionsFor(
  workspace: FolderWorkspace | undefined,
  file: string,
  given: CompileOptions,
): CompileOptions {
  if (!workspace) return given;
  const own = workspace.optionsFor(versionAt(workspace, file)?.file ?? "");
  const infer = own.infer && (given.infer ?? true);
  return {
    ...own,
    name: own.name ?? given.name,
    type: given.type ?? own.type,
    dialect: given.dialect ?? own.dialect,
    infer,
  };
}

export function readFormula(
  workspace: FolderWorkspace | undefined,
  file: string,
  given: CompileOptions,
  source = (workspace && versionAt(workspace, file)?.source) ?? readText(file),
): SourceFormula {
  const options = optionsFor(workspace, file, given);
  if (given.type === undefined) return analyseFile(file, source, options);
  const name = options.name ?? readHeading(source).name ?? stem(file);
  return analyseFile(file, source, { ...options, type: requireContract(given.type, options.catalog, name).name });
}

/** Those at or under a plain folder. A workspace beneath it is a project of its own. */
export function formulaFilesIn(folder: string): string[] {
  return findFiles(folder, FORMULA_FILE, { enters: (subfolder) => !existsSync(join(subfolder, ROOT_FILE)) });
}

/** Gives the formulas that one may call: those of its workspace, or else those beside it. Each is compiled once. */
export function calleeFinder(
  caller: SourceFormula,
  workspace: FolderWorkspace | undefined,
  options: CompileOptions,
): FindVersions {
  const loaded = new Map([[resolve(caller.file), caller]]);
  const load = (file: string) =>
    once(loaded, resolve(file), () => readFormula(workspace, file, { ...options, type: undefined }));
  if (workspace) {
    const versionsOf = (name: string) => workspace.formulas.get(name)?.versions.toSorted(latestFirst) ?? [];
    return (name) => versionsOf(name).map((version) => load(pathOf(workspace, version)));
  }
  let neighbours: NamedFile[] | undefined;
  return (name) => {
    if (name.toUpperCase() === caller.inspection.name.toUpperCase()) return [caller];
    neighbours ??= findFiles(dirname(caller.file), FORMULA_FILE, { recursive: false }).map(withHeading);
    return filesNamed(name, neighbours).map(load);
  };
}

interface NamedFile {
  readonly file: string;
  /** The name in its `Formula Name:` comment, which outranks the file's own. */
  readonly heading?: string;
}

/** A file that cannot be read, such as a huge export named .txt, matters only if it is the one called. */
function withHeading(file: string): NamedFile {
  try {
    return { file, heading: readHeading(readText(file)).name };
  } catch (error) {
    if (error instanceof FileError) return { file };
    throw error;
  }
}

function filesNamed(name: string, candidates: readonly NamedFile[]): string[] {
  const key = columnKey(name);
  const headed = candidates.filter(({ heading }) => heading !== undefined && columnKey(heading) === key);
  const matches = headed.length > 0 ? headed : candidates.filter(({ file }) => columnKey(stem(file)) === key);
  const files = matches.map(({ file }) => file);
  if (files.length <= 1) return files;
  throw new RequestError(
    `the formula ${name} is in both ${files.join(" and ")}`,
    "rename one, or move it to another folder",
  );
}

/**
 * The formulas that some files, folders and workspaces stand for. Each file comes once, however many of the paths lead
 * to it. One that cannot be read must not hide the rest, so its error goes to `onError`.
 */
export async function* formulasIn(
  reader: ProjectReader,
  paths: readonly string[],
  options: CompileOptions,
  onError: (error: unknown) => void,
): AsyncGenerator<SourceFormula> {
  const files = new Map<string, string>();
  const named = new Set(paths.map((path) => resolve(path)));
  for (const path of paths) {
    for (const file of (await formulasAt(reader, path).catch(onError)) ?? []) once(files, resolve(file), () => file);
  }
  for (const [absolute, file] of files) {
    try {
      const workspace = await reader.workspaceAbove(file);
      // A workspace's folder may hold notes and SQL scripts too.
      if (!workspace || named.has(absolute) || versionAt(workspace, file)) yield readFormula(workspace, file, options);
    } catch (error) {
      onError(error);
    }
  }
}

async function formulasAt(reader: ProjectReader, path: string): Promise<string[]> {
  if (isBundleFile(path)) throw new FileError({ file: path }, "this is a bundle, not source", "inspect verifies one");
  const workspace = await reader.workspaceAbove(path);
  if (workspace && isWhole(workspace, path)) {
    const own = workspace.formulaFiles.map((each) => pathOf(workspace, each));
    return [...own, ...findFiles(workspace.folder, FORMULA_FILE)].sort();
  }
  const files = findFiles(path, FORMULA_FILE);
  if (files.length === 0) throw new FileError({ file: path }, "this folder has no .ff, .txt or .sql file");
  return files;
}

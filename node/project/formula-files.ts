// The one place where a file becomes a formula, and where the formulas that it calls are looked for.

import { dirname, resolve } from "node:path";
import { requireContract } from "../../authoring/project/contracts.js";
import { type FindVersions, latestFirst, type SourceFormula } from "../../authoring/project/formula.js";
import { analyseFile, stem } from "../../authoring/project/project.js";
import { FileError, note, plural, RequestError } from "../../authoring/text/errors.js";
import { formatList } from "../../compiler/diagnostics/reporter.js";
import { type CompileOptions, readHeading } from "../../compiler/index.js";
import { FORMULA_FILE, findFiles, isBundleFile } from "../files/find.js";
import { checkNotExport } from "../files/formats.js";
import { readText } from "../files/text.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { isOtherText } from "./plain-folders.js";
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
  source = (workspace && versionAt(workspace, file)?.source) ?? readSource(file),
): SourceFormula {
  const options = optionsFor(workspace, file, given);
  if (given.type === undefined) return analyseFile(file, source, options);
  const name = options.name ?? readHeading(source).name ?? stem(file);
  return analyseFile(file, source, { ...options, type: requireContract(given.type, options.catalog, name).name });
}

function readSource(file: string): string {
  checkNotExport(file);
  return readText(file);
}

/** Finds the formulas that others call, and compiles each once. */
export class FormulaLoader {
  private readonly loaded: Map<string, SourceFormula>;

  constructor(
    private readonly reader: ProjectReader,
    private readonly options: CompileOptions,
    known: readonly SourceFormula[],
  ) {
    this.loaded = new Map(known.map((formula) => [resolve(formula.file), formula]));
  }

  /** A type that the user names is not that of the formulas that are called. */
  load(workspace: FolderWorkspace | undefined, file: string): SourceFormula {
    return once(this.loaded, resolve(file), () => readFormula(workspace, file, { ...this.options, type: undefined }));
  }

  /** Its versions, the latest first, and any other file that has its name. */
  filesNamed(name: string, caller: SourceFormula, workspace: FolderWorkspace | undefined): string[] {
    if (workspace) {
      const { versions = [], namesakes = [] } = workspace.formulas.get(name) ?? {};
      return [...versions.toSorted(latestFirst), ...namesakes].map((version) => pathOf(workspace, version));
    }
    if (name.toUpperCase() === caller.inspection.name.toUpperCase()) return [caller.file];
    return this.reader.folders.find(name, dirname(caller.file));
  }

  /** What a run of `first` calls. A name that two files have is refused, since either might be meant. */
  calleesOf(first: SourceFormula, workspace: FolderWorkspace | undefined): FindVersions {
    return (name) => {
      const files = this.filesNamed(name, first, workspace);
      if (workspace ? workspace.formulas.get(name)?.namesakes : files.length > 1) throw clash(name, files);
      return files.map((file) => this.load(workspace, file));
    };
  }
}

export function clash(name: string, files: readonly string[]): RequestError {
  const hint = "rename one, or move it out of the project";
  return new RequestError(`the formula ${name} is in both ${files.join(" and ")}`, hint);
}

/**
 * The formulas that some files, folders and workspaces stand for. Each file comes once, however many of the paths lead
 * to it. One that cannot be read must not hide the rest, so its error goes to `onError`.
 */
export async function readFormulas(
  reader: ProjectReader,
  paths: readonly string[],
  options: CompileOptions,
  onError: (error: unknown) => void,
): Promise<SourceFormula[]> {
  const files = new Map<string, string>();
  const named = new Set(paths.map((path) => resolve(path)));
  for (const path of paths) {
    for (const file of (await formulasAt(reader, path).catch(onError)) ?? []) once(files, resolve(file), () => file);
  }
  const formulas: SourceFormula[] = [];
  const passedOver: string[] = [];
  const otherTexts: string[] = [];
  for (const [absolute, file] of files) {
    try {
      const workspace = await reader.workspaceAbove(file);
      // A folder may hold notes and SQL scripts too.
      if (workspace && !named.has(absolute) && !versionAt(workspace, file)) {
        if (workspace.model.definitions.settings.infer) passedOver.push(file);
        continue;
      }
      const formula = readFormula(workspace, file, options);
      if (!workspace && !named.has(absolute) && isOtherText(formula)) otherTexts.push(file);
      else formulas.push(formula);
    } catch (error) {
      onError(error);
    }
  }
  notePassedOver(reader, passedOver, "in a workspace, a .txt or .sql file is a formula only under formulas/");
  notePassedOver(reader, otherTexts, "nothing there looks like a formula; to have such a file read as one, name it");
  return formulas;
}

function notePassedOver(reader: ProjectReader, files: readonly string[], hint: string): void {
  if (files.length === 0) return;
  const shown = files.length > 5 ? [...files.slice(0, 4), plural(files.length - 4, "more file")] : files;
  reader.notify(note(`${formatList(shown, "and")} ${files.length > 1 ? "are" : "is"} passed over`, hint));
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

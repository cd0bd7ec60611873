// One project in an editor: its formulas as they now stand, and what is wrong with the files round them.

import { existsSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { CheckedSource } from "../../authoring/editor/checked-source.js";
import type { Target } from "../../authoring/editor/navigation.js";
import { calleesOf, type SourceFormula } from "../../authoring/project/formula.js";
import { stem } from "../../authoring/project/project.js";
import { FileError } from "../../authoring/text/errors.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { readHeading } from "../../compiler/lexer/comments.js";
import { itemName } from "../../hrms/names.js";
import { type Place, WorkspaceError } from "../../hrms/problems.js";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { readText } from "../files/text.js";
import { asDiagnostics } from "../project/messages.js";
import { FolderProject, openProject } from "../project/open-project.js";
import { formulaFilesIn, isOtherText } from "../project/plain-folders.js";
import { ProjectReader, versionAt } from "../project/workspaces.js";
import { DEFINITIONS_FOLDER } from "../workspace/load.js";
import { diagnosticOf } from "./data-files.js";

const SECTIONS = {
  item: "items",
  global: "globals",
  function: "functions",
  context: "contexts",
  table: "tables",
  lookup: "lookups",
  formula: "formulas",
} as const;

export class OpenProject {
  formulas: FolderProject;
  /** Those of a workspace's definitions, and of files that cannot be read. */
  private problems: (Diagnostic & { readonly file: string })[] = [];
  private loading: Promise<void> | undefined;

  constructor(
    readonly kind: "workspace" | "folder" | "neighbours" | "buffer",
    readonly root: string,
    private readonly unsaved: () => [file: string, source: string][],
  ) {
    this.formulas = new FolderProject(root, undefined, { infer: true });
  }

  /** All that may have diagnostics. */
  get files(): string[] {
    return [...this.formulas.files, ...this.problems.map(({ file }) => file)];
  }

  /** Those to watch, for an editor that cannot. */
  get folders(): string[] {
    const own = [this.root, join(this.root, DEFINITIONS_FOLDER), ...[...this.files, ...this.sources].map(dirname)];
    return this.kind === "buffer" ? [] : [...new Set(own)];
  }

  /** The files that a workspace was read from, besides its formulas. */
  private get sources(): string[] {
    const { documents = [], tables = [] } = this.formulas.workspace?.sources ?? {};
    return [...documents, ...tables].map(({ file }) => join(this.root, file));
  }

  get isLoaded(): boolean {
    return this.loading !== undefined;
  }

  ready(): Promise<void> {
    return this.loading ?? this.reload();
  }

  /** While a workspace's definitions have mistakes, the last good ones serve. */
  reload(): Promise<void> {
    this.loading = (this.loading ?? Promise.resolve()).then(async () => {
      const earlier = this.formulas;
      this.problems = [];
      const loaded = this.kind === "workspace" ? await this.loadWorkspace() : undefined;
      this.formulas = loaded ?? earlier;
      if (!loaded) {
        const listed = earlier.workspace ? [] : this.listFormulas();
        for (const file of new Set([...earlier.files, ...listed])) this.read(file);
      }
      for (const [file, source] of this.unsaved()) this.formulas.edit(file, source);
    });
    return this.loading;
  }

  /** Takes a buffer's text, or else the disk's. Gives the other files whose diagnostics may have changed. */
  update(file: string, source?: string): string[] {
    const before = this.formulas.get(file);
    if (source !== undefined) this.formulas.edit(file, source);
    else if (this.formulas.workspace && !versionAt(this.formulas.workspace, file)) this.formulas.delete(file);
    else this.read(file);
    const after = this.formulas.get(file);
    const called = [before, after].flatMap((formula) => formula?.inspection.formulas ?? []);
    const callees =
      callsOf(before) === callsOf(after) ? [] : called.flatMap(({ name }) => this.formulas.versionsOf(name, file));
    if (contractOf(before) === contractOf(after)) return callees.map((formula) => formula.file);
    const names = new Set([stem(file), before?.inspection.name ?? "", after?.inspection.name ?? ""].map(itemName));
    const callers = this.formulas.formulas.filter(({ inspection }) =>
      [inspection, ...calleesOf(inspection)].some(({ name }) => names.has(itemName(name))),
    );
    return [...callees, ...callers].map((formula) => formula.file);
  }

  /** A workspace settles which files are its formulas, and their names, as it loads. */
  needsReload(file: string): boolean {
    if (this.kind !== "workspace") return false;
    const version = this.formulas.workspace && versionAt(this.formulas.workspace, file);
    if (!version || this.problems.length > 0) return true;
    try {
      return JSON.stringify(readHeading(readText(file))) !== JSON.stringify(readHeading(version.source));
    } catch {
      return true;
    }
  }

  dependsOn(path: string): boolean {
    if (this.kind !== "workspace") return false;
    return (
      this.problems.length > 0 || this.sources.includes(path) || path.startsWith(join(this.root, DEFINITIONS_FOLDER))
    );
  }

  /** An editor reports a folder that came or went, and not the files in it. */
  mayHaveMoved(path: string): boolean {
    if (!path.startsWith(join(this.root, sep)) && path !== this.root) return false;
    if (!existsSync(path)) return [...this.files, ...this.sources].some((file) => file.startsWith(path + sep));
    return this.kind !== "neighbours" && statSync(path).isDirectory();
  }

  /** A closed .txt or .sql file may be a note or a script, so in a plain folder it must first look like a formula. */
  diagnostics(file: string, isOpen: boolean): Diagnostic[] {
    const problems = this.problems.filter((problem) => problem.file === file);
    const formula = this.formulas.get(file);
    if (!formula || (!isOpen && this.kind === "neighbours")) return problems;
    const isFormula = isOpen || this.formulas.workspace || !isOtherText(formula);
    return isFormula ? [...problems, ...this.formulas.diagnostics(file)] : [];
  }

  checked(formula: SourceFormula): CheckedSource {
    return new CheckedSource(formula.source, this.formulas.optionsFor(formula.file), formula.analysis);
  }

  /** Where a workspace's YAML defines it. */
  definitionOf({ kind, name }: Target): Place | undefined {
    const section = SECTIONS[kind as keyof typeof SECTIONS];
    const place = section && this.formulas.workspace?.model.definitions[section].get(name)?.at();
    return place && { ...place, file: join(this.root, place.file) };
  }

  /** The definitions, tests and data files in which a name of these formulas appears. A rename does not change them. */
  otherFilesWith(name: string, owners: readonly SourceFormula[]): string[] {
    const folders =
      this.kind === "workspace" ? [this.root] : this.kind === "buffer" ? [] : owners.map(({ file }) => dirname(file));
    const word = new RegExp(
      `(?<![\\p{L}\\p{N}_])${name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}(?![\\p{L}\\p{N}_])`,
      "iu",
    );
    return [...new Set(folders)]
      .flatMap((folder) =>
        findFiles(folder, /\.(ya?ml|test\.(json|csv|tsv))$/i, { recursive: this.kind === "workspace" }),
      )
      .filter((file) => word.test(this.attempt(() => readText(file), false) ?? ""));
  }

  private async loadWorkspace(): Promise<FolderProject | undefined> {
    try {
      return await openProject(new ProjectReader(() => {}), this.root);
    } catch (error) {
      if (error instanceof WorkspaceError) this.problems.push(...asDiagnostics(error));
      else this.note(error);
      return undefined;
    }
  }

  private listFormulas(): string[] {
    if (this.kind === "buffer") return [];
    const list = () =>
      this.kind === "neighbours" ? findFiles(this.root, FORMULA_FILE, { recursive: false }) : formulaFilesIn(this.root);
    return this.attempt(list, true) ?? [];
  }

  private read(file: string): void {
    this.problems = this.problems.filter((problem) => problem.file !== file || problem.code !== "FILE_ERROR");
    const source = existsSync(file) ? this.attempt(() => readText(file), /\.ff$/i.test(file)) : undefined;
    if (source === undefined) this.formulas.delete(file);
    else this.formulas.edit(file, source);
  }

  private attempt<T>(work: () => T, reports: boolean): T | undefined {
    try {
      return work();
    } catch (error) {
      if (reports || !(error instanceof FileError)) this.note(error);
      return undefined;
    }
  }

  private note(error: unknown): void {
    if (!(error instanceof FileError)) throw error;
    this.problems.push({ ...diagnosticOf(error), file: error.place.file });
  }
}

/** All that the checks of a formula's callers look at. */
function contractOf(formula: SourceFormula | undefined): string {
  if (!formula) return "";
  const { name, inputs, outputs, contexts, items, functions, tables, formulas } = formula.inspection;
  const lists = [inputs, outputs, contexts].map((list) => list.map((each) => `${each.name} ${each.type}`));
  const asksHost = [items, functions, tables, formulas].some(({ length }) => length > 0);
  return [name, ...lists, asksHost, formula.diagnostics.some(({ severity }) => severity === "error")].join(";");
}

/** All that the checks of the formulas that it calls look at. */
function callsOf(formula: SourceFormula | undefined): string {
  const called = formula?.inspection.formulas ?? [];
  return called.length === 0 ? "" : JSON.stringify(called, ["name", "calls", "inputs", "outputs"]);
}

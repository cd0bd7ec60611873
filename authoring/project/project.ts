// A project is a set of formulas that may call each other: a workspace's, a plain folder's, or those open in an editor.
// This folder answers questions about such a set: whether its calls fit (across.ts), and who uses a name (references.ts).
//
// Naming a file takes only its comments, so a formula is analysed when it is first asked for. An edit to one file then
// costs that file and the formulas that it calls, however large the project is.

import { type CompileOptions, type Diagnostic, readHeading } from "../../compiler/index.js";
import { itemName } from "../../hrms/names.js";
import { analyseWithProductSignatures } from "../../hrms/product/signatures.js";
import { withChecksAcross } from "./across.js";
import { latestFirst, mayCall, SourceFormula } from "./formula.js";

/** The formula has the name in its options, or else that in its `Formula Name:` comment, or else its file's. */
export function analyseFile(file: string, source: string, options: CompileOptions): SourceFormula {
  const name = options.name ?? readHeading(source).name ?? stem(file).toUpperCase();
  const analysis = analyseWithProductSignatures(source, { ...options, name });
  return new SourceFormula(file, source, analysis, options.effectiveFrom, options.effectiveTo);
}

export function stem(file: string): string {
  return file.replace(/^.*[\\/]/, "").replace(/(?<=.)\.[^.]*$/, "");
}

function folderOf(file: string): string {
  return file.replace(/[^\\/]*$/, "");
}

/** Finds files by the names of their formulas, in which case and punctuation do not count. */
export class FormulaIndex {
  private readonly byName = new Map<string, string[]>();
  private readonly byStem = new Map<string, string[]>();
  readonly names: string[] = [];
  readonly files: string[] = [];

  /** `name` is that in the file's comment or its workspace. Without `byStem`, a call cannot use the file's own name. */
  add(file: string, name: string | undefined, byStem = true): void {
    const push = (files: Map<string, string[]>, key: string) => files.set(key, [...(files.get(key) ?? []), file]);
    if (name !== undefined) push(this.byName, itemName(name));
    if (byStem) push(this.byStem, itemName(stem(file)));
    this.files.push(file);
    this.names.push(name ?? stem(file).toUpperCase());
  }

  /** A name in a comment outranks a file's own, and files beside the caller outrank the rest. */
  find(name: string, caller?: string): string[] {
    const ranks = [this.byName, this.byStem].map((files) => files.get(itemName(name)) ?? []);
    const isBeside = (file: string) => caller !== undefined && folderOf(file) === folderOf(caller);
    return [...ranks.map((files) => files.filter(isBeside)), ...ranks].find((files) => files.length > 0) ?? [];
  }

  /** Every file whose formula might have this name. */
  candidates(name: string): string[] {
    return [...new Set([this.byName, this.byStem].flatMap((files) => files.get(itemName(name)) ?? []))];
  }
}

interface Entry {
  readonly source: string;
  readonly options: CompileOptions;
  readonly name?: string;
  readonly mayCall: boolean;
  formula?: SourceFormula;
}

const INFERRING: CompileOptions = { infer: true };

export class Project {
  private readonly entries = new Map<string, Entry>();
  private cachedIndex?: FormulaIndex;

  /** Adds a file, or replaces it. Nothing is analysed again unless the source or an option has changed. */
  set(file: string, source: string, options: CompileOptions = INFERRING): void {
    const old = this.entries.get(file);
    if (old?.source === source && areAlike(old.options, options)) return;
    const name = options.name ?? readHeading(source).name;
    this.entries.set(file, { source, options, name, mayCall: mayCall(source) });
    if (!old || old.name !== name || old.options.name !== options.name) this.cachedIndex = undefined;
  }

  delete(file: string): void {
    if (this.entries.delete(file)) this.cachedIndex = undefined;
  }

  get files(): string[] {
    return [...this.entries.keys()];
  }

  get(file: string): SourceFormula | undefined {
    const entry = this.entries.get(file);
    if (entry) entry.formula ??= analyseFile(file, entry.source, entry.options);
    return entry?.formula;
  }

  /** This analyses every file. */
  get formulas(): SourceFormula[] {
    return this.load(this.files);
  }

  /** The name of each file's formula. */
  get names(): readonly string[] {
    return this.index.names;
  }

  /** What a call of this name runs, the latest version first. `caller` is the file that makes the call. */
  readonly versionsOf = (name: string, caller?: string): SourceFormula[] => {
    // Dated versions are one formula, wherever their files are.
    const isDated = this.index.find(name).some((file) => this.entries.get(file)?.options.name !== undefined);
    return this.load(this.index.find(name, isDated ? undefined : caller)).sort(latestFirst);
  };

  /** A file's own diagnostics, and those that only the other formulas can show. */
  diagnostics(file: string): Diagnostic[] {
    const formula = this.get(file);
    if (!formula) return [];
    return withChecksAcross(formula, (name) => this.versionsOf(name, file), {
      namesakes: this.load(this.index.candidates(formula.inspection.name)),
      names: () => this.names,
      callers: () => this.load([...this.entries].flatMap(([each, { mayCall }]) => (mayCall ? each : []))),
    });
  }

  private load(files: readonly string[]): SourceFormula[] {
    return files.flatMap((file) => this.get(file) ?? []);
  }

  private get index(): FormulaIndex {
    if (!this.cachedIndex) {
      this.cachedIndex = new FormulaIndex();
      for (const [file, { name, options }] of this.entries)
        this.cachedIndex.add(file, name, options.name === undefined);
    }
    return this.cachedIndex;
  }
}

function areAlike(one: CompileOptions, other: CompileOptions): boolean {
  const keys = Object.keys({ ...one, ...other }) as (keyof CompileOptions)[];
  return keys.every((key) => one[key] === other[key]);
}

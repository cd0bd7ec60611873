// The one place where a command turns a file into a formula.

import { basename, dirname, extname } from "node:path";
import { CommandError, FAILED } from "../../apps/cli/exit.js";
import type { FormulaOptions } from "../../apps/cli/options.js";
import { hasColour, plural, printable, report, say } from "../../apps/cli/terminal.js";
import { inferenceHints } from "../../authoring/scenario/hints.js";
import { readScenario } from "../../authoring/scenario/read-scenario.js";
import { NO_DATA, type Scenario } from "../../authoring/scenario/scenario.js";
import type { CalledFormula } from "../../authoring/scenario/scenario-host.js";
import { FileError } from "../../authoring/text/errors.js";
import type { Analysis, Inspection } from "../../compiler/analysis.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { analyse, readHeading, renderDiagnostic } from "../../compiler/index.js";
import type { CompileOptions } from "../../compiler/options.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { ScalarType } from "../../runtime/format/types.js";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { columnKey } from "../files/header.js";
import { readText } from "../files/text.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { versionAt } from "./workspaces.js";

export async function readDataFile(file: string | undefined): Promise<Scenario> {
  if (file === undefined) return NO_DATA;
  const { parseDocument } = await import("../../authoring/text/document.js");
  return readScenario(
    parseDocument(
      readText(file, (note) => report("note", note)),
      file,
    ),
  );
}

export function compileOptions(
  { dialect, strict }: FormulaOptions,
  scenario: Scenario,
  columns?: ReadonlyMap<string, ScalarType | undefined>,
): CompileOptions {
  return { dialect, infer: !strict && inferenceHints(scenario, columns) };
}

/** A formula from its source, or from a bundle. */
export interface LoadedFormula extends CalledFormula {
  /** How messages name it. */
  readonly file: string;
  /** Whether it might call another formula, whose needs are not known until it runs. */
  readonly mayCall: boolean;
  report(severity: Diagnostic["severity"]): number;
  render(diagnostic: Diagnostic): string;
}

export class FormulaFile implements LoadedFormula {
  readonly analysis: Analysis;

  constructor(
    readonly file: string,
    options: CompileOptions,
    readonly source: string = readText(file),
  ) {
    this.analysis = analyse(source, { name: readHeading(source).name ?? stem(file).toUpperCase(), ...options });
  }

  /** In a workspace, a formula is checked strictly against its catalog, with the name, type and dates given there. */
  static within(workspace: FolderWorkspace | undefined, file: string, options: CompileOptions): FormulaFile {
    if (!workspace) return new FormulaFile(file, options);
    const version = versionAt(workspace, file);
    const own = version ? workspace.compileOptions(version) : { catalog: workspace.catalog };
    const dialect = options.dialect ?? version?.dialect ?? workspace.model.definitions.settings.dialect;
    return new FormulaFile(file, { ...own, dialect }, version?.source);
  }

  get inspection(): Inspection {
    return this.analysis.inspection;
  }

  get mayCall(): boolean {
    return /\b(EXECUTE|CALL_FORMULA)\b/i.test(this.source);
  }

  /** With errors, it throws them. */
  compiled(): Formula {
    if (this.analysis.formula) return this.analysis.formula;
    const errors = this.analysis.diagnostics.filter(({ severity }) => severity === "error");
    const rendered = errors.map((error) => this.render(error));
    throw new CommandError(`${this.file} has ${plural(errors.length, "error")}`, undefined, FAILED, rendered);
  }

  /** Writes the diagnostics of one severity to standard error, and counts them. */
  report(severity: Diagnostic["severity"]): number {
    const diagnostics = this.analysis.diagnostics.filter((each) => each.severity === severity);
    for (const diagnostic of diagnostics) say(this.render(diagnostic));
    return diagnostics.length;
  }

  /** An `info` gets one line, since a long formula has dozens. */
  render(diagnostic: Diagnostic, stream: NodeJS.WriteStream = process.stderr): string {
    const { severity, message, hint } = diagnostic;
    const source = severity === "info" ? undefined : this.source;
    const safe = { ...diagnostic, message: printable(message), hint: hint && printable(hint) };
    return renderDiagnostic(safe, { file: this.file, source, colour: hasColour(stream) });
  }
}

/** The formulas in the folder of one that may call them. Each goes by its `Formula Name:` comment, or its file's name. */
export class Neighbours {
  private readonly loaded = new Map<string, FormulaFile>();
  private candidates: { readonly file: string; readonly heading?: string }[] | undefined;

  constructor(
    private readonly first: FormulaFile,
    private readonly options: CompileOptions,
  ) {
    this.loaded.set(first.inspection.name.toUpperCase(), first);
  }

  /** One that has been found, by the name that an error gives it. */
  named(formula: string): FormulaFile | undefined {
    return this.loaded.get(formula.toUpperCase());
  }

  find(name: string): FormulaFile | undefined {
    const known = this.named(name);
    if (known) return known;
    this.candidates ??= findFiles(dirname(this.first.file), FORMULA_FILE, { recursive: false }).map((file) => ({
      file,
      heading: headingOf(file),
    }));
    const key = columnKey(name);
    const headed = this.candidates.filter(({ heading }) => heading !== undefined && columnKey(heading) === key);
    const matches = headed.length > 0 ? headed : this.candidates.filter(({ file }) => columnKey(stem(file)) === key);
    if (matches.length > 1) {
      const files = matches.map(({ file }) => file).join(" and ");
      throw new CommandError(`the formula ${name} is in both ${files}`, "rename one, or move it to another folder");
    }
    if (matches.length === 0) return undefined;
    const found = new FormulaFile(matches[0].file, this.options);
    const earlier = this.named(found.inspection.name);
    if (earlier?.source === found.source) return earlier;
    this.loaded.set(found.inspection.name.toUpperCase(), found);
    return found;
  }
}

/** A neighbour that cannot be read, such as a huge export named .txt, matters only if it is the one called. */
function headingOf(file: string): string | undefined {
  try {
    return readHeading(readText(file)).name;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

export function stem(file: string): string {
  return basename(file, extname(file));
}

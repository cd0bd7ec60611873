// One formula of a project, whether it comes from source or from a bundle.

import type { Analysis, FormulaUse, Inspection } from "../../compiler/analysis.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { productUses } from "../../hrms/product/signatures.js";
import type { Formula } from "../../runtime/format/formula.js";
import { CannotRun, type Message, plural } from "../text/errors.js";

/** One dated version of a formula, from its source or from a bundle. */
export interface LoadedFormula {
  /** How messages name it. */
  readonly file: string;
  /** A bundle keeps none. */
  readonly source?: string;
  /** The first and last days on which it applies. */
  readonly from?: string;
  readonly to?: string;
  readonly inspection: Inspection;
  readonly diagnostics: readonly Diagnostic[];
  /** Whether it might call another formula, whose needs are not known until it runs. */
  readonly mayCall: boolean;
  /** Throws `CannotRun` if it has errors. */
  compiled(): Formula;
}

/** Every version of the formula that a call names, the latest first. There are none if it is unknown. */
export type FindVersions = (name: string) => readonly LoadedFormula[];

export class SourceFormula implements LoadedFormula {
  constructor(
    readonly file: string,
    readonly source: string,
    readonly analysis: Analysis,
    readonly from?: string,
    readonly to?: string,
  ) {}

  get inspection(): Inspection {
    return this.analysis.inspection;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.analysis.diagnostics;
  }

  get mayCall(): boolean {
    return mayCall(this.source);
  }

  compiled(): Formula {
    if (this.analysis.formula) return this.analysis.formula;
    const errors = diagnosticsOf(this, "error");
    throw new CannotRun(`${this.file} has ${plural(errors.length, "error")}`, undefined, errors);
  }
}

/** Whether a formula might call another. It needs no analysis. */
export function mayCall(source: string): boolean {
  return /\b(EXECUTE|CALL_FORMULA|LOOP_CONTROL)\b/i.test(source);
}

/** Places a message in a formula's file. An `info` is shown without its line, since a long formula has dozens. */
export function inFile({ file, source }: LoadedFormula, message: Message): Message {
  return { ...message, file, source: message.severity === "info" ? undefined : source };
}

export function diagnosticsOf(formula: LoadedFormula, severity: Diagnostic["severity"]): Message[] {
  return formula.diagnostics.filter((each) => each.severity === severity).map((each) => inFile(formula, each));
}

/** The version in effect on the day, or else the latest. */
export function versionFor(versions: readonly LoadedFormula[], day: string | undefined): LoadedFormula | undefined {
  return versions.find(({ from, to }) => day && (from ?? day) <= day && day <= (to ?? day)) ?? versions[0];
}

export function latestFirst(left: { from?: string | null }, right: { from?: string | null }): number {
  return (left.from ?? "") < (right.from ?? "") ? 1 : -1;
}

/** The formulas that one calls by a name that is known before the run, in Fusion's way or in Release 12's. */
export function calleesOf(inspection: Inspection): FormulaUse[] {
  const functions = productUses(inspection).filter(({ kind }) => kind === "formula");
  return [
    ...inspection.formulas,
    ...functions.map(({ name, line, column }) => {
      const call = { line, column, inputs: [], outputs: [] };
      return { name, ...call, calls: [call] };
    }),
  ];
}

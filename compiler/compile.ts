// source ─ lexer ─► tokens ─ parser ─► syntax tree ─ checker ─► the same tree, typed ─ emitter ─► bytecode

import type { Instruction } from "../runtime/format/code.js";
import { DIALECT_NAMES } from "../runtime/format/dialects.js";
import { createFormula, type Formula } from "../runtime/format/formula.js";
import { FormulaDate } from "../runtime/values/date.js";
import type { Analysis, Inspection } from "./analysis.js";
import { parseAndCheck, review } from "./checker/check.js";
import type { Checker } from "./checker/checker.js";
import type { Diagnostic } from "./diagnostic.js";
import { renderDiagnostic } from "./diagnostics/render.js";
import { Abandoned, Reporter, START, spellList } from "./diagnostics/reporter.js";
import { emit } from "./emitter/emit.js";
import { byPosition, inspect, listOccurrences, position } from "./inspection.js";
import { withoutSilenced } from "./lexer/comments.js";
import type { CompileOptions } from "./options.js";

/** How many errors a `CompileError`'s message shows. */
const ERRORS_SHOWN = 5;

/** A formula has errors. The message shows the first few, and `diagnostics` has all that `check` would give. */
export class CompileError extends Error {
  override readonly name = "CompileError";

  /** @internal */
  constructor(
    readonly diagnostics: readonly Diagnostic[],
    /** @internal */
    readonly file: string,
    /** @internal */
    readonly source: string | undefined,
  ) {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    const shown = errors.slice(0, ERRORS_SHOWN).map((error) => renderDiagnostic(error, { file, source }));
    super([...shown, ...(errors.length > ERRORS_SHOWN ? [`and ${errors.length - ERRORS_SHOWN} more`] : [])].join("\n"));
  }
}

/** Every error, warning and note, in the order of the source. It never throws. */
export function check(source: string, options?: CompileOptions): Diagnostic[] {
  return examine(source, options ?? {}).diagnostics;
}

/** Throws a `CompileError` if the formula has errors. */
export function compile(source: string, options?: CompileOptions): Formula {
  const { diagnostics, checker } = examine(source, options ?? {}, false);
  if (checker && checker.reporter.errors === 0) return build(checker, options ?? {}).formula;
  const name = checker?.name ?? options?.name ?? "FORMULA";
  throw new CompileError(diagnostics, String(name), typeof source === "string" ? source : undefined);
}

/** All that tools need to know of a formula, whether or not it has errors. */
export function analyse(source: string, options: CompileOptions = {}): Analysis {
  const { diagnostics, checker } = examine(source, options);
  const built = checker?.reporter.errors === 0 ? build(checker, options) : undefined;
  const marks = (mark: string) => (built?.instructions ?? []).filter(({ op }) => op === mark).map(position);
  return {
    diagnostics,
    formula: built?.formula,
    inspection: checker ? inspect(checker) : emptyInspection(options),
    occurrences: checker ? listOccurrences(checker) : [],
    statements: marks("STATEMENT"),
    decisions: marks("DECISION"),
  };
}

function examine(
  source: string,
  options: CompileOptions,
  advises = true,
): { diagnostics: Diagnostic[]; checker?: Checker } {
  const { diagnostics } = checkOptions(source, options);
  if (diagnostics.length > 0) return { diagnostics };
  try {
    const checker = parseAndCheck(source, options);
    if (!advises && checker.reporter.errors === 0) return { diagnostics: [], checker };
    review(checker);
    return {
      diagnostics: withoutSilenced(checker.reporter.diagnostics.sort(byPosition), checker.syntax),
      checker,
    };
  } catch (error) {
    if (!(error instanceof Abandoned)) throw error;
    return { diagnostics: error.diagnostics.sort(byPosition) };
  }
}

function checkOptions(source: unknown, { dialect, name, type, effectiveFrom, effectiveTo }: CompileOptions): Reporter {
  const reporter = new Reporter();
  const refuse = (message: string, hint?: string) => reporter.report("INVALID_OPTION", START, message, hint);
  if (typeof source !== "string") refuse("the source must be a string", "read the file with an encoding, such as utf8");
  if (dialect !== undefined && !DIALECT_NAMES.includes(dialect)) {
    refuse(`there is no dialect ${String(dialect)}`, `the dialects are ${spellList(DIALECT_NAMES, "and")}`);
  }
  if (typeof (name ?? "") !== "string" || typeof (type ?? "") !== "string") refuse("name and type must be strings");
  if (!isDay(effectiveFrom) || !isDay(effectiveTo))
    refuse("effectiveFrom and effectiveTo must be days like 2026-01-31");
  else if (effectiveFrom && effectiveTo && effectiveTo < effectiveFrom) refuse("effectiveTo is before effectiveFrom");
  return reporter;
}

function isDay(text: string | undefined): boolean {
  try {
    return text === undefined || (text.length === 10 && String(FormulaDate.from(text)) === text);
  } catch {
    return false;
  }
}

function build(
  checker: Checker,
  { effectiveFrom, effectiveTo }: CompileOptions,
): { formula: Formula; instructions: readonly Instruction[] } {
  const { bytecode, instructions } = emit(checker);
  const { name, formulaType: type, dialect } = checker;
  const heading = { name, type, dialect: dialect.current, effectiveFrom, effectiveTo };
  return { formula: createFormula(heading, bytecode), instructions };
}

function emptyInspection({ name = "FORMULA", type, dialect = "r11" }: CompileOptions): Inspection {
  const uses = { items: [], globals: [], contexts: [], functions: [], tables: [], lookups: [], formulas: [] };
  return { name, type, dialect, inputs: [], outputs: [], locals: [], ...uses };
}

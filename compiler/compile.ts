// The compiler turns a formula's source into bytecode, in four phases. Each has a folder, and imports only those before.
//
//   source ─ lexer ─► tokens ─ parser ─► syntax tree ─ checker ─► findings ─ emitter ─► bytecode
//
// - The lexer wraps moo. It reports what was pasted from a document or brought from SQL, and replaces it with what was
//   meant, so the parser sees one spelling of everything. Comments hang on the token that follows them.
// - The parser is recursive descent, with precedence climbing for expressions. After a syntax error it skips to the
//   next statement, so a half-typed formula still gives a tree. The tree is the formula as written, and never changes.
// - The checker makes one pass. It binds each name, unifies types, chooses overloads, follows which locals are set on
//   which paths, and finds the dialect. With `infer`, it takes unknown names for the host's, and their types follow
//   from use. It keeps what it finds beside the tree, in a `Checker`.
// - The emitter writes typed stack code and a line table. It runs only when there are no errors, and reports none.
//
// No phase throws for a mistake in a formula: each adds diagnostics to one `Reporter`, and goes on. Only passing one of
// the limits in `limits.ts` stops the work. The compiler never runs the VM.
//
// There are three ways in: `check` gives the diagnostics, `compile` the formula, and `analyse` both, with all that tools
// need besides.

import type { Instruction } from "../runtime/format/code.js";
import { createFormula, type Formula, type Signature } from "../runtime/format/formula.js";
import type { Analysis, Inspection } from "./analysis.js";
import { parseAndCheck, review } from "./checker/check.js";
import type { Checker } from "./checker/checker.js";
import type { Diagnostic } from "./diagnostic.js";
import { renderDiagnostic } from "./diagnostics/render.js";
import { LimitExceeded } from "./diagnostics/reporter.js";
import { emit } from "./emitter/emit.js";
import { byPosition, inspect, listOccurrences, position } from "./inspection.js";
import { withoutSilenced } from "./lexer/comments.js";
import { type CompileOptions, checkOptions } from "./options.js";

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
  return runFrontEnd(source, options ?? {}).diagnostics;
}

/** Throws a `CompileError` if the formula has errors. `S` states its inputs and outputs, and is taken on trust. */
export function compile<S extends Signature = Signature>(source: string, options?: CompileOptions): Formula<S> {
  const { diagnostics, checker } = runFrontEnd(source, options ?? {}, false);
  if (checker && checker.reporter.errors === 0) {
    const { formula } = build(checker, options ?? {});
    origins.set(formula, [source, { ...options }]);
    return formula as Formula<S>;
  }
  const name = checker?.name ?? options?.name ?? "FORMULA";
  throw new CompileError(diagnostics, String(name), typeof source === "string" ? source : undefined);
}

/** Bytecode lacks some of what the source shows. Keeping the source costs `compile` nothing, while inspecting would. */
const origins = new WeakMap<Formula, [source: string, options: CompileOptions]>();

/** For a formula that `compile` gave, unless its catalog has since changed so that it would not compile. */
export function inspectSource(formula: Formula): Inspection | undefined {
  const origin = origins.get(formula);
  const checker = origin && runFrontEnd(...origin, false).checker;
  return checker?.reporter.errors === 0 ? inspect(checker) : undefined;
}

/**
 * All that tools need to know of a formula, whether or not it has errors. An editor asks at every keystroke, and seldom
 * wants the bytecode or the occurrences, so those are made when first read.
 */
export function analyse(source: string, options: CompileOptions = {}): Analysis {
  const { diagnostics, checker } = runFrontEnd(source, options);
  const built = lazily(() => (checker?.reporter.errors === 0 ? build(checker, options) : undefined));
  const occurrences = lazily(() => (checker ? listOccurrences(checker) : []));
  const marks = (mark: string) => (built()?.instructions ?? []).filter(({ op }) => op === mark).map(position);
  return {
    diagnostics,
    syntax: checker?.syntax,
    inspection: checker ? inspect(checker) : emptyInspection(options),
    get formula() {
      return built()?.formula;
    },
    get occurrences() {
      return occurrences();
    },
    get statements() {
      return marks("STATEMENT");
    },
    get decisions() {
      return marks("DECISION");
    },
  };
}

function lazily<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

function runFrontEnd(
  source: string,
  options: CompileOptions,
  advises = true,
): { diagnostics: Diagnostic[]; checker?: Checker } {
  const diagnostics = checkOptions(source, options);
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
    if (!(error instanceof LimitExceeded)) throw error;
    return { diagnostics: error.diagnostics.sort(byPosition) };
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

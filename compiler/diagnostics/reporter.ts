import { CODES, type Diagnostic, type DiagnosticCode } from "../diagnostic.js";
import { MAX_ERRORS } from "../limits.js";

/** A stretch of the source. */
export interface Span {
  readonly offset: number;
  readonly length: number;
  readonly line: number;
  readonly column: number;
}

/** For what concerns the whole formula. */
export const START: Span = { offset: 0, length: 0, line: 1, column: 1 };

/** Thrown when a limit is passed, with all that was reported up to then. */
export class LimitExceeded {
  constructor(readonly diagnostics: Diagnostic[]) {}
}

/** How a diagnostic can be mended, where that is certain. An editor works out the changes to the text. */
export type Fix =
  /** Of the name at the diagnostic's place, wherever it is used. */
  | { readonly kind: "respell"; readonly name: string }
  | { readonly kind: "replace"; readonly text: string }
  | { readonly kind: "wrap"; readonly at: Span; readonly before: string; readonly after: string }
  | { readonly kind: "add default"; readonly name: string }
  /** Brackets in place of END IF, END LOOP and ELSIF. */
  | { readonly kind: "use brackets" };

export function respelling(name: string | undefined): Fix | undefined {
  return name === undefined ? undefined : { kind: "respell", name };
}

export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  /** They are kept apart, since a `Diagnostic` is public and they are not. */
  readonly fixes = new Map<Diagnostic, Fix>();
  errors = 0;

  report(code: DiagnosticCode, at: Span, message: string, hint?: string, fix?: Fix): void {
    if (CODES[code] === "error" && ++this.errors > MAX_ERRORS) {
      this.stopAtLimit(at, `stopped after ${formatCount(MAX_ERRORS)} errors`, "is this file a formula?");
    }
    const diagnostic = createDiagnostic(code, at, message, hint);
    this.diagnostics.push(diagnostic);
    if (fix) this.fixes.set(diagnostic, fix);
  }

  stopAtLimit(at: Span, message: string, hint: string): never {
    throw new LimitExceeded([...this.diagnostics, createDiagnostic("LIMIT_EXCEEDED", at, message, hint)]);
  }

  /** Withdraws all but the first diagnostics. */
  keep(count: number): void {
    for (const { severity } of this.diagnostics.splice(count)) if (severity === "error") this.errors--;
  }
}

function createDiagnostic(
  code: DiagnosticCode,
  { line, column, length }: Span,
  message: string,
  hint?: string,
): Diagnostic {
  const diagnostic = { severity: CODES[code], code, message, line, column, length };
  return hint === undefined ? diagnostic : { ...diagnostic, hint };
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `a, b and c`. */
export function formatList(words: readonly string[], conjunction: "and" | "or"): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} ${conjunction} ${words.at(-1)}`;
}

/** Source text that is fit to quote in a message: one short line. */
export function excerpt(text: string): string {
  const line = text.slice(0, 200).replace(/\s*[\r\n]\s*/g, " ");
  return line.length > 60 || text.length > 200 ? `${line.slice(0, 59)}…` : line;
}

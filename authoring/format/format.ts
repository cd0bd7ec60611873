// The formatter. It never adds, drops or moves a token or a comment, so all that it decides is the white space in each
// gap between two tokens, and the case of the language's own words.
//
//   comments.ts  sorts the comments in a gap: at a line's end, on lines of their own, or within a line
//   layout.ts    walks the syntax tree, and says where a line must end, where it may, and how far the next is indented
//   print.ts     chooses among those places, so that lines fit

import { BUILTIN_SIGNATURES } from "../../compiler/checker/signatures.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { LimitExceeded, Reporter, START } from "../../compiler/diagnostics/reporter.js";
import { silencers } from "../../compiler/lexer/comments.js";
import { parse } from "../../compiler/parser/parse.js";
import { type Syntax, walk } from "../../compiler/parser/syntax.js";
import { lineEndOf } from "../text/encoding.js";
import { layOut } from "./layout.js";
import { print } from "./print.js";

export interface Formatted {
  /** The source as it was, if there are errors. */
  readonly text: string;
  /** The syntax errors that stopped it. Other errors, such as unknown names, do not. */
  readonly errors: readonly Diagnostic[];
}

/** The result has the source's line ends, and its byte-order mark if it has one. */
export function format(source: string): Formatted {
  const mark = source.startsWith("\ufeff") ? "\ufeff" : "";
  try {
    const syntax = read(source.slice(mark.length).replace(/\r\n?/g, "\n"));
    const errors = syntax.reporter.diagnostics.filter(({ severity }) => severity === "error");
    if (errors.length > 0) return { text: source, errors };
    const text = print(layOut(syntax), withinSilencedLines(syntax));
    if (shapeOf(read(text)) !== shapeOf(syntax)) return { text: source, errors: ambiguity() };
    return { text: mark + text.replaceAll("\n", lineEndOf(source)), errors };
  } catch (error) {
    if (!(error instanceof LimitExceeded)) throw error;
    return { text: source, errors: error.diagnostics.filter(({ severity }) => severity === "error") };
  }
}

function read(source: string): Syntax {
  return parse(source, (name) => BUILTIN_SIGNATURES.has(name));
}

/** A `fastformula-ignore` comment covers one line, so splitting that line would bring its warnings back. */
function withinSilencedLines(syntax: Syntax): Set<number> {
  const lines = new Set(silencers(syntax).flatMap(({ lines = [] }) => lines));
  const { tokens } = syntax;
  const isWithin = (index: number) => lines.has(tokens[index].line) && tokens[index - 1]?.line === tokens[index].line;
  return new Set(lines.size > 0 ? [...tokens.keys()].slice(0, -1).filter(isWithin) : []);
}

/** Where a name may be a variable or a function, the parser goes by the layout. That reading must not change. */
function shapeOf({ declarations, body, reporter }: Syntax): string {
  const kinds = [String(reporter.errors)];
  walk([...declarations, ...body], ({ kind }) => kinds.push(kind));
  return kinds.join();
}

function ambiguity(): Diagnostic[] {
  const reporter = new Reporter();
  const hint = "look for a variable that is named like a keyword or a function, and rename it";
  reporter.report("SYNTAX_ERROR", START, "this formula would read differently if it were formatted", hint);
  return reporter.diagnostics;
}

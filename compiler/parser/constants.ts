import type { Type } from "../../runtime/format/types.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Scalar } from "../../runtime/values/value.js";
import { excerpt } from "../diagnostics/reporter.js";
import { TYPOGRAPHIC_DASH } from "../lexer/rules.js";
import type { Token } from "../lexer/token.js";
import { readDate } from "./dates.js";
import { noteAt } from "./lookahead.js";
import { acceptBrokenType } from "./notes.js";
import type { Parser } from "./parser.js";
import type { Constant } from "./syntax.js";
import { EMPTY_ARRAYS } from "./words.js";

/** Takes a constant, with its sign and its type in brackets, if one comes next. */
export function acceptConstant(parser: Parser): Constant | undefined {
  const start = parser.token;
  if (start.kind === "text") return parseText(parser);
  const isSigned = start.kind === "-" || start.kind === "+";
  if (parser.peek(isSigned ? 1 : 0).kind === "number") return parseNumber(parser, isSigned);
  const emptyArray = start.word.startsWith("EMPTY_") ? EMPTY_ARRAYS.get(start.word) : undefined;
  if (!emptyArray || parser.isVariable(start.word)) return undefined;
  parser.use("an array", parser.advance());
  return finish(parser, start, emptyArray, null);
}

function parseNumber(parser: Parser, isSigned: boolean): Constant {
  const start = parser.token;
  if (isSigned) parser.advance();
  const digits = parser.advance();
  let value: Scalar = null;
  try {
    value = Decimal.from(start.kind === "-" ? `-${digits.text}` : digits.text);
  } catch {
    parser.report("INVALID_NUMBER", digits, "a number must be smaller than 1E126");
  }
  return finish(parser, start, "number", value);
}

function parseText(parser: Parser): Constant {
  const start = parser.advance();
  if (noteAt(parser, 0) === "date") parser.advance(3);
  else if (acceptBrokenType(parser) !== "date") return finish(parser, start, "text", start.text || null);
  const spelling = readDate(start.text);
  if (!spelling) {
    const hint = "write it like '31-JAN-2026' (date) or, from r12, '2026/01/31 08:30:00' (date)";
    parser.report("INVALID_DATE", start, `'${excerpt(start.text)}' is not written as a date constant`, hint);
  } else if (!spelling.date) parser.report("INVALID_DATE", start, `there is no such date as '${excerpt(start.text)}'`);
  else if (spelling.yearFirst) parser.use("a year-first date constant", start);
  if (spelling?.date && TYPOGRAPHIC_DASH.test(start.text)) {
    parser.report("PASTED_TEXT", start, "Oracle would refuse a typographic dash in a date", "use a plain hyphen");
  }
  if (spelling?.date && start.text.includes("\n")) {
    parser.report("PASTED_TEXT", start, "Oracle may refuse a line break in a date", "write it on one line");
  }
  return { kind: "constant", start, end: parser.end, type: "date", value: spelling?.date ?? null };
}

function finish(parser: Parser, start: Token, type: Type, value: Scalar): Constant {
  const note = noteAt(parser, 0);
  if (note) {
    const at = parser.peek(1);
    parser.advance(3);
    if (note === type) parser.use("a type note", at);
    else parser.failWith("TYPE_MISMATCH", at, `this is a ${type} constant, and a note cannot make it a ${note} one`);
  }
  return { kind: "constant", start, end: parser.end, type, value };
}

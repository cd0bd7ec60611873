// Constants, and the type in brackets that may follow a constant or a name.

import type { Feature } from "../../runtime/format/dialects.js";
import { isArrayType, type Type } from "../../runtime/format/types.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Scalar } from "../../runtime/values/value.js";
import { excerpt } from "../diagnostics/reporter.js";
import { TYPOGRAPHIC_DASH } from "../lexer/rules.js";
import { EMPTY_ARRAYS, type Token, TYPE_WORDS } from "../lexer/tokens.js";
import { noteAt } from "./lookahead.js";
import type { Parser } from "./parser.js";
import type { Literal } from "./syntax.js";

/** Takes a constant, with its sign and its type in brackets, if one comes next. */
export function acceptConstant(parser: Parser): Literal | undefined {
  const start = parser.token;
  if (start.kind === "text") return parseText(parser);
  const isSigned = start.kind === "-" || start.kind === "+";
  if (parser.peek(isSigned ? 1 : 0).kind === "number") return parseNumber(parser, isSigned);
  const emptyArray = start.word.startsWith("EMPTY_") ? EMPTY_ARRAYS.get(start.word) : undefined;
  if (!emptyArray || parser.isVariable(start.word)) return undefined;
  parser.use("an array", parser.advance());
  return finish(parser, start, emptyArray, null);
}

function parseNumber(parser: Parser, isSigned: boolean): Literal {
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

function parseText(parser: Parser): Literal {
  const start = parser.advance();
  if (noteAt(parser, 0) === "date") parser.advance(3);
  else if (acceptBrokenType(parser) !== "date") return finish(parser, start, "text", start.text || null);
  const spelling = readDate(start.text);
  if (!spelling) {
    const hint = "write it like '31-JAN-2026' (date) or, from r12, '2026/01/31 08:30:00' (date)";
    parser.report("INVALID_DATE", start, `'${excerpt(start.text)}' is not written as a date constant`, hint);
  } else if (!spelling.date) parser.report("INVALID_DATE", start, `there is no such date as '${excerpt(start.text)}'`);
  else if (spelling.feature) parser.use(spelling.feature, start);
  if (spelling?.date && TYPOGRAPHIC_DASH.test(start.text)) {
    parser.report("PASTED_TEXT", start, "Oracle would refuse a typographic dash in a date", "use a plain hyphen");
  }
  if (spelling?.date && start.text.includes("\n")) {
    parser.report("PASTED_TEXT", start, "Oracle may refuse a line break in a date", "write it on one line");
  }
  return { kind: "constant", start, end: parser.end, type: "date", value: spelling?.date ?? null };
}

function finish(parser: Parser, start: Token, type: Type, value: Scalar): Literal {
  const note = noteAt(parser, 0);
  if (note) {
    const at = parser.peek(1);
    parser.advance(3);
    if (note === type) parser.use("a type note", at);
    else parser.failWith("TYPE_MISMATCH", at, `this is a ${type} constant, and a note cannot make it a ${note} one`);
  }
  return { kind: "constant", start, end: parser.end, type, value };
}

/** When one of these follows `date` or the like, that word is a variable that starts the next statement. */
const AFTER_VARIABLE = new Set(["=", "[", ".", "("]);

export function acceptType(parser: Parser): Type | undefined {
  const type = noteAt(parser, 0);
  if (!type) return undefined;
  if (isArrayType(type)) parser.use("an array", parser.peek(1));
  parser.advance(3);
  return type;
}

/** Reports and takes a type that lacks a bracket or both, so that what it describes still has that type. */
export function acceptBrokenType(parser: Parser): Type | undefined {
  const opens = parser.at("(") ? 1 : 0;
  const word = parser.peek(opens);
  const type = TYPE_WORDS.get(word.word);
  if (!type || parser.token.startsLine || noteAt(parser, 0) || parser.isVariable(word.key)) return undefined;
  const after = parser.peek(opens + 1);
  if (AFTER_VARIABLE.has(after.kind)) return undefined;
  parser.report("SYNTAX_ERROR", word, "a type needs a bracket on each side", `write (${word.text})`);
  const closes = after.kind === ")" && parser.surplusBrackets < 0 ? 1 : 0;
  parser.surplusBrackets += closes - opens;
  parser.advance(opens + 1 + closes);
  return type;
}

const MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const TIME = /(?:(?: +|T)(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?Z?)?$/.source;
const DAY_FIRST = new RegExp(`^(\\d\\d?)-([A-Z]{3})-(\\d{4})${TIME}`);
const YEAR_FIRST = new RegExp(`^(\\d{4})([-/])(\\d\\d?|(?<=-)[A-Z]{3})\\2(\\d\\d?)${TIME}`);
/** A document may break a line after a hyphen, as it may at a space. */
const WRAP = /(-)\n\s*/g;
const DASHES = new RegExp(TYPOGRAPHIC_DASH, "g");

export interface DateSpelling {
  /** What Release 11 lacks about it, unless it is plain `DD-MON-YYYY`. */
  readonly feature?: Feature;
  /** Absent if the calendar or the clock has no such moment. */
  readonly date?: FormulaDate;
}

/** Reads the text of a date constant, if it has one of the shapes of one. */
export function readDate(written: string): DateSpelling | undefined {
  const text = written.trim().replace(DASHES, "-").replace(WRAP, "$1").replace(/\s+/g, " ").toUpperCase();
  const dayFirst = DAY_FIRST.exec(text);
  if (dayFirst) {
    const [, day, month, year, ...time] = dayFirst;
    return spelling(time[0] ? "a time in a date constant" : undefined, year, month, day, time);
  }
  const [, year, , month, day, ...time] = YEAR_FIRST.exec(text) ?? [];
  return year === undefined ? undefined : spelling("a year-first date constant", year, month, day, time);
}

function spelling(
  feature: Feature | undefined,
  year: string,
  month: string,
  day: string,
  time: string[],
): DateSpelling {
  const [hour = 0, minute = 0, second = 0] = time;
  try {
    return { feature, date: FormulaDate.of(+year, +month || MONTHS.indexOf(month) + 1, +day, +hour, +minute, +second) };
  } catch {
    return { feature };
  }
}

// ALIAS, DEFAULT FOR, DEFAULT_DATA_VALUE FOR and INPUTS ARE.

import type { Type } from "../../runtime/format/types.js";
import { didYouMean, nearest } from "../../runtime/spelling.js";
import { respelling } from "../diagnostics/reporter.js";
import { type Token, TYPE_WORDS } from "../lexer/tokens.js";
import { acceptBrokenType, acceptConstant, acceptType } from "./constants.js";
import { expectName, parseName } from "./expressions.js";
import { endsStatement, noteAt, opensBlock, startsAssignment, startsStatement } from "./lookahead.js";
import { ParseFailure, type Parser } from "./parser.js";
import type { Name } from "./syntax.js";

export const enum Stage {
  Aliases,
  Defaults,
  Inputs,
  Statements,
  /** After a misplaced declaration. Those that directly follow it are the same mistake. */
  Misplaced,
}

const SQL_TYPES = new Map([
  ...["CHAR", "STRING", "VARCHAR", "VARCHAR2"].map((word) => [word, "text"] as const),
  ...["DECIMAL", "INT", "INTEGER", "NUMERIC"].map((word) => [word, "number"] as const),
]);

export function parseDeclaration(parser: Parser): void {
  const start = parser.advance();
  const stage = start.kind === "ALIAS" ? Stage.Aliases : start.key.startsWith("INPUT") ? Stage.Inputs : Stage.Defaults;
  if (parser.stage === Stage.Statements) {
    const message = `${start.key} must come before the formula's other statements`;
    parser.report("STATEMENT_ORDER", start, message, "move it to the top of the formula");
    parser.stage = Stage.Misplaced;
  } else if (parser.stage === Stage.Inputs || (parser.stage === Stage.Defaults && stage === Stage.Aliases)) {
    parser.use("declarations in any order", start);
  }
  parser.stage = Math.max(parser.stage, stage);
  if (stage === Stage.Aliases) parseAlias(parser, start);
  else if (stage === Stage.Defaults) parseDefault(parser, start);
  else parseInputs(parser, start);
}

/** What is left on a declaration's line is a part of it that went wrong, unless a statement starts there. */
function checkDeclarationEnd(parser: Parser, expected: string): void {
  const { kind, startsLine } = parser.token;
  if (startsLine || kind === "name" || (kind !== ")" && endsStatement(parser))) return;
  if (kind === "(" && parser.peek(1).kind === "name" && parser.peek(2).kind === "(") return;
  if (parser.summary.unparsedLines.has(parser.token.line)) throw new ParseFailure();
  parser.fail(kind === "(" ? "a type in brackets, such as (date)" : expected);
}

function parseAlias(parser: Parser, start: Token): void {
  const target = expectName(parser, "the name of a database item or a global");
  parser.expect("AS", "write ALIAS long_name AS short_name");
  const alias = expectName(parser, "a new name");
  parser.declared.add(alias.key);
  parser.declarations.push({ kind: "alias", start, end: parser.end, target, alias });
}

function parseDefault(parser: Parser, start: Token): void {
  const forElements = start.kind !== "DEFAULT";
  const form = `write ${start.key} FOR name IS constant`;
  if (forElements) parser.use("an array", start);
  parser.expect("FOR", form);
  if (parser.at("IS") && parser.peek(1).kind !== "IS") parser.fail("a name", form);
  const name = parseName(parser);
  parser.declared.add(name.start.key);
  acceptBrokenType(parser);
  parser.expect("IS", form);
  const hint = "a default is a number, a text in single quotes, a date such as '01-JAN-2026' (date) or an empty array";
  const value = acceptConstant(parser) ?? parser.fail("a constant", hint);
  if (["+", "-", "*", "/", "||"].includes(parser.token.kind)) {
    parser.failWith("SYNTAX_ERROR", parser.token, "a default must be a constant, not an expression", hint);
  }
  checkDeclarationEnd(parser, "the next statement");
  parser.declarations.push({ kind: "default", start, end: parser.end, name, value, forElements });
}

function parseInputs(parser: Parser, start: Token): void {
  if (start.kind !== "INPUTS" || !parser.at("ARE")) {
    parser.report("SYNTAX_ERROR", start, "inputs are declared with INPUTS ARE, even if there is only one");
  }
  const isMisspelt = parser.at("name") && parser.peek(1).kind === "name" && !startsStatement(parser, 1);
  if (parser.at("ARE") || parser.at("IS") || isMisspelt) parser.advance();
  // It is added first, so that the inputs before a mistake are still declared.
  const inputs = { kind: "inputs" as const, start, end: parser.end, names: [] as Name[] };
  parser.declarations.push(inputs);
  do {
    if (isInputMissing(parser)) parser.fail("the name of an input");
    const name = expectName(parser, "the name of an input");
    parser.declared.add(name.key);
    const note = parseInputType(parser, name);
    inputs.end = parser.end;
    inputs.names.push({ kind: "name", start: name, end: parser.end, note });
  } while (parser.accept(",") || isCommaMissing(parser));
  checkDeclarationEnd(parser, "a comma");
}

/** Whether the next line starts a statement. EXIT and WHILE could only do so in a formula that has a loop. */
function isInputMissing(parser: Parser): boolean {
  const { word, startsLine } = parser.token;
  if (word === "EXIT" || (word === "WHILE" && !parser.hasLoop)) return startsAssignment(parser);
  return startsLine && startsStatement(parser);
}

function parseInputType(parser: Parser, name: Token): Type | undefined {
  const type = acceptType(parser) ?? acceptBrokenType(parser);
  if (type || !parser.at("(") || opensBlock(parser) || parser.peek(1).kind !== "name") return type;
  const hasSize = parser.peek(2).kind === "(" && SQL_TYPES.has(parser.peek(1).key);
  if (parser.peek(2).kind !== ")" && !hasSize) return undefined;
  const word = parser.peek(1);
  const meant = SQL_TYPES.get(word.key) ?? nearest(word.key, TYPE_WORDS.values());
  const hint = "the types are number, text and date, and arrays such as text_number";
  parser.report(
    "UNKNOWN_TYPE",
    word,
    `unknown type ${word.text}${didYouMean(meant)}`,
    hint,
    hasSize ? undefined : respelling(meant),
  );
  parser.summary.unparsedDeclarations.add(name.key);
  parser.advance(parser.pastBracket(0));
  return undefined;
}

function isCommaMissing(parser: Parser): boolean {
  if (!parser.at("name") || endsStatement(parser)) return false;
  const next = parser.peek(1);
  const isInput = noteAt(parser, 1) || next.kind === "," || next.kind === "end" || startsStatement(parser, 1);
  if (isInput) parser.reportExpected("a comma", "put a comma between one input and the next");
  return Boolean(isInput);
}

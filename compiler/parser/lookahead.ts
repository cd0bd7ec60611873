// Line ends mean nothing, and most of Fusion's words may be names, so some choices need a look at what follows. Each
// question is about the token that is `ahead` of the current one, and takes no tokens.

import type { Type } from "../../runtime/format/types.js";
import { ELSE_IF_WORDS, isKeyword, STATEMENT_WORDS, TYPE_WORDS, WORD_COMPARATORS } from "../lexer/tokens.js";
import type { Parser } from "./parser.js";

/** How many opening brackets in a row are looked past. With no bound, a long row would take quadratic time. */
const BRACKETS_AHEAD = 16;
/** The same, for the tokens of a condition that lacks its IF. */
const CONDITION_AHEAD = 100;

const NOT_IN_CONDITIONS = new Set(["IF", "ELSE", "RETURN", "WHILE", "WHEN", ...ELSE_IF_WORDS]);

/** The type in `(date)` and the like. */
export function noteAt(parser: Parser, ahead: number): Type | undefined {
  const isBracketed = parser.peek(ahead).kind === "(" && parser.peek(ahead + 2).kind === ")";
  return isBracketed ? TYPE_WORDS.get(parser.peek(ahead + 1).word) : undefined;
}

/** `name =`, `name (type) =` or `name[…] =`. A keyword counts as a name, so that it can be reported as reserved. */
export function startsAssignment(parser: Parser, ahead = 0): boolean {
  const name = parser.peek(ahead);
  const next = parser.peek(ahead + 1).kind;
  if (name.kind !== "name") return next === "=" && isKeyword(name);
  if (next === "[") return parser.peek(parser.pastBracket(ahead + 1)).kind === "=";
  return next === "=" || (noteAt(parser, ahead + 1) !== undefined && parser.peek(ahead + 4).kind === "=");
}

export function startsDeclaration(parser: Parser, ahead = 0): boolean {
  const { kind, word } = parser.peek(ahead);
  if (word === "DEFAULT_DATA_VALUE") return parser.peek(ahead + 1).kind === "FOR";
  if (word === "INPUT") return parser.peek(ahead + 1).kind === "ARE" || parser.peek(ahead + 1).kind === "IS";
  return kind === "ALIAS" || kind === "DEFAULT" || kind === "INPUTS";
}

/** Whether a statement starts here that could not be read as an expression. */
export function startsStatement(parser: Parser, ahead = 0): boolean {
  const { kind, word } = parser.peek(ahead);
  if (kind === "IF" || kind === "RETURN" || kind === "EXECUTE") return true;
  if (startsAssignment(parser, ahead) || startsDeclaration(parser, ahead)) return true;
  if (kind !== "name") return false;
  const next = parser.peek(ahead + 1).kind;
  if (next === ".") return parser.peek(ahead + 2).word === "DELETE";
  if (STATEMENT_WORDS.has(word)) return next === "(";
  return (word === "WHILE" || word === "EXIT") && !parser.isVariable(word);
}

/** Whether a bracket holds statements, and so is not the arguments of the name before it. */
export function opensBlock(parser: Parser, ahead = 0): boolean {
  let inside = ahead;
  while (parser.peek(inside).kind === "(" && inside - ahead < BRACKETS_AHEAD) inside++;
  if (inside === ahead) return false;
  if (startsStatement(parser, inside)) return true;
  const isCall = parser.peek(inside).kind === "name" && parser.peek(inside + 1).kind === "(";
  return isCall && startsStatement(parser, parser.pastBracket(inside + 1));
}

/** Whether a function's name runs straight into its argument, in a formula that closes more brackets than it opens. */
export function isBracketMissing(parser: Parser): boolean {
  if (parser.surplusBrackets >= 0 || !parser.at("name") || parser.isVariable(parser.token.key)) return false;
  const { kind, word, startsLine } = parser.peek(1);
  if (startsLine || kind !== "name") return !startsLine && (kind === "text" || kind === "number");
  return !WORD_COMPARATORS.has(word) && word !== "LOOP" && !startsStatement(parser, 1);
}

/** How far ahead the THEN is, if what starts here is a condition that lacks its IF. Otherwise 0. */
export function thenWithoutIf(parser: Parser): number {
  if (!parser.lacksIf || parser.isVariable("THEN") || startsDeclaration(parser)) return 0;
  const joins = (kind: string) => kind === "AND" || kind === "OR";
  for (let ahead = 0, open = 0; ahead < CONDITION_AHEAD && open >= 0; ahead++) {
    const { kind, word, startsLine } = parser.peek(ahead);
    if (kind === "THEN") return open === 0 && !startsAssignment(parser, ahead) ? ahead : 0;
    if (kind === "end" || NOT_IN_CONDITIONS.has(word)) break;
    if (ahead > 0 && startsLine && !joins(kind) && !joins(parser.peek(ahead - 1).kind)) break;
    open += kind === "(" ? 1 : kind === ")" ? -1 : 0;
  }
  return 0;
}

export function startsElseIf(parser: Parser): boolean {
  return ELSE_IF_WORDS.has(parser.token.word) && !parser.isVariable(parser.token.word) && !startsAssignment(parser);
}

/** How many tokens there are in an `END`, `ENDIF`, `END IF` or `END LOOP` that closes a statement, as in PL/SQL. */
export function endMarkerLength(parser: Parser, ahead = 0): number {
  const { word, line } = parser.peek(ahead);
  if (word !== "END" && word !== "ENDIF" && word !== "END_IF") return 0;
  if (parser.isVariable(word) || startsAssignment(parser, ahead)) return 0;
  const next = parser.peek(ahead + 1);
  return next.line === line && (next.word === "IF" || next.word === "LOOP") ? 2 : 1;
}

/** Whether what comes next cannot belong to the statement in hand. */
export function endsStatement(parser: Parser): boolean {
  const { kind } = parser.token;
  if (kind === "end" || kind === "ELSE" || kind === ")") return true;
  return startsStatement(parser) || opensBlock(parser) || startsElseIf(parser) || endMarkerLength(parser) > 0;
}

// Getting back in step after a syntax error, so that the next one reported is a new mistake.

import { Stage } from "./declarations.js";
import { endsStatement, opensBlock, startsDeclaration, startsStatement } from "./lookahead.js";
import { ParseFailure, type Parser } from "./parser.js";

const STATEMENT_ENDS = new Set(["name", "number", "text", ")", "]"]);

/** Where a statement began. */
export interface StatementStart {
  readonly index: number;
  readonly depth: number;
}

/** Skips the rest of a statement that threw. */
export function skipStatement(parser: Parser, error: unknown, from: StatementStart): void {
  let open = resume(parser, error, from);
  if (parser.index === from.index && parser.advance().kind === "THEN") parser.isNestingUncertain = true;
  for (; !isRecoveryPoint(parser, open, from); parser.advance()) {
    const { kind } = parser.token;
    if (kind === "THEN") parser.isNestingUncertain = true;
    if (kind === ")" && open === 0) parser.surplusBrackets++;
    else open += kind === "(" ? 1 : kind === ")" ? -1 : 0;
  }
  // A bracket too many, just before what could not be read, is the likely cause.
  const followsSurplus = parser.tokens[from.index - 1]?.kind === ")" && parser.surplusBrackets < 0;
  if (open > 0 || followsSurplus || parser.at("ELSE")) parser.isNestingUncertain = true;
  noteUnparsedNames(parser, from);
}

function isRecoveryPoint(parser: Parser, open: number, from: StatementStart): boolean {
  const { kind, startsLine, column } = parser.token;
  // If the formula closes too many brackets, a `)` within the line belongs to this statement, and not to its block.
  if (kind === ")") return open === 0 && (startsLine || parser.surplusBrackets >= 0);
  if (kind === "ELSE" && open > 0 && !startsLine) return false;
  // A DEFAULT inside brackets belongs to a CALL_FORMULA.
  if (kind === "DEFAULT" && (open > 0 || !startsLine)) return parser.peek(1).kind === "FOR";
  if (endsStatement(parser)) return startsLine || (kind === "(" ? open === 0 : kind !== "name");
  // A line that is indented no further, after one that could be complete, is taken for a new statement.
  const isOutdented = startsLine && open === 0 && column <= parser.tokens[from.index].column;
  return isOutdented && (kind === "name" || kind === "FOR") && STATEMENT_ENDS.has(parser.previous.kind);
}

/** Skips the rest of a condition that threw, up to its THEN or LOOP, or else to its statement. */
export function skipCondition(parser: Parser, error: unknown, from: StatementStart, closer: "THEN" | "LOOP"): void {
  resume(parser, error, from);
  for (; !parser.at("end") && parser.token.word !== closer; parser.advance()) {
    const { kind, startsLine } = parser.token;
    if (kind === "IF" || kind === "RETURN" || kind === "ELSE") break;
    const isContinued = ["AND", "OR", "NOT", "("].includes(parser.previous.kind);
    if (startsLine && !isContinued && (startsStatement(parser) || opensBlock(parser))) break;
  }
  if (parser.token.word !== closer) parser.isNestingUncertain = true;
  noteUnparsedNames(parser, from);
}

/** Gives the number of brackets that the statement has left open. */
function resume(parser: Parser, error: unknown, from: StatementStart): number {
  if (!(error instanceof ParseFailure)) throw error;
  parser.leave(from.depth);
  parser.inAssignment = false;
  let open = 0;
  for (let index = from.index; index < parser.index; index++) {
    const { kind } = parser.tokens[index];
    open += kind === "(" ? 1 : kind === ")" ? -1 : 0;
  }
  return Math.max(open, 0);
}

export function noteUnparsedNames(parser: Parser, from: StatementStart): void {
  const isDeclaration = parser.stage < Stage.Statements || startsDeclaration(parser, from.index - parser.index);
  for (let index = from.index; index < parser.index; index++) {
    const { kind, key, text } = parser.tokens[index];
    if (kind === "name") parser.summary.unparsedNames.add(key);
    if (kind === "name" && isDeclaration) parser.summary.unparsedDeclarations.add(key);
    if (kind !== "bad") continue;
    // An unclosed text or comment may have swallowed names and brackets.
    for (const [name] of text.matchAll(/[\p{L}\p{M}\p{N}_]+/gu)) parser.summary.unparsedNames.add(name.toUpperCase());
    if (/[()]|THEN/i.test(text)) parser.isNestingUncertain = true;
  }
}

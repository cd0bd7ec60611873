// Getting back in step after a syntax error, so that the next one reported is a new mistake.

import { endMarkerLength, endsStatement, opensBlock, startsStatement } from "./lookahead.js";
import { type Parser, Unparsed } from "./parser.js";

/** Where a statement began. */
export interface Checkpoint {
  readonly index: number;
  readonly depth: number;
}

/** Skips the rest of a statement that threw. */
export function skipStatement(parser: Parser, error: unknown, from: Checkpoint): void {
  let open = resume(parser, error, from);
  if (parser.index === from.index) parser.advance();
  for (; !parser.at("end"); parser.advance()) {
    const { kind, startsLine } = parser.token;
    const isFresh = startsLine || kind !== "name";
    if (kind === ")" ? open === 0 : isFresh && endsStatement(parser) && (kind !== "(" || startsLine || open === 0))
      break;
    if (kind === "THEN") parser.structureInDoubt = true;
    open += kind === "(" ? 1 : kind === ")" ? -1 : 0;
  }
  if (open > 0) parser.structureInDoubt = true;
  doubtNames(parser, from);
}

/** Skips the rest of a condition that threw, up to its THEN or LOOP, or else to its statement. */
export function skipCondition(parser: Parser, error: unknown, from: Checkpoint, closer: "THEN" | "LOOP"): void {
  resume(parser, error, from);
  for (; !parser.at("end") && parser.token.word !== closer; parser.advance()) {
    const { kind, startsLine } = parser.token;
    if (kind === "IF" || kind === "RETURN" || kind === "ELSE") break;
    const isContinued = ["AND", "OR", "NOT", "("].includes(parser.previous.kind);
    if (startsLine && !isContinued && (startsStatement(parser) || opensBlock(parser))) break;
  }
  if (parser.token.word !== closer) parser.structureInDoubt = true;
  doubtNames(parser, from);
}

/** Gives the number of brackets that the statement has left open. */
function resume(parser: Parser, error: unknown, from: Checkpoint): number {
  if (!(error instanceof Unparsed)) throw error;
  parser.leave(from.depth);
  parser.inAssignment = false;
  let open = 0;
  for (let index = from.index; index < parser.index; index++) {
    const { kind } = parser.tokens[index];
    open += kind === "(" ? 1 : kind === ")" ? -1 : 0;
  }
  return Math.max(open, 0);
}

function doubtNames(parser: Parser, from: Checkpoint): void {
  for (let index = from.index; index < parser.index; index++) {
    const { kind, key, text } = parser.tokens[index];
    if (kind === "name") parser.doubtful.add(key);
    if (kind !== "bad") continue;
    // An unclosed text or comment may have swallowed names and brackets.
    for (const [name] of text.matchAll(/\w+/g)) parser.doubtful.add(name.toUpperCase());
    if (/[()]|THEN/i.test(text)) parser.structureInDoubt = true;
  }
}

/** Whether an END IF is still to come. Its writer took THEN to cover every statement up to the ELSE. */
export function isBeforeEndMarker(parser: Parser): boolean {
  for (let ahead = 0; parser.peek(ahead).kind !== "end"; ahead++) if (endMarkerLength(parser, ahead) > 0) return true;
  return false;
}

// What stands where a statement should: most often a habit from SQL, a typo, or a bracket too many or too few.

import { didYouMean, nearest } from "../../runtime/spelling.js";
import { respelling } from "../diagnostics/reporter.js";
import { STATEMENT_WORDS, type Token } from "../lexer/tokens.js";
import { endMarkerLength, isBracketMissing } from "./lookahead.js";
import { describe, ParseFailure, type Parser } from "./parser.js";

export const BRACKET_HINT = "put ( and ) around the statements that belong together";

const VALUE_ENDS = new Set(["name", "number", "text", "]"]);
const ARITHMETIC = new Set(["+", "-", "*", "/", "||"]);
const OPENING_WORDS = [
  "ALIAS",
  "DEFAULT",
  "DEFAULT_DATA_VALUE",
  "INPUTS",
  "ELSE",
  "RETURN",
  "WHILE",
  ...STATEMENT_WORDS,
];

/** Reports what stands where a statement should. It steps over what can simply be left out, and otherwise throws. */
export function skipStray(parser: Parser): undefined {
  const { token } = parser;
  const endMarker = endMarkerLength(parser);
  if (endMarker > 0) {
    const written = endMarker === 2 ? `${token.key} ${parser.peek(1).key}` : token.key;
    parser.report("SQL_HABIT", token, `there is no ${written}`, `remove it, and ${BRACKET_HINT}`, {
      kind: "use brackets",
    });
  } else if (token.kind === ")") {
    if (!parser.isNestingUncertain && !parser.summary.unparsedLines.has(token.line)) {
      parser.report("SYNTAX_ERROR", token, "this ) closes nothing", surplusCloserHint(parser));
    }
    parser.isNestingUncertain = true;
  } else if (token.kind === "ELSE") {
    // Whoever writes END IF takes THEN to cover every statement up to the ELSE, and is told so at the END IF.
    parser.isNestingUncertain ||= isBeforeEndMarker(parser);
    const hint = `THEN takes one statement: ${BRACKET_HINT}`;
    if (!parser.isNestingUncertain) parser.report("SYNTAX_ERROR", token, "this ELSE has no IF", hint);
  } else failOnStray(parser);
  parser.advance(endMarker || 1);
  return undefined;
}

/** How far to look for an END IF. With no bound, many stray ELSEs would take quadratic time. */
const TOKENS_AHEAD = 2000;

function isBeforeEndMarker(parser: Parser): boolean {
  for (let ahead = 0; ahead < TOKENS_AHEAD; ahead++) if (endMarkerLength(parser, ahead) > 0) return true;
  return false;
}

export function failOnMissingBracket(parser: Parser): never {
  const name = parser.advance();
  parser.failWith("SYNTAX_ERROR", name, `expected ( after ${describe(name)}, but found ${describe(parser.token)}`);
}

/** Whether a value stands here, and not a name that lacks its `=`. */
function isOperand(parser: Parser): boolean {
  const { kind } = parser.token;
  const next = parser.peek(1);
  if (kind !== "name") return kind === "text" || kind === "number";
  return next.startsLine || ARITHMETIC.has(next.kind) || next.kind === ")" || next.kind === "end";
}

function isAssignedConstant(parser: Parser): boolean {
  return (parser.at("number") || parser.at("text")) && parser.peek(1).kind === "=";
}

function failOnStray(parser: Parser): never {
  const { token, previous } = parser;
  if (
    parser.summary.unparsedLines.has(token.line) ||
    (token.kind === "," && parser.summary.unparsedLines.has(previous.line))
  ) {
    parser.summary.unparsedLines.add(token.line);
    throw new ParseFailure();
  }
  if (isAssignedConstant(parser)) {
    const message = `cannot assign to ${token.kind === "number" ? `the number ${token.text}` : describe(token)}`;
    const hint =
      token.kind === "number"
        ? "a name cannot be all digits: start it with a letter"
        : "write the name without single quotes";
    parser.failWith("SYNTAX_ERROR", token, message, `${hint}, or put IF before a comparison`);
  }
  checkSqlHabits(parser);
  if (token.kind === "FOR" && parser.peek(2).kind === "IS") {
    parser.failWith("SYNTAX_ERROR", token, "expected DEFAULT before FOR", "write DEFAULT FOR name IS constant");
  }
  if (STATEMENT_WORDS.has(token.word) || isBracketMissing(parser)) failOnMissingBracket(parser);
  const mayBeWord = token.kind === "name" && !parser.isVariable(token.key);
  const meant = mayBeWord ? nearest(token.key, OPENING_WORDS) : undefined;
  if (meant && meant !== token.key) {
    parser.failWith(
      "SYNTAX_ERROR",
      token,
      `no statement starts with ${describe(token)}${didYouMean(meant)}`,
      undefined,
      respelling(meant),
    );
  }
  if (!token.startsLine && VALUE_ENDS.has(previous.kind) && isOperand(parser)) {
    const message = `expected an operator between ${describe(previous)} and ${describe(token)}`;
    const joins = token.kind === "text" || previous.kind === "text";
    parser.failWith("SYNTAX_ERROR", token, message, joins ? "join texts with + or ||" : undefined);
  }
  if (token.kind === "name" && (token.startsLine || parser.peek(1).line === token.line)) {
    parser.advance();
    parser.fail("=", "a statement that starts with a name assigns to it, as in total = 0");
  }
  parser.failWith("SYNTAX_ERROR", token, `expected a statement, but found ${describe(token)}`);
}

function checkSqlHabits(parser: Parser): void {
  const { token, previous } = parser;
  if (token.kind === "FOR" && parser.peek(2).word === "IN") {
    parser.failWith("SQL_HABIT", token, "there is no FOR loop", "write i = 1 WHILE i <= n LOOP ( … i = i + 1 )");
  }
  const select = [previous, token].find(({ word, line }) => word === "SELECT" && line === token.line);
  if (select) {
    parser.summary.unparsedNames.add(select.key);
    parser.failWith("SQL_HABIT", select, "a formula cannot hold SQL", "read a database item, or call a function");
  }
  const [operator, after] = [parser.peek(1), parser.peek(2)];
  const isShorthand = after.kind === "=" || (after.kind === "+" && operator.kind === "+");
  if (token.kind === "name" && ARITHMETIC.has(operator.kind) && isShorthand && after.offset === operator.offset + 1) {
    const hint = `write ${token.text} = ${token.text} ${operator.kind} ${after.kind === "=" ? "…" : "1"}`;
    parser.failWith("SQL_HABIT", operator, `there is no ${operator.kind}${after.kind} operator`, hint);
  }
  const digits = token.kind === "," ? parser.peek(1) : token;
  if (previous.kind === "number" && digits.kind === "number" && digits.line === previous.line) {
    parser.failWith("INVALID_NUMBER", token, "a number cannot hold a comma or a space", "write it like 10000.50");
  }
}

interface Pair {
  readonly open: Token;
  readonly close: Token;
  /** How much further the closing bracket is indented than the line of the opening one. */
  readonly shift: number;
}

/**
 * Unbalanced brackets come to light at the outermost block, which may be hundreds of lines from the mistake. The
 * indentation shows where the pairs first stop lining up.
 */
export function unclosedBlockHint(parser: Parser, open: Token): string | undefined {
  const pair = misalignedPairs(parser).find((one) => one.shift < 0 && one.open.offset > open.offset);
  return (
    pair && `by the indentation, it is the ( on line ${pair.open.line} that needs a ), before line ${pair.close.line}`
  );
}

function surplusCloserHint(parser: Parser): string | undefined {
  const pair = misalignedPairs(parser).find(({ shift }) => shift > 0);
  return pair && `by the indentation, it is the ) on line ${pair.close.line} that has no (`;
}

/** Those so far whose `)` starts a line, and lines up with neither its `(` nor the start of that one's line. */
function misalignedPairs({ tokens, index: end }: Parser): Pair[] {
  const pairs: Pair[] = [];
  const stack: { open: Token; indent: number }[] = [];
  let indent = 0;
  for (const token of tokens.slice(0, end)) {
    if (token.startsLine) indent = token.column;
    if (token.kind === "(") stack.push({ open: token, indent });
    const top = token.kind === ")" ? stack.pop() : undefined;
    if (top && token.startsLine && token.column !== top.open.column && token.column !== top.indent) {
      pairs.push({ open: top.open, close: token, shift: token.column - top.indent });
    }
  }
  return pairs;
}

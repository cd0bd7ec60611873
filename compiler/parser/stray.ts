import { endMarkerLength } from "./lookahead.js";
import { describe, type Parser } from "./parser.js";

export const BRACKET_HINT = "put ( and ) around the statements that belong together";

/** Reports what stands where a statement should. It steps over what can simply be left out, and otherwise throws. */
export function passStray(parser: Parser): undefined {
  const { token } = parser;
  const endMarker = endMarkerLength(parser);
  if (endMarker > 0) {
    const written = endMarker === 2 ? `${token.key} ${parser.peek(1).key}` : token.key;
    parser.report("SQL_HABIT", token, `there is no ${written}`, `remove it, and ${BRACKET_HINT}`);
  } else if (token.kind === ")") {
    if (!parser.structureInDoubt) parser.report("SYNTAX_ERROR", token, "this ) closes nothing");
    parser.structureInDoubt = true;
  } else if (token.kind === "ELSE") {
    // Whoever writes END IF takes THEN to cover every statement up to the ELSE, and is told so at the END IF.
    parser.structureInDoubt ||= isBeforeEndMarker(parser);
    const hint = `THEN takes one statement: ${BRACKET_HINT}`;
    if (!parser.structureInDoubt) parser.report("SYNTAX_ERROR", token, "this ELSE has no IF", hint);
  } else refuse(parser);
  parser.advance(endMarker || 1);
  return undefined;
}

/** How far to look for an END IF. With no bound, many stray ELSEs would take quadratic time. */
const TOKENS_AHEAD = 2000;

function isBeforeEndMarker(parser: Parser): boolean {
  for (let ahead = 0; ahead < TOKENS_AHEAD; ahead++) if (endMarkerLength(parser, ahead) > 0) return true;
  return false;
}

function refuse(parser: Parser): never {
  const { token, previous } = parser;
  if (token.kind === "FOR" && parser.peek(2).word === "IN") {
    parser.failWith("SQL_HABIT", token, "there is no FOR loop", "write i = 1 WHILE i <= n LOOP ( … i = i + 1 )");
  }
  const digits = token.kind === "," ? parser.peek(1) : token;
  if (previous.kind === "number" && digits.kind === "number" && digits.line === previous.line) {
    parser.failWith("INVALID_NUMBER", token, "a number cannot hold a comma or a space", "write it like 10000.50");
  }
  if (token.kind === "name" && (token.startsLine || parser.peek(1).line === token.line)) {
    parser.advance();
    parser.fail("=", "a statement that starts with a name assigns to it, as in total = 0");
  }
  parser.failWith("SYNTAX_ERROR", token, `expected a statement, but found ${describe(token)}`);
}

import { excerpt } from "../diagnostics/reporter.js";
import { isKeyword } from "../lexer/token.js";
import { parseName } from "./expressions.js";
import { endsStatement, noteAt, opensBlock } from "./lookahead.js";
import type { Parser } from "./parser.js";
import type { Name, Return } from "./syntax.js";

const OPERATORS = new Set(["+", "-", "*", "/", "||", "[", "."]);

export function parseReturn(parser: Parser): Return {
  const start = parser.advance();
  const names: Name[] = [];
  while (isOutput(parser)) {
    parser.noteRead(parser.token, true);
    names.push(parseName(parser));
    if (OPERATORS.has(parser.token.kind)) refuseExpression(parser);
    if (parser.accept(",")) continue;
    if (!parser.at("name") || endsStatement(parser) || parser.peek(1).kind === "(")
      return { kind: "return", start, end: parser.end, names };
    parser.reportExpected("a comma", "put a comma between the names that RETURN lists");
  }
  if (names.length > 0) {
    parser.report("TRAILING_COMMA", parser.previous, "Oracle would refuse a comma after the last name", "remove it");
  }
  return { kind: "return", start, end: parser.end, names };
}

/** Whether the next token is a name to return, and not the start of the next statement. */
function isOutput(parser: Parser): boolean {
  const { token } = parser;
  if (isKeyword(token)) return !token.startsLine && parser.isVariable(token.key);
  if (endsStatement(parser) || token.kind === "bad") return false;
  if (token.kind !== "name") refuseExpression(parser);
  const isCall = parser.peek(1).kind === "(" && !noteAt(parser, 1) && !opensBlock(parser, 1);
  if (!isCall || (parser.isVariable(token.key) && !parser.isFunction(token.key))) return true;
  return token.startsLine ? false : refuseExpression(parser);
}

function refuseExpression(parser: Parser): never {
  const isBracketedName = parser.at("(") && parser.peek(1).kind === "name" && parser.peek(2).kind === ")";
  const hint = isBracketedName
    ? `write RETURN ${excerpt(parser.peek(1).text)}, without brackets`
    : "assign it first: result = … RETURN result";
  parser.failWith("SQL_HABIT", parser.token, "RETURN takes the names of variables, not an expression", hint);
}

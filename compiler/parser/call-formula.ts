import type { Token } from "../lexer/token.js";
import { closeBracket, parseElement, parseName, parseValue } from "./expressions.js";
import { noteAt } from "./lookahead.js";
import type { Parser } from "./parser.js";
import type { Action, Assignment, Call, CallFormula, Expression } from "./syntax.js";

const FORM = "write CALL_FORMULA('NAME', value > 'INPUT', variable < 'OUTPUT' DEFAULT value)";

export function parseCallFormula(parser: Parser): CallFormula {
  const start = parser.advance();
  parser.use("a formula call", start);
  const open = parser.advance();
  const execute = action(implied(parser, start, "EXECUTE", [parseValue(parser)]));
  const sets: Action[] = [];
  const gets: Assignment[] = [];
  while (parser.accept(",")) {
    const afterTarget = parser.peek(parser.peek(1).kind === "[" || noteAt(parser, 1) ? parser.pastBracket(1) : 1);
    if (parser.at("name") && afterTarget.kind === "<") gets.push(parseGet(parser));
    else sets.push(parseSet(parser));
  }
  closeBracket(parser, open, "a comma or ");
  return { kind: "callFormula", start, steps: [...sets, execute, ...gets] };
}

function parseSet(parser: Parser): Action {
  const value = parser.at(">") ? [] : [parseValue(parser)];
  const arrow = parser.expect(">", FORM);
  return action(implied(parser, arrow, "SET_INPUT", [parseValue(parser), ...value]));
}

function parseGet(parser: Parser): Assignment {
  const name = parseName(parser);
  const target = parser.at("[") ? parseElement(parser, name) : name;
  const arrow = parser.expect("<", FORM);
  const output = parseValue(parser);
  parser.expect("DEFAULT", FORM);
  const value = implied(parser, arrow, "GET_OUTPUT", [output, parseValue(parser)]);
  parser.assigned.add(name.start.key);
  return { kind: "assignment", start: name.start, target, value };
}

function implied(parser: Parser, start: Token, name: string, args: Expression[]): Call {
  return { kind: "call", start, end: parser.end, name, args, checked: undefined };
}

function action(call: Call): Action {
  return { kind: "action", start: call.start, action: call };
}

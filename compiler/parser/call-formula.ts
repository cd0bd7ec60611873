import { closeBracket, parseElement, parseName, parseValue } from "./expressions.js";
import { noteAt } from "./lookahead.js";
import type { Parser } from "./parser.js";
import type { CallFormula, InputArgument, OutputArgument } from "./syntax.js";

const CALL_FORMULA_HINT = "write CALL_FORMULA('NAME', value > 'INPUT', variable < 'OUTPUT' DEFAULT value)";

export function parseCallFormula(parser: Parser): CallFormula {
  const start = parser.advance();
  parser.use("a formula call", start);
  const open = parser.advance();
  const formula = parseValue(parser);
  const args: (InputArgument | OutputArgument)[] = [];
  while (parser.accept(",")) {
    const afterTarget = parser.peek(parser.peek(1).kind === "[" || noteAt(parser, 1) ? parser.pastBracket(1) : 1);
    args.push(parser.at("name") && afterTarget.kind === "<" ? parseOutputArgument(parser) : parseInputArgument(parser));
  }
  closeBracket(parser, open, "a comma or ");
  return { kind: "callFormula", start, end: parser.end, formula, args };
}

function parseInputArgument(parser: Parser): InputArgument {
  const start = parser.token;
  const value = parser.at(">") ? undefined : parseValue(parser);
  const arrow = parser.expect(">", CALL_FORMULA_HINT);
  const name = parseValue(parser);
  return { kind: "inputArgument", start, end: parser.end, value, arrow, name };
}

function parseOutputArgument(parser: Parser): OutputArgument {
  const variable = parseName(parser);
  const target = parser.at("[") ? parseElement(parser, variable) : variable;
  const arrow = parser.expect("<", CALL_FORMULA_HINT);
  const name = parseValue(parser);
  parser.expect("DEFAULT", CALL_FORMULA_HINT);
  const fallback = parseValue(parser);
  parser.summary.assigned.add(variable.start.key);
  return { kind: "outputArgument", start: variable.start, end: parser.end, target, arrow, name, fallback };
}

// Statements, by recursive descent.

import { excerpt } from "../diagnostics/reporter.js";
import { isKeyword, type Token } from "../lexer/tokens.js";
import { parseDeclaration, Stage } from "./declarations.js";
import {
  closeBracket,
  expectContextName,
  parseCall,
  parseComparand,
  parseElement,
  parseExpression,
  parseMethod,
  parseName,
  parseValue,
  reportUnclosed,
} from "./expressions.js";
import {
  endsStatement,
  noteAt,
  opensBlock,
  startsAssignment,
  startsDeclaration,
  startsElseIf,
  thenWithoutIf,
} from "./lookahead.js";
import { describe, type Parser } from "./parser.js";
import { noteUnparsedNames, skipCondition, skipStatement } from "./recovery.js";
import { BRACKET_HINT, skipStray, unclosedBlockHint } from "./stray.js";
import type {
  Arm,
  Assignment,
  CallFormula,
  ContextChange,
  Expression,
  InputArgument,
  Name,
  OutputArgument,
  Return,
  Statement,
} from "./syntax.js";

/** Up to the end of the formula, or of the block that `open` began. */
export function parseStatements(parser: Parser, open?: Token): Statement[] {
  const statements: Statement[] = [];
  while (!parser.at("end")) {
    if (open && (parser.at(")") || (parser.at("ELSE") && parser.surplusBrackets > 0))) break;
    const statement = parseOrSkip(parser);
    if (statement) statements.push(statement);
  }
  if (!open || parser.accept(")") || parser.isNestingUncertain) return statements;
  if (parser.summary.unparsedLines.has(open.line)) parser.isNestingUncertain = true;
  else reportUnclosed(parser, open, unclosedBlockHint(parser, open));
  return statements;
}

/** Gives nothing for a declaration, or for what cannot be parsed. */
function parseOrSkip(parser: Parser): Statement | undefined {
  const { index, depth } = parser;
  try {
    return parseStatement(parser);
  } catch (error) {
    skipStatement(parser, error, { index, depth });
    return undefined;
  }
}

function parseStatement(parser: Parser): Statement | undefined {
  const start = parser.token;
  if (thenWithoutIf(parser) > 0) return parseIf(parser, parseArmWithoutIf(parser));
  if (startsAssignment(parser)) return parseAssignment(parser);
  if (startsDeclaration(parser)) {
    parseDeclaration(parser);
    return undefined;
  }
  const next = parser.peek(1);
  if (start.word === "NEED_CONTEXT" && next.kind === "(") return parseNeedContext(parser);
  if (start.kind !== "name" && !["IF", "RETURN", "(", "EXECUTE"].includes(start.kind)) return skipStray(parser);
  if (start.kind !== "name" || next.kind === "(" || next.kind === ".") parser.stage = Stage.Statements;
  if (start.kind === "IF") return parseIf(parser);
  if (start.kind === "RETURN") return parseReturn(parser);
  if (start.kind === "(") return parseBlock(parser);
  if (next.kind === "." && parser.peek(2).word !== "") {
    parser.noteRead(start, false);
    const action = parseMethod(parser, parseName(parser));
    return { kind: "action", start, end: action.end, action };
  }
  if (start.word === "WHILE") return parseWhile(parser);
  if (start.word === "EXIT") return parseExit(parser);
  if (startsElseIf(parser)) {
    reportElseIf(parser);
    return parseIf(parser);
  }
  if (next.kind !== "(") return skipStray(parser);
  if (start.word === "CHANGE_CONTEXTS") return parseChangeContexts(parser);
  if (start.word === "CALL_FORMULA") return parseCallFormula(parser);
  if (opensBlock(parser, 1) && parser.peek(parser.pastBracket(1)).kind !== "THEN") return skipStray(parser);
  const action = parseCall(parser);
  if (parser.at("THEN")) parser.failWith("SYNTAX_ERROR", start, `expected IF, but found ${describe(start)}`);
  if (parser.at("=")) parser.failWith("SYNTAX_ERROR", start, "cannot assign to a call", "an array's index takes [ ]");
  return { kind: "action", start, end: action.end, action };
}

function parseAssignment(parser: Parser): Statement {
  const assignment = parseOneAssignment(parser);
  if (!(parser.at("AND") || parser.at(",")) || !startsAssignment(parser, 1)) return assignment;
  parser.report("SYNTAX_ERROR", parser.token, `${describe(parser.token)} does not join statements`, BRACKET_HINT);
  const body = [assignment];
  while ((parser.at("AND") || parser.at(",")) && startsAssignment(parser, 1)) {
    parser.advance();
    body.push(parseOneAssignment(parser));
  }
  return { kind: "block", start: assignment.start, end: parser.end, body };
}

function parseOneAssignment(parser: Parser): Assignment {
  parser.stage = Stage.Statements;
  const name = parseName(parser);
  const target = parser.at("[") ? parseElement(parser, name) : name;
  parser.expect("=");
  parser.inAssignment = true;
  const value = parseComparand(parser);
  parser.inAssignment = false;
  parser.summary.assigned.add(name.start.key);
  return { kind: "assignment", start: name.start, end: parser.end, target, value };
}

function parseBlock(parser: Parser): Statement {
  const depth = parser.enter();
  const start = parser.advance();
  const body = parseStatements(parser, start);
  parser.leave(depth);
  return { kind: "block", start, end: parser.end, body };
}

/** The one statement, or block, after THEN, ELSE or LOOP. With its brackets or without, it is one level deeper. */
function parseBody(parser: Parser): Statement {
  const start = parser.token;
  if (start.kind === "(") return parseBlock(parser);
  if (start.kind === "end" || start.kind === "ELSE" || start.kind === ")") {
    if (!parser.isNestingUncertain) parser.reportExpected("a statement");
    parser.isNestingUncertain ||= start.kind === ")" && parser.surplusBrackets < 0;
    return { kind: "block", start, end: Math.max(parser.end, start.offset), body: [] };
  }
  const depth = parser.enter();
  const statement = parseOrSkip(parser);
  parser.leave(depth);
  return statement ?? { kind: "block", start, end: Math.max(parser.end, start.offset), body: [] };
}

function parseIf(parser: Parser, first = parseArm(parser, "THEN")): Statement {
  const { start } = first;
  const arms = [first];
  let otherwise: Statement | undefined;
  while (!otherwise) {
    const isElseIf = startsElseIf(parser);
    if (isElseIf) reportElseIf(parser);
    else if (startsAssignment(parser) || !parser.accept("ELSE")) break;
    if (isElseIf || parser.at("IF")) arms.push(parseArm(parser, "THEN"));
    else otherwise = parseBody(parser);
  }
  return { kind: "if", start, end: parser.end, arms, otherwise };
}

function parseArmWithoutIf(parser: Parser): Arm {
  const { token: start, index, depth } = parser;
  parser.report(
    "SYNTAX_ERROR",
    start,
    `expected IF, but found ${describe(start)}`,
    "write IF condition THEN statement",
  );
  parser.stage = Stage.Statements;
  parser.advance(thenWithoutIf(parser));
  noteUnparsedNames(parser, { index, depth });
  const condition: Expression = { kind: "invalid", start, end: parser.end };
  parser.advance();
  const body = parseBody(parser);
  return { kind: "arm", start, end: parser.end, condition, body };
}

function reportElseIf(parser: Parser): void {
  parser.report("SQL_HABIT", parser.token, `there is no ${parser.token.key}`, "write ELSE IF", {
    kind: "replace",
    text: "ELSE IF",
  });
}

function parseWhile(parser: Parser): Statement {
  parser.stage = Stage.Statements;
  parser.use("a loop", parser.token);
  return { ...parseArm(parser, "LOOP"), kind: "while" };
}

function parseArm(parser: Parser, closer: "THEN" | "LOOP"): Arm {
  const start = parser.advance();
  const { index, depth } = parser;
  let condition: Expression;
  try {
    condition = parseExpression(parser);
    if (parser.token.word !== closer) parser.fail(closer);
  } catch (error) {
    skipCondition(parser, error, { index, depth }, closer);
    condition = { kind: "invalid", start, end: parser.end };
  }
  if (parser.token.word === closer) parser.advance();
  const body = parseBody(parser);
  return { kind: "arm", start, end: parser.end, condition, body };
}

function parseExit(parser: Parser): Statement {
  const start = parser.advance();
  if (parser.token.word === "WHEN" && !startsAssignment(parser)) {
    parser.failWith("SQL_HABIT", parser.token, "there is no EXIT WHEN", "write IF condition THEN EXIT");
  }
  parser.stage = Stage.Statements;
  return { kind: "exit", start, end: parser.end };
}

function parseChangeContexts(parser: Parser): Statement {
  const start = parser.advance();
  parser.use("a context statement", start);
  const open = parser.advance();
  const changes: ContextChange[] = [];
  do {
    const name = expectContextName(parser);
    parser.expect("=", "write CHANGE_CONTEXTS(name = value, …)");
    const value = parseComparand(parser);
    changes.push({ kind: "contextChange", start: name, end: parser.end, value });
  } while (parser.accept(","));
  if (startsAssignment(parser) && parser.surplusBrackets <= 0) parser.fail("a comma");
  closeBracket(parser, open, "a comma or ");
  const body = parseBody(parser);
  return { kind: "changeContexts", start, end: parser.end, changes, body };
}

function parseNeedContext(parser: Parser): Statement {
  const start = parser.advance();
  parser.use("a context statement", start);
  const open = parser.advance();
  const name = expectContextName(parser);
  closeBracket(parser, open);
  return { kind: "needContext", start, end: parser.end, name };
}

const OPERATORS = new Set(["+", "-", "*", "/", "||", "[", "."]);

function parseReturn(parser: Parser): Return {
  const start = parser.advance();
  const names: Name[] = [];
  while (isOutput(parser)) {
    parser.noteRead(parser.token, true);
    names.push(parseName(parser));
    if (OPERATORS.has(parser.token.kind)) failOnReturnedExpression(parser);
    if (parser.accept(",")) continue;
    if (!parser.at("name") || endsStatement(parser) || parser.peek(1).kind === "(")
      return { kind: "return", start, end: parser.end, names };
    parser.reportExpected("a comma", "put a comma between the names that RETURN lists");
  }
  if (names.length > 0) {
    parser.report("TRAILING_COMMA", parser.previous, "Oracle would refuse a comma after the last name", "remove it", {
      kind: "replace",
      text: "",
    });
  }
  return { kind: "return", start, end: parser.end, names };
}

/** Whether the next token is a name to return, and not the start of the next statement. */
function isOutput(parser: Parser): boolean {
  const { token } = parser;
  if (isKeyword(token)) return !token.startsLine && parser.isVariable(token.key);
  if (endsStatement(parser) || token.kind === "bad") return false;
  if (token.kind !== "name") failOnReturnedExpression(parser);
  const isCall = parser.peek(1).kind === "(" && !noteAt(parser, 1) && !opensBlock(parser, 1);
  if (!isCall || (parser.isVariable(token.key) && !parser.isFunction(token.key))) return true;
  return token.startsLine ? false : failOnReturnedExpression(parser);
}

function failOnReturnedExpression(parser: Parser): never {
  const isBracketedName = parser.at("(") && parser.peek(1).kind === "name" && parser.peek(2).kind === ")";
  const hint = isBracketedName
    ? `write RETURN ${excerpt(parser.peek(1).text)}, without brackets`
    : "assign it first: result = … RETURN result";
  parser.failWith("SQL_HABIT", parser.token, "RETURN takes the names of variables, not an expression", hint);
}

const CALL_FORMULA_HINT = "write CALL_FORMULA('NAME', value > 'INPUT', variable < 'OUTPUT' DEFAULT value)";

function parseCallFormula(parser: Parser): CallFormula {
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

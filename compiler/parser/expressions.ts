// Expressions and conditions, by precedence climbing.

import { OPERATORS } from "../lexer/rules.js";
import { isKeyword, type Token, WORD_COMPARATORS } from "../lexer/tokens.js";
import { acceptConstant, acceptType } from "./constants.js";
import { endsStatement, isBracketMissing, noteAt, opensBlock, startsAssignment } from "./lookahead.js";
import { describe, ParseFailure, type Parser } from "./parser.js";
import { failOnMissingBracket } from "./stray.js";
import { type CallExpression, type Element, type Expression, type Method, type Name, unbracket } from "./syntax.js";

const enum Precedence {
  None,
  Or,
  And,
  Comparison,
  Sum,
  Product,
  Operand,
}

/** One of these in the place of a value shows that the value is missing. Any other reserved word was meant as a name. */
const CONNECTIVES = new Set(["AND", "OR", "IF", "THEN", "ELSE", "RETURN", "IS", "WAS"]);

/** A value or a condition. */
export function parseExpression(parser: Parser): Expression {
  return parsePrecedence(parser, Precedence.Or);
}

/** Stops before a comparator. */
export function parseValue(parser: Parser): Expression {
  return parsePrecedence(parser, Precedence.Sum);
}

/** Stops before AND and OR. */
export function parseComparand(parser: Parser): Expression {
  return parsePrecedence(parser, Precedence.Comparison);
}

function precedenceOfOperator(parser: Parser): Precedence {
  if (isKeyword(parser.token) && startsAssignment(parser)) return Precedence.None;
  switch (parser.token.kind) {
    case "*":
    case "/":
      return Precedence.Product;
    case "+":
    case "-":
    case "||":
      return Precedence.Sum;
    case "=":
    case "<>":
    case "<":
    case ">":
    case "<=":
    case ">=":
    case "WAS":
    case "IS":
      return Precedence.Comparison;
    case "AND":
      return Precedence.And;
    case "OR":
      return Precedence.Or;
    case "NOT":
      return isWordComparator(parser, 1) ? Precedence.Comparison : Precedence.None;
    case "name":
      return isWordComparator(parser, 0) ? Precedence.Comparison : Precedence.None;
    default:
      return Precedence.None;
  }
}

function isWordComparator(parser: Parser, ahead: number): boolean {
  return WORD_COMPARATORS.has(parser.peek(ahead).word) && !startsAssignment(parser, ahead);
}

function parsePrecedence(parser: Parser, lowest: Precedence): Expression {
  const start = parser.token;
  let left = parseOperand(parser);
  for (let precedence = precedenceOfOperator(parser); precedence >= lowest; precedence = precedenceOfOperator(parser)) {
    if (precedence === Precedence.Comparison) {
      left = parseComparison(parser, start, left);
      continue;
    }
    const operands = [left];
    const operators: Token[] = [];
    do {
      if (parser.at("||")) parser.use("the || operator", parser.token);
      operators.push(parser.advance());
      operands.push(parsePrecedence(parser, precedence + 1));
    } while (precedenceOfOperator(parser) === precedence);
    const { end } = parser;
    if (precedence >= Precedence.Sum) left = { kind: "chain", start, end, operands, operators };
    else left = { kind: precedence === Precedence.And ? "and" : "or", start, end, operands };
  }
  return left;
}

function parseComparison(parser: Parser, start: Token, left: Expression): Expression {
  let negated = parser.accept("NOT");
  const operator = parser.advance();
  if (operator.kind === "WAS" || operator.kind === "IS") negated = parser.accept("NOT");
  const test = parseTest(parser, start, left, operator, negated || operator.word === "NOTLIKE");
  if (precedenceOfOperator(parser) === Precedence.Comparison) {
    parser.failWith("SYNTAX_ERROR", parser.token, "comparisons cannot be chained", "join them: a < b AND b < c");
  }
  return test;
}

function parseTest(parser: Parser, start: Token, left: Expression, operator: Token, negated: boolean): Expression {
  const tested = unbracket(left);
  const subject = tested.kind === "name" ? tested.start.text : "x";
  switch (operator.word) {
    case "WAS":
      parser.expect("DEFAULTED");
      if (tested.kind === "name") return { kind: "wasDefaulted", start, end: parser.end, operand: left, negated };
      return parser.failWith("SYNTAX_ERROR", operator, "WAS DEFAULTED must follow the name of an input or an item");
    case "IS": {
      const test = `${subject} WAS ${negated ? "NOT " : ""}DEFAULTED`;
      if (parser.token.word !== "NULL") {
        parser.failWith("SYNTAX_ERROR", operator, "IS is not a comparator", `compare with =, or write ${test}`);
      }
      const hint = `give the input or item a default with DEFAULT FOR ${subject} IS …, and test ${test}`;
      parser.report("SQL_HABIT", operator, `there is no IS ${negated ? "NOT " : ""}NULL`, hint);
      parser.advance();
      return { kind: "invalid", start, end: parser.end };
    }
    case "IN":
      return parser.failWith("SQL_HABIT", operator, "there is no IN", `write ${subject} = … OR ${subject} = …`);
    case "BETWEEN":
      return parser.failWith("SQL_HABIT", operator, "there is no BETWEEN", `write ${subject} >= … AND ${subject} <= …`);
  }
  if (parser.inAssignment && operator.startsLine && operator.kind === "=") {
    parser.failWith("SYNTAX_ERROR", operator, "expected the name of a variable before =");
  }
  if (parser.at("=") || parser.at(">") || parser.at("<")) {
    const joined = operator.text + parser.token.text;
    if (!OPERATORS.has(joined)) parser.fail("a value");
    parser.failWith("SYNTAX_ERROR", operator, "a comparator cannot hold a space", `write ${joined}`);
  }
  const right = parsePrecedence(parser, Precedence.Sum);
  if (operator.kind === "name") return { kind: "like", start, end: parser.end, left, operator, right, negated };
  return { kind: "comparison", start, end: parser.end, left, operator, right };
}

function parseOperand(parser: Parser): Expression {
  const start = parser.token;
  const constant = acceptConstant(parser);
  if (constant) return constant;
  if (start.kind === "name" || (isKeyword(start) && parser.isVariable(start.key))) return parseNamed(parser);
  if (start.kind !== "(" && start.kind !== "-" && start.kind !== "+" && start.kind !== "NOT") {
    if (start.kind === "EXECUTE" && parser.peek(1).kind === "(" && !start.startsLine) return parseCall(parser);
    if (isKeyword(start) && !start.startsLine && !CONNECTIVES.has(start.kind)) return parseName(parser);
    parser.fail("a value");
  }
  const depth = parser.enter();
  parser.advance();
  const operand = parsePrecedence(
    parser,
    start.kind === "(" ? Precedence.Or : start.kind === "NOT" ? Precedence.Comparison : Precedence.Operand,
  );
  parser.leave(depth);
  if (start.kind !== "(") return { kind: start.kind === "NOT" ? "not" : "signed", start, end: parser.end, operand };
  closeBracket(parser, start);
  return { kind: "bracketed", start, end: parser.end, inner: operand };
}

function parseNamed(parser: Parser): Expression {
  const start = parser.token;
  if (parser.inAssignment && start.startsLine && startsAssignment(parser)) parser.fail("a value");
  if (start.word === "CASE" && (parser.peek(1).word === "WHEN" || parser.peek(2).word === "WHEN")) {
    return skipCase(parser);
  }
  if (parser.peek(1).kind === "(" && !isNoted(parser) && !isBeforeBlock(parser)) {
    return start.word === "GET_CONTEXT" || start.word === "CONTEXT_IS_SET"
      ? parseContextTest(parser)
      : parseCall(parser);
  }
  if (isBracketMissing(parser)) failOnMissingBracket(parser);
  parser.noteRead(start, false);
  const name = parseName(parser);
  return parser.at("[") ? parseElement(parser, name) : parser.at(".") ? parseMethod(parser, name) : name;
}

function skipCase(parser: Parser): Expression {
  const start = parser.token;
  parser.report("SQL_HABIT", start, "there is no CASE", "write IF a THEN x = 1 ELSE IF b THEN x = 2 ELSE x = 3");
  while (!parser.at("end") && !parser.at("RETURN") && parser.advance().word !== "END");
  return { kind: "invalid", start, end: parser.end };
}

/** Tells `start (date)` from `TO_TEXT(date)`, where `date` is a variable. */
function isNoted(parser: Parser): boolean {
  if (!noteAt(parser, 1)) return false;
  const isVariable = parser.isVariable(parser.token.key);
  const isFunction = parser.isFunction(parser.token.key);
  return parser.isVariable(parser.peek(2).key) ? isVariable && !isFunction : isVariable || !isFunction;
}

function isBeforeBlock(parser: Parser): boolean {
  const { key, offset, length } = parser.token;
  // A bracket on the next line that is empty, or starts with a call, is a block only if the name is a known variable.
  const holdsCall = parser.peek(2).kind === ")" || (parser.peek(2).kind === "name" && parser.peek(3).kind === "(");
  if (parser.peek(1).startsLine && holdsCall && parser.isVariable(key) && !parser.isFunction(key)) return true;
  // `f(a = 1)` is more likely a mistaken argument than a block.
  const touchesBracket = parser.peek(1).offset === offset + length;
  return opensBlock(parser, 1) && (parser.isVariable(key) || !touchesBracket);
}

/** A name where nothing else may stand. A reserved word is reported once, and then serves as a name. */
export function expectName(parser: Parser, what: string): Token {
  const { token } = parser;
  if (token.kind === "name") return parser.advance();
  const next = parser.peek(1).kind;
  const isMeantAsName = !token.startsLine || next === "=" || next === "," || noteAt(parser, 1) !== undefined;
  if (!isKeyword(token) || !(isMeantAsName || parser.isVariable(token.key))) parser.fail(what);
  if (!parser.isVariable(token.key)) {
    parser.report("RESERVED_WORD", token, `${token.key} is a reserved word, and cannot be a name`, "choose another");
  }
  parser.declared.add(token.key);
  return parser.advance();
}

/** A name, with its type note if it has one. */
export function parseName(parser: Parser): Name {
  const start = expectName(parser, "a name");
  const note = acceptType(parser);
  if (note) parser.use("a type note", start);
  return { kind: "name", start, end: parser.end, note };
}

function useArray(parser: Parser, { start }: Name): void {
  parser.use("an array", start);
  parser.summary.arrays.add(start.key);
}

export function parseElement(parser: Parser, array: Name): Element {
  useArray(parser, array);
  const depth = parser.enter();
  const open = parser.advance();
  const index = parseExpression(parser);
  closeBracket(parser, open);
  parser.leave(depth);
  return { kind: "element", start: array.start, end: parser.end, array, index };
}

export function parseMethod(parser: Parser, array: Name): Method {
  parser.advance();
  const isNextStatement = parser.token.startsLine && startsAssignment(parser) && parser.token.word !== "COUNT";
  if (!parser.at("name") || isNextStatement) parser.fail("an array method, such as COUNT");
  useArray(parser, array);
  const method = parser.advance();
  const hasBrackets = parser.at("(") && !opensBlock(parser);
  const args = hasBrackets ? parseArguments(parser) : [];
  if (hasBrackets && method.key === "COUNT" && args.length === 0) {
    parser.report("SYNTAX_ERROR", method, "COUNT takes no brackets", `write ${array.start.text}.COUNT`);
  }
  return { kind: "method", start: array.start, end: parser.end, array, method, args };
}

export function parseCall(parser: Parser): CallExpression {
  const start = parser.advance();
  const args = parseArguments(parser);
  const call: CallExpression = { kind: "call", start, end: parser.end, name: start.key, args };
  parser.summary.calls.push(call);
  return call;
}

function parseArguments(parser: Parser): Expression[] {
  const depth = parser.enter();
  const open = parser.advance();
  const args: Expression[] = [];
  if (!parser.at(")")) {
    do args.push(parsePrecedence(parser, Precedence.Or));
    while (parser.accept(","));
  }
  closeBracket(parser, open, "a comma or ");
  parser.leave(depth);
  return args;
}

function parseContextTest(parser: Parser): Expression {
  const start = parser.advance();
  parser.use("a context statement", start);
  const depth = parser.enter();
  const open = parser.advance();
  const name = expectContextName(parser);
  let fallback: Expression | undefined;
  if (start.word === "GET_CONTEXT") {
    parser.expect(",", `give the value for when it is not set: GET_CONTEXT(${name.text}, default)`);
    fallback = parseExpression(parser);
  }
  closeBracket(parser, open);
  parser.leave(depth);
  const { end } = parser;
  if (fallback) return { kind: "getContext", start, end, name, fallback };
  return { kind: "contextIsSet", start, end, name };
}

export function expectContextName(parser: Parser): Token {
  if (parser.at("text")) parser.fail("the name of a context", "write the name without quotes");
  return expectName(parser, "the name of a context");
}

/** If the statement plainly ends here, the bracket is reported and taken as closed. */
export function closeBracket(parser: Parser, open: Token, alternative = ""): void {
  const closer = open.kind === "(" ? ")" : "]";
  if (parser.accept(closer)) return;
  const { token } = parser;
  const endsHere = token.kind === "THEN" || token.word === "LOOP" || (token.kind !== ")" && endsStatement(parser));
  if (endsHere) {
    reportUnclosed(parser, open);
    return;
  }
  const opened = `the ${open.kind} that opened at line ${open.line}, column ${open.column}`;
  // If the formula opens too many brackets, this may be the extra one, so the enclosing block must not be blamed too.
  parser.isNestingUncertain ||= parser.surplusBrackets > 0;
  parser.reportExpected(`${alternative}${closer} to close ${opened}`);
  throw new ParseFailure();
}

export function reportUnclosed(parser: Parser, open: Token, hint?: string): void {
  const { token } = parser;
  const message = `the ${open.kind} that opened at line ${open.line}, column ${open.column} is never closed`;
  const place = token.kind === "end" ? describe(token) : `${describe(token)} on line ${token.line}`;
  parser.report("UNCLOSED_BRACKET", open, message, hint ?? `add a ${open.kind === "(" ? ")" : "]"} before ${place}`);
  parser.isNestingUncertain = true;
}

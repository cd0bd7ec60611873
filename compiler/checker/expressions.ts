import { DIALECTS } from "../../runtime/format/dialects.js";
import type { Token } from "../lexer/tokens.js";
import {
  type Chain,
  type Comparison,
  constantText,
  type Expression,
  type Like,
  type Name,
  spanOf,
  type Unbracketed,
  unbracket,
} from "../parser/syntax.js";
import { checkElement, checkMethod } from "./arrays.js";
import { checkCall } from "./calls.js";
import type { Checker } from "./checker.js";
import { bindContext } from "./contexts.js";
import { type Operand, reportComparison, reportOperands, requireType } from "./mismatch.js";
import { bind, read } from "./names.js";
import { convertToDate } from "./overloads.js";
import { KIND_NAMES } from "./symbols.js";
import {
  describeType,
  isSettled,
  KNOWN,
  narrow,
  Shape,
  shapesOf,
  type TypeVariable,
  unify,
  unknownType,
} from "./types.js";

/** What an expression gives. `anything` follows an error, and passes for a value or a condition. */
export type Result = TypeVariable | "condition" | "nothing" | "anything";

const NULL_TEST_HINT = "give the input or item a default, such as ' ', and test it with WAS DEFAULTED";

export function checkValue(checker: Checker, written: Expression): TypeVariable {
  const node = unbracket(written);
  // Not looking inside a misplaced condition halves the deepest that the checker can recurse.
  const isCondition = node.kind === "or" || node.kind === "and" || node.kind === "comparison" || node.kind === "like";
  const result = isCondition ? "condition" : checkExpression(checker, node);
  if (typeof result !== "string") return result;
  if (checker.summary.unparsedLines.has(node.start.line)) return unknownType();
  if (result === "condition") {
    const hint = `test it with IF ${checker.quote(node)} THEN …`;
    checker.report("TYPE_MISMATCH", spanOf(node), "a condition is not a value", hint);
  } else if (result === "nothing") reportStatement(checker, node);
  return unknownType();
}

export function checkOperand(checker: Checker, node: Expression): Operand {
  return { node: unbracket(node), type: checkValue(checker, node) };
}

export function checkCondition(checker: Checker, written: Expression): void {
  const node = unbracket(written);
  const { errors } = checker.reporter;
  const result = checkExpression(checker, node);
  const isFollowOn = checker.reporter.errors > errors || checker.summary.unparsedLines.has(node.start.line);
  if (result === "nothing") reportStatement(checker, node);
  else if (typeof result !== "string" && !isFollowOn) {
    const hint = `write a whole comparison, as in ${node.kind === "constant" ? `x = ${checker.quote(node)}` : `${checker.quote(node)} = …`}`;
    checker.report("TYPE_MISMATCH", spanOf(node), `expected a condition, but this is ${describeType(result)}`, hint);
  }
}

function reportStatement(checker: Checker, node: Expression): void {
  const name = node.kind === "method" ? node.method : node.start;
  checker.report("MISUSED_CALL", name, `${name.key} gives no value`, "write it as a statement of its own");
}

export function checkExpression(checker: Checker, node: Unbracketed): Result {
  switch (node.kind) {
    case "constant":
      if (typeof node.value === "string" && node.value.length > DIALECTS.r11.longestText) checker.longTexts.push(node);
      return KNOWN[node.type];
    case "name": {
      const { type } = bind(checker, node, "read");
      const { errors } = checker.reporter;
      read(checker, node);
      // A name that is read too early may be the wrong name, so this use must not give it a type.
      return checker.reporter.errors > errors && !isSettled(type) ? unknownType() : type;
    }
    case "chain":
      return checkChain(checker, node);
    case "call":
      return checkCall(checker, node);
    case "element":
      return checkElement(checker, node);
    case "method":
      return checkMethod(checker, node);
    case "signed": {
      const isNumber = requireType(checker, checkOperand(checker, node.operand), KNOWN.number, "what follows a sign");
      return isNumber ? KNOWN.number : unknownType();
    }
    case "getContext": {
      const { type, name } = bindContext(checker, node.name, "read");
      const fallback = checkOperand(checker, node.fallback);
      const isConverted = shapesOf(type) === Shape.Date && convertToDate(checker, fallback.node);
      if (!isConverted) requireType(checker, fallback, type, `the default for the context ${name}`);
      return type;
    }
    case "invalid":
      return "anything";
    case "comparison":
    case "like":
      checkComparison(checker, node);
      break;
    case "contextIsSet":
      bindContext(checker, node.name, "read");
      break;
    case "wasDefaulted":
      checkWasDefaulted(checker, unbracket(node.operand) as Name);
      break;
    case "not":
      checkCondition(checker, node.operand);
      break;
    default:
      for (const operand of node.operands) checkCondition(checker, operand);
  }
  return "condition";
}

function operandShapes({ kind }: Token): Shape {
  return kind === "+" ? Shape.NumberOrText : kind === "||" ? Shape.Text : Shape.Number;
}

function checkChain(checker: Checker, chain: Chain): TypeVariable {
  const { operands, operators } = chain;
  let type = checkValue(checker, operands[0]);
  for (let index = 0; index < operators.length; index++) {
    const operator = operators[index];
    const node = unbracket(operands[index + 1]);
    const next = checkValue(checker, node);
    const shapes = operandShapes(operator);
    if (shapesOf(type) & shapesOf(next) & shapes) {
      narrow(type, shapes);
      unify(type, next);
    } else {
      reportOperands(checker, { node: unbracket(operands[index]), type }, operator, { node, type: next }, index === 0);
      // Text with several numbers joined to it has several mistakes, but the type of the whole is in doubt.
      const staysText = shapes & Shape.Text && shapesOf(type) === Shape.Text && index + 1 < operators.length;
      type = staysText ? type : unknownType();
    }
    if (operator.kind === "/" && node.kind === "constant" && node.type === "number" && String(node.value) === "0") {
      checker.report("DIVIDE_BY_ZERO", operator, "this divides by zero, and will fail if it runs");
    }
  }
  checker.operandTypes.set(chain, type);
  return type;
}

function checkComparison(checker: Checker, node: Comparison | Like): void {
  const left = checkOperand(checker, node.left);
  const right = checkOperand(checker, node.right);
  if (node.kind === "like") {
    requireType(checker, left, KNOWN.text, "what comes before LIKE");
    requireType(checker, right, KNOWN.text, "the pattern of LIKE");
  } else if (shapesOf(left.type) & shapesOf(right.type) & Shape.Scalar) {
    narrow(left.type, Shape.Scalar);
    unify(left.type, right.type);
    checker.operandTypes.set(node, left.type);
  } else reportComparison(checker, left, node.operator, right);
  if (constantText(node.left) === "" || constantText(node.right) === "") {
    checker.report(
      "EMPTY_TEXT_COMPARISON",
      node.operator,
      "'' is null, so this comparison is never true",
      NULL_TEST_HINT,
    );
  } else if (node.kind === "comparison" && testsForNoLength(checker, left.node, node.operator, right.node)) {
    const message = "empty text is null, and so is its length, so this comparison is never true";
    checker.report("ZERO_LENGTH", spanOf(node), message, NULL_TEST_HINT);
  }
}

/** `LENGTH(x) = 0`, `LENGTH(x) < 1` and the like, either way round. */
function testsForNoLength(checker: Checker, left: Expression, { kind }: Token, right: Expression): boolean {
  const [call, limit, less] = left.kind === "call" ? [left, right, "<"] : [right, left, ">"];
  if (call.kind !== "call" || limit.kind !== "constant" || !/^LENGTHB?$/.test(call.name)) return false;
  const isNever =
    kind === less
      ? /^[01]$/.test(String(limit.value))
      : (kind === "=" || kind === `${less}=`) && String(limit.value) === "0";
  return isNever && checker.checkedCalls.get(call)?.signature?.builtin !== undefined;
}

function checkWasDefaulted(checker: Checker, name: Name): void {
  const { start } = name;
  const variable = bind(checker, name, "read");
  if (variable.hasError) return;
  if (variable.kind === "local" && variable.inferred) checker.wrongOutGuesses.push(start.key);
  if (variable.kind === "local") {
    const message = `${start.text} is a local variable, so it is never defaulted`;
    checker.report("NEVER_DEFAULTED", start, message, "test the input or item that it is set from");
    return;
  }
  if (variable.kind === "global") {
    const message = `WAS DEFAULTED tests an input or a database item, but ${start.text} is ${KIND_NAMES[variable.kind]}`;
    checker.report("CANNOT_DEFAULT", start, message);
    return;
  }
  read(checker, name);
  if (variable.default || variable.isReported || variable.kind === "system" || !checker.parsedCleanly) return;
  const message = `${start.text} has no DEFAULT, so it is never defaulted`;
  checker.report("NEVER_DEFAULTED", start, message, `add DEFAULT FOR ${start.text} IS …`, {
    kind: "add default",
    name: variable.name,
  });
}

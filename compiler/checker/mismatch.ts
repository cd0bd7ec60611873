// What to say when types clash.

import type { Fix } from "../diagnostics/reporter.js";
import type { Token } from "../lexer/tokens.js";
import { readDate } from "../parser/constants.js";
import { constantText, type Expression, spanOf } from "../parser/syntax.js";
import type { Checker } from "./checker.js";
import { untypedInputHint } from "./names.js";
import { canUnify, describeType, KNOWN, resolve, Shape, shapesOf, type TypeVariable, unify } from "./types.js";

export interface Operand {
  readonly node: Expression;
  readonly type: TypeVariable;
}

/** Makes an expression's type the wanted one, or reports that `subject` must have it. */
export function requireType(checker: Checker, { node, type }: Operand, wanted: TypeVariable, subject: string): boolean {
  if (unify(type, wanted)) return true;
  const message = `${subject} must be ${describeType(wanted)}, not ${describeType(type)}`;
  checker.report(
    "TYPE_MISMATCH",
    spanOf(node),
    message,
    conversionHint(checker, node, type, wanted),
    conversionFix({ node, type }, wanted),
  );
  return false;
}

/** An input whose type was left out is more likely to need declaring than converting. */
export function conversionHint(
  checker: Checker,
  node: Expression,
  type: TypeVariable,
  wanted: TypeVariable,
): string | undefined {
  const declaration = untypedInputHint(checker.variableOf(node), wanted);
  return [declaration, conversion(checker, { node, type }, wanted)].filter(Boolean).join("\nor ") || undefined;
}

export function conversionFix(operand: Operand, wanted: TypeVariable): Fix | undefined {
  const wrapper = wrapperFor(operand, wanted);
  return wrapper && wrapping(operand.node, ...wrapper);
}

export function wrapping(node: Expression, before: string, after: string): Fix {
  return { kind: "wrap", at: spanOf(node), before, after };
}

function conversion(checker: Checker, operand: Operand, wanted: TypeVariable): string | undefined {
  const quoted = checker.quote(operand.node);
  if (shapesOf(operand.type) === Shape.Array && shapesOf(wanted) !== Shape.Array)
    return `take one element: ${quoted}[index]`;
  const [before, after] = wrapperFor(operand, wanted) ?? [];
  return after && `${before ? "convert it with" : "write"} ${before}${quoted}${after}`;
}

function wrapperFor({ node, type }: Operand, wanted: TypeVariable): [before: string, after: string] | undefined {
  const [from, to] = [shapesOf(type), shapesOf(wanted)];
  if (from === Shape.Array) return undefined;
  if (to === Shape.Text) return ["TO_TEXT(", ")"];
  if (from === Shape.Text && to === Shape.Number) return ["TO_NUM(", ")"];
  if (from !== Shape.Text || to !== Shape.Date) return undefined;
  return readDate(constantText(node) ?? "") ? ["", " (date)"] : ["TO_DATE(", ")"];
}

/** `left` is all that comes before the operator. Unless `isFirst`, its node is only the last operand of that. */
export function reportOperands(
  checker: Checker,
  left: Operand,
  operator: Token,
  right: Operand,
  isFirst: boolean,
): void {
  const usual = operator.kind === "||" ? KNOWN.text : KNOWN.number;
  const [a, b] = [left, right].map(({ type }) => describeType(canUnify(type, usual) ? usual : type));
  const messages: Record<string, string> = {
    "+": `cannot add ${b} to ${a}`,
    "||": `cannot join ${b} to ${a}`,
    "-": `cannot subtract ${b} from ${a}`,
    "*": `cannot multiply ${a} by ${b}`,
    "/": `cannot divide ${a} by ${b}`,
  };
  const [one, other] = [shapesOf(left.type), shapesOf(right.type)];
  const joins = operator.kind === "||" || (operator.kind === "+" && (one === Shape.Text || other === Shape.Text));
  const wanted = joins ? KNOWN.text : KNOWN.number;
  const odd = one & shapesOf(wanted) ? right : left;
  const hint = (joins ? undefined : dateHint(checker, left, operator, right)) ?? conversion(checker, odd, wanted);
  const fix = isFirst || odd === right ? conversionFix(odd, wanted) : undefined;
  checker.report("TYPE_MISMATCH", operator, messages[operator.kind], hint, fix);
}

function dateHint(checker: Checker, left: Operand, { kind }: Token, right: Operand): string | undefined {
  const [a, b] = [shapesOf(left.type), shapesOf(right.type)];
  const [first, second] = [checker.quote(left.node), checker.quote(right.node)];
  if (a === Shape.Date && b === Shape.Date && kind === "-") return `write DAYS_BETWEEN(${first}, ${second})`;
  if (a === Shape.Date && b & Shape.Number && (kind === "+" || kind === "-")) {
    return `write ADD_DAYS(${first}, ${kind === "-" ? "-" : ""}${second})`;
  }
  return undefined;
}

export function reportComparison(checker: Checker, left: Operand, operator: Token, right: Operand): void {
  const message = `cannot compare ${describeType(left.type)} with ${describeType(right.type)}`;
  const isUntyped = ({ node }: Operand) => checker.variableOf(node)?.isUntyped;
  const rank = (side: Operand) =>
    shapesOf(side.type) === Shape.Array ? 3 : isUntyped(side) ? 2 : resolve(side.type) === "text" ? 1 : 0;
  const [odd, other] = rank(left) > rank(right) ? [left, right] : [right, left];
  // The mistake is then in the declaration, which is made once however often the input is tested.
  if (isUntyped(odd) && !checker.isFirstReport("TYPE_MISMATCH", `${odd.node.start.key} as ${resolve(other.type)}`))
    return;
  checker.report(
    "TYPE_MISMATCH",
    operator,
    message,
    conversionHint(checker, odd.node, odd.type, other.type),
    conversionFix(odd, other.type),
  );
}

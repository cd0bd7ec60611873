// What to say when types clash.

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
  checker.report("TYPE_MISMATCH", spanOf(node), message, conversionHint(checker, node, type, wanted));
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

function conversion(checker: Checker, { node, type }: Operand, wanted: TypeVariable): string | undefined {
  const quoted = checker.quote(node);
  const [from, to] = [shapesOf(type), shapesOf(wanted)];
  if (from === Shape.Array) return to === Shape.Array ? undefined : `take one element: ${quoted}[index]`;
  if (to === Shape.Text) return `convert it with TO_TEXT(${quoted})`;
  if (from === Shape.Text && to === Shape.Number) return `convert it with TO_NUM(${quoted})`;
  if (from !== Shape.Text || to !== Shape.Date) return undefined;
  return readDate(constantText(node) ?? "") ? `write ${quoted} (date)` : `convert it with TO_DATE(${quoted})`;
}

/** `left` is all that comes before the operator, though its node is only the last operand. */
export function reportOperands(checker: Checker, left: Operand, operator: Token, right: Operand): void {
  const usual = operator.kind === "||" ? KNOWN.text : KNOWN.number;
  const [a, b] = [left, right].map(({ type }) => describeType(canUnify(type, usual) ? usual : type));
  const messages: Record<string, string> = {
    "+": `cannot add ${b} to ${a}`,
    "||": `cannot join ${b} to ${a}`,
    "-": `cannot subtract ${b} from ${a}`,
    "*": `cannot multiply ${a} by ${b}`,
    "/": `cannot divide ${a} by ${b}`,
  };
  checker.report("TYPE_MISMATCH", operator, messages[operator.kind], operatorHint(checker, left, operator, right));
}

function operatorHint(checker: Checker, left: Operand, { kind }: Token, right: Operand): string | undefined {
  const [a, b] = [shapesOf(left.type), shapesOf(right.type)];
  const [first, second] = [checker.quote(left.node), checker.quote(right.node)];
  const joins = kind === "||" || (kind === "+" && (a === Shape.Text || b === Shape.Text));
  if (!joins && a === Shape.Date && b === Shape.Date && kind === "-") return `write DAYS_BETWEEN(${first}, ${second})`;
  if (!joins && a === Shape.Date && b & Shape.Number && (kind === "+" || kind === "-")) {
    return `write ADD_DAYS(${first}, ${kind === "-" ? "-" : ""}${second})`;
  }
  const wanted = joins ? KNOWN.text : KNOWN.number;
  return conversion(checker, a & shapesOf(wanted) ? right : left, wanted);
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
  checker.report("TYPE_MISMATCH", operator, message, conversionHint(checker, odd.node, odd.type, other.type));
}

import type { Call } from "../../runtime/format/formula.js";
import { type OpcodeName, RELATION } from "../../runtime/format/opcodes.js";
import { methodRule } from "../checker/arrays.js";
import { type CheckedCall, isNullArgument } from "../checker/calls.js";
import { BUILTIN_SIGNATURES } from "../checker/signatures.js";
import type { VariableSymbol } from "../checker/symbols.js";
import { resolve, resolveScalar, type TypeVariable } from "../checker/types.js";
import type { Comparator } from "../lexer/tokens.js";
import { type Chain, type Expression, type Name, unbracket } from "../parser/syntax.js";
import type { Assembler, Label } from "./assembler.js";

const { LESS, EQUAL, GREATER } = RELATION;

export const RELATIONS: Readonly<Record<Comparator, number>> = {
  "=": EQUAL,
  "<>": LESS + GREATER,
  "<": LESS,
  "<=": LESS + EQUAL,
  ">": GREATER,
  ">=": GREATER + EQUAL,
};

const COMPARISONS = { number: "COMPARE_NUMBER", text: "COMPARE_TEXT", date: "COMPARE_DATE" } as const;
const ARITHMETIC: Readonly<Record<string, OpcodeName>> = {
  "+": "ADD",
  "-": "SUBTRACT",
  "*": "MULTIPLY",
  "/": "DIVIDE",
};

const NUMBER_TO_TEXT = BUILTIN_SIGNATURES.get("TO_TEXT")?.find(({ parameters }) => parameters[0].type === "number")
  ?.overload?.id;

/** Pushes a value, or the outcome of a single test. */
export function emitExpression(code: Assembler, node: Expression): void {
  switch (node.kind) {
    case "bracketed":
      emitExpression(code, node.inner);
      break;
    case "constant":
      code.add("CONSTANT", node.start, code.tables.constant(code.checker.constantOf(node)));
      break;
    case "name":
      code.access("LOAD", node);
      break;
    case "chain":
      emitChain(code, node);
      break;
    case "call":
      emitCall(code, code.checker.checkedCalls.get(node) as CheckedCall);
      break;
    case "signed":
      emitExpression(code, node.operand);
      if (node.start.kind === "-") code.add("NEGATE", node.start);
      break;
    case "element":
      emitExpression(code, node.index);
      code.access("ARRAY_GET", node.array);
      break;
    case "method":
      for (const argument of node.args) emitExpression(code, argument);
      code.access(methodRule(node)?.op as OpcodeName, node.array);
      break;
    case "getContext":
      emitExpression(code, node.fallback);
      code.accessContext("GET_CONTEXT", node.name);
      break;
    case "contextIsSet":
      code.accessContext("CONTEXT_IS_SET", node.name);
      break;
    case "wasDefaulted":
      code.access("WAS_DEFAULTED", unbracket(node.operand) as Name);
      break;
    case "comparison":
    case "like":
      emitExpression(code, node.left);
      emitExpression(code, node.right);
      if (node.kind === "like") code.add("LIKE", node.operator);
      else {
        const op = COMPARISONS[resolveScalar(code.checker.operandTypes.get(node) as TypeVariable)];
        code.add(op, node.operator, RELATIONS[node.operator.kind as Comparator]);
      }
  }
}

function emitChain(code: Assembler, chain: Chain): void {
  const { operands, operators } = chain;
  const joins = resolve(code.checker.operandTypes.get(chain) as TypeVariable) === "text";
  emitExpression(code, operands[0]);
  for (let index = 0; index < operators.length; index++) {
    emitExpression(code, operands[index + 1]);
    code.add(joins ? "CONCATENATE" : ARITHMETIC[operators[index].kind], operators[index]);
  }
}

function emitCall(code: Assembler, call: CheckedCall): void {
  const { name, start, args, signature, modes, argumentTypes, result } = call;
  for (let position = 0; position < args.length; position++) {
    const node = args[position];
    if (isNullArgument(node)) {
      code.add("CONSTANT", node.start, code.tables.constant({ type: resolve(argumentTypes[position]), value: null }));
    } else if (modes[position] === "in") emitExpression(code, node);
    if (position === 0 && call.takesNumberAsText) code.add("BUILTIN", node.start, NUMBER_TO_TEXT, 1);
  }
  if (signature?.overload) {
    code.add("BUILTIN", start, signature.overload.id, args.length);
    return;
  }
  const stored = args.map((node, position): Call["arguments"][number] => {
    const mode = modes[position];
    const type =
      node.kind === "constant" && !isNullArgument(node)
        ? code.checker.constantOf(node).type
        : resolve(argumentTypes[position]);
    if (mode === "in") return { type, mode };
    return { type, mode, variable: code.tables.variable(code.checker.variableOf(node) as VariableSymbol) };
  });
  code.add(
    "CALL",
    start,
    code.tables.call({ name: signature?.name ?? name, arguments: stored, returns: resolve(result) }),
  );
}

/**
 * Jumps if the condition's being true is `when`, and otherwise goes on. NOT is pushed down to the single tests, where
 * it keeps null as null: above them only "true" and "not true" matter, so SQL's three values need no more than that.
 */
export function emitJump(code: Assembler, written: Expression, when: boolean, target: Label, underNot = false): void {
  const node = unbracket(written);
  const negated = underNot !== ((node.kind === "like" || node.kind === "wasDefaulted") && node.negated);
  if (node.kind === "not") emitJump(code, node.operand, when, target, !negated);
  else if (node.kind === "and" || node.kind === "or") {
    const deciding = (node.kind === "or") !== negated;
    const past: Label = [];
    for (const [index, operand] of node.operands.entries()) {
      const isLast = index === node.operands.length - 1;
      if (isLast || deciding === when) emitJump(code, operand, when, target, negated);
      else emitJump(code, operand, deciding, past, negated);
    }
    code.place(past);
  } else if (node.kind === "wasDefaulted" && !canBeDefaulted(code.checker.variableOf(node.operand))) {
    if (negated === when) code.jump("JUMP", node.start, target);
  } else {
    emitExpression(code, node);
    if (negated) code.add("NOT", node.start);
    code.jump(when ? "JUMP_IF" : "JUMP_UNLESS", node.start, target);
  }
}

function canBeDefaulted(variable: VariableSymbol | undefined): boolean {
  return variable?.kind === "input" || variable?.kind === "item";
}

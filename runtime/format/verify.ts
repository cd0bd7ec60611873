// Checks bytecode before anything runs: its tables, every operand and jump, and the depth and types of the stack. The
// stack is empty wherever control joins, so one pass in order covers every path. Code that passes cannot make the VM
// read a value as another type or touch memory that is not its own.

import { FormulaDate } from "../values/date.js";
import { Decimal } from "../values/decimal.js";
import { parameterAt } from "./builtins/builtin.js";
import { OVERLOADS } from "./builtins/index.js";
import { decode, type Instruction } from "./code.js";
import type { Bytecode, Constant, Variable } from "./formula.js";
import { OPCODES, type Opcode, type StackType } from "./opcodes.js";
import { type ArrayType, elementType, indexType, isArrayType, type Type } from "./types.js";

export type OperandType = Type | "condition";

export interface VerifiedCode {
  readonly instructions: readonly Instruction[];
  /** The type that each instruction pushes, if it pushes one. */
  readonly results: readonly (OperandType | undefined)[];
}

const NEEDS_EMPTY_STACK = new Set([
  "STATEMENT",
  "DECISION",
  "TAKEN",
  "JUMP",
  "JUMP_IF",
  "JUMP_UNLESS",
  "LOOP",
  "RETURN",
]);
const TAKES_CONDITION = new Set(["NOT", "JUMP_IF", "JUMP_UNLESS"]);

/** Throws a `RangeError` that says what is wrong. */
export function verify(bytecode: Bytecode): VerifiedCode {
  verifyTables(bytecode);
  const instructions = decode(bytecode);
  demand(instructions.at(-1)?.op === "RETURN", "the code does not end with RETURN");
  const stack: OperandType[] = [];
  const depths: number[] = [];
  const results = instructions.map((instruction, index) => {
    depths.push(stack.length);
    try {
      const result = step(bytecode, instruction, stack);
      if (result) stack.push(result);
      if (result === "condition")
        demand(TAKES_CONDITION.has(instructions[index + 1].op), "the condition is not tested");
      if (stack.length > 0) demand(!NEEDS_EMPTY_STACK.has(instruction.op), "the stack is not empty");
      return result;
    } catch (error) {
      throw new RangeError(`at instruction ${index} (${instruction.op}), ${(error as Error).message}`);
    }
  });
  instructions.forEach(({ op, a }, index) => {
    if (OPCODES[op].operands[0] !== "target") return;
    if (depths[a] !== 0 || a <= index !== (op === "LOOP"))
      throw new RangeError(`instruction ${index} cannot jump to ${a}`);
  });
  return { instructions, results };
}

function demand(condition: unknown, complaint: string): asserts condition {
  if (!condition) throw new RangeError(complaint);
}

export function entry<T>(table: readonly T[], index: number | undefined): T {
  const found = table[index ?? -1];
  demand(found !== undefined, "an index is outside its table");
  return found;
}

function isAssignable({ kind }: Variable): boolean {
  return kind === "local" || kind === "input";
}

function fitsType({ type, value }: Constant): boolean {
  if (value === null) return true;
  if (type === "text") return typeof value === "string" && value !== "";
  return type === "number" ? value instanceof Decimal : type === "date" && value instanceof FormulaDate;
}

function verifyTables({ constants, variables, calls, outputs, returns }: Bytecode): void {
  demand(constants.every(fitsType), "a constant is not of its type");
  for (const variable of variables) {
    const { type, kind, elementDefault } = variable;
    demand(kind !== "system" || type === "date", "a system value is not a date");
    demand(
      variable.default === undefined || entry(constants, variable.default).type === type,
      "a default has the wrong type",
    );
    if (elementDefault === undefined) continue;
    demand(
      isArrayType(type) && entry(constants, elementDefault).type === elementType(type),
      "a default has the wrong type",
    );
  }
  for (const { mode, type, variable } of calls.flatMap((call) => call.arguments)) {
    if (mode === "in") continue;
    const target = entry(variables, variable);
    demand(isAssignable(target) && target.type === type, "an OUT argument cannot take its value");
  }
  demand(
    outputs.every(({ variable }) => isAssignable(entry(variables, variable))),
    "an output is not a local or an input",
  );
  for (const list of returns) {
    demand(
      list.every((output) => output < outputs.length) && new Set(list).size === list.length,
      "a RETURN's list is wrong",
    );
  }
}

/** Pops what the instruction takes, and gives the type that it pushes. */
function step(bytecode: Bytecode, instruction: Instruction, stack: OperandType[]): OperandType | undefined {
  if (instruction.op === "BUILTIN") return stepBuiltin(instruction, stack);
  if (instruction.op === "CALL") {
    const call = entry(bytecode.calls, instruction.a);
    for (const { mode, type } of call.arguments.toReversed()) if (mode === "in") pop(stack, type);
    return call.returns;
  }
  const { before, after }: Opcode = OPCODES[instruction.op];
  const named = namedType(bytecode, instruction);
  for (let index = before.length - 1; index >= 0; index--) pop(stack, resolve(before[index], named));
  return after.length === 0 ? undefined : (resolve(after[0], named) as OperandType);
}

function pop(stack: OperandType[], wanted: OperandType | "any"): OperandType {
  const found = stack.pop();
  if (found === undefined || (wanted !== "any" && found !== wanted)) {
    throw new RangeError(`the stack has ${found ?? "nothing"} where ${wanted} is needed`);
  }
  return found;
}

function resolve(type: StackType, named: Type | undefined): OperandType | "any" {
  if (type === "index") return indexType(named as ArrayType);
  if (type === "element") return elementType(named as ArrayType);
  return (type === "operand" ? named : type) as OperandType | "any";
}

/** Checks the first operand, and gives the type of what it names. */
function namedType(bytecode: Bytecode, { op, a }: Instruction): Type | undefined {
  const kind = OPCODES[op].operands[0];
  if (kind === "constant") return entry(bytecode.constants, a).type;
  if (kind === "context") return entry(bytecode.contexts, a).type;
  if (kind === "returns") entry(bytecode.returns, a);
  if (kind === "relation") demand(a > 0 && a < 7, "there is no such relation");
  if (kind !== "variable" && kind !== "array") return undefined;
  const variable = entry(bytecode.variables, a);
  const writes = op === "STORE" || op === "ARRAY_SET" || op === "ARRAY_DELETE" || op === "ARRAY_CLEAR";
  demand(!writes || isAssignable(variable), "the variable is read-only");
  demand(kind !== "array" || isArrayType(variable.type), "the variable is not an array");
  return variable.type;
}

function stepBuiltin({ a, b: count }: Instruction, stack: OperandType[]): OperandType | undefined {
  const overload = OVERLOADS.get(a);
  demand(overload, "there is no such built-in");
  demand(overload.parameters[count]?.optional ?? count >= overload.parameters.length, "there are too few arguments");
  let anyType: OperandType | undefined;
  for (let position = count - 1; position >= 0; position--) {
    const parameter = parameterAt(overload, position);
    demand(parameter, "there are too many arguments");
    const found = pop(stack, parameter.type);
    if (parameter.type === "any") anyType = found;
  }
  return overload.returns === "nothing" ? undefined : overload.returns === "any" ? anyType : overload.returns;
}

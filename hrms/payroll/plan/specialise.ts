// Asking the host costs more than most formulas do. So for one run, a formula is rewritten: what is the same for every
// assignment becomes a constant, and an item that the run holds as a column becomes an input. The two differ only in
// how they fail, so a row that fails is run again on the formula as it was written.

import { OVERLOADS } from "../../../runtime/format/builtins/index.js";
import { decode, encode, type Instruction } from "../../../runtime/format/code.js";
import { type Constant, createFormula, type Formula, type Variable } from "../../../runtime/format/formula.js";
import { OPCODES } from "../../../runtime/format/opcodes.js";
import { Decimal } from "../../../runtime/values/decimal.js";
import type { Scalar } from "../../../runtime/values/value.js";

export interface Known<Supply> {
  /** Nothing, for an item or a global that may differ between assignments or has no value. */
  constant(variable: Variable): Scalar | undefined;
  tableValue(table: string, column: string, row: string): string | undefined;
  supply(item: string): Supply | undefined;
}

export interface Specialised<Supply> {
  readonly formula: Formula;
  /** The inputs that it has gained. */
  readonly supplies: ReadonlyMap<string, Supply>;
  readonly needsHost: boolean;
}

export function specialise<Supply>(formula: Formula, known: Known<Supply>): Specialised<Supply> {
  const { bytecode, inputs: _, outputs: __, ...heading } = formula;
  const supplies = new Map<string, Supply>();
  const original = decode(bytecode);
  // Under other contexts nothing that is known holds.
  if (original.some(({ op }) => op === "SET_CONTEXT")) return { formula, supplies, needsHost: true };

  const variables = bytecode.variables.map((variable, index): Variable => {
    const supply =
      variable.kind === "item" && original.some((each) => reads(each) === index) && known.supply(variable.name);
    if (!supply) return variable;
    // No input of the user's has a space in its name.
    const name = `item ${variable.name}`;
    supplies.set(name, supply);
    return { name, kind: "input", type: variable.type, default: variable.default };
  });
  const constants = [...bytecode.constants];
  const instructions = foldConstants(original, variables, constants, known);
  return {
    formula: createFormula(heading, { ...bytecode, ...encode(instructions), variables, constants }),
    supplies,
    needsHost: instructions.some((instruction) => asksHost(instruction, variables)),
  };
}

/** Whether it calls a function or another formula, which may answer with a promise. */
export function callsOut({ bytecode }: Formula): boolean {
  return decode(bytecode).some((instruction) => instruction.op === "CALL" || serviceOf(instruction) === "execute");
}

/** Whether a formula's results follow from its inputs and the date alone. */
export function isPure({ bytecode }: Formula): boolean {
  const { variables } = bytecode;
  return decode(bytecode).every((instruction) => {
    const isDated = variables[reads(instruction)]?.kind === "global" || /^(table|lookup)/.test(serviceOf(instruction));
    return isDated || !asksHost(instruction, variables);
  });
}

/** Adds to `constants`. */
function foldConstants(
  original: readonly Instruction[],
  variables: readonly Variable[],
  constants: Constant[],
  known: Known<unknown>,
): Instruction[] {
  const folded: Instruction[] = [];
  const push = ({ line, column }: Instruction, constant: Constant) =>
    folded.push({ op: "CONSTANT", a: constants.push(constant) - 1, b: 0, line, column });
  const lastConstants = (count: number) =>
    folded.slice(-count).map(({ op, a }) => op === "CONSTANT" && constants[a].value);
  const tableValue = (): string | undefined => {
    const [table, column, row] = lastConstants(3);
    return table && column && row ? known.tableValue(String(table), String(column), String(row)) : undefined;
  };
  const moved = original.map((instruction) => {
    const position = folded.length;
    const variable = instruction.op === "LOAD" ? variables[instruction.a] : undefined;
    const value = variable && (variable.kind === "item" || variable.kind === "global") && known.constant(variable);
    const cell = serviceOf(instruction) === "table" && instruction.b === 3 && tableValue();
    const number = isToNumber(instruction) && plainNumber(lastConstants(1)[0]);
    if (value) push(instruction, { type: variable.type, value });
    else if (cell || number) {
      folded.length -= instruction.b;
      push(instruction, cell ? { type: "text", value: cell } : { type: "number", value: number as Decimal });
    } else folded.push({ ...instruction });
    return position;
  });
  // The stack is empty where a jump lands, so none lands among the arguments that were dropped.
  for (const each of folded) if (OPCODES[each.op].operands[0] === "target") each.a = moved[each.a];
  return folded;
}

/** A user table gives text, so nearly every read of one is inside this. */
function isToNumber({ op, a, b }: Instruction): boolean {
  return op === "BUILTIN" && b === 1 && OVERLOADS.get(a)?.name === "TO_NUM";
}

function plainNumber(text: unknown): Decimal | undefined {
  return typeof text === "string" && /^-?\d{1,18}(\.\d{1,18})?$/.test(text) ? Decimal.from(text) : undefined;
}

/** The index of the variable that an instruction names, or -1. */
function reads({ op, a }: Instruction): number {
  const [operand] = OPCODES[op].operands;
  return operand === "variable" || operand === "array" ? a : -1;
}

function serviceOf({ op, a }: Instruction): string {
  return (op === "BUILTIN" && OVERLOADS.get(a)?.service) || "";
}

function asksHost(instruction: Instruction, variables: readonly Variable[]): boolean {
  const [operand] = OPCODES[instruction.op].operands;
  const kind = variables[reads(instruction)]?.kind;
  return (
    kind === "item" || kind === "global" || operand === "call" || operand === "context" || serviceOf(instruction) !== ""
  );
}

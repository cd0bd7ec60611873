// Describes a formula that has no source at hand, as `inspection.ts` describes one that has.

import { OVERLOADS } from "../runtime/format/builtins/index.js";
import type { Instruction } from "../runtime/format/code.js";
import { type Bytecode, bytecodeOf, type Formula, type Variable } from "../runtime/format/formula.js";
import { OPCODES } from "../runtime/format/opcodes.js";
import type { Type } from "../runtime/format/types.js";
import { verify } from "../runtime/format/verify.js";
import type { ContextUse, FunctionUse, Inspection, ItemUse, Position } from "./analysis.js";
import { type BuiltinCall, describeNamedUses, entryOf } from "./named-uses.js";

/** The places at which each entry of the table of calls is used. */
type HostCalls = Map<number, FunctionUse["calls"][number][]>;

const START: Position = { line: 1, column: 1 };
const DECLARED = { inferred: false, typeAssumed: false } as const;

/** Bytecode lacks aliases, the names of parameters, and items that are declared and never read. */
export function inspectBytecode(formula: Formula): Inspection {
  const { name, type, dialect } = formula;
  const bytecode = bytecodeOf(formula);
  const { variables, constants } = bytecode;
  const { instructions, results } = verify(bytecode);
  const reads = firstUses(instructions, ({ op }) => op !== "STORE" && /^(variable|array)$/.test(operandKind(op)));
  const describe = (variable: Variable, index: number): ItemUse => ({
    name: variable.name,
    type: variable.type,
    ...(reads.get(index) ?? START),
    ...(variable.default !== undefined && { default: constants[variable.default].value }),
    ...(variable.elementDefault !== undefined && { elementDefault: constants[variable.elementDefault].value }),
    ...(variable.contexts && { contexts: variable.contexts }),
    read: reads.has(index) || bytecode.outputs.some((output) => output.variable === index),
    aliases: [],
    ...DECLARED,
  });
  const ofKind = (kind: Variable["kind"]) =>
    variables.flatMap((variable, index) => (variable.kind === kind ? [describe(variable, index)] : []));
  const items = ofKind("item");
  const { builtins, hostCalls } = followCalls(bytecode, instructions, results as readonly (Type | undefined)[]);
  return {
    name,
    type,
    dialect,
    inputs: ofKind("input"),
    outputs: bytecode.outputs.map((output) => ({ ...START, name: output.name, type: variables[output.variable].type })),
    locals: ofKind("local"),
    items,
    globals: ofKind("global"),
    contexts: describeContexts(bytecode, instructions, items),
    functions: describeFunctions(bytecode, hostCalls),
    ...describeNamedUses(builtins),
  };
}

function operandKind(op: Instruction["op"]): string {
  return OPCODES[op].operands[0] ?? "";
}

/** Where the instructions that pass the test first name each entry of their table. */
function firstUses(instructions: readonly Instruction[], test: (each: Instruction) => boolean): Map<number, Position> {
  const uses = new Map<number, Position>();
  for (const { a, line, column } of instructions.filter(test)) if (!uses.has(a)) uses.set(a, { line, column });
  return uses;
}

function describeContexts(
  { contexts }: Bytecode,
  instructions: readonly Instruction[],
  items: readonly ItemUse[],
): ContextUse[] {
  const changes = firstUses(instructions, ({ op }) => op === "SET_CONTEXT");
  const reads = firstUses(instructions, ({ op }) => op === "GET_CONTEXT" || op === "CONTEXT_IS_SET");
  const ofItems = new Set(items.flatMap((item) => item.contexts ?? []));
  const named = contexts.map(({ name, type }, index) => {
    const read = ofItems.delete(name) || reads.has(index);
    const position = reads.get(index) ?? changes.get(index) ?? START;
    return { name, type, ...position, changed: changes.has(index), read, ...DECLARED };
  });
  // Only the catalog knew the types of these. As text, each reaches the host as it was given.
  const implied = [...ofItems].map(
    (name): ContextUse => ({ name, type: "text", ...START, changed: false, read: true, ...DECLARED }),
  );
  return [...named, ...implied];
}

function describeFunctions({ calls, variables }: Bytecode, hostCalls: HostCalls): FunctionUse[] {
  return [...hostCalls].map(([index, sites]) => {
    const [{ line, column }] = sites;
    const { name, returns, arguments: stored } = calls[index];
    const described = stored.map(({ type, mode, variable }) => {
      return { type, mode, ...(variable !== undefined && { name: variables[variable].name }) };
    });
    const mightSet = described.flatMap((argument) => argument.name ?? []);
    return { name, line, column, arguments: described, returns, mightSet, calls: sites, ...DECLARED };
  });
}

/** Follows the stack, to learn which arguments are constant texts, or locals that are only ever given one. */
function followCalls(
  { constants, calls, variables }: Bytecode,
  instructions: readonly Instruction[],
  results: readonly (Type | undefined)[],
): { builtins: BuiltinCall[]; hostCalls: HostCalls } {
  const onlyValues = new Map<number, Instruction | undefined>();
  for (const { variable } of calls.flatMap((call) => call.arguments)) onlyValues.set(variable ?? -1, undefined);
  instructions.forEach(({ op, a }, index) => {
    if (op !== "STORE" || variables[a].kind !== "local") return;
    onlyValues.set(a, onlyValues.has(a) ? undefined : instructions[index - 1]);
  });
  const knownText = (instruction: Instruction): string | undefined => {
    const origin = instruction.op === "LOAD" ? onlyValues.get(instruction.a) : instruction;
    const value = origin?.op === "CONSTANT" && constants[origin.a].value;
    return typeof value === "string" ? value : undefined;
  };

  const builtins: BuiltinCall[] = [];
  const hostCalls: HostCalls = new Map();
  const stack: number[] = [];
  instructions.forEach(({ op, a, b, line, column }, index) => {
    let count: number = op === "BUILTIN" ? b : OPCODES[op].before.length;
    if (op === "CALL") count = calls[a].arguments.filter(({ mode }) => mode === "in").length;
    const pushers = stack.splice(stack.length - count);
    if (results[index]) stack.push(index);
    const texts = pushers.map((pusher) => knownText(instructions[pusher]));
    if (op === "CALL") {
      const constants = calls[a].arguments.map(({ mode }) => (mode === "in" ? texts.shift() : undefined));
      entryOf(hostCalls, a, []).push({ line, column, constants });
    }
    if (op !== "BUILTIN") return;
    const types = pushers.map((pusher) => results[pusher] as Type);
    builtins.push({ builtin: OVERLOADS.get(a)?.name as string, line, column, texts, types });
  });
  return { builtins, hostCalls };
}

// Random bytecode that keeps the rules of docs/bundle-format.md and no others: any variable, opcode or built-in may meet any.

import { Decimal, FormulaDate } from "fastformula";
import { OVERLOADS } from "../../dist/runtime/format/builtins/index.js";
import { OPCODES } from "../../dist/runtime/format/opcodes.js";
import { SCALAR_TYPES, TYPES } from "../../dist/runtime/format/types.js";

const VALUES = {
  number: ["0", "1", "2", "-3.5", "255", "1e-130", "9.9e125", "999999999999999999", `0.${"3".repeat(40)}`].map(
    Decimal.from,
  ),
  text: [
    "a",
    "K",
    "%_",
    "12",
    "FM999D00",
    "DD-MON-YYYY",
    "EFFECTIVE_DATE",
    "😀".repeat(240),
    "\ud800",
    "x".repeat(256),
  ],
  date: ["0001-01-01", "2026-01-31T08:30:00", "9999-12-31T23:59:59"].map(FormulaDate.from),
};
const WRITES = ["STORE", "ARRAY_SET", "ARRAY_DELETE", "ARRAY_CLEAR"];
const sample = (type) => (type.includes("_") ? { 1: sample(type.split("_")[0]), 2: null } : VALUES[type][1]);

function inventTables(random) {
  const constants = TYPES.flatMap((type) => [null, ...(VALUES[type] ?? [])].map((value) => ({ type, value })));
  const constantOf = (type) => constants.indexOf(random.pick(constants.filter((each) => each.type === type)));
  const variables = TYPES.flatMap((type) =>
    ["local", "input", "item", "global"].map((kind) => {
      const elementDefault = type.includes("_") && random.chance(0.3) ? constantOf(type.split("_")[0]) : undefined;
      const fallback = random.chance(0.5) ? constantOf(type) : undefined;
      return { name: `${kind}-${type}`.toUpperCase(), kind, type, default: fallback, elementDefault };
    }),
  );
  const own = variables.flatMap(({ kind, name }, variable) => (/local|input/.test(kind) ? [{ name, variable }] : []));
  const argument = () => {
    const { variable } = random.pick(own);
    return { type: variables[variable].type, mode: random.pick(["in", "out", "in out"]), variable };
  };
  const calls = TYPES.map((returns) => {
    const list = Array.from({ length: random.integer(0, 2) }, argument);
    return { name: [returns, ...list.map(({ type }) => type)].join("-"), returns, arguments: list };
  });
  const contexts = SCALAR_TYPES.map((type) => ({
    name: type === "date" ? "EFFECTIVE_DATE" : type.toUpperCase(),
    type,
  }));
  return { constants, variables, contexts, calls, outputs: own, returns: [own.map((_, index) => index), []] };
}

/** Every instruction that the tables allow, with the types that it takes and gives. */
function everyInstruction({ constants, variables, contexts, calls }, random) {
  const all = [];
  for (const [op, { operands, before, after }] of Object.entries(OPCODES)) {
    const [kind] = operands;
    const table = { constant: constants, variable: variables, array: variables, context: contexts }[kind];
    if (kind && !table && kind !== "relation") continue;
    (table ?? [{ type: "" }]).forEach(({ type, kind: origin }, index) => {
      const [element, indexType] = type.split("_");
      if ((kind === "array" && !indexType) || (WRITES.includes(op) && /item|global/.test(origin))) return;
      const resolve = (each) => ({ operand: type, index: indexType, element, any: random.pick(TYPES) })[each] ?? each;
      const instruction = [op, kind === "relation" ? random.integer(1, 6) : index];
      all.push({ instruction, takes: before.map(resolve), gives: resolve(after[0]) });
    });
  }
  calls.forEach(({ returns, arguments: list }, index) => {
    const takes = list.filter(({ mode }) => mode === "in").map(({ type }) => type);
    all.push({ instruction: ["CALL", index], takes, gives: returns });
  });
  for (const [id, { parameters, returns }] of OVERLOADS) {
    const any = random.pick(TYPES);
    const given = parameters.slice(
      0,
      random.integer(parameters.filter(({ optional }) => !optional).length, parameters.length),
    );
    if (given.at(-1)?.repeats && random.chance(0.5)) given.push(given.at(-1));
    const takes = given.map(({ type }) => (type === "any" ? any : type));
    const gives = returns === "any" ? any : returns === "nothing" ? undefined : returns;
    all.push({ instruction: ["BUILTIN", id, takes.length], takes, gives });
  }
  return all;
}

function isPlainArithmetic({ instruction: [op, id], takes, gives = "condition" }) {
  if (
    /CALL|CONTEXT|ARRAY/.test(op) ||
    (op === "BUILTIN" && !/^(round|greatest|least)/.test(OVERLOADS.get(id).routine))
  ) {
    return false;
  }
  return [...takes, gives].every((type) => type === "number" || type === "condition");
}

export function inventCode(random) {
  const tables = inventTables(random);
  // A batch runs the rows of plain arithmetic side by side, which is a machine of its own.
  const isArithmetic = random.chance(0.3);
  const isNumber = (variable) => tables.variables[variable].type === "number";
  if (isArithmetic) tables.returns[0] = tables.returns[0].filter((output) => isNumber(tables.outputs[output].variable));
  const all = everyInstruction(tables, random).filter((each) => !isArithmetic || isPlainArithmetic(each));
  const instructions = [];
  const emit = (gives, depth) => {
    const choices = all.filter((each) => each.gives === gives && (depth > 0 || each.takes.length === 0));
    const { instruction, takes } = random.pick(choices);
    for (const type of takes) emit(type, random.integer(0, depth - 1));
    instructions.push(instruction);
  };
  // Most locals start with a value, or few runs would get far.
  tables.variables.forEach(({ kind }, index) => {
    if (kind === "local" && (!isArithmetic || isNumber(index)) && random.chance(0.9))
      instructions.push(["LOAD", index + 2], ["STORE", index]);
  });
  const starts = [];
  const jumps = [];
  for (let count = random.integer(1, 8); count > 0; count--) {
    starts.push(instructions.length);
    const roll = random.fraction();
    if (roll < 0.75) emit(undefined, 4);
    else if (roll < 0.8 && !isArithmetic) instructions.push(["LOOP", random.pick(starts)]);
    else {
      emit("condition", 3);
      jumps.push(instructions.push([random.pick(["JUMP_IF", "JUMP_UNLESS"])]) - 1);
    }
  }
  starts.push(instructions.length);
  instructions.push(["RETURN", 0]);
  for (const jump of jumps) instructions[jump][1] = random.pick(starts.filter((start) => start > jump));

  const sampleFor = (name) => sample(name.split("-")[1].toLowerCase());
  const given = tables.variables.filter(({ kind }) => kind === "input" && random.chance(0.8));
  const answers = random.chance(0.8);
  const call = (name, args) => {
    const [returns, ...types] = name.split("-");
    if (answers) args.splice(0, args.length, ...types.map(sample));
    return answers ? sample(returns) : undefined;
  };
  const inputs = Object.fromEntries(given.map(({ name }) => [name, sampleFor(name)]));
  const cell = () => "7";
  return {
    instructions,
    tables,
    inputs,
    host: { item: sampleFor, call, lookup: cell, table: cell, message: cell, log: cell },
  };
}

// TypeScript declarations of formulas' inputs and outputs, for `readBundle<Formulas>`.

import { decode } from "../runtime/format/code.js";
import type { Bytecode, Formula, FormulaVersions } from "../runtime/format/formula.js";
import { OPCODES } from "../runtime/format/opcodes.js";
import { elementType, indexType, isArrayType, type Type } from "../runtime/format/types.js";

export const TYPES_MARK = "// Written by fastformula build.";
const HEADER = `${TYPES_MARK} Use it as readBundle<Formulas>(bytes).

import type * as ff from "fastformula/runtime";
`;
const INPUT_TYPES = { number: "ff.NumberInput", text: "string", date: "ff.DateInput" } as const;
const OUTPUT_TYPES = { number: "ff.Decimal", text: "string", date: "ff.FormulaDate" } as const;

interface Field {
  readonly name: string;
  readonly types: readonly string[];
  readonly isRequired: boolean;
}

export function declareFormulas(formulas: readonly FormulaVersions[]): string {
  const entries = formulas.flatMap(({ name, versions }) => [
    `  ${formatKey(name)}: {`,
    ...declareFields("inputs", versions.map(inputFields), (input) => input.toUpperCase()),
    ...declareFields("outputs", versions.map(outputFields), (output) => output),
    "  };",
  ]);
  return `${HEADER}\nexport type Formulas = {\n${entries.join("\n")}\n};\n`;
}

/** The date picks a version at run time, so a field is required only if it is in all, and has the types of each. */
function declareFields(title: string, versions: readonly Field[][], keyOf: (name: string) => string): string[] {
  const byKey = new Map<string, Field[]>();
  for (const field of versions.flat()) byKey.set(keyOf(field.name), [...(byKey.get(keyOf(field.name)) ?? []), field]);
  // The type {} would take any name.
  if (byKey.size === 0)
    return [`    ${title}: ${title === "inputs" ? "Record<string, never>" : "Record<never, never>"};`];
  const lines = [...byKey.values()].map((fields) => {
    const isRequired = fields.length === versions.length && fields.every((field) => field.isRequired);
    const types = [...new Set(fields.flatMap((field) => field.types))].join(" | ");
    return `      ${formatKey((fields.at(-1) as Field).name)}${isRequired ? "" : "?"}: ${types};`;
  });
  return [`    ${title}: {`, ...lines, "    };"];
}

function formatKey(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

/** One with no default must be named, though it may be given as missing. */
function inputFields({ inputs }: Formula): Field[] {
  return inputs.map(({ name, type, hasDefault }) => {
    return { name, types: [...inputTypes(type), "null", "undefined"], isRequired: !hasDefault };
  });
}

function inputTypes(type: Type): string[] {
  if (!isArrayType(type)) return [INPUT_TYPES[type]];
  const element = `${INPUT_TYPES[elementType(type)]} | null`;
  if (indexType(type) === "text") return [`ReadonlyMap<string, ${element}>`, `Readonly<Record<string, ${element}>>`];
  return [`readonly (${element})[]`, `ReadonlyMap<number, ${element}>`, `Readonly<Record<number, ${element}>>`];
}

function outputFields({ outputs, bytecode }: Formula): Field[] {
  const certain = certainOutputs(bytecode);
  return outputs.map(({ name, type }, output) => {
    const types = isArrayType(type)
      ? [
          `ff.FormulaArray<${indexType(type) === "text" ? "string" : "number"}, ${OUTPUT_TYPES[elementType(type)]} | null>`,
        ]
      : [OUTPUT_TYPES[type], "null"];
    return { name, types, isRequired: (certain & bit(output)) !== 0n };
  });
}

function bit(output: number): bigint {
  return 1n << BigInt(output);
}

/** A bit for each output that every run returns. A loop can only set more, so one pass forward finds them. */
function certainOutputs(bytecode: Bytecode): bigint {
  const { variables, outputs, returns, calls } = bytecode;
  const ofVariable = variables.map(() => 0n);
  let set = 0n;
  outputs.forEach(({ variable }, output) => {
    ofVariable[variable] |= bit(output);
    if (variables[variable].default !== undefined) set |= bit(output);
  });
  // Every bit stands for a place that no path reaches.
  const UNREACHED = -1n;
  const setOnArrival = new Map<number, bigint>();
  let certain = UNREACHED;
  decode(bytecode).forEach(({ op, a }, index) => {
    set &= setOnArrival.get(index) ?? UNREACHED;
    if (op === "STORE" || op === "LOAD" || op === "ARRAY_SET") set |= ofVariable[a];
    if (op === "CALL") for (const { variable } of calls[a].arguments) set |= ofVariable[variable ?? -1] ?? 0n;
    if (OPCODES[op].operands[0] === "target") setOnArrival.set(a, set & (setOnArrival.get(a) ?? UNREACHED));
    if (op === "RETURN" && set >= 0n) certain &= set & returns[a].reduce((all, output) => all | bit(output), 0n);
    if (op === "RETURN" || op === "JUMP" || op === "LOOP") set = UNREACHED;
  });
  return certain;
}

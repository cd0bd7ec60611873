// Only bytecode can be called, so a formula's stand-in is compiled from a small generated source. That source holds
// none of the user's values: it hands its inputs to host functions, which choose the case and give each output.

import type { FormulaUse } from "../../compiler/analysis.js";
import { compile } from "../../compiler/index.js";
import type { FunctionDefinition } from "../../runtime/catalog.js";
import { DataError } from "../../runtime/errors.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { Type } from "../../runtime/format/types.js";
import type { Contexts } from "../../runtime/host.js";
import type { Input } from "../../runtime/values/value.js";
import type { Data } from "../text/document.js";
import { FileError, quote } from "../text/errors.js";
import { findCase } from "./cases.js";
import type { Answers, Given, Names } from "./scenario.js";
import { formatConstant, guessType, toValue } from "./values.js";

export type StandInFunction = (args: readonly Input[], contexts: Contexts) => Input;

export interface StandIn {
  readonly formula: Formula;
  /** What the host must answer for it. Every name starts with the prefix. */
  readonly functions: Names<StandInFunction>;
}

const PLACEHOLDERS = new Map<Type, string>([
  ["number", "0"],
  ["text", "' '"],
  ["date", "'01-JAN-0001' (date)"],
]);

/** Types come from `types`, else from the calls in `uses`, else from the look of the values. */
export function compileStandIn(
  answers: Answers,
  uses: readonly FormulaUse[],
  types: Names<Type>,
  prefix: string,
): StandIn {
  const known = new Map(
    uses.flatMap((use) => [...use.inputs, ...use.outputs]).map(({ name, type }) => [name.toUpperCase(), type]),
  );
  const settled = new Map<string, Type>();
  const declare = (name: string, { data, place }: Given): Type => {
    if (/["\n]/.test(name)) throw new FileError(place(), `${quote(name)} cannot be the name of an input or an output`);
    const type = settled.get(name) ?? types.get(name) ?? known.get(name) ?? guessType(data) ?? "text";
    settled.set(name, type);
    return type;
  };
  const functions = new Map<string, StandInFunction>();
  const signatures: Record<string, FunctionDefinition> = {};
  const define = (returns: Type, parameters: readonly Type[], implementation: StandInFunction): string => {
    const name = `${prefix}_${functions.size}`;
    functions.set(name, implementation);
    signatures[name] = { returns, parameters: parameters.map((type) => ({ type })) };
    return name;
  };
  const declarations: string[] = [];
  const statements: string[] = [];

  // These statements run with nothing between them, so one map serves every call.
  const received = new Map<string, Input>();
  const inputs = new Map(answers.cases.flatMap((each) => [...each.inputs]));
  for (const [name, given] of inputs) {
    const type = declare(name, given);
    declarations.push(`DEFAULT FOR "${name}" IS ${PLACEHOLDERS.get(type) ?? `EMPTY_${type.toUpperCase()}`}`);
    const receive = define("number", [type], ([value]) => received.set(name, value).size);
    statements.push(`IF "${name}" WAS NOT DEFAULTED THEN ${prefix} = ${receive}("${name}")`);
  }
  const declared = [...inputs.keys()].map((name) => `"${name}" (${settled.get(name)})`);
  if (declared.length > 0) declarations.push(`INPUTS ARE ${declared.join(", ")}`);

  const choose = define("number", [], (_, contexts) => {
    const passed = new Map(received);
    received.clear();
    const chosen = findCase(answers, { contexts, inputs: passed });
    if (chosen) return answers.cases.indexOf(chosen);
    const spelled = [...passed].map(([name, value]) => `${name} ${formatConstant(value)}`).join(", ");
    throw new DataError(
      "NO_DATA_FOUND",
      `no case of the stand-in for ${answers.name} applies${spelled && ` to ${spelled}`}`,
    );
  });
  statements.push(`${prefix} = ${choose}()`);

  for (const [index, { value }] of answers.cases.entries()) {
    const outputs = Object.entries(value.data as Record<string, Data>).filter(([, data]) => data !== null);
    const assignments = outputs.map(([name, data]) => {
      const given = { data, place: value.place };
      const type = declare(name.toUpperCase(), given);
      const output = toValue(given, type, name);
      return `"${name}" = ${define(type, [], () => output)}()`;
    });
    const returned = outputs.map(([name]) => `"${name}"`).join(", ");
    statements.push(`IF ${prefix} = ${index} THEN (`, ...assignments, `RETURN ${returned})`);
  }
  const options = { name: answers.name, dialect: "fusion", catalog: { functions: signatures } } as const;
  return { formula: compile([...declarations, ...statements].join("\n"), options), functions };
}

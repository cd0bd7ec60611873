import { FormulaDate } from "../values/date.js";
import { Decimal } from "../values/decimal.js";
import type { Scalar } from "../values/value.js";
import type { Code } from "./code.js";
import type { Dialect } from "./dialects.js";
import type { ScalarType, Type } from "./types.js";

/** A compiled formula. It belongs to no engine and never changes. */
export interface Formula<S extends Signature = Signature> {
  readonly name: string;
  /** The formula type, such as `Oracle Payroll`. */
  readonly type?: string;
  readonly dialect: Dialect;
  /** The first and last days on which this version applies, as `2026-01-31`. */
  readonly effectiveFrom?: string;
  readonly effectiveTo?: string;
  /** Every declared input, spelled as in `INPUTS ARE`. */
  readonly inputs: readonly { readonly name: string; readonly type: Type; readonly hasDefault: boolean }[];
  /** Every name that some `RETURN` lists, spelled as it first is there. */
  readonly outputs: readonly { readonly name: string; readonly type: Type }[];
  /** Never set. It carries the types that were stated to `compile` to the engine. */
  readonly signature?: S;
  /** @internal */
  readonly bytecode: Bytecode;
}

/** All the dated versions of one name. The run's effective date picks one. */
export interface FormulaVersions<S extends Signature = Signature> {
  readonly name: string;
  readonly versions: readonly Formula[];
  /** Never set. It carries the types that `fastformula build --types` writes from a bundle to the engine. */
  readonly signature?: S;
}

/** What a formula takes and gives, for the type checker. */
export interface Signature {
  readonly inputs: object;
  readonly outputs: object;
}

/** The code and the tables that its operands index. */
export interface Bytecode extends Code {
  readonly constants: readonly Constant[];
  readonly variables: readonly Variable[];
  readonly contexts: readonly { readonly name: string; readonly type: ScalarType }[];
  readonly calls: readonly Call[];
  readonly outputs: readonly { readonly name: string; readonly variable: number }[];
  /** For each `RETURN`, indexes into `outputs`. */
  readonly returns: readonly (readonly number[])[];
}

/** With an array type and a null value, it is the empty array. Empty text is null. */
export interface Constant {
  readonly type: Type;
  readonly value: Scalar;
}

/** `system` is `SYSDATE` or `SESSION_DATE`, which come from the run's options and not from the host. */
export const VARIABLE_KINDS = ["local", "input", "item", "global", "system"] as const;

export interface Variable {
  /** As first spelled for a local or an input. For the rest, the host's name (not an alias) in upper case. */
  readonly name: string;
  readonly kind: (typeof VARIABLE_KINDS)[number];
  readonly type: Type;
  /** The constant of its `DEFAULT FOR`. */
  readonly default?: number;
  /** The constant of an array item's `DEFAULT_DATA_VALUE FOR`. */
  readonly elementDefault?: number;
  /** The contexts that an item depends on, in upper case, besides `EFFECTIVE_DATE`. Absent when that is unknown. */
  readonly contexts?: readonly string[];
}

export const PARAMETER_MODES = ["in", "out", "in out"] as const;
export type ParameterMode = (typeof PARAMETER_MODES)[number];

/** A call of a host function. */
export interface Call {
  /** The function's own name (not an alias), in upper case. */
  readonly name: string;
  /** One for each argument written. An IN argument is on the stack; the others name a local or an input. */
  readonly arguments: readonly { readonly type: Type; readonly mode: ParameterMode; readonly variable?: number }[];
  readonly returns: Type;
}

const OPTIONAL_HEADINGS = ["type", "effectiveFrom", "effectiveTo"] as const;

/** Completes a formula with what follows from its bytecode. */
export function createFormula(heading: Omit<Formula, "inputs" | "outputs" | "bytecode">, bytecode: Bytecode): Formula {
  const inputs = bytecode.variables
    .filter(({ kind }) => kind === "input")
    .map((input) => ({ name: input.name, type: input.type, hasDefault: input.default !== undefined }));
  const outputs = bytecode.outputs.map(({ name, variable }) => ({ name, type: bytecode.variables[variable].type }));
  const formula = { name: heading.name, dialect: heading.dialect, inputs, outputs, bytecode };
  for (const key of OPTIONAL_HEADINGS) if (heading[key] !== undefined) Object.assign(formula, { [key]: heading[key] });
  return Object.freeze(formula);
}

/** Whether two versions apply on some same day. */
export function overlap(one: Formula, other: Formula): boolean {
  const endsBefore = ({ effectiveTo }: Formula, { effectiveFrom }: Formula): boolean =>
    effectiveTo !== undefined && effectiveFrom !== undefined && effectiveTo < effectiveFrom;
  return !endsBefore(one, other) && !endsBefore(other, one);
}

export function isRunnable(value: unknown): value is Formula | FormulaVersions {
  return typeof value === "object" && value !== null && ("bytecode" in value || "versions" in value);
}

export function allVersions(named: Formula | FormulaVersions): readonly Formula[] {
  return "versions" in named ? named.versions : [named];
}

/** A formula that was cloned or sent to a worker has plain objects where its numbers and dates were. */
export function bytecodeOf({ name, bytecode }: Formula): Bytecode {
  if (bytecode.instructions.length === undefined)
    throw new TypeError(`formula ${name} has lost its code, as it does in JSON; send a bundle made by writeBundle`);
  const constants = bytecode.constants.map(({ type, value }) => {
    if (typeof value !== "object" || value === null) return { type, value };
    const own = "seconds" in value ? new FormulaDate(value.seconds) : Decimal.long(`${value.coefficient}`, value.scale);
    return { type, value: own };
  });
  return { ...bytecode, constants };
}

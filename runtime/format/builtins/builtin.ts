import type { Dialect } from "../dialects.js";
import type { Type } from "../types.js";

export interface Builtin {
  /** The usual name, then its synonyms. Entries may share a name, as `ROUND` of a number and of a date do. */
  readonly names: readonly string[];
  /** The first dialect that has it, if not `r11`. */
  readonly since?: Dialect;
  readonly description: string;
  readonly overloads: readonly Overload[];
  /** An expression, and its value as `String` prints it. Each is run as a test. */
  readonly examples: readonly (readonly [expression: string, result: string | null])[];
}

export interface Overload {
  /** Stored in bytecode, so it never changes and is never reused. */
  readonly id: number;
  /** The first dialect that has it, if later than the built-in's. */
  readonly since?: Dialect;
  readonly parameters: readonly Parameter[];
  /** `any` is the type of the `any` argument. One that gives `nothing` is a statement. */
  readonly returns: Type | "any" | "condition" | "nothing";
  /** The function that `vm/builtins.ts` exports for it. */
  readonly routine?: string;
  /** For one that needs the host or the run's surroundings, the name by which lowering knows it instead. */
  readonly service?: string;
  /** A routine is not called with a null argument, and gives null, unless this is set. */
  readonly takesNull?: boolean;
  /** Whether the routine reads the run's system date. */
  readonly readsClock?: boolean;
}

export interface Parameter {
  readonly name: string;
  readonly type: Type | "any";
  readonly optional?: boolean;
  /** The last parameter may be given any number of times. */
  readonly repeats?: boolean;
  /** The kind of format model that the text is, so that the compiler can check a constant one. */
  readonly format?: "number" | "date" | "date input" | "date unit";
}

/** The parameter that takes an overload's argument at this position, if any does. */
export function parameterAt({ parameters }: Pick<Overload, "parameters">, position: number): Parameter | undefined {
  const last = parameters.at(-1);
  return parameters[position] ?? (last?.repeats ? last : undefined);
}

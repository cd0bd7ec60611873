// Built-ins and the catalog's functions, in one shape.

import type { FunctionDefinition } from "../../runtime/catalog.js";
import type { Builtin, Overload, Parameter } from "../../runtime/format/builtins/builtin.js";
import { BUILTINS } from "../../runtime/format/builtins/index.js";
import type { Dialect } from "../../runtime/format/dialects.js";
import type { ParameterMode } from "../../runtime/format/formula.js";

export interface FunctionSignature {
  /** The function's own name in upper case, which for a built-in is its usual one. */
  readonly name: string;
  readonly parameters: readonly (Parameter & { readonly mode?: ParameterMode })[];
  readonly returns: Overload["returns"];
  readonly since: Dialect;
  readonly builtin?: Builtin;
  readonly overload?: Overload;
  readonly contexts?: readonly string[];
}

export const BUILTIN_SIGNATURES = new Map<string, FunctionSignature[]>();
for (const builtin of BUILTINS) {
  const signatures = builtin.overloads.map((overload): FunctionSignature => {
    const { parameters, returns, since = builtin.since ?? "r11" } = overload;
    return { name: builtin.names[0], parameters, returns, since, builtin, overload };
  });
  for (const name of builtin.names) {
    BUILTIN_SIGNATURES.set(name, [...(BUILTIN_SIGNATURES.get(name) ?? []), ...signatures]);
  }
}

export function hostSignature(
  name: string,
  { parameters = [], returns, contexts }: FunctionDefinition,
): FunctionSignature {
  const converted = parameters.map(({ name = "", type, mode, optional, continuing }) => {
    return { name, type, mode, optional, repeats: continuing };
  });
  return { name, parameters: converted, returns, since: "r11", contexts };
}

export function parameterOf(
  { parameters }: FunctionSignature,
  position: number,
): FunctionSignature["parameters"][number] {
  return parameters[Math.min(position, parameters.length - 1)];
}

export function takesCount({ parameters }: FunctionSignature, count: number): boolean {
  if (count > parameters.length) return parameters.at(-1)?.repeats === true;
  return count === parameters.length || parameters[count].optional === true;
}

/**
 * In Oracle, a built-in that reaches the host is a registered function, which a site may overload, unless it is part of
 * Fusion's grammar. Too few arguments for one of Release 11's are more likely a mistake.
 */
export function mayBeOverloaded(signatures: readonly FunctionSignature[], count: number): boolean {
  const isRegistered = signatures.every(({ builtin, overload }) => overload?.service && builtin?.since !== "fusion");
  if (!isRegistered || signatures.some((signature) => takesCount(signature, count))) return false;
  return signatures.every(({ since, parameters }) => since !== "r11" || count > parameters.length);
}

/** `SUBSTR(text, start: number, [length: number]) → text` */
export function formatSignature(name: string, { parameters, returns, since }: FunctionSignature): string {
  const list = parameters.map(({ name, type, mode = "in", optional, repeats }) => {
    const label = name === "" || name === type ? "" : `${name}: `;
    const spelled = `${label}${mode === "in" ? "" : `${mode.toUpperCase()} `}${type}${repeats ? ", …" : ""}`;
    return optional ? `[${spelled}]` : spelled;
  });
  const result = returns === "nothing" ? "" : ` → ${returns}`;
  return `${name}(${list.join(", ")})${result}${since === "r11" ? "" : ` (from ${since})`}`;
}

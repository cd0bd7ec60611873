// What a formula needs and gives, as `inspect --json` prints it and `inspect` returns it. Programs read it, so it is
// spelled out here and does not follow the compiler's own types.

import type { Dialect } from "../runtime/format/dialects.js";
import { type Formula, type FormulaVersions, isRunnable, type ParameterMode } from "../runtime/format/formula.js";
import type { Type } from "../runtime/format/types.js";
import type { InputUse, Inspection } from "./analysis.js";
import { inspectBytecode } from "./bytecode-inspection.js";
import { inspectSource } from "./compile.js";

/** Plain data, as in JSON. Tables, lookups and formulas are listed only where their names are known before the run. */
export interface FormulaSummary {
  name: string;
  type?: string;
  dialect: Dialect;
  /** A default is spelled as a result is. One that is `''` or an empty array is null. */
  inputs: { name: string; type: Type; default?: string | null; read: boolean }[];
  outputs: { name: string; type: Type }[];
  /** `read` is false for one that only a `DEFAULT` or an `ALIAS` names. */
  items: { name: string; type: Type; default?: string | null; read: boolean; typeAssumed: boolean }[];
  globals: { name: string; type: Type }[];
  contexts: { name: string; type: Type; changed: boolean }[];
  functions: { name: string; arguments: { name?: string; type: Type; mode: ParameterMode }[]; returns: Type }[];
  tables: { name: string; columns: string[]; rows: string[] }[];
  lookups: { name: string }[];
  /** Only the command knows a called formula's `file`. */
  formulas: {
    name: string;
    file?: string;
    inputs: { name: string; type?: Type }[];
    outputs: { name: string; type: Type }[];
  }[];
}

/** What a formula needs and gives, so that a host can fetch it ahead. Of several versions, it describes the latest. */
export function inspect(formula: Formula | FormulaVersions): FormulaSummary {
  if (!isRunnable(formula)) throw new TypeError("inspect takes a formula, as compile or a bundle gives it");
  const from = ({ effectiveFrom = "" }: Formula) => effectiveFrom;
  const latest =
    "bytecode" in formula ? formula : formula.versions.reduce((one, other) => (from(other) > from(one) ? other : one));
  return summarise(inspectSource(latest) ?? inspectBytecode(latest));
}

export function summarise(inspection: Inspection, fileOf?: (formula: string) => string | undefined): FormulaSummary {
  const value = ({ name, type, default: fallback, read }: InputUse) => ({ name, type, default: fallback, read });
  const typed = ({ name, type }: { readonly name: string; readonly type?: Type }) => ({ name, type });
  const summary = {
    name: inspection.name,
    type: inspection.type,
    dialect: inspection.dialect,
    inputs: inspection.inputs.map(value),
    outputs: inspection.outputs.map(typed),
    items: inspection.items.map((item) => ({ ...value(item), typeAssumed: item.typeAssumed })),
    globals: inspection.globals.map(typed),
    contexts: inspection.contexts.map(({ name, type, changed }) => ({ name, type, changed })),
    functions: inspection.functions.map(({ name, arguments: args, returns }) => ({
      name,
      arguments: args.map(({ name, type, mode }) => ({ name, type, mode })),
      returns,
    })),
    tables: inspection.tables.map(({ name, columns, rows }) => ({ name, columns, rows })),
    lookups: inspection.lookups.map(({ type }) => ({ name: type })),
    formulas: inspection.formulas.map(({ name, inputs, outputs }) => ({
      name,
      file: fileOf?.(name),
      inputs: inputs.map(typed),
      outputs: outputs.map(typed),
    })),
  };
  // This spells the defaults, and drops the keys that have no value.
  return JSON.parse(JSON.stringify(summary));
}

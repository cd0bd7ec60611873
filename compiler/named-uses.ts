// The tables, lookups and formulas that a formula names in the arguments of built-ins.

import type { Type } from "../runtime/format/types.js";
import type { FormulaUse, Inspection, NamedValue, Position, TableUse } from "./analysis.js";

export interface BuiltinCall extends Position {
  /** Its usual name. */
  readonly builtin: string;
  /** Each argument's text, where that is known before the run. */
  readonly texts: readonly (string | undefined)[];
  readonly types: readonly Type[];
}

export const NAMING_BUILTINS = new Set(["GET_TABLE_VALUE", "GET_LOOKUP_MEANING", "EXECUTE", "SET_INPUT", "GET_OUTPUT"]);

/** The calls come in the order in which they would run. */
export function describeNamedUses(calls: readonly BuiltinCall[]): Pick<Inspection, "tables" | "lookups" | "formulas"> {
  return { tables: describeTables(calls), lookups: describeLookups(calls), formulas: describeFormulas(calls) };
}

function describeTables(calls: readonly BuiltinCall[]): TableUse[] {
  const uses = new Map<string, Position & { name: string; columns: Set<string>; rows: Set<string> }>();
  for (const { builtin, texts, line, column: at } of calls) {
    const [name, column, row] = texts;
    if (builtin !== "GET_TABLE_VALUE" || !name) continue;
    const use = entryOf(uses, name.toUpperCase(), { name, line, column: at, columns: new Set(), rows: new Set() });
    if (column) use.columns.add(column);
    if (row) use.rows.add(row);
  }
  return [...uses.values()].map((use) => ({ ...use, columns: [...use.columns], rows: [...use.rows] }));
}

function describeLookups(calls: readonly BuiltinCall[]): Inspection["lookups"] {
  const uses = new Map<string, Position & { type: string }>();
  for (const { builtin, texts, line, column } of calls) {
    const [type] = texts;
    if (builtin === "GET_LOOKUP_MEANING" && type) entryOf(uses, type.toUpperCase(), { type, line, column });
  }
  return [...uses.values()];
}

/** An EXECUTE is credited with the SET_INPUTs written before it and the GET_OUTPUTs written after it. */
function describeFormulas(calls: readonly BuiltinCall[]): FormulaUse[] {
  type Call = Position & { inputs: NamedValue[]; outputs: NamedValue[] };
  const uses = new Map<string, Position & { name: string; calls: Call[] }>();
  let inputs: NamedValue[] = [];
  let outputs: NamedValue[] = [];
  for (const { builtin, texts, types, line, column } of calls) {
    const [name] = texts;
    if (builtin === "EXECUTE") {
      outputs = [];
      const call = { line, column, inputs, outputs };
      if (name) entryOf(uses, name.toUpperCase(), { name, line, column, calls: [] }).calls.push(call);
      inputs = [];
    } else if (name && (builtin === "SET_INPUT" || builtin === "GET_OUTPUT")) {
      const entry = { name, ...(types[1] && { type: types[1] }), line, column } as NamedValue;
      (builtin === "SET_INPUT" ? inputs : outputs).push(entry);
    }
  }
  const distinct = (all: NamedValue[]): NamedValue[] => {
    const firsts = new Map<string, NamedValue>();
    for (const each of all) entryOf(firsts, each.name.toUpperCase(), each);
    return [...firsts.values()];
  };
  return [...uses.values()].map((use) => ({
    ...use,
    inputs: distinct(use.calls.flatMap((call) => call.inputs)),
    outputs: distinct(use.calls.flatMap((call) => call.outputs)),
  }));
}

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, fresh: Value): Value {
  if (!map.has(key)) map.set(key, fresh);
  return map.get(key) as Value;
}

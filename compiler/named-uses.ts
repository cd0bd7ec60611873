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
  type Entries = Map<string, NamedValue>;
  const uses = new Map<string, Position & { name: string; inputs: Entries; outputs: Entries }>();
  let inputs: Entries = new Map();
  let outputs: Entries | undefined;
  for (const { builtin, texts, types, line, column } of calls) {
    const [name] = texts;
    if (builtin === "EXECUTE") {
      const fresh = { name: name ?? "", line, column, inputs: new Map(), outputs: new Map() };
      const use = name ? entryOf(uses, name.toUpperCase(), fresh) : fresh;
      for (const [key, input] of inputs) entryOf(use.inputs, key, input);
      inputs = new Map();
      outputs = use.outputs;
    } else if (name && (builtin === "SET_INPUT" || builtin === "GET_OUTPUT")) {
      const entry = { name, ...(types[1] && { type: types[1] }), line, column } as NamedValue;
      (builtin === "SET_INPUT" ? inputs : outputs)?.set(name.toUpperCase(), entry);
    }
  }
  return [...uses.values()].map((use) => ({
    ...use,
    inputs: [...use.inputs.values()],
    outputs: [...use.outputs.values()],
  }));
}

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, fresh: Value): Value {
  if (!map.has(key)) map.set(key, fresh);
  return map.get(key) as Value;
}

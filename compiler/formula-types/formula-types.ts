// Finds one of Oracle's formula types by name, and expands its row of `table.ts` into lists of fields.

import type { Dialect } from "../../runtime/format/dialects.js";
import { TYPES, type Type } from "../../runtime/format/types.js";
import { nearest } from "../../runtime/spelling.js";
import { FORMULA_TYPE_GROUPS, type FormulaTypeRow } from "./table.js";

/** An input, an output or a context. */
export interface ContractField {
  /** As Oracle spells it. A `*` at its end stands for any ending. */
  readonly name: string;
  /** The usual one is first. */
  readonly types: readonly Type[];
  /** The values that have a meaning, if they are few. */
  readonly values?: readonly string[];
  /** For an input, that most formulas want it. For an output, that the type expects it. */
  readonly isMain: boolean;
}

export interface OracleType extends Omit<FormulaTypeRow, "contexts" | "inputs"> {
  readonly dialect?: Dialect;
  readonly contexts: readonly ContractField[];
  readonly inputs: readonly ContractField[];
  readonly outputs: readonly ContractField[];
}

const DIALECT_OF_PRODUCT = { Fusion: "fusion", EBS: "r12" } as const;
const ROWS = Object.values(FORMULA_TYPE_GROUPS).flat();

/** Those that hold for every formula of the type. */
export const ORACLE_TYPE_NAMES: readonly string[] = ROWS.flatMap(({ name, formula }) => (formula ? [] : name));

let rowsByKey: Map<string, FormulaTypeRow> | undefined;
const expanded = new Map<FormulaTypeRow, OracleType>();

/** People write a type in many ways, so case, punctuation, plurals and a closing "Formula" are ignored, and `&` is "and". */
function keyOf(name: string): string {
  const words =
    name
      .toUpperCase()
      .replaceAll("&", " AND ")
      .match(/[\p{L}\d]+/gu) ?? [];
  const key = words.map((word) => word.replace(/S$/, "")).join("");
  return key.replace(/(FAST)?FORMULA(?<!SUBFORMULA)$/, "");
}

/** By its display name or its base name. */
export function findOracleType(name: string | undefined, formula = ""): OracleType | undefined {
  if (name === undefined) return undefined;
  rowsByKey ??= new Map(
    ROWS.flatMap((row) => [row.name, row.baseName ?? row.name].map((each) => [keyOf(each), row] as const)),
  );
  const row = rowsByKey.get(keyOf(name));
  return row && (!row.formula || row.formula === formula.toUpperCase()) ? expandRow(row) : undefined;
}

export function nearestOracleType(name: string): string | undefined {
  const names = ROWS.flatMap(({ name, baseName, formula }) => (formula ? [] : [name, baseName ?? name]));
  return nearest(name, names);
}

export function expandRow(row: FormulaTypeRow): OracleType {
  let type = expanded.get(row);
  if (!type) {
    type = {
      ...row,
      dialect: row.product && DIALECT_OF_PRODUCT[row.product],
      contexts: readFields(row.contexts, true),
      inputs: [...readFields(row.inputs, true), ...readFields(row.rareInputs, false)],
      outputs: [...readFields(row.results, true), ...readFields(row.optionalResults, false)],
    };
    expanded.set(row, type);
  }
  return type;
}

/** `key` is in upper case. */
export function findField(fields: readonly ContractField[], key: string): ContractField | undefined {
  return fields.find(({ name }) =>
    name.endsWith("*") ? key.startsWith(name.slice(0, -1).toUpperCase()) : name.toUpperCase() === key,
  );
}

function readFields(list: string | undefined, isMain: boolean): ContractField[] {
  return (list?.match(/\S+/g) ?? []).flatMap((entry) => {
    const [pattern, types, values] = entry.split(/[:=]/);
    return expandBraces(pattern).map((name) => {
      const written = types === "any" ? TYPES : (types?.split("|") as Type[] | undefined);
      return { name, types: written ?? [/DATE/i.test(name) ? "date" : "number"], values: values?.split("|"), isMain };
    });
  });
}

function expandBraces(pattern: string): string[] {
  const [, before, list, after] = /^(.*?)\{(.*?)\}(.*)$/.exec(pattern) ?? [];
  if (list === undefined) return [pattern];
  const [first, last] = list.split("..").map(Number);
  const choices = last ? Array.from({ length: last - first + 1 }, (_, index) => first + index) : list.split(",");
  return choices.flatMap((choice) => expandBraces(before + choice + after));
}

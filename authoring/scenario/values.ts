// From what was typed to what a formula takes, and back.

import { elementType, indexType, isArrayType, type ScalarType, type Type } from "../../runtime/format/types.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Input, type Scalar, type Value } from "../../runtime/values/value.js";
import { BadCell, createReader } from "../text/cell-readers.js";
import type { Data } from "../text/document.js";
import { FileError, quote } from "../text/errors.js";
import { type Given, givenContext, isList, isMapping, type Scenario } from "./scenario.js";

/** Matches any argument. */
const ANYTHING = "_";

/** Takes the spellings that a cell may have, short of an ambiguous one. Throws a `FileError` that names `name`. */
export function toScalar({ data, place }: Given, type: ScalarType, name: string): Scalar {
  if (data === null) return null;
  if (typeof data === "object") throw new FileError(place(), `${name} takes a single ${type} value, not several`);
  const value = createReader(type).read(String(data));
  if (!(value instanceof BadCell)) return value;
  const example = type === "date" ? "2026-01-31" : "1234.5";
  throw new FileError(place(), `${name} is a ${type}, and ${value.reason}`, `write it like ${example}`);
}

export function toValue(given: Given, type: Type, name: string): Value {
  const { asArray, data: typed, place } = given;
  const data = asArray ?? typed;
  if (!isArrayType(type)) return toScalar(given, type, name);
  if (data === null || data === "") return null;
  if (typeof data !== "object") {
    const example = indexType(type) === "number" ? "[a, b], or {1: a, 5: b} with its indexes" : "{MON: a, TUE: b}";
    const hint = `write it like ${example}`;
    throw new FileError(place(), `${name} is an array (${type})`, hint);
  }
  const entries = isList(data) ? data.map((each, index) => [String(index + 1), each] as const) : Object.entries(data);
  const array = new FormulaArray();
  for (const [key, element] of entries) {
    const index = indexType(type) === "number" ? Number(key) : key.toUpperCase();
    if (typeof index === "number" && !(/^-?\d+$/.test(key) && Number.isSafeInteger(index))) {
      throw new FileError(place(), `${name} is indexed by whole numbers, and ${quote(key)} is not one`);
    }
    if (array.has(index)) throw new FileError(place(), `${name} has the index ${quote(key)} twice`);
    array.set(index, toScalar({ data: element, place }, elementType(type), `${name}[${key}]`));
  }
  return array;
}

/** For a value whose type nothing else shows. A code with leading zeros is text. */
export function guessType(data: Data): Type | undefined {
  if (typeof data !== "object" || data === null) return guessScalarType([data]);
  const isByText = isMapping(data) && Object.keys(data).some((key) => !/^-?\d+$/.test(key));
  const type = guessScalarType(Object.values(data));
  return type && `${type}_${isByText ? "text" : "number"}`;
}

export function guessScalarType(values: readonly Data[]): ScalarType | undefined {
  if (values.some((value) => typeof value === "object" && value !== null)) return undefined;
  const texts = values.filter((value) => value !== null && value !== "").map(String);
  if (texts.length === 0) return undefined;
  const allRead = (type: ScalarType): boolean => {
    const readers = [
      createReader(type, { decimal: "point", dateOrder: "dmy" }),
      createReader(type, { decimal: "comma", dateOrder: "mdy" }),
    ];
    return readers.some((reader) => texts.every((text) => !(reader.read(text) instanceof BadCell)));
  };
  if (!texts.some((text) => /^0\d/.test(text)) && allRead("number")) return "number";
  return !texts.some((text) => /^\d+$/.test(text)) && allRead("date") ? "date" : "text";
}

/** Whether a condition of a case holds for an argument, an input or a context. */
export function matches({ data }: Given, actual: Input): boolean {
  if (data === ANYTHING) return true;
  if (actual === undefined || actual === null || actual === "") return data === null || data === "";
  if (typeof data === "object") return false;
  if (String(actual) === String(data)) return true;
  // A context that a formula sets arrives as text if it is a date or a fraction.
  const isDate = actual instanceof FormulaDate || /^\d{4}-\d\d-\d\d/.test(String(actual));
  const isNumber = typeof actual !== "string" || /^-?\d+\.\d+$/.test(actual);
  return (isDate || isNumber) && String(createReader(isDate ? "date" : "number").read(String(data))) === String(actual);
}

/** As a formula would write it. */
export function formatConstant(value: Input): string {
  if (value === undefined) return ANYTHING;
  if (value === null) return "null";
  if (typeof value === "string") return `'${value.replaceAll("'", "''")}'`;
  if (!(value instanceof Map)) return String(value);
  const shown = [...value].slice(0, 5).map(([index, element]) => `${index}: ${formatConstant(element)}`);
  return `[${shown.join(", ")}${value.size > shown.length ? ", …" : ""}]`;
}

/** As a data file would have it, as a key or inside brackets. */
export function formatData(value: Input): string {
  if (value === undefined || value instanceof Map) return ANYTHING;
  if (value === null || value instanceof Decimal) return String(value);
  const text = String(value);
  return /^\w(?:[\w .-]*\w)?$/.test(text) && text !== "null" ? text : JSON.stringify(text);
}

/** The effective date that a scenario gives, as `2026-01-31`. */
export function dayOf(scenario: Scenario): string | undefined {
  const given = givenContext(scenario, "EFFECTIVE_DATE");
  return ((given && toScalar(given, "date", given.name)) ?? scenario.date)?.toString().slice(0, 10);
}

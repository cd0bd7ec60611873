// A formula's values as JSON that keeps their types, and every digit.

import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Scalar } from "../../runtime/values/value.js";

export type Wire =
  | string
  | number
  | boolean
  | null
  | { readonly type: "unset" }
  | { readonly type: "number"; readonly text: string }
  | { readonly type: "date"; readonly seconds: number }
  | { readonly type: "list"; readonly values: readonly Wire[] }
  | { readonly type: "array" | "object"; readonly entries: readonly [string | number, Wire][] };

export function toWire(value: unknown): Wire {
  if (value === undefined) return { type: "unset" };
  if (value instanceof Decimal || typeof value === "bigint") return { type: "number", text: String(value) };
  if (value instanceof FormulaDate) return { type: "date", seconds: value.seconds };
  if (Array.isArray(value)) return { type: "list", values: value.map(toWire) };
  if (value instanceof Map) return { type: "array", entries: [...value].map(([key, each]) => [key, toWire(each)]) };
  // JSON would make these null, which a formula would take for an empty value.
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  if (typeof value !== "object" || value === null) return value as Wire;
  return { type: "object", entries: Object.entries(value).map(([key, each]) => [key, toWire(each)]) };
}

export function fromWire(wire: Wire): unknown {
  if (typeof wire !== "object" || wire === null) return wire;
  switch (wire.type) {
    case "unset":
      return undefined;
    case "number":
      return Decimal.from(wire.text);
    case "date":
      return new FormulaDate(wire.seconds);
    case "list":
      return wire.values.map(fromWire);
    case "array":
      return new FormulaArray(wire.entries.map(([key, each]) => [key, fromWire(each) as Scalar]));
    case "object":
      return Object.fromEntries(wire.entries.map(([key, each]) => [key, fromWire(each)]));
  }
}

// The first half of verifying: the tables that operands index must agree with each other.

import { FormulaDate } from "../values/date.js";
import { Decimal } from "../values/decimal.js";
import type { Bytecode, Constant, Variable } from "./formula.js";
import { elementType, isArrayType } from "./types.js";

export function demand(condition: boolean, complaint: string): asserts condition {
  if (!condition) throw new RangeError(complaint);
}

export function entry<T>(table: readonly T[], index: number): T {
  demand(index >= 0 && index < table.length, "an index is outside its table");
  return table[index];
}

export function isAssignable({ kind }: Variable): boolean {
  return kind === "local" || kind === "input";
}

export function verifyTables({ constants, variables, contexts, calls, outputs, returns }: Bytecode): void {
  for (const constant of constants) demand(fitsType(constant), "a constant is not of its type");
  for (const variable of variables) verifyVariable(variable, constants);
  for (const { name, type } of contexts) {
    // Contexts are the keys of a plain object, and none of its inherited names is in upper case.
    demand(name === name.toUpperCase(), "a context's name is not in upper case");
    demand(name !== "EFFECTIVE_DATE" || type === "date", "the effective date is not a date");
  }
  for (const call of calls) {
    for (const { mode, type, variable = -1 } of call.arguments) {
      if (mode === "in") continue;
      const target = entry(variables, variable);
      demand(isAssignable(target) && target.type === type, "an OUT argument cannot take its value");
    }
  }
  for (const { variable } of outputs) demand(isAssignable(entry(variables, variable)), "an output is read-only");
  const lastListedBy = outputs.map(() => -1);
  for (let list = 0; list < returns.length; list++) {
    for (const output of returns[list]) {
      demand(entry(lastListedBy, output) !== list, "a RETURN lists an output twice");
      lastListedBy[output] = list;
    }
  }
}

function fitsType({ type, value }: Constant): boolean {
  if (value === null) return true;
  if (type === "text") return typeof value === "string" && value !== "";
  return type === "number" ? value instanceof Decimal : type === "date" && value instanceof FormulaDate;
}

function verifyVariable(variable: Variable, constants: readonly Constant[]): void {
  const { name, kind, type, default: fallback, elementDefault } = variable;
  if (kind === "system") {
    demand(type === "date" && (name === "SYSDATE" || name === "SESSION_DATE"), "there is no such system value");
  }
  demand(fallback === undefined || entry(constants, fallback).type === type, "a default has the wrong type");
  if (elementDefault === undefined) return;
  const fits = isArrayType(type) && entry(constants, elementDefault).type === elementType(type);
  demand(fits, "a default has the wrong type");
}

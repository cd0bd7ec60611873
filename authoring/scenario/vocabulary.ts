import type { FormulaUse, FunctionUse, Inspection, ItemUse, NamedValue } from "../../compiler/analysis.js";
import type { Type } from "../../runtime/format/types.js";
import { calleesOf } from "../project/formula.js";

/** The names that a formula and those it calls take from outside, each in upper case with all its uses. */
export class Vocabulary {
  /** Of the first formula alone. */
  readonly inputs = new Map<string, NamedValue>();
  readonly items = new Map<string, ItemUse[]>();
  readonly contexts = new Map<string, NamedValue[]>();
  readonly functions = new Map<string, FunctionUse[]>();
  readonly formulas = new Map<string, FormulaUse[]>();
  readonly inspections: Inspection[] = [];

  constructor(first: Inspection) {
    for (const input of first.inputs) this.inputs.set(input.name.toUpperCase(), input);
    this.add(first);
  }

  /** Another dated version of the first formula. */
  addVersion(inspection: Inspection): void {
    for (const input of inspection.inputs) {
      if (!this.inputs.has(input.name.toUpperCase())) this.inputs.set(input.name.toUpperCase(), input);
    }
    this.add(inspection);
  }

  add(inspection: Inspection): void {
    this.inspections.push(inspection);
    group(this.items, [...inspection.items, ...inspection.globals]);
    group(this.contexts, inspection.contexts);
    group(this.functions, inspection.functions);
    group(this.formulas, calleesOf(inspection));
  }
}

function group<T extends { readonly name: string }>(groups: Map<string, T[]>, uses: readonly T[]): void {
  for (const use of uses) groups.set(use.name.toUpperCase(), [...(groups.get(use.name.toUpperCase()) ?? []), use]);
}

/** The type on which all uses agree. Where they do not, the value goes as typed, and each formula reads it its own way. */
export function agreedType(types: readonly (Type | undefined)[]): Type | undefined {
  return new Set(types).size === 1 ? types[0] : undefined;
}

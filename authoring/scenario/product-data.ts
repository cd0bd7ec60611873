// Answers Oracle's product functions from a scenario's value sets, rule parameters and plan balances.

import type { FunctionUse, Inspection } from "../../compiler/analysis.js";
import type { ProductData } from "../../hrms/product/services.js";
import { productFunctionOf, productUses } from "../../hrms/product/signatures.js";
import type { ScalarType, Type } from "../../runtime/format/types.js";
import type { Contexts } from "../../runtime/host.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Scalar } from "../../runtime/values/value.js";
import { FileError } from "../text/errors.js";
import { type CaseQuery, findCase } from "./cases.js";
import type { MissingValues } from "./missing-values.js";
import type { Scenario, ValueSetTable } from "./scenario.js";
import { formatConstant, toScalar } from "./values.js";

export class ScenarioProductData implements ProductData {
  constructor(
    private readonly scenario: Scenario,
    private readonly missing: MissingValues,
  ) {}

  valueSet(code: string, parameters: ReadonlyMap<string, string>, contexts: Contexts): string | null | undefined {
    const set = this.scenario.valueSets.get(code.toUpperCase());
    // One that is still blank, as in a template, has not been given.
    if (!set || ("cases" in set && set.cases.every(({ value }) => value.data === null))) {
      return void this.missing.addCell("value_sets", [code], "GET_VALUE_SET", [...parameters]);
    }
    const query: CaseQuery = {
      contexts,
      inputs: parameters,
      inputMatches: ({ data }, text) => data === "_" || keyOf(data) === keyOf(text),
    };
    const found = "cases" in set ? findCase(set, query)?.value.data : findInTable(set, parameters);
    if (found !== undefined) return found === null ? null : String(found);
    const asked = [...parameters].map(([name, text]) => `${name} ${formatConstant(text)}`).join(", ");
    this.missing.addAbsence(`the value set ${code} has no row${asked && ` for ${asked}`}, so it gave null`);
    return null;
  }

  ruleParameter(name: string, type: ScalarType, fallback: Scalar, contexts: Contexts): Scalar | undefined {
    const given = findCase(this.scenario.ruleParameters.get(name.toUpperCase()), { contexts })?.value;
    if (given && given.data !== null) return toScalar(given, type, `the rule parameter ${name}`);
    return void this.missing.addDefault(`the rule parameter ${name}`, fallback);
  }

  planBalance(plan: string, contexts: Contexts): Scalar | undefined {
    const given = findCase(this.scenario.planBalances.get(plan.toUpperCase()), { contexts })?.value;
    if (given && given.data !== null) return toScalar(given, "number", `the balance of ${plan}`);
    return void this.missing.addCell("plan_balances", [plan], "GET_PLAN_BALANCE");
  }

  defaulted(name: string, args: readonly Scalar[]): void {
    this.missing.addDefault(`${name}(${args.slice(0, -1).map(formatConstant).join(", ")})`, args.at(-1));
  }
}

/** `3` and `3.0` are one number, but `007` is a code. */
function keyOf(value: unknown): string {
  const text = typeof value === "object" ? "" : String(value ?? "");
  return /^-?((0|[1-9]\d{0,37})(\.\d+)?|\.\d+)$/.test(text) ? String(Decimal.from(text)) : text;
}

/** For each table, an index for each set of parameters that has been asked by. */
const indexes = new WeakMap<object, Map<string, Map<string, string | null>>>();

function findInTable(
  { name, place, rows }: ValueSetTable,
  parameters: ReadonlyMap<string, string>,
): string | null | undefined {
  if (!rows) throw new FileError(place(), `the table of ${name} cannot be read from here`, "list its cases instead");
  const names = [...parameters.keys()];
  const columns = names.map((parameter) => {
    // A heading may leave out the P_ that parameters usually start with.
    const column = rows.column(parameter) ?? rows.column(parameter.replace(/^P_/, ""));
    if (column) return column;
    throw new FileError({ file: rows.file }, `there is no column for the parameter ${parameter} of ${name}`);
  });
  const rowKey = (texts: readonly string[]): string => JSON.stringify(texts.map(keyOf));
  const byNames = indexes.get(rows) ?? new Map<string, Map<string, string | null>>();
  indexes.set(rows, byNames);
  let index = byNames.get(names.join());
  if (!index) {
    // The first of several rows with one key must win, so it goes in last.
    index = new Map(
      rows.values.map((value, row) => [rowKey(columns.map((cells) => cells[row])), value || null] as const).reverse(),
    );
    byNames.set(names.join(), index);
  }
  return index.get(rowKey([...parameters.values()]));
}

/** Whether a call needs a stand-in under `functions`, which it does unless one of Oracle's product functions answers it. */
export function needsStandIn(use: FunctionUse): boolean {
  return !productFunctionOf(use)?.run || use.name === "GET_RATE";
}

const SECTIONS = { "value set": "value_sets", "rule parameter": "rule_parameters", plan: "plan_balances" } as const;

/** What formulas ask of the sections above, where the names are known before the run. */
export function productEntries(inspections: readonly Inspection[]): { section: string; name: string; type: Type }[] {
  return inspections
    .flatMap(productUses)
    .flatMap(({ kind, name, use }) =>
      kind === "formula" ? [] : [{ section: SECTIONS[kind], name, type: use.returns }],
    );
}

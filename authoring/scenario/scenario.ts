// A scenario is what a data file says: the inputs of a run, and everything that a host would answer. A test case's
// `given`, the command's `name=value` and the workbench's form all become one. docs/data-files.md has the format.
//
// Values are kept as they were typed, with their places, because only a formula can say whether `007` is a number or a
// text. They are used twice. Before compiling, they hint at the types that the formula leaves open (hints.ts). During a
// run, `ScenarioHost` converts each to the type that is asked for, and lists what nobody gave (missing-values.ts).

import type { Place } from "../../hrms/problems.js";
import type { Type } from "../../runtime/format/types.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import type { Data } from "../text/document.js";
import type { DocumentNode } from "./document-node.js";

/** A value as it was typed. What it means waits for the type that a formula gives it. */
export interface Given {
  readonly data: Data;
  /** For text typed outside a data file, such as `[8, 7.5]`, what it means if an array is wanted. */
  readonly asArray?: Data;
  readonly place: () => Place;
}

export interface Named extends Given {
  readonly name: string;
}

/** Keyed by name in upper case. */
export type Names<T> = ReadonlyMap<string, T>;

/** One answer, and when it applies. Of a list of cases, the first that applies is taken. */
export interface Case {
  readonly when: Names<Named>;
  readonly from?: FormulaDate;
  readonly to?: FormulaDate;
  /** A function's first arguments. */
  readonly args: readonly Given[];
  /** A called formula's inputs, or a value set's parameters. */
  readonly inputs: Names<Named>;
  readonly value: Given;
  /** A function's OUT arguments, by position from 1. */
  readonly out: ReadonlyMap<number, Given>;
  /** The named values that a function leaves for `GET_NUMBER` and its kin. */
  readonly sets?: Names<Named>;
}

export interface Answers {
  readonly name: string;
  readonly place: () => Place;
  readonly cases: readonly Case[];
}

/** A value set whose rows are in a CSV file or a workbook. */
export interface ValueSetTable extends Omit<Answers, "cases"> {
  readonly table: string;
  readonly sheet?: string;
  /** The heading of the values. */
  readonly column: string;
  /** Whoever can read files fills this in. */
  readonly rows?: ValueSetRows;
}

export interface ValueSetRows {
  readonly file: string;
  readonly values: readonly string[];
  readonly headings: readonly string[];
  column(name: string): readonly string[] | undefined;
}

export interface Scenario {
  readonly date?: FormulaDate;
  readonly systemDate?: FormulaDate;
  /** Each is an input, an item or a context, as the formula has it, and outranks the sections below. */
  readonly values: Names<Named>;
  readonly inputs: Names<Named>;
  readonly contexts: Names<Named>;
  readonly items: Names<Answers>;
  /** By table, column and row. */
  readonly tables: Names<Names<Names<Answers>>>;
  /** By type and code. A code keeps its case. */
  readonly lookups: Names<ReadonlyMap<string, Answers>>;
  /** By application and name. */
  readonly messages: Names<Names<Answers>>;
  readonly functions: Names<Answers>;
  readonly formulas: Names<Answers>;
  readonly valueSets: Names<Answers | ValueSetTable>;
  readonly ruleParameters: Names<Answers>;
  readonly planBalances: Names<Answers>;
  /** The entries of that section, which only a simulation reads. */
  readonly accrualPlan: Names<DocumentNode>;
  readonly types: Names<Type>;
}

export const DATA_VERSION = "1";

export const NO_DATA: Scenario = {
  values: new Map(),
  inputs: new Map(),
  contexts: new Map(),
  items: new Map(),
  tables: new Map(),
  lookups: new Map(),
  messages: new Map(),
  functions: new Map(),
  formulas: new Map(),
  valueSets: new Map(),
  ruleParameters: new Map(),
  planBalances: new Map(),
  accrualPlan: new Map(),
  types: new Map(),
};

export function withValues(scenario: Scenario, values: readonly Named[]): Scenario {
  const added = values.map((value) => [value.name.toUpperCase(), value] as const);
  return { ...scenario, values: new Map([...scenario.values, ...added]) };
}

export function isList(data: Data): data is readonly Data[] {
  return Array.isArray(data);
}

export function isMapping(data: Data): data is { readonly [key: string]: Data } {
  return typeof data === "object" && data !== null && !Array.isArray(data);
}

/** Every list of cases in a scenario. */
export function allAnswers(scenario: Scenario): Answers[] {
  const { items, tables, lookups, messages, functions, formulas, valueSets, ruleParameters, planBalances } = scenario;
  const columns = [...tables.values()].flatMap((table) => [...table.values()]);
  const groups = [
    items,
    functions,
    formulas,
    ruleParameters,
    planBalances,
    ...columns,
    ...lookups.values(),
    ...messages.values(),
  ];
  return [
    ...groups.flatMap((group) => [...group.values()]),
    ...[...valueSets.values()].filter((set) => "cases" in set),
  ];
}

export function givenContext({ values, contexts }: Scenario, name: string): Named | undefined {
  return values.get(name) ?? contexts.get(name);
}

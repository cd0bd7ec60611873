// Where formulas use what lies outside them, and which formulas reach which.

import type { Position } from "../../compiler/analysis.js";
import { byPosition } from "../../compiler/inspection.js";
import { itemName } from "../../hrms/names.js";
import { isOracleContext } from "./contracts.js";
import { calleesOf, type FindVersions, type LoadedFormula, type SourceFormula } from "./formula.js";
import { namedArguments, namingArguments, RULE_PARAMETER_FUNCTIONS } from "./named-arguments.js";
import { stem } from "./project.js";

export type ReferenceKind =
  "item" | "global" | "function" | "table" | "lookup" | "value set" | "context" | "formula" | "rule parameter" | "plan";

export interface Reference extends Position {
  readonly file: string;
  /** Where a text gives the name, this spans its quotes too, or else the local that holds it. */
  readonly length: number;
  readonly kind: ReferenceKind;
  readonly name: string;
  /** The formula that makes the use, or that a workspace's definition names. */
  readonly formula: string;
  /** For a formula that reaches `name` only by way of others: those, starting with the one that it calls here. */
  readonly through?: readonly string[];
}

const KIND_OF_SYMBOL: Readonly<Record<string, ReferenceKind>> = {
  item: "item",
  system: "item",
  global: "global",
  context: "context",
  function: "function",
  builtin: "function",
};

const KIND_BY_FUNCTION = new Map<string, ReferenceKind>([
  ["EXECUTE", "formula"],
  ["IS_EXECUTABLE", "formula"],
  ["CALL_FORMULA", "formula"],
  ["LOOP_CONTROL", "formula"],
  ["GET_TABLE_VALUE", "table"],
  ["USER_RANGE_BY_LABEL", "table"],
  ["USER_VALUE_BY_LABEL", "table"],
  ["VALIDATE_USER_VALUE", "table"],
  ["GET_LOOKUP_MEANING", "lookup"],
  ["GET_VALUE_SET", "value set"],
  ["GET_PLAN_BALANCE", "plan"],
  ["SET_INPUT", "context"],
]);

function kindNamedBy(name: string): ReferenceKind | undefined {
  return RULE_PARAMETER_FUNCTIONS.test(name) ? "rule parameter" : KIND_BY_FUNCTION.get(name);
}

/** Every use in one formula, in the order of the source. A formula with errors counts as far as it could be read. */
export function referencesIn(formula: SourceFormula): Reference[] {
  const { file, inspection, analysis } = formula;
  const found: Reference[] = [];
  const add = (kind: ReferenceKind, { name, line, column, length }: Pick<Reference, "name" | "length"> & Position) =>
    found.push({ file, line, column, length, kind, name, formula: inspection.name });

  // A name that the catalog lacks is an error, and is still what someone who is mending that would look for.
  const unknown = new Set(
    analysis.occurrences
      .filter(({ line, column }) =>
        analysis.diagnostics.some(
          (each) => each.code === "UNKNOWN_NAME" && each.line === line && each.column === column,
        ),
      )
      .map(({ name }) => name),
  );
  for (const occurrence of analysis.occurrences) {
    const kind = occurrence.kind === "local" && unknown.has(occurrence.name) ? "item" : KIND_OF_SYMBOL[occurrence.kind];
    if (kind) add(kind, occurrence);
  }
  const isContext = (name: string) =>
    isOracleContext(name) || inspection.contexts.some((context) => context.name === name.toUpperCase());
  for (const argument of namedArguments(formula)) {
    const kind = kindNamedBy(argument.by);
    if (kind && (kind !== "context" || isContext(argument.name))) add(kind, argument);
  }
  return found.sort(byPosition);
}

/** The places where a formula, a table, a lookup or a value set is named by a text that only the run shows. */
export function computedNames(formula: SourceFormula): Pick<Reference, "file" | "line" | "kind">[] {
  return namingArguments(formula).flatMap(({ name, by, line }) => {
    const kind = kindNamedBy(by);
    return name === "" && kind && kind !== "context" ? { file: formula.file, line, kind } : [];
  });
}

/** Every use of a name, in which case and punctuation do not count. After a formula's callers come theirs, and so on. */
export function findReferences(formulas: readonly SourceFormula[], name: string): Reference[] {
  const all = formulas.flatMap(referencesIn);
  const sought = itemName(name);
  const found = all.filter((each) => each.kind !== "formula" && itemName(each.name) === sought);

  const keyOf = formulaKeys(formulas);
  const callsOf = new Map<string, Reference[]>();
  for (const call of all.filter(({ kind }) => kind === "formula")) {
    callsOf.set(keyOf(call.name), [...(callsOf.get(keyOf(call.name)) ?? []), call]);
  }
  // A breadth-first search, so each chain is a shortest one. A Map's loop also visits what is added during it.
  const chains = new Map<string, string[]>([[keyOf(name), []]]);
  for (const [callee, through] of chains) {
    for (const call of callsOf.get(callee) ?? []) {
      found.push(through.length > 0 ? { ...call, name, through } : call);
      if (!chains.has(keyOf(call.formula))) chains.set(keyOf(call.formula), [call.formula, ...through]);
    }
  }
  return found;
}

/** Gives one key for all the names of a formula. A call may use its file's name, where no formula has that. */
function formulaKeys(formulas: readonly LoadedFormula[]): (name: string) => string {
  const keys = new Map<string, string>();
  for (const { file, inspection } of formulas) keys.set(itemName(stem(file)), itemName(inspection.name));
  for (const { inspection } of formulas) keys.set(itemName(inspection.name), itemName(inspection.name));
  return (name) => keys.get(itemName(name)) ?? itemName(name);
}

/** A formula, those that it calls, those that they call, and so on. */
export function reachedFrom(first: LoadedFormula, findVersions: FindVersions): LoadedFormula[] {
  const reached = new Set([first]);
  for (const { inspection } of reached) {
    for (const callee of calleesOf(inspection).flatMap(({ name }) => findVersions(name))) reached.add(callee);
  }
  return [...reached];
}

export interface CallGraph {
  /** The formulas, and after them those that are called and are not there. */
  readonly nodes: readonly { readonly name: string; readonly isMissing: boolean }[];
  /** Positions in `nodes`. */
  readonly edges: readonly (readonly [caller: number, callee: number])[];
}

/** The versions of a formula are one node. */
export function callGraph(formulas: readonly LoadedFormula[]): CallGraph {
  const keyOf = formulaKeys(formulas);
  const positions = new Map<string, number>();
  const nodes: { name: string; isMissing: boolean }[] = [];
  const positionOf = (name: string, isMissing: boolean): number => {
    if (!positions.has(keyOf(name))) positions.set(keyOf(name), nodes.push({ name, isMissing }) - 1);
    return positions.get(keyOf(name)) as number;
  };
  const callers = formulas.map(({ inspection }) => positionOf(inspection.name, false));
  const edges = formulas.flatMap(({ inspection }, index) =>
    calleesOf(inspection).map(({ name }) => [callers[index], positionOf(name, true)] as const),
  );
  return { nodes, edges: [...new Map(edges.map((edge) => [edge.join(), edge])).values()] };
}

// Names in the data that no formula has. Most are typos, which a default would otherwise hide.

import { nearest } from "../../compiler/index.js";
import { type ProductUse, productUses } from "../../hrms/product/signatures.js";
import { FileError } from "../text/errors.js";
import { LATER_SECTIONS, SECTIONS } from "./read-scenario.js";
import { isMapping, type Named, type Scenario } from "./scenario.js";
import type { Vocabulary } from "./vocabulary.js";

/** Throws for an input, or a value outside any section, that the formula lacks. */
export function checkNames(scenario: Scenario, vocabulary: Vocabulary, contexts: readonly string[]): void {
  const { inputs, items, functions } = vocabulary;
  const inputNames = [...inputs.values()].map(({ name }) => name);
  const allNames = [...inputNames, ...items.keys(), ...contexts];
  const known = new Set([...allNames.map((name) => name.toUpperCase()), "EFFECTIVE_DATE"]);
  const refusal = ({ name, place }: Named, kind: string, names: string[], sections: readonly string[]): FileError => {
    const key = name.toUpperCase();
    const section = items.has(key) ? "items" : contexts.includes(key) ? "contexts" : functions.has(key) && "functions";
    const meant = nearest(name, place().line === undefined ? names : [...names, ...sections]);
    const hint = section ? `it belongs under ${section}: in a data file` : meant && `did you mean ${meant}?`;
    const all = `it has ${names.slice(0, 12).join(", ") || "none"}${names.length > 12 ? ", …" : ""}`;
    return new FileError(place(), `the formula has no ${kind} named ${name}`, hint ?? all);
  };
  for (const [key, given] of scenario.values) {
    if (LATER_SECTIONS.includes(given.name) && (given.data === null || isMapping(given.data))) continue;
    if (!known.has(key)) throw refusal(given, "input, item or context", allNames, SECTIONS);
  }
  for (const [key, given] of scenario.inputs) if (!inputs.has(key)) throw refusal(given, "input", inputNames, []);
}

/** Unless every formula has been seen, which `isComplete` says, a name is reported only if it is nearly right. */
export function unknownNames(
  scenario: Scenario,
  vocabulary: Vocabulary,
  contexts: readonly string[],
  isComplete: boolean,
): FileError[] {
  const unknown: FileError[] = [];
  const compare = (lack: string, given: Iterable<Omit<Named, "data">>, known: Iterable<string>, isSure = false) => {
    const entries = new Map([...given].map((entry) => [entry.name.toUpperCase(), entry]));
    const keys = new Set([...known].map((name) => name.toUpperCase()));
    const ungiven = [...keys].filter((key) => !entries.has(key));
    for (const [key, { name, place }] of entries) {
      if (keys.has(key)) continue;
      const meant = nearest(key, ungiven);
      if (meant || isSure) unknown.push(new FileError(place(), `${lack} ${name}`, meant && `did you mean ${meant}?`));
    }
  };
  compare("the formula has no item", scenario.items.values(), vocabulary.items.keys(), isComplete);
  compare("the formula has no function", scenario.functions.values(), vocabulary.functions.keys(), isComplete);
  compare("the formula has no context", scenario.contexts.values(), contexts);
  const uses = vocabulary.inspections.flatMap(productUses);
  const named = (kind: ProductUse["kind"]) => uses.filter((use) => use.kind === kind).map(({ name }) => name);
  compare("the formula asks for no value set", scenario.valueSets.values(), named("value set"));
  compare("the formula asks for no rule parameter", scenario.ruleParameters.values(), named("rule parameter"));
  compare("the formula asks for no plan", scenario.planBalances.values(), named("plan"));
  for (const [key, { name, cases }] of scenario.formulas) {
    const given = cases.flatMap(({ value: { data, place } }) =>
      Object.keys(isMapping(data) ? data : {}).map((output) => ({ name: output, place })),
    );
    const taken = vocabulary.formulas.get(key)?.flatMap(({ outputs }) => outputs.map((output) => output.name));
    compare(`no call of ${name} takes the output`, given, taken ?? []);
  }
  return unknown;
}

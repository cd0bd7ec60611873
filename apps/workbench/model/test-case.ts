// A run as a case of `fastformula test`.

import { isList } from "../../../authoring/scenario/scenario.js";
import type { Data } from "../../../authoring/text/document.js";
import type { Outputs } from "../../../runtime/api.js";
import type { Value } from "../../../runtime/values/value.js";
import { type Mapping, Refusal } from "../protocol.js";
import type { Plan, ResultTable } from "./simulation.js";

export interface Recorded {
  /** In the form of a data file. */
  readonly given: Mapping;
  readonly assignment?: string;
  readonly dialect?: string;
  readonly outputs?: Outputs;
  readonly error?: { readonly code: string };
  /** For a simulated plan, which has a table in place of outputs. */
  readonly plan?: Plan;
  readonly table?: ResultTable;
}

export function toTestCase(
  name: string,
  { given, assignment, dialect, outputs = {}, error, plan, table }: Recorded,
): Mapping {
  const named = (entries: [string, Value][]) => Object.fromEntries(entries.map(([key, value]) => [key, toData(value)]));
  const expect =
    table?.rows.map(({ cells }) => named(cells.map((cell, index) => [table.columns[index], cell]))) ??
    named(Object.entries(outputs));
  return {
    name,
    ...(dialect && { dialect }),
    ...(assignment && { assignment }),
    given,
    ...(plan && { simulate: { from: plan.from, to: plan.to, frequency: plan.frequency } }),
    ...(error ? { error: error.code } : { expect }),
  };
}

/** What a test file holds once the case is added. A new file holds nothing before. */
export function withCase(file: Mapping, formula: string, testCase: Mapping): Mapping {
  if (Object.keys(file).length === 0) return { version: "1", formula, cases: [testCase] };
  const cases = file.cases ?? [];
  if (Number(file.version ?? 1) !== 1 || !isList(cases)) {
    throw new Refusal(422, "the test file must have version: 1, and a list of cases");
  }
  if (cases.some((each) => Object(each).name === testCase.name)) {
    throw new Refusal(422, `there is already a case named ${testCase.name}`);
  }
  const added = file.formula === formula ? testCase : { name: testCase.name, formula, ...testCase };
  return { ...file, cases: [...cases, added] };
}

function toData(value: Value): Data {
  if (value instanceof Map) return Object.fromEntries([...value].map(([index, each]) => [index, toData(each)]));
  return value === null ? null : String(value);
}

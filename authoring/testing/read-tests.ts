// What a test file says. docs/testing.md has the format.

import type { Place } from "../../hrms/problems.js";
import { DIALECT_NAMES, type Dialect } from "../../runtime/format/dialects.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import { DocumentNode } from "../scenario/document-node.js";
import { readScenario, SECTIONS } from "../scenario/read-scenario.js";
import { isMapping, type Named, type Names, NO_DATA, type Scenario } from "../scenario/scenario.js";
import { toScalar } from "../scenario/values.js";
import { FREQUENCIES, type Frequency } from "../simulate/frequencies.js";
import type { AccrualRange } from "../simulate/periods.js";
import type { Conventions } from "../text/cell-readers.js";
import type { DataDocument } from "../text/document.js";

export const TEST_VERSION = "1";

/** A name or a path that the file gives. */
export interface PlacedText {
  readonly text: string;
  readonly place: Place;
}

export type Expectation =
  /** With no name, the formula must return nothing. */
  | { readonly kind: "outputs"; readonly outputs: Names<Named> }
  | { readonly kind: "error"; readonly code: string }
  | TableExpectation
  | SimulationExpectation;

export interface SimulationExpectation {
  readonly kind: "simulation";
  readonly place: Place;
  /** It has one of these two. */
  readonly input?: PlacedText;
  readonly range?: AccrualRange;
  readonly options: TableExpectation["options"];
  /** An error's code, or the case's `expect`, whose form depends on the driver. */
  readonly result: string | DocumentNode;
}

export interface TableExpectation {
  readonly kind: "table";
  readonly table: PlacedText;
  /** The heading of each name whose column is called something else. */
  readonly columns: Names<PlacedText>;
  readonly options: Conventions & { readonly sheet?: string };
}

export interface TestCase {
  readonly name: string;
  readonly place: Place;
  readonly formula?: PlacedText;
  readonly dialect?: Dialect;
  readonly data?: PlacedText;
  /** The file's and then the case's own. Each lies over the data file and those before it. */
  readonly given: readonly Scenario[];
  readonly expects: Expectation;
}

export const SHARED_KEYS = ["formula", "dialect", "data", "assignment", "given"];
const EXPECTATIONS = ["expect", "error", "table"];
const TABLE_KEYS = ["columns", "sheet", "decimal", "date_order"];
export const CASE_KEYS = ["name", ...SHARED_KEYS, "simulate", ...EXPECTATIONS, ...TABLE_KEYS];

/** Throws a `FileError`. */
export function readTests(document: Pick<DataDocument, "data" | "locate">): TestCase[] {
  const root = new DocumentNode("a test file", document.data, document, []);
  const version = root.get("version");
  if (version.data !== null && Number(version.data) !== Number(TEST_VERSION)) {
    const reason = `this release reads test files of version ${TEST_VERSION}, and this is ${JSON.stringify(version.data)}`;
    throw version.mistake(reason, "a later version needs a later release of fastformula");
  }
  const example = "cases:\n  - name: a full year\n    given: { percent: 7.5 }\n    expect: { amount: 3150 }";
  if (!isMapping(root.data)) throw root.mistake("a test file lists its cases under cases:", example);
  checkNoLooseData(root);
  root.allowOnly(["version", ...SHARED_KEYS, "cases"], "a test file");
  const cases = root.get("cases");
  if (!Array.isArray(cases.data) || cases.data.length === 0)
    throw cases.mistake("this file has no list of cases", example);
  const shared = readGiven(root);
  return cases.elements().map((part, index) => readCase(part, index, root, shared));
}

function readCase(part: DocumentNode, index: number, root: DocumentNode, shared: readonly Scenario[]): TestCase {
  if (!isMapping(part.data)) throw part.mistake("a case is a mapping, with name, given and expect");
  checkNoLooseData(part);
  part.allowOnly(CASE_KEYS, "a case");
  const nearest = (key: string): DocumentNode => (part.get(key).data === null ? root : part).get(key);
  const expects = readExpectation(part);
  return {
    name:
      readPlacedText(part.get("name"))?.text ?? (expects.kind === "table" ? expects.table.text : `case ${index + 1}`),
    place: part.place(),
    formula: readPlacedText(nearest("formula")),
    dialect: readChoice(nearest("dialect"), DIALECT_NAMES),
    data: readPlacedText(nearest("data")),
    given: [...shared, ...readGiven(part)],
    expects,
  };
}

function checkNoLooseData(holder: DocumentNode): void {
  const loose = holder.entries().find(({ name }) => name !== "version" && SECTIONS.includes(name));
  if (loose) throw loose.mistake(`${loose.name} belongs under given:`, `as in given: { ${loose.name}: … }`);
}

function readGiven(holder: DocumentNode): Scenario[] {
  const [given, assignment] = [holder.get("given"), holder.get("assignment")];
  // This refuses anything but a mapping under the key's own name.
  given.entries();
  const contexts = new Map(readPlacedText(assignment) ? [["ASSIGNMENT_ID", assignment]] : []);
  return [readScenario(given.asDocument), { ...NO_DATA, contexts }];
}

function readExpectation(part: DocumentNode): Expectation {
  const [first, second] = EXPECTATIONS.map((key) => part.get(key)).filter(({ data }) => data !== null);
  if (!first)
    throw part.mistake("this case expects nothing", "add expect: with outputs, error: with a code, or table:");
  if (second) throw second.mistake(`a case has either ${first.name} or ${second.name}, not both`);
  const stray = TABLE_KEYS.map((key) => part.get(key)).find(({ data }) => data !== null);
  if (stray && first.name !== "table") throw stray.mistake(`${stray.name} is only for a case that has a table`);

  if (part.get("simulate").data !== null) return readSimulation(part.get("simulate"), first);
  if (first.name === "expect") return { kind: "outputs", outputs: first.byName((output) => output) };
  const reference = readPlacedText(first) as PlacedText;
  if (first.name === "error") return { kind: "error", code: reference.text.toUpperCase() };
  const options = readTableOptions(part);
  const heading = (entry: DocumentNode): PlacedText => readPlacedText(entry) ?? { text: "", place: entry.place() };
  return { kind: "table", table: reference, columns: part.get("columns").byName(heading), options };
}

function readSimulation(part: DocumentNode, result: DocumentNode): SimulationExpectation {
  if (result.name === "table") throw result.mistake("a simulation has expect or error, and no table");
  const input = readPlacedText(part.get("input"));
  part.allowOnly(input ? ["input", ...TABLE_KEYS.slice(1)] : ["input", "from", "to", "frequency"], "this simulation");
  const [from, to] = ["from", "to"].map((key) => toScalar(part.get(key), "date", key) as FormulaDate | null);
  const frequency = readChoice(part.get("frequency"), Object.keys(FREQUENCIES) as Frequency[]) ?? "monthly";
  return {
    kind: "simulation",
    place: part.place(),
    input,
    range: from && to ? { from, to, frequency } : undefined,
    options: readTableOptions(part),
    result: result.name === "error" ? (readPlacedText(result) as PlacedText).text.toUpperCase() : result,
  };
}

function readTableOptions(part: DocumentNode): TableExpectation["options"] {
  return {
    sheet: readPlacedText(part.get("sheet"))?.text,
    decimal: readChoice(part.get("decimal"), ["point", "comma"] as const),
    dateOrder: readChoice(part.get("date_order"), ["dmy", "mdy"] as const),
  };
}

function readPlacedText(part: DocumentNode): PlacedText | undefined {
  if (part.data === null) return undefined;
  if (typeof part.data === "object") throw part.mistake(`${part.name} takes a single value`);
  return { text: String(part.data), place: part.place() };
}

function readChoice<T extends string>(part: DocumentNode, choices: readonly T[]): T | undefined {
  const choice = choices.find((each) => each === part.data);
  if (!choice && part.data !== null) throw part.mistake(`${part.name} must be one of ${choices.join(", ")}`);
  return choice;
}

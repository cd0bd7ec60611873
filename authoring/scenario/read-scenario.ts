import { TYPES, type Type } from "../../runtime/format/types.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import type { Data, DataDocument } from "../text/document.js";
import { DocumentNode } from "./document-node.js";
import {
  type Answers,
  type Case,
  DATA_VERSION,
  isList,
  isMapping,
  type Scenario,
  type ValueSetTable,
} from "./scenario.js";
import { toScalar } from "./values.js";

/** These came after the first release, so a file may also have one as the name of an input, an item or a context. */
export const LATER_SECTIONS = ["value_sets", "rule_parameters", "plan_balances", "accrual_plan"];

export const SECTIONS = [
  "version",
  "date",
  "system_date",
  "inputs",
  "contexts",
  "items",
  "tables",
  "lookups",
  "messages",
  "functions",
  "formulas",
  "types",
  ...LATER_SECTIONS,
];

const CONDITIONS = ["when", "from", "to"];
const CASE_KEYS = {
  value: [...CONDITIONS, "value"],
  function: [...CONDITIONS, "args", "returns", "out", "sets"],
  valueSet: [...CONDITIONS, "parameters", "value"],
  formula: [...CONDITIONS, "inputs", "returns"],
};
type CaseKind = keyof typeof CASE_KEYS;

/** Checks the shape of a data file, or of the part of a document that has its form. Throws a `FileError`. */
export function readScenario(document: Pick<DataDocument, "data" | "locate">): Scenario {
  const root = new DocumentNode("a data file", document.data, document, []);
  const version = root.get("version");
  if (version.data !== null && Number(version.data) !== Number(DATA_VERSION)) {
    const reason = `this release reads data files of version ${DATA_VERSION}, and this is ${JSON.stringify(version.data)}`;
    throw version.mistake(reason, "a later version needs a later release of fastformula");
  }
  const values = root.byName(itself);
  for (const [key, { name }] of values)
    if (SECTIONS.includes(name) && !LATER_SECTIONS.includes(name)) values.delete(key);
  const later = <T>(name: string, read: (entry: DocumentNode) => T): Map<string, T> =>
    isMapping(root.get(name).data) ? root.get(name).byName(read) : new Map();
  const plainAnswers = (entry: DocumentNode): Answers => readAnswers(single(entry), "value");
  return {
    date: readDate(root.get("date")),
    systemDate: readDate(root.get("system_date")),
    values,
    inputs: root.get("inputs").byName(itself),
    contexts: root.get("contexts").byName(itself),
    items: root.get("items").byName((item) => readAnswers(item, "value")),
    tables: root.get("tables").byName((table) => table.byName((column) => column.byName(plainAnswers))),
    lookups: root
      .get("lookups")
      .byName((type) => new Map(type.entries().map((code) => [code.name, plainAnswers(code)]))),
    messages: root.get("messages").byName((application) => application.byName(plainAnswers)),
    functions: root.get("functions").byName((entry) => readAnswers(entry, "function")),
    formulas: root.get("formulas").byName((entry) => readAnswers(entry, "formula")),
    valueSets: later("value_sets", readValueSet),
    ruleParameters: later("rule_parameters", plainAnswers),
    planBalances: later("plan_balances", plainAnswers),
    accrualPlan: later("accrual_plan", itself),
    types: root.get("types").byName(readType),
  };
}

function itself(part: DocumentNode): DocumentNode {
  return part;
}

function isCaseList({ data }: DocumentNode): boolean {
  return isList(data) && data.some(isMapping);
}

function single(part: DocumentNode): DocumentNode {
  for (const value of isCaseList(part) ? part.elements().map((each) => each.get("value")) : [part]) {
    if (isList(value.data) || isMapping(value.data)) throw value.mistake(`${part.name} must have a single value`);
  }
  return part;
}

function readValueSet(part: DocumentNode): Answers | ValueSetTable {
  if (!isMapping(part.data)) return readAnswers(single(part), "valueSet");
  part.allowOnly(["table", "sheet", "column"], `the value set ${part.name}`, "a value set in a table");
  const [table, sheet, column] = ["table", "sheet", "column"].map(
    (key) => (toScalar(part.get(key), "text", key) as string | null) ?? undefined,
  );
  if (!table) throw part.mistake(`${part.name} needs table: with the path of a CSV file or a workbook`);
  return { name: part.name, place: part.place, table, sheet, column: column ?? "value" };
}

function readAnswers(part: DocumentNode, kind: CaseKind): Answers {
  const { name, place, data } = part;
  const isOneCase =
    kind !== "value" &&
    isMapping(data) &&
    ["returns", "out", "args", ...(kind === "function" ? ["sets"] : [])].some((key) => key in data);
  const cases =
    isCaseList(part) || isOneCase
      ? (isOneCase ? [part] : part.elements()).map((each) => readCase(each, kind))
      : [{ when: new Map(), args: [], inputs: new Map(), value: part, out: new Map() }];
  if (kind === "value" || kind === "valueSet") return { name, place, cases };
  if (kind === "formula") for (const { value } of cases) (value as DocumentNode).byName(itself);
  // A stand-in that is still blank, as in a template, is no stand-in.
  const isBlank = ({ value, out, sets }: Case): boolean =>
    [value, ...out.values(), ...(sets?.values() ?? [])].every((given) => holdsNothing(given.data));
  return { name, place, cases: cases.filter((each) => !isBlank(each)) };
}

function holdsNothing(data: Data): boolean {
  const parts = isMapping(data) ? Object.values(data) : [];
  return data === null || (parts.length > 0 && parts.every((part) => part === null));
}

function readCase(part: DocumentNode, kind: CaseKind): Case {
  part.allowOnly(CASE_KEYS[kind], `a case of ${part.name}`, "a case");
  const [from, to] = [readDate(part.get("from")), readDate(part.get("to"))];
  if (from && to && from.compare(to) > 0) throw part.get("to").mistake(`this case ends on ${to}, before it starts`);
  const out = part.get("out").entries();
  const misplaced = out.find(({ name }) => !/^[1-9]\d{0,2}$/.test(name));
  if (misplaced) throw misplaced.mistake("an OUT argument is named by its position, from 1", "as in out: { 2: 15.5 }");
  return {
    when: part.get("when").byName(itself),
    from,
    to,
    args: part.get("args").elements(),
    inputs: part.get(kind === "valueSet" ? "parameters" : "inputs").byName(itself),
    value: part.get(kind === "value" || kind === "valueSet" ? "value" : "returns"),
    sets: part.get("sets").byName(itself),
    out: new Map(out.map((argument) => [Number(argument.name), argument])),
  };
}

function readDate(part: DocumentNode): FormulaDate | undefined {
  return (toScalar(part, "date", part.name) as FormulaDate | null) ?? undefined;
}

function readType(part: DocumentNode): Type {
  const type = TYPES.find((each) => each === String(part.data).toLowerCase());
  if (!type) throw part.mistake(`${JSON.stringify(part.data)} is not a type`, `the types are ${TYPES.join(", ")}`);
  return type;
}

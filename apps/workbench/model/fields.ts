// The run panel's form: a field for each thing that a formula can ask for, and the data file that its texts amount to.

import { needsStandIn, productEntries } from "../../../authoring/scenario/product-data.js";
import { readScenario } from "../../../authoring/scenario/read-scenario.js";
import { isMapping, type Scenario } from "../../../authoring/scenario/scenario.js";
import { formatConstant } from "../../../authoring/scenario/values.js";
import type { Vocabulary } from "../../../authoring/scenario/vocabulary.js";
import { type Data, parseBracketed } from "../../../authoring/text/document.js";
import type { InputUse } from "../../../compiler/analysis.js";
import { productFunctionOf } from "../../../hrms/product/signatures.js";
import { isArrayType, type Type } from "../../../runtime/format/types.js";
import { type Mapping, mappingAt } from "../protocol.js";

export const GROUPS = {
  inputs: "Inputs",
  contexts: "Contexts",
  items: "Database items",
  globals: "Globals",
  functions: "Function results",
  tables: "Table values",
  lookups: "Lookup meanings",
  messages: "Messages",
  rule_parameters: "Rule parameters",
  value_sets: "Value sets",
  plan_balances: "Plan balances",
  formulas: "Outputs of called formulas",
  clock: "Clock",
};

export interface Field {
  readonly group: keyof typeof GROUPS;
  /** The keys that lead to its value in a data file. */
  readonly path: readonly string[];
  /** The path as one text. Names ignore case, so a value stays with a name that is retyped. */
  readonly key: string;
  readonly label: string;
  readonly type: Type;
  /** Its `DEFAULT`, as the formula has it. */
  readonly fallback?: string;
}

export function keyOf(path: readonly string[]): string {
  // A lookup's code is the one key whose case matters.
  return JSON.stringify(path.map((key, index) => (path[0] === "lookups" && index === 2 ? key : key.toUpperCase())));
}

/** `asked` are the paths of table values, lookups and messages that earlier runs wanted. */
export function fieldsOf(
  { inspections, contexts, functions, formulas }: Vocabulary,
  isFound: (formula: string) => boolean,
  asked: readonly (readonly string[])[],
): Field[] {
  const values = (group: "inputs" | "items" | "globals", uses: readonly InputUse[]) =>
    uses.map(({ name, type, default: value }) => ({
      ...field(group, [group === "inputs" ? group : "items", name], name, type),
      fallback: value === undefined || isArrayType(type) ? undefined : formatConstant(value),
    }));
  const read = (kind: "items" | "globals") => inspections.flatMap((each) => each[kind].filter((use) => use.read));
  const cells = inspections
    .flatMap(({ tables }) => tables)
    .flatMap(({ name, columns, rows }) =>
      columns.flatMap((column) => rows.map((row) => ["tables", name, column, row])),
    );
  const fields = [
    ...values("inputs", inspections[0].inputs),
    ...[...contexts]
      .filter(([name, uses]) => name !== "EFFECTIVE_DATE" && uses.length > 0)
      .map(([name, [{ type }]]) => field("contexts", ["contexts", name], name, type)),
    ...values("items", read("items")),
    ...values("globals", read("globals")),
    ...[...functions.values()]
      .flat()
      .filter(needsStandIn)
      .flatMap(({ name, returns, arguments: args }) => [
        field("functions", ["functions", name, "returns"], name, returns),
        ...args.flatMap(({ mode, type, name: label }, index) =>
          mode === "in"
            ? []
            : field("functions", ["functions", name, "out", `${index + 1}`], `${name} › ${label}`, type),
        ),
      ]),
    ...[...functions.values()]
      .flat()
      .filter(needsStandIn)
      .flatMap((use) =>
        Object.entries(productFunctionOf(use)?.sets ?? {}).map(([name, type]) =>
          field("functions", ["functions", use.name, "sets", name], `${use.name} › ${name}`, type),
        ),
      ),
    ...productEntries(inspections).map(({ section, name, type }) =>
      field(section as Field["group"], [section, name], name, type),
    ),
    ...[...cells, ...asked].map((path) => field(path[0] as Field["group"], path, path.slice(1).join(" › "), "text")),
    ...[...formulas.values()]
      .flat()
      .filter(({ name }) => !isFound(name))
      .flatMap(({ name, outputs }) =>
        outputs.map((each) => field("formulas", ["formulas", name, each.name], `${name} › ${each.name}`, each.type)),
      ),
  ];
  return fields.filter(({ key }, index) => fields.findIndex((each) => each.key === key) === index);
}

export const SYSTEM_DATE = field("clock", ["system_date"], "SYSDATE", "date");

function field(group: Field["group"], path: readonly string[], label: string, type: Type): Field {
  return { group, path, key: keyOf(path), label, type };
}

/** An array may be typed with or without its brackets: `8, 7.5`, or with its indexes, as `2: 5` or `MON: 8`. */
export function readField({ type }: Field, text: string): Data {
  if (!isArrayType(type)) return text;
  // YAML wants a space after the colon, and would take `2:5` for one value. Among texts it may be one, such as a time.
  const spaced = type.startsWith("text") ? text : text.replace(/(^|,)(\s*(?:-?\d+|\p{L}\w*)):(?=\S)/gu, "$1$2: ");
  const isSparse = /^[^,]*:(\s|$)/.test(spaced.replace(/"[^"]*"|'[^']*'/g, "_"));
  return parseBracketed(text) ?? parseBracketed(isSparse ? `{${spaced}}` : `[${text}]`) ?? text;
}

/** The data with this value at the path, unless it has one there already. Keys ignore case, as names do. */
export function withValueAt(data: Mapping, [key, ...rest]: readonly string[], value: Data): Mapping {
  const own = Object.keys(data).find((each) => each.toUpperCase() === key.toUpperCase()) ?? key;
  const held = Object.hasOwn(data, own) ? data[own] : null;
  const isOpen = held === null || (rest.length > 0 && held === mappingAt(held));
  if (!isOpen) return data;
  return { ...data, [own]: rest.length === 0 ? value : withValueAt(mappingAt(held), rest, value) };
}

export function hasValueAt(data: Mapping = {}, path: readonly string[]): boolean {
  const [key, ...rest] = path;
  const held = Object.entries(data).find(([each]) => each.toUpperCase() === key.toUpperCase())?.[1] ?? null;
  return held !== null && (rest.length === 0 || !isMapping(held) || hasValueAt(held, rest));
}

/** What both hold. Where each has a value, the first's stands. */
export function merged(first: Mapping, second: Mapping): Mapping {
  const withAll = (data: Mapping, path: readonly string[], value: Data): Mapping =>
    isMapping(value) && path.length < 2
      ? Object.entries(value).reduce((sum, [key, each]) => withAll(sum, [...path, key], each), data)
      : withValueAt(data, path, value);
  return Object.keys(first).length === 0 ? second : withAll(first, [], second);
}

/** Whether a simulation gives it, or else the plan's own data file does. */
export function isDriven({ group, label }: Field): boolean {
  return (
    group === "inputs" ||
    group === "plan_balances" ||
    (group === "contexts" && /^(HWM_(?!CTX_|RES)|DATE_EARNED$|(START|END)_DATE$)/.test(label))
  );
}

export function scenarioOf(data: Mapping): Scenario {
  return readScenario({ data, locate: nowhere });
}

/** What is typed in a field has no file or line. */
export function nowhere(): { file: string } {
  return { file: "" };
}

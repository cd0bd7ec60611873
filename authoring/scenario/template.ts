import type { ArgumentUse, FunctionUse, InputUse } from "../../compiler/analysis.js";
import { wrapWords } from "../../compiler/diagnostics/render.js";
import { type ContractField, findField, type OracleType } from "../../compiler/formula-types/formula-types.js";
import { productFunctionOf } from "../../hrms/product/signatures.js";
import { isArrayType } from "../../runtime/format/types.js";
import { needsStandIn, productEntries } from "./product-data.js";
import { LATER_SECTIONS } from "./read-scenario.js";
import { DATA_VERSION } from "./scenario.js";
import { formatConstant, formatData } from "./values.js";
import type { Vocabulary } from "./vocabulary.js";

/** A key whose value is left blank, or that has others under it. */
interface Entry {
  readonly key: string;
  readonly comment?: string;
  readonly entries?: readonly Entry[];
}

/**
 * A data file with a blank for all that the formulas can ask for. `isFound` tells which need no stand-in. What the
 * formula's type gives and the formula does not use is listed in comments, since a value for it would be a mistake.
 */
export function writeTemplate(
  vocabulary: Vocabulary,
  isFound: (formula: string) => boolean,
  contract?: OracleType,
): string {
  const { inspections, items, contexts, functions, formulas } = vocabulary;
  const [first] = inspections;
  const tables = inspections.flatMap((each) => each.tables);
  const readItems = [...items.values()].flatMap((uses) => uses.find(({ read }) => read) ?? []);

  const sections: Entry[] = [
    { key: "inputs", entries: first.inputs.map((input) => withChoices(valueEntry(input), contract?.inputs)) },
    {
      key: "contexts",
      entries: [...contexts].flatMap(([key, [{ type }]]) =>
        key === "EFFECTIVE_DATE" ? [] : withChoices({ key, comment: type }, contract?.contexts),
      ),
    },
    { key: "items", entries: readItems.map(valueEntry) },
    {
      key: "tables",
      entries: tables.map(({ name, columns, rows }) => ({
        key: name,
        comment: columns.length === 0 ? "COLUMN: { ROW: value }" : undefined,
        entries: columns.map((key) => ({
          key,
          comment: rows.length === 0 ? "ROW: value, or LOW..HIGH: value" : undefined,
          entries: rows.map((row) => ({ key: row })),
        })),
      })),
    },
    {
      key: "lookups",
      entries: inspections.flatMap((each) => each.lookups).map(({ type }) => ({ key: type, comment: "CODE: meaning" })),
    },
    { key: "messages", entries: [...functions.values()].flat().flatMap(messageEntries) },
    ...LATER_SECTIONS.map((key) => ({
      key,
      entries: productEntries(inspections).flatMap(({ section, name, type }) =>
        section === key ? { key: name, comment: type } : [],
      ),
    })),
    {
      key: "functions",
      entries: [...functions].flatMap(([key, uses]) =>
        uses.filter(needsStandIn).map((use) => {
          const { arguments: args, returns } = use;
          const comment = `(${args.map(formatArgument).join(", ")}) gives ${returns}`;
          const out = args.flatMap((each, index) =>
            each.mode === "in" ? [] : { key: String(index + 1), comment: formatArgument(each) },
          );
          const sets = Object.entries(productFunctionOf(use)?.sets ?? {}).map(([key, comment]) => ({ key, comment }));
          const parts = [
            { key: "out", entries: out },
            { key: "sets", entries: sets },
          ].filter(({ entries }) => entries.length > 0);
          return { key, comment, entries: parts.length > 0 ? [{ key: "returns" }, ...parts] : [] };
        }),
      ),
    },
    {
      key: "formulas",
      entries: [...formulas.values()]
        .flat()
        .filter(({ name }) => !isFound(name))
        .map(({ name, outputs }) => ({
          key: name,
          comment: outputs.length === 0 ? "write {} for a formula that returns nothing" : undefined,
          entries: outputs.map((output) => ({ key: output.name, comment: output.type })),
        })),
    },
  ];
  return [
    `# Data for ${oneLine(first.name)}. Fill in what you know: a blank is a value that nobody gave.`,
    ...(contract ? describeContract(contract, vocabulary) : []),
    `version: ${DATA_VERSION}`,
    ...render([{ key: "date", comment: "the effective date, like 2026-01-31" }], ""),
    ...sections.flatMap((section) => (section.entries?.length ? ["", ...render([section], "")] : [])),
    "",
  ].join("\n");
}

export function formatArgument({ name, type, mode }: ArgumentUse): string {
  return [mode === "in" ? "" : mode, name, name ? `(${type})` : type].filter(Boolean).join(" ");
}

function messageEntries(use: FunctionUse): Entry[] {
  if (!productFunctionOf(use)?.name.startsWith("GET_OUTPUT_MSG")) return [];
  return use.calls.flatMap(({ constants: [key, name] }) => (key && name ? { key, entries: [{ key: name }] } : []));
}

function withChoices(entry: Entry, fields: readonly ContractField[] = []): Entry {
  const values = findField(fields, entry.key.toUpperCase())?.values;
  return values ? { ...entry, comment: `${entry.comment}; one of ${values.join(", ")}` } : entry;
}

function describeContract({ name, inputs, outputs, contexts }: OracleType, used: Vocabulary): string[] {
  const list = (label: string, fields: readonly ContractField[], isUsed = (_: string) => false) => {
    const left = fields.filter((field) => field.isMain && !isUsed(field.name.toUpperCase()));
    const text = left.map((field) => `${field.name} (${field.types[0]})`).join(", ");
    return left.length > 0 ? wrapWords(`${label} ${text}.`, 110).map((line) => `# ${oneLine(line)}`) : [];
  };
  return [
    ...list(`The type ${name} expects`, outputs),
    ...list("It also gives these inputs, which the formula does not declare:", inputs, (key) => used.inputs.has(key)),
    ...list("It also has these contexts:", contexts, (key) => key === "EFFECTIVE_DATE" || used.contexts.has(key)),
  ];
}

function valueEntry({ name, type, default: value }: InputUse): Entry {
  if (isArrayType(type)) return { key: name, comment: `${type}, as a list or as { index: value }` };
  return { key: name, comment: value === undefined ? type : `${type}, default ${formatConstant(value)}` };
}

/** Entries with one key are joined, since a key may stand only once. */
function render(entries: readonly Entry[], indent: string): string[] {
  const joined = new Map<string, Entry>();
  for (const entry of entries) {
    const earlier = joined.get(entry.key.toUpperCase());
    joined.set(entry.key.toUpperCase(), {
      ...(earlier ?? entry),
      entries: [...(earlier?.entries ?? []), ...(entry.entries ?? [])],
    });
  }
  return [...joined.values()].flatMap(({ key, comment, entries = [] }) => {
    const line = `${indent}${formatData(key)}:`;
    return [comment ? `${line.padEnd(39)}  # ${oneLine(comment)}` : line, ...render(entries, `${indent}  `)];
  });
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}

// The names that a formula can use, each in the words that completion and hover show.

import type { InputUse, ItemUse, SymbolKind } from "../../compiler/analysis.js";
import { BUILTIN_SIGNATURES, formatSignature, hostSignature } from "../../compiler/checker/signatures.js";
import { formatList } from "../../compiler/diagnostics/reporter.js";
import type { ContractField } from "../../compiler/formula-types/formula-types.js";
import { PRODUCT_FUNCTIONS } from "../../hrms/product/functions.js";
import type { Catalog, FunctionDefinition, ItemDefinition } from "../../runtime/catalog.js";
import type { Builtin } from "../../runtime/format/builtins/builtin.js";
import { BUILTINS } from "../../runtime/format/builtins/index.js";
import { findContract } from "../project/contracts.js";
import type { LoadedFormula } from "../project/formula.js";
import { formatConstant } from "../scenario/values.js";
import type { CheckedSource } from "./checked-source.js";

export interface Entry {
  readonly name: string;
  readonly kind: SymbolKind | "keyword" | "output" | "formula" | "formula type";
  /** What completion writes, where that is not just the name as `formatName` gives it. */
  readonly insert?: string;
  /** Its type, or that of its result. */
  readonly type?: string;
  /** For a function, each way to call it. */
  readonly signatures?: readonly string[];
  /** Sentences of plain text, never markup. */
  readonly notes: readonly string[];
}

export const KIND_LABELS: Readonly<Record<Entry["kind"], string>> = {
  local: "local variable",
  input: "input",
  item: "database item",
  global: "global",
  system: "system date",
  context: "context",
  function: "function",
  builtin: "built-in function",
  keyword: "keyword",
  output: "output",
  formula: "formula",
  "formula type": "formula type",
};

const INFERRED = "Nothing defines it, so it is taken to be the host's.";
const BUILTINS_BY_NAME = new Map<string, Builtin[]>();
for (const builtin of BUILTINS) {
  for (const name of builtin.names) BUILTINS_BY_NAME.set(name, [...(BUILTINS_BY_NAME.get(name) ?? []), builtin]);
}

export function builtinsNamed(name: string): readonly Builtin[] {
  return BUILTINS_BY_NAME.get(name.toUpperCase()) ?? [];
}

const LANGUAGE_ENTRIES: readonly Entry[] = [
  { name: "SYSDATE", kind: "system", type: "date", notes: ["The date and time at which the formula runs."] },
  { name: "SESSION_DATE", kind: "system", type: "date", notes: ["The effective date of the run."] },
  ...[...BUILTINS_BY_NAME].map(([name, builtins]): Entry => {
    const [{ examples }] = builtins;
    const example = examples.slice(0, 1).map(([call, result]) => `${call} gives ${result}.`);
    return {
      name,
      kind: "builtin",
      signatures: BUILTIN_SIGNATURES.get(name)?.map((signature) => formatSignature(name, signature)),
      notes: [...builtins.map(({ description }) => description), ...example].map((note) => note.replaceAll("`", "")),
    };
  }),
];

const PRODUCT_ENTRIES: readonly Entry[] = [...PRODUCT_FUNCTIONS].map(([name, overloads]) =>
  functionEntry(name, overloads, overloads[0].description),
);

/**
 * The formula's own names, then the catalog's, the language's and Oracle's products'. Of two with one name and kind, the
 * first holds. A catalog may have 200,000 items, so the last two arguments spare the work for those that will not be shown.
 */
export function entriesOf(
  checked: CheckedSource,
  catalog: Catalog = {},
  isWanted: (name: string) => boolean = () => true,
  mostItems = Infinity,
): Entry[] {
  const { inputs, locals, items, globals, contexts, functions } = checked.analysis.inspection;
  const ofType = typeEntries(checked, catalog);
  const typeNotes = (kind: Entry["kind"], name: string) =>
    ofType.find((each) => each.kind === kind && each.name.toUpperCase() === name.toUpperCase())?.notes ?? [];
  const defaults = new Map(items.map((item) => [item.name, defaultNotes(item)]));
  const inferredItem = (item: ItemUse) => entry("item", item.name, item.type, INFERRED, ...defaultNotes(item));
  const aliases = (kind: SymbolKind, uses: readonly ItemUse[]) =>
    uses.flatMap(({ name, type, aliases }) => aliases.map((alias) => entry(kind, alias, type, `An alias of ${name}.`)));
  const all = [
    ...inputs.map((input) =>
      entry("input", input.name, input.type, ...typeNotes("input", input.name), ...defaultNotes(input)),
    ),
    ...locals.map(({ name, type }) => entry("local", name, type, ...typeNotes("output", name))),
    ...aliases("item", items),
    ...aliases("global", globals),
    ...items.filter(({ inferred }) => inferred).map(inferredItem),
    ...contexts.filter(({ inferred }) => inferred).map(({ name, type }) => entry("context", name, type, INFERRED)),
    ...functions
      .filter(({ inferred }) => inferred)
      .map(({ name, arguments: parameters, returns }) => functionEntry(name, [{ parameters, returns }], INFERRED)),
    ...Object.entries(catalog.globals ?? {}).map(([name, each]) => entry("global", name, each.type, each.description)),
    ...namesOf(catalog.items)
      .filter(isWanted)
      .slice(0, mostItems)
      .map((name) => {
        const item = catalog.items?.[name] as ItemDefinition;
        return entry("item", name, item.type, ...itemNotes(item), ...(defaults.get(name.toUpperCase()) ?? []));
      }),
    ...ofType.filter(({ kind }) => kind === "context"),
    ...Object.entries(catalog.contexts ?? {}).map(([name, { type }]) => entry("context", name, type)),
    ...Object.entries(catalog.functions ?? {}).flatMap(([name, definition]) => {
      const overloads = [definition].flat();
      const names = new Set([name, ...overloads.flatMap(({ alias }) => alias ?? [])]);
      return [...names].map((each) => functionEntry(each, overloads, overloads[0]?.description));
    }),
    ...LANGUAGE_ENTRIES,
    ...PRODUCT_ENTRIES,
  ].filter(({ name }) => isWanted(name));
  const firstOfEach = new Map(all.toReversed().map((each) => [`${each.kind} ${each.name.toUpperCase()}`, each]));
  return [...firstOfEach.values()].reverse();
}

const itemNames = new WeakMap<object, string[]>();

/** A workspace's items are frozen, so they need listing only once. */
export function namesOf(items: Catalog["items"] = {}): string[] {
  const names = itemNames.get(items) ?? Object.keys(items);
  if (Object.isFrozen(items)) itemNames.set(items, names);
  return names;
}

/** What the formula's type gives it, and reads from it. */
export function typeEntries({ analysis: { inspection } }: CheckedSource, catalog?: Catalog): Entry[] {
  const type = findContract(inspection.type, catalog, inspection.name);
  if (!type) return [];
  const list = (kind: Entry["kind"], fields: readonly ContractField[], verb: string) =>
    fields.map(({ name, types, values }) =>
      entry(
        kind,
        name.replace("*", ""),
        types[0],
        `${type.name} ${verb} it.`,
        values && `It is ${formatList(values, "or")}.`,
      ),
    );
  return [
    ...list("input", type.inputs, "gives"),
    ...list("output", type.outputs, "reads"),
    ...list("context", type.contexts, "sets"),
  ];
}

/** Its signature is a call of it. */
export function formulaEntry({ inspection: { name, type, inputs, outputs } }: LoadedFormula): Entry {
  const parts = [
    `'${name}'`,
    ...inputs.map((input) => `${input.type} > '${input.name}'`),
    ...outputs.map((output) => `${output.type} < '${output.name}'`),
  ];
  return {
    ...entry("formula", name, undefined, type && `Its type is ${type}.`),
    signatures: [`CALL_FORMULA(${parts.join(", ")})`],
  };
}

export function calleeEntries(
  { inspection: { name, inputs, outputs } }: LoadedFormula,
  kind: "input" | "output",
): Entry[] {
  return kind === "input"
    ? inputs.map((input) => entry(kind, input.name, input.type, `${name} takes it.`, ...defaultNotes(input)))
    : outputs.map((output) => entry(kind, output.name, output.type, `${name} returns it.`));
}

function entry(kind: Entry["kind"], name: string, type: string | undefined, ...notes: (string | undefined)[]): Entry {
  return { name, kind, type, notes: notes.filter((note): note is string => Boolean(note)) };
}

function functionEntry(name: string, overloads: readonly FunctionDefinition[], description?: string): Entry {
  return {
    ...entry("function", name, overloads[0]?.returns, description, contextNote(overloads[0]?.contexts)),
    signatures: overloads.map((overload) => formatSignature(name, hostSignature(name, overload))),
  };
}

function itemNotes({ description, contexts, defaultRequired }: ItemDefinition): (string | undefined)[] {
  const need = defaultRequired === "warn" ? "A DEFAULT is advised." : "It needs a DEFAULT.";
  return [description, contextNote(contexts), defaultRequired ? need : undefined];
}

function contextNote(contexts: readonly string[] = []): string | undefined {
  return contexts.length > 0 ? `It depends on ${contexts.join(", ")}.` : undefined;
}

function defaultNotes({ default: value }: InputUse): string[] {
  return value === undefined || value === null ? [] : [`Its default here is ${formatConstant(value)}.`];
}

// The names that a formula can use, each in the words that completion and hover show.

import type { InputUse, Inspection, ItemUse, SymbolKind } from "../../compiler/analysis.js";
import { BUILTIN_SIGNATURES, formatSignature, hostSignature } from "../../compiler/checker/signatures.js";
import type { Catalog, FunctionDefinition, ItemDefinition } from "../../runtime/catalog.js";
import type { Builtin } from "../../runtime/format/builtins/builtin.js";
import { BUILTINS } from "../../runtime/format/builtins/index.js";
import { formatConstant } from "../scenario/values.js";

export interface Entry {
  readonly name: string;
  readonly kind: SymbolKind | "keyword";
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

/** The formula's own names, then the catalog's, then the language's. Of two with one name and kind, the first holds. */
export function entriesOf(inspection: Inspection, catalog: Catalog = {}): Entry[] {
  const { inputs, locals, items, globals, contexts, functions } = inspection;
  const defaults = new Map(items.map((item) => [item.name, defaultNotes(item)]));
  const inferredItem = (item: ItemUse) => entry("item", item.name, item.type, INFERRED, ...defaultNotes(item));
  const aliases = (kind: SymbolKind, uses: readonly ItemUse[]) =>
    uses.flatMap(({ name, type, aliases }) => aliases.map((alias) => entry(kind, alias, type, `An alias of ${name}.`)));
  const all = [
    ...inputs.map((input) => entry("input", input.name, input.type, ...defaultNotes(input))),
    ...locals.map(({ name, type }) => entry("local", name, type)),
    ...aliases("item", items),
    ...aliases("global", globals),
    ...items.filter(({ inferred }) => inferred).map(inferredItem),
    ...contexts.filter(({ inferred }) => inferred).map(({ name, type }) => entry("context", name, type, INFERRED)),
    ...functions
      .filter(({ inferred }) => inferred)
      .map(({ name, arguments: parameters, returns }) => functionEntry(name, [{ parameters, returns }], INFERRED)),
    ...Object.entries(catalog.globals ?? {}).map(([name, each]) => entry("global", name, each.type, each.description)),
    ...Object.entries(catalog.items ?? {}).map(([name, item]) =>
      entry("item", name, item.type, ...itemNotes(item), ...(defaults.get(name.toUpperCase()) ?? [])),
    ),
    ...Object.entries(catalog.contexts ?? {}).map(([name, { type }]) => entry("context", name, type)),
    ...Object.entries(catalog.functions ?? {}).flatMap(([name, definition]) => {
      const overloads = [definition].flat();
      const names = new Set([name, ...overloads.flatMap(({ alias }) => alias ?? [])]);
      return [...names].map((each) => functionEntry(each, overloads, overloads[0]?.description));
    }),
    ...LANGUAGE_ENTRIES,
  ];
  const firstOfEach = new Map(all.toReversed().map((each) => [`${each.kind} ${each.name.toUpperCase()}`, each]));
  return [...firstOfEach.values()].reverse();
}

function entry(kind: SymbolKind, name: string, type: string | undefined, ...notes: (string | undefined)[]): Entry {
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

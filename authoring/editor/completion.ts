import { METHODS } from "../../compiler/checker/arrays.js";
import { NAME } from "../../compiler/lexer/rules.js";
import type { Catalog } from "../../runtime/catalog.js";
import type { CheckedSource, Range } from "./checked-source.js";
import { type Entry, entriesOf } from "./entries.js";
import { WORDS } from "./highlight.js";

/** The range is the part of a name that has been typed. An editor filters the entries by it. */
export interface Completions extends Range {
  readonly entries: readonly Entry[];
}

const METHOD_NAMES = [...METHODS.keys()].sort();
const TAKES_CONTEXT = /\b(GET_CONTEXT|CONTEXT_IS_SET|NEED_CONTEXT|CHANGE_CONTEXTS)\s*\(\s*$/i;
/** How much of the text before a name can bear on it. */
const LOOK_BEHIND = 80;

/** What can stand at an offset: nothing in a comment, a text or a number. `usual` serves a formula with no catalog. */
export function complete(checked: CheckedSource, offset: number, usual?: Catalog): Completions | undefined {
  const { source, analysis, options } = checked;
  const piece = checked.pieces.find(({ from, to }) => from < offset && offset <= to);
  if (piece && ["comment", "text", "number"].includes(piece.kind)) return undefined;
  if (isInOpenText(checked, offset)) return undefined;
  const { kind, role } = checked.occurrenceAt(offset) ?? {};
  // An input's name is the writer's own choice.
  if (kind === "input" && role === "declare") return undefined;
  const from = piece && NAME.test(source.slice(piece.from, offset)) ? piece.from : offset;
  const before = source.slice(Math.max(0, from - LOOK_BEHIND), from);
  if (before.endsWith(".")) return { from, to: offset, entries: METHOD_NAMES.map(keyword) };

  const catalog = options.catalog ?? usual;
  const all = entriesOf(analysis.inspection, catalog).filter(isNot(halfTyped(checked, offset, catalog)));
  if (TAKES_CONTEXT.test(before)) return { from, to: offset, entries: all.filter(({ kind }) => kind === "context") };
  const names = all.filter(({ kind }) => kind !== "context");
  const taken = new Set([...METHOD_NAMES, ...names.map(({ name }) => name)]);
  const words = [...WORDS].filter((word) => !taken.has(word)).map(keyword);
  return { from, to: offset, entries: [...names, ...words] };
}

/** A name as a formula must write it. */
export function formatName(name: string): string {
  return NAME.test(name) ? name : `"${name}"`;
}

function keyword(name: string): Entry {
  return { name, kind: "keyword", notes: [] };
}

function isInOpenText({ diagnostics }: CheckedSource, offset: number): boolean {
  return diagnostics.some(({ code, from, to }) => code === "UNCLOSED_TEXT" && from < offset && offset <= to);
}

/** The compiler takes a name that is being typed for a new one, which must not be offered as its own completion. */
function halfTyped(checked: CheckedSource, offset: number, catalog: Catalog = {}): string | undefined {
  const { name, kind } = checked.occurrenceAt(offset) ?? {};
  const uses = checked.analysis.occurrences.filter((each) => each.name === name);
  const { items = {}, functions = {}, globals = {}, contexts = {} } = catalog;
  const defined = [items, functions, globals, contexts].flatMap(Object.keys);
  const isDefined = kind === "builtin" || kind === "system" || defined.some((each) => each.toUpperCase() === name);
  return uses.length === 1 && !isDefined ? name : undefined;
}

function isNot(name: string | undefined): (entry: Entry) => boolean {
  return (entry) => entry.name !== name;
}

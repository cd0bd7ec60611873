import { METHODS } from "../../compiler/checker/arrays.js";
import { NAME } from "../../compiler/lexer/rules.js";
import { type Token, TYPE_WORDS } from "../../compiler/lexer/tokens.js";
import type { Catalog } from "../../runtime/catalog.js";
import { contractNames, oracleContexts } from "../project/contracts.js";
import type { Project } from "../project/project.js";
import { callAround, type Mention, mentionAt } from "./calls.js";
import type { CheckedSource, Range } from "./checked-source.js";
import { calleeEntries, type Entry, entriesOf, namesOf, typeEntries } from "./entries.js";
import { WORDS } from "./highlight.js";
import { has } from "./navigation.js";

/** The range is the part of a name that has been typed. An editor filters the entries by it. */
export interface Completions extends Range {
  readonly entries: readonly Entry[];
  /** Whether the catalog was too large to list whole, so that the editor must ask again at the next letter. */
  readonly isNarrowed?: boolean;
}

const METHOD_NAMES = [...METHODS.keys()].sort();
const TAKE_CONTEXTS = new Set(["GET_CONTEXT", "CONTEXT_IS_SET", "NEED_CONTEXT", "CHANGE_CONTEXTS"]);
const TYPE_LABEL = /formula[ _]type[ \t]*:[ \t]*([^\r\n*|]*)$/i;

export interface CompletionOptions {
  /** Serves a formula with no catalog. */
  readonly usual?: Catalog;
  readonly project?: Project;
  /** From a catalog with more items than this, it lists only that many, and only those that hold what has been typed. */
  readonly mostItems?: number;
}

/** What can stand at an offset. In a comment that is only a formula type, and in a text only what a call names. */
export function complete(
  checked: CheckedSource,
  offset: number,
  options: CompletionOptions = {},
): Completions | undefined {
  const { source } = checked;
  const catalog = checked.options.catalog ?? options.usual;
  const mention = options.project && mentionAt(checked, offset);
  if (mention) return { from: mention.from, to: offset, entries: mentionable(mention, options.project as Project) };
  const piece = checked.pieces.find(({ from, to }) => from < offset && offset <= to);
  if (piece?.kind === "comment") return completeType(source.slice(piece.from, offset), offset, catalog);
  if (piece?.kind === "text" || piece?.kind === "number" || isInOpenText(checked, offset)) return undefined;
  const from = piece && NAME.test(source.slice(piece.from, offset)) ? piece.from : offset;
  const { project, mostItems = Infinity } = options;
  const isNarrowed = namesOf(catalog?.items).length > mostItems;
  const typed = isNarrowed ? source.slice(from, offset).toUpperCase() : "";
  const entries = namesAt(checked, { from, to: offset }, catalog, { project, mostItems, typed });
  return entries.length > 0 ? { from, to: offset, entries, isNarrowed } : undefined;
}

function namesAt(
  checked: CheckedSource,
  { from, to: offset }: Range,
  catalog: Catalog | undefined,
  { project, mostItems, typed }: CompletionOptions & { readonly typed: string },
): Entry[] {
  const { tokens } = checked;
  const index = checked.tokenIndexAt(from);
  const before = tokens[index - 1];
  if (before?.kind === ".") return METHOD_NAMES.map(keyword);
  const unfinished = halfTyped(checked, offset);
  const { inputs, locals } = checked.analysis.inspection;
  const unused = typeEntries(checked, catalog).filter(({ name }) => !has([...inputs, ...locals], name));
  if (before?.kind === "(" && startsInput(tokens, index - 2)) return [...TYPE_WORDS.values()].map(keyword);
  if (startsInput(tokens, index)) {
    return unused
      .filter(({ kind }) => kind === "input")
      .map((each) => ({ ...each, insert: formatName(each.name) + (each.type === "number" ? "" : ` (${each.type})`) }));
  }

  const all = entriesOf(
    checked,
    catalog,
    (name) => name !== unfinished && name.toUpperCase().includes(typed),
    mostItems,
  );
  const call = callAround(tokens, index);
  const word = call && tokens[call.name].word;
  if (word && TAKE_CONTEXTS.has(word) && (before.kind === "(" || (before.kind === "," && word === "CHANGE_CONTEXTS"))) {
    const own = all.filter(({ kind }) => kind === "context");
    // Where contexts are inferred and no type lists them, any of Oracle's may be meant.
    if (!checked.options.infer || typeEntries(checked, catalog).some(({ kind }) => kind === "context")) return own;
    const others = [...oracleContexts()].filter(([name]) => !has(own, name));
    return [...own, ...others.map(([name, type]): Entry => ({ name, kind: "context", type, notes: [] }))];
  }
  const offered = before?.kind === "FOR" ? "input" : "output";
  const names = [...all.filter(({ kind }) => kind !== "context"), ...unused.filter(({ kind }) => kind === offered)];
  const known = new Set([unfinished, ...names.map(({ name }) => name.toUpperCase())]);
  const borrowed = project ? itemsInferredIn(project).filter(({ name }) => !known.has(name)) : [];
  const taken = new Set([...METHOD_NAMES, ...names.map(({ name }) => name)]);
  return [...names, ...borrowed, ...[...WORDS].filter((each) => !taken.has(each)).map(keyword)];
}

/** With no catalog, the other formulas are the best list of the items that there are. */
function itemsInferredIn(project: Project): Entry[] {
  const entries = new Map<string, Entry>();
  for (const { inspection } of project.formulas) {
    for (const { name, type, inferred } of inspection.items) {
      if (inferred && !entries.has(name))
        entries.set(name, { name, kind: "item", type, notes: [`${inspection.name} uses it.`] });
    }
  }
  return [...entries.values()];
}

/** Whether the token of that index follows INPUTS ARE, or one of that list's commas. */
function startsInput(tokens: readonly Token[], index: number): boolean {
  let at = index - 1;
  while (tokens[at]?.kind === ",") at -= tokens[at - 1]?.kind === ")" ? 5 : 2;
  return tokens[at]?.kind === "ARE";
}

function mentionable({ kind, formula }: Mention, project: Project): Entry[] {
  const [callee] = kind === "formula" || formula === undefined ? [] : project.versionsOf(formula);
  const entries: Entry[] =
    kind === "formula"
      ? [...new Set(project.names)].map((name) => ({ name, kind, notes: [] }))
      : callee
        ? calleeEntries(callee, kind)
        : [];
  return entries.map((each) => ({ ...each, insert: each.name.replaceAll("'", "''") }));
}

function completeType(comment: string, offset: number, catalog: Catalog | undefined): Completions | undefined {
  const typed = TYPE_LABEL.exec(comment)?.[1];
  if (typed === undefined) return undefined;
  const entries = contractNames(catalog).map(
    (name): Entry => ({ name, kind: "formula type", insert: name, notes: [] }),
  );
  return { from: offset - typed.length, to: offset, entries };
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
function halfTyped(checked: CheckedSource, offset: number): string | undefined {
  const { name, kind } = checked.occurrenceAt(offset) ?? {};
  const uses = checked.analysis.occurrences.filter((each) => each.name === name);
  if (name === undefined || uses.length > 1 || kind === "builtin" || kind === "system") return undefined;
  const { items, globals, contexts, functions } = checked.analysis.inspection;
  const use = [...items, ...globals, ...contexts, ...functions].find((each) => each.name === name);
  return use?.inferred === false ? undefined : name;
}

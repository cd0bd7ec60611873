// The formulas of the workspace or the playground, with what has been typed into them since they were saved.

import { batch, computed } from "@preact/signals";
import { CheckedSource, type Range } from "../../../../authoring/editor/checked-source.js";
import { checkAcross } from "../../../../authoring/project/across.js";
import { latestFirst, SourceFormula } from "../../../../authoring/project/formula.js";
import { FormulaIndex } from "../../../../authoring/project/project.js";
import type { Diagnostic } from "../../../../compiler/diagnostic.js";
import { readHeading } from "../../../../compiler/index.js";
import type { CompileOptions, InferenceHints } from "../../../../compiler/options.js";
import { covers, type DateRange } from "../../../../hrms/effective-dates.js";
import { itemName } from "../../../../hrms/names.js";
import { withProductSignatures } from "../../../../hrms/product/signatures.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import type { Dialect } from "../../../../runtime/format/dialects.js";
import { type FormulaEntry, withItems } from "../../protocol.js";
import { SAMPLE } from "./sample.js";
import { IS_PLAIN_FOLDER, IS_PLAYGROUND, IS_WORKSPACE, StoredMap, stored } from "./stored.js";
import { catalog, effectiveDate, workspace } from "./workspace.js";

export interface OpenFormula extends DateRange {
  readonly file: string;
  readonly name: string;
  readonly type?: string;
  readonly source: string;
  /** What the disk or the playground holds. It is absent if the file has gone from under a draft. */
  readonly saved?: FormulaEntry;
  readonly isUnsaved: boolean;
  /** Whether the file has changed since the draft was begun. */
  readonly isOutdated: boolean;
}

export const playground = stored<FormulaEntry[]>("formulas", [
  { file: "1", revision: "", source: SAMPLE, options: { name: "MY_FORMULA" } },
]);
/** Each has the revision of the file that it started from. */
export const drafts = new StoredMap<{ readonly source: string; readonly revision?: string }>("drafts");
/** Outside a workspace, the dialect that the user has named for a file. */
export const dialects = new StoredMap<Dialect | "">("dialects");
export const chosenFile = stored("formula", "");

export const formulas = computed((): OpenFormula[] => {
  const entries = IS_PLAYGROUND ? playground.value : workspace.value?.formulas;
  if (!entries) return [];
  const saved = new Map(entries.map((entry) => [entry.file, entry]));
  return [...new Set([...saved.keys(), ...drafts.keys()])].map((file) => open(file, saved.get(file)));
});

/** The version of the chosen formula that is in effect, or else the one that was chosen. */
export const current = computed((): OpenFormula | undefined => {
  const chosen = formulas.value.find(({ file }) => file === chosenFile.value) ?? formulas.value[0];
  if (!chosen || covers(chosen, effectiveDate.value)) return chosen;
  return findFormula(chosen.name, effectiveDate.value) ?? chosen;
});

const byFile = computed(() => new Map(formulas.value.map((formula) => [formula.file, formula])));
const index = computed(() => {
  const made = new FormulaIndex();
  for (const { file, name } of formulas.value) made.add(file, name, IS_PLAIN_FOLDER);
  return made;
});

function at(files: readonly string[]): OpenFormula[] {
  return files.flatMap((file) => byFile.value.get(file) ?? []);
}

/** The versions that a call of this name can run, the latest first. */
export function calledBy(caller: OpenFormula, name: string): OpenFormula[] {
  return at(index.value.find(name, IS_PLAIN_FOLDER ? caller.file : undefined)).sort(latestFirst);
}

export function versionsOf(name: string): OpenFormula[] {
  const versions = at(index.value.candidates(name)).filter((each) => itemName(each.name) === itemName(name));
  return versions.sort((left, right) => (left.from ?? "").localeCompare(right.from ?? ""));
}

export function findFormula(name: string, day: string): OpenFormula | undefined {
  return versionsOf(name).find((version) => covers(version, day));
}

export function edit({ file, saved, isUnsaved }: OpenFormula, source: string): void {
  const revision = isUnsaved ? drafts.get(file)?.revision : saved?.revision;
  batch(() => {
    // It may have been on show only because a step led into it, and an edit ends the stepping.
    if (current.value?.file !== file) chosenFile.value = file;
    if (IS_PLAYGROUND)
      playground.value = playground.value.map((each) => (each.file === file ? { ...each, source } : each));
    else drafts.set(file, source === saved?.source ? undefined : { source, revision });
  });
}

const ownCatalogs = new WeakMap<FormulaEntry, { shared?: Catalog; own?: Catalog }>();

function catalogOf({ saved }: OpenFormula): Catalog | undefined {
  const shared = catalog.value;
  if (!saved?.items) return shared;
  if (ownCatalogs.get(saved)?.shared !== shared)
    ownCatalogs.set(saved, { shared, own: withItems(shared, saved.items) });
  return ownCatalogs.get(saved)?.own;
}

/** All but the catalog. */
export function optionsOf({ file, name, saved }: OpenFormula, hints?: InferenceHints): CompileOptions {
  const infers = !IS_WORKSPACE || Boolean(saved?.options.infer);
  const chosen = dialects.get(file);
  const dialect = chosen === undefined ? saved?.options.dialect : chosen || undefined;
  return { ...saved?.options, name, dialect, infer: infers && (hints ?? true) };
}

/** The last few, since the editor, the form and a run each ask for the same ones. */
const lastChecked = new Map<string, { key: string; catalog?: Catalog; checked: CheckedSource }[]>();

/** Gives the same object again while nothing that bears on the formula has changed. */
export function check(formula: OpenFormula, hints?: InferenceHints): CheckedSource {
  const { file, source } = formula;
  const [catalog, options] = [catalogOf(formula), optionsOf(formula, hints)];
  const key = JSON.stringify(options) + source;
  const recent = lastChecked.get(file) ?? [];
  const found = recent.find((each) => each.key === key && each.catalog === catalog);
  if (found) return found.checked;
  const checked = new CheckedSource(source, withProductSignatures(source, { ...options, catalog }));
  lastChecked.set(file, [{ key, catalog, checked }, ...recent.slice(0, 3)]);
  return checked;
}

export function asLoaded({ file, source, from, to }: OpenFormula, { analysis }: CheckedSource): SourceFormula {
  return new SourceFormula(file, source, analysis, from ?? undefined, to ?? undefined);
}

/** Its own, and those that only the other formulas can show. */
export function problemsOf(formula: OpenFormula, checked: CheckedSource): (Diagnostic & Range)[] {
  const load = (each: OpenFormula) => asLoaded(each, each.file === formula.file ? checked : check(each));
  const across = checkAcross(asLoaded(formula, checked), (name) => calledBy(formula, name).map(load), {
    namesakes: versionsOf(formula.name).map(load),
    names: () => index.value.names,
  });
  const all = [...checked.diagnostics, ...across.map((each) => ({ ...each, ...checked.rangeOf(each) }))];
  return all.sort((left, right) => left.from - right.from);
}

const headings = new Map<string, { readonly source: string; readonly name?: string; readonly type?: string }>();

function open(file: string, saved: FormulaEntry | undefined): OpenFormula {
  const draft = drafts.get(file);
  const source = draft?.source ?? saved?.source ?? "";
  if (headings.get(file)?.source !== source) headings.set(file, { source, ...readHeading(source) });
  const heading = headings.get(file);
  const {
    name = file.replace(/^.*\/|\.\w+$/g, "").toUpperCase(),
    type,
    effectiveFrom,
    effectiveTo,
  } = saved?.options ?? {};
  const isUnsaved = source !== saved?.source;
  return {
    file,
    name: (!IS_WORKSPACE && heading?.name) || name,
    type: type ?? heading?.type,
    from: effectiveFrom,
    to: effectiveTo,
    source,
    saved,
    isUnsaved,
    isOutdated: isUnsaved && draft?.revision !== saved?.revision,
  };
}

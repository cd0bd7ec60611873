// The formulas of the workspace or the playground, with what has been typed into them since they were saved.

import { batch, computed } from "@preact/signals";
import { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { readHeading } from "../../../../compiler/index.js";
import type { CompileOptions, InferenceHints } from "../../../../compiler/options.js";
import { covers, type DateRange } from "../../../../hrms/effective-dates.js";
import { itemName } from "../../../../hrms/names.js";
import { withProductSignatures } from "../../../../hrms/product/signatures.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import type { FormulaEntry } from "../../protocol.js";
import { SAMPLE } from "./sample.js";
import { IS_PLAYGROUND, StoredMap, stored } from "./stored.js";
import { effectiveDate, workspace } from "./workspace.js";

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

export function versionsOf(name: string): OpenFormula[] {
  const versions = formulas.value.filter((each) => itemName(each.name) === itemName(name));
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

const ownCatalogs = new WeakMap<FormulaEntry, Catalog>();

export function optionsOf({ name, saved }: OpenFormula, hints?: InferenceHints): CompileOptions & { name: string } {
  const shared = workspace.value?.catalog;
  if (saved?.items && !ownCatalogs.has(saved)) {
    ownCatalogs.set(saved, { ...shared, items: { ...shared?.items, ...saved.items } });
  }
  const catalog = (saved && ownCatalogs.get(saved)) ?? shared;
  return { ...saved?.options, name, catalog, infer: IS_PLAYGROUND && (hints ?? true) };
}

/** The last few, since the editor, the form and a run each ask for the same ones. */
const lastChecked = new Map<string, { key: string; catalog?: Catalog; checked: CheckedSource }[]>();

/** Gives the same object again while nothing that bears on the formula has changed. */
export function check(formula: OpenFormula, hints?: InferenceHints): CheckedSource {
  const { file, source } = formula;
  const { catalog, ...options } = optionsOf(formula, hints);
  const key = JSON.stringify(options) + source;
  const recent = lastChecked.get(file) ?? [];
  const found = recent.find((each) => each.key === key && each.catalog === catalog);
  if (found) return found.checked;
  const checked = new CheckedSource(source, withProductSignatures(source, { ...options, catalog }));
  lastChecked.set(file, [{ key, catalog, checked }, ...recent.slice(0, 3)]);
  return checked;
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
    name: (IS_PLAYGROUND && heading?.name) || name,
    type: type ?? heading?.type,
    from: effectiveFrom,
    to: effectiveTo,
    source,
    saved,
    isUnsaved,
    isOutdated: isUnsaved && draft?.revision !== saved?.revision,
  };
}

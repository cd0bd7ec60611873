// The formulas of the workspace or the playground, with what has been typed into them since they were saved.

import { batch, computed } from "@preact/signals";
import { readHeading } from "../../../../compiler/index.js";
import { covers, type DateRange } from "../../../../hrms/effective-dates.js";
import { itemName } from "../../../../hrms/names.js";
import type { Dialect } from "../../../../runtime/format/dialects.js";
import type { FormulaEntry } from "../../protocol.js";
import { SAMPLE } from "./sample.js";
import { IS_PLAYGROUND, IS_WORKSPACE, StoredMap, stored } from "./stored.js";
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

export function formulaAt(file: string): OpenFormula | undefined {
  return byFile.value.get(file);
}

export const byName = computed(() => {
  const groups = new Map<string, OpenFormula[]>();
  for (const formula of formulas.value) {
    const key = itemName(formula.name);
    if (!groups.get(key)?.push(formula)) groups.set(key, [formula]);
  }
  return groups;
});

export function versionsOf(name: string): OpenFormula[] {
  const versions = byName.value.get(itemName(name)) ?? [];
  return versions.toSorted((left, right) => (left.from ?? "").localeCompare(right.from ?? ""));
}

export function findFormula(name: string, day: string): OpenFormula | undefined {
  return versionsOf(name).find((version) => covers(version, day));
}

export function setSource({ file, saved, isUnsaved }: OpenFormula, source: string): void {
  const revision = isUnsaved ? drafts.get(file)?.revision : saved?.revision;
  if (IS_PLAYGROUND)
    playground.value = playground.value.map((each) => (each.file === file ? { ...each, source } : each));
  else drafts.set(file, source === saved?.source ? undefined : { source, revision });
}

/** As the user's own edit, which also chooses the formula. */
export function edit(formula: OpenFormula, source: string): void {
  batch(() => {
    // It may have been on show only because a step led into it, and an edit ends the stepping.
    if (current.value?.file !== formula.file) chosenFile.value = formula.file;
    setSource(formula, source);
  });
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

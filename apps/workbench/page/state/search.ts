// Search across formulas: for a text, or for the uses of a name.

import { batch, computed, signal } from "@preact/signals";
import { CheckedSource, type Range } from "../../../../authoring/editor/checked-source.js";
import {
  definitionsOf,
  type Location,
  referencesTo,
  type Target,
  targetAt,
} from "../../../../authoring/editor/navigation.js";
import { findReferences } from "../../../../authoring/project/references.js";
import { covers } from "../../../../hrms/effective-dates.js";
import { chooseVersion } from "./formula-actions.js";
import { formulaAt, formulas, type OpenFormula } from "./formulas.js";
import { dockShown, wantedInView } from "./layout.js";
import { project } from "./project.js";
import { shown, showWholeRun } from "./run.js";
import { IS_WORKSPACE } from "./stored.js";
import { effectiveDate } from "./workspace.js";

export interface Hit extends Range {
  readonly formula: OpenFormula;
  readonly note?: string;
}

export const searchText = signal("");

/** While the text is the name that was asked about, the hits are its uses. They are those of that moment's sources. */
const uses = signal<{ readonly name: string; readonly hits: readonly Hit[] } | undefined>(undefined);

export const showsUses = computed(() => {
  const isUnedited = ({ formula }: Hit) => formulaAt(formula.file)?.source === formula.source;
  return uses.value?.name === searchText.value && uses.value.hits.every(isUnedited);
});

export const hits = computed((): readonly Hit[] => {
  if (showsUses.value) return uses.value?.hits ?? [];
  const text = searchText.value.trim();
  if (!text) return [];
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+"), "giu");
  return formulas.value.flatMap((formula) =>
    [...formula.source.matchAll(pattern)].map(({ index, 0: found }) => ({
      formula,
      from: index,
      to: index + found.length,
    })),
  );
});

/** What the name at an offset of the formula on show stands for. With no offset, that formula itself. */
export function targetOf(offset?: number): Target | undefined {
  const formula = shown.value && project().get(shown.value.formula.file);
  if (!formula) return undefined;
  if (offset !== undefined) return targetAt(project(), formula, offset);
  const { name } = formula.inspection;
  return { kind: "formula", name, from: 0, to: 0, owners: IS_WORKSPACE ? project().versionsOf(name) : [formula] };
}

const ROLE_NOTES: Partial<Record<Location["role"], string>> = { declare: "declared", write: "set" };

function hitAt(file: string, { from, to }: Range, note?: string): Hit[] {
  const formula = formulaAt(file);
  return formula ? [{ formula, from, to, note }] : [];
}

/** For a formula, these are also the calls that reach it by way of others. */
export function usesOf(target: Target): Hit[] {
  const direct = referencesTo(project(), target).flatMap((each) =>
    hitAt(each.formula.file, each, ROLE_NOTES[each.role]),
  );
  const indirect = (target.kind === "formula" ? findReferences(project().formulas, target.name) : []).flatMap(
    (each) => {
      const caller = each.through && project().get(each.file);
      return caller
        ? hitAt(each.file, CheckedSource.of(caller).rangeOf(each), `through ${each.through?.join(", ")}`)
        : [];
    },
  );
  return [...direct, ...indirect];
}

export function showUses(target: Target | undefined): void {
  if (!target) return;
  batch(() => {
    uses.value = { name: target.name, hits: usesOf(target) };
    searchText.value = target.name;
    dockShown.value = "search";
  });
}

export function searchFor(text: string): void {
  batch(() => {
    uses.value = undefined;
    searchText.value = text;
  });
}

/** Gives whether there was one. Of dated versions, it takes that in effect. */
export function goToDefinition(offset: number): boolean {
  const target = targetOf(offset);
  const places = target ? definitionsOf(target).flatMap((each) => hitAt(each.formula.file, each)) : [];
  const place = places.find(({ formula }) => covers(formula, effectiveDate.value)) ?? places.at(0);
  if (place) goTo(place.formula, place);
  return place !== undefined;
}

/** Opens the formula, and selects the range. */
export function goTo(formula: OpenFormula, { from, to }: Range): void {
  batch(() => {
    showWholeRun();
    chooseVersion(formula);
    wantedInView.value = { file: formula.file, offset: from, end: to };
  });
}

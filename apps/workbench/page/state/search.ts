// Search across formulas: for a text, or for the uses of a name.

import { batch, computed, signal } from "@preact/signals";
import type { Range } from "../../../../authoring/editor/checked-source.js";
import { chooseVersion } from "./formula-actions.js";
import { formulas, type OpenFormula } from "./formulas.js";
import { wantedInView } from "./layout.js";
import { showWholeRun } from "./run.js";

export interface Hit extends Range {
  readonly formula: OpenFormula;
  readonly note?: string;
}

export const searchText = signal("");

export const hits = computed((): Hit[] => {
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

/** Opens the formula, and selects the range. */
export function goTo(formula: OpenFormula, { from, to }: Range): void {
  batch(() => {
    showWholeRun();
    chooseVersion(formula);
    wantedInView.value = { file: formula.file, offset: from, end: to };
  });
}

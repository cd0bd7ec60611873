// The problems of every formula. They are found a few formulas at a time, once typing pauses, so that hundreds of formulas
// delay neither the first sight of the page nor a key.

import { effect, signal } from "@preact/signals";
import type { Inspection } from "../../../../compiler/analysis.js";
import { hintsOf } from "./form.js";
import { formulas, type OpenFormula } from "./formulas.js";
import { check, type Problem, problemsOf } from "./project.js";

export interface Summary {
  readonly formula: OpenFormula;
  readonly inspection: Inspection;
  /** Its errors and warnings. */
  readonly problems: readonly Problem[];
}

const PAUSE_MILLISECONDS = 400;
const SLICE_MILLISECONDS = 12;

/** By file, as of the last pause. */
export const summaries = signal<ReadonlyMap<string, Summary>>(new Map());

effect(() => {
  const waiting = formulas.value.toReversed();
  const found = new Map<string, Summary>();
  const work = () => {
    for (const due = performance.now() + SLICE_MILLISECONDS; performance.now() < due; ) {
      const formula = waiting.pop();
      if (!formula) {
        summaries.value = found;
        return;
      }
      const checked = check(formula, hintsOf(formula));
      const problems = problemsOf(formula, checked).filter(({ severity }) => severity !== "info");
      found.set(formula.file, { formula, inspection: checked.analysis.inspection, problems });
    }
    timer = setTimeout(work);
  };
  let timer = setTimeout(work, PAUSE_MILLISECONDS);
  return () => clearTimeout(timer);
});

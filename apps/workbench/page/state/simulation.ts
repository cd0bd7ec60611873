// The time card or the accrual plan that the chosen formula is simulated with.

import { computed } from "@preact/signals";
import { driverFor } from "../../../../authoring/simulate/drivers.js";
import { type Card, firstCard, firstPlan, missingColumns, type Plan } from "../../model/simulation.js";
import { current, type OpenFormula } from "./formulas.js";
import { check } from "./project.js";
import { StoredMap } from "./stored.js";
import { effectiveDate } from "./workspace.js";

/** By file. The last to be changed is last, and serves any formula that has none, since a plan's formulas share one. */
export const cards = new StoredMap<Card>("cards");
export const plans = new StoredMap<Plan>("plans");

function keptFor<T>(kept: StoredMap<T>, { file }: OpenFormula): T | undefined {
  return kept.get(file) ?? kept.get(kept.keys().at(-1) ?? "");
}

/** That of the chosen formula. A loader's files are for the command line. */
export const driver = computed(() => {
  const found = driverFor(current.value?.type);
  return found === "loader" ? undefined : found;
});

/** It has a column for each input of the rule. */
export function cardOf(formula: OpenFormula): Card {
  const { headings, rows } = keptFor(cards, formula) ?? firstCard(effectiveDate.value);
  return { headings: [...headings, ...missingColumns(headings, check(formula).analysis.inspection)], rows };
}

export function planOf(formula: OpenFormula): Plan {
  return keptFor(plans, formula) ?? firstPlan(effectiveDate.value);
}

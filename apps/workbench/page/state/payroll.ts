// With an assignment chosen, the payroll gives a formula of one of its elements the values that it would have in a run.

import { computed, effect, signal } from "@preact/signals";
import type { Firing } from "../../../../hrms/payroll/firings.js";
import { explain, request } from "../requests.js";
import { current, formulas } from "./formulas.js";
import { stored } from "./stored.js";
import { effectiveDate, hasAssignments } from "./workspace.js";

interface Paid {
  readonly question: string;
  readonly firings: readonly Firing[];
  readonly failures: readonly string[];
}

const PAUSE_MILLISECONDS = 300;

/** One for all formulas, as the date is. */
export const assignment = stored("assignment", "");
export const chosenAssignment = computed(() => (hasAssignments.value && assignment.value.trim()) || undefined);

/** As text, so that typing in the formula does not ask again. Each run does. */
const question = computed(() => {
  const formula = current.value;
  if (!formula?.saved?.isPaid || !chosenAssignment.value) return "";
  return JSON.stringify({ day: effectiveDate.value, assignment: chosenAssignment.value, formula: formula.name });
});

const lastPaid = signal<Paid | undefined>(undefined);
export const paid = computed(() => (lastPaid.value?.question === question.value ? lastPaid.value : undefined));
export const chosenEntry = signal(0);
export const firing = computed(() => paid.value?.firings[chosenEntry.value] ?? paid.value?.firings.at(0));

export async function askPayroll(): Promise<void> {
  const asked = question.peek();
  if (!asked) return;
  const drafts = formulas.peek().flatMap(({ file, source, isUnsaved }) => (isUnsaved ? { file, source } : []));
  const answer = await request("payroll", { ...JSON.parse(asked), drafts }).catch((error) => ({
    firings: [],
    failures: [`the payroll could not run: ${explain(error)}`],
  }));
  if (asked === question.peek()) lastPaid.value = { question: asked, ...answer };
}

effect(() => {
  const timer = question.value ? setTimeout(askPayroll, PAUSE_MILLISECONDS) : undefined;
  chosenEntry.value = 0;
  return () => clearTimeout(timer);
});

// The last run, and the step of it that is on show.

import { batch, computed, signal } from "@preact/signals";
import { type Frame, type Variable, variablesAt } from "../../../../authoring/trace/replay.js";
import { covers, formatRange } from "../../../../hrms/effective-dates.js";
import { type Annotations, annotate } from "../../model/annotations.js";
import type { WorkspaceView } from "../../protocol.js";
import { explain } from "../requests.js";
import { execute, type Ran, type Run } from "./execute.js";
import { type Setup, setup } from "./form.js";
import { formulas } from "./formulas.js";
import { dockShown, sideShown, wantedInView } from "./layout.js";
import { problemsOf } from "./project.js";
import { effectiveDate, refresh, workspace } from "./workspace.js";

interface Attempt {
  readonly setup: Setup;
  readonly view?: WorkspaceView;
  readonly run?: Run;
  /** Why there is no run. */
  readonly refusal?: string;
}

const lastAttempt = signal<Attempt | undefined>(undefined);
const chosenStep = signal<number | undefined>(undefined);
export const running = signal<AbortController | undefined>(undefined);

export const attempt = computed(() => {
  return lastAttempt.value?.setup.formula.file === setup.value?.formula.file ? lastAttempt.value : undefined;
});
export const lastRun = computed(() => attempt.value?.run);

/** The run, while its formulas still read as they did, so that its lines and columns hold. */
export const tracedRun = computed(() => {
  const isUnedited = ({ formula }: Ran) =>
    formulas.value.some(({ file, source }) => file === formula.file && source === formula.source);
  return lastRun.value?.sources.every(isUnedited) ? lastRun.value : undefined;
});

/** Whether a run now could give something else. */
export const isStale = computed(() => {
  if (lastRun.value && !tracedRun.value) return true;
  const [before, now] = [attempt.value?.setup, setup.value].map((each) =>
    JSON.stringify([
      each?.given,
      each?.assignment,
      each?.formula.saved?.options,
      each?.checked.options.dialect,
      each?.formula.source,
      [...(each?.mistakes ?? [])],
    ]),
  );
  const [then, since] = [attempt.value?.view, workspace.value].map((view) =>
    JSON.stringify([view?.globals, view?.functions]),
  );
  return before !== now || then !== since;
});

export const canBeTest = computed(() => Boolean(lastRun.value) && !isStale.value);

/** Absent while the run is shown as a whole. */
export const stepIndex = computed(() => (tracedRun.value ? chosenStep.value : undefined));

export function sourceOf({ sources }: Run, { formula, effectiveFrom }: Frame): Ran {
  const named = sources.filter(({ checked }) => checked.analysis.inspection.name === formula);
  return named.find((each) => each.formula.from === effectiveFrom) ?? named[0] ?? sources[0];
}

/** What the editor holds: the chosen formula, or a called one that has been stepped into. */
export const shown = computed((): Ran | undefined => {
  const [run, index] = [tracedRun.value, stepIndex.value];
  if (!run || index === undefined) return setup.value;
  const { formula, checked } = sourceOf(run, run.steps[index].frame);
  const latest = formulas.value.find(({ file }) => file === formula.file);
  return latest && formula.file !== run.setup.formula.file ? { formula: latest, checked } : setup.value;
});

export const shownProblems = computed(() => (shown.value ? problemsOf(shown.value.formula, shown.value.checked) : []));

export const annotations = computed((): Annotations | undefined => {
  const [run, index] = [tracedRun.value, stepIndex.value];
  if (!run?.steps.length) return undefined;
  return annotate(sourceOf(run, run.steps[index ?? 0].frame).checked, run.recording, run.steps, index);
});

/** Those of the formula on show: after the step, or else at its end. */
export const variables = computed((): Variable[] => {
  const steps = tracedRun.value?.steps ?? [];
  return variablesAt(steps, stepIndex.value ?? steps.findLastIndex(({ frame }) => frame === steps[0].frame));
});

export function showStep(index: number | undefined): void {
  const count = tracedRun.value?.steps.length;
  if (!count) return;
  chosenStep.value = index === undefined ? undefined : Math.max(0, Math.min(index, count - 1));
  dockShown.value = "trace";
}

/** Leaves a called formula that a step led into. */
export function showWholeRun(): void {
  chosenStep.value = undefined;
}

/** From the run as a whole, forward leads to the first step and back to the last. */
export function stepBy(change: 1 | -1): void {
  showStep(stepIndex.value === undefined ? (change > 0 ? 0 : Infinity) : stepIndex.value + change);
}

export async function run(): Promise<void> {
  if (running.value) return;
  const controller = new AbortController();
  running.value = controller;
  sideShown.value = "run";
  // The server answers from the files as they now are, so the page must check against the same.
  await refresh();
  const [chosen, view] = [setup.value, workspace.value];
  const outcome = chosen && (await attemptRun(chosen, controller.signal));
  batch(() => {
    running.value = undefined;
    chosenStep.value = undefined;
    lastAttempt.value = chosen && { setup: chosen, view, ...outcome };
    dockShown.value = !outcome?.run ? "problems" : dockShown.value === "log" ? "log" : "trace";
  });
  const error = outcome?.run?.error;
  const firstError = chosen?.checked.diagnostics.find(({ severity }) => severity === "error");
  // An error in a called formula is shown at the call.
  const place = error ? (error.callers.at(-1) ?? error) : firstError;
  if (chosen && place) wantedInView.value = { file: chosen.formula.file, offset: chosen.checked.offsetOf(place) };
}

async function attemptRun(chosen: Setup, signal: AbortSignal): Promise<Pick<Attempt, "run" | "refusal">> {
  const { formula, checked, mistakes } = chosen;
  if (!checked.analysis.formula) return { refusal: "The formula has errors. Problems lists them." };
  if (mistakes.size > 0) return { refusal: [...mistakes.values()].join("\n") };
  if (!covers(formula, effectiveDate.value)) {
    return {
      refusal: `${formula.name} has no version on ${effectiveDate.value}. This one is for ${formatRange(formula)}.`,
    };
  }
  return execute(chosen, signal).then(
    (run) => ({ run }),
    (error) => ({ refusal: explain(error) }),
  );
}

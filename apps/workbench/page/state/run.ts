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
import { askPayroll } from "./payroll.js";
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
  const [then, now] = [lastAttempt.value?.setup, setup.value];
  const isSameKind = Boolean(then?.simulation) === Boolean(now?.simulation);
  return then?.formula.file === now?.formula.file && isSameKind ? lastAttempt.value : undefined;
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
      each?.simulation,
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

/** A test's time card is a file, and the page's is not. */
export const canBeTest = computed(
  () => Boolean(lastRun.value) && !isStale.value && !("card" in (setup.value?.simulation ?? {})),
);

/** Absent while the run is shown as a whole. */
export const stepIndex = computed(() => (tracedRun.value ? chosenStep.value : undefined));

export function sourceOf({ sources }: Run, { formula, effectiveFrom }: Frame): Ran {
  const named = sources.filter(({ checked }) => checked.analysis.inspection.name === formula);
  return named.find((each) => each.formula.from === effectiveFrom) ?? named[0] ?? sources[0];
}

/** What the editor holds: the chosen formula, or a called one that has been stepped into. */
export const shown = computed((): Ran | undefined => {
  const [run, index] = [tracedRun.value, stepIndex.value];
  if (!run?.steps.length) return setup.value;
  // A simulation's call may be of another of the plan's formulas.
  const { formula, checked } = sourceOf(run, run.steps[index ?? 0].frame);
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

/** Leaves any other formula that a step or a simulation's call led into. */
export function showWholeRun(): void {
  const last = lastAttempt.value;
  chosenStep.value = undefined;
  if (last?.run?.call) lastAttempt.value = { ...last, run: { ...last.run, steps: [] } };
}

/** From the run as a whole, forward leads to the first step and back to the last. */
export function stepBy(change: 1 | -1): void {
  showStep(stepIndex.value === undefined ? (change > 0 ? 0 : Infinity) : stepIndex.value + change);
}

/** For a simulation, `tracedCall` is the index of the call to step through. */
export async function run(tracedCall?: number): Promise<void> {
  if (running.value) return;
  const controller = new AbortController();
  running.value = controller;
  sideShown.value = setup.value?.simulation ? "simulate" : "run";
  // The server answers from the files as they now are, so the page must check against the same.
  await refresh();
  await Promise.race([askPayroll(), new Promise((stopped) => controller.signal.addEventListener("abort", stopped))]);
  const [chosen, view] = [setup.value, workspace.value];
  const outcome = chosen && (await attemptRun(chosen, controller.signal, tracedCall));
  batch(() => {
    running.value = undefined;
    chosenStep.value = undefined;
    lastAttempt.value = chosen && { setup: chosen, view, ...outcome };
    dockShown.value = dockAfter(chosen, outcome?.run);
  });
  const error = outcome?.run?.error;
  const firstError = chosen?.checked.diagnostics.find(({ severity }) => severity === "error");
  // An error in a called formula is shown at the call.
  const place = error ? (error.callers.at(-1) ?? error) : firstError;
  const ran = shown.value;
  if (ran && place) wantedInView.value = { file: ran.formula.file, offset: ran.checked.offsetOf(place) };
}

function dockAfter(chosen: Setup | undefined, run: Run | undefined): typeof dockShown.value {
  if (!chosen?.checked.analysis.formula) return "problems";
  if (chosen.simulation) return run?.call ? "trace" : "simulation";
  return !run ? "problems" : dockShown.value === "log" ? "log" : "trace";
}

async function attemptRun(
  chosen: Setup,
  signal: AbortSignal,
  tracedCall?: number,
): Promise<Pick<Attempt, "run" | "refusal">> {
  const { formula, checked, mistakes } = chosen;
  if (!checked.analysis.formula) return { refusal: "The formula has errors. Problems lists them." };
  if (mistakes.size > 0) return { refusal: [...mistakes.values()].join("\n") };
  if (!chosen.simulation && !covers(formula, effectiveDate.value)) {
    return {
      refusal: `${formula.name} has no version on ${effectiveDate.value}. This one is for ${formatRange(formula)}.`,
    };
  }
  return execute(chosen, signal, tracedCall).then(
    (run) => ({ run }),
    (error) => ({ refusal: explain(error) }),
  );
}

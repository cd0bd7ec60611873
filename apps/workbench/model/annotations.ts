// What a run leaves beside a formula's text.

import type { CheckedSource, Range } from "../../../authoring/editor/checked-source.js";
import { passagesOf, statementRanges } from "../../../authoring/editor/statements.js";
import { formatConstant } from "../../../authoring/scenario/values.js";
import { placeKey, type Recording, type Step } from "../../../authoring/trace/replay.js";
import type { TraceEvent } from "../../../runtime/trace.js";
import type { Value } from "../../../runtime/values/value.js";

export interface Note {
  readonly text: string;
  readonly tone: "set" | "read" | "true" | "false" | "error";
}

export interface Annotations {
  /** Each stands at the end of the line that has its offset. */
  readonly notes: readonly { readonly offset: number; readonly notes: readonly Note[] }[];
  readonly notRun: readonly Range[];
  readonly current?: Range;
}

/** What an event comes to, in few words. `describe` has the whole of it. */
function notesOf(event: TraceEvent): Note[] {
  switch (event.kind) {
    case "condition":
      return [{ text: `${event.outcome}`, tone: `${event.outcome}` }];
    case "assign": {
      const index = event.index === undefined ? "" : `[${formatConstant(event.index)}]`;
      return [{ text: pair(event.name + index, event.value), tone: "set" }];
    }
    case "return":
      return Object.entries(event.outputs).map(([name, value]) => ({ text: pair(name, value), tone: "set" }));
    case "item":
      return [{ text: pair(event.name, event.value, event.defaulted), tone: "read" }];
    case "call":
      return event.result === undefined ? [] : [{ text: pair(event.name, event.result), tone: "read" }];
    case "error":
      return [{ text: event.reason, tone: "error" }];
    default:
      return [];
  }
}

/**
 * For the formula of the step at `index`, as things stand after it. With no index, for the first formula at the end of
 * the run. A statement that ran several times shows its last.
 */
export function annotate(
  checked: CheckedSource,
  recording: Recording,
  steps: readonly Step[],
  index?: number,
): Annotations {
  const ranges = new Map(statementRanges(checked).map((range) => [range.from, range]));
  const rangeOf = ({ at }: Step): Range => {
    const from = checked.offsetOf(at);
    return (at.kind === "statement" && ranges.get(from)) || { from, to: from };
  };

  const current = index === undefined ? undefined : steps[index];
  const own = current
    ? steps.slice(0, Number(index) + 1).filter(({ frame }) => frame === current.frame)
    : firstFormula(steps);
  const latest = new Map<number, { at: TraceEvent; times: number; notes: Note[] }>();
  for (const step of own) {
    const { to } = rangeOf(step);
    const earlier = latest.get(to);
    // A statement that called a formula goes on in a later step.
    const entry = earlier?.at === step.at ? earlier : { at: step.at, times: (earlier?.times ?? 0) + 1, notes: [] };
    entry.notes.push(...step.events.flatMap(notesOf));
    if (step.at.kind !== "enter" || entry.notes.length > 0) latest.set(to, entry);
  }
  const notes = [...latest].map(([offset, { times, notes }]) => ({
    offset,
    notes: times > 1 ? [{ text: `×${times}`, tone: "read" as const }, ...notes] : notes,
  }));
  return {
    notes: [...inputNotes(checked, own[0].at), ...notes.filter((each) => each.notes.length > 0)],
    notRun: passagesOf(checked, (statement) => !recording.reached[placeKey(own[0].frame.formula, statement)]),
    current: current && (current.at.kind === "enter" ? inputsRange(checked) : rangeOf(current)),
  };
}

/** An error in a called formula is shown at the call. */
function firstFormula(steps: readonly Step[]): Step[] {
  const own = steps.filter(({ at }) => at.depth === 0);
  const last = steps[steps.length - 1];
  const errors = last.events.filter(({ kind, depth }) => kind === "error" && depth > 0 && last.at.kind !== "error");
  return [...own, { ...own[own.length - 1], events: errors }];
}

function inputNotes(checked: CheckedSource, start: TraceEvent): Annotations["notes"] {
  if (start.kind !== "enter") return [];
  const given = checked.analysis.inspection.inputs.filter(({ name }) => Object.hasOwn(start.inputs, name));
  return given.map((input) => {
    const text = pair(input.name, start.inputs[input.name], start.defaulted.includes(input.name));
    return { offset: checked.offsetOf(input), notes: [{ text, tone: "read" }] };
  });
}

function inputsRange(checked: CheckedSource): Range | undefined {
  const offsets = checked.analysis.inspection.inputs.map((input) => checked.offsetOf(input));
  return offsets.length > 0 ? { from: offsets[0], to: offsets[offsets.length - 1] } : undefined;
}

function pair(name: string, value: Value | undefined, isDefault = false): string {
  return value === undefined
    ? `${name} is not set`
    : `${name} = ${formatConstant(value)}${isDefault ? " (default)" : ""}`;
}

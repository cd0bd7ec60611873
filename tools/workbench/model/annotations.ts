// What a run leaves beside a formula's text.

import type { TraceEvent } from "../../../runtime/trace.js";
import { spellConstant } from "../../data/values.js";
import type { CheckedSource, Range } from "../../language/checked-source.js";
import { statementRanges } from "../../language/statements.js";
import type { Recording, Step } from "./replay.js";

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
  const pair = (name: string, value: Parameters<typeof spellConstant>[0]) =>
    value === undefined ? `${name} is not set` : `${name} = ${spellConstant(value)}`;
  switch (event.kind) {
    case "condition":
      return [{ text: `${event.outcome}`, tone: `${event.outcome}` }];
    case "assign": {
      const index = event.index === undefined ? "" : `[${spellConstant(event.index)}]`;
      return [{ text: pair(event.name + index, event.value), tone: "set" }];
    }
    case "return":
      return Object.entries(event.outputs).map(([name, value]) => ({ text: pair(name, value), tone: "set" }));
    case "item":
      return [{ text: pair(event.name, event.value) + (event.defaulted ? " (default)" : ""), tone: "read" }];
    case "call":
      return event.result === undefined ? [] : [{ text: pair(event.name, event.result), tone: "read" }];
    case "error":
      return [{ text: event.reason, tone: "error" }];
    default:
      return [];
  }
}

/** `steps` are this formula's, up to the one shown. A statement that ran several times shows its last. */
export function annotate(
  checked: CheckedSource,
  recording: Recording,
  steps: readonly Step[],
  current: Step | undefined,
): Annotations {
  const { name, inputs } = checked.analysis.inspection;
  const statements = statementRanges(checked);
  const ranges = new Map(statements.map((range) => [range.from, range]));
  const rangeOf = ({ at }: Step): Range => {
    const from = checked.offsetOf(at);
    return (at.kind === "statement" && ranges.get(from)) || { from, to: from };
  };

  const latest = new Map<number, { at?: TraceEvent; times: number; notes: Note[] }>();
  for (const step of steps) {
    const [first] = step.events;
    if (first?.kind === "enter") {
      for (const input of inputs.filter((each) => Object.hasOwn(first.inputs, each.name))) {
        const how = first.defaulted.includes(input.name) ? " (default)" : "";
        const text = `${input.name} = ${spellConstant(first.inputs[input.name])}${how}`;
        latest.set(checked.offsetOf(input), { times: 1, notes: [{ text, tone: "read" }] });
      }
    }
    const { to } = rangeOf(step);
    const earlier = latest.get(to);
    // A statement that called a formula goes on in a later step.
    const entry = earlier?.at === step.at ? earlier : { at: step.at, times: (earlier?.times ?? 0) + 1, notes: [] };
    entry.notes.push(...step.events.flatMap(notesOf));
    latest.set(to, entry);
  }
  const notes = [...latest].map(([offset, { times, notes }]) => ({
    offset,
    notes: times > 1 ? [{ text: `×${times}`, tone: "read" as const }, ...notes] : notes,
  }));
  return {
    notes: notes.filter((each) => each.notes.length > 0),
    notRun: statements.filter((statement) => !recording.hasReached(name, statement)),
    current: current && (current.at.kind === "enter" ? inputsRange(checked) : rangeOf(current)),
  };
}

function inputsRange(checked: CheckedSource): Range | undefined {
  const offsets = checked.analysis.inspection.inputs.map((input) => checked.offsetOf(input));
  return offsets.length > 0 ? { from: offsets[0], to: offsets[offsets.length - 1] } : undefined;
}

// A debugger over a finished run. The formula runs once, with a trace, and the debugger then moves along the trace's steps.
// So going back is as easy as going forward, and no host function is called twice. It knows no protocol.
//
// Its position is the index of the statement that is about to run. One past the last is the end, where a failed run stops.

import type { Trace } from "../../runtime/trace.js";
import type { Value } from "../../runtime/values/value.js";
import { SourceFormula } from "../project/formula.js";
import type { Runner } from "../run/runner.js";
import { type Frame, stepsOf } from "../trace/replay.js";
import { Activation, type ContextValues, History } from "./activation.js";

export type Move = "continue" | "over" | "in" | "out" | "back" | "reverse";

/** The start of a statement. */
interface Stop {
  readonly activation: Activation;
  readonly depth: number;
  readonly eventsBefore: number;
}

export class Debugger {
  position = -1;
  private readonly stops: Stop[] = [];
  /** Where the run failed, if it did. */
  private failure: Activation | undefined;

  constructor(runner: Runner, trace: Trace) {
    const histories = new Map<Frame, History>();
    /** For each depth, the formula there as its latest step left it. */
    const latest: Activation[] = [];
    let eventsBefore = 0;
    for (const step of stepsOf(trace)) {
      const { frame, at, events } = step;
      // Past the trace's limit only the error is kept, and not the calls that led to it.
      const inherited = () => (at.kind === "error" ? new Map() : (latest[at.depth - 1] ?? contextsOf(runner)));
      const history = histories.get(frame) ?? new History(sourceOf(runner, frame), inherited());
      histories.set(frame, history);
      // The other steps enter a formula, or finish a statement after a call.
      if (at.kind === "statement" && history.steps.at(-1)?.at !== at) {
        const activation = new Activation(history, history.steps.length, at);
        if (history.formula) this.stops.push({ activation, depth: at.depth, eventsBefore });
        eventsBefore++;
      }
      eventsBefore += events.length;
      latest[at.depth] = new Activation(history, history.steps.push(step), at);
      const error = events.find(({ kind }) => kind === "error");
      if (error) this.failure ??= new Activation(history, history.steps.length, error);
    }
  }

  get isAtEnd(): boolean {
    return this.position >= this.stops.length;
  }

  /** How many of the trace's events have happened. */
  get eventsPassed(): number {
    return this.isAtEnd ? Infinity : this.stops[this.position].eventsBefore;
  }

  /** The innermost first. It is empty at the end of a run that did not fail. */
  get stack(): Activation[] {
    const stack: Activation[] = [];
    for (
      let each = this.isAtEnd ? this.failure : this.stops[this.position]?.activation;
      each;
      each = each.history.caller
    ) {
      if (each.history.formula) stack.push(each);
    }
    return stack;
  }

  /** Gives whether it stopped for a breakpoint. */
  move(move: Move, breaksAt: (activation: Activation) => boolean): boolean {
    const { stops } = this;
    const depth = stops[Math.min(this.position, stops.length - 1)]?.depth ?? 0;
    const deepest = { continue: -1, reverse: -1, out: depth - 1, over: depth, back: depth, in: Infinity }[move];
    const direction = move === "back" || move === "reverse" ? -1 : 1;
    for (this.position += direction; stops[this.position]; this.position += direction) {
      const stop = stops[this.position];
      if (stop.depth <= deepest) return false;
      if (!continuesLine(stops[this.position - 1], stop) && breaksAt(stop.activation)) return true;
    }
    this.position = direction < 0 ? 0 : stops.length;
    return false;
  }
}

/** A breakpoint stops once for a line of several statements, but each time that a loop comes back to it. */
function continuesLine(before: Stop | undefined, { activation: { history, place } }: Stop): boolean {
  const earlier = before?.activation;
  return earlier?.history === history && earlier.place.line === place.line && earlier.place.column < place.column;
}

function contextsOf(runner: Runner): ContextValues {
  const { contexts, effectiveDate } = runner.prepare().options;
  return new Map(
    Object.entries({ ...(effectiveDate && { EFFECTIVE_DATE: effectiveDate }), ...contexts }) as [string, Value][],
  );
}

function sourceOf(runner: Runner, { formula, effectiveFrom }: Frame): SourceFormula | undefined {
  const versions = runner.host.isStandIn(formula) ? [] : runner.versionsOf(formula);
  const version = versions.find(({ from }) => from === effectiveFrom) ?? versions[0];
  return version instanceof SourceFormula ? version : undefined;
}

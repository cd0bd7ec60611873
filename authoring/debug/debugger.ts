// A debugger over a finished run. The formula runs once, with a trace, and the debugger then moves along the trace's steps.
// So going back is as easy as going forward, and no host function is called twice. It knows no protocol.
//
// A position is the index of the step that is about to run. One past the last step is the end, where a failed run stops.

import { walk } from "../../compiler/parser/syntax.js";
import type { Trace } from "../../runtime/trace.js";
import type { Value } from "../../runtime/values/value.js";
import { CheckedSource } from "../editor/checked-source.js";
import { SourceFormula } from "../project/formula.js";
import type { Runner } from "../run/runner.js";
import { type Step, stepsOf, type Variable, variablesAt } from "../trace/replay.js";

export type Move = "continue" | "over" | "in" | "out" | "back" | "reverse";

/** A formula that is running, with its place and what it knows there. */
export class Activation {
  constructor(
    readonly formula: SourceFormula,
    readonly line: number,
    readonly column: number,
    private readonly steps: readonly Step[],
    /** The last of its steps that has run. */
    private readonly done: number,
    private readonly caller: Activation | undefined,
    private readonly given: ReadonlyMap<string, Value | undefined>,
  ) {}

  /** The inputs, the locals that are set, and the items that have been read. */
  get variables(): Variable[] {
    const { locals, inputs } = this.formula.inspection;
    const own = new Set([...locals, ...inputs].map(({ name }) => name.toUpperCase()));
    return variablesAt(this.steps, this.done).filter(
      ({ name, kind }) => kind === "item" || own.has(name.toUpperCase()),
    );
  }

  /** The trace does not say when a CHANGE_CONTEXTS ends, so the syntax tree shows which ones enclose this place. */
  get contexts(): Map<string, Value | undefined> {
    const contexts = new Map([...(this.caller?.contexts ?? []), ...this.given]);
    const offset = CheckedSource.of(this.formula).offsetOf(this);
    const { frame } = this.steps[this.done];
    walk(this.formula.analysis.syntax?.body ?? [], (node) => {
      if (node.kind !== "changeContexts" || offset < node.body.start.offset || offset >= node.end) return;
      const { line, column } = node.start;
      const step = this.steps.findLast(
        ({ at, ...each }, index) =>
          index <= this.done && each.frame === frame && at.line === line && at.column === column,
      );
      for (const event of step?.events ?? [])
        if (event.kind === "assign") contexts.set(event.name.toUpperCase(), event.value);
    });
    return contexts;
  }
}

export class Debugger {
  position = -1;
  private readonly steps: Step[];
  /** For each step, whether it starts a statement. The others enter a formula, or finish a statement after a call. */
  private readonly canStop: boolean[];
  /** For each step, how many events came before it. */
  private readonly eventsBefore = [0];
  private readonly formulas = new Map<Step["frame"], SourceFormula | undefined>();

  constructor(
    private readonly runner: Runner,
    private readonly trace: Trace,
  ) {
    this.steps = stepsOf(trace);
    const seen = new Set<Step["at"]>();
    this.canStop = this.steps.map(({ at, events }) => {
      const isStart = at.kind === "statement" && !seen.has(at);
      seen.add(at);
      this.eventsBefore.push(this.eventsBefore[this.eventsBefore.length - 1] + events.length + Number(isStart));
      return isStart;
    });
  }

  get isAtEnd(): boolean {
    return this.position >= this.steps.length;
  }

  /** How many of the trace's events have happened. */
  get eventsPassed(): number {
    return this.eventsBefore[Math.max(this.position, 0)];
  }

  /** Gives whether it stopped for a breakpoint. `breaksAt` is asked with the position already at that statement. */
  move(move: Move, breaksAt: (file: string, line: number) => boolean): boolean {
    const { steps } = this;
    const start = this.position;
    const depth = steps[Math.min(start, steps.length - 1)]?.at.depth ?? 0;
    const deepest = { continue: -1, reverse: -1, out: depth - 1, over: depth, back: depth, in: Infinity }[move];
    const direction = move === "back" || move === "reverse" ? -1 : 1;
    for (this.position += direction; steps[this.position]; this.position += direction) {
      if (!this.canStop[this.position]) continue;
      const { at, frame } = steps[this.position];
      if (at.depth <= deepest) return false;
      const formula = this.formulaOf(frame);
      if (formula && this.startsLine(this.position) && breaksAt(formula.file, at.line)) return true;
    }
    const first = this.canStop.indexOf(true);
    this.position = direction < 0 && first >= 0 ? first : steps.length;
    return false;
  }

  /** The innermost first. */
  get stack(): Activation[] {
    const { steps, position } = this;
    const current = Math.min(position, steps.length - 1);
    const latest = [current];
    // Past the trace's limit only the error is kept, and not the calls that led to it.
    let depth = this.isAtEnd && this.trace.dropped > 0 ? 0 : steps[current].at.depth;
    for (let index = current - 1; index >= 0 && depth > 0; index--) {
      if (steps[index].at.depth !== depth - 1) continue;
      latest.push(index);
      depth--;
    }
    const stack: Activation[] = [];
    for (const index of latest.reverse()) {
      const { frame, events, at } = steps[index];
      const formula = this.formulaOf(frame);
      const { line, column } = (this.isAtEnd && events.findLast(({ kind }) => kind === "error")) || at;
      const done =
        index === position ? steps.findLastIndex((each, place) => place < index && each.frame === frame) : index;
      if (formula)
        stack.unshift(new Activation(formula, line, column, steps, done, stack[0], this.contextsGiven(frame, formula)));
    }
    return stack;
  }

  /** A breakpoint stops once for a line of several statements, but each time that a loop comes back to it. */
  private startsLine(position: number): boolean {
    const [before, { at, frame }] = [this.steps[position - 1], this.steps[position]];
    const isOnward = before?.at.kind === "statement" && before.at.line === at.line && before.at.column < at.column;
    return !isOnward || before.frame !== frame;
  }

  /** Those of the run, or for a called formula, whatever its caller passed that is not one of its inputs. */
  private contextsGiven(frame: Step["frame"], { inspection }: SourceFormula): Map<string, Value | undefined> {
    const entry = this.steps.findIndex((step) => step.frame === frame);
    const { contexts, effectiveDate } = this.runner.prepare().options;
    if (entry === 0) {
      const all = { ...(effectiveDate && { EFFECTIVE_DATE: effectiveDate }), ...contexts };
      return new Map(Object.entries(all) as [string, Value][]);
    }
    const given = new Map<string, Value | undefined>();
    const caller = this.steps[entry - 1].frame;
    const events = this.steps.slice(0, entry).flatMap((step) => (step.frame === caller ? step.events : []));
    const calls = events.filter((event) => event.kind === "call");
    const earlier = calls.slice(0, -1).findLastIndex(({ name }) => name === "EXECUTE");
    for (const { name, args } of calls.slice(earlier + 1))
      if (name === "SET_INPUT") given.set(String(args[0]).toUpperCase(), args[1]);
    for (const { name } of inspection.inputs) given.delete(name.toUpperCase());
    return given;
  }

  private formulaOf(frame: Step["frame"]): SourceFormula | undefined {
    if (!this.formulas.has(frame)) {
      const { runner } = this;
      const version = runner.host.isStandIn(frame.formula)
        ? undefined
        : runner.versionsOf(frame.formula).find(({ from }) => from === frame.effectiveFrom);
      this.formulas.set(frame, version instanceof SourceFormula ? version : undefined);
    }
    return this.formulas.get(frame);
  }
}

// What one running formula knows at some point of a trace.

import type { Position } from "../../compiler/analysis.js";
import { walk } from "../../compiler/parser/syntax.js";
import type { Value } from "../../runtime/values/value.js";
import { CheckedSource } from "../editor/checked-source.js";
import type { SourceFormula } from "../project/formula.js";
import { type Step, type Variable, Variables } from "../trace/replay.js";

export type ContextValues = Map<string, Value | undefined>;

/** The steps of one run of one formula. */
export class History {
  readonly steps: Step[] = [];
  private variables = new Variables();

  constructor(
    /** A stand-in has none. */
    readonly formula: SourceFormula | undefined,
    /** Those that its caller had, or else the run's. */
    private readonly inherited: Activation | ContextValues,
  ) {}

  get caller(): Activation | undefined {
    return this.inherited instanceof Activation ? this.inherited : undefined;
  }

  /** Going forward adds to what was worked out last, so a breakpoint's condition stays cheap in a long loop. */
  variablesAfter(count: number): Variables {
    if (count < this.variables.count) this.variables = new Variables();
    while (this.variables.count < count) this.variables.apply(this.steps[this.variables.count]);
    return this.variables;
  }

  /** Whatever the caller passes that is not an input is a context. */
  get firstContexts(): ContextValues {
    if (!(this.inherited instanceof Activation)) return new Map(this.inherited);
    const inputs = new Set(this.formula?.inspection.inputs.map(({ name }) => name.toUpperCase()));
    return new Map([...this.inherited.contexts, ...this.inherited.passed.filter(([name]) => !inputs.has(name))]);
  }
}

export class Activation {
  constructor(
    readonly history: History,
    /** How many of its steps have run. */
    private readonly done: number,
    readonly place: Position,
  ) {}

  /** The debugger shows only those that have a source. */
  get formula(): SourceFormula {
    return this.history.formula as SourceFormula;
  }

  /** The inputs, the locals that are set, and the items that have been read. */
  variables(isWanted: (key: string) => boolean = () => true): Variable[] {
    const { locals, inputs, items, globals } = this.formula.inspection;
    // A trace shows CHANGE_CONTEXTS as an assignment too.
    const known = new Set([...locals, ...inputs, ...items, ...globals].map(({ name }) => name.toUpperCase()));
    return this.history
      .variablesAfter(this.done)
      .list((name) => known.has(name.toUpperCase()) && isWanted(name.toUpperCase()));
  }

  /** The trace does not say when a CHANGE_CONTEXTS ends, so the syntax tree shows which ones enclose this place. */
  get contexts(): ContextValues {
    const { firstContexts: contexts, formula, steps } = this.history;
    const offset = formula ? CheckedSource.of(formula).offsetOf(this.place) : 0;
    walk(formula?.analysis.syntax?.body ?? [], (node) => {
      if (node.kind !== "changeContexts" || offset < node.body.start.offset || offset >= node.end) return;
      const { line, column } = node.start;
      const step = steps.slice(0, this.done).findLast(({ at }) => at.line === line && at.column === column);
      for (const event of step?.events ?? []) {
        if (event.kind === "assign") contexts.set(event.name.toUpperCase(), event.value);
      }
    });
    return contexts;
  }

  /** What SET_INPUT has set for the call that it is now making. */
  get passed(): [name: string, value: Value | undefined][] {
    const events = this.history.steps.slice(0, this.done).flatMap(({ events }) => events);
    const calls = events.filter((event) => event.kind === "call");
    const earlier = calls.slice(0, -1).findLastIndex(({ name }) => name === "EXECUTE");
    return calls
      .slice(earlier + 1)
      .flatMap(({ name, args }) => (name === "SET_INPUT" ? [[String(args[0]).toUpperCase(), args[1]]] : []));
  }
}

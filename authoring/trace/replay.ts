// A trace as steps that can be walked in either direction, with what is known at each.

import type { Position } from "../../runtime/errors.js";
import { Trace, type TraceEvent } from "../../runtime/trace.js";
import { FormulaArray, type Scalar, type Value } from "../../runtime/values/value.js";

/** One run of one formula: the first, or one that was called. */
export interface Frame {
  readonly formula: string;
  readonly effectiveFrom?: string;
}

/** A formula's start, a statement, or the rest of a statement after a formula that it called. */
export interface Step {
  readonly frame: Frame;
  /** The event that says where it is. */
  readonly at: TraceEvent;
  readonly events: TraceEvent[];
}

export interface Variable {
  readonly name: string;
  readonly kind: "input" | "item" | "local";
  readonly value: Value | undefined;
  readonly isDefault: boolean;
  /** Whether the step itself gave it this value. */
  readonly isFresh: boolean;
}

/** A trace as plain data, which can leave the worker. */
export interface Recording extends Pick<Trace, "events" | "dropped" | "limit"> {
  /** The statements that ran, by `placeKey`, even when there were too many events to keep. */
  readonly reached: Readonly<Record<string, true>>;
}

export class Recorder extends Trace implements Recording {
  readonly reached: Record<string, true> = {};

  override record(event: TraceEvent): void {
    if (event.kind === "statement") this.reached[placeKey(event.formula, event)] = true;
    super.record(event);
  }
}

export function placeKey(formula: string, { line, column }: Position): string {
  return `${formula}:${line}:${column}`;
}

export function stepsOf({ events, dropped }: Pick<Trace, "events" | "dropped">): Step[] {
  const steps: Step[] = [];
  /** For each depth, the last step there. */
  const latest: Step[] = [];
  for (const event of events) {
    let step = latest[event.depth];
    // After a gap, an error has nothing to do with the last step that was kept.
    const isAlone = event.kind === "error" && (dropped > 0 || step?.frame.formula !== event.formula);
    if (event.kind === "enter" || isAlone) {
      const { formula, effectiveFrom } = event as Frame;
      step = { frame: { formula, effectiveFrom }, at: event, events: [] };
    } else if (event.kind === "statement") step = { frame: step.frame, at: event, events: [] };
    else if (step !== steps.at(-1)) step = { ...step, events: [] };
    if (step !== steps.at(-1)) steps.push(step);
    latest[event.depth] = step;
    if (event.kind !== "statement") step.events.push(event);
  }
  return steps;
}

/** The variables of the step's own formula once the step is done, in the order in which they first had values. */
export function variablesAt(steps: readonly Step[], index: number): Variable[] {
  const variables = new Variables();
  for (const step of steps.slice(0, index + 1)) if (step.frame === steps[index].frame) variables.apply(step);
  return variables.list();
}

/** One frame's variables, as its steps change them. */
export class Variables {
  /** How many steps have been applied. */
  count = 0;
  private readonly byName = new Map<string, Omit<Variable, "isFresh"> & { readonly setBy: number }>();
  /** Arrays made here, which may be changed in place. Those of the trace must stay as they are. */
  private readonly copies = new WeakSet<object>();

  apply({ events }: Step): void {
    this.count++;
    for (const event of events) {
      if (event.kind === "enter") {
        for (const [name, value] of Object.entries(event.inputs))
          this.set(name, "input", value, event.defaulted.includes(name));
      } else if (event.kind === "item") this.set(event.name, "item", event.value, event.defaulted);
      else if (event.kind === "assign" && event.index === undefined) this.set(event.name, "local", event.value);
      else if (event.kind === "assign" || event.kind === "delete") {
        const held = this.byName.get(event.name.toUpperCase())?.value;
        const array = (this.isCopy(held) ? held : new FormulaArray(held instanceof Map ? held : [])) as FormulaArray;
        this.copies.add(array);
        if (event.index === undefined) array.clear();
        else if (event.kind === "delete") array.delete(indexOf(event.index));
        else array.set(indexOf(event.index), event.value as Scalar);
        this.set(event.name, "local", array);
      }
    }
  }

  list(isWanted: (name: string) => boolean = () => true): Variable[] {
    return [...this.byName.values()]
      .filter(({ name }) => isWanted(name))
      .map(({ setBy, ...rest }) => ({ ...rest, isFresh: setBy === this.count }))
      .map((each) => (this.isCopy(each.value) ? inOrder(each) : each));
  }

  private isCopy(value: Value | undefined): boolean {
    return value instanceof Map && this.copies.has(value);
  }

  private set(name: string, kind: Variable["kind"], value: Value | undefined, isDefault = false): void {
    const key = name.toUpperCase();
    this.byName.set(key, { name, kind: this.byName.get(key)?.kind ?? kind, value, isDefault, setBy: this.count });
  }
}

/** As the VM takes it: a text in upper case, and a number without its fraction. */
function indexOf(index: Value): number | string {
  return typeof index === "string" ? index.toUpperCase() : Math.trunc(Number(String(index)));
}

function inOrder(variable: Variable): Variable {
  const entries = [...(variable.value as FormulaArray)].sort(([left], [right]) => (left < right ? -1 : 1));
  return { ...variable, value: new FormulaArray(entries) };
}

// A trace's events in words. Nothing in this folder needs Node, so a page can use it too.

import type { Outputs } from "../../runtime/api.js";
import type { TraceEvent } from "../../runtime/trace.js";
import { FormulaArray, type Scalar, type Value } from "../../runtime/values/value.js";
import { formatConstant } from "../scenario/values.js";

/** A line for each thing that the event tells. A `statement` tells nothing but its place. */
export function describe(event: TraceEvent): string[] {
  switch (event.kind) {
    case "enter":
      return Object.entries(event.inputs).map(
        ([name, value]) => `input ${pair(name, value)}${event.defaulted.includes(name) ? " by default" : ""}`,
      );
    case "statement":
      return [];
    case "condition":
      return [String(event.outcome)];
    case "assign":
      return [(event.isContext ? "context " : "") + pair(element(event), event.value)];
    case "delete":
      return [`delete ${event.index === undefined ? "all of " : ""}${element(event)}`];
    case "item":
      return [
        `item ${pair(event.name, event.value)}${event.defaulted ? " by default" : ""}${formatContexts(event.contexts)}`,
      ];
    case "call": {
      const result = event.result === undefined ? "" : ` = ${formatConstant(event.result)}`;
      return [`call ${event.name}(${event.args.map(formatConstant).join(", ")})${result}`];
    }
    case "log":
      return [`log ${formatConstant(event.text)}`];
    case "return":
      return Object.entries(event.outputs).map(([name, value]) => `return ${pair(name, value)}`);
    case "error":
      return [`error: ${event.reason} [${event.code}]`];
  }
}

/** A line for each value and each element of an array, with text in quotes so that it is not taken for a number. */
export function formatOutputs(outputs: Outputs): string {
  const lines = Object.entries(outputs).flatMap(([name, value]): [string, Scalar | FormulaArray][] => {
    if (!(value instanceof FormulaArray) || value.size === 0) return [[name, value]];
    return [...value].map(([index, element]) => [`${name}[${formatConstant(index)}]`, element]);
  });
  const width = lines.reduce((most, [name]) => Math.max(most, name.length), 0);
  return lines.map(([name, value]) => `${name.padEnd(width)} = ${formatConstant(value)}\n`).join("");
}

function element({ name, index }: { name: string; index?: Value }): string {
  return index === undefined ? name : `${name}[${formatConstant(index)}]`;
}

function pair(name: string, value: Value | undefined): string {
  return value === undefined ? `${name} is not set` : `${name} = ${formatConstant(value)}`;
}

function formatContexts(contexts: Readonly<Record<string, string>>): string {
  const set = Object.entries(contexts);
  return set.length === 0 ? "" : ` (${set.map(([name, value]) => `${name} ${value}`).join(", ")})`;
}

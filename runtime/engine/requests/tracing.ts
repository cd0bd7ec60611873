// A traced run executes a second lowering of the formula, which stops after each mark and assignment. The plain one
// has no such stops, so tracing costs nothing when it is off.

import type { Outputs } from "../../api.js";
import type { Variable } from "../../format/formula.js";
import type { Value } from "../../values/value.js";
import type { LoweredOp } from "../load/lower.js";
import { isMissing } from "../memory/convert.js";
import { setOwn } from "../outputs.js";
import type { Run } from "../run.js";
import { argumentsOf } from "./request.js";

export function traceSite(run: Run, site: LoweredOp): undefined {
  const { op, a } = site.instruction;
  const values = run.settings.options.trace?.ignoresValues ? [] : argumentsOf(run, site);
  const [first, second] = values;
  const name = site.placed?.variable.name ?? "";
  if (site.traces === "enter") {
    traceEntry(run);
  } else if (op === "STORE") {
    run.record({ kind: "assign", name, value: first });
  } else if (op === "ARRAY_SET") {
    run.record({ kind: "assign", name, index: first, value: second });
  } else if (op === "ARRAY_DELETE" || op === "ARRAY_CLEAR") {
    run.record({ kind: "delete", name, index: first });
  } else {
    closeDecision(run, op === "TAKEN");
    if (op === "DECISION") run.activation.openDecision = site.instruction;
    if (op === "DECISION" || op === "STATEMENT") run.record({ kind: "statement" });
    if (op === "RETURN") traceReturn(run, run.task.program.formula.bytecode.returns[a], values);
  }
}

export function traceItem(
  run: Run,
  { name, kind, contexts: declared }: Variable,
  value: Value,
  defaulted: boolean,
): void {
  const matters = (context: string): boolean =>
    context === "EFFECTIVE_DATE" ? kind !== "system" : kind === "item" && (declared?.includes(context) ?? true);
  const set = Object.entries(run.activation.contexts).filter(
    ([context, given]) => matters(context) && !isMissing(given),
  );
  const contexts = Object.fromEntries(set.map(([context, given]) => [context, String(given)]));
  run.record({ kind: "item", name, value, defaulted, contexts });
}

/** A decision was false if any other mark comes before its TAKEN. */
function closeDecision(run: Run, outcome: boolean): void {
  const { openDecision } = run.activation;
  run.activation.openDecision = undefined;
  if (openDecision) run.record({ kind: "condition", outcome }, openDecision);
}

function traceEntry(run: Run): void {
  const { task } = run;
  const inputs: Outputs = {};
  const defaulted: string[] = [];
  for (const { slot, variable, wasDefaulted } of task.program.inputs) {
    const value = task.read(slot);
    if (value !== undefined) setOwn(inputs, variable.name, value);
    if (wasDefaulted !== 0 && task.bits(wasDefaulted) !== 0) defaulted.push(variable.name);
  }
  const { effectiveFrom } = task.program.formula;
  run.record({ kind: "enter", ...(effectiveFrom && { effectiveFrom }), inputs, defaulted });
}

function traceReturn(run: Run, returned: readonly number[], values: readonly (Value | undefined)[]): void {
  const outputs: Outputs = {};
  values.forEach((value, position) => {
    if (value !== undefined) setOwn(outputs, run.task.program.formula.outputs[returned[position]].name, value);
  });
  run.record({ kind: "return", outputs });
}

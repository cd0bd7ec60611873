// Says why the VM stopped with a fault, in the formula's own names.

import { Fault } from "../../vm/shared/faults.js";
import { Field, Tag } from "../../vm/shared/layout.js";
import { Op } from "../../vm/shared/operations.js";
import { Failure } from "../errors.js";
import { OVERLOADS } from "../format/builtins/index.js";
import type { Variable } from "../format/formula.js";
import { describeFault } from "./faults.js";
import type { VariableSlot } from "./load/frame.js";
import type { LoweredOp, Operand } from "./load/lower.js";
import { outOfMemory, outOfSteps, type Task } from "./load/task.js";

export function explainFault(task: Task): Failure {
  const { site } = task;
  const fault: Fault = task.get(Field.Fault);
  const unset = findUnset(task, site);
  if (unset) return unset;
  if (fault === Fault.OutOfSteps) return outOfSteps();
  if (fault === Fault.OutOfMemory) return outOfMemory();
  if (fault === Fault.Unset || fault === Fault.None) {
    const { slot, variable } = site.placed as VariableSlot;
    return whyUnset(task, slot, variable);
  }
  const name = site.op === Op.Builtin ? OVERLOADS.get(site.detail)?.name : site.placed?.variable.name;
  const args = site.operands.map(({ slot }) => task.read(slot));
  return describeFault(fault, { name: name ?? "", args, longestText: task.program.rules.longestText });
}

/** The failure of the first value on the stack that is unset, if one is. */
export function findUnset(task: Task, site: LoweredOp): Failure | undefined {
  let first: Operand | undefined;
  for (let operand = site.stack; operand; operand = operand.below) {
    if (task.tag(operand.slot) >= Tag.Unset) first = operand;
  }
  return first && whyUnset(task, first.slot, first.placed?.variable).at(first.pushedBy);
}

function whyUnset(task: Task, slot: number, variable: Variable | undefined): Failure {
  if (task.tag(slot) === Tag.NoResult) return noResult(task, slot, variable?.name);
  if (!variable || (variable.kind === "input" && variable.default !== undefined)) {
    const reason = `the text constant is longer than ${task.program.rules.longestText} characters`;
    return new Failure("VALUE_OUT_OF_RANGE", reason, variable?.name);
  }
  const { name, kind } = variable;
  const reason =
    kind === "input"
      ? `input ${name} has no value; give one, or add a DEFAULT FOR it`
      : `${name} is read before it is set`;
  return new Failure("UNINITIALIZED_VARIABLE", reason, name);
}

export function noResult(task: Task, slot: number, variable: string | undefined): Failure {
  const { name } = task.program.formula.bytecode.calls[task.bits(slot)];
  const use = variable === undefined ? "the formula uses its result" : `${variable} needs a value from it`;
  return new Failure("NO_RESULT", `function ${name} gave nothing, but ${use}`, name);
}

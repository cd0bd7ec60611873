// Says why the VM stopped with a fault, in the formula's own names.

import { Fault } from "../../vm/shared/faults.js";
import { Field, Tag } from "../../vm/shared/layout.js";
import { Op } from "../../vm/shared/operations.js";
import { Argument, DEEPEST_CALL } from "../../vm/shared/records.js";
import { type DataError, Failure } from "../errors.js";
import { OVERLOADS } from "../format/builtins/index.js";
import type { Variable } from "../format/formula.js";
import { describeFault, quote } from "./faults.js";
import type { VariableSlot } from "./load/frame.js";
import { firstDoubtful, type LoweredOp, type Operand } from "./load/lowered.js";
import type { Task } from "./load/task.js";
import { readScalar, tagAt } from "./memory/cells.js";
import { engineOutOfMemory, outOfBudget } from "./memory/machine.js";
import { noData } from "./requests/request.js";

/** `reasons` are those that the run has given the VM numbers for. */
export function explainFault(task: Task, reasons: readonly (DataError | Failure)[] = []): Failure {
  const { op } = task;
  const fault: Fault = task.get(Field.Fault);
  const subject = task.get(Field.Subject);
  checkOperands(task, op);
  switch (fault) {
    case Fault.OutOfSteps:
      return outOfBudget("steps");
    case Fault.OutOfMemory:
      return outOfBudget("memory");
    case Fault.EngineOutOfMemory:
      return engineOutOfMemory();
    case Fault.None:
    case Fault.Unset:
      return whyUnset(task, (op.variableSlot as VariableSlot).slot, op.variableSlot?.variable);
    case Fault.NoResult: {
      const entry = op.list.findIndex((slot, index) => index % 2 === 0 && task.tag(slot) === Tag.NoResult);
      return noResult(task, op.list[entry], task.running.outputNames[op.list[entry + 1]]);
    }
    case Fault.MissingItem:
      return missingItem(task, op, subject, reasons[task.machine.wordOf(subject, 0) - 1] as DataError | undefined);
    case Fault.CannotCall:
      return reasons[subject - 1] as Failure;
    case Fault.TypeMismatch:
    case Fault.BadArgument:
    case Fault.BadEffectiveDate:
    case Fault.RecursiveCall:
    case Fault.CallsTooDeep:
      return explainService(task, op, fault, subject);
  }
  const name = op.op === Op.Builtin ? OVERLOADS.get(op.detail)?.name : op.variableSlot?.variable.name;
  const args = op.operands.map(({ slot }) => task.read(slot));
  return describeFault(fault, { name: name ?? "", args, longestText: task.running.rules.longestText });
}

/** Throws for the first value on the stack that is unset, if one is. */
export function checkOperands(task: Task, op: LoweredOp): void {
  let first: Operand | undefined;
  for (let operand = firstDoubtful(op.stack); operand; operand = operand.doubtfulBelow) {
    if (task.tag(operand.slot) >= Tag.Unset) first = operand;
  }
  if (first) throw whyUnset(task, first.slot, first.variableSlot?.variable).at(first.pushedBy);
}

function whyUnset(task: Task, slot: number, variable: Variable | undefined): Failure {
  if (task.tag(slot) === Tag.NoResult) return noResult(task, slot, variable?.name);
  if (!variable || (variable.kind !== "local" && variable.default !== undefined)) {
    const reason = `the text constant is longer than ${task.running.rules.longestText} characters`;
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
  const { name } = task.running.formula.bytecode.calls[task.bits(slot)];
  const use = variable === undefined ? "the formula uses its result" : `${variable} needs a value from it`;
  return new Failure("NO_RESULT", `function ${name} gave nothing, but ${use}`, name);
}

function missingItem(task: Task, op: LoweredOp, answer: number, why: DataError | undefined): Failure {
  const { variable, defaultSlot } = op.variableSlot as VariableSlot;
  const { kind, name } = variable;
  if (variable.default !== undefined) return whyUnset(task, defaultSlot, variable);
  if (tagAt(task.machine.words, answer) === Tag.Unset)
    return noData(why, name, `${kind} ${name} was not found, and has no DEFAULT`);
  return new Failure("NULL_DATA_FOUND", `${kind} ${name} is empty; add a DEFAULT FOR it`, name);
}

export function wrongType(subject: string, type: string, expected: string, name: string): Failure {
  return new Failure(
    "TYPE_MISMATCH",
    `${subject} is ${type.toUpperCase()}, where ${expected.toUpperCase()} is needed`,
    name,
  );
}

/** Each of these faults is of a service whose first argument is a name. */
function explainService(task: Task, op: LoweredOp, fault: Fault, subject: number): Failure {
  const { machine, program } = task;
  const name = task.argument(op.operands[0]) as string;
  if (fault === Fault.RecursiveCall)
    return new Failure("RECURSIVE_CALL", `${name} is already running, and a formula may not call itself`, name);
  if (fault === Fault.CallsTooDeep)
    return new Failure("LIMIT_EXCEEDED", `calling ${name} would nest calls more than ${DEEPEST_CALL} deep`, name);
  if (fault === Fault.TypeMismatch) {
    const what = op.op === Op.GetOutput ? `output ${name}` : `${quote(name)} in working storage`;
    return wrongType(what, program.names.spellingOf(subject), op.type as string, name);
  }
  const key = program.names.spellingOf(machine.wordOf(subject, Argument.Name));
  const type = program.names.spellingOf(machine.wordOf(subject, Argument.Type));
  if (fault === Fault.BadEffectiveDate) return wrongType(`${key} for ${name}`, type, "date", key);
  const { formula, rules } = task.programAt(task.get(Field.Callee));
  const [input] = formula.inputs.filter((each) => each.name.toUpperCase() === key);
  const what = `input ${input.name} of ${name}`;
  if (input.type.toUpperCase() !== type) return wrongType(what, type, input.type, input.name);
  const text = quote(readScalar(machine.words, subject));
  return new Failure(
    "VALUE_OUT_OF_RANGE",
    `${what} is longer than ${rules.longestText} characters: ${text}`,
    input.name,
  );
}

// A traced run executes a second lowering of the formula, which stops after each mark, assignment and item, and either
// side of each call. The plain one has no such stops, so tracing costs nothing when it is off.

import { Field, ItemRead } from "../../../vm/shared/layout.js";
import type { Outputs } from "../../api.js";
import { OVERLOADS } from "../../format/builtins/index.js";
import type { Value } from "../../values/value.js";
import { setOwn } from "../keys.js";
import type { VariableSlot } from "../load/frame.js";
import type { LoweredOp } from "../load/lowered.js";
import type { Program } from "../load/program.js";
import { isMissing } from "../memory/convert.js";
import type { Run } from "../run.js";
import { readArguments, targetsOf } from "./functions.js";
import { builtinName, type Handler } from "./request.js";

export function traceHandler(program: Program, index: number): Handler {
  const op = program.ops[index];
  return {
    serve(run) {
      if (op.purpose === "enter") traceEntry(run, program);
      else if (op.purpose === "item") traceItem(run, op.variableSlot as VariableSlot);
      else if (op.purpose === "arguments") traceArguments(run, program, op);
      else if (op.purpose === "result") traceResult(run, program, program.ops[index - 1]);
      else traceInstruction(run, program, op);
      return run.task.resume();
    },
  };
}

function traceInstruction(run: Run, { formula }: Program, { instruction, list, variableSlot }: LoweredOp): void {
  const { op, a } = instruction;
  const values = run.settings.options.trace?.ignoresValues ? [] : list.map((slot) => run.task.read(slot));
  const [first, second] = values;
  const name = variableSlot?.variable.name ?? "";
  if (op === "STORE") {
    run.record({ kind: "assign", name, value: first });
  } else if (op === "SET_CONTEXT") {
    run.record({ kind: "assign", name: formula.bytecode.contexts[a].name, value: first, isContext: true });
  } else if (op === "ARRAY_SET") {
    run.record({ kind: "assign", name, index: first, value: second });
  } else if (op === "ARRAY_DELETE" || op === "ARRAY_CLEAR") {
    run.record({ kind: "delete", name, index: first });
  } else {
    // A decision was false if any other mark comes before its TAKEN.
    run.openDecisions ??= [];
    const decision = run.openDecisions[run.depth];
    if (decision) run.record({ kind: "condition", outcome: op === "TAKEN" }, decision);
    run.openDecisions[run.depth] = op === "DECISION" ? instruction : undefined;
    if (op === "DECISION" || op === "STATEMENT") run.record({ kind: "statement" });
    if (op !== "RETURN") return;
    const outputs: Outputs = {};
    values.forEach((value, position) => {
      if (value !== undefined) setOwn(outputs, formula.outputs[formula.bytecode.returns[a][position]].name, value);
    });
    run.record({ kind: "return", outputs });
  }
}

/** An item that its slot still held is no event. */
function traceItem(run: Run, { slot, variable: { name, kind, contexts: declared } }: VariableSlot): void {
  const read: ItemRead = run.task.get(Field.ItemRead);
  if (read === ItemRead.None) return;
  run.task.set(Field.ItemRead, ItemRead.None);
  const matters = (context: string): boolean =>
    context === "EFFECTIVE_DATE" ? kind !== "system" : kind === "item" && (declared?.includes(context) ?? true);
  const set = Object.entries(run.contexts).filter(([context, given]) => matters(context) && !isMissing(given));
  const contexts = Object.fromEntries(set.map(([context, given]) => [context, String(given)]));
  run.record({
    kind: "item",
    name,
    value: run.task.read(slot) as Value,
    defaulted: read === ItemRead.Default,
    contexts,
  });
}

/** A statement or a log line is recorded at once. The arguments of any other call wait for its result. */
function traceArguments(run: Run, program: Program, op: LoweredOp): void {
  const { task } = run;
  if (op.instruction.op === "CALL") {
    run.tracedArgs = readArguments(task, op, program.formula.bytecode.calls[op.instruction.a], targetsOf(program, op));
    return;
  }
  const args = op.operands.map((operand) => task.argument(operand));
  if (OVERLOADS.get(op.instruction.a)?.service === "log") run.record({ kind: "log", text: String(args[0] ?? "") });
  else if (op.type === undefined) run.record({ kind: "call", name: builtinName(op), args });
  else run.tracedArgs = args;
}

function traceResult(run: Run, program: Program, call: LoweredOp): void {
  const { task, tracedArgs: args = [] } = run;
  const isFunction = call.instruction.op === "CALL";
  const name = isFunction ? program.formula.bytecode.calls[call.instruction.a].name : builtinName(call);
  const result = call.type === "condition" ? String(task.bits(call.result) !== 0) : task.read(call.result);
  run.record({ kind: "call", name, args, result });
  for (const target of isFunction ? targetsOf(program, call) : []) {
    if (target) run.record({ kind: "assign", name: target.variable.name, value: task.read(target.slot) });
  }
}

function traceEntry(run: Run, program: Program): void {
  const { task } = run;
  const inputs: Outputs = {};
  const defaulted: string[] = [];
  for (const { slot, variable, wasDefaulted } of program.inputs) {
    const value = task.read(slot);
    if (value !== undefined) setOwn(inputs, variable.name, value);
    if (wasDefaulted !== 0 && task.bits(wasDefaulted) !== 0) defaulted.push(variable.name);
  }
  const { effectiveFrom } = program.formula;
  run.record({ kind: "enter", ...(effectiveFrom && { effectiveFrom }), inputs, defaulted });
}

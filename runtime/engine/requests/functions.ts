import { type Status, Tag } from "../../../vm/shared/layout.js";
import type { DataError } from "../../errors.js";
import type { Call } from "../../format/formula.js";
import type { Value } from "../../values/value.js";
import { asKey } from "../keys.js";
import type { VariableSlot } from "../load/frame.js";
import type { LoweredOp } from "../load/lowered.js";
import type { Program } from "../load/program.js";
import type { Task } from "../load/task.js";
import type { Origin } from "../memory/convert.js";
import type { Run } from "../run.js";
import { fromDataError, type HostRequest } from "./request.js";

/** The variable of each argument that is not IN. */
export function targetsOf({ layout, formula }: Program, op: LoweredOp): (VariableSlot | undefined)[] {
  return formula.bytecode.calls[op.instruction.a].arguments.map(({ mode, variable }) =>
    mode === "in" ? undefined : layout.variables.get(variable as number),
  );
}

/** An OUT argument starts as `undefined`. */
export function readArguments(
  task: Task,
  op: LoweredOp,
  call: Call,
  targets: readonly (VariableSlot | undefined)[],
): (Value | undefined)[] {
  const args = new Array<Value | undefined>(targets.length);
  for (let position = 0, operand = 0; position < args.length; position++) {
    const target = targets[position];
    if (!target) args[position] = task.argument(op.operands[operand++]);
    else args[position] = call.arguments[position].mode === "out" ? undefined : (task.read(target.slot) ?? null);
  }
  return args;
}

/** A call of one of the host's functions. */
export class FunctionRequest implements HostRequest {
  readonly what = "function";
  readonly isSeenByOtherRows = true;
  private readonly call: Call;
  private readonly name: string;
  private readonly targets: readonly (VariableSlot | undefined)[];
  private readonly origin: Origin;

  constructor(
    program: Program,
    private readonly op: LoweredOp,
  ) {
    this.call = program.formula.bytecode.calls[op.instruction.a];
    this.name = asKey(this.call.name);
    this.targets = targetsOf(program, op);
    this.origin = { what: "the result of", name: this.name };
  }

  nameIn(): string {
    return this.name;
  }

  serve(run: Run): undefined {
    run.args = readArguments(run.task, this.op, this.call, this.targets);
  }

  ask(run: Run): unknown {
    const { host } = run.settings;
    if (!host.call) throw new TypeError("it has no call method");
    return host.call(this.name, run.args as Value[], run.contexts);
  }

  accept({ task, args }: Run, answer: unknown, why?: DataError): Status {
    const { op, name, targets } = this;
    if (why) throw fromDataError(why, name);
    for (let position = 0; position < targets.length; position++) {
      const target = targets[position];
      if (!target) continue;
      const { slot, variable } = target;
      const value = args?.[position];
      if (value === undefined) task.mark(slot, op.instruction.a, Tag.NoResult);
      else task.write(slot, value, variable.type, { what: "the OUT argument", name: `${variable.name} of ${name}` });
    }
    if (answer !== undefined) return task.answer(answer, this.call.returns, this.origin);
    return task.answerWithBits(op.instruction.a, Tag.NoResult);
  }
}

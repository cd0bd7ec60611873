import { Tag } from "../../../vm/shared/layout.js";
import type { DataError } from "../../errors.js";
import type { Host } from "../../host.js";
import { FormulaArray, type Value } from "../../values/value.js";
import type { VariableSlot } from "../load/frame.js";
import type { LoweredOp } from "../load/lower.js";
import { type Origin, toValue } from "../memory/convert.js";
import type { Run } from "../run.js";
import { argumentsOf, fromDataError, type HostRequest } from "./request.js";

/** A call of one of the host's functions. */
export function callFunction(run: Run, site: LoweredOp): HostRequest {
  const { task } = run;
  const { layout, formula, rules } = task.program;
  const callIndex = site.instruction.a;
  const call = formula.bytecode.calls[callIndex];
  const placeOf = (variable: number | undefined) => layout.variables.get(variable as number) as VariableSlot;
  const pushed = argumentsOf(run, site).reverse();
  const args = call.arguments.map(({ mode, variable }) => {
    if (mode === "in") return pushed.pop();
    return mode === "out" ? undefined : (task.read(placeOf(variable).slot) ?? null);
  });
  const given = run.isTraced
    ? args.map((value) => (value instanceof FormulaArray ? new FormulaArray(value) : value))
    : args;

  function receive(slot: number, answer: unknown, type: typeof call.returns, origin: Origin): Value | undefined {
    const value = answer === undefined ? undefined : toValue(answer, type, origin, rules.longestText);
    if (value === undefined) task.mark(slot, callIndex, Tag.NoResult);
    else task.write(slot, value);
    return value;
  }

  return {
    what: "function",
    name: call.name,
    ask(host: Host): unknown {
      if (!host.call) throw new TypeError("it has no call method");
      return host.call(call.name, args, run.activation.contexts);
    },
    accept(answer: unknown, why?: DataError): void {
      if (why) throw fromDataError(why, call.name);
      const assigned: [string, Value | undefined][] = [];
      call.arguments.forEach(({ mode, type, variable }, position) => {
        if (mode === "in") return;
        const { slot, variable: target } = placeOf(variable);
        const origin: Origin = { what: "the OUT argument", name: `${target.name} of ${call.name}` };
        assigned.push([target.name, receive(slot, args[position], type, origin)]);
      });
      const result = receive(site.result, answer, call.returns, { what: "the result of", name: call.name });
      if (!run.isTraced) return;
      run.record({ kind: "call", name: call.name, args: given, result });
      for (const [name, value] of assigned) run.record({ kind: "assign", name, value });
    },
  };
}

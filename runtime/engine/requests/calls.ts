// Formulas that call formulas. The callee is another task of the same run, so it shares the run's budgets, storage and
// items, and can pause as its caller can.

import { Failure } from "../../errors.js";
import { type Formula, type FormulaVersions, isRunnable } from "../../format/formula.js";
import { isArrayType, type Type } from "../../format/types.js";
import type { Contexts } from "../../host.js";
import { type TypedValue, ValueStore } from "../../storage.js";
import type { FormulaDate } from "../../values/date.js";
import type { Scalar, Value } from "../../values/value.js";
import type { Activation } from "../activation.js";
import { withContext } from "../contexts.js";
import { quote } from "../faults.js";
import { findVersion, pickVersion } from "../load/programs.js";
import { outOfSteps } from "../load/task.js";
import { readOutputs } from "../outputs.js";
import type { Run } from "../run.js";
import { effectiveDateOf } from "../settings.js";
import { expectType, nameOf, type Service, type ServiceCall } from "./service.js";

export const DEEPEST_CALL = 10;
const CALL_STEPS = 400;

/** Asks the host only once a run for each name and date. */
function withFormula(
  call: ServiceCall,
  contexts: Contexts,
  use: (found: Formula | FormulaVersions | undefined) => Value | boolean | undefined,
) {
  const { run } = call;
  const name = nameOf(call, 0);
  const key = `formula ${name.toUpperCase()} ${contexts.EFFECTIVE_DATE}`;
  const remembered = run.remembered?.get(key);
  if (remembered) return use(remembered.answer as Formula | undefined);
  return call.ask(
    "formula",
    name,
    (host) => host.formula?.(name, contexts),
    (answer, why) => {
      if (answer !== undefined && answer !== null && !isRunnable(answer)) {
        throw new Failure("HOST_ERROR", `the host gave something that is not a compiled formula for ${name}`, name);
      }
      run.remembered ??= new Map();
      run.remembered.set(key, { answer: answer ?? undefined, why });
      run.hold(96 + 2 * key.length);
      return use(answer ?? undefined);
    },
  );
}

function execute(call: ServiceCall, named: Formula | FormulaVersions | undefined, dated: Contexts): undefined {
  const { run } = call;
  const { activation } = run;
  const name = nameOf(call, 0);
  if (!named) throw new Failure("FORMULA_NOT_FOUND", `there is no formula ${quote(name)}`, name);
  const callee = pickVersion(named, effectiveDateOf(dated));
  for (let active: Activation | undefined = activation; active; active = active.caller) {
    if (active.task.program.formula === callee || active.name.toUpperCase() === name.toUpperCase()) {
      throw new Failure("RECURSIVE_CALL", `${name} is already running, and a formula may not call itself`, name);
    }
  }
  if (activation.depth >= DEEPEST_CALL) {
    throw new Failure("LIMIT_EXCEEDED", `calling ${name} would nest calls more than ${DEEPEST_CALL} deep`, name);
  }
  run.task.stepsLeft -= CALL_STEPS + callee.bytecode.instructions.length;
  if (run.task.stepsLeft < 0) throw outOfSteps();

  const set = activation.nextInputs ?? new ValueStore();
  activation.nextInputs = undefined;
  run.hold(-set.bytes);
  const declared = new Map(callee.inputs.map((input) => [input.name.toUpperCase(), input]));
  const inputs: Record<string, Value> = {};
  let contexts = dated;
  for (const [key, given] of set) {
    const input = declared.get(key);
    if (input && given.value !== null) expectType(given, input.type, `input ${input.name} of ${name}`, input.name);
    if (input) inputs[key] = given.value;
    const isContext = (!input || key in contexts) && key !== "EFFECTIVE_DATE" && !isArrayType(given.type);
    if (isContext) contexts = withContext(contexts, key, given.value as Scalar);
  }
  run.enter(callee, inputs, contexts, name);
}

/** The callee has stopped at a RETURN. */
export function outputsForCaller({ task }: Run): ReadonlyMap<string, TypedValue> {
  const outputs = readOutputs(task);
  const returned = task.program.formula.outputs.filter(({ name }) => Object.hasOwn(outputs, name));
  return new Map(returned.map(({ name, type }) => [name.toUpperCase(), { type, value: outputs[name] }]));
}

export const CALL_SERVICES = {
  setInput(call): undefined {
    const { run, args, types } = call;
    run.activation.nextInputs ??= new ValueStore();
    call.store(run.activation.nextInputs, nameOf(call, 0), { type: types[1] ?? "text", value: args[1] ?? null });
  },

  execute(call) {
    const { contexts, nextInputs } = call.run.activation;
    const date = nextInputs?.get("EFFECTIVE_DATE");
    const dated =
      date?.type === "date" && date.value
        ? withContext(contexts, "EFFECTIVE_DATE", date.value as FormulaDate)
        : contexts;
    return withFormula(call, dated, (found) => execute(call, found, dated));
  },

  getOutput(call) {
    const name = nameOf(call, 0);
    const output = call.run.activation.calleeOutputs?.get(name.toUpperCase());
    return output ? expectType(output, call.types[1] as Type, `output ${name}`, name) : call.args[1];
  },

  isExecutable(call) {
    const { contexts } = call.run.activation;
    if (call.args[0] === null) return false;
    return withFormula(
      call,
      contexts,
      (found) => found !== undefined && findVersion(found, effectiveDateOf(contexts)) !== undefined,
    );
  },
} satisfies Record<string, Service>;

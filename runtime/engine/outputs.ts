import { Tag } from "../../vm/shared/layout.js";
import type { Outputs } from "../api.js";
import type { Value } from "../values/value.js";
import { noResult } from "./explain.js";
import type { Task } from "./load/task.js";

/** Sets a property even if its name is `__proto__`. */
export function setOwn(target: Outputs, name: string, value: Value): void {
  if (name !== "__proto__") target[name] = value;
  else Object.defineProperty(target, name, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * V8 learns what each assignment in the source is used for, and one that sees a single name is four times as fast as
 * one that sees many. Giving each position its own saves 8% of a run with six outputs.
 */
function setOutput(outputs: Outputs, position: number, name: string, value: Value): void {
  if (position > 7 || name === "__proto__") setOwn(outputs, name, value);
  else if (position === 0) outputs[name] = value;
  else if (position === 1) outputs[name] = value;
  else if (position === 2) outputs[name] = value;
  else if (position === 3) outputs[name] = value;
  else if (position === 4) outputs[name] = value;
  else if (position === 5) outputs[name] = value;
  else if (position === 6) outputs[name] = value;
  else outputs[name] = value;
}

/** The outputs of a task that has stopped at a RETURN. */
export function readOutputs(task: Task): Outputs {
  const { list } = task.op;
  const { outputKeys, returnLine } = task.program;
  // Where there are several, each RETURN lists its own line last.
  const end = returnLine === undefined ? list.length - 2 : list.length;
  const outputs: Outputs = {};
  for (let entry = 0; entry < end; entry += 2) {
    const value = task.read(list[entry]);
    const name = outputKeys[list[entry + 1]];
    if (value !== undefined) setOutput(outputs, entry >> 1, name, value);
    else if (task.tag(list[entry]) === Tag.NoResult) throw noResult(task, list[entry], name);
  }
  return outputs;
}

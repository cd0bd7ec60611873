import { Tag } from "../../vm/shared/layout.js";
import type { Outputs } from "../api.js";
import type { Value } from "../values/value.js";
import { noResult } from "./explain.js";
import type { Task } from "./task.js";

/** Sets a property even if its name is `__proto__`. */
export function setOwn(target: Outputs, name: string, value: Value): void {
  if (name !== "__proto__") target[name] = value;
  else Object.defineProperty(target, name, { value, enumerable: true, writable: true, configurable: true });
}

/** The outputs of a task that has stopped at a RETURN. */
export function readOutputs(task: Task): Outputs {
  const { list } = task.site;
  const declared = task.program.formula.outputs;
  const outputs: Outputs = {};
  for (let entry = 0; entry < list.length; entry += 2) {
    const value = task.read(list[entry]);
    const { name } = declared[list[entry + 1]];
    if (value !== undefined) setOwn(outputs, name, value);
    else if (task.tag(list[entry]) === Tag.NoResult) throw noResult(task, list[entry], name);
  }
  return outputs;
}

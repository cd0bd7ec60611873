import { Tag } from "../../vm/shared/layout.js";
import type { Outputs } from "../api.js";
import { noResult } from "./explain.js";
import { setKey } from "./keys.js";
import type { Task } from "./load/task.js";

/** The outputs of a task that has stopped at a RETURN. */
export function readOutputs(task: Task): Outputs {
  const { list } = task.op;
  const { outputKeys, returnLine } = task.program;
  // Where there are several, each RETURN lists its own line last.
  const end = returnLine === undefined ? list.length - 2 : list.length;
  const outputs: Outputs = {};
  for (let entry = 0; entry < end; entry += 2) {
    const value = task.read(list[entry]);
    const key = outputKeys[list[entry + 1]];
    if (value !== undefined) setKey(outputs, key, value);
    else if (task.tag(list[entry]) === Tag.NoResult) throw noResult(task, list[entry], key.name);
  }
  return outputs;
}

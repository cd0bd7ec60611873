import type { Position } from "../errors.js";
import type { Contexts } from "../host.js";
import type { TypedValue, ValueStore } from "../storage.js";
import type { VariableSlot } from "./load/frame.js";
import type { Task } from "./load/task.js";

/** One formula in a run's chain of calls: its task, and what the runtime keeps for it outside the VM. */
export class Activation {
  readonly depth: number;
  /** The contexts that each open CHANGE_CONTEXTS block will bring back. */
  savedContexts: Contexts[] | undefined;
  /** The contexts for which each item's slot was last filled. */
  fetchedFor: Map<VariableSlot, string> | undefined;
  /** What SET_INPUT has set for the next call. */
  nextInputs: ValueStore | undefined;
  /** The outputs of the formula last called, by their names in upper case. */
  calleeOutputs: ReadonlyMap<string, TypedValue> | undefined;
  /** In a trace, the decision whose outcome is not yet known. */
  openDecision: Position | undefined;

  constructor(
    readonly task: Task,
    public contexts: Contexts,
    /** The name that it was called by. */
    readonly name: string,
    readonly caller: Activation | undefined,
  ) {
    this.depth = caller ? caller.depth + 1 : 0;
  }
}

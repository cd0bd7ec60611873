// What lowering makes: the VM's operations, each with what the runtime needs to know when the VM stops there.

import { Op } from "../../../vm/shared/operations.js";
import type { Instruction } from "../../format/code.js";
import type { OperandType } from "../../format/verify.js";
import type { Scalar } from "../../values/value.js";
import type { VariableSlot } from "./frame.js";

/** A value on the stack. */
export interface Operand {
  readonly slot: number;
  readonly type: OperandType;
  readonly pushedBy: Instruction;
  /** The operands of that instruction. */
  readonly parts: readonly Operand[];
  /** The index of the first operation that goes into making it. */
  readonly start: number;
  /** The variable, if the slot is one's. */
  readonly variableSlot: VariableSlot | undefined;
  /** The value, if it is a constant that is not an array. */
  readonly constant: Scalar | undefined;
  readonly below: Operand | undefined;
  /** The nearest below it that could be unset. */
  readonly doubtfulBelow: Operand | undefined;
  readonly couldBeUnset: boolean;
  readonly depth: number;
  /** Whether neither it nor any below it is in a variable's slot, so that a deep stack is copied only once. */
  readonly isCopied: boolean;
}

/**
 * Why lowering added a request that no instruction makes. `name` turns a computed text into the number of its name.
 * The rest add to a trace: on entry, after a mark or an assignment, after an item, and either side of a call.
 */
export type Purpose = "name" | "enter" | "instruction" | "item" | "arguments" | "result";

export interface LoweredOp {
  op: Op;
  detail: number;
  result: number;
  left: number;
  right: number;
  setsVariable: boolean;
  /** The words that it lists, for those from `SkipLog` to `Return`. */
  list: number[];
  /** For a service, the slot of the name that it acts on. */
  nameSlot: number;
  readonly instruction: Instruction;
  /**
   * The stack as the instruction found it. Stack code would have read these variables by now, so one that is unset
   * is the error to report, ahead of any other and of any call to the host.
   */
  stack: Operand | undefined;
  readonly operands: readonly Operand[];
  /** The variable that the instruction names. */
  readonly variableSlot: VariableSlot | undefined;
  /** The type of its result. */
  readonly type: OperandType | undefined;
  purpose: Purpose | undefined;
}

export function isJump(op: Op): boolean {
  return (op >= Op.BranchNumber && op <= Op.Loop) || op === Op.SkipLog;
}

export function hasList(op: Op): boolean {
  return op >= Op.SkipLog && op <= Op.Return;
}

export function isFetch(op: Op): boolean {
  return op === Op.Fetch || op === Op.FetchInContext;
}

/** The highest operand of a stack that could be unset. */
export function firstDoubtful(stack: Operand | undefined): Operand | undefined {
  return stack?.couldBeUnset ? stack : stack?.doubtfulBelow;
}

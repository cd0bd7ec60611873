// The stored instruction set: a typed stack machine. Once released, an opcode keeps its number and its meaning.
//
//   ┌────────┬─────────────┬─────────────┐
//   │ opcode │ operand …   │ operand …   │   a byte, then up to two unsigned LEB128 integers
//   └────────┴─────────────┴─────────────┘
//
// A jump names an instruction by its index. The stack is empty after every jump, mark, assignment and RETURN and at
// every jump target, and only LOOP goes backwards, so one pass checks every path. A condition is followed at once by
// a NOT or a jump, and the last instruction is a RETURN.

import type { ScalarType } from "./types.js";

/** What an operand indexes, or for `count`, `relation` and `target` what it is. */
export type OperandKind =
  "constant" | "variable" | "array" | "context" | "call" | "builtin" | "returns" | "count" | "relation" | "target";

/**
 * A condition is true, false or null. `operand` is the type of the constant, variable or context that the operand
 * names; `index` and `element` are those of the array that it names; `arguments` and `result` follow a signature.
 */
export type StackType = ScalarType | "condition" | "any" | "operand" | "index" | "element" | "arguments" | "result";

export interface Opcode {
  readonly code: number;
  readonly operands: readonly OperandKind[];
  /** The top of the stack before the instruction, deepest first. */
  readonly before: readonly StackType[];
  readonly after: readonly StackType[];
  readonly description: string;
}

/** A comparison's operand is the sum of the outcomes for which it holds: `<=` is LESS + EQUAL. */
export const RELATION = { LESS: 1, EQUAL: 2, GREATER: 4 } as const;

function op(
  code: number,
  operands: OperandKind[],
  before: StackType[],
  after: StackType[],
  description: string,
): Opcode {
  return { code, operands, before, after, description };
}

// biome-ignore format: a table
export const OPCODES = {
  STATEMENT:        op(0,  [],                   [],                   [],            "Marks a statement, for traces."),
  DECISION:         op(1,  [],                   [],                   [],            "Marks an IF, or each test of a WHILE."),
  TAKEN:            op(2,  [],                   [],                   [],            "Marks where that decision's true arm starts."),
  CONSTANT:         op(3,  ["constant"],         [],                   ["operand"],   "Pushes a constant."),
  LOAD:             op(4,  ["variable"],         [],                   ["operand"],   "Reads a variable; fetches an item first."),
  STORE:            op(5,  ["variable"],         ["operand"],          [],            "Assigns to a local or an input."),
  POP:              op(6,  [],                   ["any"],              [],            "Drops a function's unused result."),
  WAS_DEFAULTED:    op(7,  ["variable"],         [],                   ["condition"], "Whether an input or item took its default."),
  ADD:              op(8,  [],                   ["number", "number"], ["number"],    "Adds."),
  SUBTRACT:         op(9,  [],                   ["number", "number"], ["number"],    "Subtracts."),
  MULTIPLY:         op(10, [],                   ["number", "number"], ["number"],    "Multiplies."),
  DIVIDE:           op(11, [],                   ["number", "number"], ["number"],    "Divides."),
  NEGATE:           op(12, [],                   ["number"],           ["number"],    "Changes the sign."),
  CONCATENATE:      op(13, [],                   ["text", "text"],     ["text"],      "Joins texts; null counts as empty."),
  COMPARE_NUMBER:   op(14, ["relation"],         ["number", "number"], ["condition"], "Compares numbers."),
  COMPARE_TEXT:     op(15, ["relation"],         ["text", "text"],     ["condition"], "Compares texts by code point."),
  COMPARE_DATE:     op(16, ["relation"],         ["date", "date"],     ["condition"], "Compares dates."),
  LIKE:             op(17, [],                   ["text", "text"],     ["condition"], "Matches a text against a pattern."),
  NOT:              op(18, [],                   ["condition"],        ["condition"], "Swaps true and false; null stays null."),
  JUMP:             op(19, ["target"],           [],                   [],            "Jumps forward."),
  JUMP_IF:          op(20, ["target"],           ["condition"],        [],            "Jumps forward on true."),
  JUMP_UNLESS:      op(21, ["target"],           ["condition"],        [],            "Jumps forward on false or null."),
  LOOP:             op(22, ["target"],           [],                   [],            "Jumps back, if the budget of steps allows."),
  RETURN:           op(23, ["returns"],          [],                   [],            "Ends the run with a list of outputs."),
  BUILTIN:          op(24, ["builtin", "count"], ["arguments"],        ["result"],    "Calls one overload of a built-in."),
  CALL:             op(25, ["call"],             ["arguments"],        ["result"],    "Calls the host with the IN arguments."),
  ARRAY_GET:        op(26, ["array"],            ["index"],            ["element"],   "Reads an element."),
  ARRAY_SET:        op(27, ["array"],            ["index", "element"], [],            "Sets an element, making the array if unset."),
  ARRAY_EXISTS:     op(28, ["array"],            ["index"],            ["condition"], "Whether an element exists."),
  ARRAY_COUNT:      op(29, ["array"],            [],                   ["number"],    "Counts the elements."),
  ARRAY_FIRST:      op(30, ["array"],            ["index"],            ["index"],     "The first index, or the default given."),
  ARRAY_LAST:       op(31, ["array"],            ["index"],            ["index"],     "The last index, or the default given."),
  ARRAY_NEXT:       op(32, ["array"],            ["index", "index"],   ["index"],     "The index after one, or the default."),
  ARRAY_PRIOR:      op(33, ["array"],            ["index", "index"],   ["index"],     "The index before one, or the default."),
  ARRAY_DELETE:     op(34, ["array"],            ["index"],            [],            "Deletes an element, if it exists."),
  ARRAY_CLEAR:      op(35, ["array"],            [],                   [],            "Deletes every element."),
  SAVE_CONTEXTS:    op(36, [],                   [],                   [],            "Opens a CHANGE_CONTEXTS block."),
  SET_CONTEXT:      op(37, ["context"],          ["operand"],          [],            "Sets a context."),
  RESTORE_CONTEXTS: op(38, [],                   [],                   [],            "Closes the block. RETURN closes them all."),
  GET_CONTEXT:      op(39, ["context"],          ["operand"],          ["operand"],   "A context's value, or the default given."),
  CONTEXT_IS_SET:   op(40, ["context"],          [],                   ["condition"], "Whether a context has a value."),
} as const;

export type OpcodeName = keyof typeof OPCODES;

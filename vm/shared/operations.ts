// What the VM executes. The runtime makes these from the stored stack code when it first loads a formula. The depth of
// the stack is known at every instruction, so each position on it is a fixed slot of the frame, and the pushes and
// stores around an operator fuse into one operation that names its slots. They are never stored.
//
//   0    1              4              8              12             16
//   ┌────┬──────────────┬──────────────┬──────────────┬──────────────┐
//   │ op │ detail       │ result       │ left         │ right        │   slots are offsets in the frame
//   └────┴──────────────┴──────────────┴──────────────┴──────────────┘

export const OPERATION_SIZE: i32 = 16;
/** The bit above the detail, set when the result is a variable's slot and not the stack's. */
export const SETS_VARIABLE: i32 = 1 << 31;

/** A branch's detail is the sum of the outcomes on which it jumps. The first three are a stored relation's. */
export const enum Outcome {
  Less = 1,
  Equal = 2,
  Greater = 4,
  Null = 8,
}

export const enum Op {
  /** result = left. With a detail of 1, left is what a function just gave, and may be `NoResult`. */
  Move,
  /** result = left ∘ right */
  Add,
  Subtract,
  Multiply,
  Divide,
  /** result = left if comparing it with right gives an outcome in the detail, else right */
  Choose,
  /** result = left, rounded. The detail's first byte is the places, up to MAX_SCALE, and its second the `Rounding`. */
  Round,
  /** result = left / right, rounded likewise */
  DivideRound,
  /** Compares left with right, and may jump to the address in result. A condition is the number 1 or 0, or null. */
  BranchNumber,
  BranchDate,
  BranchText,
  /** Jumps to the address in result. */
  Jump,
  /** Likewise, spending the steps in the detail. */
  Loop,
  /** Gets the `Item` at the address in result, unless the cell in left has a value. */
  Fetch,
  /** Likewise, unless the cell in left says that it was got under the same contexts. */
  FetchInContext,
  /**
   * Jumps past the making of a log line, if nobody listens and the values listed fit in the room that the detail gives.
   * From here to `Return`, left is the address of a list and right is its length.
   */
  SkipLog,
  /** Asks the runtime, spending the steps in the detail. */
  Request,
  /** The services (`vm/run`). The word before each one's list is a slot, which holds the name that it acts on. */
  Table,
  Log,
  SaveContexts,
  SetContext,
  RestoreContexts,
  /** The detail is the tag of the type that is wanted, with `Wide` for any number. */
  GetContext,
  ContextIsSet,
  /** From here to `NamedClear`, the detail is the name of the value's type. */
  SetInput,
  Execute,
  IsExecutable,
  GetOutput,
  StorageSet,
  StorageGet,
  StorageHas,
  StorageDelete,
  NamedSet,
  NamedGet,
  NamedClear,
  /** result = the overload in the detail, applied to the slots listed */
  Builtin,
  /** Ends the formula. The list has a slot and an output's index for each entry. */
  Return,
  Concatenate,
  Like,
  /** In these, left is the array and right an index. */
  ArrayGet,
  /** Here the element to set is in result. */
  ArraySet,
  ArrayExists,
  ArrayCount,
  ArrayDelete,
  ArrayClear,
  /** In these four, result holds the default already, and is replaced if there is such an index. */
  ArrayFirst,
  ArrayLast,
  ArrayNext,
  ArrayPrior,
}

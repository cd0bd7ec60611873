// The records in linear memory that both the VM and the runtime read. Each enum lists a record's 32-bit words, and its
// `End` is their count. A record that holds a value opens with that value's cell, which takes four words.

/**
 * The runtime numbers the names of contexts, items, formulas, inputs, outputs and types, so that the VM compares
 * integers. These have the same numbers in every engine.
 */
export const enum Name {
  None,
  EffectiveDate,
  DateEarned,
}

/** What opens a loaded formula's block. */
export const enum Header {
  /** Its place in the runtime's list of programs. */
  Index,
  Name,
  Entry,
  /** The first state of the cells below the frame, and their size. */
  Template,
  LastingBytes,
  LocalBytes,
  Parameters,
  ParametersEnd,
  /** An `Output` for each index that a `Return` can list. */
  Outputs,
  /** What a call of it costs. */
  CallSteps,
  LongestText,
  YearFirstDates,
  AddDaysKeepsFraction,
  IsNullAnswer,
  End,
}

/** A declared input, as a caller sees it. The last three are slots, and all are 0 if the code never uses it. */
export const enum Parameter {
  Name,
  Type,
  Slot,
  Default,
  WasDefaulted,
  End,
}

export const enum Output {
  Name,
  Type,
  End,
}

export const enum ItemKind {
  Item,
  Global,
  /** `SYSDATE` or `SESSION_DATE`, which no context changes. */
  System,
}

/** An item or a global that a formula reads. The names of the contexts that it depends on follow the record. */
export const enum Item {
  Kind,
  /** It stands for the kind, the name and the type together. */
  Name,
  Slot,
  Default,
  /** These two slots are 0 where there is none. */
  WasDefaulted,
  ElementDefault,
  /** −1 if it may depend on any. */
  ContextCount,
  End,
}

/** One formula in a run's chain of calls. */
export const enum Activation {
  Caller,
  Depth,
  Program,
  /** The name that it was called by. */
  Name,
  Frame,
  /** The first of the frame's cells, and the end of the last. */
  Cells,
  CellsEnd,
  /** The `Execute` at which it waits, or the `Return` at which it ended. */
  Counter,
  /** The top of the stack of contexts before it was called. */
  Contexts,
  /** The first `Argument` of its next call. */
  Arguments,
  /** The formula that it last called, whose frame is kept for `GET_OUTPUT`. */
  Callee,
  /** The serial of the contexts in which it was chosen, and so would be again. */
  Serial,
  End,
}

/** What `SET_INPUT` has set. */
export const enum Argument {
  Next = 4,
  Name,
  Type,
  /** Whether the run started with a context of this name. */
  IsStartingContext,
  End,
}

/** An entry on the stack of changed contexts. One whose name is `None` opens a `CHANGE_CONTEXTS` block. */
export const enum Context {
  Below = 4,
  Depth,
  Name,
  /** No other state of the run's contexts has the same. */
  Serial,
  State,
  /** Whether the runtime holds the object that the host is to get while this entry is on top. */
  HasObject,
  End,
}

export const enum ContextState {
  /** The runtime has not yet compared it with the value that the run started with. */
  Unseen,
  Changed,
  AsAtStart,
}

/** The parts of a `Table` operation's detail. */
export const enum TableCall {
  /** The mask of the count of keys: 3 for a table, and 2 for a lookup. */
  Keys = 3,
  HasDefault = 4,
  HasDate = 8,
}

/** The layout of an array's page: a count, then entries of two cells, an index and its element. */
export const PAGE_ENTRIES: i32 = 63;
export const ENTRY_SIZE: i32 = 32;

export const DEEPEST_CALL: i32 = 10;

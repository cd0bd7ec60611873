// What the VM and the runtime agree on about linear memory. None of it is stored, so it may change freely.

/**
 * A value is a cell of 16 bytes.
 *
 *   0                   8          12         16
 *   ┌───────────────────┬──────────┬──────────┐
 *   │ bits              │ tag      │ buffer   │   buffer: the arena block that this cell owns and reuses, or 0
 *   └───────────────────┴──────────┴──────────┘
 */
export const CELL_SIZE: i32 = 16;

/** A tag below `Deferred` is the scale of a small number: the value is bits / 10^tag, and |bits| < 10^18. */
export const enum Tag {
  /** A number whose digits have not been needed yet. The bits point at its recipe. */
  Deferred = 16,
  /** The bits hold a pointer and a count of 32-bit words: sign, exponent, then limbs. */
  Wide = 32,
  /** The bits hold a pointer and a count of code points, which is never 0. */
  Text,
  /** The bits count seconds from the start of Julian day 0. */
  Date,
  /** The buffer is the array, or 0 if it is empty. */
  Array,
  Null,
  Unset,
  /** A host function gave nothing for it. The bits say which call that was. */
  NoResult,
  /** An input that arrives as a JavaScript number. */
  Double,
  /** An input that the runtime must write, or refuse, when its row starts. */
  Pending,
}

export const MAX_SCALE: i32 = 15;
/** In an output that is packed into 4 bytes, this tag is `Unset`, and any below it is a scale. */
export const NARROW_UNSET: i32 = 15;
/** The decimal digits in each limb of a wide number. */
export const LIMB_DIGITS: i32 = 8;
/** No dialect allows a longer text. */
export const MAX_TEXT: i32 = 255;

/** Why the VM stopped. */
export const enum Status {
  /** Every row has returned. */
  Done,
  /** The instruction at the program counter needs the runtime. */
  Request,
  /** The runtime must read this row's outputs from the frame. */
  Return,
  /** The frame has `Pending` inputs. */
  Inputs,
  Fault,
}

/**
 * A task is all the state of one formula's run. Its fields are 32-bit words, and slots are offsets from its frame.
 *
 *   ┌────────┬─────────┬────────────────────────────┬──────────────────────────┬────────────────┐
 *   │ fields │ recipes │ constants and inputs       │ locals, items, the stack │ text of inputs │
 *   └────────┴─────────┴────────────────────────────┴──────────────────────────┴────────────────┘
 *                                                   ↑ frame
 */
export const enum Field {
  /** Two doubles: what each row may spend, and what this one has left. */
  StepBudget = 0,
  StepsLeft = 2,
  Counter = 4,
  Entry,
  Frame,
  /** Each row starts with the cells from the frame up to this address unset. */
  LocalsEnd,
  Bindings,
  BindingsEnd,
  Row,
  RowCount,
  /** A byte for each row, set if the lanes have finished it, and then a zero; 0 if there are no lanes. */
  Finished,
  /** The block that holds the lanes' state, and the first of the rows in them. */
  Lanes,
  FirstInLanes,
  /** Where outputs are packed, each in a column of `ResultRows`, an even number; 0 to leave them in the frame. */
  Results,
  ResultRows,
  OutputCount,
  /** Where the text and limbs of those outputs go. */
  Spill,
  SpillEnd,
  Fault,
  LongestText,
  YearFirstDates,
  AddDaysKeepsFraction,
  IsNullAnswer,
  SystemDay,
  MemoryBudget,
  MemoryUsed,
  Chunks,
  ArenaCursor,
  ArenaEnd,
  NextRecipe,
  FreeLists = 40,
  End = 72,
}

/** The rows of a batch that run side by side (`vm/lanes`). */
export const LANE_COUNT: i32 = 128;

export const RECIPE_COUNT: i32 = 32;
export const RECIPE_SIZE: i32 = 48;

/** The words that say how one input gets its value in each row. The first three are slots, and the third may be 0. */
export const enum Binding {
  Slot,
  Default,
  WasDefaulted,
  Column,
  /** Whether the column holds bare doubles, and not cells. */
  HoldsDoubles,
  /** The scale that suited the last double. */
  Scale,
  End,
}

/** Which way a number is rounded to fewer places. */
export const enum Rounding {
  HalfAway,
  TowardZero,
  Upward,
}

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
  /** An input that the runtime must write, or refuse, when its row starts; or an entry that has no value yet. */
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
  /** It has run for a slice of steps, and can go on from the program counter. */
  Slice,
  Fault,
}

/**
 * A task is all the state of one run. Its fields are 32-bit words, and slots are offsets from its frame.
 *
 *   ┌────────┬─────────┬────────────────────────────┬──────────────────────────┬────────────────┐
 *   │ fields │ recipes │ constants and inputs       │ locals, items, the stack │ text of inputs │
 *   └────────┴─────────┴────────────────────────────┴──────────────────────────┴────────────────┘
 *                                                   ↑ frame
 */
export const enum Field {
  /** Two doubles: what each row may spend, and the run's first effective date in seconds, or 0. */
  StepBudget = 0,
  EffectiveDate = 2,
  /** Two 64-bit integers. */
  StepsLeft = 4,
  SliceEnd = 6,
  Counter = 8,
  /** The formula that is running, with its program and its frame. */
  Activation,
  Program,
  Frame,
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
  /** The block that takes the text, limbs and arrays of those outputs, with the bytes that it has and that are used. */
  Spill,
  SpillSize,
  SpillUsed,
  Fault,
  /** The record or the type that a request or a fault is about, and for a bad argument the program that refused it. */
  Subject,
  Callee,
  /** Whether the item that is requested depends on no context that a formula has changed. */
  IsInStartingContexts,
  /** An `ItemRead`, which a trace reads and resets. */
  ItemRead,
  /** Whether the run may want one item twice: after a change of contexts, or in a formula that it calls. */
  RemembersItems,
  /** A number for the host if its reference data depends only on the date (`vm/run/dated.ts`), and otherwise 0. */
  DatedHost,
  HasListener,
  ItemsFollowDateEarned,
  SharesStorage,
  /** For each context that the run started with, the bit of its name modulo 32. */
  StartingContexts,
  /** Whether a changed context may be `Unseen`. */
  HasUnseenContexts,
  SystemDay,
  MemoryBudget,
  NextRecipe,
  /** The `Activation` of the formula that was run. */
  Root = 40,

  /** From here on, all is zero while the task has no arena, and from `Answer` on at the start of each row. */
  Chunks = 52,
  MemoryUsed,
  ArenaCursor,
  ArenaEnd,
  /** The cell in which the runtime puts the host's answer. */
  Answer = 56,
  /** The top of the stack of contexts, the serial of their present state, and the last serial given out. */
  Contexts = 60,
  ContextSerial,
  LastSerial,
  /** Three hash tables, of three words each. The first has the host's items and formulas. */
  Remembered = 63,
  Storage = 66,
  NamedValues = 69,
  FreeLists = 72,
  End = 104,
}

/** The bytes of the first chunk of a task's arena, which it keeps from row to row. */
export const SMALLEST_CHUNK: i32 = 4096;

export const enum ItemRead {
  None,
  Value,
  Default,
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

// The start and the end of a row: inputs come from columns, and outputs are packed for the runtime.

import { clearArena } from "./arena";
import { Cell, cellAt, copyWords } from "./cell";
import { firstRecipe, settle } from "./number/deferred";
import { powerOfTen } from "./number/small";
import { Binding, CELL_SIZE, Field, MAX_SCALE, Tag } from "./shared/layout";
import { field, renewSteps, setField } from "./task";

/** Two decimals of up to 15 digits never share a double, so one that gives the double back is its shortest spelling. */
const LARGEST_SURE_COEFFICIENT: f64 = 999_999_999_999_999;
/** A column keeps to one scale up to here, which spares the processor wrong guesses. A larger would soon overflow. */
const LARGEST_KEPT_SCALE: u32 = 3;
const LARGEST_PACKED: i64 = 9_007_199_254_740_991;

/** Gives false if the runtime has inputs to write. */
export function startRow(): bool {
  const frame = field(Field.Frame);
  if (field(Field.Chunks) !== 0) clearArena();
  renewSteps();
  setField(Field.NextRecipe, firstRecipe());
  const localsEnd = field(Field.LocalsEnd);
  // One store sets the tag and forgets the buffer.
  for (let cell = frame; cell < localsEnd; cell += CELL_SIZE) store<u64>(cell, Tag.Unset, 8);

  const row = field(Field.Row);
  const bindingsEnd = field(Field.BindingsEnd);
  let isComplete = true;
  for (let binding = field(Field.Bindings); binding < bindingsEnd; binding += Binding.End * 4) {
    const column = load<usize>(binding, Binding.Column * 4);
    let bits: i64;
    let tag: u32 = Tag.Double;
    if (load<u32>(binding, Binding.HoldsDoubles * 4)) {
      bits = load<i64>(column + (row << 3));
    } else {
      bits = cellAt(column + row * CELL_SIZE).bits;
      tag = cellAt(column + row * CELL_SIZE).tag;
    }

    let isMissing = i32(tag === Tag.Unset);
    if (tag === Tag.Double) {
      // Missing values come at random, so they take the same path as the rest, as zeros.
      isMissing = i32(isNaN(reinterpret<f64>(bits)));
      const double = reinterpret<f64>(select<i64>(0, bits, isMissing));
      tag = load<u32>(binding, Binding.Scale * 4);
      if (!inline.always(isExactAt(double, tag))) tag = findScale(binding, double);
      if (tag !== Tag.Pending) bits = i64(nearest(double * f64(powerOfTen(tag))));
    }
    if (tag === Tag.Pending) isComplete = false;

    const fallback = cellAt(frame + load<usize>(binding, Binding.Default * 4));
    const slot = frame + load<usize>(binding, Binding.Slot * 4);
    store<i64>(slot, select<i64>(fallback.bits, bits, isMissing));
    store<u64>(slot, select<u32>(fallback.tag, tag, isMissing), 8);
    const flag = load<usize>(binding, Binding.WasDefaulted * 4);
    if (flag !== 0) cellAt(frame + flag).setInteger(isMissing);
  }
  return isComplete;
}

function isExactAt(double: f64, scale: u32): bool {
  const unit = f64(powerOfTen(scale));
  const coefficient = nearest(double * unit);
  return coefficient / unit === double && abs(coefficient) <= LARGEST_SURE_COEFFICIENT;
}

/** The smallest scale at which the double is a decimal of up to 15 digits, or `Pending` if there is none. */
function findScale(binding: usize, double: f64): u32 {
  for (let scale: u32 = 0; scale <= u32(MAX_SCALE); scale++) {
    if (!isExactAt(double, scale)) continue;
    if (scale <= LARGEST_KEPT_SCALE) store<u32>(binding, scale, Binding.Scale * 4);
    return scale;
  }
  return Tag.Pending;
}

/**
 * Packs each output into 8 bytes: its bits, less the top byte, above its tag. A text or a wide number's words go to
 * the spill. Gives false, with every output settled, if the runtime must read them from the frame.
 */
export function packOutputs(list: usize, count: usize): bool {
  const frame = field(Field.Frame);
  const outputCount = field(Field.OutputCount);
  const packed = field(Field.Results) + ((field(Field.Row) * outputCount) << 3);
  let canPack = field(Field.Results) !== 0;
  if (canPack && count !== outputCount) {
    for (let output: usize = 0; output < outputCount; output++) store<i64>(packed + (output << 3), Tag.Unset);
  }
  for (let entry = list; entry < list + (count << 3); entry += 8) {
    const cell = cellAt(frame + load<usize>(entry));
    inline.always(settle(cell));
    if (!canPack) continue;
    let bits = cell.bits;
    if (cell.isSmall) canPack = u64(bits + LARGEST_PACKED) <= u64(2 * LARGEST_PACKED);
    else if (cell.tag === Tag.Array || cell.tag === Tag.NoResult) canPack = false;
    else if (cell.tag <= u32(Tag.Text)) {
      bits = spill(cell);
      canPack = bits !== 0;
    }
    store<i64>(packed + (load<usize>(entry, 4) << 3), (bits << 8) | cell.tag);
  }
  return canPack;
}

/** The cell's bits as they would be with its words in the spill, or 0 if there is no room. */
function spill(cell: Cell): i64 {
  const start = field(Field.Spill);
  const end = start + (usize(cell.length) << 2);
  if (cell.tag === Tag.Deferred || end > field(Field.SpillEnd)) return 0;
  copyWords(start, cell.words, cell.length);
  setField(Field.Spill, end);
  return i64(start) | (i64(cell.length) << 32);
}

// The start and the end of a row: inputs come from columns, and outputs are packed for the runtime.

import { clearArena } from "./arena";
import { cellAt, copyWords } from "./cell";
import { firstRecipe, settle } from "./number/deferred";
import { isExactAt } from "./number/doubles";
import { powerOfTen } from "./number/small";
import { Binding, CELL_SIZE, Field, MAX_SCALE, NARROW_UNSET, Tag } from "./shared/layout";
import { field, renewSteps, setField } from "./task";

/** A column keeps to one scale up to here, which spares the processor wrong guesses. A larger would soon overflow. */
const LARGEST_KEPT_SCALE: u32 = 3;
const LARGEST_PACKED: i64 = 9_007_199_254_740_991;

/** Moves to the first row from this one that the lanes have not finished, or gives false if there is none. */
export function seekRow(first: usize): bool {
  const finished = field(Field.Finished);
  let row = first;
  while (finished !== 0 && load<u8>(finished + row) !== 0) row++;
  setField(Field.Row, row);
  return row < field(Field.RowCount);
}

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

/** The smallest scale at which the double is a decimal of up to 15 digits, or `Pending` if there is none. */
function findScale(binding: usize, double: f64): u32 {
  for (let scale: u32 = 0; scale <= u32(MAX_SCALE); scale++) {
    if (!isExactAt(double, scale)) continue;
    if (scale <= LARGEST_KEPT_SCALE) store<u32>(binding, scale, Binding.Scale * 4);
    return scale;
  }
  return Tag.Pending;
}

/** Where a row's output is packed, in 8 bytes: its bits, less the top byte, above its tag. */
export function packedAt(output: usize, row: usize): usize {
  return field(Field.Results) + ((output * field(Field.ResultRows) + row) << 3);
}

/** Gives false, with every output settled, if the runtime must read them from the frame. */
export function packOutputs(list: usize, count: usize): bool {
  const frame = field(Field.Frame);
  const row = field(Field.Row);
  const outputCount = field(Field.OutputCount);
  let canPack = field(Field.Results) !== 0;
  if (canPack && count !== outputCount) {
    for (let output: usize = 0; output < outputCount; output++) store<i64>(packedAt(output, row), Tag.Unset);
  }
  for (let entry = list; entry < list + (count << 3); entry += 8) {
    const cell = cellAt(frame + load<usize>(entry));
    inline.always(settle(cell));
    if (!canPack) continue;
    let bits = cell.bits;
    if (cell.isSmall) canPack = u64(bits + LARGEST_PACKED) <= u64(2 * LARGEST_PACKED);
    else if (cell.tag === Tag.Array || cell.tag === Tag.NoResult || cell.tag === Tag.Deferred) canPack = false;
    else if (cell.tag <= u32(Tag.Text)) {
      bits = spill(bits);
      canPack = bits !== 0;
    }
    store<i64>(inline.always(packedAt(load<usize>(entry, 4), row)), (bits << 8) | cell.tag);
  }
  return canPack;
}

/** The bits of a text or a wide number as they are once its words are in the spill, or 0 if there is no room. */
export function spill(bits: i64): i64 {
  const count = i32(bits >> 32);
  const start = field(Field.Spill);
  const end = start + (usize(count) << 2);
  if (end > field(Field.SpillEnd)) return 0;
  copyWords(start, usize(bits), count);
  setField(Field.Spill, end);
  return i64(start) | (i64(count) << 32);
}

/**
 * Repacks a column of outputs into 4 bytes each, 28 bits above a tag of 4, or gives false if one does not fit. Fresh
 * memory for the results can take longer than the arithmetic, so halving it counts. The count is a multiple of 4.
 */
export function narrowOutputs(packed: usize, count: usize, target: usize): bool {
  const narrowUnset = i32x4.splat(NARROW_UNSET);
  let fits = i32x4.splat(-1);
  for (let offset: usize = 0; offset < count << 2; offset += 16) {
    const first = v128.load(packed + 2 * offset);
    const second = v128.load(packed + 2 * offset, 16);
    const low = i32x4.shuffle(first, second, 0, 2, 4, 6);
    const high = i32x4.shuffle(first, second, 1, 3, 5, 7);
    const tag = v128.and(low, i32x4.splat(0xff));
    const top = i32x4.shl(high, 28);
    const bits = v128.or(top, i32x4.shl(i32x4.shr_u(low, 8), 4));
    v128.store(target + offset, v128.or(bits, i32x4.min_u(tag, narrowUnset)));
    const isNumber = v128.and(i32x4.lt_s(tag, narrowUnset), i32x4.eq(i32x4.shr_s(top, 28), high));
    fits = v128.and(fits, v128.or(isNumber, i32x4.eq(tag, i32x4.splat(Tag.Unset))));
  }
  return i32x4.all_true(fits);
}

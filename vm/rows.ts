// The start and the end of a row: inputs come from columns, and outputs are packed for the runtime.

import { clearArena } from "./arena";
import { countOf, endIndex, neighbourIndex } from "./array";
import { Cell, cellAt, copyWords } from "./cell";
import { allocate, release } from "./heap";
import { firstRecipe, settle } from "./number/deferred";
import { isExactAt } from "./number/doubles";
import { powerOfTen } from "./number/small";
import { setWord, wordOf } from "./record";
import { activate } from "./run/calls";
import { Binding, CELL_SIZE, Field, MAX_SCALE, NARROW_UNSET, Tag } from "./shared/layout";
import { Activation, ENTRY_SIZE } from "./shared/records";
import { field, fieldAddress, nextEpoch, renewSteps, setField } from "./task";

/** A column keeps to one scale up to here, which spares the processor wrong guesses. A larger would soon overflow. */
const LARGEST_KEPT_SCALE: u32 = 3;
const LARGEST_PACKED: i64 = 9_007_199_254_740_991;
const SMALLEST_SPILL: usize = 8192;
/** Past this, a row's outputs are read from its frame. */
const LARGEST_SPILL: u64 = 4 << 20;
/** What `spill` gives when there is no room. */
export const NO_ROOM: i64 = -1;

/** Gives back what the last row made, and makes the formula that was run the running one, in case the row failed. */
export function endRow(): void {
  if (field(Field.Chunks) === 0) return;
  clearArena(true);
  const root = fieldAddress(Field.Root);
  setWord(root, Activation.Arguments, 0);
  setWord(root, Activation.Callee, 0);
  activate(root);
}

/** The end of the cells of the formula that was run. */
export function localsEnd(): usize {
  return wordOf(fieldAddress(Field.Root), Activation.CellsEnd);
}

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
  endRow();
  nextEpoch();
  renewSteps();
  setField(Field.NextRecipe, firstRecipe());
  const frame = field(Field.Frame);
  for (let cell = frame, end = localsEnd(); cell < end; cell += CELL_SIZE) cellAt(cell).forget();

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
    else if (cell.tag === Tag.NoResult || cell.tag === Tag.Deferred) canPack = false;
    else if (cell.hasWords || cell.tag === Tag.Array) {
      bits = cell.hasWords ? spill(bits) : spillArray(cell);
      canPack = bits !== NO_ROOM;
    }
    store<i64>(inline.always(packedAt(load<usize>(entry, 4), row)), (bits << 8) | cell.tag);
  }
  return canPack;
}

/** Takes so many bytes of the spill, which may move it. Gives their offset, or `NO_ROOM`. */
function reserveSpill(bytes: u64): i64 {
  const used = field(Field.SpillUsed);
  const needed = u64(used) + bytes;
  if (needed > u64(field(Field.SpillSize))) {
    const size = max(usize(needed) << 1, SMALLEST_SPILL);
    const larger: usize = needed > LARGEST_SPILL ? 0 : allocate(size);
    if (larger === 0) return NO_ROOM;
    memory.copy(larger, field(Field.Spill), used);
    if (field(Field.Spill) !== 0) release(field(Field.Spill));
    setField(Field.Spill, larger);
    setField(Field.SpillSize, size);
  }
  setField(Field.SpillUsed, usize(needed));
  return used;
}

/** The bits of a text or a wide number once its words are in the spill, with their offset for their address. */
export function spill(bits: i64): i64 {
  const count = i32(bits >> 32);
  const offset = reserveSpill(u64(count) << 2);
  if (offset === NO_ROOM) return NO_ROOM;
  copyWords(field(Field.Spill) + usize(offset), usize(bits), count);
  return offset | (i64(count) << 32);
}

/** The same for an array, whose bits are then the offset and the count of its entries. */
function spillArray(array: Cell): i64 {
  const offset = reserveSpill(u64(countOf(array)) * ENTRY_SIZE);
  if (offset === NO_ROOM) return NO_ROOM;
  let target = usize(offset);
  for (let index = endIndex(array, 1); index !== null; index = neighbourIndex(array, changetype<Cell>(index), 1)) {
    const entry = changetype<usize>(index);
    for (let cell = entry; cell < entry + ENTRY_SIZE; cell += CELL_SIZE, target += CELL_SIZE) {
      const bits = cellAt(cell).hasWords ? spill(cellAt(cell).bits) : cellAt(cell).bits;
      if (cellAt(cell).hasWords && bits === NO_ROOM) return NO_ROOM;
      cellAt(field(Field.Spill) + target).set(bits, cellAt(cell).tag);
    }
  }
  return offset | (i64(countOf(array)) << 32);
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

// Many rows of a batch can run side by side, one to a lane, so that an operation is decoded once for all of them and
// done two lanes at a time. Each slot of the frame becomes a column, whose lanes share one tag:
//
//   a scale     whole coefficients below 2^51. The lanes are f64, the only kind that SIMD can multiply and divide, but
//               they never hold a fraction or round one: every result is checked to be a whole number in that range
//   Deferred    the intervals of `number/deferred.ts`: estimates, and after them their margins
//   Date, Text  the seconds, or the bits of a text's cell
//   any other   nothing that lanes can use
//
// NaN marks a lane that is unset. A row that meets anything else (an overflow, a half penny after an inexact division,
// an error, a loop) is dropped from its lane, and runs afterwards in the usual way. Lanes ask the host for nothing but
// items, whose answers the runtime keeps for that. They read a table only where the VM has its answer already.

import { Cell, cellAt } from "../cell";
import { allocate } from "../heap";
import { recipesEnd } from "../number/deferred";
import { localsEnd } from "../rows";
import { CELL_SIZE, Field, LANE_COUNT, Tag } from "../shared/layout";
import { field, setField } from "../task";

/** A lane is named by its offset in a column, and a vector holds a pair. */
export const LANE: usize = 8;
export const PAIR: usize = 16;
export const COLUMN_BYTES: usize = usize(LANE_COUNT) * LANE;
export const COEFFICIENT_LIMIT: f64 = 2_251_799_813_685_248;

/** For each lane, the address of the operation at which it waits, or NaN once it has returned or been dropped. */
export const PLACES: usize = memory.data(i32(COLUMN_BYTES), 16);
/** The margins of a column that is exact. */
export const ZEROS: usize = memory.data(i32(COLUMN_BYTES), 16);

@unmanaged
export class Column {
  lanes: usize = 0;
  tag: u32 = 0;

  @inline get isExact(): bool {
    return this.tag < u32(Tag.Deferred);
  }

  @inline get isNumber(): bool {
    return this.tag <= u32(Tag.Deferred);
  }

  @inline get margins(): usize {
    return this.isExact ? ZEROS : this.lanes + COLUMN_BYTES;
  }
}

/** What opens the lanes' block. The spare column's header follows, then the others as cells stand, then the lanes. */
@unmanaged
class State {
  /** The furthest operation to which a lane has jumped. */
  furthest: usize = 0;
  finished: i32 = 0;
}

const STATE_BYTES: usize = 8 + COLUMN_BYTES;

/** The end of the lanes in use, a whole number of pairs. */
export let lanesEnd: usize = 0;
/** The address of the operation under way. The lanes that are active are those whose place is no later. */
export let here: f64 = 0;
let spareColumn: usize = 0;
let columns: usize = 0;

export function state(): State {
  return changetype<State>(field(Field.Lanes));
}

/** Gives every slot a column, and one more to take results. Gives false if there is no memory for them. */
export function openColumns(): bool {
  const headerBytes = localsEnd() - recipesEnd() + CELL_SIZE;
  const block = allocate(STATE_BYTES + PAIR + headerBytes + (headerBytes / CELL_SIZE) * 2 * COLUMN_BYTES);
  if (block === 0) return false;
  setField(Field.Lanes, block);
  state().finished = 0;
  const headersEnd = block + STATE_BYTES + headerBytes;
  let lanes = (headersEnd + PAIR - 1) & ~(PAIR - 1);
  for (let header = block + STATE_BYTES; header < headersEnd; header += CELL_SIZE) {
    changetype<Column>(header).lanes = lanes;
    changetype<Column>(header).tag = Tag.Pending;
    lanes += 2 * COLUMN_BYTES;
  }
  return true;
}

function findColumns(): usize {
  const count = min<usize>(LANE_COUNT, field(Field.RowCount) - field(Field.FirstInLanes));
  lanesEnd = (count * LANE + LANE) & ~(PAIR - 1);
  spareColumn = field(Field.Lanes) + STATE_BYTES;
  columns = spareColumn + CELL_SIZE + field(Field.Frame) - recipesEnd();
  return count;
}

/** Puts the next rows at the start of the formula, with no local set. */
export function fillLanes(entry: usize): void {
  const count = findColumns();
  moveTo(entry);
  fill(PLACES, here);
  if (count & 1) drop(count * LANE);
  state().furthest = 0;
  const localBytes = localsEnd() - field(Field.Frame);
  for (let slot: usize = 0; slot < localBytes; slot += CELL_SIZE) columnAt(slot).tag = Tag.Unset;
}

/** The host may run a batch of its own before these lanes go on. */
export function pauseLanes(): void {
  setField(Field.Counter, usize(here));
  memory.copy(field(Field.Lanes) + 8, PLACES, COLUMN_BYTES);
}

export function restoreLanes(): void {
  findColumns();
  moveTo(field(Field.Counter));
  memory.copy(PLACES, field(Field.Lanes) + 8, COLUMN_BYTES);
}

export function moveTo(counter: usize): void {
  here = f64(counter);
}

export function columnAt(slot: usize): Column {
  return changetype<Column>(columns + slot);
}

/** Where each operation leaves its result, before that is stored. */
export function spare(): Column {
  return changetype<Column>(spareColumn);
}

/** A constant is spread over its lanes when it is first read. The first rows are never fewer than later ones. */
export function operand(slot: usize): Column {
  const column = columnAt(slot);
  if (column.tag === Tag.Pending) spread(column, cellAt(field(Field.Frame) + slot));
  return column;
}

export function spread(column: Column, constant: Cell): void {
  const isTooLarge = constant.isSmall && abs(f64(constant.bits)) >= COEFFICIENT_LIMIT;
  column.tag = isTooLarge ? Tag.Wide : constant.tag;
  fill(column.lanes, constant.tag === Tag.Text ? reinterpret<f64>(constant.bits) : f64(constant.bits));
}

export function fill(lanes: usize, value: f64): void {
  const pair = f64x2.splat(value);
  for (let address = lanes, end = lanes + lanesEnd; address < end; address += PAIR) v128.store(address, pair);
}

export function isActive(lane: usize): bool {
  return load<f64>(lane, PLACES) <= here;
}

export function drop(lane: usize): void {
  store<f64>(lane, NaN, PLACES);
}

// The rest take a pair of lanes, and `here` in both halves of a vector, which callers keep in a register.

export function activeIn(pair: usize, now: v128): v128 {
  return f64x2.le(v128.load(pair, PLACES), now);
}

/** A mask's ones make a NaN. */
export function dropWhere(pair: usize, mask: v128): void {
  v128.store(pair, v128.or(v128.load(pair, PLACES), mask), PLACES);
}

export function dropUnless(pair: usize, now: v128, isGood: v128): void {
  const places = v128.load(pair, PLACES);
  v128.store(pair, v128.or(places, v128.andnot(f64x2.le(places, now), isGood)), PLACES);
}

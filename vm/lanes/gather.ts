// Makes columns from values that come one by one: a batch's inputs, items, and the results of built-ins.

import { Cell, cellAt } from "../cell";
import { isExactAt, LARGEST_SURE_COEFFICIENT } from "../number/doubles";
import { powerOfTen } from "../number/small";
import { Binding, CELL_SIZE, Field, Tag } from "../shared/layout";
import { field } from "../task";
import { tenTo } from "./exact";
import { COLUMN_BYTES, Column, columnAt, drop, isActive, LANE, lanesEnd, PAIR } from "./lanes";

/** A number with more places is dropped, since the whole column would take its scale, and soon overflow. */
const LARGEST_SHARED_SCALE: u32 = 6;

export function loadInputs(firstRow: usize): void {
  for (let binding = field(Field.Bindings); binding < field(Field.BindingsEnd); binding += Binding.End * 4) {
    const source = load<usize>(binding, Binding.Column * 4);
    const column = columnAt(load<usize>(binding, Binding.Slot * 4));
    let values = source + firstRow * LANE;
    column.tag = 0;
    if (!load<u32>(binding, Binding.HoldsDoubles * 4)) {
      values = column.lanes;
      gatherCells(column, source + firstRow * CELL_SIZE, CELL_SIZE);
    }
    const flag = load<usize>(binding, Binding.WasDefaulted * 4);
    if (flag !== 0) flagMissing(columnAt(flag), values);
    takeDefault(column, values, load<usize>(binding, Binding.Default * 4));
    if (column.tag === 0) findCoefficients(column);
  }
}

export function gatherCells(column: Column, cells: usize, stride: usize): void {
  column.tag = Tag.Unset;
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    const cell = cellAt(cells + (lane / LANE) * stride);
    if (cell.tag === Tag.Unset || !isActive(lane)) store<f64>(column.lanes + lane, NaN);
    else inline.always(setLane(column, lane, cell));
  }
}

function flagMissing(flags: Column, values: usize): void {
  const ones = f64x2.splat(1);
  for (let pair: usize = 0; pair < lanesEnd; pair += PAIR) {
    const value = v128.load(values + pair);
    v128.store(flags.lanes + pair, v128.and(f64x2.ne(value, value), ones));
  }
  flags.tag = 0;
}

export function takeDefault(column: Column, values: usize, defaultSlot: usize): void {
  const fallback = cellAt(field(Field.Frame) + defaultSlot);
  const lanes = column.lanes;
  const filler = f64x2.splat(inline.always(laneValueOf(fallback)));
  const isUnusable = fallback.tag !== Tag.Unset && isNaN(f64x2.extract_lane(filler, 0));
  for (let lane: usize = 0; isUnusable && lane < lanesEnd; lane += LANE) {
    if (isNaN(load<f64>(values + lane))) drop(lane);
  }
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const value = v128.load(values + pair);
    v128.store(lanes + pair, v128.bitselect(value, filler, f64x2.eq(value, value)));
  }
  if (!isNaN(f64x2.extract_lane(filler, 0))) column.tag = kindOf(fallback);
}

/** A number's tag is 0 until `findCoefficients` has been. */
function kindOf(cell: Cell): u32 {
  return cell.tag === Tag.Text || cell.tag === Tag.Date ? cell.tag : 0;
}

/** A number comes as the double whose shortest spelling it is. NaN if a lane cannot hold the value. */
function laneValueOf(cell: Cell): f64 {
  if (cell.tag === Tag.Double || cell.tag === Tag.Text) return reinterpret<f64>(cell.bits);
  const bits = f64(cell.bits);
  if (cell.tag === Tag.Date) return bits;
  return cell.isSmall && abs(bits) <= LARGEST_SURE_COEFFICIENT ? bits / f64(powerOfTen(cell.tag)) : NaN;
}

export function setLane(column: Column, lane: usize, cell: Cell): void {
  const value = inline.always(laneValueOf(cell));
  store<f64>(column.lanes + lane, value);
  if (isNaN(value)) drop(lane);
  else column.tag = inline.always(kindOf(cell));
}

/** Turns a column of doubles into coefficients, at the smallest scale that suits them all. */
export function findCoefficients(column: Column): void {
  // The doubles wait where margins would be, since a larger scale starts again.
  const doubles = column.lanes + COLUMN_BYTES;
  memory.copy(doubles, column.lanes, lanesEnd);
  let scale: u32 = 0;
  for (let pair = scaleUntilInexact(doubles, scale, 0); pair < lanesEnd; ) {
    const before = scale;
    scale = scaleFor(doubles, pair + LANE, scaleFor(doubles, pair, scale));
    pair = scaleUntilInexact(doubles, scale, scale === before ? pair : 0);
  }
  column.tag = scale;
}

/** Gives the first pair that is not exact at the scale, or the end. */
function scaleUntilInexact(doubles: usize, scale: u32, start: usize): usize {
  const unit = tenTo(scale);
  const largest = f64x2.splat(LARGEST_SURE_COEFFICIENT);
  const coefficients = doubles - COLUMN_BYTES;
  let pair = start;
  for (const end = lanesEnd; pair < end; pair += PAIR) {
    const double = v128.load(doubles + pair);
    const coefficient = f64x2.nearest(f64x2.mul(double, unit));
    const isExact = v128.and(f64x2.eq(f64x2.div(coefficient, unit), double), f64x2.le(f64x2.abs(coefficient), largest));
    if (v128.any_true(v128.andnot(f64x2.eq(double, double), isExact))) break;
    v128.store(coefficients + pair, coefficient);
  }
  return pair;
}

/** The next scale at which a lane is exact. If there is none, the lane is dropped and the scale stays. */
function scaleFor(doubles: usize, lane: usize, least: u32): u32 {
  for (let scale = least; scale <= LARGEST_SHARED_SCALE; scale++) {
    if (isNaN(load<f64>(doubles + lane)) || isExactAt(load<f64>(doubles + lane), scale)) return scale;
  }
  store<f64>(doubles + lane, NaN);
  drop(lane);
  return least;
}

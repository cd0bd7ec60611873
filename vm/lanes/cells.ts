// What lanes do one at a time, by way of cells: built-ins, and the comparison of text.

import { callBuiltin } from "../builtin-call";
import { cellAt } from "../cell";
import { takeFault } from "../fault";
import { Operation } from "../operation";
import { Fault } from "../shared/faults";
import { CELL_SIZE, Field, Tag } from "../shared/layout";
import { field } from "../task";
import { differenceOfTexts } from "../text/operators";
import { findCoefficients, setLane } from "./gather";
import { Column, drop, fill, isActive, LANE, lanesEnd, operand, spare } from "./lanes";

const RESULT: usize = memory.data(CELL_SIZE, 8);

/** Whether each lane is a whole value, which a cell could hold. */
export function fitsCells(column: Column): bool {
  return column.isExact || column.tag === Tag.Date || column.tag === Tag.Text;
}

export function bitsAt(column: Column, lane: usize): i64 {
  const value = load<f64>(column.lanes + lane);
  return column.tag === Tag.Text ? reinterpret<i64>(value) : i64(value);
}

/** The arguments go to the frame's own cells, where the routine looks. A constant's is written with what it holds. */
export function callInEachLane(operation: Operation): bool {
  const listEnd = operation.left + (operation.right << 2);
  for (let entry = operation.left; entry < listEnd; entry += 4) {
    if (!fitsCells(operand(load<usize>(entry)))) return false;
  }
  const result = cellAt(RESULT);
  store<u64>(RESULT, Tag.Unset, 8);
  const results = spare();
  results.tag = Tag.Unset;
  fill(results.lanes, NaN);
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    if (!isActive(lane)) continue;
    for (let entry = operation.left; entry < listEnd; entry += 4) {
      const column = operand(load<usize>(entry));
      const tag = isNaN(load<f64>(column.lanes + lane)) ? Tag.Unset : column.tag;
      cellAt(field(Field.Frame) + load<usize>(entry)).set(inline.always(bitsAt(column, lane)), tag);
    }
    callBuiltin(operation, result);
    if (takeFault() !== Fault.None) drop(lane);
    else setLane(results, lane, result);
    // The words of a new text would not outlast the next lane's.
    if (result.tag === Tag.Text || result.tag === Tag.Array) return false;
  }
  if (results.tag === 0) findCoefficients(results);
  return results.tag !== Tag.Unset;
}

/** Leaves in the spare column a number with the sign of each comparison. */
export function compareTexts(left: Column, right: Column): void {
  const lefts = left.lanes;
  const rights = right.lanes;
  const differences = spare().lanes;
  for (let lane: usize = 0, end = lanesEnd; lane < end; lane += LANE) {
    if (!inline.always(isActive(lane))) continue;
    const first = load<f64>(lefts + lane);
    const second = load<f64>(rights + lane);
    if (isNaN(first) || isNaN(second)) drop(lane);
    else store<f64>(differences + lane, f64(differenceOfTexts(reinterpret<i64>(first), reinterpret<i64>(second))));
  }
}

// What lanes do one at a time, by way of cells: built-ins and text.

import { callBuiltin } from "../builtin-call";
import { cellAt } from "../cell";
import { fail, takeFault } from "../fault";
import { Operation } from "../operation";
import { Fault } from "../shared/faults";
import { CELL_SIZE, Field, Tag } from "../shared/layout";
import { Op } from "../shared/operations";
import { field } from "../task";
import { concatenate, differenceOfTexts, like } from "../text/operators";
import { findCoefficients, setLane } from "./gather";
import { Column, columnAt, drop, fill, isActive, LANE, lanesEnd, operand, spare } from "./lanes";

const RESULT: usize = memory.data(CELL_SIZE, 8);

/** Whether each lane is a whole value, which a cell could hold. */
export function fitsCells(column: Column): bool {
  return column.isExact || column.tag === Tag.Date || column.tag === Tag.Text;
}

export function bitsAt(column: Column, lane: usize): i64 {
  const value = load<f64>(column.lanes + lane);
  return column.tag === Tag.Text ? reinterpret<i64>(value) : i64(value);
}

/** Does a built-in, `Concatenate` or `Like` into the spare column. Gives false if lanes cannot hold its values. */
export function callInEachLane(operation: Operation): bool {
  const isBuiltin = operation.op === Op.Builtin;
  const slots = isBuiltin ? operation.left : changetype<usize>(operation) + offsetof<Operation>("left");
  const slotsEnd = slots + ((isBuiltin ? operation.right : 2) << 2);
  for (let entry = slots; entry < slotsEnd; entry += 4) {
    if (!fitsCells(operand(load<usize>(entry)))) return false;
  }
  const frame = field(Field.Frame);
  const result = cellAt(RESULT);
  const results = spare();
  results.tag = Tag.Unset;
  fill(results.lanes, NaN);
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    if (!isActive(lane)) continue;
    // The operands go to the frame's own cells, where routines look. A constant's is written with what it holds.
    let areSet = true;
    for (let entry = slots; entry < slotsEnd; entry += 4) {
      const column = columnAt(load<usize>(entry));
      if (isNaN(load<f64>(column.lanes + lane))) areSet = false;
      else cellAt(frame + load<usize>(entry)).set(inline.always(bitsAt(column, lane)), column.tag);
    }
    // With no buffer, each lane's text gets a block of its own, which lasts until the arena is next cleared.
    store<u64>(RESULT, Tag.Unset, 8);
    if (!areSet) fail(Fault.Unset);
    else if (isBuiltin) callBuiltin(operation, result);
    else if (operation.op === Op.Like) result.setCondition(like(operation.leftIn(frame), operation.rightIn(frame)));
    else concatenate(result, operation.leftIn(frame), operation.rightIn(frame));
    if (takeFault() !== Fault.None) drop(lane);
    else setLane(results, lane, result);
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

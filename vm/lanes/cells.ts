// What lanes do one at a time, by way of cells: built-ins, tables and text.

import { callBuiltin } from "../builtin-call";
import { setArguments } from "../call";
import { Cell, cellAt } from "../cell";
import { takeFault } from "../fault";
import { Operation } from "../operation";
import { lengthInLog } from "../run/services";
import { readTable } from "../run/tables";
import { Fault } from "../shared/faults";
import { CELL_SIZE, Field, Tag } from "../shared/layout";
import { Op } from "../shared/operations";
import { field } from "../task";
import { concatenate, differenceOfTexts, like } from "../text/operators";
import { findCoefficients, setLane } from "./gather";
import {
  activeIn,
  Column,
  columnAt,
  drop,
  fill,
  here,
  isActive,
  LANE,
  lanesEnd,
  operand,
  PAIR,
  spare,
  spread,
} from "./lanes";

const NO_LANE: usize = usize.MAX_VALUE;
const RESULT: usize = memory.data(CELL_SIZE, 8);

/** Whether each lane is a whole value, which a cell could hold. */
export function fitsCells(column: Column): bool {
  return column.isExact || column.tag === Tag.Date || column.tag === Tag.Text;
}

export function bitsAt(column: Column, lane: usize): i64 {
  const value = load<f64>(column.lanes + lane);
  return column.tag === Tag.Text ? reinterpret<i64>(value) : i64(value);
}

/** Does a built-in, `Table`, `Concatenate` or `Like` into the spare column. Gives false if lanes cannot hold its values. */
export function callInEachLane(operation: Operation): bool {
  const hasList = operation.op < Op.Concatenate;
  const slots = hasList ? operation.left : changetype<usize>(operation) + offsetof<Operation>("left");
  const slotsEnd = slots + ((hasList ? operation.right : 2) << 2);
  for (let entry = slots; entry < slotsEnd; entry += 4) {
    if (!fitsCells(operand(load<usize>(entry)))) return false;
  }
  const frame = field(Field.Frame);
  const result = cellAt(RESULT);
  const results = spare();
  results.tag = Tag.Unset;
  fill(results.lanes, NaN);
  let last = NO_LANE;
  const areAlike = areAllAlike(slots, slotsEnd);
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    if (!isActive(lane)) continue;
    if (last !== NO_LANE && inline.always(haveSameOperands(slots, slotsEnd, lane, last))) {
      store<u64>(results.lanes + lane, load<u64>(results.lanes + last));
      continue;
    }
    // The operands go to the frame's own cells, where routines look. A constant's is written with what it holds.
    let areSet = true;
    for (let entry = slots; entry < slotsEnd; entry += 4) {
      const column = columnAt(load<usize>(entry));
      if (isNaN(load<f64>(column.lanes + lane))) areSet = false;
      else cellAt(frame + load<usize>(entry)).set(inline.always(bitsAt(column, lane)), column.tag);
    }
    // With no buffer, each lane's text gets a block of its own, which lasts until the arena is next cleared.
    result.forget();
    if (areSet) callInLane(operation, frame, result);
    if (takeFault() !== Fault.None || result.isUnset) drop(lane);
    else setLane(results, lane, result);
    if (!isActive(lane)) continue;
    last = lane;
    if (!areAlike) continue;
    // So what depends only on constants, as a table's cell and its TO_NUM often do, is worked out once.
    spread(results, result);
    return results.tag !== Tag.Wide;
  }
  if (results.tag === 0) findCoefficients(results);
  return results.tag !== Tag.Unset;
}

/** Whether every active lane has the same operands. */
function areAllAlike(slots: usize, slotsEnd: usize): bool {
  let first: usize = 0;
  while (first < lanesEnd && !isActive(first)) first += LANE;
  const now = f64x2.splat(here);
  for (let entry = slots; entry < slotsEnd && first < lanesEnd; entry += 4) {
    const lanes = columnAt(load<usize>(entry)).lanes;
    const wanted = i64x2.splat(load<i64>(lanes + first));
    for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
      const differences = v128.xor(v128.load(lanes + pair), wanted);
      if (v128.any_true(v128.and(differences, inline.always(activeIn(pair, now))))) return false;
    }
  }
  return true;
}

function haveSameOperands(slots: usize, slotsEnd: usize, lane: usize, other: usize): bool {
  for (let entry = slots; entry < slotsEnd; entry += 4) {
    const lanes = columnAt(load<usize>(entry)).lanes;
    if (load<u64>(lanes + lane) !== load<u64>(lanes + other)) return false;
  }
  return true;
}

/** The result stays unset if only the host could give it. */
function callInLane(operation: Operation, frame: usize, result: Cell): void {
  if (operation.op === Op.Builtin) {
    callBuiltin(operation, result);
  } else if (operation.op === Op.Table) {
    setArguments(operation.left, i32(operation.right));
    readTable(result, operation.detail);
  } else if (operation.op === Op.Like) {
    result.setCondition(like(operation.leftIn(frame), operation.rightIn(frame)));
  } else {
    concatenate(result, operation.leftIn(frame), operation.rightIn(frame));
  }
}

/** Leaves in the spare column a positive number for each lane that can skip the log line. */
export function skipLog(operation: Operation): void {
  const rooms = spare().lanes;
  fill(rooms, field(Field.HasListener) ? 0 : f64(operation.detail + 1));
  for (let entry = operation.left; entry < operation.left + (operation.right << 2); entry += 4) {
    const column = operand(load<usize>(entry));
    const isUsable = column.isNumber || fitsCells(column);
    for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
      const isSet = isUsable && isActive(lane) && !isNaN(load<f64>(column.lanes + lane));
      const length = lengthInLog(isSet && !column.isNumber ? bitsAt(column, lane) : 0, isSet ? column.tag : Tag.Unset);
      store<f64>(rooms + lane, load<f64>(rooms + lane) - f64(length));
    }
  }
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

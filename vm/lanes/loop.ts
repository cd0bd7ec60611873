// The dispatch loop of the lanes. Jumps only go forwards, so one pass in order serves every path: a lane that jumps
// waits at its target, and an operation at which no lane is active is passed over.

import { entry } from "../dispatch";
import { release } from "../heap";
import { recipesEnd } from "../number/deferred";
import { Operation } from "../operation";
import { endRow, localsEnd } from "../rows";
import { isDatedGlobal } from "../run/items";
import { CELL_SIZE, Field, LANE_COUNT, MAX_SCALE, Tag } from "../shared/layout";
import { OPERATION_SIZE, Op, Outcome } from "../shared/operations";
import { field, setField } from "../task";
import { callInEachLane, compareTexts, fitsCells, skipLog } from "./cells";
import { addColumns, chooseColumns, divideColumns, divideEvenly, multiplyColumns } from "./exact";
import { loadInputs } from "./gather";
import { combineIntervals, roundIntervals } from "./intervals";
import { passFetched, takeAnswers, takeDatedGlobal } from "./items";
import {
  Column,
  columnAt,
  fillLanes,
  here,
  lanesEnd,
  moveTo,
  openColumns,
  operand,
  PAIR,
  PLACES,
  pauseLanes,
  restoreLanes,
  spare,
  state,
} from "./lanes";
import { packLanes } from "./outputs";
import { copyColumn, merge, replace } from "./store";

/** The columns of a larger frame would not stay in the processor's cache. */
const MOST_SLOTS: usize = 1000;
const ALWAYS: u32 = Outcome.Less | Outcome.Equal | Outcome.Greater;

/** Runs what it can of the task's rows. Gives the number that it finished, or −1 if it has paused for an item. */
export function runLanes(): i32 {
  if (localsEnd() - recipesEnd() > MOST_SLOTS * CELL_SIZE || !openColumns()) return 0;
  return dispatchLanes(startRows(0));
}

export function continueLanes(answers: usize, stride: usize): i32 {
  restoreLanes();
  takeAnswers(changetype<Operation>(usize(here)).result, answers, stride);
  return dispatchLanes(usize(here) + OPERATION_SIZE);
}

function startRows(first: usize): usize {
  setField(Field.FirstInLanes, first);
  endRow();
  // Lanes keep no recipes, so a built-in must give all its digits.
  setField(Field.NextRecipe, recipesEnd());
  fillLanes(entry());
  loadInputs(first);
  return entry();
}

function dispatchLanes(start: usize): i32 {
  let counter = start;
  while (counter !== 0 || field(Field.FirstInLanes) + LANE_COUNT < field(Field.RowCount)) {
    if (counter === 0) counter = startRows(field(Field.FirstInLanes) + LANE_COUNT);
    moveTo(counter);
    const operation = changetype<Operation>(counter);
    counter += OPERATION_SIZE;
    if (operation.op === Op.Return) {
      state().finished += packLanes(operation.left, operation.right, field(Field.FirstInLanes));
      counter = endActiveLanes();
    } else if (operation.op === Op.Fetch) {
      if (!passFetched(columnAt(operation.left))) continue;
      if (!isDatedGlobal(operation.result)) {
        pauseLanes();
        return -1;
      }
      if (!takeDatedGlobal(operation.result)) counter = endActiveLanes();
    } else if (operation.op === Op.SkipLog) {
      state().furthest = max(state().furthest, operation.result);
      skipLog(operation);
      counter = redirect(f64(operation.result), Outcome.Greater);
    } else if (operation.op === Op.Log) {
      // The line is moved, as if it were a result, so that a lane in which it is unset is dropped.
      const line = operand(load<usize>(operation.left));
      if (field(Field.HasListener) || !fitsCells(line)) counter = endActiveLanes();
      else copyColumn(line);
    } else if (operation.op >= Op.BranchNumber && operation.op <= Op.Jump) {
      state().furthest = max(state().furthest, operation.result);
      if (operation.op === Op.Jump) counter = redirect(f64(operation.result), ALWAYS);
      else counter = compare(operation) ? redirect(f64(operation.result), operation.detail) : endActiveLanes();
    } else if (!evaluate(operation)) {
      counter = endActiveLanes();
    } else if (operation.setsVariable && state().furthest >= counter) {
      merge(columnAt(operation.result));
    } else {
      replace(columnAt(operation.result));
    }
  }
  const finished = state().finished;
  release(field(Field.Lanes));
  return finished;
}

function endActiveLanes(): usize {
  return redirect(NaN, ALWAYS);
}

/** Leaves the result in the spare column, or gives false if lanes cannot do this operation. */
function evaluate(operation: Operation): bool {
  const op = operation.op;
  if (op === Op.Builtin || op === Op.Table || op === Op.Concatenate || op === Op.Like) return callInEachLane(operation);
  if (op > Op.DivideRound) return false;
  const left = operand(operation.left);
  const right = operand(operation.right);
  if (op === Op.Move) {
    if (!left.isNumber && !fitsCells(left)) return false;
    copyColumn(left);
    return true;
  }
  if (!left.isNumber || !right.isNumber) return false;
  if (left.isExact && right.isExact && evaluateExactly(operation, left, right)) return true;
  if (op !== Op.Round) combineIntervals(op === Op.DivideRound ? Op.Divide : op, left, right, wantsGreater(operation));
  if (op >= Op.Round) roundIntervals(op === Op.Round ? left : spare(), operation.places, operation.rounding);
  return true;
}

function evaluateExactly(operation: Operation, left: Column, right: Column): bool {
  const op = operation.op;
  if (op === Op.Add || op === Op.Subtract) {
    addColumns(left, right, op === Op.Add ? 1 : -1);
  } else if (op === Op.Multiply && left.tag + right.tag <= u32(MAX_SCALE)) {
    multiplyColumns(left, right);
  } else if (op === Op.Divide) {
    return divideEvenly(left, right);
  } else if (op === Op.Choose) {
    chooseColumns(left, right, wantsGreater(operation));
  } else if (op === Op.Round && left.tag <= operation.places) {
    copyColumn(left);
  } else {
    const shift = i32(operation.places - left.tag + (op === Op.Round ? 0 : right.tag));
    if (op < Op.Round || abs(shift) > MAX_SCALE) return false;
    divideColumns(left, op === Op.Round ? null : right, shift, operation.rounding);
    spare().tag = operation.places;
  }
  return true;
}

function wantsGreater(operation: Operation): bool {
  return (operation.detail & Outcome.Greater) !== 0;
}

/** Leaves in the spare column a number with the sign of each comparison, or gives false. */
function compare(operation: Operation): bool {
  const left = operand(operation.left);
  const right = operand(operation.right);
  if ((left.isExact && right.isExact) || (left.tag === Tag.Date && right.tag === Tag.Date)) addColumns(left, right, -1);
  else if (left.isNumber && right.isNumber) combineIntervals(Op.BranchNumber, left, right, false);
  else if (left.tag === Tag.Text && right.tag === Tag.Text) compareTexts(left, right);
  else return false;
  return true;
}

/**
 * Sends to a place the active lanes whose sign in the spare column is among the outcomes. Gives the next operation
 * at which a lane will be active, or 0 if all have ended.
 */
function redirect(place: f64, outcomes: u32): usize {
  const onLess = i32x4.splat(-i32(outcomes & Outcome.Less));
  const onEqual = i32x4.splat(-i32((outcomes & Outcome.Equal) !== 0));
  const onGreater = i32x4.splat(-i32((outcomes & Outcome.Greater) !== 0));
  const target = f64x2.splat(place);
  const now = f64x2.splat(here);
  const zero = f64x2.splat(0);
  const signs = spare().lanes;
  let earliest = f64x2.splat(Infinity);
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const sign = v128.load(signs + pair);
    const holds = v128.bitselect(
      onLess,
      v128.bitselect(onGreater, onEqual, f64x2.gt(sign, zero)),
      f64x2.lt(sign, zero),
    );
    const before = v128.load(pair, PLACES);
    const after = v128.bitselect(target, before, v128.and(holds, f64x2.le(before, now)));
    v128.store(pair, after, PLACES);
    earliest = f64x2.pmin(earliest, after);
  }
  const next = min(f64x2.extract_lane(earliest, 0), f64x2.extract_lane(earliest, 1));
  return next === Infinity ? 0 : usize(max(next, here + OPERATION_SIZE));
}

// The dispatch loop: every operation in full, the plain way. `quick-loop.ts` runs ahead of it for as long as it can.

import {
  clearArray,
  copyValue,
  countOf,
  deleteElement,
  elementAt,
  elementFor,
  endIndex,
  neighbourIndex,
} from "./array";
import { callBuiltin, read } from "./builtin-call";
import { arg, setArguments } from "./call";
import { Cell } from "./cell";
import { compare } from "./compare";
import { fail, faulted, takeFault } from "./fault";
import { calculate, recycleRecipes, settle } from "./number/deferred";
import { divide, round } from "./number/number";
import { Operation } from "./operation";
import { isQuick, runQuickly } from "./quick-loop";
import { wordOf } from "./record";
import { packOutputs, seekRow, startRow } from "./rows";
import { isCalled, leaveFormula } from "./run/calls";
import { fetchItem, isFresh } from "./run/items";
import { canSkipLog, serve } from "./run/services";
import { Fault } from "./shared/faults";
import { Field, Status, Tag } from "./shared/layout";
import { OPERATION_SIZE, Op, Outcome } from "./shared/operations";
import { Header } from "./shared/records";
import { field, OVERDRAFT, setField, sliceEnd, spend, startSlice, stepsLeft } from "./task";
import { concatenate, like } from "./text/operators";

/** What an operation costs here, on top of the steps that its loop charges for it. */
const PLAIN_STEPS = 6;
const REQUEST_STEPS = 100;

export let isQuickLoopOn = true;

/** Lets tests hold the results of the quick loop and the lanes against the plain ones. */
export function useQuickLoop(isOn: bool): void {
  isQuickLoopOn = isOn;
}

/** Runs rows until all are done or the runtime is needed. The counter is left at the operation that stopped it. */
export function dispatch(start: usize): Status {
  let frame = field(Field.Frame);
  let counter = start;
  while (true) {
    if (isQuick(changetype<Operation>(counter).op) && isQuickLoopOn) counter = runQuickly(counter, frame);
    const operation = changetype<Operation>(counter);
    setField(Field.Counter, counter);
    if (stepsLeft < sliceEnd) return endSlice();
    counter += OPERATION_SIZE;
    spend(PLAIN_STEPS);

    switch (operation.op) {
      case Op.Return: {
        if (isCalled()) {
          counter = leaveFormula(operation) + OPERATION_SIZE;
          frame = field(Field.Frame);
          break;
        }
        const isPacked = packOutputs(operation.left, operation.right);
        if (faulted()) break;
        if (!isPacked) return Status.Return;
        if (!seekRow(field(Field.Row) + 1)) return Status.Done;
        counter = entry();
        if (!startRow()) return Status.Inputs;
        break;
      }
      case Op.Jump: {
        counter = operation.result;
        break;
      }
      case Op.Loop: {
        spend(operation.detail);
        if (stepsLeft < 0) fail(Fault.OutOfSteps);
        counter = operation.result;
        break;
      }
      case Op.Fetch:
      case Op.FetchInContext: {
        if (!isFresh(operation, operation.leftIn(frame)) && !fetchItem(operation)) return request(REQUEST_STEPS);
        break;
      }
      case Op.SkipLog: {
        if (canSkipLog(operation, frame)) counter = operation.result;
        break;
      }
      case Op.Request: {
        setArguments(operation.left, i32(operation.right));
        for (let index = 0; index < i32(operation.right); index++) settle(arg(index));
        if (!faulted()) return request(operation.detail);
        break;
      }
      case Op.Builtin: {
        callBuiltin(operation, operation.resultIn(frame));
        break;
      }
      case Op.BranchNumber:
      case Op.BranchDate:
      case Op.BranchText: {
        const left = operation.leftIn(frame);
        const right = operation.rightIn(frame);
        if (read(left) && read(right) && compare(left, right) & operation.detail) counter = operation.result;
        break;
      }
      case Op.ArraySet: {
        setElement(operation.leftIn(frame), operation.rightIn(frame), operation.resultIn(frame));
        break;
      }
      default: {
        if (operation.op >= Op.Table && operation.op <= Op.NamedClear) {
          if (!serve(operation, operation.resultIn(frame)) && !faulted()) return request(REQUEST_STEPS);
          if (frame !== field(Field.Frame)) counter = entry();
          frame = field(Field.Frame);
          break;
        }
        const left = operation.leftIn(frame);
        const right = operation.rightIn(frame);
        if (left.tag === Tag.NoResult && operation.op === Op.Move && operation.detail) {
          operation.resultIn(frame).set(left.bits, left.tag);
          break;
        }
        if (!read(left) || !read(right)) break;
        if (operation.op >= Op.ArrayGet) useArray(operation.op, operation.resultIn(frame), left, right);
        else evaluate(operation, operation.resultIn(frame), left, right);
      }
    }

    if (faulted()) return stopAtFault();
  }
}

/** The first operation of the formula that is running. */
export function entry(): usize {
  return wordOf(field(Field.Program), Header.Entry);
}

function request(steps: i32): Status {
  spend(steps);
  return Status.Request;
}

export function stopAtFault(): Status {
  setField(Field.Fault, takeFault());
  return Status.Fault;
}

function endSlice(): Status {
  startSlice();
  if (stepsLeft >= -OVERDRAFT) return Status.Slice;
  fail(Fault.OutOfSteps);
  return stopAtFault();
}

function evaluate(operation: Operation, result: Cell, left: Cell, right: Cell): void {
  const op = operation.op;
  if (op === Op.Move) {
    copyValue(result, left);
  } else if (op === Op.Concatenate) {
    concatenate(result, left, right);
  } else if (left.isNull || right.isNull) {
    result.setNull();
  } else if (op === Op.Like) {
    result.setCondition(like(left, right));
  } else if (op === Op.Choose) {
    const outcome: Outcome = compare(left, right);
    result.copy(outcome & operation.detail ? left : right);
  } else if (op === Op.Round) {
    round(result, left, operation.places, operation.rounding);
  } else if (op === Op.DivideRound) {
    divide(result, left, right);
    if (!faulted()) round(result, result, operation.places, operation.rounding);
  } else {
    calculate(op, result, left, right);
    if (!faulted()) recycleRecipes();
  }
}

function setElement(array: Cell, index: Cell, value: Cell): void {
  if (array.tag === Tag.NoResult) fail(Fault.Unset);
  if (read(index) && read(value) && index.isNull) fail(Fault.NullIndex);
  if (faulted()) return;
  const element = elementFor(array, index);
  if (element !== null) element.copy(value);
  if (value.tag === Tag.Text) spend(value.length >> 2);
}

function useArray(op: Op, result: Cell, array: Cell, index: Cell): void {
  let found: Cell | null = null;
  if (op === Op.ArrayCount) {
    result.setInteger(countOf(array));
  } else if (op === Op.ArrayClear) {
    clearArray(array);
  } else if (op === Op.ArrayFirst || op === Op.ArrayLast) {
    found = endIndex(array, op === Op.ArrayFirst ? 1 : -1);
  } else if (index.isNull) {
    if (op === Op.ArrayGet) fail(Fault.NullIndex);
    else if (op === Op.ArrayExists) result.setCondition(false);
    else if (op !== Op.ArrayDelete) result.setNull();
  } else if (op === Op.ArrayGet) {
    found = elementAt(array, index);
    if (found === null) fail(Fault.NoSuchElement);
  } else if (op === Op.ArrayExists) {
    result.setCondition(elementAt(array, index) !== null);
  } else if (op === Op.ArrayDelete) {
    deleteElement(array, index);
  } else {
    found = neighbourIndex(array, index, op === Op.ArrayNext ? 1 : -1);
  }
  if (found === null) return;
  result.copy(found);
  if (found.tag === Tag.Text) spend(found.length >> 2);
}

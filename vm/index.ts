// What the runtime calls. Nothing here traps or calls back: a run that needs the host returns a status, and is resumed.

import { arenaAllocate, clearArena } from "./arena";
import { appendPage, clearArray, countOf, elementFor, endIndex, neighbourIndex } from "./array";
import { cellAt } from "./cell";
import { dispatch, entry, isQuickLoopOn, stopAtFault } from "./dispatch";
import { faulted } from "./fault";
import { release } from "./heap";
import { listWanted } from "./lanes/items";
import { continueLanes, runLanes } from "./lanes/loop";
import { settle } from "./number/deferred";
import { Operation } from "./operation";
import { endRow, seekRow, startRow } from "./rows";
import { datedProgram } from "./run/calls";
import { takeAnswer } from "./run/services";
import { Field, Status, Tag } from "./shared/layout";
import { enter, field, fieldAddress, leave, spend, startSlice } from "./task";

export { useQuickLoop } from "./dispatch";
export { allocate, heapTop, limitHeap, release } from "./heap";
export { unlistUnset } from "./lanes/items";
export { narrowOutputs } from "./rows";
export { forgetDated } from "./run/dated";

/** What it costs the runtime to write one element of a list. */
const ELEMENT_STEPS: i32 = 8;

export function datedCallee(task: usize, name: usize): usize {
  enter(task);
  return datedProgram(name);
}

/** Runs a batch's rows side by side. Gives the number that it finished, or −1 if the lanes want an item. */
export function startLanes(task: usize): i32 {
  enter(task);
  return isQuickLoopOn ? runLanes() : 0;
}

/** Marks the cells of the paused lanes that want the item `Unset`, and the rest `Pending`. */
export function listLanes(task: usize, answers: usize): void {
  enter(task);
  listWanted(answers);
}

export function resumeLanes(task: usize, answers: usize, stride: usize): i32 {
  enter(task);
  return continueLanes(answers, stride);
}

/** Starts the task's current row, or the next that is not finished. */
export function start(task: usize): Status {
  enter(task);
  if (!seekRow(field(Field.Row))) return Status.Done;
  startSlice();
  const status = startRow() ? dispatch(entry()) : Status.Inputs;
  leave();
  return status;
}

export function resume(task: usize, counter: usize): Status {
  enter(task);
  const status = dispatch(counter);
  leave();
  return status;
}

/** Goes on from a request, with the answer that the runtime has put in the task's `Answer`. */
export function answer(task: usize): Status {
  enter(task);
  const next = takeAnswer(changetype<Operation>(field(Field.Counter)), cellAt(fieldAddress(Field.Answer)));
  const status = faulted() ? stopAtFault() : dispatch(next);
  leave();
  return status;
}

/** Charges the runtime's work to the run's budget. */
export function charge(task: usize, steps: i32): void {
  enter(task);
  spend(steps);
  leave();
}

/** Gives back the memory of the task's last row. */
export function clearTask(task: usize): void {
  enter(task);
  endRow();
  clearArena(false);
}

export function releaseTask(task: usize): void {
  clearTask(task);
  release(task);
}

// The rest let the runtime read and write a stopped task's cells. Those that need memory give 0 when there is none, and
// leave the reason in the task's `Fault`.

function unlessFaulted(result: usize): usize {
  if (!faulted()) return result;
  stopAtFault();
  return 0;
}

export function settleCell(task: usize, cell: usize): usize {
  enter(task);
  settle(cellAt(cell));
  return unlessFaulted(cell);
}

export function reserveWords(task: usize, cell: usize, count: i32, tag: Tag): usize {
  enter(task);
  return unlessFaulted(cellAt(cell).reserve(count, tag));
}

/** Room that no cell owns, and that lasts for the row. */
export function reserveBytes(task: usize, bytes: usize): usize {
  enter(task);
  return unlessFaulted(arenaAllocate(bytes));
}

export function emptyArray(task: usize, array: usize): void {
  enter(task);
  clearArray(cellAt(array));
}

export function addElement(task: usize, array: usize, index: usize): usize {
  enter(task);
  return unlessFaulted(changetype<usize>(elementFor(cellAt(array), cellAt(index))));
}

/** Extends a list by up to a page of elements, and gives the first one's cell. */
export function addElements(task: usize, array: usize, count: i32): usize {
  enter(task);
  spend(ELEMENT_STEPS * count);
  leave();
  return unlessFaulted(appendPage(cellAt(array), count));
}

export function countElements(array: usize): i32 {
  return countOf(cellAt(array));
}

/** The cell of the index after this one, or of the first after 0; 0 at the end. Its element's cell follows it. */
export function nextIndex(array: usize, index: usize): usize {
  return changetype<usize>(index === 0 ? endIndex(cellAt(array), 1) : neighbourIndex(cellAt(array), cellAt(index), 1));
}

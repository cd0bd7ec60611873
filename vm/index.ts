// What the runtime calls. Nothing here traps or calls back: a run that needs the host returns a status, and is resumed.

import { clearArena } from "./arena";
import { clearArray, countOf, elementFor, endIndex, neighbourIndex } from "./array";
import { cellAt } from "./cell";
import { dispatch, isQuickLoopOn } from "./dispatch";
import { takeFault } from "./fault";
import { release } from "./heap";
import { listWanted } from "./lanes/items";
import { continueLanes, runLanes } from "./lanes/loop";
import { settle } from "./number/deferred";
import { seekRow, startRow } from "./rows";
import { Fault } from "./shared/faults";
import { Field, Status, Tag } from "./shared/layout";
import { enter, field, leave } from "./task";

export { useQuickLoop } from "./dispatch";
export { allocate, heapTop, release } from "./heap";
export { unlistUnset } from "./lanes/items";
export { narrowOutputs } from "./rows";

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

export function resumeLanes(task: usize, answers: usize, defaultSlot: usize, flagSlot: usize): i32 {
  enter(task);
  return continueLanes(answers, defaultSlot, flagSlot);
}

/** Starts the task's current row, or the next that is not finished. */
export function start(task: usize): Status {
  enter(task);
  if (!seekRow(field(Field.Row))) return Status.Done;
  const status = startRow() ? dispatch(field(Field.Entry)) : Status.Inputs;
  leave();
  return status;
}

export function resume(task: usize, counter: usize): Status {
  enter(task);
  const status = dispatch(counter);
  leave();
  return status;
}

/** Gives back the memory of the task's last row. */
export function clearTask(task: usize): void {
  enter(task);
  clearArena();
}

export function releaseTask(task: usize): void {
  clearTask(task);
  release(task);
}

// The rest let the runtime read and write a stopped task's cells. Those that need memory give 0 when there is none.

export function settleCell(task: usize, cell: usize): bool {
  enter(task);
  settle(cellAt(cell));
  return takeFault() === Fault.None;
}

export function reserveWords(task: usize, cell: usize, count: i32, tag: Tag): usize {
  enter(task);
  const words = cellAt(cell).reserve(count, tag);
  takeFault();
  return words;
}

export function emptyArray(task: usize, array: usize): void {
  enter(task);
  clearArray(cellAt(array));
}

export function addElement(task: usize, array: usize, index: usize): usize {
  enter(task);
  const element = changetype<usize>(elementFor(cellAt(array), cellAt(index)));
  return takeFault() === Fault.None ? element : 0;
}

export function countElements(array: usize): i32 {
  return countOf(cellAt(array));
}

/** The cell of the index after this one, or of the first after 0; 0 at the end. Its element's cell follows it. */
export function nextIndex(array: usize, index: usize): usize {
  return changetype<usize>(index === 0 ? endIndex(cellAt(array), 1) : neighbourIndex(cellAt(array), cellAt(index), 1));
}

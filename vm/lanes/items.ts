// Lanes pause at an item, and the runtime asks the host for each active one. Its answers come as a cell for each lane.

import { cellAt } from "../cell";
import { takeFault } from "../fault";
import { wordOf } from "../record";
import { findDatedGlobal } from "../run/items";
import { Fault } from "../shared/faults";
import { CELL_SIZE, Tag } from "../shared/layout";
import { OPERATION_SIZE } from "../shared/operations";
import { Item } from "../shared/records";
import { longestText } from "../task";
import { findCoefficients, gatherCells, takeDefault } from "./gather";
import { Column, columnAt, drop, here, isActive, LANE, lanesEnd, operand, PLACES, restoreLanes, spare } from "./lanes";
import { merge } from "./store";

const GLOBAL: usize = memory.data(CELL_SIZE, 8);

/** Sends on the lanes that have the item already, and says whether any is left. */
export function passFetched(item: Column): bool {
  let isWanted = false;
  for (let lane: usize = 0; lane < lanesEnd && !(isWanted && item.tag === Tag.Unset); lane += LANE) {
    if (!isActive(lane)) continue;
    if (item.tag === Tag.Unset || isNaN(load<f64>(item.lanes + lane))) isWanted = true;
    else store<f64>(lane, here + OPERATION_SIZE, PLACES);
  }
  return isWanted;
}

export function listWanted(answers: usize): void {
  restoreLanes();
  for (let lane: usize = 0, cell = answers; lane < lanesEnd; lane += LANE, cell += CELL_SIZE) {
    cellAt(cell).tag = isActive(lane) ? Tag.Unset : Tag.Pending;
  }
}

/** Follows `listWanted`. A variable on the stack has been read, so a lane in which it is unset must fail unasked. */
export function unlistUnset(answers: usize, slot: usize): void {
  const variable = operand(slot);
  for (let lane: usize = 0, cell = answers; lane < lanesEnd; lane += LANE, cell += CELL_SIZE) {
    if (variable.tag === Tag.Unset || isNaN(load<f64>(variable.lanes + lane))) cellAt(cell).tag = Tag.Pending;
  }
}

/** Gives every active lane the value that the VM has kept, or gives false if it has none. */
export function takeDatedGlobal(item: usize): bool {
  const known = findDatedGlobal(item);
  if (known === null || (known.tag === Tag.Text && known.length > longestText())) return false;
  const copy = cellAt(GLOBAL);
  copy.forget();
  if (!known.isNull) copy.copyWithWords(known);
  if (takeFault() !== Fault.None) return false;
  takeAnswers(item, GLOBAL, 0);
  return true;
}

/** The stride is the distance between one lane's cell and the next one's. */
export function takeAnswers(item: usize, answers: usize, stride: usize): void {
  const values = spare();
  gatherCells(values, answers, stride);
  if (wordOf(item, Item.WasDefaulted) !== 0) flagActive(columnAt(wordOf(item, Item.WasDefaulted)), values);
  takeDefault(values, values.lanes, wordOf(item, Item.Default));
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    if (isNaN(load<f64>(values.lanes + lane)) && isActive(lane)) drop(lane);
  }
  if (values.tag === 0) findCoefficients(values);
  if (values.tag !== Tag.Unset) merge(columnAt(wordOf(item, Item.Slot)));
}

function flagActive(flags: Column, values: Column): void {
  flags.tag = 0;
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    if (isActive(lane)) store<f64>(flags.lanes + lane, f64(isNaN(load<f64>(values.lanes + lane))));
  }
}

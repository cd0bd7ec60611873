// Lanes pause at an item, and the runtime asks the host for each active one. Its answers come as a cell or a double for
// each lane, or as one cell for all.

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
import {
  Column,
  columnAt,
  dropUnless,
  here,
  isActive,
  LANE,
  lanesEnd,
  operand,
  PAIR,
  PLACES,
  restoreLanes,
  spare,
  spread,
  state,
} from "./lanes";
import { merge, replace } from "./store";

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

/** The stride is the distance between one lane's answer and the next one's. With a `LANE`'s, they are bare doubles. */
export function takeAnswers(item: usize, answers: usize, stride: usize): void {
  const values = spare();
  const isShared = stride === 0 && cellAt(answers).tag !== Tag.Wide && cellAt(answers).tag <= u32(Tag.Date);
  const source = stride === LANE ? answers : values.lanes;
  if (isShared) spread(values, cellAt(answers));
  else if (stride === LANE) values.tag = 0;
  else gatherCells(values, answers, stride);
  if (wordOf(item, Item.WasDefaulted) !== 0) flagActive(columnAt(wordOf(item, Item.WasDefaulted)), source);
  if (!isShared) takeDefault(values, source, wordOf(item, Item.Default));
  const now = f64x2.splat(here);
  const isUsable = i32x4.splat(-i32(values.tag !== Tag.Wide));
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const value = v128.load(values.lanes + pair);
    inline.always(dropUnless(pair, now, v128.and(isUsable, f64x2.eq(value, value))));
  }
  if (values.tag === 0 && !isShared) findCoefficients(values);
  if (values.tag === Tag.Unset || values.tag === Tag.Wide) return;
  const target = columnAt(wordOf(item, Item.Slot));
  if (target.tag === Tag.Unset && f64(state().furthest) <= here) replace(target);
  else merge(target);
}

function flagActive(flags: Column, values: usize): void {
  flags.tag = 0;
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    if (isActive(lane)) store<f64>(flags.lanes + lane, f64(isNaN(load<f64>(values + lane))));
  }
}

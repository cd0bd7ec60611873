// Database items and globals. A slot keeps its item for the rest of the row, so in most formulas the host is asked once
// and that is all. Where contexts change or formulas call each other, the run also remembers each answer under the
// contexts that the item depends on.

import { copyArray, countOf, fillNulls, moveValue } from "../array";
import { Cell, cellAt } from "../cell";
import { fail, failAbout, faulted } from "../fault";
import { Operation } from "../operation";
import { wordOf } from "../record";
import { Fault } from "../shared/faults";
import { Field, ItemRead, Tag } from "../shared/layout";
import { Op } from "../shared/operations";
import { Item, ItemKind } from "../shared/records";
import { field, fieldAddress, longestText, setField } from "../task";
import { addContextsToKey, effectiveDate } from "./contexts";
import { findDated, isHostDated, KeyKind, keepDated, startDatedKey } from "./dated";
import { addWord, findOrAdd, HashTable, keyLength, startKey } from "./hash-table";

/** An operation's freshness cell holds the serial of the contexts in which it last ran, below the entry that it read. */
const ENTRY_SHIFT: i64 = 32;

export function remembered(): HashTable {
  return changetype<HashTable>(fieldAddress(Field.Remembered));
}

function cellOf(item: usize, slot: Item): Cell {
  return cellAt(field(Field.Frame) + wordOf(item, slot));
}

export function isFresh(operation: Operation, freshness: Cell): bool {
  return freshness.tag !== Tag.Unset && (operation.op === Op.Fetch || freshness.words === field(Field.ContextSerial));
}

export function isDatedGlobal(item: usize): bool {
  return wordOf(item, Item.Kind) === ItemKind.Global && isHostDated();
}

function setKeyOfGlobal(item: usize): void {
  startDatedKey(KeyKind.Global, effectiveDate());
  addWord(wordOf(item, Item.Name));
}

/** Null if the host must be asked, as it is again for the reason why a global with no default is missing. */
export function findDatedGlobal(item: usize): Cell | null {
  setKeyOfGlobal(item);
  const known = findDated();
  return known !== null && known.isUnset && cellOf(item, Item.Default).isUnset ? null : known;
}

/** Gives false if the host must be asked. `Subject` is then the entry that awaits the answer, or 0. */
export function fetchItem(operation: Operation): bool {
  const item = operation.result;
  setField(Field.Subject, 0);
  setField(Field.IsInStartingContexts, 1);
  if (isDatedGlobal(item)) {
    const known = findDatedGlobal(item);
    if (known !== null) fill(operation, known, false);
    return known !== null;
  }
  if (!field(Field.RemembersItems) || wordOf(item, Item.Kind) === ItemKind.System) return false;
  startKey(wordOf(item, Item.Name));
  addContextsToKey(item);
  const entry = findOrAdd(remembered());
  if (entry === null || faulted()) return true;
  if (entry.tag === Tag.Pending) {
    setField(Field.Subject, changetype<usize>(entry));
    setField(Field.IsInStartingContexts, usize(keyLength === 1));
    return false;
  }
  const freshness = operation.leftIn(field(Field.Frame));
  const isHeld = freshness.tag !== Tag.Unset && usize(freshness.bits >> ENTRY_SHIFT) === changetype<usize>(entry);
  if (isHeld) markFresh(operation, changetype<usize>(entry));
  else fill(operation, entry, true);
  return true;
}

export function takeItem(operation: Operation, answer: Cell): void {
  const entry = changetype<Cell | null>(field(Field.Subject));
  if (entry !== null) {
    moveValue(entry, answer);
    if (!faulted()) fill(operation, entry, true);
    return;
  }
  if (isDatedGlobal(operation.result) && answer.tag !== Tag.Array) {
    setKeyOfGlobal(operation.result);
    keepDated(answer);
  }
  fill(operation, answer, false);
}

/** A remembered answer lasts for the row, so the slot shares its words. */
function fill(operation: Operation, answer: Cell, isRemembered: bool): void {
  const item = operation.result;
  const slot = cellOf(item, Item.Slot);
  const fallback = cellOf(item, Item.Default);
  let isDefaulted = answer.tag >= u32(Tag.Null);
  if (isDefaulted) {
    if (fallback.isUnset) failAbout(Fault.MissingItem, changetype<usize>(answer));
    else slot.set(fallback.bits, fallback.tag);
  } else if (answer.tag === Tag.Array) {
    if (isRemembered) copyArray(slot, answer);
    else moveValue(slot, answer);
    if (wordOf(item, Item.ElementDefault) !== 0) fillNulls(slot, cellOf(item, Item.ElementDefault));
    isDefaulted = countOf(slot) === 0 && !fallback.isUnset;
  } else if (answer.tag === Tag.Text && answer.length > longestText()) {
    fail(Fault.TextTooLong);
  } else if (isRemembered) {
    slot.set(answer.bits, answer.tag);
  } else {
    slot.copyWithWords(answer);
  }
  if (wordOf(item, Item.WasDefaulted) !== 0) cellOf(item, Item.WasDefaulted).setCondition(isDefaulted);
  setField(Field.ItemRead, isDefaulted ? ItemRead.Default : ItemRead.Value);
  markFresh(operation, isRemembered ? changetype<usize>(answer) : 0);
}

function markFresh(operation: Operation, entry: usize): void {
  if (operation.op === Op.Fetch) return;
  operation.leftIn(field(Field.Frame)).setInteger((i64(entry) << ENTRY_SHIFT) | i64(field(Field.ContextSerial)));
}

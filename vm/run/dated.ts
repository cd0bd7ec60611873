// The answers of hosts whose globals, tables, lookups and formulas depend only on the effective date. They outlast
// every run, so they have a task of their own, which never runs and is there for its arena. When that is full it is
// emptied, so a run copies what it takes from here.

import { clearArena } from "../arena";
import { Cell } from "../cell";
import { takeFault } from "../fault";
import { heapLimit } from "../heap";
import { Fault } from "../shared/faults";
import { Field, Tag } from "../shared/layout";
import { field, setField, switchTo, task } from "../task";
import { addBits, addWord, find, findOrAdd, HashTable, startKey } from "./hash-table";

const OWNER: usize = memory.data(Field.End * 4, 16);
const MOST_BYTES: usize = 4 << 20;

/** What opens a key. Every item's name is a larger number. */
export const enum KeyKind {
  Formula,
  Global,
  Lookup,
  Table,
}

function answers(): HashTable {
  return changetype<HashTable>(OWNER + Field.Remembered * 4);
}

export function isHostDated(): bool {
  return field(Field.DatedHost) !== 0;
}

export function startDatedKey(kind: KeyKind, date: i64): void {
  startKey(kind);
  addWord(field(Field.DatedHost));
  addBits(date);
}

/** The host's answer for the key, or null if it has not been asked. */
export function findDated(): Cell | null {
  return find(answers());
}

/** An answer for which there is no room is not kept. */
export function keepDated(answer: Cell): void {
  const running = task;
  switchTo(OWNER);
  setField(Field.MemoryBudget, min(MOST_BYTES, heapLimit() >> 3));
  const entry = findOrAdd(answers());
  if (entry !== null) entry.copyWithWords(answer);
  // The lower half of its bits is the place of a reason among those of one run.
  if (entry !== null && entry.tag === Tag.Unset) entry.bits &= -1 << 32;
  if (takeFault() !== Fault.None) clearArena(false);
  switchTo(running);
}

export function forgetDated(): void {
  switchTo(OWNER);
  clearArena(false);
}

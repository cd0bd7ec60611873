// A run's own working storage and named values. Those that a caller shares between runs are served by the runtime.

import { copyValue, releaseCell } from "../array";
import { arg, argCount } from "../call";
import { Cell } from "../cell";
import { failAbout } from "../fault";
import { Fault } from "../shared/faults";
import { Field } from "../shared/layout";
import { Op } from "../shared/operations";
import { epoch, field, fieldAddress, nextEpoch } from "../task";
import { addWords, Entry, find, findOrAdd, HashTable, remove, removeAll, startKey } from "./hash-table";

/**
 * A name is nearly always a constant, whose bits stand for it as long as the row lasts. So the entries last used are
 * kept by those bits, which spares hashing the name. They serve only while the epoch is the same.
 */
@unmanaged
class Recent {
  nameBits: i64 = 0;
  epoch: u64 = 0;
  kind: usize = 0;
  entry: Entry | null = null;
}

const RECENT_BITS: u32 = 4;
const RECENT: usize = memory.data(32 << RECENT_BITS, 8);

/** Each type has names of its own among the named values, so SET_TEXT does not disturb what SET_NUMBER kept. */
function setKey(kind: usize, name: Cell): void {
  startKey(kind);
  addWords(name, true);
}

/** The kind is a named value's type, or 0 for working storage. */
function entryFor(table: HashTable, kind: usize, name: Cell, adds: bool): Entry | null {
  const recent = changetype<Recent>(RECENT + (((u32(name.words) * 0x9e3779b1) >> (32 - RECENT_BITS)) << 5));
  if (recent.nameBits === name.bits && recent.epoch === epoch && recent.kind === kind) return recent.entry;
  setKey(kind, name);
  const entry = adds ? findOrAdd(table) : find(table);
  if (entry === null || name.words === name.buffer) return entry;
  recent.nameBits = name.bits;
  recent.epoch = epoch;
  recent.kind = kind;
  recent.entry = entry;
  return entry;
}

function keep(entry: Entry | null, type: usize, value: Cell): void {
  if (entry === null) return;
  if (entry.buffer !== 0 && entry.type !== type) releaseCell(entry);
  entry.type = type;
  copyValue(entry, value);
}

/** Gives false if the runtime must do it: the storage is the caller's, or a null name is to be refused. */
export function useStorage(op: Op, result: Cell, type: usize): bool {
  if (field(Field.SharesStorage) || (argCount > 0 && arg(0).isNull)) return false;
  const isNamed = op >= Op.NamedSet;
  const table = changetype<HashTable>(fieldAddress(isNamed ? Field.NamedValues : Field.Storage));
  const kind: usize = isNamed ? type : 0;
  if (op === Op.StorageSet || op === Op.NamedSet) {
    keep(inline.always(entryFor(table, kind, arg(0), true)), type, arg(1));
  } else if (op === Op.StorageDelete || op === Op.NamedClear) {
    nextEpoch();
    if (argCount > 0) setKey(kind, arg(0));
    if (argCount > 0) remove(table);
    else removeAll(table);
  } else {
    const entry = inline.always(entryFor(table, kind, arg(0), false));
    if (op === Op.StorageHas) result.setCondition(entry !== null && (argCount < 2 || entry.type === type));
    else if (entry !== null && entry.type !== type) failAbout(Fault.TypeMismatch, entry.type);
    else if (entry !== null) copyValue(result, entry);
    else if (isNamed) result.setNull();
    else copyValue(result, arg(1));
  }
  if (op === Op.NamedSet || op === Op.NamedClear) result.setInteger(0);
  return true;
}

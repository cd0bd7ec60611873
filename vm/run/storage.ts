// A run's own working storage and named values. Those that a caller shares between runs are served by the runtime.

import { copyValue, releaseCell } from "../array";
import { arg, argCount } from "../call";
import { Cell } from "../cell";
import { failAbout } from "../fault";
import { Fault } from "../shared/faults";
import { Field } from "../shared/layout";
import { Op } from "../shared/operations";
import { field, fieldAddress } from "../task";
import { addWords, find, findOrAdd, HashTable, remove, removeAll, startKey } from "./hash-table";

function keep(table: HashTable, type: usize, value: Cell): void {
  const entry = findOrAdd(table);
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
  if (argCount > 0) {
    // Each type has names of its own among the named values, so SET_TEXT does not disturb what SET_NUMBER kept.
    startKey(isNamed ? type : 0);
    addWords(arg(0), true);
  }
  if (op === Op.StorageSet || op === Op.NamedSet) {
    keep(table, type, arg(1));
  } else if (op === Op.StorageDelete || op === Op.NamedClear) {
    if (argCount > 0) remove(table);
    else removeAll(table);
  } else {
    const entry = find(table);
    if (op === Op.StorageHas) result.setCondition(entry !== null && (argCount < 2 || entry.type === type));
    else if (entry !== null && entry.type !== type) failAbout(Fault.TypeMismatch, entry.type);
    else if (entry !== null) copyValue(result, entry);
    else if (isNamed) result.setNull();
    else copyValue(result, arg(1));
  }
  if (op === Op.NamedSet || op === Op.NamedClear) result.setInteger(0);
  return true;
}

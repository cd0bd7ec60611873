// GET_TABLE_VALUE and GET_LOOKUP_MEANING. The arguments are the keys, and then perhaps a default or a date.

import { arg } from "../call";
import { Cell } from "../cell";
import { Tag } from "../shared/layout";
import { TableCall } from "../shared/records";
import { effectiveDate } from "./contexts";
import { findDated, isHostDated, KeyKind, keepDated, startDatedKey } from "./dated";
import { addWords } from "./hash-table";

function setKey(call: u32): void {
  const keys = i32(call & TableCall.Keys);
  startDatedKey(
    keys === 3 ? KeyKind.Table : KeyKind.Lookup,
    call & TableCall.HasDate ? arg(keys).bits : effectiveDate(),
  );
  for (let index = 0; index < keys; index++) addWords(arg(index), false);
}

function giveNoValue(result: Cell, call: u32): void {
  if (call & TableCall.HasDefault) result.copy(arg(call & TableCall.Keys));
  else result.setNull();
}

function give(result: Cell, call: u32, answer: Cell): void {
  if (answer.tag === Tag.Unset) giveNoValue(result, call);
  else result.setText(answer.words, answer.isNull ? 0 : answer.length);
}

/** Gives false if the host must be asked, as it is again for the reason why a row with no default is missing. */
export function readTable(result: Cell, call: u32): bool {
  for (let index = i32(call & TableCall.Keys) - i32(!(call & TableCall.HasDate)); index >= 0; index--) {
    if (!arg(index).isNull) continue;
    giveNoValue(result, call);
    return true;
  }
  if (!isHostDated()) return false;
  setKey(call);
  const known = findDated();
  if (known === null || (known.isUnset && !(call & TableCall.HasDefault))) return false;
  give(result, call, known);
  return true;
}

/** An answer that is unset stands for no row, and comes only where there is a default. */
export function takeTableValue(result: Cell, call: u32, answer: Cell): void {
  if (isHostDated()) {
    setKey(call);
    keepDated(answer);
  }
  give(result, call, answer);
}

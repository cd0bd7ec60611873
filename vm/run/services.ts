// The operations that reach beyond their own formula. The VM does each if it can, and otherwise stops for the runtime,
// which may come back with the host's answer.

import { moveValue } from "../array";
import { readArguments } from "../builtin-call";
import { arg, argCount, setArguments } from "../call";
import { Cell, cellAt } from "../cell";
import { Operation } from "../operation";
import { FIRST_DAY, SECONDS_PER_DAY } from "../shared/calendar";
import { Field, Tag } from "../shared/layout";
import { OPERATION_SIZE, Op } from "../shared/operations";
import { field } from "../task";
import { execute, getOutput, isExecutable, setInput, takeLink } from "./calls";
import { changedContext, getContext, restoreContexts, saveContexts, setContext } from "./contexts";
import { takeItem } from "./items";
import { useStorage } from "./storage";
import { readTable, takeTableValue } from "./tables";

function nameOf(operation: Operation): usize {
  return cellAt(field(Field.Frame) + operation.nameSlot).words;
}

/** Gives false if the runtime is needed. */
export function serve(operation: Operation, result: Cell): bool {
  if (!inline.always(readArguments(operation))) return true;
  const op = operation.op;
  switch (op) {
    case Op.Table:
      return readTable(result, operation.detail);
    case Op.Log:
      return !field(Field.HasListener);
    case Op.SaveContexts:
      saveContexts();
      return true;
    case Op.SetContext:
      setContext(nameOf(operation), arg(0));
      return true;
    case Op.RestoreContexts:
      restoreContexts();
      return true;
    case Op.GetContext:
      return getContext(result, nameOf(operation), operation.detail, arg(0));
    case Op.ContextIsSet: {
      const changed = changedContext(nameOf(operation));
      if (changed !== null) result.setCondition(!changed.isNull);
      return changed !== null;
    }
    case Op.SetInput:
      return setInput(nameOf(operation), operation.detail, argCount > 1 ? arg(1) : null);
    case Op.Execute:
      return execute(operation, nameOf(operation));
    case Op.IsExecutable:
      return isExecutable(result, nameOf(operation));
    case Op.GetOutput:
      getOutput(result, nameOf(operation), operation.detail, arg(1));
      return true;
    default:
      return useStorage(op, result, op === Op.StorageHas ? nameOf(operation) : operation.detail);
  }
}

/** Takes the answer to the operation that stopped, and gives the operation to go on from. */
export function takeAnswer(operation: Operation, answer: Cell): usize {
  const op = operation.op;
  if (op === Op.Fetch || op === Op.FetchInContext) {
    takeItem(operation, answer);
  } else if (op === Op.Execute || op === Op.IsExecutable) {
    takeLink(nameOf(operation), answer);
    return changetype<usize>(operation);
  } else if (op === Op.Table) {
    setArguments(operation.left, i32(operation.right));
    takeTableValue(operation.resultIn(field(Field.Frame)), operation.detail, answer);
  } else {
    moveValue(operation.resultIn(field(Field.Frame)), answer);
  }
  return changetype<usize>(operation) + OPERATION_SIZE;
}

/** What a value in a log line takes of the room that `SkipLog` allows for texts. It is all of it if the line could fail. */
export function lengthInLog(bits: i64, tag: u32): i32 {
  const couldFail = tag >= u32(Tag.Unset) || (tag === Tag.Date && bits < i64(FIRST_DAY) * SECONDS_PER_DAY);
  return couldFail ? 1 << 16 : tag === Tag.Text ? i32(bits >> 32) : 0;
}

/** Whether nobody would see the line, and making it could not fail. */
export function canSkipLog(operation: Operation, frame: usize): bool {
  if (field(Field.HasListener)) return false;
  let room = i32(operation.detail);
  for (let entry = operation.left; entry < operation.left + (operation.right << 2); entry += 4) {
    const value = cellAt(frame + load<usize>(entry));
    room -= lengthInLog(value.bits, value.tag);
  }
  return room >= 0;
}

import { arg, setArguments } from "./call";
import { Cell } from "./cell";
import { fail, faulted } from "./fault";
import { callRoutine, takesNull } from "./generated/routines";
import { settle } from "./number/deferred";
import { Operation } from "./operation";
import { Fault } from "./shared/faults";

/** Gets an operand ready, or fails. */
export function read(cell: Cell): bool {
  if (cell.isUnset) fail(Fault.Unset);
  else inline.always(settle(cell));
  return !faulted();
}

/** Makes the slots that an operation lists the arguments, and gets each ready, or fails. */
export function readArguments(operation: Operation): bool {
  setArguments(operation.left, i32(operation.right));
  for (let index = 0; index < i32(operation.right); index++) {
    if (!inline.always(read(inline.always(arg(index))))) return false;
  }
  return true;
}

export function callBuiltin(operation: Operation, result: Cell): void {
  if (!inline.always(readArguments(operation))) return;
  let hasNull = false;
  for (let index = 0; index < i32(operation.right); index++) if (inline.always(arg(index)).isNull) hasNull = true;
  if (hasNull && !takesNull(operation.detail)) result.setNull();
  else callRoutine(operation.detail, result);
}

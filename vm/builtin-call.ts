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

export function callBuiltin(operation: Operation, result: Cell): void {
  setArguments(operation.left, i32(operation.right));
  let hasNull = false;
  for (let index = 0; index < i32(operation.right); index++) {
    const argument = inline.always(arg(index));
    if (!inline.always(read(argument))) return;
    if (argument.isNull) hasNull = true;
  }
  if (hasNull && !takesNull(operation.detail)) result.setNull();
  else callRoutine(operation.detail, result);
}

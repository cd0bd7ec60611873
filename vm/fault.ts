import { Fault } from "./shared/faults";
import { Field } from "./shared/layout";
import { setField } from "./task";

/** The first thing that went wrong in the operation under way. The dispatch loop stops when it is set. */
export let fault: Fault = Fault.None;

export function fail(reason: Fault): void {
  if (fault === Fault.None) fault = reason;
}

export function failAbout(reason: Fault, subject: usize): void {
  setField(Field.Subject, subject);
  fail(reason);
}

export function faulted(): bool {
  return fault !== Fault.None;
}

export function takeFault(): Fault {
  const taken = fault;
  fault = Fault.None;
  return taken;
}

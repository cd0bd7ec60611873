/** What can go wrong in the VM. `runtime/engine/faults.ts` gives each an error code and a message. */
export const enum Fault {
  None,
  /** An operand has no value. The runtime works out which, and why. */
  Unset,
  OutOfSteps,
  OutOfMemory,
  DivideByZero,
  NumberTooLarge,
  TooManyPlaces,
  FractionalPowerOfNegative,
  TextTooLong,
  NoSuchElement,
  NullIndex,
  IndexTooLarge,
}

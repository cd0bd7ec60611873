import { Fault } from "../../vm/shared/faults.js";
import { type ErrorCode, Failure } from "../errors.js";
import type { Value } from "../values/value.js";

/** What the operation that failed was doing. */
export interface FaultDetails {
  /** The built-in's name, or the array's. Empty for an operator. */
  readonly name: string;
  /** The built-in's arguments, the operator's operands, or the array's index. */
  readonly args: readonly (Value | undefined)[];
  readonly longestText: number;
}

/** A value as a formula would write it, cut short if it is long. */
export function quote(value: unknown): string {
  const text = String(value);
  const shown = text.length > 80 ? `${text.slice(0, 77)}...` : text;
  return typeof value === "string" ? `'${shown}'` : shown;
}

type DescribedFault = Exclude<Fault, Fault.None | Fault.Unset | Fault.OutOfSteps | Fault.OutOfMemory>;

const FAULTS: Record<DescribedFault, (details: FaultDetails) => [ErrorCode, string]> = {
  [Fault.DivideByZero]: () => ["DIVIDE_BY_ZERO", "division by zero"],
  [Fault.NumberTooLarge]: () => ["VALUE_OUT_OF_RANGE", "the result is too large: a number must be smaller than 1E126"],
  [Fault.TooManyPlaces]: ({ name, args }) => ["VALUE_OUT_OF_RANGE", `${name} takes at most 40 places, not ${args[1]}`],
  [Fault.FractionalPowerOfNegative]: ({ args }) => [
    "VALUE_OUT_OF_RANGE",
    `the negative number ${args[0]} cannot be raised to the fractional power ${args[1]}`,
  ],
  [Fault.TextTooLong]: ({ longestText }) => [
    "VALUE_OUT_OF_RANGE",
    `the text would be longer than ${longestText} characters`,
  ],
  [Fault.NoSuchElement]: ({ name, args }) => [
    "NO_DATA_FOUND",
    `${name} has no element ${quote(args[0])}; test for it first with ${name}.EXISTS`,
  ],
  [Fault.NullIndex]: ({ name }) => ["NULL_DATA_FOUND", `the index of ${name} is null`],
  [Fault.IndexTooLarge]: ({ name, args }) => [
    "VALUE_OUT_OF_RANGE",
    `${args[0]} is too large for an index of ${name}, which must be within ±${Number.MAX_SAFE_INTEGER}`,
  ],
};

export function describeFault(fault: DescribedFault, details: FaultDetails): Failure {
  const [code, reason] = FAULTS[fault](details);
  return new Failure(code, reason, details.name || undefined);
}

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

/** `explain.ts` has the rest, which need more than the operands to explain. */
type DescribedFault = Exclude<
  Fault,
  | Fault.None
  | Fault.Unset
  | Fault.OutOfSteps
  | Fault.OutOfMemory
  | Fault.EngineOutOfMemory
  | Fault.MissingItem
  | Fault.TypeMismatch
  | Fault.BadArgument
  | Fault.BadEffectiveDate
  | Fault.CannotCall
  | Fault.RecursiveCall
  | Fault.CallsTooDeep
  | Fault.NoResult
>;

const outOfRange = (reason: string): [ErrorCode, string] => ["VALUE_OUT_OF_RANGE", reason];

function dateFormat(model: Value | undefined): string {
  return model === undefined ? "the default date format, such as 'DD-MON-YYYY'" : `the format ${quote(model)}`;
}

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
  [Fault.BadOccurrence]: ({ name, args }) => outOfRange(`${name} counts occurrences from 1, not ${args[3]}`),
  [Fault.BadTrimCharacter]: ({ args }) =>
    outOfRange(`TRIM removes one character, not ${quote(args[1])}; for a set, use LTRIM and RTRIM`),
  [Fault.BadCharacterCode]: ({ args }) => outOfRange(`no Unicode character has the code ${args[0]}`),
  [Fault.NotANumber]: ({ args }) => ["INVALID_NUMBER", `${quote(args[0])} is not a number, such as -1234.5`],
  [Fault.BadFormat]: ({ name, args }) => [
    "INVALID_FORMAT",
    `${name} cannot convert ${quote(args[0])}: ${quote(args[1])} is not a valid format for it`,
  ],
  [Fault.BadDateUnit]: ({ name, args }) => [
    "INVALID_FORMAT",
    `${name} cannot take ${args[0]} to ${quote(args[1])}: use a unit such as YEAR, MONTH, IW or DD`,
  ],
  [Fault.BadWeekday]: ({ args }) =>
    outOfRange(`${quote(args[1])} is not a day of the week: give its name, or 1 for Monday to 7 for Sunday`),
  [Fault.BadTimeZone]: ({ args }) =>
    outOfRange(`NEW_TIME takes zones such as GMT, EST and PDT, and was given ${quote(args[1])} and ${quote(args[2])}`),
  [Fault.DateMismatch]: ({ args }) => outOfRange(`${quote(args[0])} does not match ${dateFormat(args[1])}`),
  [Fault.NoSuchDate]: ({ args }) =>
    outOfRange(
      `${quote(args[0])}, read with ${dateFormat(args[1])}, is not a real date and time in the years 1 to 9999`,
    ),
  [Fault.DateOutOfRange]: ({ name, args }) =>
    outOfRange(`${name}(${args.map(quote).join(", ")}) falls outside the years 1 to 9999`),
};

export function describeFault(fault: DescribedFault, details: FaultDetails): Failure {
  const [code, reason] = FAULTS[fault](details);
  return new Failure(code, reason, details.name || undefined);
}

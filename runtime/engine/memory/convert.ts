// What callers and hosts give, made into values of the type that the formula declared, or refused with the reason.

import { type ErrorCode, Failure } from "../../errors.js";
import { type ArrayType, elementType, indexType, type ScalarType } from "../../format/types.js";
import { isOfClass } from "../../values/copies.js";
import { FormulaDate } from "../../values/date.js";
import { Decimal } from "../../values/decimal.js";
import { FormulaArray, isLibraryDecimal, type Scalar } from "../../values/value.js";
import { quote } from "../faults.js";
import { elementOf, isMap, isPlainObject, isTypedArray } from "../given.js";
import { lengthInCodePoints } from "./cells.js";

/** Where a value comes from, for messages. */
export interface Origin {
  readonly what: "input" | "item" | "global" | "context" | "option" | "the result of" | "the OUT argument";
  readonly name: string;
}

const EXPECTED: Record<ScalarType, string> = {
  number: "a number, a bigint or a string of digits",
  text: "a string",
  date: "a date, as a string like '2026-01-31'",
};

export function isMissing(given: unknown): given is null | undefined | "" {
  return given === undefined || given === null || given === "";
}

function refuse({ what, name }: Origin, code: ErrorCode, complaint: string): Failure {
  return new Failure(code, `${what} ${name} ${complaint}`, name);
}

function wrongType(origin: Origin, expected: string, given: unknown): Failure {
  const isCallers = origin.what === "input" || origin.what === "context" || origin.what === "option";
  return refuse(origin, isCallers ? "INVALID_INPUT" : "HOST_ERROR", `must be ${expected}, not ${describe(given)}`);
}

function describe(given: unknown): string {
  if (given instanceof Decimal || isLibraryDecimal(given) || typeof given === "bigint") return `the number ${given}`;
  if (given instanceof FormulaDate) return `the date ${given}`;
  if (Object.prototype.toString.call(given) === "[object Date]")
    return "a JavaScript Date, whose day depends on a time zone";
  if (Array.isArray(given) || isTypedArray(given) || isMap(given)) return "an array";
  if (typeof Object(given).then === "function") return "a promise; await it first";
  if (isPlainObject(given) && /^(coefficient,scale|seconds)$/.test(Object.keys(given).join()))
    return "a plain object; a Decimal or a FormulaDate is cloned as one, so send its text";
  if (typeof given === "object" || typeof given === "function") return `a JavaScript ${typeof given}`;
  return `the ${typeof given} ${quote(given)}`;
}

/** A missing value becomes null. */
export function toScalar(given: unknown, type: ScalarType, origin: Origin, longestText: number): Scalar {
  if (isMissing(given)) return null;
  if (type === "number") return toNumber(given, origin);
  if (type === "date") return toDate(given, origin);
  if (typeof given !== "string") throw wrongType(origin, EXPECTED.text, given);
  if (given.length > longestText && lengthInCodePoints(given) > longestText) {
    throw refuse(origin, "VALUE_OUT_OF_RANGE", `is longer than ${longestText} characters: ${quote(given)}`);
  }
  return given;
}

function toNumber(given: unknown, origin: Origin): Decimal {
  if (given instanceof Decimal) return given;
  if (typeof given !== "number" && typeof given !== "string" && typeof given !== "bigint") {
    if (isOfClass(given, "Decimal")) return toNumber(String(given), origin);
    if (isLibraryDecimal(given)) return toNumber(given.toExponential(), origin);
    throw wrongType(origin, EXPECTED.number, given);
  }
  try {
    return Decimal.from(given);
  } catch (error) {
    if (error instanceof RangeError) throw refuse(origin, "VALUE_OUT_OF_RANGE", `is too large: ${error.message}`);
    throw refuse(origin, "INVALID_NUMBER", `is not a number: ${quote(given)}`);
  }
}

export function toDate(given: unknown, origin: Origin): FormulaDate {
  if (given instanceof FormulaDate) return given;
  if (typeof given !== "string" && !isOfClass(given, "FormulaDate")) throw wrongType(origin, EXPECTED.date, given);
  try {
    return FormulaDate.from(String(given));
  } catch (error) {
    throw refuse(origin, "VALUE_OUT_OF_RANGE", `is not a valid date: ${(error as Error).message}`);
  }
}

function entriesOf(given: unknown, type: ArrayType, origin: Origin): Iterable<readonly [unknown, unknown]> {
  if (isMissing(given)) return [];
  if (isMap(given)) return given;
  if (isPlainObject(given)) return Object.entries(given);
  const shapes = indexType(type) === "number" ? "a list, a Map or an object" : "a Map or an object";
  throw wrongType(origin, `a ${type.toUpperCase()} array: ${shapes}`, given);
}

/** A missing array is empty. */
export function toArray(given: unknown, type: ArrayType, origin: Origin, longestText: number): FormulaArray {
  const array = new FormulaArray();
  const elements = elementType(type);
  function add(index: number | string, element: unknown): void {
    try {
      array.set(index, toScalar(element, elements, origin, longestText));
    } catch (failure) {
      if (!(failure instanceof Failure)) throw failure;
      throw new Failure(failure.code, `at index ${quote(index)}, ${failure.reason}`, origin.name);
    }
  }
  const isList = Array.isArray(given) || isTypedArray(given);
  if (isList && (indexType(type) === "number" || given.length === 0)) {
    for (let position = 0; position < given.length; position++) add(position + 1, elementOf(given, position));
    return array;
  }
  for (const [givenIndex, element] of entriesOf(given, type, origin)) {
    const index = toIndex(givenIndex, type, origin, longestText);
    if (array.has(index)) throw refuse(origin, "VALUE_OUT_OF_RANGE", `has the index ${quote(index)} twice`);
    add(index, element);
  }
  return array;
}

function toIndex(given: unknown, type: ArrayType, origin: Origin, longestText: number): number | string {
  if (indexType(type) === "text") {
    if (typeof given === "string" && given !== "" && lengthInCodePoints(given) <= longestText) return given;
    throw refuse(
      origin,
      "VALUE_OUT_OF_RANGE",
      `needs texts of 1 to ${longestText} characters as indexes, not ${quote(given)}`,
    );
  }
  const index = typeof given === "number" || /^-?\d+$/.test(String(given)) ? Number(given) : Number.NaN;
  if (Number.isSafeInteger(index)) return index + 0;
  throw refuse(origin, "VALUE_OUT_OF_RANGE", `needs whole numbers as indexes, not ${quote(given)}`);
}

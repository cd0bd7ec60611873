import type { Place } from "../../hrms/problems.js";
import type { Outputs } from "../../runtime/api.js";
import { FormulaError } from "../../runtime/errors.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Value } from "../../runtime/values/value.js";
import { formatConstant } from "../scenario/values.js";

export interface ExpectedOutput {
  readonly name: string;
  /** Null stands for a null, and for an output that was not returned. */
  readonly value: Value;
  readonly place: () => Place;
}

/** An error's code, or some outputs. An empty list stands for no output at all. */
export type Expected = string | readonly ExpectedOutput[];

export interface Mismatch {
  /** An output, or `error`. */
  readonly name: string;
  /** Where an array differs. */
  readonly index?: string;
  readonly expected: string;
  readonly actual: string;
  /** Actual less expected, for numbers. */
  readonly difference?: string;
  /** Where the expected value stands, if that is not the case's own place. */
  readonly place?: Place;
}

export function nameOf({ name, index }: Mismatch): string {
  return index === undefined ? name : `${name}[${index}]`;
}

/** Values are equal only if they are exactly so. */
export function compare(expected: Expected, outcome: Outputs | FormulaError): Mismatch[] {
  const expectedCode = typeof expected === "string" ? expected : undefined;
  const code = outcome instanceof FormulaError ? outcome.code : undefined;
  if (expectedCode !== code) return [{ name: "error", expected: expectedCode ?? "none", actual: code ?? "none" }];
  if (typeof expected === "string") return [];

  const outputs = new Map(Object.entries(outcome).map(([name, value]) => [name.toUpperCase(), value]));
  if (expected.length === 0) {
    return Object.entries(outcome).map(([name, value]) => ({
      name,
      expected: NOT_RETURNED,
      actual: formatConstant(value),
    }));
  }
  return expected.flatMap(({ name, value, place }) =>
    compareValues(value, outputs.get(name.toUpperCase())).map((mismatch) => ({ name, ...mismatch, place: place() })),
  );
}

const NOT_RETURNED = "not returned";

function compareValues(expected: Value, actual: Value | undefined): Omit<Mismatch, "name">[] {
  if (!(expected instanceof FormulaArray && actual instanceof FormulaArray)) {
    return compareWhole(expected, expected === null ? (actual ?? null) : actual, NOT_RETURNED);
  }
  return [...new Set([...expected.keys(), ...actual.keys()])].flatMap((index) =>
    compareWhole(expected.get(index), actual.get(index), "no element").map((mismatch) => ({
      index: formatConstant(index),
      ...mismatch,
    })),
  );
}

/** Each value has one spelling, so the spellings are compared. */
function compareWhole(left: Value | undefined, right: Value | undefined, absent: string): Omit<Mismatch, "name">[] {
  const [expected, actual] = [left, right].map((value) => (value === undefined ? absent : formatConstant(value)));
  if (expected === actual) return [];
  return [
    {
      expected,
      actual,
      difference: left instanceof Decimal && right instanceof Decimal ? gap(left, right) : undefined,
    },
  ];
}

function gap(expected: Decimal, actual: Decimal): string | undefined {
  try {
    return `${actual.compare(expected) > 0 ? "+" : ""}${actual.minus(expected)}`;
  } catch (error) {
    // Two numbers can be further apart than the largest number.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

import type { FormulaDate } from "./date.js";
import type { Decimal } from "./decimal.js";

export type Scalar = Decimal | string | FormulaDate | null;

/** A formula's array, in the order of its indexes. In JSON it is an object keyed by index. */
export class FormulaArray<Index extends number | string = number | string, Element = Scalar> extends Map<
  Index,
  Element
> {
  toJSON(): Record<string, Element> {
    return Object.fromEntries(this);
  }
}

/** What comes out of a formula. */
export type Value = Scalar | FormulaArray;

/** A value of decimal.js, big.js or bignumber.js. */
export interface LibraryDecimal {
  readonly s: number | null;
  readonly e: number | null;
  toExponential(): string;
}

/** @internal */
export function isLibraryDecimal(given: unknown): given is LibraryDecimal {
  const { s, e, toExponential } = Object(given);
  return s !== undefined && e !== undefined && typeof toExponential === "function";
}

export type NumberColumn =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | BigInt64Array
  | BigUint64Array;

/** `null`, `undefined` and `""` are missing. */
export type ScalarInput = Scalar | LibraryDecimal | number | bigint | undefined;

/** A list is indexed from 1; a map or an object gives its own indexes. */
export type ArrayInput =
  | readonly ScalarInput[]
  | NumberColumn
  | ReadonlyMap<number | string, ScalarInput>
  | { readonly [index: string]: ScalarInput };

/** What goes into a formula. */
export type Input = ScalarInput | ArrayInput;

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

/** `null`, `undefined` and `""` are missing. */
export type ScalarInput = Scalar | number | bigint | undefined;

/** A list is indexed from 1; a map or an object gives its own indexes. */
export type ArrayInput =
  readonly ScalarInput[] | ReadonlyMap<number | string, ScalarInput> | { readonly [index: string]: ScalarInput };

/** What goes into a formula. */
export type Input = ScalarInput | ArrayInput;

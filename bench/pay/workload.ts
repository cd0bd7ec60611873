import { Decimal } from "decimal.js";

/** The baseline's arithmetic, as near to Oracle's as decimal.js comes. */
export const Exact = Decimal.clone({ precision: 40, rounding: Decimal.ROUND_HALF_UP });
export type Exact = Decimal;

/** A row's inputs. One that is left out is missing. */
export type Row = Readonly<Record<string, number | string | undefined>>;

/** One pay calculation, written for each engine. Every version gives its results in the order of the formula's. */
export interface PayWorkload {
  readonly name: string;
  readonly source: string;
  readonly rows: readonly Row[];
  /** Its numbers have been made decimals already. */
  onDecimals(row: never): readonly Exact[];
  onDoubles(row: never): readonly number[];
  /** A function body whose parameters are the inputs. It may use `round2`, `floor`, `min` and `max`. */
  readonly lua: string;
  /** Names with their expressions, in order. They may use the same four functions, and a missing number is 0. */
  readonly cel: Readonly<Record<string, string>>;
}

export function round2(value: number): number {
  return Math.round(value * 100) / 100;
}

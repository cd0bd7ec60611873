import type { Column } from "../../runtime/api.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { CellWriter } from "./format.js";

const PLACES = 4;
const UNIT = 10 ** PLACES;
/** Below this a count of units has at most 15 digits, so dividing it by `UNIT` gives a double that spells it exactly. */
const LIMIT = 1e15;
const WIDE = Number.POSITIVE_INFINITY;
const POWERS_OF_TEN = [1, 10, 100, 1000, 10_000];

/** A column of exact numbers. Each is a whole count of ten-thousandths if it can be, and otherwise a `Decimal`. */
export class Amounts {
  /** `NaN` is empty, and `WIDE` stands for a number in `wide`. Neither passes a test against `LIMIT`. */
  private units: Float64Array;
  private wide: Map<number, Decimal> | undefined = undefined;

  constructor(length: number, start: "empty" | "zero" = "empty") {
    this.units = new Float64Array(length);
    if (start === "empty") this.units.fill(Number.NaN);
  }

  static of(value: string): Amounts {
    const amounts = new Amounts(1);
    amounts.set(0, Decimal.from(value));
    return amounts;
  }

  /** What is added is empty. */
  grow(length: number): void {
    const larger = new Float64Array(length).fill(Number.NaN, this.units.length);
    larger.set(this.units);
    this.units = larger;
  }

  has(index: number): boolean {
    return !Number.isNaN(this.units[index]);
  }

  get(index: number): Decimal | null {
    const units = this.units[index];
    if (units === WIDE) return this.wide?.get(index) as Decimal;
    return Number.isNaN(units) ? null : Decimal.scaled(units, PLACES);
  }

  set(index: number, value: Decimal): void {
    const { coefficient, scale } = value;
    if (typeof coefficient === "number" && this.setScaled(index, coefficient, scale)) return;
    this.units[index] = WIDE;
    this.wide ??= new Map();
    this.wide.set(index, value);
  }

  /** Sets coefficient / 10^scale, unless it needs a `Decimal`. A negative scale always does. */
  setScaled(index: number, coefficient: number, scale: number): boolean {
    if (scale < 0 || scale > PLACES) return false;
    const units = coefficient * POWERS_OF_TEN[PLACES - scale];
    if (!(Math.abs(units) < LIMIT)) return false;
    this.units[index] = units;
    return true;
  }

  /** The number that is the double's shortest spelling. */
  setDouble(index: number, double: number): void {
    const units = Math.round(double * UNIT);
    if (units / UNIT === double && Math.abs(units) < LIMIT) this.units[index] = units;
    else this.set(index, Decimal.from(double));
  }

  copy(index: number, source: Amounts, position: number): void {
    const units = source.units[position];
    if (units === WIDE) this.set(index, source.get(position) as Decimal);
    else this.units[index] = units;
  }

  /** Adding an empty number changes nothing, and one that is added to counts as zero. */
  add(index: number, source: Amounts, position: number, sign: 1 | -1 = 1): void {
    const sum = this.units[index] + sign * source.units[position];
    if (Math.abs(sum) < LIMIT) this.units[index] = sum;
    else if (source.has(position)) {
      const [own, other] = [this.get(index) ?? Decimal.from(0), source.get(position) as Decimal];
      this.set(index, sign === 1 ? own.plus(other) : own.minus(other));
    }
  }

  /** Both are numbers, not empty. */
  isBelow(index: number, other: Amounts, position: number): boolean {
    const left = this.units[index];
    const right = other.units[position];
    if (left !== WIDE && right !== WIDE) return left < right;
    return (this.get(index) as Decimal).compare(other.get(position) as Decimal) < 0;
  }

  /** To at most four places, with halves away from zero. */
  round(index: number, places: number): void {
    const units = this.units[index];
    const step = POWERS_OF_TEN[PLACES - places];
    if (units === WIDE) this.set(index, rounded(this.get(index) as Decimal, places));
    else if (Math.floor(units / step) * step !== units && this.has(index)) {
      this.set(index, Decimal.scaled(Math.sign(units) * Math.floor((Math.abs(units) + step / 2) / step), places));
    }
  }

  /** Equal for equal numbers. */
  key(index: number): number | string {
    return this.units[index] === WIDE ? String(this.get(index)) : this.units[index];
  }

  /** For a batch. A negative index gives a missing value. */
  column(indexes: readonly number[]): Column {
    if (this.wide) return indexes.map((index) => (index < 0 ? null : this.get(index)));
    const { units } = this;
    const column = new Float64Array(indexes.length);
    for (let row = 0; row < column.length; row++) {
      column[row] = indexes[row] < 0 ? Number.NaN : units[indexes[row]] / UNIT;
    }
    return column;
  }

  /** Every number, for a batch. This spends the column. */
  toColumn(): Column {
    const { units } = this;
    if (this.wide) return Array.from(units, (_, index) => this.get(index));
    for (let index = 0; index < units.length; index++) units[index] /= UNIT;
    return units;
  }

  write(index: number, writer: CellWriter): void {
    const units = this.units[index];
    const hundredths = Math.floor(units / 100);
    if (Number.isNaN(units)) writer.empty();
    else if (units === WIDE) writer.value(this.get(index));
    else if (hundredths * 100 === units) writer.scaled(hundredths, 2);
    else writer.scaled(units, PLACES);
  }
}

function rounded(value: Decimal, places: number): Decimal {
  if (value.scale <= places) return value;
  const coefficient = BigInt(value.coefficient);
  const step = 10n ** BigInt(value.scale - places);
  return Decimal.from(`${(coefficient + (coefficient < 0n ? -step : step) / 2n) / step}e-${places}`);
}

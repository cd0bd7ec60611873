import type { Column } from "../../runtime/api.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { CellWriter } from "./cell-writer.js";
import { doubles, type Flag, type List, newList } from "./indexes.js";

const PLACES = 4;
const UNIT = 10 ** PLACES;
/** Below this a count of units has at most 15 digits, so dividing it by `UNIT` gives a double that spells it exactly. */
const LIMIT = 1e15;
const WIDE = Number.POSITIVE_INFINITY;
const POWERS_OF_TEN = Float64Array.of(1, 10, 100, 1000, UNIT);

/**
 * A column of exact numbers. Each is a whole count of ten-thousandths if it can be, and otherwise a `Decimal`.
 * Its methods work on many at once: `at` lists indexes in this column, and `from` the matching ones in the source.
 */
export class Amounts<K extends number = number> {
  /** `NaN` is empty, and `WIDE` stands for a number in `wide`. Neither passes a test against `LIMIT`. */
  private units: Float64Array;
  private readonly wide = new Map<number, Decimal>();

  constructor(length: number, start: "empty" | "zero" = "empty") {
    this.units = doubles(length);
    if (start === "empty") this.units.fill(Number.NaN);
  }

  /** What is added is empty. */
  grow(length: number): void {
    const larger = doubles(length).fill(Number.NaN, this.units.length);
    larger.set(this.units);
    this.units = larger;
  }

  has(index: K): boolean {
    return !Number.isNaN(this.units[index]);
  }

  get(index: K): Decimal | null {
    const units = this.units[index];
    if (units === WIDE) return this.wide.get(index) as Decimal;
    return Number.isNaN(units) ? null : Decimal.scaled(units, PLACES);
  }

  set(index: K, value: Decimal): void {
    this.units[index] = unitsOf(value);
    if (this.units[index] === WIDE) this.wide.set(index, value);
  }

  /** Equal for equal numbers. */
  key(index: K): number | string {
    return this.units[index] === WIDE ? String(this.get(index)) : this.units[index];
  }

  /** Sets the empty ones between two indexes. */
  fillGaps(start: number, end: number, value: Decimal): void {
    const { units } = this;
    const filler = unitsOf(value);
    for (let index = start; index < end; index++) {
      if (!Number.isNaN(units[index])) continue;
      if (filler === WIDE) this.set(index as K, value);
      else units[index] = filler;
    }
  }

  /** Sets each to coefficient / 10^scale. Gives the rows for which that needs a `Decimal`, as a negative scale does. */
  setScaled(at: List<K>, coefficients: Float64Array, scales: Int8Array, from: List): number[] {
    const { units } = this;
    const others: number[] = [];
    for (let row = 0; row < at.length; row++) {
      const scale = scales[from[row]];
      const value = scale < 0 || scale > PLACES ? WIDE : coefficients[from[row]] * POWERS_OF_TEN[PLACES - scale];
      if (Math.abs(value) < LIMIT) units[at[row]] = value;
      else others.push(row);
    }
    return others;
  }

  /** Each double stands for its shortest spelling, and `NaN` changes nothing. */
  setDoubles(at: List<K>, source: Float64Array, from: List): void {
    const { units } = this;
    for (let row = 0; row < at.length; row++) {
      const double = source[from[row]];
      const value = Math.floor(double * UNIT + 0.5);
      if (value / UNIT === double && Math.abs(value) < LIMIT) units[at[row]] = value;
      else if (!Number.isNaN(double)) this.set(at[row], Decimal.from(double));
    }
  }

  /** `NONE` in the source is empty. */
  copy<S extends number>(at: List<K>, source: Amounts<S>, from: List<S>): void {
    const { units } = this;
    for (let row = 0; row < at.length; row++) {
      const value = from[row] < 0 ? Number.NaN : source.units[from[row]];
      if (value === WIDE) this.set(at[row], source.get(from[row]) as Decimal);
      else units[at[row]] = value;
    }
  }

  /** Adding an empty number changes nothing, and one that is added to counts as zero. */
  add<S extends number>(at: List<K>, source: Amounts<S>, from: List<S>, sign: 1 | -1 = 1): void {
    const { units } = this;
    const others = source.units;
    for (let row = 0; row < at.length; row++) {
      const sum = units[at[row]] + sign * others[from[row]];
      if (Math.abs(sum) < LIMIT) units[at[row]] = sum;
      else if (!Number.isNaN(others[from[row]])) this.addWide(at[row], source.get(from[row]) as Decimal, sign);
    }
  }

  /** To at most four places, with halves away from zero. */
  round(at: List<K>, places: number): void {
    for (const index of this.longerThan(at, places)) this.set(index, shareOf(this.get(index) as Decimal, 1, 1, places));
  }

  /** Those that have more than so many places, which is at most four. */
  longerThan(at: List<K>, places: number): K[] {
    const { units } = this;
    const step = POWERS_OF_TEN[PLACES - places];
    const found: K[] = [];
    for (let row = 0; row < at.length; row++) {
      const value = units[at[row]];
      if (Number.isNaN(value) || (value !== WIDE && Math.floor(value / step) * step === value)) continue;
      if ((this.get(at[row]) as Decimal).scale > places) found.push(at[row]);
    }
    return found;
  }

  /** Those that may be outside these bounds, or not whole. The rest surely are not. */
  doubtful(at: List<K>, min: string | undefined, max: string | undefined, isWhole: boolean): K[] {
    const { units } = this;
    const least = min ? unitsOf(Decimal.from(min)) : -LIMIT;
    const most = max ? unitsOf(Decimal.from(max)) : LIMIT;
    const found: K[] = [];
    for (let row = 0; row < at.length; row++) {
      const value = units[at[row]];
      const isWithin = least <= value && value <= most && most !== WIDE;
      if (isWithin ? isWhole && value % UNIT !== 0 : !Number.isNaN(value)) found.push(at[row]);
    }
    return found;
  }

  /** 1 for each that is not empty. */
  presence(at: List<K>): List<Flag> {
    const { units } = this;
    const marks = newList<Flag>(at.length);
    for (let row = 0; row < at.length; row++) marks[row] = Number.isNaN(units[at[row]]) ? 0 : 1;
    return marks;
  }

  /** For a batch. `NONE` gives a missing value. */
  column(at: List<K>): Column {
    if (this.wide.size > 0) return Array.from(at, (index) => (index < 0 ? null : this.get(index)));
    return this.doubles(at);
  }

  /** The nearest double to each, with `NaN` for one that is empty or is `NONE`. */
  doubles(at: List<K>): Float64Array {
    const { units } = this;
    const column = doubles(at.length);
    for (let row = 0; row < at.length; row++) column[row] = at[row] < 0 ? Number.NaN : units[at[row]] / UNIT;
    for (let row = 0; this.wide.size > 0 && row < at.length; row++) {
      if (column[row] === WIDE) column[row] = (this.get(at[row]) as Decimal).toNumber();
    }
    return column;
  }

  write(index: K, writer: CellWriter): void {
    const units = this.units[index];
    if (Math.abs(units) < LIMIT) writer.scaled(units, PLACES);
    else if (units === WIDE) writer.value(this.get(index));
    else writer.empty();
  }

  private addWide(index: K, other: Decimal, sign: 1 | -1): void {
    const own = this.get(index) ?? Decimal.from(0);
    this.set(index, sign === 1 ? own.plus(other) : own.minus(other));
  }
}

function unitsOf({ coefficient, scale }: Decimal): number {
  const units = typeof coefficient === "number" && scale <= PLACES ? coefficient * POWERS_OF_TEN[PLACES - scale] : WIDE;
  return Math.abs(units) < LIMIT ? units : WIDE;
}

/** value × part / whole, to so many places, with halves away from zero. */
export function shareOf(value: Decimal, part: number, whole: number, places: number): Decimal {
  const dividend = BigInt(value.coefficient) * BigInt(part) * 10n ** BigInt(places);
  const divisor = BigInt(whole) * 10n ** BigInt(value.scale);
  return Decimal.from(`${(2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor)}e-${places}`);
}

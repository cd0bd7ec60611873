import { CLASS_NAME } from "./copies.js";

/** What the API takes as a number. A JavaScript number is read by its shortest spelling, so 0.1 is exactly 0.1. */
export type NumberInput = Decimal | string | number | bigint;

const SPELLING = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
/** @internal */
export const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));
/** The point and the digits of each count of hundredths, with no trailing zero. */
const HUNDREDTHS = Array.from({ length: 100 }, (_, count) => String(count / 100).slice(1));
const LONGEST_SAFE = String(Number.MIN_SAFE_INTEGER).length;
const USUAL_SCALE = 5;
const QUOTIENT_DIGITS = 42;
const MOST_PLACES = 200;
const LARGEST_EXPONENT = 125;
const SMALLEST_EXPONENT = -130;

/** An exact decimal, with the digits and range of Oracle's NUMBER. Equal numbers have equal fields. */
export class Decimal {
  /**
   * @internal The value is coefficient / 10^scale. One that is not a safe integer is kept as its sign and digits, since
   * most are only printed, and making a bigint and printing it takes three times as long.
   */
  readonly coefficient: number | string;
  /** @internal Never negative, and as small as it can be. */
  readonly scale: number;

  private constructor(coefficient: number | string, scale: number) {
    this.coefficient = coefficient;
    this.scale = scale;
  }

  /** @internal */
  get [CLASS_NAME](): string {
    return "Decimal";
  }

  /** Throws a `SyntaxError` for text that is not a number, and a `RangeError` at 1E126 or beyond. */
  static from(value: NumberInput): Decimal {
    if (value instanceof Decimal) return value;
    const scale = typeof value === "number" ? usualScaleOf(value) : -1;
    if (scale >= 0) return new Decimal(coefficientAt(value as number, scale) + 0, scale);
    const text = String(value);
    return parsePlain(text) ?? parseAny(text);
  }

  /** @internal From a safe integer and a scale that is not negative. */
  static scaled(coefficient: number, scale: number): Decimal {
    // A tenth of a safe integer is whole only if it is exact, and dividing is quicker than taking a remainder.
    for (; scale > 0 && Number.isInteger(coefficient / 10); scale--) coefficient /= 10;
    return new Decimal(coefficient + 0, scale); // Adding zero turns -0 into 0.
  }

  /** @internal As `scaled`, for a 32-bit integer, with which V8 can keep to integer arithmetic. */
  static ofWord(coefficient: number, scale: number): Decimal {
    for (; scale > 0 && ((coefficient % 10) | 0) === 0; scale--) coefficient = (coefficient / 10) | 0;
    return new Decimal(coefficient, scale);
  }

  /** @internal From a number that Oracle could hold, at the smallest scale that is not negative. */
  static long(coefficient: string, scale: number): Decimal {
    // V8 would move the conversion ahead of a test in the same expression, and it takes long for forty digits.
    if (coefficient.length > LONGEST_SAFE) return new Decimal(coefficient, scale);
    const small = Number.parseInt(coefficient, 10);
    return new Decimal(Number.isSafeInteger(small) ? small : coefficient, scale);
  }

  /** @internal digits × 10^exponent, rounded as Oracle rounds the result of every operation. */
  static rounded(negative: boolean, digits: string, exponent: number): Decimal {
    const significant = digits.replace(/^0+/, "");
    const magnitude = significant.length - 1 + exponent;
    if (significant === "" || magnitude < SMALLEST_EXPONENT - 1) return new Decimal(0, 0);
    const kept = Math.min(significant.length, magnitude % 2 === 0 ? 39 : 40);
    const roundsUp = kept < significant.length && significant[kept] >= "5";
    const head = roundsUp ? String(BigInt(significant.slice(0, kept)) + 1n) : significant.slice(0, kept);
    const finalMagnitude = magnitude + head.length - kept;
    if (finalMagnitude > LARGEST_EXPONENT) throw new RangeError("a number must be smaller than 1E126");
    if (finalMagnitude < SMALLEST_EXPONENT) return new Decimal(0, 0);
    const trimmed = head.replace(/0+$/, "");
    const scale = trimmed.length - 1 - finalMagnitude;
    const whole = (negative ? "-" : "") + trimmed + "0".repeat(Math.max(-scale, 0));
    return Decimal.long(whole, Math.max(scale, 0));
  }

  plus(other: NumberInput): Decimal {
    return add(this, Decimal.from(other), 1);
  }

  minus(other: NumberInput): Decimal {
    return add(this, Decimal.from(other), -1);
  }

  times(other: NumberInput): Decimal {
    const that = Decimal.from(other);
    return fromBig(BigInt(this.coefficient) * BigInt(that.coefficient), this.scale + that.scale);
  }

  /** To 39 or 40 digits, as a formula divides. Throws a `RangeError` for zero. */
  dividedBy(other: NumberInput): Decimal {
    const that = Decimal.from(other);
    if (that.coefficient === 0) throw new RangeError(`${this} cannot be divided by zero`);
    // The quotient is cut off well past the digit that rounds it.
    const shift = QUOTIENT_DIGITS + String(that.coefficient).length;
    const quotient = (BigInt(this.coefficient) * 10n ** BigInt(shift)) / BigInt(that.coefficient);
    return fromBig(quotient, this.scale - that.scale + shift);
  }

  /** As `ROUND`: a half goes away from zero. The places may be negative. */
  round(places = 0): Decimal {
    if (!Number.isInteger(places)) throw new RangeError(`places must be a whole number, not ${places}`);
    if (places >= this.scale) return this;
    const kept = Math.max(places, SMALLEST_EXPONENT);
    const unit = 10n ** BigInt(this.scale - kept);
    const coefficient = BigInt(this.coefficient);
    return fromBig((coefficient + (coefficient < 0n ? -unit : unit) / 2n) / unit, kept);
  }

  /** Rounded as by `round`, and written with exactly so many places: `3150.00`. */
  toFixed(places = 0): string {
    if (!(places >= 0 && places <= MOST_PLACES))
      throw new RangeError(`places must be 0 to ${MOST_PLACES}, not ${places}`);
    const rounded = this.round(places);
    return `${rounded}${rounded.scale === 0 && places > 0 ? "." : ""}${"0".repeat(places - rounded.scale)}`;
  }

  /** -1, 0 or 1, as this number is below, equal to or above the other. */
  compare(other: NumberInput): number {
    const that = Decimal.from(other);
    const scale = Math.max(this.scale, that.scale);
    const difference = smallAtScale(this, scale) - smallAtScale(that, scale);
    return Math.sign(Number.isNaN(difference) ? Number(bigAtScale(this, scale) - bigAtScale(that, scale)) : difference);
  }

  /** The nearest double, which may not be this number exactly. */
  toNumber(): number {
    const isQuotientExact = typeof this.coefficient === "number" && this.scale < POWERS_OF_TEN.length;
    return isQuotientExact ? this.coefficient / POWERS_OF_TEN[this.scale] : Number(this.toString());
  }

  /** Every digit, with no exponent: `0.5`, `-3150.25`. */
  toString(): string {
    const { coefficient, scale } = this;
    if (scale === 0) return String(coefficient);
    if (typeof coefficient === "number" && scale <= 2 && coefficient > 0 && coefficient < 2 ** 27) {
      const hundredths = scale === 1 ? coefficient * 10 : coefficient;
      const whole = (hundredths / 100) | 0;
      return whole + HUNDREDTHS[hundredths - whole * 100];
    }
    const signed = String(coefficient);
    const point = signed.length - scale;
    const sign = signed.charCodeAt(0) === 45 ? 1 : 0;
    if (point > sign) return `${signed.slice(0, point)}.${signed.slice(point)}`;
    return `${sign ? "-0." : "0."}${signed.slice(sign).padStart(scale, "0")}`;
  }

  /** `<` and `>` compare the nearest doubles, and `+` joins texts. Use `compare` for numbers of over 15 digits. */
  [Symbol.toPrimitive](hint: string): string | number {
    return hint === "number" ? this.toNumber() : this.toString();
  }

  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Decimal(${this})`;
  }
}

/**
 * @internal The places of a JavaScript number's shortest spelling, or −1 if it has more than a few or is very large.
 * Two decimals of up to 15 digits never share a double, so one that gives the double back is that spelling.
 */
export function usualScaleOf(value: number): number {
  if (Number.isSafeInteger(value)) return 0;
  for (let scale = 1; scale <= USUAL_SCALE && Math.abs(value) < 1e10; scale++) {
    if (coefficientAt(value, scale) / POWERS_OF_TEN[scale] === value) return scale;
  }
  return -1;
}

/** @internal `Math.round` has a branch that the processor cannot foresee, and a tie is never the answer here. */
export function coefficientAt(value: number, scale: number): number {
  return scale === 0 ? value : Math.floor(value * POWERS_OF_TEN[scale] + 0.5);
}

/** Reads the usual spelling, such as `-1234.50`, without a regular expression or a bigint. */
function parsePlain(text: string): Decimal | undefined {
  if (text.length > 15) return undefined;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  let coefficient = 0;
  let point = -1;
  for (let index = start; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit >= 0 && digit <= 9) coefficient = coefficient * 10 + digit;
    else if (digit === -2 && point < 0) point = index;
    else return undefined;
  }
  if (text.length - start === (point < 0 ? 0 : 1)) return undefined;
  return Decimal.scaled(start === 1 ? -coefficient : coefficient, point < 0 ? 0 : text.length - point - 1);
}

function parseAny(text: string): Decimal {
  const [, sign, whole = "", fraction = "", exponent = "0"] = SPELLING.exec(text.trim()) ?? [];
  if (whole + fraction === "") throw new SyntaxError(`${JSON.stringify(text.slice(0, 60))} is not a number`);
  return Decimal.rounded(sign === "-", whole + fraction, Number(exponent) - fraction.length);
}

function add(left: Decimal, right: Decimal, sign: 1 | -1): Decimal {
  const scale = Math.max(left.scale, right.scale);
  const sum = smallAtScale(left, scale) + sign * smallAtScale(right, scale);
  if (Number.isSafeInteger(sum)) return Decimal.scaled(sum, scale);
  return fromBig(bigAtScale(left, scale) + BigInt(sign) * bigAtScale(right, scale), scale);
}

function fromBig(coefficient: bigint, scale: number): Decimal {
  return Decimal.rounded(coefficient < 0n, String(coefficient < 0n ? -coefficient : coefficient), -scale);
}

/** The coefficient at a larger scale, or NaN when a double cannot hold it exactly. */
function smallAtScale({ coefficient, scale }: Decimal, target: number): number {
  if (typeof coefficient !== "number" || target >= POWERS_OF_TEN.length) return Number.NaN;
  const scaled = coefficient * POWERS_OF_TEN[target - scale];
  return Number.isSafeInteger(scaled) ? scaled : Number.NaN;
}

function bigAtScale({ coefficient, scale }: Decimal, target: number): bigint {
  return BigInt(coefficient) * 10n ** BigInt(target - scale);
}

// The wide form of a number: limbs of eight decimal digits, the least first, aligned on the decimal point as Oracle's
// pairs of digits are. The value is Σ limb[i] × 10^(8 × (exponent + i)). Arithmetic here is exact, in scratch numbers
// long enough for any two operands; `number.ts` rounds the results.

import { copyWords } from "../cell";
import { LIMB_DIGITS, Rounding } from "../shared/layout";
import { spend } from "../task";
import { powerOfTen } from "./small";

const BASE: u64 = 100_000_000;
/** Numbers span 38 limbs, from 1E-170 to 1E126, and a remainder's working needs under twice that. */
export const WIDE_SIZE: i32 = 12 + 80 * 4;

@unmanaged
export class Wide {
  /** Zero has no limbs. In any other number, neither the first nor the last is 0. */
  count: i32 = 0;
  /** A cell holds the words from here on. */
  negative: i32 = 0;
  exponent: i32 = 0;

  @inline limb(index: i32): u64 {
    return load<u32>(changetype<usize>(this) + (usize(index) << 2), 12);
  }

  @inline setLimb(index: i32, value: u64): void {
    store<u32>(changetype<usize>(this) + (usize(index) << 2), u32(value), 12);
  }

  /** The limb that counts 10^(8 × position). */
  @inline limbAt(position: i32): u64 {
    return u32(position - this.exponent) < u32(this.count) ? this.limb(position - this.exponent) : 0;
  }

  /** The position just above the highest limb. */
  @inline get top(): i32 {
    return this.exponent + this.count;
  }

  /** floor(log10 |x|), for a number that is not zero. */
  get magnitude(): i32 {
    const highest = i64(this.limb(this.count - 1));
    // The count of bits gives the count of digits, or one fewer.
    const fewer = ((64 - i32(clz(highest))) * 1233) >> 12;
    return (this.top - 1) * LIMB_DIGITS + fewer - i32(highest < powerOfTen(fewer));
  }

  copy(source: Wide): void {
    copyWords(changetype<usize>(this), changetype<usize>(source), source.count + 3);
  }

  /** Sets it to coefficient / 10^scale. */
  setScaled(coefficient: i64, scale: i32): void {
    this.negative = i32(coefficient < 0);
    this.exponent = -scale >> 3;
    const factor = u64(powerOfTen(-scale & 7));
    let rest = u64(abs(coefficient));
    let carry: u64 = 0;
    let count = 0;
    for (; (rest | carry) !== 0; rest /= BASE) {
      carry += (rest % BASE) * factor;
      this.setLimb(count++, carry % BASE);
      carry /= BASE;
    }
    this.trim(count);
  }

  /** Takes the first `count` limbs as the number, less the zeros at either end. */
  trim(count: i32): void {
    while (count > 0 && this.limb(count - 1) === 0) count--;
    let zeros = 0;
    while (zeros < count && this.limb(zeros) === 0) zeros++;
    if (zeros > 0) copyWords(changetype<usize>(this) + 12, changetype<usize>(this) + 12 + zeros * 4, count - zeros);
    this.count = count - zeros;
    this.exponent += zeros;
    if (count === 0) this.negative = this.exponent = 0;
  }

  /** Drops all but the highest limbs. */
  truncate(limbs: i32): void {
    for (let index = 0; index < this.count - limbs; index++) this.setLimb(index, 0);
    this.trim(this.count);
  }

  /** Rounds to a multiple of 10^power. */
  round(power: i32, rounding: Rounding): void {
    const index = (power >> 3) - this.exponent;
    if (index < 0 || this.count === 0) return;
    const unit = u64(powerOfTen(power & 7));
    const limb = this.limbAt(power >> 3);
    const dropped = limb % unit;
    let away = rounding === Rounding.Upward && !this.negative && (index > 0 || dropped !== 0);
    if (rounding === Rounding.HalfAway) away = dropped * BASE + this.limbAt((power >> 3) - 1) >= unit * (BASE >> 1);

    let carry = limb - dropped + (away ? unit : 0);
    let count = 0;
    for (let position = power >> 3; position < this.top || carry !== 0; position++) {
      const next = this.limbAt(position + 1);
      this.setLimb(count++, carry === BASE ? 0 : carry);
      carry = next + u64(carry === BASE);
    }
    this.exponent = power >> 3;
    this.trim(count);
  }
}

export function compareSizes(left: Wide, right: Wide): i32 {
  if (left.count === 0 || right.count === 0) return left.count - right.count;
  if (left.top !== right.top) return left.top - right.top;
  for (let position = left.top - 1; position >= min(left.exponent, right.exponent); position--) {
    const difference = i32(left.limbAt(position) - right.limbAt(position));
    if (difference !== 0) return difference;
  }
  return 0;
}

/** In these three, the result is neither operand. */
export function addWide(result: Wide, left: Wide, right: Wide): void {
  const isLeftLarger = compareSizes(left, right) >= 0;
  const larger = isLeftLarger ? left : right;
  const smaller = isLeftLarger ? right : left;
  const sign: i64 = left.negative === right.negative ? 1 : -1;
  const lowest = smaller.count === 0 ? larger.exponent : min(left.exponent, right.exponent);
  let carry: i64 = 0;
  for (let position = lowest; position <= larger.top; position++) {
    const sum = i64(larger.limbAt(position)) + sign * i64(smaller.limbAt(position)) + carry;
    carry = i64(sum >= i64(BASE)) - i64(sum < 0);
    result.setLimb(position - lowest, u64(sum - carry * i64(BASE)));
  }
  result.negative = larger.negative;
  result.exponent = lowest;
  result.trim(larger.top - lowest + 1);
  spend(16 + larger.top - lowest);
}

export function multiplyWide(result: Wide, left: Wide, right: Wide): void {
  const count = left.count + right.count;
  let column: u64 = 0;
  for (let index = 0; index < count; index++) {
    for (let part = max(0, index - right.count + 1); part <= min(index, left.count - 1); part++) {
      column += left.limb(part) * right.limb(index - part);
    }
    result.setLimb(index, column % BASE);
    column /= BASE;
  }
  result.negative = left.negative ^ right.negative;
  result.exponent = left.exponent + right.exponent;
  result.trim(count);
  spend(16 + left.count * right.count);
}

const REMAINDER = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const DIVISOR = changetype<Wide>(memory.data(WIDE_SIZE, 4));

/** The quotient's limbs from its top down to position `lowest`, cut off there. The divisor is not zero. */
export function divideWide(result: Wide, left: Wide, right: Wide, lowest: i32): void {
  const count = left.count === 0 ? 0 : max(left.top - right.top + 1 - lowest, 0);
  const start = lowest + right.exponent;
  if (right.count === 1) divideByLimb(result, left, right.limb(0), start, count);
  else if (count > 0) divideLong(result, left, right, start, count);
  result.negative = left.negative ^ right.negative;
  result.exponent = lowest;
  result.trim(count);
  spend(24 + 2 * count * right.count);
}

/** The largest whole divisor whose remainders, times the base, fit in 64 bits. */
export const LARGEST_SHORT_DIVISOR: i64 = 100_000_000_000;

/** The quotient's highest limbs: at least `limbs` − 1 from the first that is not zero. */
export function divideShort(result: Wide, left: Wide, divisor: i64, limbs: i32): void {
  const count = limbs + i32(u64(abs(divisor)) >= BASE);
  divideByLimb(result, left, abs(divisor), left.top - count, count);
  result.negative = left.negative ^ i32(divisor < 0);
  result.exponent = left.top - count;
  result.trim(count);
  spend(24 + 2 * count);
}

function divideByLimb(result: Wide, left: Wide, divisor: u64, start: i32, count: i32): void {
  let remainder: u64 = 0;
  for (let index = count - 1; index >= 0; index--) {
    const part = remainder * BASE + left.limbAt(start + index);
    const quotient = part / divisor;
    result.setLimb(index, quotient);
    remainder = part - quotient * divisor;
  }
}

/** Knuth's algorithm D. Scaling up the divisor's top limb keeps each guess at most two too high. */
function divideLong(result: Wide, left: Wide, right: Wide, start: i32, count: i32): void {
  const length = right.count;
  const factor = BASE / (right.limb(length - 1) + 1);
  scaleLimbs(DIVISOR, right, right.exponent, length, factor);
  scaleLimbs(REMAINDER, left, start, count + length, factor);
  for (let index = count - 1; index >= 0; index--) {
    const head = REMAINDER.limb(index + length) * BASE + REMAINDER.limb(index + length - 1);
    let guess = min(head / DIVISOR.limb(length - 1), BASE - 1);
    let highest = i64(REMAINDER.limb(index + length)) + addMultiple(index, length, -i64(guess));
    for (; highest < 0; guess--) highest += addMultiple(index, length, 1);
    result.setLimb(index, guess);
  }
}

function scaleLimbs(target: Wide, source: Wide, start: i32, count: i32, factor: u64): void {
  let carry: u64 = 0;
  for (let index = 0; index < count; index++) {
    carry += source.limbAt(start + index) * factor;
    target.setLimb(index, carry % BASE);
    carry /= BASE;
  }
}

/** Adds a multiple of the divisor to part of the remainder, and gives the carry, which may be negative. */
function addMultiple(offset: i32, length: i32, multiple: i64): i64 {
  let carry: i64 = 0;
  for (let index = 0; index < length; index++) {
    // BASE² keeps the sum positive, so that an unsigned division floors it.
    const sum = u64(i64(REMAINDER.limb(offset + index) + BASE * BASE) + multiple * i64(DIVISOR.limb(index)) + carry);
    REMAINDER.setLimb(offset + index, sum % BASE);
    carry = i64(sum / BASE) - i64(BASE);
  }
  return carry;
}

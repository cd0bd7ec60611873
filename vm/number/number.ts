// Oracle's NUMBER on cells: the plain way to every result. Operands are small or wide, never null or deferred.

import { Cell, copyWords } from "../cell";
import { fail } from "../fault";
import { Fault } from "../shared/faults";
import { LIMB_DIGITS, MAX_SCALE, Rounding, Tag } from "../shared/layout";
import { divideRounding, haveHeadroom, isProductSmall, powerOfTen, SMALL_LIMIT } from "./small";
import {
  addWide,
  compareSizes,
  divideShort,
  divideWide,
  LARGEST_SHORT_DIVISOR,
  multiplyWide,
  WIDE_SIZE,
  Wide,
} from "./wide";

const LARGEST_MAGNITUDE = 125;
const SMALLEST_MAGNITUDE = -130;
/** Enough limbs for 40 digits and the one that rounds them, however few the top limb holds, or if it is zero. */
const QUOTIENT_LIMBS = 7;

export const LEFT = changetype<Wide>(memory.data(WIDE_SIZE, 4));
export const RIGHT = changetype<Wide>(memory.data(WIDE_SIZE, 4));
export const RESULT = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const SPARE = changetype<Wide>(memory.data(WIDE_SIZE, 4));

export function widen(target: Wide, cell: Cell): Wide {
  if (cell.isSmall) {
    target.setScaled(cell.bits, cell.tag);
  } else {
    target.count = cell.length - 2;
    copyWords(changetype<usize>(target) + 4, cell.words, cell.length);
  }
  return target;
}

/** Rounds to twenty pairs of digits, checks the range, and keeps the number in the small form if it fits. */
export function setWide(result: Cell, value: Wide): void {
  if (value.count > 5) value.round((value.magnitude & ~1) - 38, Rounding.HalfAway);
  const magnitude = value.count === 0 ? SMALLEST_MAGNITUDE - 1 : value.magnitude;
  if (magnitude > LARGEST_MAGNITUDE) fail(Fault.NumberTooLarge);
  else if (magnitude < SMALLEST_MAGNITUDE) result.setInteger(0);
  else if (!setIfSmall(result, value, magnitude))
    result.setWords(changetype<usize>(value) + 4, value.count + 2, Tag.Wide);
}

function setIfSmall(result: Cell, value: Wide, magnitude: i32): bool {
  if (value.exponent < -2 || magnitude > 17) return false;
  let lowest = value.limbAt(min(value.exponent, 0));
  let zeros = 0;
  for (; value.exponent < 0 && lowest % 10 === 0; lowest /= 10) zeros++;
  const scale = max(-value.exponent, 0) * LIMB_DIGITS - zeros;
  if (scale > MAX_SCALE || magnitude + scale > 17) return false;
  let upper: i64 = 0;
  for (let position = value.top - 1; position > min(value.exponent, 0); position--) {
    upper = upper * powerOfTen(LIMB_DIGITS) + i64(value.limbAt(position));
  }
  const coefficient = upper * powerOfTen(LIMB_DIGITS - zeros) + i64(lowest);
  result.set(value.negative ? -coefficient : coefficient, scale);
  return true;
}

export function isNegative(cell: Cell): bool {
  return cell.isSmall ? cell.bits < 0 : cell.at(0) !== 0;
}

export function isZero(cell: Cell): bool {
  return cell.isSmall && cell.bits === 0;
}

function canAlign(left: Cell, right: Cell): bool {
  return left.isSmall && right.isSmall && haveHeadroom(left.bits, right.bits, abs(i32(left.tag - right.tag)));
}

function alignedWith(cell: Cell, other: Cell): i64 {
  return cell.bits * powerOfTen(max(cell.tag, other.tag) - cell.tag);
}

/** The sign is 1 to add, and -1 to subtract. */
export function add(result: Cell, left: Cell, right: Cell, sign: i64): void {
  if (canAlign(left, right)) {
    result.set(alignedWith(left, right) + sign * alignedWith(right, left), max(left.tag, right.tag));
    return;
  }
  widen(RIGHT, right).negative ^= i32(sign < 0);
  addWide(RESULT, widen(LEFT, left), RIGHT);
  setWide(result, RESULT);
}

export function multiply(result: Cell, left: Cell, right: Cell): void {
  if (left.tag + right.tag <= u32(MAX_SCALE) && isProductSmall(left.bits, right.bits)) {
    result.set(left.bits * right.bits, left.tag + right.tag);
    return;
  }
  multiplyWide(RESULT, widen(LEFT, left), widen(RIGHT, right));
  setWide(result, RESULT);
}

export function divide(result: Cell, left: Cell, right: Cell): void {
  if (isZero(right)) {
    fail(Fault.DivideByZero);
    return;
  }
  if (left.isSmall && right.isSmall && abs(right.bits) <= LARGEST_SHORT_DIVISOR) {
    // The divisor's places move to the dividend, which leaves it whole.
    LEFT.setScaled(left.bits, i32(left.tag) - i32(right.tag));
    divideShort(RESULT, LEFT, right.bits, QUOTIENT_LIMBS);
  } else {
    widen(LEFT, left);
    widen(RIGHT, right);
    divideWide(RESULT, LEFT, RIGHT, LEFT.top - RIGHT.top + 1 - QUOTIENT_LIMBS);
  }
  setWide(result, RESULT);
}

/** What is left of the first after taking out whole multiples of the second. With a zero, the first. */
export function remainder(result: Cell, left: Cell, right: Cell): void {
  if (isZero(right)) {
    result.copy(left);
  } else if (canAlign(left, right)) {
    result.set(alignedWith(left, right) % alignedWith(right, left), max(left.tag, right.tag));
  } else {
    divideWide(RESULT, widen(LEFT, left), widen(RIGHT, right), 0);
    multiplyWide(SPARE, RESULT, RIGHT);
    SPARE.negative ^= 1;
    addWide(RESULT, LEFT, SPARE);
    setWide(result, RESULT);
  }
}

/** Negative, zero or positive, as the first is below, equal to or above the second. */
export function compareNumbers(left: Cell, right: Cell): i32 {
  if (canAlign(left, right)) {
    const difference = alignedWith(left, right) - alignedWith(right, left);
    return i32(difference > 0) - i32(difference < 0);
  }
  if (widen(LEFT, left).negative !== widen(RIGHT, right).negative) return RIGHT.negative - LEFT.negative;
  return LEFT.negative ? compareSizes(RIGHT, LEFT) : compareSizes(LEFT, RIGHT);
}

/** The places may be negative, down to a few hundred. */
export function round(result: Cell, value: Cell, places: i32, rounding: Rounding): void {
  if (value.isSmall && places >= 0) {
    const scale = min(value.tag, u32(places));
    result.set(divideRounding(value.bits, powerOfTen(value.tag - scale), rounding), scale);
    return;
  }
  widen(RESULT, value).round(-places, rounding);
  setWide(result, RESULT);
}

/** The number times a factor, rounded to a whole number and held within ±10^18. */
export function wholeMultiple(value: Cell, factor: i64, rounding: Rounding): i64 {
  if (value.isSmall && isProductSmall(value.bits, factor)) {
    return value.tag === 0 ? value.bits * factor : divideRounding(value.bits * factor, powerOfTen(value.tag), rounding);
  }
  RIGHT.setScaled(factor, 0);
  multiplyWide(RESULT, widen(LEFT, value), RIGHT);
  RESULT.round(0, rounding);
  let size = SMALL_LIMIT;
  if (RESULT.count === 0 || RESULT.magnitude < 18) {
    size = 0;
    for (let position = 2; position >= 0; position--)
      size = size * powerOfTen(LIMB_DIGITS) + i64(RESULT.limbAt(position));
  }
  return RESULT.negative ? -size : size;
}

/** The number without its fraction, held within ±10^9 so that two can be added. For counts and positions. */
export function wholePart(value: Cell): i32 {
  return i32(max(min(wholeMultiple(value, 1, Rounding.TowardZero), 1_000_000_000), -1_000_000_000));
}

// Arithmetic on columns of whole coefficients. An operand is below 2^51 and f64 holds whole numbers up to 2^53, so a
// result that is found to be below 2^51 was not rounded. A NaN fails that test too.

import { powerOfTen } from "../number/small";
import { MAX_SCALE, Rounding } from "../shared/layout";
import { activeIn, COEFFICIENT_LIMIT, Column, dropUnless, here, lanesEnd, PAIR, spare } from "./lanes";

const MOST_EXTRA_PLACES = 3;

export function tenTo(exponent: u32): v128 {
  return f64x2.splat(f64(powerOfTen(exponent)));
}

/** Dates, which have no scale, are subtracted here as well. */
export function addColumns(left: Column, right: Column, sign: f64): void {
  const scale = max(left.tag, right.tag);
  const leftFactor = tenTo(scale - left.tag);
  const rightFactor = f64x2.mul(tenTo(scale - right.tag), f64x2.splat(sign));
  const limit = f64x2.splat(COEFFICIENT_LIMIT);
  const now = f64x2.splat(here);
  const lefts = left.lanes;
  const rights = right.lanes;
  const sums = spare().lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const sum = f64x2.add(
      f64x2.mul(v128.load(lefts + pair), leftFactor),
      f64x2.mul(v128.load(rights + pair), rightFactor),
    );
    v128.store(sums + pair, sum);
    inline.always(dropUnless(pair, now, f64x2.lt(f64x2.abs(sum), limit)));
  }
  spare().tag = scale;
}

export function multiplyColumns(left: Column, right: Column): void {
  const limit = f64x2.splat(COEFFICIENT_LIMIT);
  const now = f64x2.splat(here);
  const lefts = left.lanes;
  const rights = right.lanes;
  const products = spare().lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const product = f64x2.mul(v128.load(lefts + pair), v128.load(rights + pair));
    v128.store(products + pair, product);
    inline.always(dropUnless(pair, now, f64x2.lt(f64x2.abs(product), limit)));
  }
  spare().tag = left.tag + right.tag;
}

export function chooseColumns(left: Column, right: Column, wantsGreater: bool): void {
  const scale = max(left.tag, right.tag);
  const leftFactor = tenTo(scale - left.tag);
  const rightFactor = tenTo(scale - right.tag);
  const limit = f64x2.splat(COEFFICIENT_LIMIT);
  const now = f64x2.splat(here);
  const lefts = left.lanes;
  const rights = right.lanes;
  const choices = spare().lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const first = f64x2.mul(v128.load(lefts + pair), leftFactor);
    const second = f64x2.mul(v128.load(rights + pair), rightFactor);
    v128.store(choices + pair, wantsGreater ? f64x2.pmax(first, second) : f64x2.pmin(first, second));
    inline.always(dropUnless(pair, now, f64x2.lt(f64x2.add(f64x2.abs(first), f64x2.abs(second)), limit)));
  }
  spare().tag = scale;
}

/**
 * Rounds left × 10^shift / right to a whole number; with no right, left × 10^shift. A quotient of whole numbers below
 * 2^53 that is not whole is too far from one for f64 to round to it, so cutting off the fraction is exact.
 */
export function divideColumns(left: Column, right: Column | null, shift: i32, rounding: Rounding): void {
  const leftFactor = tenTo(max(shift, 0));
  const rightFactor = tenTo(max(-shift, 0));
  const half = f64x2.splat(rounding === Rounding.HalfAway ? 0.5 : 0);
  const signBit = f64x2.splat(-0.0);
  const limit = f64x2.splat(COEFFICIENT_LIMIT);
  const now = f64x2.splat(here);
  const lefts = left.lanes;
  const rights: usize = right === null ? 0 : right.lanes;
  const quotients = spare().lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const dividend = f64x2.mul(v128.load(lefts + pair), leftFactor);
    const divisor = rights === 0 ? rightFactor : f64x2.mul(v128.load(rights + pair), rightFactor);
    const bias = v128.or(f64x2.mul(divisor, half), v128.and(dividend, signBit));
    const quotient = f64x2.div(f64x2.add(dividend, bias), divisor);
    v128.store(quotients + pair, rounding === Rounding.Upward ? f64x2.ceil(quotient) : f64x2.trunc(quotient));
    const isInRange = f64x2.lt(f64x2.add(v128.andnot(dividend, signBit), divisor), limit);
    inline.always(dropUnless(pair, now, v128.and(isInRange, f64x2.gt(divisor, signBit))));
  }
}

/** Divides, if every active lane's quotient ends within a few places. Most that do not are known from the first pair. */
export function divideEvenly(left: Column, right: Column): bool {
  const limit = f64x2.splat(COEFFICIENT_LIMIT);
  const now = f64x2.splat(here);
  const quotients = spare().lanes;
  for (let shift = max(i32(right.tag - left.tag), 0), tries = 0; tries <= MOST_EXTRA_PLACES; shift++, tries++) {
    spare().tag = left.tag + shift - right.tag;
    if (spare().tag > u32(MAX_SCALE) || shift > MAX_SCALE) break;
    const factor = tenTo(shift);
    let pair: usize = 0;
    for (; pair < lanesEnd; pair += PAIR) {
      const dividend = f64x2.mul(v128.load(left.lanes + pair), factor);
      const divisor = v128.load(right.lanes + pair);
      const quotient = f64x2.nearest(f64x2.div(dividend, divisor));
      const isEven = v128.and(f64x2.eq(f64x2.mul(quotient, divisor), dividend), f64x2.lt(f64x2.abs(dividend), limit));
      if (v128.any_true(v128.andnot(inline.always(activeIn(pair, now)), isEven))) break;
      v128.store(quotients + pair, quotient);
    }
    if (pair === lanesEnd) return true;
  }
  return false;
}

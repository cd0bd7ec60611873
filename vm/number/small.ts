// The small form of a number: an i64 coefficient below 10^18 and a scale up to 15. It has at most 18 digits, so it
// never needs Oracle's rounding.

import { Rounding } from "../shared/layout";

export const SMALL_LIMIT: i64 = 1_000_000_000_000_000_000;

// biome-ignore format: a table
const POWERS: usize = memory.data<i64>([
  1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
  100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
  10_000_000_000_000_000, 100_000_000_000_000_000, 1_000_000_000_000_000_000,
]);

/** For each power of ten, the largest power of two whose product with it is at most 2^58. */
// biome-ignore format: a table
const HEADROOM: usize = memory.data<i64>([
  1 << 58, 1 << 54, 1 << 51, 1 << 48, 1 << 44, 1 << 41, 1 << 38, 1 << 34,
  1 << 31, 1 << 28, 1 << 24, 1 << 21, 1 << 18, 1 << 14, 1 << 11, 1 << 8,
]);

/** For exponents up to 18. */
export function powerOfTen(exponent: u32): i64 {
  return load<i64>(usize(exponent) << 3, POWERS);
}

/** Whether both coefficients can be multiplied by 10^shift, for a shift up to 15, and then added, and stay small. */
export function haveHeadroom(left: i64, right: i64, shift: u32): bool {
  const bound = load<i64>(usize(shift) << 3, HEADROOM);
  return u64((left + bound) | (right + bound)) < u64(bound << 1);
}

/** A quick test, which some products that would fit do not pass. */
export function isProductSmall(left: i64, right: i64): bool {
  return clz(left ^ (left >> 63)) + clz(right ^ (right >> 63)) >= 69;
}

/** The whole quotient. The divisor is positive, and both are below 2^62 in size. */
export function divideRounding(dividend: i64, divisor: i64, rounding: Rounding): i64 {
  const sign = dividend >> 63;
  let bias = divisor >> 1;
  if (rounding !== Rounding.HalfAway) bias = rounding === Rounding.Upward ? (divisor - 1) & ~sign : 0;
  return (i64(u64((dividend ^ sign) - sign + bias) / u64(divisor)) ^ sign) - sign;
}

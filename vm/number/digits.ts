// A number as single decimal digits, which is how text and format models see it.

import { Cell } from "../cell";
import { fail } from "../fault";
import { Fault } from "../shared/faults";
import { LIMB_DIGITS } from "../shared/layout";
import { RESULT, setWide, widen } from "./number";
import { powerOfTen } from "./small";

/** Forty digits, the one that rounds them, and room to spare. */
export const MAX_DIGITS: i32 = 48;

@unmanaged
export class Digits {
  negative: bool = false;
  /** Zero has no digits. In any other number the first is not 0. */
  count: i32 = 0;
  /** The power of ten that the first digit counts. */
  magnitude: i32 = 0;

  /** A digit from 0 to 9. Outside the number it is 0. */
  @inline at(index: i32): i32 {
    return u32(index) < u32(this.count) ? load<u8>(changetype<usize>(this) + index, 12) : 0;
  }

  @inline setAt(index: i32, digit: i32): void {
    store<u8>(changetype<usize>(this) + index, digit, 12);
  }

  /** Digits past MAX_DIGITS cannot change the rounded number, and are dropped. */
  push(digit: i32): void {
    if (this.count < MAX_DIGITS) this.setAt(this.count++, digit);
  }

  dropTrailingZeros(): void {
    while (this.count > 0 && this.at(this.count - 1) === 0) this.count--;
  }
}

export const DIGITS = changetype<Digits>(memory.data(12 + MAX_DIGITS, 4));

/** Fills DIGITS from a number, with no trailing zeros. */
export function digitsOf(number: Cell): Digits {
  const wide = widen(RESULT, number);
  DIGITS.negative = wide.negative !== 0;
  DIGITS.magnitude = wide.count === 0 ? 0 : wide.magnitude;
  DIGITS.count = wide.count === 0 ? 0 : DIGITS.magnitude + 1 - wide.exponent * LIMB_DIGITS;
  let limb: u32 = 0;
  for (let place = 0; place < DIGITS.count; place++) {
    limb = (place & 7) === 0 ? u32(wide.limb(place >> 3)) : limb / 10;
    DIGITS.setAt(DIGITS.count - 1 - place, limb % 10);
  }
  DIGITS.dropTrailingZeros();
  return DIGITS;
}

/** The number that DIGITS holds, rounded as Oracle rounds. Its magnitude may be anything. */
export function setFromDigits(result: Cell): void {
  if (DIGITS.count === 0 || DIGITS.magnitude < -200) {
    result.setInteger(0);
  } else if (DIGITS.magnitude > 200) {
    fail(Fault.NumberTooLarge);
  } else {
    RESULT.negative = i32(DIGITS.negative);
    RESULT.exponent = (DIGITS.magnitude + 1 - DIGITS.count) >> 3;
    const count = (DIGITS.magnitude >> 3) + 1 - RESULT.exponent;
    for (let index = 0; index < count; index++) RESULT.setLimb(index, 0);
    for (let index = 0; index < DIGITS.count; index++) {
      const power = DIGITS.magnitude - index;
      const limb = (power >> 3) - RESULT.exponent;
      RESULT.setLimb(limb, RESULT.limb(limb) + u64(DIGITS.at(index) * powerOfTen(power & 7)));
    }
    RESULT.trim(count);
    setWide(result, RESULT);
  }
}

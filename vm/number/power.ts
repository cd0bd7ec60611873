// POWER. The working keeps over 70 digits, so a result that fits in a NUMBER comes out exact.

import { Cell } from "../cell";
import { fail } from "../fault";
import { Fault } from "../shared/faults";
import { Rounding } from "../shared/layout";
import { isZero, setWide, wholeMultiple, widen } from "./number";
import { addWide, compareSizes, divideWide, multiplyWide, WIDE_SIZE, Wide } from "./wide";

const WORKING_LIMBS = 10;
/** In limbs. Past this a result is sure to be out of range, one way or the other. */
const FARTHEST_POSITION = 20;
/** exp(x) is exp(x / 2^HALVINGS), squared that many times. */
const HALVINGS = 20;

const BASE = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const EXPONENT = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const TOTAL = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const TERM = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const PART = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const CONSTANT = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const SCRATCH = changetype<Wide>(memory.data(WIDE_SIZE, 4));
const LOG_OF_TWO = changetype<Wide>(memory.data(WIDE_SIZE, 4));

export function raise(result: Cell, base: Cell, exponent: Cell): void {
  widen(BASE, base);
  widen(EXPONENT, exponent);
  const isWhole = EXPONENT.exponent >= 0;
  const negative = BASE.negative & i32(EXPONENT.limbAt(0));
  if (isZero(base) && !isZero(exponent)) {
    if (EXPONENT.negative) fail(Fault.DivideByZero);
    else result.setInteger(0);
    return;
  }
  if (BASE.negative && !isWhole) {
    fail(Fault.FractionalPowerOfNegative);
    return;
  }
  BASE.negative = 0;
  if (isWhole && EXPONENT.top <= 1) raiseToWhole(wholeMultiple(exponent, 1, Rounding.TowardZero));
  else raiseByLogarithm();
  TOTAL.negative = negative;
  setWide(result, TOTAL);
}

/** TOTAL = BASE^count */
function raiseToWhole(count: i64): void {
  TOTAL.setScaled(1, 0);
  for (let bit = 63 - clz(abs(count)); bit >= 0 && abs(TOTAL.top) <= FARTHEST_POSITION; bit--) {
    multiplyBy(TOTAL, TOTAL);
    if ((abs(count) >> bit) & 1) multiplyBy(TOTAL, BASE);
  }
  if (count >= 0) return;
  BASE.copy(TOTAL);
  TOTAL.setScaled(1, 0);
  divideBy(TOTAL, BASE);
}

/** TOTAL = exp(EXPONENT × ln BASE) */
function raiseByLogarithm(): void {
  if (LOG_OF_TWO.count === 0) {
    PART.setScaled(2, 0);
    logarithmNearOne(PART);
    LOG_OF_TWO.copy(TOTAL);
  }
  let twos = 0;
  for (; compareSizes(BASE, constant(15, 1)) > 0; twos++) multiplyBy(BASE, constant(5, 1));
  for (; compareSizes(BASE, constant(7, 1)) < 0; twos--) multiplyBy(BASE, constant(2, 0));
  PART.copy(BASE);
  logarithmNearOne(PART);
  PART.copy(LOG_OF_TWO);
  multiplyBy(PART, constant(twos, 0));
  increase(TOTAL, PART);
  multiplyBy(TOTAL, EXPONENT);

  PART.copy(TOTAL);
  // e^400 is out of range already, and the series is slow beyond it.
  if (compareSizes(PART, constant(400, 0)) > 0) PART.setScaled(PART.negative ? -400 : 400, 0);
  divideBy(PART, constant(1 << HALVINGS, 0));
  TOTAL.setScaled(1, 0);
  TERM.copy(PART);
  for (let index = 2; isSignificant(); index++) {
    increase(TOTAL, TERM);
    multiplyBy(TERM, PART);
    divideBy(TERM, constant(index, 0));
  }
  for (let count = 0; count < HALVINGS; count++) multiplyBy(TOTAL, TOTAL);
}

/** TOTAL = ln x = 2 × (z + z³/3 + z⁵/5 + …), where z = (x − 1) / (x + 1). The argument is overwritten. */
function logarithmNearOne(x: Wide): void {
  TERM.copy(x);
  increase(TERM, constant(-1, 0));
  increase(x, constant(1, 0));
  divideBy(TERM, x);
  x.copy(TERM);
  multiplyBy(x, x);
  TOTAL.copy(TERM);
  for (let odd = 1; isSignificant(); odd += 2) {
    multiplyBy(TERM, x);
    multiplyBy(TERM, constant(odd, 0));
    divideBy(TERM, constant(odd + 2, 0));
    increase(TOTAL, TERM);
  }
  multiplyBy(TOTAL, constant(2, 0));
}

function isSignificant(): bool {
  return TERM.count > 0 && TERM.top > TOTAL.top - (WORKING_LIMBS - 2);
}

function constant(coefficient: i64, scale: i32): Wide {
  CONSTANT.setScaled(coefficient, scale);
  return CONSTANT;
}

function keep(target: Wide): void {
  SCRATCH.truncate(WORKING_LIMBS);
  target.copy(SCRATCH);
}

function increase(target: Wide, amount: Wide): void {
  addWide(SCRATCH, target, amount);
  keep(target);
}

function multiplyBy(target: Wide, factor: Wide): void {
  multiplyWide(SCRATCH, target, factor);
  keep(target);
}

function divideBy(target: Wide, divisor: Wide): void {
  divideWide(SCRATCH, target, divisor, target.top - divisor.top - WORKING_LIMBS);
  keep(target);
}

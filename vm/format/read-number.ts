// TO_NUM: spaces, a sign, digits with at most one point, an exponent, spaces.

import { arg } from "../call";
import { Cell } from "../cell";
import { fail } from "../fault";
import { DIGITS, setFromDigits } from "../number/digits";
import { Fault } from "../shared/faults";
import { MAX_SCALE } from "../shared/layout";
import { asciiUpper, HYPHEN, isDigit, PLUS, POINT, ZERO } from "../shared/model-text";
import { advance, cursor, inputAt, isAllRead, skipSpaces, startReading, takeDigits } from "../text/input";

const LETTER_E: i32 = 0x45;
/** Far beyond any exponent that a text's own zeros could bring back into range. */
const HUGE_EXPONENT: i32 = 10_000;

/** Whether it was a minus. */
function takeSign(): bool {
  const sign = inputAt(cursor);
  if (sign === HYPHEN || sign === PLUS) advance(1);
  return sign === HYPHEN;
}

function takeMantissa(): bool {
  const start = cursor;
  let hasPoint = false;
  DIGITS.count = 0;
  DIGITS.magnitude = -1;
  while (true) {
    if (isDigit(inputAt(cursor))) {
      const digit = takeDigits(1);
      if (digit > 0 || DIGITS.count > 0) DIGITS.push(digit);
      DIGITS.magnitude += i32(DIGITS.count > 0) - i32(hasPoint);
    } else if (inputAt(cursor) === POINT && !hasPoint) {
      hasPoint = true;
      advance(1);
    } else {
      return cursor - start > i32(hasPoint);
    }
  }
}

function takeExponent(): bool {
  if (asciiUpper(inputAt(cursor)) !== LETTER_E) return true;
  advance(1);
  const isNegative = takeSign();
  const start = cursor;
  let exponent = 0;
  while (isDigit(inputAt(cursor))) exponent = min(exponent * 10 + takeDigits(1), HUGE_EXPONENT);
  DIGITS.magnitude += isNegative ? -exponent : exponent;
  return cursor > start;
}

/** Reads the usual spelling, a few digits with perhaps a point, straight into the small form. */
function readPlain(result: Cell, text: Cell): bool {
  if (text.length > MAX_SCALE) return false;
  let coefficient: i64 = 0;
  let point = -1;
  for (let index = 0; index < text.length; index++) {
    const character = text.at(index);
    if (isDigit(character)) coefficient = coefficient * 10 + (character - ZERO);
    else if (character === POINT && point < 0 && text.length > 1) point = index;
    else return false;
  }
  result.set(coefficient, point < 0 ? 0 : text.length - point - 1);
  return true;
}

export function textToNumber(result: Cell): void {
  if (readPlain(result, arg(0))) return;
  startReading(arg(0));
  skipSpaces();
  DIGITS.negative = takeSign();
  if (takeMantissa() && takeExponent() && isAllRead()) setFromDigits(result);
  else fail(Fault.NotANumber);
}

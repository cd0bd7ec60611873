// TO_NUM: spaces, a sign, digits with at most one point, an exponent, spaces.

import { arg } from "../call";
import { Cell } from "../cell";
import { fail } from "../fault";
import { DIGITS, setFromDigits } from "../number/digits";
import { Fault } from "../shared/faults";
import { asciiUpper, HYPHEN, isDigit, PLUS, POINT } from "../shared/model-text";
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

export function textToNumber(result: Cell): void {
  startReading(arg(0));
  skipSpaces();
  DIGITS.negative = takeSign();
  if (takeMantissa() && takeExponent() && isAllRead()) setFromDigits(result);
  else fail(Fault.NotANumber);
}

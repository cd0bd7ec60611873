// A number as text, with a format model or without.

import { arg } from "../call";
import { Cell } from "../cell";
import { DIGITS, digitsOf } from "../number/digits";
import { COMMA, HASH, HYPHEN, PLUS, POINT, SPACE, ZERO } from "../shared/model-text";
import {
  CurrencyPlace,
  ISO_CURRENCY_WIDTH,
  LONGEST_NUMBER_MODEL,
  Notation,
  NumberModel,
  SignStyle,
} from "../shared/number-model";
import { spend } from "../task";
import { lowerOutput } from "../text/case";
import { alignRight, finish, put, putRepeated, putWhole, putWord } from "../text/output";
import { groupMarksAfter, numberModel } from "./models";

/** The most characters of a number with no format. */
const PLAIN_WIDTH: i32 = 40;
/** Beyond so many characters, TM turns to an exponent. */
const SHORTEST_FIXED_WIDTH: i32 = 64;
/** `E`, a sign and three digits. */
const EXPONENT_WIDTH: i32 = 5;
const ROMAN_WIDTH: i32 = 15;

const LESS_THAN: i32 = 0x3c;
const GREATER_THAN: i32 = 0x3e;
const LETTER_A: i32 = 0x41;
const LETTER_E: i32 = 0x45;

const ROMAN_NUMERALS: string = "M CM D CD C XC L XL X IX V IV I ";
const ROMAN_VALUES: usize = memory.data<u16>([1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1]);
const NIBBLES: usize = memory.data(LONGEST_NUMBER_MODEL);

/** Keeps so many of the first digits, which may be none or fewer. Halves go away from zero. */
function keepDigits(count: i32): void {
  if (count >= DIGITS.count) return;
  const goesUp = DIGITS.at(count) >= 5;
  while (goesUp && DIGITS.at(count - 1) === 9) count--;
  DIGITS.count = max(count, 0);
  if (!goesUp) {
    DIGITS.dropTrailingZeros();
  } else if (count > 0) {
    DIGITS.setAt(count - 1, DIGITS.at(count - 1) + 1);
  } else {
    DIGITS.push(1);
    DIGITS.magnitude++;
  }
}

function roundToPlaces(places: i32): void {
  keepDigits(DIGITS.magnitude + 1 + places);
}

function wholeDigitCount(): i32 {
  return DIGITS.count === 0 ? 0 : max(DIGITS.magnitude + 1, 0);
}

function fractionDigitCount(): i32 {
  return DIGITS.count === 0 ? 0 : max(DIGITS.count - 1 - DIGITS.magnitude, 0);
}

function digitFor(power: i32): i32 {
  return DIGITS.at(DIGITS.magnitude - power);
}

function putFraction(places: i32): void {
  for (let place = 1; place <= places; place++) put(ZERO + digitFor(-place));
}

/** Leaves one digit before the point, and gives the exponent that makes up for it. */
function takeExponent(): i32 {
  const exponent = DIGITS.magnitude;
  DIGITS.magnitude = 0;
  return exponent;
}

function putExponent(exponent: i32): void {
  put(LETTER_E);
  put(exponent < 0 ? HYPHEN : PLUS);
  putWhole(abs(exponent), 2);
}

function plainLength(): i32 {
  const places = fractionDigitCount();
  return i32(DIGITS.negative) + wholeDigitCount() + (places > 0 ? places + 1 : 0);
}

function putPlain(places: i32): void {
  if (DIGITS.negative) put(HYPHEN);
  if (DIGITS.count === 0) put(ZERO);
  for (let power = wholeDigitCount() - 1; power >= 0; power--) put(ZERO + digitFor(power));
  if (places > 0) put(POINT);
  putFraction(places);
}

/** How many places fill the plain width beside a digit, the point and the exponent. */
function placesBesideExponent(): i32 {
  return PLAIN_WIDTH - i32(DIGITS.negative) - 2 - (abs(DIGITS.magnitude) < 100 ? 4 : 5);
}

export function numberToText(result: Cell): void {
  const room = PLAIN_WIDTH - i32(digitsOf(arg(0)).negative);
  // Below 0.00001, an exponent leaves room for more of the digits than the zeros would.
  if (plainLength() > PLAIN_WIDTH && (DIGITS.magnitude >= room || DIGITS.magnitude < -5)) {
    keepDigits(1 + placesBesideExponent());
    const places = placesBesideExponent();
    const exponent = takeExponent();
    putPlain(places);
    putExponent(exponent);
  } else {
    roundToPlaces(max(room - wholeDigitCount() - 1, 0));
    putPlain(fractionDigitCount());
  }
  finish(result);
}

function putShortest(withExponent: bool): void {
  const exponent = withExponent ? takeExponent() : 0;
  putPlain(fractionDigitCount());
  if (withExponent) putExponent(exponent);
}

/** This and the other writers of a notation give false, having written nothing, when the number does not fit. */
function putRoman(): bool {
  roundToPlaces(0);
  let value = 0;
  for (let power = 3; power >= 0; power--) value = value * 10 + digitFor(power);
  if (DIGITS.negative || DIGITS.magnitude > 3 || value < 1 || value > 3999) return false;
  for (let place = 0; value > 0; place++) {
    const worth = i32(load<u16>(ROMAN_VALUES + (place << 1)));
    for (; value >= worth; value -= worth) putWord(ROMAN_NUMERALS, place);
  }
  return true;
}

function putHexadecimal(model: NumberModel): bool {
  roundToPlaces(0);
  if (DIGITS.negative) return false;
  let count = 0;
  for (let power = max(wholeDigitCount() - 1, 0); power >= 0; power--) {
    let carry = digitFor(power);
    for (let index = 0; index < count || carry > 0; index++) {
      if (index === model.wholeDigits) return false;
      if (index < count) carry += i32(load<u8>(NIBBLES + index)) * 10;
      else count++;
      store<u8>(NIBBLES + index, carry & 15);
      carry >>= 4;
    }
    spend(count);
  }
  putRepeated(ZERO, max(model.forcedWholeDigits, 1) - count);
  while (count > 0) {
    const nibble = i32(load<u8>(NIBBLES + --count));
    put(nibble < 10 ? ZERO + nibble : LETTER_A + nibble - 10);
  }
  return true;
}

function putCurrency(model: NumberModel, place: CurrencyPlace): void {
  if (model.currency === place) putWord("$ USD ", i32(model.currencyWidth === ISO_CURRENCY_WIDTH));
}

function putLeadingSign(model: NumberModel): void {
  if (model.sign === SignStyle.Leading) put(DIGITS.negative ? HYPHEN : PLUS);
  else if (DIGITS.negative && model.sign === SignStyle.LeadingMinus) put(HYPHEN);
  else if (DIGITS.negative && model.sign === SignStyle.Brackets) put(LESS_THAN);
}

function putTrailingSign(model: NumberModel): void {
  if (model.sign < SignStyle.Trailing) return;
  if (DIGITS.negative) put(model.sign === SignStyle.Brackets ? GREATER_THAN : HYPHEN);
  else if (model.sign === SignStyle.Trailing) put(PLUS);
  else if (!model.fillMode) put(SPACE);
}

function putDecimal(model: NumberModel): bool {
  const isScientific = model.notation === Notation.Scientific;
  DIGITS.magnitude += model.shift;
  if (isScientific) keepDigits(1 + model.fractionDigits);
  else roundToPlaces(model.fractionDigits);
  const exponent = isScientific ? takeExponent() : 0;
  if (wholeDigitCount() > model.wholeDigits) return false;
  if (DIGITS.count === 0 && model.blankWhenZero) return true;

  let whole = max(wholeDigitCount(), isScientific ? min(model.forcedWholeDigits, 1) : model.forcedWholeDigits);
  let places = model.fillMode ? max(fractionDigitCount(), model.forcedFractionDigits) : model.fractionDigits;
  if (whole + places === 0) {
    // A zero shows one digit at least.
    whole = min(model.wholeDigits, 1);
    places = 1 - whole;
  }
  putLeadingSign(model);
  putCurrency(model, CurrencyPlace.Before);
  for (let power = whole - 1; power >= 0; power--) {
    put(ZERO + digitFor(power));
    putRepeated(COMMA, groupMarksAfter(model, model.wholeDigits - power));
  }
  if (model.hasPoint) put(POINT);
  putCurrency(model, CurrencyPlace.AsPoint);
  putFraction(places);
  if (isScientific) putExponent(exponent);
  putCurrency(model, CurrencyPlace.After);
  putTrailingSign(model);
  return true;
}

function widthOf(model: NumberModel): i32 {
  if (model.notation === Notation.Roman) return ROMAN_WIDTH;
  const whole = model.notation === Notation.Scientific ? 1 + EXPONENT_WIDTH : model.wholeDigits + model.groupMarks;
  const sign = model.sign === SignStyle.Brackets ? 2 : 1;
  return sign + model.currencyWidth + whole + i32(model.hasPoint) + model.fractionDigits;
}

export function formatNumber(result: Cell): void {
  const model = numberModel(arg(1));
  if (!model) return;
  digitsOf(arg(0));
  const notation = model.notation;
  if (notation >= Notation.Shortest) {
    putShortest(notation === Notation.ShortestScientific || plainLength() > SHORTEST_FIXED_WIDTH);
  } else {
    const fits =
      notation === Notation.Roman
        ? putRoman()
        : notation === Notation.Hexadecimal
          ? putHexadecimal(model)
          : putDecimal(model);
    if (!fits) putRepeated(HASH, widthOf(model));
    if (model.smallLetters) lowerOutput(0, false);
    if (!model.fillMode) alignRight(widthOf(model));
  }
  finish(result);
}

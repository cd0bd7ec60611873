// TO_DATE. Without FX it is as lenient as Oracle: spaces are skipped, any punctuation stands for any other, leading
// zeros and closing time fields may be left out, and MM, MON, MONTH, YY and RR also take their longer forms.

import { arg, argCount } from "../call";
import { Cell } from "../cell";
import { DAY_NAMES, findName, hasName, MONTH_NAMES, nameLength, ROMAN_MONTHS, SHORT_NAME_WIDTH } from "../date/names";
import { fail } from "../fault";
import { powerOfTen } from "../number/small";
import { civilDate, yearOf } from "../shared/calendar";
import { characterOf, EXACT, FILL_MODE, Field, fieldOf, isNumeric, Part, partOf } from "../shared/date-model";
import { Fault } from "../shared/faults";
import {
  COLON,
  COMMA,
  END,
  HYPHEN,
  isAsciiLetter,
  isDigit,
  lengthOf,
  matchWord,
  PLUS,
  POINT,
  placeOf,
  plainCharacter,
  SLASH,
  SPACE,
} from "../shared/model-text";
import { spend, systemDay, yearFirstDates } from "../task";
import { upperCase } from "../text/case";
import {
  accept,
  advance,
  cursor,
  digitsAhead,
  inputAt,
  isAllRead,
  peek,
  skipSpaces,
  startReading,
  takeDigits,
} from "../text/input";
import { clearParts, hasParts, setFromParts, setPart } from "./date-parts";
import { DAY_FIRST_MODEL, dateModel } from "./models";
import { widthOf } from "./widths";

const LETTER_T: i32 = 0x54;
const LETTER_Z: i32 = 0x5a;

let isTwelveHour: bool = false;
/** Whether the text left out the model's punctuation between two digits, which it may only if it has them all. */
let lacksPunctuation: bool = false;
/** Whether a YY or an RR was read as two digits where it could have four, which a second try then takes. */
let mayHaveCentury: bool = false;
let isSecondTry: bool = false;

// Each function that reads something gives false if the text does not have it.

function readPunctuation(expected: i32): bool {
  if (skipSpaces() && expected === SPACE) return true;
  const found = peek();
  if (found !== END && found < 0x80 && !isAsciiLetter(found) && !isDigit(found)) advance(1);
  else lacksPunctuation = isDigit(found) && cursor > 0 && isDigit(inputAt(cursor - 1));
  return true;
}

function readQuoted(expected: i32): bool {
  skipSpaces();
  if (expected === SPACE || peek() === END) return true;
  if (upperCase(peek()) !== upperCase(expected)) return false;
  advance(1);
  return true;
}

function readName(part: Part, takesShort: bool, takesFull: bool): bool {
  const names = part === Part.Month ? MONTH_NAMES : DAY_NAMES;
  const place = findName(inputAt, cursor, names);
  if (place < 0) return false;
  const length = nameLength(names, place);
  const isFull = takesFull && hasName(inputAt, cursor, names, place, length);
  advance(isFull ? length : SHORT_NAME_WIDTH);
  setPart(part, place + 1);
  return isFull || takesShort;
}

/** Reads one of a list's words, and gives its place from 1, or 0. */
function takeWord(words: string): i32 {
  const match = matchWord(inputAt, cursor, words);
  spend(2 * words.length);
  advance(lengthOf(match));
  return placeOf(match);
}

function readWord(field: Field, isExact: bool): bool {
  const part = partOf(field);
  if (field === Field.RM) {
    const place = takeWord(ROMAN_MONTHS);
    setPart(part, 13 - place);
    return place > 0;
  }
  if (field <= Field.DY) {
    const isShort = field === Field.MON || field === Field.DY;
    return readName(part, isShort || !isExact, !isShort || !isExact);
  }
  const place = takeWord(part === Part.Era ? "A.D. B.C. AD BC " : "A.M. P.M. AM PM ") - 1;
  setPart(part, place & 1);
  const wantsDots = field - (part === Part.Era ? Field.DottedAD : Field.DottedAM) < 2;
  return place >= 0 && (!isExact || wantsDots === place < 2);
}

/** Takes the digits that the text left out from the current year. */
function completeYear(field: Field, value: i32, digits: i32): i32 {
  if (digits > (field === Field.RRRR ? 2 : widthOf(field))) return value;
  const current = yearOf(civilDate(systemDay()));
  if (field >= Field.RRRR) {
    return current - (current % 100) + value + 100 * (i32(current % 100 >= 50) - i32(value >= 50));
  }
  return current - (current % i32(powerOfTen(widthOf(field)))) + value;
}

/**
 * Whether a YY or an RR has four digits. Where other numbers run on from it, the count of all the digits shows that:
 * `YYMMDD` reads both 121018 and 20121018. `rest` is the address of the model's next element.
 */
function hasCentury(digits: i32, rest: usize): bool {
  let adjacent = 0;
  for (; isNumeric(fieldOf(load<i32>(rest))); rest += 4) adjacent += widthOf(fieldOf(load<i32>(rest)));
  if (adjacent === 0 && digits <= 4) return true;
  if (digits === adjacent + 4 || (isSecondTry && digits >= 4)) return true;
  mayHaveCentury = digits >= 4;
  return false;
}

function readNumber(element: i32, rest: usize): bool {
  const field = fieldOf(element);
  const part = partOf(field);
  const isExact = (element & EXACT) !== 0;
  if (field === Field.MM && !isExact && isAsciiLetter(peek())) return readName(part, true, true);
  if (field === Field.SYYYY && !accept(PLUS) && !accept(SPACE) && accept(HYPHEN)) setPart(Part.Era, 1);

  let width = widthOf(field);
  let thousands = 0;
  if (field === Field.YCommaYYY && digitsAhead() === 1 && inputAt(cursor + 1) === COMMA) {
    thousands = takeDigits(1) * 1000;
    advance(1);
    width = 3;
  }
  const ahead = digitsAhead();
  const takesCentury = (field === Field.YY || field === Field.RR) && !isExact && hasCentury(ahead, rest);
  const digits = min(ahead, takesCentury ? 4 : width);
  const needsAll = isExact ? (element & FILL_MODE) === 0 : lacksPunctuation && part !== Part.Year;
  if (digits === 0 || (needsAll && digits < width)) return false;
  const value = thousands + takeDigits(digits);
  setPart(part, field >= Field.YYY && field <= Field.RR ? completeYear(field, value, digits) : value);
  if (field === Field.HH || field === Field.HH12) isTwelveHour = true;
  return true;
}

function readElement(element: i32, rest: usize): bool {
  const field = fieldOf(element);
  const isExact = (element & EXACT) !== 0;
  if (field >= Field.Punctuation) {
    const expected = plainCharacter(characterOf(element));
    if (isExact) return accept(expected);
    return field === Field.Quoted ? readQuoted(expected) : readPunctuation(expected);
  }
  if (!isExact && isAllRead()) return partOf(field) >= Part.Hour && hasParts();
  const isRead = isNumeric(field) ? readNumber(element, rest) : readWord(field, isExact);
  lacksPunctuation = false;
  return isRead;
}

function readByModel(next: usize): bool {
  let element = 0;
  lacksPunctuation = false;
  for (; load<i32>(next) !== 0; next += 4) {
    element = load<i32>(next);
    spend(16);
    if (!readElement(element, next + 4)) return false;
  }
  return element & EXACT ? peek() === END : isAllRead();
}

function readDigits(part: Part, fewest: i32, most: i32): bool {
  const digits = digitsAhead();
  if (digits < fewest || digits > most) return false;
  setPart(part, takeDigits(digits));
  return true;
}

function readConstantTime(): bool {
  if (!(readDigits(Part.Hour, 1, 2) && accept(COLON) && readDigits(Part.Minute, 2, 2))) return false;
  if (accept(COLON)) {
    if (!readDigits(Part.Second, 2, 2) || (accept(POINT) && digitsAhead() === 0)) return false;
    advance(digitsAhead());
  }
  accept(LETTER_Z);
  return isAllRead();
}

/** Reads any spelling of a date constant. */
function readConstant(): bool {
  skipSpaces();
  spend(64);
  if (readDigits(Part.Day, 1, 2)) {
    const hasMonth = accept(HYPHEN) && readName(Part.Month, true, false);
    if (!(hasMonth && accept(HYPHEN) && readDigits(Part.Year, 4, 4))) return false;
  } else {
    if (!readDigits(Part.Year, 4, 4)) return false;
    const separator = peek() === SLASH ? SLASH : HYPHEN;
    if (!accept(separator)) return false;
    const hasMonth = readDigits(Part.Month, 1, 2) || (separator === HYPHEN && readName(Part.Month, true, false));
    if (!(hasMonth && accept(separator) && readDigits(Part.Day, 1, 2))) return false;
  }
  return (!accept(LETTER_T) && isAllRead()) || readConstantTime();
}

function read(model: usize, secondTry: bool): bool {
  startReading(arg(0));
  clearParts();
  isTwelveHour = false;
  mayHaveCentury = false;
  isSecondTry = secondTry;
  return argCount === 1 && yearFirstDates() ? readConstant() : readByModel(model);
}

export function textToDate(result: Cell): void {
  const model = argCount > 1 ? dateModel(arg(1), true) : DAY_FIRST_MODEL;
  if (model === 0) return;
  if (read(model, false) || (mayHaveCentury && read(model, true))) setFromParts(result, isTwelveHour);
  else fail(Fault.DateMismatch);
}

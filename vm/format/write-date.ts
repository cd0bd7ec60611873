// A date as text.

import { arg, argCount } from "../call";
import { Cell } from "../cell";
import { checkHasCalendarDay, daysSinceSunday, isoWeekOf, isoYearOf, julianDay, timeOfDay } from "../date/date";
import { DAY_NAMES, MONTH_NAMES, NAME_WIDTH, nameLength, ROMAN_MONTHS, SHORT_NAME_WIDTH } from "../date/names";
import { powerOfTen } from "../number/small";
import { civilDate, dayNumber, dayOf, FIRST_DAY, monthOf, yearOf } from "../shared/calendar";
import {
  CAPITALIZED,
  characterOf,
  FILL_MODE,
  Field,
  fieldOf,
  isNumeric,
  ORDINAL,
  SMALL_LETTERS,
  SPELLED,
} from "../shared/date-model";
import { COMMA, SPACE } from "../shared/model-text";
import { spend, yearFirstDates } from "../task";
import { lowerOutput } from "../text/case";
import { finish, put, putRepeated, putWhole, putWord, written } from "../text/output";
import { DAY_FIRST_MODEL, dateModel, YEAR_FIRST_MODEL } from "./models";
import { putOrdinalSuffix, putSpelled, putSpelledYear } from "./spelling";
import { widthOf } from "./widths";

const NOON: i32 = 12 * 3600;
const ROMAN_MONTH_WIDTH: i32 = 4;

// The date being written.
let day: i32 = 0;
let civil: i32 = 0;
let time: i32 = 0;

function daysIntoYear(): i32 {
  return day - dayNumber(yearOf(civil), 1, 1);
}

function numberFor(field: Field): i32 {
  switch (field) {
    case Field.MM:
      return monthOf(civil);
    case Field.DDD:
      return daysIntoYear() + 1;
    case Field.DD:
      return dayOf(civil);
    case Field.D:
      return daysSinceSunday(day) + 1;
    case Field.J:
      return day;
    case Field.HH24:
      return time / 3600;
    case Field.HH12:
    case Field.HH:
      return ((time / 3600 + 11) % 12) + 1;
    case Field.MI:
      return (time / 60) % 60;
    case Field.SSSSS:
      return time;
    case Field.SS:
      return time % 60;
    case Field.SCC:
    case Field.CC:
      return (yearOf(civil) + 99) / 100;
    case Field.Q:
      return (monthOf(civil) + 2) / 3;
    case Field.WW:
      return daysIntoYear() / 7 + 1;
    case Field.W:
      return (dayOf(civil) + 6) / 7;
    case Field.IW:
      return isoWeekOf(day);
    default:
      return (field >= Field.IYYY ? isoYearOf(day) : yearOf(civil)) % i32(powerOfTen(widthOf(field)));
  }
}

function putNumber(element: i32, field: Field, isPadded: bool): void {
  const value = numberFor(field);
  if (element & SPELLED) {
    putSpelled(value, (element & ORDINAL) !== 0);
    return;
  }
  if (field === Field.YCommaYYY && (isPadded || value >= 1000)) {
    putWhole(value / 1000, 1);
    put(COMMA);
    putWhole(value % 1000, 3);
  } else {
    putWhole(value, isPadded ? widthOf(field) : 1);
  }
  if (element & ORDINAL) putOrdinalSuffix(value);
}

function putName(names: string, place: i32, isShort: bool, isPadded: bool): void {
  const length = isShort ? SHORT_NAME_WIDTH : isPadded ? NAME_WIDTH : nameLength(names, place);
  for (let index = 0; index < length; index++) put(names.charCodeAt(place * NAME_WIDTH + index));
}

function putField(element: i32, field: Field): void {
  const start = written;
  const isPadded = (element & FILL_MODE) === 0;
  // The place of the sign, which only years before Christ would fill.
  if (isPadded && (field === Field.SYYYY || field === Field.SYEAR || field === Field.SCC)) put(SPACE);
  if (isNumeric(field)) {
    putNumber(element, field, isPadded);
  } else if (field <= Field.YEAR) {
    putSpelledYear(yearOf(civil));
  } else if (field <= Field.MON) {
    putName(MONTH_NAMES, monthOf(civil) - 1, field === Field.MON, isPadded);
  } else if (field === Field.RM) {
    putWord(ROMAN_MONTHS, 12 - monthOf(civil));
    if (isPadded) putRepeated(SPACE, start + ROMAN_MONTH_WIDTH - written);
  } else if (field <= Field.DY) {
    putName(DAY_NAMES, daysSinceSunday(day), field === Field.DY, isPadded);
  } else if (field <= Field.BC) {
    putWord("A.D. AD ", i32(field >= Field.AD));
  } else {
    putWord("A.M. P.M. AM PM ", (field >= Field.AM ? 2 : 0) + i32(time >= NOON));
  }
  if (element & (SMALL_LETTERS | CAPITALIZED)) lowerOutput(start, (element & CAPITALIZED) !== 0);
}

function showsOnlyJulianDay(next: usize): bool {
  for (; load<i32>(next) !== 0; next += 4) {
    const field = fieldOf(load<i32>(next));
    if (field !== Field.J && field < Field.Punctuation) return false;
  }
  return true;
}

export function formatDate(result: Cell): void {
  let next = argCount > 1 ? dateModel(arg(1), false) : yearFirstDates() ? YEAR_FIRST_MODEL : DAY_FIRST_MODEL;
  if (next === 0) return;
  day = julianDay(arg(0));
  if (day < FIRST_DAY && !showsOnlyJulianDay(next) && !checkHasCalendarDay(arg(0))) return;
  civil = civilDate(day);
  time = timeOfDay(arg(0));
  for (; load<i32>(next) !== 0; next += 4) {
    const element = load<i32>(next);
    if (fieldOf(element) >= Field.Punctuation) put(characterOf(element));
    else putField(element, fieldOf(element));
  }
  spend(2 * written);
  finish(result);
}

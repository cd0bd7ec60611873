// A date's cell as a Julian day and a time, and the calendar facts that only the VM needs.

import { Cell } from "../cell";
import { fail } from "../fault";
import {
  civilDate,
  dayNumber,
  FIRST_DAY,
  FIRST_GREGORIAN_DAY,
  isoWeekday,
  LAST_DAY,
  SECONDS_PER_DAY,
  yearOf,
} from "../shared/calendar";
import { Fault } from "../shared/faults";

export function julianDay(date: Cell): i32 {
  // Taking out 2^7 first leaves a 32-bit division.
  return u32(date.bits >> 7) / u32(SECONDS_PER_DAY >> 7);
}

export function timeOfDay(date: Cell): i32 {
  return i32(date.bits - startOf(julianDay(date)));
}

export function startOf(day: i32): i64 {
  return i64(day) * SECONDS_PER_DAY;
}

export function setDateInRange(result: Cell, seconds: i64): void {
  if (seconds < startOf(FIRST_DAY) || seconds >= startOf(LAST_DAY + 1)) fail(Fault.DateOutOfRange);
  else result.setDate(seconds);
}

/**
 * Fails for a date before the year 1. `TO_DATE(n, 'J')` makes those, so that `JSP` can spell any amount, but they have
 * no year, month or day here.
 */
export function checkHasCalendarDay(date: Cell): bool {
  if (date.bits >= startOf(FIRST_DAY)) return true;
  fail(Fault.DateOutOfRange);
  return false;
}

/** Sunday is 0, as the week starts there in American settings. */
export function daysSinceSunday(day: i32): i32 {
  return (day + 1) % 7;
}

/** An ISO week belongs to the year that its Thursday is in. */
export function isoYearOf(day: i32): i32 {
  return yearOf(civilDate(day - isoWeekday(day) + 4));
}

export function firstDayOfIsoYear(year: i32): i32 {
  const inFirstWeek = dayNumber(year, 1, 4);
  return inFirstWeek + 1 - isoWeekday(inFirstWeek);
}

export function isoWeekOf(day: i32): i32 {
  const year = isoYearOf(day);
  // ISO 8601 knows only the Gregorian calendar, in which 1582 began a week earlier.
  const skipped = i32(year === 1582 && day >= FIRST_GREGORIAN_DAY);
  return (day - firstDayOfIsoYear(year)) / 7 + 1 + skipped;
}

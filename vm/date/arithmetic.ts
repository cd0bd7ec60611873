import { arg } from "../call";
import { Cell } from "../cell";
import { fail, faulted } from "../fault";
import { setQuotient } from "../number/deferred";
import { wholeMultiple, wholePart } from "../number/number";
import { civilDate, dayNumber, dayOf, lastDayOfMonth, monthOf, SECONDS_PER_DAY, yearOf } from "../shared/calendar";
import { Fault } from "../shared/faults";
import { Rounding } from "../shared/layout";
import { matchWord, placeOf } from "../shared/model-text";
import { addDaysKeepsFraction, spend } from "../task";
import { inputAt, startReading } from "../text/input";
import { checkHasCalendarDay, daysSinceSunday, julianDay, setDateInRange, startOf, timeOfDay } from "./date";
import { DAY_NAMES, findName } from "./names";

/** The fraction of MONTHS_BETWEEN takes every month to have 31 days. */
const SECONDS_PER_MONTH: i64 = 31 * SECONDS_PER_DAY;

const ZONES: string = "GMT NST AST ADT BST BDT CST CDT EST EDT HST HDT MST MDT PST PDT YST YDT ";
const HALF_HOURS_BEHIND: usize = memory.data<u8>([0, 7, 8, 6, 22, 20, 12, 10, 10, 8, 20, 18, 14, 12, 16, 14, 18, 16]);

export function addDays(result: Cell): void {
  const seconds = addDaysKeepsFraction()
    ? wholeMultiple(arg(1), SECONDS_PER_DAY, Rounding.HalfAway)
    : startOf(wholePart(arg(1)));
  setDateInRange(result, arg(0).bits + seconds);
}

function monthNumber(civil: i32): i32 {
  return yearOf(civil) * 12 + monthOf(civil) - 1;
}

function isMonthEnd(civil: i32): bool {
  return dayOf(civil) === lastDayOfMonth(yearOf(civil), monthOf(civil));
}

function moveMonths(result: Cell, months: i64, toMonthEnd: bool): void {
  if (!checkHasCalendarDay(arg(0))) return;
  const civil = civilDate(julianDay(arg(0)));
  // Held to the years 0 and 10000, both of which the range check refuses.
  const target = i32(min(max(months + monthNumber(civil), 0), 120_000));
  const year = target / 12;
  const month = (target % 12) + 1;
  const last = lastDayOfMonth(year, month);
  const day = toMonthEnd || isMonthEnd(civil) ? last : min(dayOf(civil), last);
  setDateInRange(result, startOf(dayNumber(year, month, day)) + timeOfDay(arg(0)));
}

export function addMonths(result: Cell): void {
  moveMonths(result, wholePart(arg(1)), false);
}

export function addYears(result: Cell): void {
  moveMonths(result, i64(wholePart(arg(1))) * 12, false);
}

export function lastDay(result: Cell): void {
  moveMonths(result, 0, true);
}

export function daysBetween(result: Cell): void {
  setQuotient(result, arg(0).bits - arg(1).bits, SECONDS_PER_DAY);
}

export function monthsBetween(result: Cell): void {
  if (!checkHasCalendarDay(arg(0)) || !checkHasCalendarDay(arg(1))) return;
  const later = civilDate(julianDay(arg(0)));
  const earlier = civilDate(julianDay(arg(1)));
  let seconds = SECONDS_PER_MONTH * (monthNumber(later) - monthNumber(earlier));
  if (dayOf(later) !== dayOf(earlier) && !(isMonthEnd(later) && isMonthEnd(earlier))) {
    seconds += startOf(dayOf(later) - dayOf(earlier)) + timeOfDay(arg(0)) - timeOfDay(arg(1));
  }
  setQuotient(result, seconds, SECONDS_PER_MONTH);
}

/** Sunday is 0, and -1 is no weekday. */
function nextDay(result: Cell, weekday: i32): void {
  const days = ((weekday + 6 - daysSinceSunday(julianDay(arg(0)))) % 7) + 1;
  if (weekday < 0) fail(Fault.BadWeekday);
  else setDateInRange(result, arg(0).bits + startOf(days));
}

export function nextDayNamed(result: Cell): void {
  startReading(arg(1));
  nextDay(result, findName(inputAt, 0, DAY_NAMES));
}

export function nextDayNumbered(result: Cell): void {
  const weekday = wholePart(arg(1));
  nextDay(result, weekday >= 1 && weekday <= 7 ? weekday % 7 : -1);
}

function secondsBehindGreenwich(zone: Cell): i32 {
  startReading(zone);
  spend(80);
  const place = placeOf(matchWord(inputAt, 0, ZONES));
  if (place > 0 && zone.length === 3) return i32(load<u8>(HALF_HOURS_BEHIND + place - 1)) * 1800;
  fail(Fault.BadTimeZone);
  return 0;
}

export function newTime(result: Cell): void {
  const seconds = arg(0).bits + secondsBehindGreenwich(arg(1)) - secondsBehindGreenwich(arg(2));
  if (!faulted()) setDateInRange(result, seconds);
}

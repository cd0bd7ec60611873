// ROUND and TRUNC of a date.

import { arg, argCount } from "../call";
import { Cell } from "../cell";
import { dateUnit } from "../format/models";
import { civilDate, dayNumber, dayOf, isoWeekday, monthOf, SECONDS_PER_DAY, yearOf } from "../shared/calendar";
import { Unit } from "../shared/date-model";
import {
  checkHasCalendarDay,
  daysSinceSunday,
  firstDayOfIsoYear,
  isoYearOf,
  julianDay,
  setDateInRange,
  startOf,
  timeOfDay,
} from "./date";

/** For the units from a century down to a month. */
function firstDayOfPeriod(day: i32, unit: Unit, rounds: bool): i32 {
  const civil = civilDate(day);
  const year = yearOf(civil);
  const month = monthOf(civil);
  if (unit === Unit.Century) return dayNumber(((year + (rounds ? 49 : -1)) / 100) * 100 + 1, 1, 1);
  if (unit === Unit.IsoYear) return firstDayOfIsoYear(rounds ? year + i32(month >= 7) : isoYearOf(day));
  // Counted in half months, of which the second starts on the 16th.
  const months = unit === Unit.Year ? 12 : unit === Unit.Quarter ? 3 : 1;
  const halves = 2 * (year * 12 + month - 1) + i32(dayOf(civil) >= 16) + (rounds ? months : 0);
  const first = (halves / (2 * months)) * months;
  return dayNumber(first / 12, (first % 12) + 1, 1);
}

function daysIntoWeek(day: i32, unit: Unit): i32 {
  if (unit === Unit.Week) return daysSinceSunday(day);
  if (unit === Unit.IsoWeek) return isoWeekday(day) - 1;
  return (day - firstDayOfPeriod(day, unit === Unit.WeekOfYear ? Unit.Year : Unit.Month, false)) % 7;
}

function toUnit(result: Cell, rounds: bool): void {
  const unit = argCount > 1 ? dateUnit(arg(1)) : Unit.Day;
  if (unit === Unit.None || !checkHasCalendarDay(arg(0))) return;
  const date = arg(0);
  if (unit <= Unit.Month) {
    setDateInRange(result, startOf(firstDayOfPeriod(julianDay(date), unit, rounds)));
    return;
  }
  let span = unit === Unit.Minute ? 60 : unit === Unit.Hour ? 3600 : SECONDS_PER_DAY;
  let elapsed = timeOfDay(date) % span;
  if (unit <= Unit.Week) {
    span *= 7;
    elapsed += daysIntoWeek(julianDay(date), unit) * SECONDS_PER_DAY;
  }
  setDateInRange(result, date.bits - elapsed + (rounds && 2 * elapsed >= span ? span : 0));
}

export function roundDate(result: Cell): void {
  toUnit(result, true);
}

export function truncateDate(result: Cell): void {
  toUnit(result, false);
}

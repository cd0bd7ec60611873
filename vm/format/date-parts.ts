// The parts of a date that TO_DATE has read, and the date that they make.

import { Cell } from "../cell";
import { daysSinceSunday, startOf } from "../date/date";
import { fail } from "../fault";
import { civilDate, dayNumber, dayOf, FIRST_DAY, isCalendarDate, LAST_DAY, monthOf, yearOf } from "../shared/calendar";
import { Part } from "../shared/date-model";
import { Fault } from "../shared/faults";
import { systemDay } from "../task";

/** A weekday counts from Sunday as 1. An era is 1 for BC, and a meridian 1 for PM. */
const VALUES: usize = memory.data(Part.None * 4, 4);
/** A bit for each part. */
let given: i32 = 0;

export function clearParts(): void {
  given = 0;
}

export function hasParts(): bool {
  return given !== 0;
}

export function setPart(part: Part, value: i32): void {
  given |= 1 << part;
  store<i32>(part << 2, value, VALUES);
}

function has(part: Part): bool {
  return (given & (1 << part)) !== 0;
}

function partOr(part: Part, fallback: i32): i32 {
  return has(part) ? load<i32>(part << 2, VALUES) : fallback;
}

function agrees(part: Part, actual: i32): bool {
  return partOr(part, actual) === actual;
}

/** What is left out is the first day, of the current month, of the current year. Gives 0 for no such day. */
function dayOfParts(): i32 {
  if (has(Part.JulianDay)) return partOr(Part.JulianDay, 0);
  const today = has(Part.Year) && has(Part.Month) ? 0 : civilDate(systemDay());
  const year = partOr(Part.Year, yearOf(today));
  if (has(Part.DayOfYear)) {
    const day = dayNumber(year, 1, 1) + partOr(Part.DayOfYear, 0) - 1;
    return yearOf(civilDate(day)) === year ? day : 0;
  }
  const month = partOr(Part.Month, monthOf(today));
  const dayOfMonth = partOr(Part.Day, 1);
  return isCalendarDate(year, month, dayOfMonth) ? dayNumber(year, month, dayOfMonth) : 0;
}

function agreesWithDay(day: i32): bool {
  if (!agrees(Part.Weekday, daysSinceSunday(day) + 1)) return false;
  if (!has(Part.JulianDay) && !has(Part.DayOfYear)) return true;
  const civil = civilDate(day);
  return (
    agrees(Part.Year, yearOf(civil)) &&
    agrees(Part.Month, monthOf(civil)) &&
    agrees(Part.Day, dayOf(civil)) &&
    agrees(Part.DayOfYear, day + 1 - dayNumber(yearOf(civil), 1, 1))
  );
}

function agreesWithTime(time: i32, isTwelveHour: bool): bool {
  const hour = time / 3600;
  return (
    agrees(Part.Hour, isTwelveHour ? ((hour + 11) % 12) + 1 : hour) &&
    agrees(Part.Minute, (time / 60) % 60) &&
    agrees(Part.Second, time % 60) &&
    agrees(Part.Meridian, hour / 12)
  );
}

export function setFromParts(result: Cell, isTwelveHour: bool): void {
  const day = dayOfParts();
  let hour = partOr(Part.Hour, 0);
  if (has(Part.Meridian)) hour = (hour % 12) + 12 * partOr(Part.Meridian, 0);
  const time = partOr(Part.SecondOfDay, hour * 3600 + partOr(Part.Minute, 0) * 60 + partOr(Part.Second, 0));
  // A Julian day on its own may come before the year 1, since that is how cheques spell their amounts.
  const firstDay = given === 1 << Part.JulianDay ? 1 : FIRST_DAY;
  const isDay = day >= firstDay && day <= LAST_DAY && agrees(Part.Era, 0);
  // A part that is out of its range, such as minute 60, disagrees with the time that it made.
  if (isDay && time < 24 * 3600 && agreesWithDay(day) && agreesWithTime(time, isTwelveHour)) {
    result.setDate(startOf(day) + time);
  } else {
    fail(Fault.NoSuchDate);
  }
}

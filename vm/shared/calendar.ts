// Oracle's calendar: Julian up to 4 October 1582, Gregorian from the next day, the 15th. A day is its Julian day
// number. `| 0` makes a division whole under tsc, as it already is under asc.

export const SECONDS_PER_DAY: i32 = 86400;
/** 1 January 0001. */
export const FIRST_DAY: i32 = 1721424;
/** 31 December 9999. */
export const LAST_DAY: i32 = 5373484;
/** 15 October 1582. */
export const FIRST_GREGORIAN_DAY: i32 = 2299161;

export function isLeapYear(year: i32): bool {
  if (year % 4 !== 0) return false;
  return year < 1582 || year % 100 !== 0 || year % 400 === 0;
}

/** The number of the month's last day. */
export function lastDayOfMonth(year: i32, month: i32): i32 {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return 30 + ((month + (month >> 3)) & 1);
}

export function isCalendarDate(year: i32, month: i32, day: i32): bool {
  return year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= lastDayOfMonth(year, month);
}

/** A day that the calendar skips, from 5 to 14 October 1582, is the 15th. */
export function dayNumber(year: i32, month: i32, day: i32): i32 {
  // Years are counted from March, which puts the leap day last.
  const years = year + (month < 3 ? 4799 : 4800);
  const months = month + (month < 3 ? 9 : -3);
  const julian = day + (((153 * months + 2) / 5) | 0) + 365 * years + (years >> 2) - 32083;
  const gregorian = julian - ((years / 100) | 0) + ((years / 400) | 0) + 38;
  if (gregorian >= FIRST_GREGORIAN_DAY) return gregorian;
  return julian < FIRST_GREGORIAN_DAY ? julian : FIRST_GREGORIAN_DAY;
}

/** Year, month and day packed in one integer, for `yearOf`, `monthOf` and `dayOf`. */
export function civilDate(dayNumber: i32): i32 {
  let centuries = 0;
  let days = dayNumber + 32082;
  if (dayNumber >= FIRST_GREGORIAN_DAY) {
    centuries = ((4 * (dayNumber + 32044) + 3) / 146097) | 0;
    days = dayNumber + 32044 - ((146097 * centuries) >> 2);
  }
  const years = ((4 * days + 3) / 1461) | 0;
  const sinceMarch = days - ((1461 * years) >> 2);
  const months = ((5 * sinceMarch + 2) / 153) | 0;
  const day = sinceMarch - (((153 * months + 2) / 5) | 0) + 1;
  const year = 100 * centuries + years - (months < 10 ? 4800 : 4799);
  return (year << 9) | ((months + (months < 10 ? 3 : -9)) << 5) | day;
}

export function yearOf(civil: i32): i32 {
  return civil >> 9;
}

export function monthOf(civil: i32): i32 {
  return (civil >> 5) & 15;
}

export function dayOf(civil: i32): i32 {
  return civil & 31;
}

/** Monday is 1 and Sunday is 7. */
export function isoWeekday(dayNumber: i32): i32 {
  return (dayNumber % 7) + 1;
}

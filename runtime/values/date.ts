import {
  civilDate,
  dayNumber,
  dayOf,
  FIRST_DAY,
  isCalendarDate,
  isoWeekday,
  LAST_DAY,
  lastDayOfMonth,
  monthOf,
  SECONDS_PER_DAY,
  yearOf,
} from "../../vm/shared/calendar.js";
import { CLASS_NAME } from "./copies.js";

/** What the API takes as a date: `2026-01-31`, `2026-01-31T08:30:00` or a date value. */
export type DateInput = FormulaDate | string;

const HYPHEN = 45;
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.\d+)?)?Z?)?$/;

/** A day and a time to the second, with no zone, on Oracle's calendar. Equal dates have equal fields. */
export class FormulaDate {
  /** @internal Seconds since the start of Julian day 0. */
  readonly seconds: number;

  /** @internal It takes the days before the year 1 that `TO_DATE(n, 'J')` makes, so that a trace can show them. */
  constructor(seconds: number) {
    this.seconds = seconds;
  }

  /** @internal */
  get [CLASS_NAME](): string {
    return "FormulaDate";
  }

  /** Throws a `SyntaxError` for text that is not an ISO date, and a `RangeError` for one that does not exist. */
  static from(value: DateInput): FormulaDate {
    if (value instanceof FormulaDate) return value;
    const seconds = typeof value === "string" ? secondsOfPlainDay(value) : 0;
    if (seconds > 0) return new FormulaDate(seconds);
    const match = ISO.exec(value);
    if (!match) throw new SyntaxError(`${JSON.stringify(String(value).slice(0, 60))} is not a date like 2026-01-31`);
    return FormulaDate.of(+match[1], +match[2], +match[3], +(match[4] ?? 0), +(match[5] ?? 0), +(match[6] ?? 0));
  }

  /** Months and days count from 1. Throws a `RangeError` for a day or time that does not exist. */
  static of(year: number, month: number, day: number, hour = 0, minute = 0, second = 0): FormulaDate {
    if (!(isBelow(year, 10000) && isBelow(month, 13) && isBelow(day, 32) && isCalendarDate(year, month, day))) {
      throw new RangeError(`there is no day ${formatDay(year, month, day)}`);
    }
    if (!(isBelow(hour, 24) && isBelow(minute, 60) && isBelow(second, 60))) {
      throw new RangeError(`there is no time ${formatTime(hour, minute, second)}`);
    }
    return new FormulaDate(dayNumber(year, month, day) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second);
  }

  /** @internal The Julian day number. */
  get dayNumber(): number {
    return Math.floor(this.seconds / SECONDS_PER_DAY);
  }

  get year(): number {
    return yearOf(civilDate(this.dayNumber));
  }

  get month(): number {
    return monthOf(civilDate(this.dayNumber));
  }

  get day(): number {
    return dayOf(civilDate(this.dayNumber));
  }

  /** Monday is 1 and Sunday is 7. */
  get weekday(): number {
    return isoWeekday(this.dayNumber);
  }

  /** Adds whole days; a fraction is dropped. */
  addDays(days: number): FormulaDate {
    return inRange(this.seconds + Math.trunc(days) * SECONDS_PER_DAY);
  }

  /** As `ADD_MONTHS`: the last day of a month stays the last day. */
  addMonths(months: number): FormulaDate {
    const count = this.year * 12 + this.month - 1 + Math.trunc(months);
    const year = Math.floor(count / 12);
    const month = (count % 12) + 1;
    const last = lastDayOfMonth(year, month);
    const day = this.day === lastDayOfMonth(this.year, this.month) ? last : Math.min(this.day, last);
    return inRange(dayNumber(year, month, day) * SECONDS_PER_DAY + (this.seconds % SECONDS_PER_DAY));
  }

  /** Calendar days from the other date to this one, whatever their times. */
  daysSince(other: DateInput): number {
    return this.dayNumber - FormulaDate.from(other).dayNumber;
  }

  /** -1, 0 or 1, as this date is before, at or after the other. */
  compare(other: DateInput): number {
    return Math.sign(this.seconds - FormulaDate.from(other).seconds);
  }

  /** `2026-01-31`, followed by `T08:30:00` when it has a time. */
  toString(): string {
    if (this.dayNumber < FIRST_DAY) return `Julian day ${this.dayNumber}`;
    const civil = civilDate(this.dayNumber);
    const day = formatDay(yearOf(civil), monthOf(civil), dayOf(civil));
    const time = this.seconds % SECONDS_PER_DAY;
    return time === 0 ? day : `${day}T${formatTime(Math.floor(time / 3600), Math.floor(time / 60) % 60, time % 60)}`;
  }

  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `FormulaDate(${this})`;
  }
}

function inRange(seconds: number): FormulaDate {
  if (seconds >= FIRST_DAY * SECONDS_PER_DAY && seconds < (LAST_DAY + 1) * SECONDS_PER_DAY)
    return new FormulaDate(seconds);
  throw new RangeError("a date must fall in the years 1 to 9999");
}

/** @internal Reads a day such as `2026-01-31` without a regular expression. Gives 0 for any other text. */
export function secondsOfPlainDay(text: string): number {
  if (text.length !== 10 || text.charCodeAt(4) !== HYPHEN || text.charCodeAt(7) !== HYPHEN) return 0;
  const year = 100 * twoDigitsAt(text, 0) + twoDigitsAt(text, 2);
  const month = twoDigitsAt(text, 5);
  const day = twoDigitsAt(text, 8);
  return isCalendarDate(year, month, day) ? dayNumber(year, month, day) * SECONDS_PER_DAY : 0;
}

/** Far below zero if either character is not a digit. */
function twoDigitsAt(text: string, start: number): number {
  const tens = text.charCodeAt(start) - 48;
  const units = text.charCodeAt(start + 1) - 48;
  return tens >>> 0 > 9 || units >>> 0 > 9 ? -100_000 : 10 * tens + units;
}

function isBelow(part: number, limit: number): boolean {
  return Number.isInteger(part) && part >= 0 && part < limit;
}

function formatDay(year: number, month: number, day: number): string {
  return `${String(year).padStart(4, "0")}-${twoDigits(month)}-${twoDigits(day)}`;
}

function formatTime(hour: number, minute: number, second: number): string {
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}`;
}

function twoDigits(part: number): string {
  return String(part).padStart(2, "0");
}

// The product functions that depend on their arguments alone. None is given a null.

import { DataError } from "../../runtime/errors.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";

const WEEKDAYS = ["MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"];
/** More than NUMBER holds, so that a quotient is rounded once, and rightly. */
const QUOTIENT_PLACES = 100;

export function dayOfWeek({ weekday }: FormulaDate): string {
  return WEEKDAYS[weekday - 1];
}

export function isBetween(day: FormulaDate, from: FormulaDate, to: FormulaDate): string {
  return day.compare(from) >= 0 && day.compare(to) <= 0 ? "Y" : "N";
}

export function decimalHours(time: Decimal): Decimal {
  // Each hundred stands for 60 minutes, so it is 40 too many.
  const hours = BigInt(String(time).split(".")[0]) / 100n;
  return timesFraction(time.minus(40n * hours), 1, 60);
}

export function workingDays(from: FormulaDate, to: FormulaDate): number {
  const days = Math.max(0, to.dayNumber - from.dayNumber + 1);
  let count = 5 * Math.floor(days / 7);
  for (let extra = 0; extra < days % 7; extra++) if ((from.weekday - 1 + extra) % 7 < 5) count++;
  return count;
}

export function hoursWorked(hours: Decimal, from: FormulaDate, to: FormulaDate, frequency: string): Decimal | number {
  const unit = frequency.trim().toUpperCase();
  if (!["W", "M", "Y"].includes(unit)) throw outOfRange(`the frequency must be W, M or Y, not '${frequency}'`);
  if (to.dayNumber < from.dayNumber) return 0;
  const { index, start, end } = periodHolding(to, unit === "Y" ? "M" : unit, from, unit === "Y" ? 12 : 1);
  const whole = workingDays(start, end);
  return timesFraction(hours, index * whole + workingDays(start, to), whole);
}

/** Periods run from `base` in both directions, and the one that starts on it has the index 0. */
export function periodHolding(
  day: FormulaDate,
  unit: string,
  base: FormulaDate,
  count: number,
): { index: number; start: FormulaDate; end: FormulaDate } {
  if (!["D", "W", "M"].includes(unit)) throw outOfRange(`the unit must be D, W or M, not '${unit}'`);
  if (!Number.isInteger(count) || count < 1)
    throw outOfRange(`a period is a whole number of units from 1, not ${count}`);
  const first = FormulaDate.of(base.year, base.month, base.day);
  const length = unit === "W" ? 7 * count : count;
  const startOf = (index: number) => (unit === "M" ? first.addMonths(index * length) : first.addDays(index * length));
  const distance =
    unit === "M" ? 12 * (day.year - first.year) + day.month - first.month : day.dayNumber - first.dayNumber;
  let index = Math.floor(distance / length);
  if (startOf(index).dayNumber > day.dayNumber) index--;
  return { index, start: startOf(index), end: startOf(index + 1).addDays(-1) };
}

const CHARACTER_SETS = new Map([
  ["US7ASCII", { last: 0x7f, replacement: "?" }],
  ["WE8ISO8859P1", { last: 0xff, replacement: "¿" }],
]);

export function convert(text: string, characterSet: string): string {
  const target = CHARACTER_SETS.get(characterSet.toUpperCase());
  if (!target) return text;
  const fits = (character: string): boolean => (character.codePointAt(0) as number) <= target.last;
  return [...text].map((each) => [each, [...each.normalize("NFD")][0]].find(fits) ?? target.replacement).join("");
}

function timesFraction(value: Decimal, numerator: number, denominator: number): Decimal {
  const [whole, fraction = ""] = String(value).split(".");
  const quotient =
    (BigInt(whole + fraction) * BigInt(numerator) * 10n ** BigInt(QUOTIENT_PLACES)) / BigInt(denominator);
  return Decimal.from(`${quotient}e-${QUOTIENT_PLACES + fraction.length}`);
}

function outOfRange(reason: string): DataError {
  return new DataError("VALUE_OUT_OF_RANGE", reason);
}

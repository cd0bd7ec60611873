// The British tax year, and the days on which Bacs works.

import { FormulaDate } from "../../runtime/values/date.js";
import { TaxYear } from "../definitions/payrolls.js";
import { needDay } from "../effective-dates.js";
import type { ItemContext } from "../items/context.js";

const TAX_YEAR = new TaxYear(4, 6);
const SATURDAY = 6;

export function runDate({ ruleDay: day }: ItemContext): FormulaDate {
  return FormulaDate.from(needDay(day, "it"));
}

export function taxYearStart(date: FormulaDate): FormulaDate {
  return TAX_YEAR.startOn(date);
}

export function taxYearEnd(date: FormulaDate): FormulaDate {
  return FormulaDate.of(taxYearStart(date).year + 1, 4, 5);
}

/** Counts the week of the appointment and those after it, to week 52. Nobody has weeks before they are appointed. */
export function directorWeeks(appointed: FormulaDate, today: FormulaDate): number {
  if (today.daysSince(appointed) < 0) return 0;
  const week = Math.floor(Math.max(0, appointed.daysSince(taxYearStart(today))) / 7) + 1;
  return Math.max(1, 53 - week);
}

/** The date itself if it is a working day, and otherwise the last one before it. */
export function workingDayBy(context: ItemContext, date: FormulaDate): FormulaDate {
  const { holidays } = context.model.layouts;
  let day = FormulaDate.of(date.year, date.month, date.day);
  while (day.weekday >= SATURDAY || context.all(holidays, String(day)).length > 0) day = day.addDays(-1);
  return day;
}

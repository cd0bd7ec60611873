// The periods of an accrual plan, and the terms that they belong to.

import { formatCount } from "../../compiler/diagnostics/reporter.js";
import { periodHolding } from "../../hrms/product/calculations.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { RequestError } from "../text/errors.js";
import { startOfDay } from "./arithmetic.js";
import { FREQUENCIES, type Frequency } from "./frequencies.js";

/** A working life of weeks is about half this. */
const MOST_PERIODS = 5000;

/** The first period starts on `from`, and the last is the one that holds `to`. */
export interface AccrualRange {
  readonly from: FormulaDate;
  readonly to: FormulaDate;
  readonly frequency: Frequency;
}

export interface Period {
  readonly start: FormulaDate;
  readonly end: FormulaDate;
  readonly termStart: FormulaDate;
  readonly termEnd: FormulaDate;
  /** How many periods start in its term, simulated or not. They share the term's rate equally. */
  readonly inTerm: number;
}

/** Terms are calendar years, unless `anyTermStart` gives the first day of one. */
export function periodsOf({ from, to, frequency }: AccrualRange, anyTermStart?: FormulaDate): Period[] {
  if (to.daysSince(from) < 0) throw new RequestError(`the last day, ${to}, is before the first, ${from}`);
  if (from.year < 1600 || to.year > 9990) throw new RequestError("a simulation must lie in the years 1600 to 9990");
  const [unit, count] = FREQUENCIES[frequency];
  const holding = (day: FormulaDate) => periodHolding(day, unit, from, count);
  const length = holding(to).index + 1;
  if (length > MOST_PERIODS) {
    throw new RequestError(`that is ${formatCount(length)} periods, and the most is ${formatCount(MOST_PERIODS)}`);
  }
  const periods: Period[] = [];
  for (let day = startOfDay(from); periods.length < length; day = holding(day).end.addDays(1)) {
    const term = periodHolding(day, "M", anyTermStart ?? FormulaDate.of(from.year, 1, 1), 12);
    const inTerm = holding(term.end).index - holding(term.start.addDays(-1)).index;
    periods.push({ start: day, end: holding(day).end, termStart: term.start, termEnd: term.end, inTerm });
  }
  return periods;
}

// Which of an opening run's values go on into a period, and which start again.

import { FormulaDate } from "../../../runtime/values/date.js";
import type { Balance, Dimension } from "../../definitions/balances.js";
import type { Model } from "../../workspace/model.js";
import { balanceHeading, type PayrollPeriod } from "../format.js";

/** One dimension of one balance, which is one column of a run's balances. */
export interface DefinedBalance {
  readonly heading: string;
  readonly balance: Balance;
  readonly balanceIndex: number;
  readonly dimension: Dimension;
  readonly isPersonal: boolean;
  /** Whether the opening run's value goes on into this period. */
  readonly isCarried: boolean;
  /** For an assignment's: the index of the person's that starts again at the same times, or -1. */
  readonly personal: number;
}

export function defineBalances(model: Model, period: PayrollPeriod, opening?: PayrollPeriod): DefinedBalance[] {
  const all = model.balances
    .values()
    .flatMap((balance, balanceIndex) =>
      balance.dimensions.values().map((dimension) => ({ balance, balanceIndex, dimension })),
    );
  const spanOf = ({ span, reset, every_months }: Dimension) => `${span} ${reset} ${every_months}`;
  return all.map(({ balance, balanceIndex, dimension }) => {
    const isPersonal = dimension.level === "person";
    const personal = all.findIndex(
      (other) =>
        other.balance === balance &&
        other.dimension.level === "person" &&
        spanOf(other.dimension) === spanOf(dimension),
    );
    const isCarried =
      dimension.span === "period"
        ? opening?.end_date === period.end_date
        : opening !== undefined && lastsUntil(model, dimension, opening.date_paid, period.date_paid);
    const heading = balanceHeading(balance, dimension);
    return { heading, balance, balanceIndex, dimension, isPersonal, isCarried, personal: isPersonal ? -1 : personal };
  });
}

/** Whether a dimension's values last beyond a period. */
export function outlastsPeriod({ span }: Dimension): boolean {
  return span !== "run" && span !== "period";
}

/** Whether a dimension outlasts a period, and is not reset between two days. */
export function lastsUntil(model: Model, dimension: Dimension, day: string, other: string): boolean {
  return outlastsPeriod(dimension) && resetCount(model, dimension, day) === resetCount(model, dimension, other);
}

const MONTHS: Partial<Record<Dimension["span"], number>> = { month: 1, quarter: 3, "tax year": 12 };

function resetCount({ taxYear }: Model, dimension: Dimension, day: string): number {
  const { span, reset, every_months = Number.POSITIVE_INFINITY } = dimension;
  const date = FormulaDate.from(day);
  const year = taxYear.startOn(date);
  const months = MONTHS[span];
  if (months) return Math.floor((12 * year.year + monthsBetween(year, date)) / months);
  if (!reset) return 0;
  return day < reset ? -1 : Math.floor(monthsBetween(FormulaDate.from(reset), date) / every_months);
}

/** A first day such as the 31st falls on the last day of a shorter month. */
function monthsBetween(first: FormulaDate, date: FormulaDate): number {
  const months = (date.year - first.year) * 12 + date.month - first.month;
  return months - Number(date.day < first.day && date.addDays(1).day !== 1);
}

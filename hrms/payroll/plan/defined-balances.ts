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
}

export function defineBalances(model: Model, period: PayrollPeriod, opening?: PayrollPeriod): DefinedBalance[] {
  return model.balances.values().flatMap((balance, balanceIndex) =>
    balance.dimensions.values().map((dimension) => ({
      heading: balanceHeading(balance, dimension),
      balance,
      balanceIndex,
      dimension,
      isPersonal: dimension.level === "person",
      isCarried:
        opening !== undefined &&
        dimension.span !== "run" &&
        resetCount(model, dimension, opening) === resetCount(model, dimension, period),
    })),
  );
}

/** Equal for two periods when no reset falls between their pay days. */
function resetCount({ taxYear }: Model, dimension: Dimension, period: PayrollPeriod): string | number {
  const { span, reset, every_months = Number.POSITIVE_INFINITY } = dimension;
  const paid = FormulaDate.from(period.date_paid);
  const year = taxYear.startOn(paid);
  if (span === "period") return period.end_date;
  if (span === "tax year") return year.year;
  if (span === "quarter") return 4 * year.year + Math.floor(monthsBetween(year, paid) / 3);
  if (!reset) return 0;
  return period.date_paid < reset ? -1 : Math.floor(monthsBetween(FormulaDate.from(reset), paid) / every_months);
}

/** A first day such as the 31st falls on the last day of a shorter month. */
function monthsBetween(first: FormulaDate, date: FormulaDate): number {
  const months = (date.year - first.year) * 12 + date.month - first.month;
  return months - Number(date.day < first.day && date.addDays(1).day !== 1);
}

// The little arithmetic that drivers do outside a formula.

import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";

export const ZERO = Decimal.from(0);

export function startOfDay({ year, month, day }: FormulaDate): FormulaDate {
  return FormulaDate.of(year, month, day);
}

export function least(left: Decimal, right: Decimal): Decimal {
  return left.compare(right) <= 0 ? left : right;
}

export function notNegative(value: Decimal): Decimal {
  return value.compare(ZERO) < 0 ? ZERO : value;
}

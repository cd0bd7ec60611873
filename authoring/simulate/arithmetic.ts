// The little arithmetic that drivers do outside a formula. Each result is rounded as a formula's would be.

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

export function times(left: Decimal, right: Decimal): Decimal {
  return Decimal.from(`${BigInt(left.coefficient) * BigInt(right.coefficient)}e-${left.scale + right.scale}`);
}

/** Halves go away from zero. */
export function round(value: Decimal, places: number): Decimal {
  if (value.scale <= places) return value;
  const [coefficient, unit] = [BigInt(value.coefficient), 10n ** BigInt(value.scale - places)];
  return Decimal.from(`${(coefficient + (coefficient < 0n ? -unit : unit) / 2n) / unit}e-${places}`);
}

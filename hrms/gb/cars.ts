// Amounts that a company car gives for a whole tax year, and that accrue by the days on which it is available.

import { DataError } from "../../runtime/errors.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { tableValue } from "../definitions/index.js";
import type { ItemContext } from "../items/context.js";
import type { Row } from "../sources.js";
import { toDecimal } from "../tables/cells.js";
import { runDate, taxYearEnd, taxYearStart } from "./calendar.js";

const RATES = { table: "Car Benefit Rates", column: "Percent" };
const PER_CENT = Decimal.from("0.01");

export function carBenefit(context: ItemContext): Decimal {
  return accrue(context, (car, lastDay) => {
    const percent = tableValue(context.model, RATES.table, RATES.column, cellOf(car, "band"), lastDay);
    const price = toDecimal(cellOf(car, "list_price"), "cars.list_price");
    return [price, toDecimal(percent, `${RATES.column} in the table ${RATES.table}`), PER_CENT];
  });
}

export function carPayments(context: ItemContext): Decimal {
  return accrue(context, (car) => [toDecimal(car.annual_payment ?? "0", "cars.annual_payment")]);
}

function cellOf(car: Row, column: string): string {
  const cell = car[column];
  if (cell) return cell;
  throw new DataError("NULL_DATA_FOUND", `the car ${car.car} of assignment ${car.assignment_id} has no ${column}`);
}

/** A car's amount for a year is the product of its factors. The sum is exact, and is rounded once, to the penny. */
function accrue(context: ItemContext, factorsOf: (car: Row, lastDay: string) => Decimal[]): Decimal {
  const today = runDate(context);
  const start = taxYearStart(today);
  let [total, denominator] = [0n, 1n];
  for (const car of context.all(context.model.layouts.cars, context.get("ASSIGNMENT_ID"))) {
    const first = car.effective_from && start.compare(car.effective_from) < 0 ? car.effective_from : start;
    const last = car.effective_to && today.compare(car.effective_to) > 0 ? FormulaDate.from(car.effective_to) : today;
    const days = last.daysSince(first) + 1;
    if (days <= 0) continue;
    const factors = factorsOf(car, String(last));
    const product = factors.reduce((so, { coefficient }) => so * BigInt(coefficient), BigInt(days));
    const power = 10n ** BigInt(factors.reduce((so, { scale }) => so + scale, 0));
    [total, denominator] = [total * power + product * denominator, denominator * power];
  }
  denominator *= BigInt(taxYearEnd(today).daysSince(start) + 1);
  const pence = (200n * (total < 0n ? -total : total) + denominator) / (2n * denominator);
  return Decimal.rounded(total < 0n, String(pence), -2);
}

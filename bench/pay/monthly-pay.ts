// examples/gross-to-net, over made-up employees.

import { readFileSync } from "node:fs";
import { Exact, type PayWorkload, type Row, round2 } from "./workload.js";

interface Employee<Amount> {
  readonly salary: Amount;
  readonly hours: Amount;
  readonly overtime?: Amount;
  readonly pension_pct?: Amount;
  readonly union?: string;
}

/** The minimal standard generator, so that every run has the same employees. */
function makeRows(count: number): Row[] {
  let state = 20260131;
  const below = (limit: number): number => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  return Array.from({ length: count }, () => ({
    salary: (900_000 + below(11_000_000)) / 100,
    hours: [20, 30, 35, 37.5, 40][below(5)],
    overtime: below(2) === 0 ? undefined : below(100) / 4,
    pension_pct: [undefined, 3, 4.5, 5, 8][below(5)],
    union: below(3) === 0 ? "Y" : "N",
  }));
}

const [ZERO, TEN, MONTHS, WEEKS, HUNDRED] = [0, 10, 12, 52, 100].map((value) => new Exact(value));
const [LOW_PREMIUM, HIGH_PREMIUM, PENSION_CAP, FREE_PAY] = [1.25, 1.75, 8000, 1100].map((value) => new Exact(value));
const [BAND, BAND_TAX, LOW_RATE, HIGH_RATE] = [2900, 551, 0.19, 0.38].map((value) => new Exact(value));
const [DUES_RATE, DUES_CAP] = [0.006, 22.5].map((value) => new Exact(value));

export const monthlyPay: PayWorkload = {
  name: "Straight-line arithmetic",
  source: readFileSync(new URL("../../../examples/gross-to-net/gross_to_net.ff", import.meta.url), "utf8"),
  rows: makeRows(2000),

  onDecimals({ salary, hours, overtime = ZERO, pension_pct = ZERO, union }: Employee<Exact>) {
    const beyondTen = Exact.max(overtime.minus(TEN), ZERO);
    const weighted = Exact.min(overtime, TEN).times(LOW_PREMIUM).plus(beyondTen.times(HIGH_PREMIUM));
    const gross = salary.div(MONTHS).toDP(2).plus(salary.div(WEEKS).div(hours).times(weighted).toDP(2));
    const pension = Exact.min(gross, PENSION_CAP).times(pension_pct).div(HUNDRED).toDP(2);
    const taxed = gross.minus(pension).minus(FREE_PAY).trunc();
    let tax = ZERO;
    if (taxed.gt(ZERO))
      tax = taxed.lte(BAND) ? taxed.times(LOW_RATE) : taxed.minus(BAND).times(HIGH_RATE).plus(BAND_TAX);
    const dues = union === "Y" ? Exact.min(gross.times(DUES_RATE).toDP(2), DUES_CAP) : ZERO;
    return [gross, pension, tax, dues, gross.minus(pension).minus(tax).minus(dues)];
  },

  onDoubles({ salary, hours, overtime = 0, pension_pct = 0, union }: Employee<number>) {
    const weighted = Math.min(overtime, 10) * 1.25 + Math.max(overtime - 10, 0) * 1.75;
    const gross = round2(salary / 12) + round2((salary / 52 / hours) * weighted);
    const pension = round2((Math.min(gross, 8000) * pension_pct) / 100);
    const taxed = Math.trunc(gross - pension - 1100);
    const tax = taxed <= 0 ? 0 : taxed <= 2900 ? taxed * 0.19 : 551 + (taxed - 2900) * 0.38;
    const dues = union === "Y" ? Math.min(round2(gross * 0.006), 22.5) : 0;
    return [gross, pension, tax, dues, gross - pension - tax - dues];
  },

  lua: `
    overtime, pension_pct = overtime or 0, pension_pct or 0
    local weighted = min(overtime, 10) * 1.25 + max(overtime - 10, 0) * 1.75
    local gross = round2(salary / 12) + round2(salary / 52 / hours * weighted)
    local pension = round2(min(gross, 8000) * pension_pct / 100)
    local taxed = floor(gross - pension - 1100)
    local tax = taxed <= 0 and 0 or taxed <= 2900 and taxed * 0.19 or 551 + (taxed - 2900) * 0.38
    local dues = union == "Y" and min(round2(gross * 0.006), 22.5) or 0
    return gross, pension, tax, dues, gross - pension - tax - dues`,

  cel: {
    weighted: "min(overtime, 10.0) * 1.25 + max(overtime - 10.0, 0.0) * 1.75",
    gross: "round2(salary / 12.0) + round2(salary / 52.0 / hours * weighted)",
    pension: "round2(min(gross, 8000.0) * pension_pct / 100.0)",
    taxed: "floor(gross - pension - 1100.0)",
    tax: "taxed <= 0.0 ? 0.0 : taxed <= 2900.0 ? taxed * 0.19 : 551.0 + (taxed - 2900.0) * 0.38",
    dues: "union == 'Y' ? min(round2(gross * 0.006), 22.5) : 0.0",
    net: "gross - pension - tax - dues",
  },
};

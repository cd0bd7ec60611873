// The reference workload, on which the targets are stated. Its formula and rows are read from ../shared/workloads.

import { existsSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { Exact, type PayWorkload, round2 } from "./workload.js";

export const REFERENCE_FOLDER = new URL("../../../../shared/workloads/", import.meta.url);

interface Employee<Amount> {
  readonly annual_salary: Amount;
  readonly weekly_hours: Amount;
  readonly overtime_hours?: Amount;
  readonly pension_percent?: Amount;
  readonly tax_allowance: Amount;
  readonly student_loan: string;
}

const exact = (...values: number[]): Exact[] => values.map((value) => new Exact(value));
const [ZERO, MONTHS, WEEKS, HUNDRED, PREMIUM] = exact(0, 12, 52, 100, 1.5);
const [BASIC_BAND, HIGHER_BAND, BASIC_TAX, HIGHER_TAX] = exact(3142, 10429, 628.4, 3543.2);
const [BASIC_RATE, HIGHER_RATE, TOP_RATE] = exact(0.2, 0.4, 0.45);
const [LOWER_LIMIT, UPPER_LIMIT, MAIN_RATE, UPPER_RATE, LOAN_LIMIT, LOAN_RATE] = exact(
  1048,
  4189,
  0.08,
  0.02,
  2274,
  0.09,
);

export function referenceOnDecimals(row: Employee<Exact>): Exact[] {
  const { annual_salary: salary, overtime_hours: overtime = ZERO, pension_percent: percent = ZERO } = row;
  const hourly = salary.div(row.weekly_hours.times(WEEKS));
  const gross = salary.div(MONTHS).toDP(2).plus(hourly.times(overtime).times(PREMIUM).toDP(2));
  const pension = gross.times(percent).div(HUNDRED).toDP(2);
  const taxable = Exact.max(gross.minus(pension).minus(row.tax_allowance.div(MONTHS)), ZERO).floor();
  let tax: Exact;
  if (taxable.lte(BASIC_BAND)) tax = taxable.times(BASIC_RATE);
  else if (taxable.lte(HIGHER_BAND)) tax = taxable.minus(BASIC_BAND).times(HIGHER_RATE).plus(BASIC_TAX);
  else tax = taxable.minus(HIGHER_BAND).times(TOP_RATE).plus(HIGHER_TAX);
  const main = Exact.max(Exact.min(gross, UPPER_LIMIT).minus(LOWER_LIMIT), ZERO).times(MAIN_RATE);
  const insurance = main.plus(Exact.max(gross.minus(UPPER_LIMIT), ZERO).times(UPPER_RATE)).toDP(2);
  const loan =
    row.student_loan === "Y" && gross.gt(LOAN_LIMIT) ? gross.minus(LOAN_LIMIT).times(LOAN_RATE).floor() : ZERO;
  return [gross, pension, tax, insurance, loan, gross.minus(pension).minus(tax).minus(insurance).minus(loan)];
}

function onDoubles(row: Employee<number>): number[] {
  const { annual_salary: salary, overtime_hours: overtime = 0, pension_percent: percent = 0 } = row;
  const gross = round2(salary / 12) + round2((salary / (row.weekly_hours * 52)) * overtime * 1.5);
  const pension = round2((gross * percent) / 100);
  const taxable = Math.floor(Math.max(gross - pension - row.tax_allowance / 12, 0));
  let tax = 3543.2 + (taxable - 10429) * 0.45;
  if (taxable <= 10429) tax = taxable <= 3142 ? taxable * 0.2 : 628.4 + (taxable - 3142) * 0.4;
  const insurance = round2(Math.max(Math.min(gross, 4189) - 1048, 0) * 0.08 + Math.max(gross - 4189, 0) * 0.02);
  const loan = row.student_loan === "Y" && gross > 2274 ? Math.floor((gross - 2274) * 0.09) : 0;
  return [gross, pension, tax, insurance, loan, gross - pension - tax - insurance - loan];
}

const lua = `
  local gross = round2(annual_salary / 12) + round2(annual_salary / (weekly_hours * 52) * (overtime_hours or 0) * 1.5)
  local pension = round2(gross * (pension_percent or 0) / 100)
  local taxable = floor(max(gross - pension - tax_allowance / 12, 0))
  local tax = taxable <= 3142 and taxable * 0.2
    or taxable <= 10429 and 628.4 + (taxable - 3142) * 0.4
    or 3543.2 + (taxable - 10429) * 0.45
  local insurance = round2(max(min(gross, 4189) - 1048, 0) * 0.08 + max(gross - 4189, 0) * 0.02)
  local loan = student_loan == "Y" and gross > 2274 and floor((gross - 2274) * 0.09) or 0
  return gross, pension, tax, insurance, loan, gross - pension - tax - insurance - loan`;

const cel = {
  gross: "round2(annual_salary / 12.0) + round2(annual_salary / (weekly_hours * 52.0) * overtime_hours * 1.5)",
  pension: "round2(gross * pension_percent / 100.0)",
  taxable: "floor(max(gross - pension - tax_allowance / 12.0, 0.0))",
  tax:
    "taxable <= 3142.0 ? taxable * 0.2 : taxable <= 10429.0 ? 628.4 + (taxable - 3142.0) * 0.4 : " +
    "3543.2 + (taxable - 10429.0) * 0.45",
  insurance: "round2(max(min(gross, 4189.0) - 1048.0, 0.0) * 0.08 + max(gross - 4189.0, 0.0) * 0.02)",
  loan: "student_loan == 'Y' && gross > 2274.0 ? floor((gross - 2274.0) * 0.09) : 0.0",
  net: "gross - pension - tax - insurance - loan",
};

/** Gives `undefined` where the folder is not beside the checkout. */
export function loadReference(): PayWorkload | undefined {
  if (!existsSync(REFERENCE_FOLDER)) return undefined;
  const read = (name: string): string => readFileSync(new URL(name, REFERENCE_FOLDER), "utf8");
  const records = parse<Record<string, string>>(read("gross_to_net.csv"), { columns: true });
  const optional = (cell: string): number | undefined => (cell === "" ? undefined : Number(cell));
  return {
    name: "Reference",
    source: read("gross_to_net.ff"),
    rows: records.map((record) => ({
      annual_salary: Number(record.annual_salary),
      weekly_hours: Number(record.weekly_hours),
      overtime_hours: optional(record.overtime_hours),
      pension_percent: optional(record.pension_percent),
      tax_allowance: Number(record.tax_allowance),
      student_loan: record.student_loan,
    })),
    expected: records.map((record) =>
      Object.keys(record)
        .filter((name) => name.startsWith("expected_"))
        .map((name) => record[name])
        .join(),
    ),
    onDecimals: referenceOnDecimals,
    onDoubles,
    lua,
    cel,
  };
}

// HMRC's test rows, through the elements, formulas and rates of examples/uk-payroll. A row's pay is a bonus.

import assert from "node:assert/strict";
import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import Decimal from "decimal.js";
import { test } from "uvu";
import { csv, entry, runFolder } from "../hrms/payroll/support.js";
import { ROOT } from "../support/command.js";
import { readOutside } from "../support/outside-data.js";
import { scratch } from "../support/scratch.js";

const table = (text) => parse(text, { columns: true });
const read = (name) => table(readOutside(`uk-payroll/${name}`));
const pennies = (text) => new Decimal(text).toFixed(Math.max(2, new Decimal(text).decimalPlaces()));

const folder = scratch();
cpSync(`${ROOT}examples/uk-payroll`, folder, { recursive: true });
appendFileSync(
  join(folder, "definitions/more.yaml"),
  "payrolls: { TwoWeekly: { frequency: two-weekly, start: 2023-04-03 }, FourWeekly: { frequency: four-weekly, start: 2023-04-03 } }",
);

/** A day in the period that has this number in the tax year. The weekly payroll pays on the Friday after. */
function dayIn(payroll, year, number) {
  const firstSunday = { 2022: 3, 2023: 2 }[year];
  const [month, day] = payroll === "Weekly" ? [3, firstSunday + 7 * (number - 1)] : [2 + number, 10];
  return new Date(Date.UTC(year, month, day)).toISOString().slice(0, 10);
}

/** Each case has an `id`, its `pay` and one more entry. */
async function run(payroll, period, cases, opening) {
  const entries = cases.flatMap(({ id, pay, other }) => [
    entry(id, "Bonus", { amount: pay, effective_from: period }),
    other,
  ]);
  writeFileSync(join(folder, "data/assignments.csv"), csv(cases.map(({ id }) => ({ assignment_id: id, payroll }))));
  writeFileSync(join(folder, "data/entries.csv"), csv(entries));
  const { output, files } = await runFolder(folder, { payroll, period, opening });
  const [results, balances] = [table(files["results.csv"]), table(files["balances.csv"])];
  return {
    output,
    number: JSON.parse(files["run.json"]).period.number,
    result: (id, element) => results.find((row) => row.assignment_id === id && row.element === element),
    balance: (id) => balances.find((row) => row.assignment_id === id),
  };
}

test("all 286 rows of PAYE, with each period opened by the one before", async () => {
  let id;
  const rows = read("hmrc_paye_tax.csv").map((row, index) => {
    if (row.period === "1" || row.week1_month1 === "Y") id = String(index);
    return { ...row, id, other: entry(id, "PAYE", { tax_code: row.tax_code, week1_month1: row.week1_month1 }) };
  });
  let checked = 0;
  for (const year of [2022, 2023]) {
    for (const payroll of ["Weekly", "Monthly"]) {
      const chain = rows.filter((row) => row.tax_year.startsWith(year) && row.frequency === payroll);
      let opening;
      for (let number = 1; chain.some(({ period }) => Number(period) >= number); number++) {
        const cases = chain.filter(({ period }) => Number(period) === number);
        const paid = await run(payroll, dayIn(payroll, year, number), cases, opening);
        assert.equal(paid.number, number);
        for (const row of cases) {
          const { taxable_pay_asg_ytd, tax_paid_asg_ytd } = paid.balance(row.id);
          assert.deepEqual(
            [paid.result(row.id, "PAYE").pay_value, tax_paid_asg_ytd, taxable_pay_asg_ytd].map(pennies),
            [row.expected_tax, row.expected_tax_to_date, row.pay_to_date].map(pennies),
          );
          checked++;
        }
        opening = paid.output;
      }
    }
  }
  assert.equal(checked, 286);
});

test("all 480 rows of National Insurance", async () => {
  const rows = read("hmrc_ni_2023_24.csv").map((row, index) => {
    return { ...row, id: String(index), other: entry(index, "National Insurance", { category: row.category }) };
  });
  let checked = 0;
  for (const payroll of ["Weekly", "TwoWeekly", "FourWeekly", "Monthly"]) {
    const cases = rows.filter(({ frequency }) => frequency === payroll);
    const paid = await run(payroll, dayIn(payroll, 2023, 1), cases);
    assert.equal(paid.number, 1);
    for (const row of cases) {
      const { pay_value, at_lel, lel_to_pt, pt_to_uel } = paid.result(row.id, "National Insurance");
      const employer = paid.result(row.id, "Employer NI").pay_value;
      assert.deepEqual(
        [pay_value, employer, Decimal.add(pay_value, employer), at_lel, lel_to_pt, pt_to_uel].map(pennies),
        [
          row.expected_employee_ni,
          row.expected_employer_ni,
          row.expected_total_ni,
          row.earnings_at_lel,
          row.earnings_lel_to_pt,
          row.earnings_pt_to_uel,
        ].map(pennies),
      );
      checked++;
    }
  }
  assert.equal(checked, 480);
});

test.run();

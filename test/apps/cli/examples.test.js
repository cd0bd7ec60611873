// The expected values are worked out in the comments, or by decimal.js.

import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import Exact from "decimal.js";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";

const FORMULAS = {
  "absence-accrual": "vacation_accrual.ff",
  "timecard-rule": "daily_overtime.ff",
  proration: "salary_proration.ff",
  "compensation-default": "bonus_target.ff",
};

function runExample(folder, ...more) {
  const args = ["run", FORMULAS[folder], "--data", "data.yaml", "--json", ...more];
  const { status, stdout, stderr } = fastformula(args, `${ROOT}examples/${folder}`);
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stderr, /warning/);
  return JSON.parse(stdout);
}

test("the absence accrual is 27 days × 0.8 for 20 days of a 30-day month", () => {
  assert.deepEqual(runExample("absence-accrual"), { accrual: "1.2", ceiling: "32.4" });
});

test("the timecard rule pays what passes 8 hours in a day as overtime", () => {
  assert.deepEqual(runExample("timecard-rule"), {
    OUT_REGULAR: { 1: "5", 2: "3", 3: "7.25", 4: "8" },
    OUT_OVERTIME: { 2: "1.5", 4: "2" },
  });
});

test("the proration pays 9 of May's 19 working days", () => {
  assert.deepEqual(runExample("proration"), { prorated_amount: "1989.47", paid_days: "9", period_days: "19" });
});

test("the bonus target follows a promotion by quarters", () => {
  // 26,000 × 8% + 30,750 × 12.5%, and 47,000 × 8%.
  assert.equal(runExample("compensation-default").L_DEFAULT_VALUE, "5923.75");
  assert.equal(runExample("compensation-default", "CMP_IV_ASSIGNMENT_ID=1077").L_DEFAULT_VALUE, "3760");
});

test("the gross-to-net example pays each employee what decimal.js does", () => {
  const { stdout } = fastformula("run gross_to_net.ff --input employees.csv", `${ROOT}examples/gross-to-net`);
  const rows = parse(stdout, { columns: true });
  assert.equal(rows.length, 6);
  for (const row of rows) {
    const [salary, extra, rate] = [row.salary, row.overtime, row.pension_pct].map((cell) => new Exact(cell || 0));
    const hours = extra.times(1.25).plus(Exact.max(extra.minus(10), 0).times(0.5));
    const gross = salary.div(12).toDP(2).plus(salary.times(hours).div(52).div(row.hours).toDP(2));
    const pension = Exact.min(gross, 8000).times(rate).div(100).toDP(2);
    const taxed = Exact.max(gross.minus(pension).minus(1100).trunc(), 0);
    const tax = taxed.plus(Exact.max(taxed.minus(2900), 0)).times(0.19);
    const dues = row.union === "Y" ? Exact.min(gross.times(0.006).toDP(2), 22.5) : 0;
    assert.equal(row.net, gross.minus(pension).minus(tax).minus(dues).toFixed());
  }
});

test("no example draws a warning", () => {
  const folders = ["gross-to-net", "loader", "time-card", "vacation-plan", ...Object.keys(FORMULAS)];
  const { status, stdout } = fastformula(["check", "--deny-warnings", ...folders], `${ROOT}examples`);
  assert.equal(status, 0, stdout);
});

test.run();

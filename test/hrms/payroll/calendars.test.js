import assert from "node:assert/strict";
import { test } from "uvu";
import { column, entry, pay, payValues, refusal, staff, workspaceOf } from "./support.js";

const define = (payroll, rest = "", formulas = {}) =>
  workspaceOf(`payrolls: { Monthly: { ${payroll} } }\n${rest}`, formulas);
const periodOn = async (workspace, period) =>
  Object.values((await pay(workspace, [], [], { period })).period).join(" ");

test("a twice-monthly payroll has halves that end on the 15th and the last day, numbered through the tax year", async () => {
  const plain = define("frequency: twice-monthly, start: 2023-12-16");
  assert.equal(await periodOn(plain, "2023-12-16"), "2023-12-31 24 2023-12-16 2023-12-31 2023-12-31");
  assert.equal(await periodOn(plain, "2024-01-15"), "2024-01-15 1 2024-01-01 2024-01-15 2024-01-15");
  assert.equal(await periodOn(plain, "2024-02-16"), "2024-02-29 4 2024-02-16 2024-02-29 2024-02-29");
  const british = define("frequency: twice-monthly, start: 2025-04-01, date_paid: 5", "legislation: GB");
  const numbers = [];
  for (let half = 0; half < 25; half++) {
    const day = new Date(Date.UTC(2025, 3 + Math.floor(half / 2), 1 + 15 * (half % 2))).toISOString().slice(0, 10);
    numbers.push((await pay(british, [], [], { period: day })).period.number);
  }
  assert.deepEqual(numbers, [...Array.from({ length: 24 }, (_, index) => index + 1), 1]);
  assert.match(await refusal(() => define("frequency: twice-monthly, start: 2025-01-02")), /day 1 or 16/);
});

test("pay day may be a day of the month, or of the next", async () => {
  const paid = async (keys, period) =>
    (await pay(define(`frequency: monthly, start: 2025-01-01, ${keys}`), [], [], { period })).period.date_paid;
  assert.equal(await paid("pay_day: 25", "2025-02"), "2025-02-25");
  assert.equal(await paid("pay_day: 31", "2025-02"), "2025-02-28");
  assert.equal(await paid("pay_day: 10, pay_month: next", "2025-12"), "2026-01-10");
  assert.match(await refusal(() => paid("pay_day: 32")), /from 1 to 31/);
  assert.match(await refusal(() => paid("pay_day: 1, date_paid: 1")), /either pay_day or date_paid/);
  assert.match(await refusal(() => define("frequency: weekly, pay_day: 5")), /only a monthly payroll/);
});

test("a month-to-date balance starts again with each month of the tax year, unless the workspace has its own", async () => {
  const rest =
    "legislation: GB\nelements: { Pay: {} }\nbalances: { Net: { dimensions: [ASG_MTD], add: [{ element: Pay }] } }";
  const history = async (workspace) => {
    const values = [];
    let opening;
    for (const period of ["2025-04-27", "2025-05-04", "2025-05-11", "2025-05-18"]) {
      opening = await pay(workspace, staff(1), [entry(1, "Pay", { pay_value: 1 })], { period, opening });
      values.push(...column(opening, "net_asg_mtd"));
    }
    return values.join(" ");
  };
  const weekly = "frequency: weekly, start: 2025-04-21";
  assert.equal(await history(define(weekly, rest)), "1 2 1 2");
  const own = "dimensions: { ASG_MTD: { level: assignment, reset: 2025-01-01, every_months: 1 } }";
  assert.equal(await history(define(weekly, `${rest}\n${own}`)), "1 1 2 3");
});

test("periods_per_year must be that of the frequency", async () => {
  const run = (periods_per_year) =>
    pay(workspaceOf(""), staff(1), [], { data: { payrolls: [{ payroll: "Monthly", periods_per_year }] } });
  assert.equal((await run(12)).paid, 1);
  assert.match(await refusal(() => run(24)), /24 periods a year, but a monthly payroll has 12/);
});

test("the ASG_LAST_PROC_ items read the opening run", async () => {
  const workspace = workspaceOf("elements: { Pay: { formula: F } }", {
    f: `DEFAULT FOR ASG_LAST_PROC_PERIOD_NUMBER IS 0 DEFAULT FOR ASG_LAST_PROC_PAYROLL_NAME IS '?'
      x = 10 * ASG_LAST_PROC_PERIOD_NUMBER + LENGTH(ASG_LAST_PROC_PAYROLL_NAME) RETURN x`,
  });
  const opening = await pay(workspace, staff(1), [entry(1, "Pay")], { period: "2025-03" });
  const run = await pay(workspace, staff(1, 2), [entry(1, "Pay"), entry(2, "Pay")], { period: "2025-04", opening });
  assert.deepEqual([payValues(opening), payValues(run)], [["1 Pay 1"], ["1 Pay 37", "2 Pay 1"]]);
});

test.run();

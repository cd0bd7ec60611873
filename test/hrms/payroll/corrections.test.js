// Supplementary runs, late entries, and the result rules that stop and update.

import assert from "node:assert/strict";
import { test } from "uvu";
import { column, entry, pay, payValues, refusal, staff, told, versions, workspaceOf } from "./support.js";

const FORMULAS = {
  tax: "x = GREATEST(GROSS_ASG_PTD - 100, 0) / 2 - TAX_ASG_PTD RETURN x",
  loan: "INPUTS ARE owed x = LEAST(owed, 40) left = owed - x done = 'N' IF left = 0 THEN done = 'Y' RETURN x, left, done",
};
const define = (loan = "") =>
  workspaceOf(
    `payrolls: { Monthly: { frequency: monthly, start: 2025-01-01 }, Other: { frequency: monthly, start: 2025-03-01 } }
elements:
  Pay: { priority: 1 }
  Tip: { priority: 2, recurring: false, multiple_entries: true }
  Tax: { priority: 3, formula: TAX, standard_link: true, run_again: true }
  Loan: { priority: 4, formula: LOAN, inputs: { Owed: { unit: money, min: 0 } }, ${loan}
    results: { x: { rule: direct }, left: { rule: update, input: Owed }, done: { rule: stop } } }
assignment_sets: { First: { include: [1] } }
balances:
  Gross: { dimensions: [ASG_RUN, ASG_PTD], add: [{ element: Pay }, { element: Tip }] }
  Tax: { dimensions: [ASG_PTD], add: [{ element: Tax }] }`,
    FORMULAS,
  );
const workspace = define();
const tip = (id, day, pay_value) => entry(id, "Tip", { effective_from: `2025-01-${day}`, pay_value });
const PAID = [entry(1, "Pay", { pay_value: 80 }), tip(1, "10", 10), entry(2, "Pay", { pay_value: 200 })];
const january = await pay(workspace, staff(1, 2), PAID);
const supplement = (entries, opening = january) =>
  pay(workspace, staff(1, 2), entries, { opening, supplementary: true });

test("a supplementary run pays each new one-off entry once, even the twin of one that was paid", async () => {
  const entries = [tip(1, "10", "10.00"), ...PAID, tip(1, "20", 6)];
  const second = await supplement(entries);
  assert.deepEqual([payValues(second), second.paid, second.messages], [["1 Tip 10", "1 Tip 6", "1 Tax 3"], 1, []]);
  assert.deepEqual(
    [column(second, "gross_asg_run"), column(second, "gross_asg_ptd")],
    [
      ["16", undefined],
      ["106", "200"],
    ],
  );
  const third = await supplement([...entries, tip(2, "31", 4)], second);
  assert.deepEqual(payValues(third), ["2 Tip 4", "2 Tax 2"]);
  const february = await pay(workspace, staff(1, 2), [...entries, tip(2, "31", 4)], {
    period: "2025-02",
    opening: third,
  });
  assert.deepEqual([february.messages, february.history], [[], undefined]);
});

test("an entry that was changed after it was paid is not paid again", async () => {
  for (const changed of [tip(1, "10", 12), tip(1, "11", 10)]) {
    const run = await supplement(PAID.with(1, changed));
    assert.deepEqual([payValues(run), told(run)], [[], ["warning 1 ENTRY_CHANGED", "error 1 ENTRY_CHANGED"]]);
  }
});

test("a supplementary run leaves those who have not been paid to the run of those who remain", async () => {
  const entries = [...PAID, tip(2, "15", 2)];
  const second = await supplement(entries, await pay(workspace, staff(1, 2), PAID, { set: "First" }));
  assert.deepEqual([payValues(second), told(second)], [[], ["warning 2 NOT_YET_PAID"]]);
  const rest = await pay(workspace, staff(1, 2), entries, { opening: second, remaining: true });
  assert.deepEqual(payValues(rest), ["2 Pay 200", "2 Tip 2", "2 Tax 51"]);
});

test("it needs an opening of the same period, which kept a history", async () => {
  const refused = (options) => refusal(() => pay(workspace, staff(1, 2), PAID, { supplementary: true, ...options }));
  assert.match(await refused({}), /needs an opening/);
  assert.match(await refused({ opening: january, period: "2025-02" }), /close the period 2025-01, not 2025-02/);
  assert.match(await refused({ opening: january, remaining: true }), /not both/);
  assert.match(await refused({ opening: { ...january, digests: undefined } }), /earlier release/);
});

test("the next period names an entry that came too late, and no other", async () => {
  const run = await pay(workspace, staff(1, 2), [...PAID, tip(1, "10", 10)], { period: "2025-02", opening: january });
  assert.deepEqual([told(run), run.messages[0].line], [["warning 1 LATE_ENTRY"], 4]);
  assert.match(run.messages[0].message, /no retroactive pay/);
});

async function repayments(own, assignments, entriesIn, payrollIn = () => "Monthly") {
  const months = [];
  let opening;
  for (let month = 1; month <= 5; month++) {
    opening = await pay(own, assignments, entriesIn(month), {
      period: `2025-0${month}`,
      payroll: payrollIn(month),
      opening,
    });
    const loans = opening.results.filter(({ element }) => element === "Loan");
    months.push([...loans.map((row) => row.pay_value), ...opening.messages.map(({ code }) => code)].join(" "));
  }
  return months;
}

test("an update and a stop hold from the next period, and follow a move; a new entry starts afresh", async () => {
  const loan = entry(1, "Loan", { owed: 100, effective_from: "2025-01-01" });
  const expected = ["40", "40", "20", "ENTRY_STOPPED", "ENTRY_STOPPED"];
  assert.deepEqual(await repayments(workspace, staff(1), () => [loan]), expected);
  const moving = versions(1, "..2025-02-28 Monthly", "2025-03-01.. Other");
  assert.deepEqual(
    await repayments(
      workspace,
      moving,
      () => [loan],
      (month) => (month < 3 ? "Monthly" : "Other"),
    ),
    expected,
  );
  const two = [{ ...loan, effective_to: "2025-03-31" }, entry(1, "Loan", { owed: 45, effective_from: "2025-04-01" })];
  assert.deepEqual(await repayments(workspace, staff(1), () => two), ["40", "40", "20", "40", "5"]);
});

test("several entries of one date are kept apart, even when one is removed", async () => {
  const loans = [50, 50, 130].map((owed) => entry(1, "Loan", { owed }));
  const months = await repayments(define("multiple_entries: true,"), staff(1), (month) =>
    month < 4 ? loans : loans.slice(2),
  );
  assert.deepEqual(months, ["40 40 40", "10 10 40", "40 ENTRY_STOPPED ENTRY_STOPPED", "10", "ENTRY_STOPPED"]);
});

test("editing, splitting or redating an entry that has been updated is warned of once", async () => {
  const loan = (owed, effective_from, effective_to) => entry(1, "Loan", { owed, effective_from, effective_to });
  const after = async (...edited) =>
    (await repayments(workspace, staff(1), (month) => (month === 1 ? [loan(100, "2025-01-01")] : edited))).slice(1, 3);
  assert.deepEqual(await after(loan(400, "2025-01-01")), ["40 ENTRY_CHANGED", "20"]);
  assert.deepEqual(await after(loan(100, "2025-01-01", "2025-01-31"), loan(100, "2025-02-01")), [
    "40 ENTRY_CHANGED",
    "40",
  ]);
  assert.deepEqual(await after(loan(100, "2024-12-01")), ["40 ENTRY_CHANGED", "40"]);
});

test("an entry that may have been stopped on another payroll is warned of when no opening follows the move", async () => {
  const moving = versions(1, "..2025-02-28 Monthly", "2025-03-01.. Other");
  const run = await pay(workspace, moving, [entry(1, "Loan", { owed: 100 })], { period: "2025-03", payroll: "Other" });
  assert.deepEqual(told(run), ["warning 1 ENTRY_CHANGED"]);
});

test("a starter who was entered late, and a new entry that a run of those who remain passes over, are named", async () => {
  const assignments = [...staff(1, 2), ...versions(3, "2025-01-20.. Monthly"), ...versions(4, "2025-02-01.. Monthly")];
  for (const options of [{ period: "2025-02" }, { supplementary: true }]) {
    assert.deepEqual(told(await pay(workspace, assignments, PAID, { opening: january, ...options })), [
      "warning 3 NOT_YET_PAID",
    ]);
  }
  const rest = await pay(workspace, assignments, [...PAID, tip(2, "05", 1)], { opening: january, remaining: true });
  assert.deepEqual([rest.paid, told(rest)], [1, ["warning 2 LATE_ENTRY"]]);
});

test("a supplement for one who has since moved is warned of", async () => {
  const assignments = [...versions(1, "..2025-02-28 Monthly", "2025-03-01.. Other"), ...staff(2)];
  const run = await pay(workspace, assignments, [...PAID, tip(1, "05", 1)], { opening: january, supplementary: true });
  assert.deepEqual([run.paid, told(run)], [1, ["warning 1 NO_OPENING_BALANCES"]]);
});

test("a person who fails changes no entry, and a one-off element cannot be stopped", async () => {
  const run = await pay(workspace, staff("1/9", "2/9"), [
    entry(1, "Loan", { owed: 10 }),
    entry(2, "Pay", { pay_value: "0.001" }),
  ]);
  assert.deepEqual([run.failed, run.history], [2, undefined]);
  assert.match(await refusal(() => pay(define("recurring: false,"), [], [])), /only a recurring element/);
});

test.run();

// Balances that come from elsewhere than this payroll's last run: another payroll's, and the two tables.

import assert from "node:assert/strict";
import { test } from "uvu";
import { column, entry, pay, refusal, staff, told, versions, workspaceOf } from "./support.js";

const workspace = workspaceOf(`payrolls:
  Monthly: { frequency: monthly, start: 2024-01-01 }
  Other: { frequency: monthly, start: 2024-01-01 }
elements: { Pay: {} }
balances: { Net: { dimensions: [ASG_RUN, ASG_QTD, ASG_YTD, PER_YTD], add: [{ element: Pay }] } }`);
const TENS = [1, 2].map((id) => entry(id, "Pay", { pay_value: 10 }));
const run = (assignments, period, options = {}) => {
  const entries = TENS.filter((each) => assignments.some((row) => row.assignment_id === `${each.assignment_id}`));
  return pay(workspace, assignments, entries, { period, payroll: "Monthly", ...options });
};
const years = (each) => each.balances.map((row) => `${row.net_asg_ytd}/${row.net_per_ytd}`);
const row = (assignment_id, dimension, value, effective_from) => ({
  assignment_id,
  balance: "Net",
  dimension,
  value,
  effective_from,
});

test("balances follow an assignment to another payroll and back, and feed its person's there", async () => {
  const assignments = [
    ...versions("1/9", "..2025-01-31 Monthly", "2025-02-01..2025-02-28 Other", "2025-03-01.. Monthly"),
    ...staff("2/9"),
  ];
  const january = await run(assignments, "2025-01");
  const other = await run(assignments, "2025-02", { payroll: "Other", opening: january });
  assert.deepEqual([years(other), other.messages], [["20/20"], []]);
  const february = await run(assignments, "2025-02", { opening: january });
  const march = await run(assignments, "2025-03", { opening: [other, february] });
  assert.deepEqual(years(march), ["30/60", "30/60"]);
  assert.deepEqual(years(await run(assignments, "2025-04", { opening: [march, other] })), ["40/80", "40/80"]);

  const without = await run(assignments, "2025-03", { opening: february });
  assert.deepEqual([told(without), without.failed], [["error 1 NO_OPENING_BALANCES"], 2]);
  assert.deepEqual(
    years(await run(assignments, "2025-03", { opening: [without, other], remaining: true })),
    years(march),
  );
});

test("with no opening of the other payroll, only a recent row of balances will do, or a new tax year", async () => {
  const assignments = versions(1, "..2025-05-14 Other", "2025-05-15.. Monthly");
  const may = (options) => run(assignments, "2025-05", options);
  assert.match((await may()).messages[0].message, /on the payroll Other until 2025-05-14.*--opening/);
  assert.deepEqual(years(await may({ data: { balances: [row(1, "ASG_YTD", 50, "2025-05-14")] } })), ["60/60"]);
  assert.equal((await may({ data: { balances: [row(1, "ASG_YTD", 50, "2025-02-28")] } })).failed, 1);
  assert.deepEqual(told(await may({ data: { balances: [row(1, "ASG_YTD", 50)] } })), ["warning 1 NO_OPENING_BALANCES"]);
  const april = await run(assignments, "2025-04", { payroll: "Other" });
  const early = await may({ opening: april });
  assert.match(early.messages[0].message, /the opening of 2025-04 is from before that day/);
  const newYear = await run(versions(1, "..2024-12-31 Other", "2025-01-01.. Monthly"), "2025-01");
  assert.deepEqual([years(newYear), newYear.messages], [["10/10"], []]);
});

test("a move that was made by overwriting the payroll is found in the other's opening, once", async () => {
  const other = await run(versions(1, ".. Other"), "2025-01", { payroll: "Other" });
  const february = await run(staff(1), "2025-02", { opening: other });
  const march = await run(staff(1), "2025-03", { opening: [february, other] });
  assert.deepEqual([february, march].flatMap(years), ["20/20", "30/30"]);
});

test("such a move asks for no arrears of days that the other payroll paid", async () => {
  const january = await run(staff(2), "2025-01");
  const other = await run(versions(1, "2024-01-01.. Other"), "2025-01", { payroll: "Other" });
  const assignments = [...versions(1, "2024-01-01.. Monthly"), ...staff(2)];
  const february = await run(assignments, "2025-02", { opening: [january, other] });
  assert.deepEqual([years(february), told(february)], [["20/20", "20/20"], []]);
  const without = await run(assignments, "2025-02", { opening: january });
  assert.match(without.messages[0].message, /if another payroll paid it, add --opening/);
  const skipped = await run(staff(2), "2025-02", { opening: january });
  assert.deepEqual(told(await run(assignments, "2025-03", { opening: [skipped, other] })), ["warning 1 NOT_YET_PAID"]);
});

test("another payroll's run cannot stand in for this one's, and no payroll has two openings", async () => {
  const other = await run(versions(2, ".. Other"), "2025-01", { payroll: "Other" });
  const refused = (opening) => refusal(() => run([...staff(1), ...versions(2, ".. Other")], "2025-02", { opening }));
  assert.match(await refused(other), /of the payroll Other, and this run is of Monthly/);
  assert.match(await refused([other, other]), /a second opening of Other/);
});

test("a row of balances opens only its own year or quarter, and one that is not used is named", async () => {
  const balances = [
    row(1, "ASG_YTD", 100, "2025-03-31"),
    row(1, "ASG_QTD", 100, "2025-03-31"),
    row(1, "ASG_RUN", 100),
    row(2, "ASG_YTD", 100, "2024-12-31"),
    row(7, "ASG_YTD", 100),
  ];
  const april = await run(staff(1, 2), "2025-04", { data: { balances } });
  assert.deepEqual(
    [years(april), column(april, "net_asg_qtd")],
    [
      ["110/110", "10/10"],
      ["10", "10"],
    ],
  );
  assert.deepEqual(
    april.messages.map(({ line }) => line),
    [2, 3, 4, 5],
  );

  const later = (rows) => run(staff(1, 2), "2025-05", { opening: april, data: { balances: rows } });
  assert.deepEqual((await later([balances[0]])).messages, []);
  const changed = await later([{ ...balances[0], value: 200 }]);
  assert.deepEqual([years(changed)[0], told(changed)], ["120/120", ["warning 1 UNUSED_BALANCE"]]);
});

test("an adjustment counts once, in the period of its date", async () => {
  const adjustment = (adjustment_date, value, dimension) => ({
    assignment_id: 1,
    balance: "Net",
    adjustment_date,
    value,
    dimension,
  });
  const balance_adjustments = [adjustment("2025-02-10", -3), adjustment("2025-02-11", 100, "ASG_YTD")];
  const data = { balance_adjustments };
  const january = await run(staff(1), "2025-01", { data });
  const february = await run(staff(1), "2025-02", { data, opening: january });
  const again = await run(staff(1), "2025-02", { data, opening: february, remaining: true });
  const march = await run(staff(1), "2025-03", { data, opening: again });
  assert.deepEqual([january, february, again, march].flatMap(years), ["10/10", "117/117", "117/117", "127/127"]);
  assert.deepEqual(
    [column(february, "net_asg_run"), column(march, "net_asg_qtd"), march.messages],
    [["10"], ["27"], []],
  );

  const blank = await run(staff(1), "2025-01", { data: { balance_adjustments: [adjustment("2025-01-10", null)] } });
  assert.deepEqual(told(blank), ["warning 1 UNUSED_BALANCE"]);

  const edited = { balance_adjustments: balance_adjustments.with(0, adjustment("2025-02-10", -4)) };
  for (const [period, options, expected] of [
    ["2025-02", { remaining: true }, "117/117"],
    ["2025-03", {}, "127/127"],
  ]) {
    const next = await run(staff(1), period, { data: edited, opening: february, ...options });
    assert.deepEqual([years(next), told(next)], [[expected], ["warning 1 UNUSED_BALANCE"]]);
  }
});

test.run();

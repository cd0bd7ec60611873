// Starters, leavers, moves and changes within a period. January 2025 has 31 days, of which 23 are working days.

import assert from "node:assert/strict";
import { printReport } from "fastformula/hrms";
import { test } from "uvu";
import { gather } from "../uses/support.js";
import { column, entry, pay, payValues, refusal, staff, told, versions, workspaceOf } from "./support.js";

const PAYROLLS = `payrolls:
  Monthly: { frequency: monthly, start: 2024-01-01 }
  Weekly: { frequency: weekly, start: 2024-12-30 }
assignment_statuses: { Active: {}, Probation: {}, Away: {}, Left: { ends_pay: true } }
`;
const define = (elements, formulas, rest = "") => workspaceOf(`${PAYROLLS}elements:\n${elements}\n${rest}`, formulas);
const prorated = (how = "calendar days") =>
  define(`  Pay: { proration: ${how} }\n  Tip: { recurring: false }\n  Tax: {}`);
const stretches = ({ results }) =>
  results.map((row) => [row.pay_value, row.prorate_start, row.prorate_end].join(" ").trim());
const dated = (id, element, from, to, values) =>
  entry(id, element, { effective_from: from, effective_to: to, ...values });
const PAY = [entry(1, "Pay", { pay_value: 1000 })];

test("a starter and a leaver are paid their share of the days", async () => {
  const of = async (how, ...rows) => stretches(await pay(prorated(how), versions(1, ...rows), PAY));
  assert.deepEqual(await of("calendar days", "2025-01-22.. Monthly"), ["322.58 2025-01-22 2025-01-31"]);
  assert.deepEqual(await of("calendar days", "..2025-01-01 Monthly"), ["32.26 2025-01-01 2025-01-01"]);
  assert.deepEqual(await of("working days", "2025-01-22.. Monthly"), ["347.83 2025-01-22 2025-01-31"]);
  assert.deepEqual(await of("working days", "2025-01-04..2025-01-05 Monthly"), ["0 2025-01-04 2025-01-05"]);
  assert.deepEqual(await of("calendar days", "..2025-01-10 Monthly", "2025-01-11.. Monthly Left"), [
    "322.58 2025-01-01 2025-01-10",
  ]);
  assert.deepEqual(await of("calendar days", "2025-01-01..2025-01-31 Monthly"), ["1000"]);
});

test("a change that alters nothing alters no penny", async () => {
  const jobs = versions(1, "..2025-01-10 Monthly", "2025-01-11.. Monthly").map((row, job) => ({ ...row, job }));
  assert.deepEqual(stretches(await pay(prorated(), jobs, PAY)), ["1000"]);
  // Rounded apart, 10, 10 and 11 days would be 0.32, 0.32 and 0.35, which is a penny short.
  const statuses = versions(
    1,
    "..2025-01-10 Monthly",
    "2025-01-11..2025-01-20 Monthly Probation",
    "2025-01-21.. Monthly",
  );
  const run = await pay(prorated(), statuses, [entry(1, "Pay", { pay_value: 1 })]);
  assert.deepEqual([run.results.map((row) => row.pay_value), run.totals[0].total], [["0.32", "0.33", "0.35"], "1"]);
  const twice = [
    dated(1, "Pay", null, "2025-01-10", { pay_value: 1 }),
    dated(1, "Pay", "2025-01-11", null, { pay_value: 1 }),
  ];
  assert.deepEqual(stretches(await pay(prorated(), staff(1), twice)), ["1"]);
});

test("each stretch has its own entry, status and items, and other formulas and the payslip see one entry", async () => {
  const workspace = define(
    `  Pay: { priority: 1, proration: calendar days, inputs: { Rate: { unit: money }, Hours: { unit: hours } },
    formula: PAY, formula_by_status: { Away: NOTHING }, results: { x: { rule: direct }, cost: { rule: indirect, element: Cost } } }
  Cost: { priority: 2, multiple_entries: true }
  Last: { priority: 3, formula: LAST }`,
    {
      pay: "DEFAULT FOR ASG_HOURS IS 0 INPUTS ARE rate x = rate * ASG_HOURS cost = 62 RETURN x, cost",
      nothing: "x = 0 RETURN x",
      last: "DEFAULT FOR PAY_RATE IS 0 x = PAY_RATE * 10 + PAY_COUNT RETURN x",
    },
    `balances: { Worked: { dimensions: [ASG_RUN], add: [{ element: Pay, input: Hours }] } }
reports: { Slip: { layout: "{PAY_PAY_VALUE} {PAY_RATE}" } }`,
  );
  const assignments = versions(
    1,
    "..2025-01-10 Monthly",
    "2025-01-11..2025-01-20 Monthly Away",
    "2025-01-21.. Monthly",
  ).map((row, at) => ({ ...row, hours: 31 * (at + 1) }));
  const entries = [
    dated(1, "Pay", "2025-01-26", null, { rate: 2, hours: 31 }),
    dated(1, "Pay", null, "2025-01-25", { rate: 1, hours: 62 }),
    entry(1, "Last"),
  ];
  const run = await pay(workspace, assignments, entries);
  assert.deepEqual(payValues(run), [
    ...[10, 0, 15, 36].map((x) => `1 Pay ${x}`),
    ...[20, 10, 12].map((x) => `1 Cost ${x}`),
    "1 Last 21",
  ]);
  assert.deepEqual(column(run, "worked_asg_run"), ["56"]);
  const [page] = await gather(printReport(workspace, "Slip", { run, data: { assignments } }));
  assert.deepEqual(page.lines, ["61 2"]);
});

test("a proration formula gives the element's formula its inputs, or has the last word on the pay value", async () => {
  const days = "(DAYS_BETWEEN(prorate_end, prorate_start) + 1)";
  const inputs = "INPUTS ARE prorate_start (date), prorate_end (date)";
  for (const source of [
    `${inputs}, amount amount = amount * ${days} / 30 RETURN amount`,
    `${inputs}, pay_value x = pay_value * ${days} / 30 RETURN x`,
    `${inputs}, amount pay_value = amount * ${days} / 30 RETURN pay_value`.replaceAll(/_(start|end)/g, "_$1_date"),
  ]) {
    const workspace = define("  Pay: { standard: flat amount, proration_formula: PAY_PRORATE }", {
      pay_prorate: source,
    });
    const assignments = [...versions(1, "2025-01-22.. Monthly"), ...staff(2)];
    const run = await pay(workspace, assignments, [entry(1, "Pay", { amount: 100 }), entry(2, "Pay", { amount: 100 })]);
    assert.deepEqual(payValues(run), ["1 Pay 33.33", "2 Pay 100"], source);
  }
});

test("a standard link fills the days that no entry covers", async () => {
  const workspace = define(
    "  Pay: { proration: calendar days, standard_link: true, inputs: { Pay Value: { unit: money, default: 31 } } }",
  );
  const assignments = [...staff(1, 2), ...versions(3, "2025-01-30.. Monthly")];
  const run = await pay(workspace, assignments, [dated(2, "Pay", "2025-01-11", "2025-01-20", { pay_value: 310 })]);
  assert.deepEqual(payValues(run), ["1 Pay 31", "2 Pay 100", "2 Pay 10", "2 Pay 11", "3 Pay 2"]);
});

test("proration that cannot be right is refused", async () => {
  const told = (elements, formulas) => refusal(() => pay(define(elements, formulas), [], []));
  assert.match(await told("  Pay: { proration: calendar days, recurring: false }"), /not recurring/);
  assert.match(await told("  Pay: { formula_by_status: { Awy: F } }", { f: "x = 1 RETURN x" }), /did you mean Away/);
  assert.match(
    await told("  Pay: { proration_formula: F }", { f: "INPUTS ARE prorate_end x = prorate_end RETURN x" }),
    /must be a date/,
  );
  assert.match(
    await told("  Pay: { proration_formula: F }", { f: "/* Formula Type: Element Skip */ x = 1" }),
    /Payroll Run Proration/,
  );
  const giving =
    "  Pay: { proration: calendar days, formula: F, results: { x: { rule: indirect, element: Cost, input: Amount } } }";
  const message = await told(`${giving}\n  Cost: { standard: flat amount }`, { f: "x = 1 RETURN x" });
  assert.match(message, /multiple_entries: true.*would not be prorated/s);
});

test("one who moves is paid by each payroll for its own days, with the one-off entries of those days", async () => {
  const assignments = versions(1, "..2025-01-14 Monthly", "2025-01-15.. Weekly");
  const entries = [
    entry(1, "Pay", { pay_value: 217 }),
    dated(1, "Tip", "2025-01-14", null, { pay_value: 1 }),
    dated(1, "Tip", "2025-01-15", null, { pay_value: 2 }),
    dated(1, "Tax", null, "2025-01-14", { pay_value: 3 }),
    dated(1, "Tax", "2025-01-15", null, { pay_value: 4 }),
  ];
  const monthly = await pay(prorated(), assignments, entries);
  const weekly = await pay(prorated(), assignments, entries, { payroll: "Weekly", period: "2025-01-15" });
  assert.deepEqual([payValues(monthly), monthly.messages], [["1 Pay 98", "1 Tip 1", "1 Tax 3"], []]);
  assert.deepEqual([payValues(weekly), weekly.messages], [["1 Pay 155", "1 Tip 2", "1 Tax 4"], []]);
});

test("nobody is paid after their last process date", async () => {
  const entries = [entry(1, "Pay", { pay_value: 31 }), dated(1, "Tip", "2025-01-11", null, { pay_value: 1 })];
  const until = (last_process_date) =>
    pay(prorated(), staff(1), entries, { data: { people: [{ person_id: 1, last_process_date }] } });
  const run = await until("2025-01-10");
  assert.deepEqual([payValues(run), told(run)], [["1 Pay 10"], ["warning 1 NOT_ON_PAYROLL"]]);
  assert.deepEqual(payValues(await until("2025-01-31")), ["1 Pay 31", "1 Tip 1"]);
  assert.deepEqual(told(await until("2024-12-31")), [
    "information 1 PAY_ENDED",
    "information 1 NOT_ON_PAYROLL",
    "warning 1 NOT_ON_PAYROLL",
  ]);
});

test("a status that is not declared and a payroll that is a near miss fail the person, unless the run leaves them out", async () => {
  const workspace = define("  Pay: {}", {}, "assignment_sets: { Few: { include: [3] } }");
  const assignments = [
    ...versions(1, ".. Monthly Actve"),
    ...versions(2, ".. Montly"),
    ...versions(3, ".. Monthly active"),
  ];
  const run = await pay(
    workspace,
    assignments,
    [1, 2, 3].map((id) => entry(id, "Pay", { pay_value: 1 })),
  );
  assert.deepEqual([payValues(run), run.failed], [["3 Pay 1"], 2]);
  assert.match(`${run.messages.map(({ message }) => message)}`, /did you mean Active\?.*did you mean Monthly\?/);
  assert.deepEqual((await pay(workspace, assignments, [], { set: "Few" })).messages, []);
});

test("an undated one-off entry is warned of, and a pay value with too many places fails its person", async () => {
  const run = await pay(prorated(), staff(1, 2), [
    entry(1, "Tip", { pay_value: 5 }),
    entry(2, "Tax", { pay_value: "1.005" }),
  ]);
  assert.deepEqual([payValues(run), told(run)], [["1 Tip 5"], ["warning 1 UNDATED_ENTRY", "error 2 BAD_VALUE"]]);
});

test.run();

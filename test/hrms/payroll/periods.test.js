import assert from "node:assert/strict";
import { test } from "uvu";
import { column, entry, pay, payValues, refusal, staff, workspaceOf } from "./support.js";

const ELEMENTS = `elements:
  Basic: { priority: 1, inputs: { Hours: { unit: hours } } }
  Fine: { priority: 2, inputs: { Parts: { unit: number } }, formula: FINE }
dimensions:
  HALF_YEAR: { level: assignment, reset: 2025-03-15, every_months: 6 }
  SINCE_MAY: { level: person, reset: 2025-05-01 }
assignment_sets: { Some: { include: [1] } }
balances:
  Hours: { dimensions: [ASG_ITD], add: [{ element: Basic, input: Hours }] }
  Net:
    dimensions: [ASG_RUN, ASG_PTD, ASG_QTD, ASG_YTD, ASG_ITD, PER_YTD, HALF_YEAR, SINCE_MAY]
    add: [{ element: Basic }]
    subtract: [{ element: Fine }]
`;
const FORMULAS = { fine: "INPUTS ARE parts\nfine = 6 / parts\nRETURN fine" };
const workspace = workspaceOf(`legislation: GB\n${ELEMENTS}`, FORMULAS);
const basics = (...ids) => ids.map((id) => entry(id, "Basic", { pay_value: 10 }));
const stored = (run) => JSON.parse(JSON.stringify(run));

test("each dimension starts again at its own reset", async () => {
  const entries = [entry(1, "Basic", { pay_value: 7, hours: 0.5 }), entry(1, "Fine", { parts: 1 })];
  const rows = [];
  let opening;
  for (let month = 1; month <= 10; month++) {
    opening = stored(
      await pay(workspace, staff(1), entries, { period: `2025-${String(month).padStart(2, "0")}`, opening }),
    );
    rows.push(opening.balances[0]);
  }
  const history = (name) => rows.map((row) => row[name]).join(" ");
  assert.equal(history("net_asg_run"), "1 1 1 1 1 1 1 1 1 1");
  assert.equal(history("net_asg_ptd"), "1 1 1 1 1 1 1 1 1 1");
  assert.equal(history("net_asg_qtd"), "1 2 3 1 2 3 1 2 3 1");
  assert.equal(history("net_asg_ytd"), "1 2 3 1 2 3 4 5 6 7");
  assert.equal(history("net_asg_itd"), "1 2 3 4 5 6 7 8 9 10");
  assert.equal(history("net_half_year"), "1 2 1 2 3 4 5 6 1 2");
  assert.equal(history("net_since_may"), "1 2 3 4 1 2 3 4 5 6");
  assert.equal(rows[9].hours_asg_itd, "5");
});

test("a person's balance goes on through a new assignment, and a leaver's is kept", async () => {
  const [first, second] = staff("1/9", "2/9");
  const opening = await pay(workspace, [first], basics(1));
  const assignments = [{ ...first, effective_to: "2025-01-31" }, second];
  const run = await pay(workspace, assignments, basics(1, 2), { period: "2025-02", opening });
  assert.deepEqual(column(run, "net_per_ytd"), ["20", "20"]);
  assert.deepEqual(column(run, "net_asg_ytd"), ["10", "10"]);
  assert.deepEqual(column(run, "net_asg_run"), [undefined, "10"]);
  assert.deepEqual(column(run, "last_paid"), ["2025-01-31", "2025-02-28"]);
});

test("the balances of an assignment that is no longer listed are carried on, with a warning", async () => {
  const opening = await pay(workspace, staff(1, 2), basics(1, 2));
  const run = await pay(workspace, staff(2), basics(2), { period: "2025-02", opening });
  assert.deepEqual(
    [column(run, "assignment_id"), column(run, "net_asg_itd")],
    [
      ["2", "1"],
      ["20", "10"],
    ],
  );
  assert.equal(run.messages[0].code, "UNKNOWN_ASSIGNMENT");
});

test("a person who fails gets no results on any assignment, keeps their balances, and can be paid later", async () => {
  const assignments = staff("1/9", "2/9", "3/3");
  const entries = (parts) => [...basics(1, 2, 3), entry(2, "Fine", { parts })];
  const opening = await pay(workspace, assignments, entries(6));
  const failed = await pay(workspace, assignments, entries(0), { period: "2025-02", opening });
  assert.deepEqual([payValues(failed), failed.paid, failed.failed], [["3 Basic 10"], 1, 2]);
  assert.deepEqual(failed.totals, [{ element: "Basic", results: 1, total: "10" }]);
  assert.deepEqual(column(failed, "net_asg_ytd"), ["10", "9", "20"]);
  assert.deepEqual(column(failed, "net_per_ytd"), ["19", "19", "20"]);
  const { assignment_id, element, formula, line, code } = failed.messages[0];
  assert.deepEqual([assignment_id, element, formula, line, code], ["2", "Fine", "FINE", 2, "DIVIDE_BY_ZERO"]);

  const rest = await pay(workspace, assignments, entries(3), { period: "2025-02", opening: failed, remaining: true });
  assert.deepEqual(payValues(rest), ["1 Basic 10", "2 Basic 10", "2 Fine 2"]);
  assert.deepEqual(column(rest, "net_asg_ptd"), ["10", "8", "10"]);
  assert.deepEqual(column(rest, "net_asg_run"), ["10", "8", undefined]);
  assert.deepEqual(column(rest, "net_asg_ytd"), ["20", "17", "20"]);
  assert.equal(
    (await pay(workspace, assignments, entries(3), { period: "2025-02", opening: rest, remaining: true })).paid,
    0,
  );
});

test("a set pays only its members", async () => {
  const run = await pay(workspace, staff(1, 2), basics(1, 2), { set: "some" });
  assert.deepEqual(
    [run.set, payValues(run), column(run, "last_paid")],
    ["Some", ["1 Basic 10"], ["2025-01-31", undefined]],
  );
  assert.match(await refusal(() => pay(workspace, staff(1), [], { set: "Sume" })), /did you mean Some/);
});

test("those with no opening row start from the table balances", async () => {
  const row = (assignment_id, dimension, value) => ({ assignment_id, balance: "Net", dimension, value });
  const balances = [
    row(1, "ASG_YTD", 100),
    row(1, "ASG_RUN", 5),
    row(1, "PER_YTD", 100),
    row(2, "PER_YTD", 50),
    row(3, "ASG_YTD", 7),
  ];
  const opening = await pay(workspace, staff("1/9", "2/9"), basics(1), { data: { balances } });
  assert.deepEqual(column(opening, "net_asg_run"), ["10", "0"]);
  const run = await pay(workspace, staff("1/9", "2/9", 3), basics(1), {
    period: "2025-02",
    opening,
    data: { balances },
  });
  assert.deepEqual(column(run, "net_asg_ytd"), ["120", "0", "7"]);
  assert.deepEqual(column(run, "net_per_ytd"), ["170", "170", "7"]);
});

test("opening balances are refused unless they are whole, and of the period before", async () => {
  const opening = await pay(workspace, staff(1, 2), basics(1, 2), { period: "2025-02" });
  const refused = (period, changes, options) =>
    refusal(() => pay(workspace, staff(1, 2), [], { period, opening: { ...opening, ...changes }, ...options }));
  assert.match(await refused("2025-02"), /close the period 2025-02 itself, so it would be paid twice/);
  assert.match(await refused("2025-01"), /cannot open 2025-01/);
  assert.match(await refused("2025-04"), /cannot open 2025-04.*\n.*ends on 2025-03-31/);
  assert.match(await refused("2025-03", {}, { remaining: true }), /not 2025-03/);
  assert.match(await refused("2025-03", { payroll: "Weekly" }), /of the payroll Weekly/);
  assert.match(await refused("2025-03", { format: 2 }), /has format 2.*\n.*upgrade/);
  assert.match(await refused("2025-03", { period: {} }), /not the header of a payroll run/);
  const [first, second] = opening.balances;
  assert.match(await refused("2025-03", { balances: [first] }), /wrote 2 rows of balances, and there are 1/);
  assert.match(await refused("2025-03", { balances: [first, first] }), /second row/);
  assert.match(
    await refused("2025-03", { balances: [first, { ...second, nett_asg_ytd: "1" }] }),
    /did you mean net_asg_ytd/,
  );
});

test("periods of each frequency are found by a day in them, and chain", async () => {
  const frequencies = {
    weekly: ["2025-01-12", "2025-01-19"],
    "two-weekly": ["2025-01-19", "2025-02-02"],
    "four-weekly": ["2025-02-02", "2025-03-02"],
  };
  const payrolls = Object.keys(frequencies).map((name) => `${name}: { frequency: ${name}, start: 2025-01-06 }`);
  const several = workspaceOf(`payrolls: { ${payrolls} }\n${ELEMENTS}`, FORMULAS);
  for (const [payroll, [first, second]] of Object.entries(frequencies)) {
    const assignments = [{ assignment_id: 1, payroll }];
    const opening = await pay(several, assignments, basics(1), { payroll, period: "2025-01-07" });
    const run = await pay(several, assignments, basics(1), { payroll, period: second, opening });
    assert.deepEqual([opening.period.name, run.period.end_date, column(run, "net_asg_ytd")], [first, second, ["20"]]);
  }
  assert.equal((await pay(several, [], [], { period: "2025-01-12" })).payroll, "weekly");
  assert.match(await refusal(() => pay(several, [], [], { period: "2025-01-07" })), /more than one payroll/);
  for (const period of ["2025-01", "2025-01-05", "2025-02-30", "soon"]) {
    assert.match(await refusal(() => pay(several, [], [], { period, payroll: "weekly" })), /there is no period/);
  }
});

test("listed periods are found by their names", async () => {
  const listed = workspaceOf(`payrolls: { Monthly: { frequency: monthly } }\n${ELEMENTS}`, FORMULAS);
  const payroll_periods = [
    { payroll: "Monthly", name: "P1", start_date: "2025-01-01", end_date: "2025-01-26", number: 1 },
    { payroll: "Monthly", name: "P2", start_date: "2025-01-27", end_date: "2025-02-23", date_paid: "2025-02-25" },
  ];
  const opening = await pay(listed, staff(1), basics(1), { period: "P1", data: { payroll_periods } });
  const { period } = await pay(listed, staff(1), basics(1), { period: "P2", opening, data: { payroll_periods } });
  assert.deepEqual(period, {
    name: "P2",
    number: 2,
    start_date: "2025-01-27",
    end_date: "2025-02-23",
    date_paid: "2025-02-25",
  });
});

test.run();

// Over random histories: each entry, assignment and row of balances that touches a period is processed, or is named in a
// message; nothing is paid twice; and a prorated entry is paid for exactly its payable days, counted here one by one.

import assert from "node:assert/strict";
import { runPayroll } from "fastformula/hrms";
import { test } from "uvu";
import { EFFORT, seededRandom } from "../../support/random.js";
import { workspaceOf } from "./support.js";

const { chance, integer, pick } = seededRandom(16);
const workspace = workspaceOf(`payrolls:
  Monthly: { frequency: monthly, start: 2025-01-01 }
  Halves: { frequency: twice-monthly, start: 2025-01-01 }
assignment_statuses: { Active: {}, Away: {}, Left: { ends_pay: true } }
elements:
  Daily: { proration: calendar days, multiple_entries: true }
  Fixed: { multiple_entries: true }
  Once: { recurring: false, multiple_entries: true }
balances: { Taken On: { dimensions: [ASG_ITD] } }`);

/** Days count from 1 February 2025, a month of 28. */
const iso = (day) => new Date(Date.UTC(2025, 1, day)).toISOString().slice(0, 10);
const PERIODS = [
  ["Monthly", 1, 28],
  ["Halves", 1, 15],
  ["Halves", 16, 28],
];
/** Each period's length divides it, so that a day's pay is exact. */
const AMOUNT = 28 * 15 * 13;
const daysOf = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => iso(first + at));
const holds = ({ effective_from: from, effective_to: to }, day) => (!from || from <= day) && (!to || day <= to);

function dates() {
  const from = integer(-5, 32);
  return {
    effective_from: chance(0.4) ? null : iso(from),
    effective_to: chance(0.5) ? null : iso(from + integer(0, 20)),
  };
}

function history() {
  const data = { assignments: [], entries: [], balances: [], people: [] };
  for (let id = 1; id <= 12; id++) {
    const assignment_id = `${id}`;
    data.people.push({ person_id: id, last_process_date: chance(0.15) ? iso(integer(-2, 30)) : null });
    for (let from = chance(0.7) ? -20 : integer(1, 30), left = integer(1, 4); left > 0; left--) {
      const to = left === 1 && chance(0.7) ? null : Math.max(from, -3) + integer(0, 16);
      const [payroll, status] = [
        pick(["Monthly", "Monthly", "Halves", null]),
        pick(["Active", "Active", "Away", "Left"]),
      ];
      data.assignments.push({
        assignment_id,
        person_id: id,
        effective_from: iso(from),
        effective_to: to === null ? null : iso(to),
        payroll,
        status,
      });
      from = to + (chance(0.8) ? 1 : integer(2, 6));
    }
    for (let left = integer(0, 6); left > 0; left--) {
      const element = pick(["Daily", "Fixed", "Once"]);
      const when = element === "Once" ? { effective_from: iso(integer(-2, 30)) } : dates();
      data.entries.push({ assignment_id, element, entry_id: `e${data.entries.length}`, pay_value: AMOUNT, ...when });
    }
    // An undated row meets any move, so that nobody fails.
    data.balances.push({ assignment_id, balance: "Taken On", dimension: "ASG_ITD", value: id });
  }
  return data;
}

test("nothing that touches a period is passed over in silence, or paid twice", async () => {
  const seen = new Set();
  for (let round = 0; round < 150 * EFFORT; round++) {
    const data = history();
    const runs = [];
    for (const [payroll, first, last] of PERIODS) {
      const run = await runPayroll(workspace, { payroll, period: iso(first), data });
      runs.push({ ...run, days: daysOf(first, last) });
      assert.equal(run.failed, 0);
      for (const { code } of run.messages) seen.add(code);
    }
    const context = (row) =>
      JSON.stringify([
        row,
        data.assignments.filter((each) => each.assignment_id === row.assignment_id),
        data.people[row.assignment_id - 1],
      ]);
    const isNamed = (some, file, at) =>
      some.some((run) => run.messages.some((each) => each.file === file && each.line === at + 1));
    const versionOn = (id, day) => data.assignments.find((row) => row.assignment_id === id && holds(row, day));
    const payableDays = ({ payroll, days }, id) =>
      days.filter((day) => {
        const version = versionOn(id, day);
        return (
          version?.payroll === payroll &&
          version.status !== "Left" &&
          day <= (data.people[id - 1].last_process_date ?? day)
        );
      });

    for (const [at, row] of data.entries.entries()) {
      const resultsIn = (run) => run.results.filter(({ entry }) => entry === row.entry_id);
      const touches = (day) => (row.element === "Once" ? day === row.effective_from : holds(row, day));
      const touched = runs.filter(({ days }) => days.some(touches));
      const paid = runs.flatMap(resultsIn);
      assert.ok(
        touched.length === 0 ? paid.length === 0 : paid.length > 0 || isNamed(touched, "entries", at),
        context(row),
      );
      if (row.element === "Once") assert.ok(paid.length <= 1, context(row));
      for (const run of runs) {
        const payable = payableDays(run, row.assignment_id);
        const days = payable.filter(touches);
        const total = resultsIn(run).reduce((sum, { pay_value }) => sum + Number(pay_value), 0);
        if (row.element === "Daily") assert.equal(total, (AMOUNT / run.days.length) * days.length, context(row));
        if (row.element === "Fixed")
          assert.equal(total, days.length > 0 && days.at(-1) === payable.at(-1) ? AMOUNT : 0, context(row));
        if (days.length > 0) assert.ok(total > 0 || isNamed([run], "entries", at), context(row));
      }
    }
    for (const [at, row] of data.balances.entries()) {
      const { assignment_id: id } = row;
      const closingIn = (run) => run.balances.find((each) => each.assignment_id === id);
      assert.ok(
        runs.some((run) => closingIn(run)?.taken_on_asg_itd === id) || isNamed(runs, "balances", at),
        context(row),
      );
      for (const run of runs) {
        const isPaid = closingIn(run)?.last_paid === run.period.end_date;
        assert.equal(isPaid, payableDays(run, id).length > 0, context(row));
        const isOnPayroll = run.days.some((day) => versionOn(id, day)?.payroll === run.payroll);
        const isTold = run.messages.some((each) => each.assignment_id === id && each.file === "assignments");
        assert.ok(isPaid || isTold || !isOnPayroll, context(row));
      }
    }
  }
  assert.deepEqual([...seen].sort(), [
    "ENTRY_ENDED",
    "NOT_ON_PAYROLL",
    "NO_OPENING_BALANCES",
    "PAY_ENDED",
    "UNUSED_BALANCE",
  ]);
});

test.run();

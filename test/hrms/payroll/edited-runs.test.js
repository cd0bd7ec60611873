// A run's folder after a spreadsheet, a careless hand or a deliberate one has been at it.

import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { exportPayments } from "fastformula/hrms";
import { loadWorkspace, openRun } from "fastformula/node";
import { test } from "uvu";
import { scratch } from "../../support/scratch.js";
import { csv, MONTHLY, refusal, runFolder } from "./support.js";

const definitions = (other) => `format: 1
${MONTHLY}elements:
  Pay: { recurring: false, inputs: { Note: { unit: character }, Day: { unit: date }, Size: { unit: number } } }
balances:
  Net: { dimensions: [ASG_RUN, ASG_YTD], add: [{ element: Pay }] }
  ${other}: { dimensions: [ASG_YTD], add: [{ element: Pay, input: Size }] }
payment_files: { Bank: { balance: Net, payment: { formula: line, fields: [{ name: x, width: 6, decimals: 2 }] } } }`;
const folder = scratch({
  "fastformula.yaml": definitions("Sizes"),
  "line.ff": "INPUTS ARE payment_amount x = payment_amount RETURN x",
  "data/assignments.csv": "assignment_id,person_id,payroll\n001,01,Monthly\n002,02,Monthly\n",
  "data/entries.csv": `assignment_id,element,effective_from,pay_value,note,day,size
001,Pay,2025-01-05,10.5," =a,""b"" ",2025-01-02,0.123456789012345678901
002,Pay,2025-01-05,20,007,2025-01-02 10:30:00,-2`,
});
const { output } = await runFolder(folder);

let copies = 0;

/** A copy of the run in which one file's rows have been changed. */
function edited(file, change) {
  const copy = join(folder, `copy-${++copies}`);
  cpSync(output, copy, { recursive: true });
  const rows = change(parse(readFileSync(join(copy, file)), { columns: true }));
  if (rows) writeFileSync(join(copy, file), typeof rows === "string" ? rows : csv(rows));
  else rmSync(join(copy, file));
  return copy;
}

const first = (changes) => (rows) => rows.with(0, { ...rows[0], ...changes });
const open = (opening, options) => runFolder(folder, { period: "2025-02", opening, ...options });
const exported = async (run, options) => {
  const workspace = await loadWorkspace(folder);
  const data = { assignments: [{ assignment_id: "001" }, { assignment_id: "002" }] };
  return `${(await exportPayments(workspace, "Bank", { run: openRun(workspace, run), data, write() {}, ...options })).total}`;
};

for (const [title, file, change, cause] of [
  ["a changed value", "balances.csv", first({ net_asg_run: "99" }), /a value of net_asg_run is not/],
  [
    "two values swapped",
    "balances.csv",
    ([a, b]) => [
      { ...a, net_asg_ytd: b.net_asg_ytd },
      { ...b, net_asg_ytd: a.net_asg_ytd },
    ],
    /a value of net_asg_ytd/,
  ],
  ["a cleared cell", "balances.csv", first({ net_asg_ytd: "" }), /a cell of net_asg_ytd has been cleared/],
  [
    "a lost column",
    "balances.csv",
    (rows) => rows.map(({ sizes_asg_ytd: _, ...row }) => row),
    /column sizes_asg_ytd has been removed/,
  ],
  ["001 saved as 1", "balances.csv", first({ assignment_id: "1" }), /assignment_id is not.*001 as 1/],
  ["01 saved as 1", "balances.csv", first({ person_id: "1" }), /person_id is not.*001 as 1/],
  ["a changed result", "results.csv", first({ pay_value: "11" }), /results.csv: a value of pay_value/],
]) {
  test(`${title} is refused with its cause, unless it is accepted`, async () => {
    const copy = edited(file, change);
    assert.match(await refusal(() => open(copy)), cause);
    assert.match(await refusal(() => open(copy, { workers: 2 })), cause);
    assert.match(await refusal(() => exported(copy)), cause);
    const { files, notes } = await open(copy, { acceptEdits: true });
    assert.match(`${files["messages.csv"]}${notes}`.replace(/^.*results.csv/, "results.csv"), cause);
  });
}

test("an accepted edit is what is paid and carried on", async () => {
  const copy = edited("balances.csv", first({ net_asg_run: "1", net_asg_ytd: "7" }));
  assert.equal(await exported(copy, { acceptEdits: true }), "21");
  assert.match((await open(copy, { acceptEdits: true })).files["balances.csv"], /^001,01,2025-02-28,0,7,/m);
});

test("a changed pay day is refused", async () => {
  const copy = edited("balances.csv", (rows) => rows);
  const header = join(copy, "run.json");
  writeFileSync(header, readFileSync(header, "utf8").replace('"date_paid": "2025-01-31"', '"date_paid": "2024-12-31"'));
  for (const use of [open, exported]) assert.match(await refusal(() => use(copy)), /run.json: the period's dates/);
});

test("a history that is lost is refused", async () => {
  assert.match(
    await refusal(() => open(edited("history.csv", () => null))),
    /history.csv: the run wrote 2 rows here, and there are 0/,
  );
});

test("the same values open and export, however a spreadsheet saves them", async () => {
  const expected = (await open(output)).files;
  const respell = (cell, name) =>
    /^\d{4}-\d\d-\d\d$/.test(cell)
      ? cell.split("-").reverse().join("/")
      : /asg|pay_value/.test(name) && cell.length < 9
        ? Number(cell).toFixed(2)
        : cell;
  const resave = (rows) => {
    const again = rows.map((row) =>
      Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, respell(cell, name)])),
    );
    return `\ufeff${csv(again.reverse()).replaceAll("\n", "\r\n")}`;
  };
  for (const file of ["balances.csv", "history.csv", "results.csv"]) {
    const copy = edited(file, resave);
    assert.deepEqual([(await open(copy)).files, await exported(copy)], [expected, "30.5"]);
  }
});

test("so do those saved with dates month first, or with semicolons and decimal commas", async () => {
  const expected = (await open(output)).files;
  const american = (rows) => csv(rows).replaceAll("2025-01-31", "1/31/2025");
  const german = (rows) => csv(rows).replaceAll(",", ";").replaceAll(".", ",").replaceAll("2025-01-31", "31.01.2025");
  for (const resave of [american, german])
    assert.deepEqual((await open(edited("balances.csv", resave))).files, expected);
});

test("a balance may be renamed with its columns", async () => {
  writeFileSync(join(folder, "fastformula.yaml"), definitions("Lengths"));
  const copy = edited("balances.csv", (rows) => csv(rows).replace("sizes_", "lengths_"));
  assert.match((await open(copy)).files["balances.csv"], /^002,02,2025-02-28,0,20,-2$/m);
});

test.run();

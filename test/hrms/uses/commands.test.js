import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

function edit(folder, file, from, to) {
  const text = readFileSync(join(folder, file), "utf8");
  assert.ok(text.includes(from), `${file} has no ${from}`);
  writeFileSync(join(folder, file), text.replace(from, to));
}

const paid = copyOf(`${ROOT}examples/uk-payroll`);
assert.equal(fastformula("payroll . --period 2023-04 --output april", paid).status, 0);

test("the example's payslip shows the run", () => {
  const { status, stdout } = fastformula("report --assignment 108 --assignment 104 Payslip --run april --json", paid);
  const [second, hourly] = JSON.parse(stdout);
  const amounts = ({ lines }) => lines.slice(5, -1).map((line) => line.replace(/ +/g, " "));
  // Four hours at 15.00, all taxed at 20% under the code BR, and below the threshold of National Insurance.
  assert.deepEqual(
    [status, second.assignment, ...amounts(second)],
    [0, "108", "Hourly pay 4.00 hours 60.00", "Gross pay 60.00 60.00", "Income tax 12.00 12.00"].concat([
      "National Insurance 0.00 0.00",
      "Net pay 48.00 48.00",
    ]),
  );
  // 150.25 hours at 11.44 and 6 at 17.16.
  assert.equal(amounts(hourly)[0], "Hourly pay 156.25 hours 1,821.82");
  assert.match(fastformula("report --date 2023-04-30", paid).stderr, /reads a run's balances\n.*add --run/);
});

test("the example's payment file pays each assignment its earnings less its deductions", () => {
  const { status, stderr } = fastformula("export --run april --output bank.txt", paid);
  assert.equal(status, 0, stderr);
  const records = readFileSync(join(paid, "bank.txt"), "latin1").split("\n").slice(0, -1);
  assert.deepEqual(new Set(records.map(({ length }) => length)), new Set([66]));

  const pence = new Map();
  for (const line of readFileSync(join(paid, "april/results.csv"), "utf8").trim().split("\n").slice(1)) {
    const [id, , element, , value] = line.split(",");
    const sign = /^(Salary|Hourly Pay|Bonus)$/.test(element) ? 1 : element.startsWith("Employer") ? 0 : -1;
    pence.set(id, (pence.get(id) ?? 0) + sign * Math.round(100 * value));
  }
  const total = [...pence.values()].reduce((sum, each) => sum + each);
  assert.deepEqual(
    records.slice(1, -1).map((record) => Number(record.slice(19, 30))),
    [...pence.values()],
  );
  // Pay day is Sunday 30 April, so the money arrives on Friday and is processed on Thursday.
  assert.equal(records[0].trimEnd(), "HDR20230427HARBOUR BOOKS     MONTHLY 2023-04");
  assert.equal(records[3], "PAY000012000032229900000004800T LINDQVIST       PAY 2023-04       ");
  assert.equal(records.at(-1).trimEnd(), `END0000007${String(total).padStart(13, "0")}`);
  assert.match(stderr, new RegExp(`^Exported 7 payments, ${(total / 100).toFixed(2)} in all`));
});

test("an export that fails writes nothing, to a file or to a pipe", () => {
  const folder = copyOf(paid);
  edit(folder, "data/people.csv", "00-00-16", "00-16");
  writeFileSync(join(folder, "old.txt"), "earlier");
  const before = readdirSync(folder);
  for (const output of ["", " --output old.txt"]) {
    const { status, stdout, stderr } = fastformula(`export --run april${output}`, folder);
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, /assignment 106: A sort code has six digits, and this is 00-16.*no payment file was written/s);
  }
  assert.deepEqual([readFileSync(join(folder, "old.txt"), "utf8"), readdirSync(folder)], ["earlier", before]);
});

test("validate names the file and the row", () => {
  const folder = copyOf(paid);
  edit(folder, "data/entries.csv", "K475", "K47S");
  const { status, stdout } = fastformula("validate --json --date 2023-04-30", folder);
  const line = readFileSync(join(folder, "data/entries.csv"), "utf8").split("K47S")[0].split("\n").length;
  const [{ message, ...finding }, ...rest] = JSON.parse(stdout);
  const about = { assignment: "106", element: "PAYE", formula: "CHECK_TAX_CODE" };
  assert.deepEqual(finding, { file: "data/entries.csv", line, severity: "error", code: "INVALID", ...about });
  assert.deepEqual([status, rest], [1, []]);
  assert.match(message, /K47S: A tax code is like/);
});

test("a saved copy runs once it is named, and is never replaced", () => {
  const folder = copyOf(paid);
  const save = () => fastformula(["generate", "editors and designers", "--save"], folder);
  assert.match(save().stderr, /formula: EDITORS_AND_DESIGNERS_COPY/);
  edit(folder, "formulas/editors_and_designers_copy.ff", "'Designer'", "'Driver'");
  edit(folder, "definitions/outputs.yaml", "    criteria:", "    formula: EDITORS_AND_DESIGNERS_COPY\n    criteria:");
  assert.equal(save().status, 2);
  assert.equal(fastformula("set --date 2023-04-30", folder).stdout, "101\n107\n");
});

test("check holds definitions against the formulas that they use", () => {
  const folder = copyOf(paid);
  edit(folder, "definitions/outputs.yaml", "name: total,", "name: totl,");
  edit(folder, "formulas/union_fees.ff", "ARE amount", "ARE amount, amout");
  const { status, stdout } = fastformula("check . --json", folder);
  const messages = JSON.parse(stdout).map(({ message }) => message);
  assert.equal(status, 2);
  assert.match(fastformula("check .", folder).stderr, /formulas: 2 errors/);
  assert.match(messages.join("\n"), /amout.*BANK_TRAILER does not return totl/is);
});

test("slips on the command line are refused, and lose nothing", () => {
  for (const [command, message] of [
    ["report Payslp --run april", /did you mean Payslip/],
    ["report --run april --assignment 107", /there is no assignment 107 in the run of 2023-04/],
    ["report --date 30/04/2023", /--date: expected a date/],
    ["export --run data", /not the output of a payroll run/],
    ["export --run april --output april/balances.csv", /would replace/],
    ["report --run april --output data/people.csv", /would replace/],
  ]) {
    const { status, stderr } = fastformula(command, paid);
    assert.equal(status, 2, command);
    assert.match(stderr, message);
  }
});

test.run();

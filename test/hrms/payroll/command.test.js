import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { filesOf } from "./support.js";

function example() {
  const folder = scratch();
  cpSync(`${ROOT}examples/uk-payroll`, folder, { recursive: true });
  return folder;
}

function edit(folder, file, from, to) {
  const text = readFileSync(join(folder, file), "utf8");
  assert.ok(text.includes(from));
  writeFileSync(join(folder, file), text.replace(from, to));
}

test("init copies the example, whose first command runs and can be chained", () => {
  const { cwd, stderr } = fastformula("init --from uk-payroll");
  const april = fastformula(/Try: fastformula (.*)/.exec(stderr)[1], cwd);
  assert.equal(april.status, 0);
  // 68,000, 24,500, 54,250, 39,900 and 18,200 a year, each rounded to a month.
  assert.match(april.stdout, /^Salary +5 +17070\.84$/m);
  assert.deepEqual(Object.keys(filesOf(join(cwd, "runs/2023-04"))), [
    "balances.csv",
    "history.csv",
    "messages.csv",
    "results.csv",
    "run.json",
  ]);

  const twice = fastformula("payroll --period 2023-04 --opening runs/2023-04 --output again", cwd);
  assert.deepEqual([twice.status, existsSync(join(cwd, "again"))], [2, false]);
  assert.match(twice.stderr, /^runs\/2023-04\/run.json.*would be paid twice/);
});

test("a folder is replaced only when asked, and only if a run wrote it", () => {
  const folder = example();
  const run = (rest) => fastformula(`payroll --period 2023-04 ${rest}`, folder);
  run("--output out");
  const before = filesOf(join(folder, "out"));
  edit(folder, "data/entries.csv", "68000", "70000");
  assert.match(run("--output out").stderr, /out already holds a run\n.*--replace/);
  assert.deepEqual(filesOf(join(folder, "out")), before);
  assert.match(run("--output data --replace").stderr, /data holds .*, which no payroll run wrote/);
  assert.match(run("--output out --opening out --remaining --replace").stderr, /would replace out/);
  assert.equal(run("--output out --replace").status, 0);
  assert.match(filesOf(join(folder, "out"))["results.csv"], /Salary,1,5833.33,70000/);
});

test("a user's own results.csv, balances.csv or run.json is never replaced", () => {
  const folder = example();
  mkdirSync(join(folder, "mine"));
  for (const [name, message] of [
    ["results.csv", /mine has no run\.json/],
    ["balances.csv", /mine has no run\.json/],
    ["run.json", /run\.json.* not the header of a payroll run/],
  ]) {
    writeFileSync(join(folder, "mine", name), "{}");
    const before = filesOf(join(folder, "mine"));
    const { status, stderr } = fastformula("payroll --period 2023-04 --output mine --replace", folder);
    assert.match(stderr, message);
    assert.deepEqual([status, filesOf(join(folder, "mine"))], [2, before]);
  }
});

test("a file manager's files are not in the way, and replacing another period's run says so", () => {
  const folder = example();
  mkdirSync(join(folder, "out"));
  for (const name of [".DS_Store", "Thumbs.db"]) writeFileSync(join(folder, "out", name), "");
  const run = (rest) => fastformula(`payroll --output out --period ${rest}`, folder);
  assert.equal(run("2023-04").status, 0);
  assert.doesNotMatch(run("2023-04 --replace").stderr, /warning/);
  assert.match(
    run("2023-05 --replace").stderr,
    /warning: out held the run of Monthly for 2023-04, which this run for 2023-05/,
  );
  const header = JSON.parse(readFileSync(join(folder, "out/run.json"), "utf8"));
  writeFileSync(join(folder, "out/run.json"), JSON.stringify({ ...header, payroll: "Weekly" }));
  assert.match(
    run("2023-05 --replace").stderr,
    /warning: out held the run of Weekly for 2023-05, which this run of Monthly/,
  );
});

test("a failure names assignment, element, formula and line, and the rest are paid", () => {
  const folder = example();
  edit(folder, "formulas/pension.ff", "percentage / 100", "percentage / (8 - percentage)  / 100");
  const { status, stderr } = fastformula("payroll --period 2023-04 --output out", folder);
  assert.equal(status, 1);
  assert.match(
    stderr,
    /assignment 103, element Pension, formula PENSION, formulas\/pension.ff:6: .*\[DIVIDE_BY_ZERO\]/,
  );
  assert.match(stderr, /6 assignments paid, and 1 failed/);
  assert.doesNotMatch(filesOf(join(folder, "out"))["results.csv"], /^103,/m);

  const explained = fastformula("payroll --period 2023-04 --explain 103", folder);
  assert.equal(explained.status, 1);
  assert.match(explained.stdout, /Salary, entry 1[\s\S]*salary = 4520.83[\s\S]*Pension, entry 1[\s\S]*DIVIDE_BY_ZERO/);
});

test("an entry for an assignment that does not exist is a failure", () => {
  const folder = example();
  edit(folder, "data/entries.csv", "101,Bonus", "1001,Bonus");
  const { status, stderr } = fastformula("payroll --period 2023-04 --output out", folder);
  assert.match(stderr, /error: assignment 1001, element Bonus, data\/entries.csv:3: .*no such assignment/);
  assert.equal(status, 1);
});

test("--explain traces one assignment's formulas, skip rules too, and shows its results", () => {
  const { status, stdout } = fastformula("payroll --period 2023-04 --explain 102", example());
  assert.equal(status, 0);
  assert.match(stdout, /item GROSS_PAY_ASG_RUN = 2041.67\n/);
  assert.match(stdout, /Union Fees, entry 1, skip rule/);
  assert.match(stdout, /Run results[\s\S]*Pension +1 +102.08\n/);
  assert.doesNotMatch(stdout, /Hourly Pay/);
});

test("mistakes are refused, and nothing is written", () => {
  const folder = example();
  const refused = (rest, expected, status = 2) => {
    const run = fastformula(`payroll ${rest}`, folder);
    assert.match(run.stderr, expected);
    assert.deepEqual([run.status, existsSync(join(folder, "out"))], [status, false]);
  };
  refused("--period 2023-04", /add --output/);
  refused("--period 2023-04 --output out --workers 0", /from 1 to 64/);
  refused("--period 2023-04 --output out --workers 65", /from 1 to 64/);
  refused("--period 2023-05 --output out --opening data", /data: this is not the output of a payroll run/);
  refused("--period 2023-04 --explain 107", /not on the payroll Monthly/);
  edit(folder, "formulas/paye.ff", "most = TRUNC", "most = TRUNK");
  refused("--period 2023-04 --output out", /paye.ff:\d+:\d+ error[\s\S]*nobody was paid/, 1);
});

test.run();

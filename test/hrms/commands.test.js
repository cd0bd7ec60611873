import assert from "node:assert/strict";
import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula } from "../support/command.js";

function starter(files = {}) {
  const { cwd, status, stderr } = fastformula("init", files);
  assert.equal(status, 0, stderr);
  return cwd;
}

function json(args, cwd) {
  const { status, stdout, stderr } = fastformula(`${args} --json`, cwd);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

const shared = starter({
  "rows.csv": "Assignment ID,Effective Date\n101,2025-12-31\n101,2026-01-01\n102,2024-12-31\n999,2025-01-01\n",
  "given.yaml": "items: {ASG_SALARY: 1000, BONUS_PERCENT: 50}\nfunctions: {YEARS_OF_SERVICE: 5}",
  "formulas/caller.ff":
    "CALL_FORMULA('bonus', amount < 'AMOUNT' DEFAULT 0)\nwho = GET_CONTEXT(PERSON_ID, 0)\nRETURN amount, who",
  "notes.txt": "not a formula",
});

test("init makes a workspace that checks clean and runs the command that it suggests", () => {
  const { cwd, stderr } = fastformula("init pay");
  const [, command] = /try: fastformula (.*)/.exec(stderr);
  // 42,000 at 7.5%, and 600 for eleven years.
  assert.deepEqual(json(command, join(cwd, "pay")), { amount: "3750", award: "600" });
  assert.match(fastformula("check pay --deny-warnings", cwd).stderr, /^Checked 3 formulas: 0 errors, 0 warnings/);
});

test("init replaces nothing", () => {
  const { cwd, status, stderr } = fastformula("init", { "data/people.csv": "mine" });
  assert.deepEqual(
    [status, readdirSync(cwd), readFileSync(join(cwd, "data/people.csv"), "utf8")],
    [2, ["data"], "mine"],
  );
  assert.match(stderr, /people.csv already exists/);
  assert.match(fastformula("init --from nowhere").stderr, /choose from: .*starter/);
});

test("the date picks the version, by name or by any of its files, from any folder", () => {
  assert.deepEqual(json("run BONUS --assignment 101 --date 2025-12-31", join(shared, "data")), { amount: "2000" });
  const { stdout, stderr } = fastformula([
    "run",
    join(shared, "formulas/bonus.ff"),
    "--assignment=101",
    "--date=2025-12-31",
  ]);
  assert.equal(stdout, "amount = 2000\n");
  assert.match(stderr, /on 2025-12-31, BONUS is .*bonus_2025.ff/);
  assert.deepEqual(json("run caller --assignment 102 --date 2025-06-01", shared), { amount: "1375.03", who: "2" });
});

test("what is missing is named, and no default hides it", () => {
  const cases = [
    [
      "bonus --assignment 101 --date 2024-01-01",
      1,
      /BONUS has no version on 2024-01-01; it has 2025-01-01 to 2025-12-31, 2026-01-01 onwards/,
    ],
    ["overtime_pay --assignment 102 --date 2024-01-01", 1, /102 .* it has 2024-06-17 onwards/],
    ["bonus --assignment 999 --date 2026-01-01", 1, /there is no assignment 999/],
    ["overtime_pay --date 2026-01-01", 1, /hint: add --assignment/],
    ["overtime_pay --assignment 101", 1, /hint: add --date/],
    ["bonus --assignment 101", 1, /hint: add --date/],
    ["bonsu", 2, /did you mean BONUS/],
  ];
  for (const [args, expected, message] of cases) {
    const { status, stdout, stderr } = fastformula(`run ${args}`, shared);
    assert.deepEqual([status, stdout], [expected, ""], args);
    assert.match(stderr, message);
  }
});

test("the command line and a data file come before the workspace", () => {
  assert.equal(json("run bonus --assignment 101 --date 2026-01-01 asg_salary=100", shared).amount, "607.5");
  assert.equal(json("run bonus --date 2026-01-01 --data given.yaml", shared).amount, "750");
});

test("rows give assignments and dates, and so versions", () => {
  const { status, stdout, stderr } = fastformula("run bonus --input rows.csv", shared);
  const [header, ...rows] = stdout.trim().split(/\r?\n/);
  assert.deepEqual([status, header], [1, "Assignment ID,Effective Date,amount,award,error"]);
  assert.deepEqual(
    rows.map((row) => row.slice(15, 40)),
    ["2000,,", "3750,600,", ',,"FORMULA_NOT_FOUND: BON', ",,HOST_ERROR: BONUS:4:16:"],
  );
  assert.match(stderr, /row 5: .*there is no assignment 999/);
});

test("checking is strict, never loads the module, and passes over what is no formula", () => {
  const cwd = starter({ "formulas/slip.ff": "x = asg_salry + NO_SUCH(1) RETURN x", "schema.sql": "CREATE TABLE x ()" });
  appendFileSync(join(cwd, "functions.mjs"), "(await import('node:fs')).writeFileSync('loaded', '');");
  const { status, stdout } = fastformula("check . --json", cwd);
  const errors = JSON.parse(stdout).filter(({ severity }) => severity === "error");
  assert.deepEqual(
    [status, ...errors.map(({ file }) => file)],
    [1, join("formulas", "slip.ff"), join("formulas", "slip.ff")],
  );
  assert.deepEqual(json("inspect bonus", cwd).globals, [{ name: "BONUS_PERCENT", type: "number" }]);
  json("items", cwd);
  assert.equal(existsSync(join(cwd, "loaded")), false);
  json("run bonus --assignment 101 --date 2026-01-01", cwd);
  assert.equal(existsSync(join(cwd, "loaded")), true);
});

test("a mistake in the workspace is shown once, at its line", () => {
  const cwd = starter();
  appendFileSync(join(cwd, "data/assignments.csv"), "102,2,2026-01-01,,Monthly,Junior,1,1,S\n");
  assert.match(fastformula("check .", cwd).stderr, /assignments.csv:5 error: .*overlap/);
  writeFileSync(join(cwd, "fastformula.yaml"), "format: 1\ncurency: GBP\n");
  const { status, stderr } = fastformula("check formulas", cwd);
  const expected =
    "fastformula.yaml:2:1 error: unknown key curency [UNKNOWN_KEY]\n   2 │ curency: GBP\n     │ ^\n   hint: did you mean currency?\n";
  assert.deepEqual([status, stderr], [2, expected]);
  assert.deepEqual(
    JSON.parse(fastformula("check . --json", cwd).stdout).map(({ code, line }) => [code, line]),
    [["UNKNOWN_KEY", 2]],
  );
});

test("items searches names and descriptions, in a workspace and outside one", () => {
  const names = (args, cwd) => json(`items ${args}`.trim(), cwd).map(({ name }) => name);
  assert.equal(names("").length, 208);
  assert.deepEqual(names("surname former"), ["PER_PREV_LAST_NAME"]);
  assert.deepEqual(names("%_age"), ["CON_AGE", "PER_AGE"]);
  assert.deepEqual(names("grade_*_value", shared), ["GRADE_OVERTIME_RATE_VALUE"]);
  assert.deepEqual(names("nothing-like-it"), []);
  assert.match(
    fastformula("items per_age").stdout,
    /^Name +Type +Default Required +Description\nPER_AGE +number +advised +Age/,
  );
});

test.run();

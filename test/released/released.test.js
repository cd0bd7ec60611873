// What users stored with a release opens in every later one. Each folder here was written by, or passed with, the release
// that it is named after, and is never edited.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createEngine } from "fastformula";
import { connect, loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { fastformula, ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";

const WORKSPACE = `${ROOT}test/released/cdd4992/workspace`;
const PLAIN = `${ROOT}test/released/cdd4992/plain`;

test("a workspace of cdd4992 checks cleanly, runs, and passes its tests", () => {
  assert.equal(fastformula("check . --deny-warnings", WORKSPACE).status, 0);
  // 7.5% of 42,000, and the top award of 600.
  const { stdout, stderr } = fastformula("run bonus --assignment 101 --date 2026-01-31", WORKSPACE);
  assert.deepEqual([stdout, stderr], ["amount = 3750\naward  = 600\n", ""]);
  assert.match(fastformula("test", WORKSPACE).stdout, /^7 passed, in 2 files\.$/m);
});

test("a program opens a workspace of cdd4992, and gets the version of the date", async () => {
  const workspace = await loadWorkspace(WORKSPACE);
  const { host, close } = await connect(workspace);
  const options = { contexts: { ASSIGNMENT_ID: 101 }, effectiveDate: "2025-12-31" };
  const { amount } = await (await createEngine({ host })).runAsync(workspace.formula("BONUS"), {}, options);
  await close();
  // 5% of 40,000.
  assert.equal(String(amount), "2000");
});

test("a data file of cdd4992 with every section gives all its values", () => {
  // 10 × 55.50 × 0.9 + 54 + 1,200.50
  const { stdout, stderr } = fastformula("run expenses.ff --data data.yaml", PLAIN);
  assert.deepEqual([stdout, stderr], ["amount = 1754\nlabel  = 'Business, claimed on the 02'\n", ""]);
});

test("a template of cdd4992 that is still blank gives nothing", () => {
  const { status, stderr } = fastformula("run expenses.ff --data template.yaml", PLAIN);
  assert.equal(status, 1);
  assert.match(stderr, /input nights has no value.*\[UNINITIALIZED_VARIABLE\]/);
});

test("a test file of cdd4992 with every kind of case passes", () => {
  const { status, stdout } = fastformula("test", PLAIN);
  assert.match(stdout, /^5 passed, in 1 file\.$/m);
  assert.equal(status, 0);
});

test("a run folder of cdd4992 opens the next period, and exports", () => {
  const run = `${ROOT}test/released/cdd4992/payroll`;
  const output = join(scratch(), "february");
  const { status, stderr } = fastformula(`payroll --period 2026-02 --opening january --output ${output}`, run);
  assert.equal(status, 0);
  assert.doesNotMatch(stderr, /^warning/m);
  // The first was taken on with 500, and is paid 1,000 a month. The second had a bonus of 50 on top of 2,000.
  assert.match(
    readFileSync(join(output, "balances.csv"), "utf8"),
    /^001,1,2026-02-28,1000,2500\n002,2,2026-02-28,2000,4050\n/m,
  );
  assert.equal(fastformula("export --run january", run).stdout, "0100000\n0205000\n");
});

test.run();

import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

const folder = scratch({
  "f.ff": "INPUTS ARE n\ni = 0\nWHILE i < n LOOP (i = i + 1  a[i] = 'some text')\nRETURN i",
  "f.test.yaml": "version: 1\ncases:\n  - { name: long, given: { n: 5000 }, expect: { i: 5000 } }",
  "rows.csv": "n\n5000\n2\n",
});

test("--max-steps and --max-memory set the budgets, and the error names the flag", () => {
  assert.equal(
    fastformula("run f.ff n=100000 --max-steps 1,000,000,000 --max-memory 64", folder).stdout,
    "i = 100000\n",
  );
  assert.match(fastformula("run f.ff n=100000 --max-memory 1", folder).stderr, /raise --max-memory/);
  assert.match(
    fastformula("run f.ff --input rows.csv --max-steps 2000", folder).stdout,
    /raise --max-steps.*\n2,2,\n$/,
  );
  assert.match(fastformula("test --max-steps 2000", folder).stdout, /raise --max-steps/);
  assert.equal(fastformula("run f.ff n=1 --max-memory 1GB", folder).status, 2);
});

test("they reach a payroll, on one thread or several", () => {
  const copy = scratch();
  cpSync(`${ROOT}examples/uk-payroll`, copy, { recursive: true });
  const edit = (file, from, to) =>
    writeFileSync(join(copy, file), readFileSync(join(copy, file), "utf8").replace(from, to));
  edit("fastformula.yaml", "dialect: r12", "dialect: fusion");
  edit("formulas/paye.ff", /^RETURN/m, "turn = 0\nWHILE turn < 5000 LOOP turn = turn + 1\nRETURN");
  for (const workers of ["1", "2"]) {
    const args = ["payroll", copy, "--period", "2023-04", "--output", "out"];
    const { status, stderr } = fastformula([...args, "--workers", workers, "--max-steps", "2000"]);
    assert.equal(status, 1);
    assert.match(stderr, /raise --max-steps/);
  }
});

test.run();

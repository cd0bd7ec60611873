import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const FILES = {
  "limit.ff":
    "/* Formula Type: Oracle Payroll */ INPUTS ARE iv_ceiling ceiling = TO_NUM(SUBSTR(TO_CHAR('02-MAR-2026' (date)), 1, 2)) RETURN ceiling",
  "caller.ff": "CALL_FORMULA('LIMIT', ceiling < 'ceiling' DEFAULT 0) RETURN ceiling",
};
const CEILING = ["--type", "global_absence_ceiling"];
const ceilingOf = (...args) => JSON.parse(fastformula(["run", ...args, "--json"], FILES).stdout).ceiling;

test("--type outranks the header, settles the dialect, and leaves called formulas alone", () => {
  assert.equal(ceilingOf("limit.ff"), "2");
  assert.equal(ceilingOf("limit.ff", ...CEILING), "20");
  assert.equal(ceilingOf("caller.ff", ...CEILING), "2");
});

test("an unknown type is bad usage, and the hint lists likely ones", () => {
  for (const command of [["check", "limit.ff"], ["generate"]]) {
    const { status, stderr } = fastformula([...command, "--type", "carryover"], FILES);
    assert.equal(status, 2);
    assert.match(stderr, /Accrual Carryover/);
  }
});

test("a workspace's own type outranks Oracle's in a skeleton", () => {
  const workspace = {
    "fastformula.yaml":
      "format: 1\nformula_types:\n  Accrual:\n    inputs: { weeks: { type: number } }\n    outputs: { days: { type: number, required: true } }\n",
  };
  const { stdout, stderr } = fastformula("generate --type accrual", workspace);
  assert.match(stdout, /INPUTS ARE\s+weeks\n\ndays = 0\n\nRETURN days/, stderr);
  assert.match(fastformula("generate --type accrual").stdout, /RETURN total_accrued_pto/);
});

test("a template says what the type gives and expects, and is still a data file that runs", () => {
  const { stdout } = fastformula(["inspect", "limit.ff", "--template", ...CEILING], FILES);
  for (const part of [/expects ceiling \(number\)/, /IV_CALEDARSTARTDATE \(date\)/, /PERSON_ID/, /^ {2}iv_ceiling:/m])
    assert.match(stdout, part);
  assert.equal(fastformula("run limit.ff --data data.yaml", { ...FILES, "data.yaml": stdout }).status, 0);
});

test("a banner gives one of Fusion's types under a looser label, and no other type", () => {
  const inspected = (banner) =>
    JSON.parse(fastformula("inspect f.ff --json", { "f.ff": `/*****\r\n${banner}\r\n*****/\r\nRETURN` }).stdout);
  for (const label of [" * Type : ", "Formula Type - ", "FormulaType:", "# FORMULA  TYPE = ", "|\tType :- "]) {
    const { type, dialect } = inspected(`Type: new\r\n${label}Global Absence Ceiling   *`);
    assert.deepEqual([type, dialect], ["Global Absence Ceiling", "fusion"], label);
  }
  assert.equal(inspected("Formula Type: Participation & Rate Eligibility").dialect, "fusion");
  for (const banner of ["Type : Accrual", "Type - Element Skip", "Called by type: Global Absence Ceiling"])
    assert.equal(inspected(banner).type ?? null, null, banner);
});

test.run();

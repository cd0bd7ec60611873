import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

const PAY = "INPUTS ARE annual_salary, grade (text)\npay = annual_salary / 12\nRETURN pay, grade";
const folder = scratch({
  "pay.ff": PAY,
  "Leave Accrual.txt": PAY,
  "notepad.ff.txt": PAY,
  "word.txt": "{\\rtf1\\ansi x = 1\\par}",
  "report.xls": "<html><body><table><tr><td>annual_salary</td></tr></table></body></html>",
  "staff.csv": "Name,Annual Salary (GBP)\nAda,1200\n",
});

test("a typo in the command is exit 2, with the way to mend it", () => {
  for (const [args, message] of [
    ["pay.ff", /put run or check before pay\.ff/],
    ["run pay.ff --grade=A", /take no dashes: grade=A/],
    ["run notepad.ff", /did you mean notepad\.ff\.txt\?/],
    ["check Leave Accrual.txt", /did you mean "Leave Accrual\.txt"\?/],
    ["run pay.ff annual_salary=1 grade=A --output out/pay.txt", /there is no folder out/],
    ["run staff.csv", /cannot be the formula\n.*--input staff\.csv/],
    ["run pay.ff --input d.yaml", /cannot be --input\n.*--data d\.yaml/],
    ["check word.txt", /this is rich text/],
    ["run pay.ff --input report.xls", /a web page or XML.*save it there as \.xlsx/s],
    ["run pay.ff --input staff.csv", /column Annual Salary \(GBP\) meant.*its columns are Name, Annual Salary/s],
  ]) {
    const { status, stdout, stderr } = fastformula(args, folder);
    assert.deepEqual([status, stdout], [2, ""], args);
    assert.match(stderr, message);
  }
});

test("a dialect may be in capitals, and quotes that reach a value are pointed out", () => {
  const { stdout, stderr } = fastformula("run pay.ff annual_salary=12 grade='A' --dialect R12 --json", folder);
  assert.deepEqual(JSON.parse(stdout), { pay: "1", grade: "'A'" });
  assert.match(stderr, /warning: the quotes in grade='A' are taken as part of the value/);
});

test.run();

import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const BONUS = {
  "bonus.ff": `DEFAULT FOR ASG_FTE IS 1
INPUTS ARE percent, paid_on (date)
Amount = ASG_SALARY * ASG_FTE * percent / 100
due = ADD_DAYS(paid_on, 1)
label = 'for ' || GET_CONTEXT(AREA, 'all')
RETURN Amount, due, label`,
};
const GIVEN = "percent=7.5 PAID_ON=31-JAN-2026 asg_salary=42,000.00";

test("name=value sets inputs, items and contexts, and --json prints strings", () => {
  const { status, stdout, stderr } = fastformula(`run bonus.ff ${GIVEN} asg_fte=0.5 area=007 --json`, BONUS);
  assert.deepEqual([status, stderr], [0, ""]);
  assert.deepEqual(JSON.parse(stdout), { Amount: "1575", due: "2026-02-01", label: "for 007" });
});

test("what took a default is said on standard error", () => {
  const { stdout, stderr } = fastformula(`run bonus.ff ${GIVEN}`, BONUS);
  assert.equal(stdout, "Amount = 3150\ndue    = 2026-02-01\nlabel  = 'for all'\n");
  assert.match(stderr, /took their defaults:\n {2}ASG_FTE = 1\n.*not set: AREA/);
});

test("an item or input that nobody gave fails, with the line to add", () => {
  const item = fastformula("run bonus.ff percent=1", BONUS);
  assert.deepEqual([item.status, item.stdout], [1, ""]);
  assert.match(item.stderr, /bonus\.ff:3:10 error: .*\[NO_DATA_FOUND\].*ASG_SALARY=….*items:\s+ASG_SALARY: …/s);
  assert.match(fastformula("run bonus.ff asg_salary=1", BONUS).stderr, /UNINITIALIZED_VARIABLE.*percent=…/s);
});

test("bad usage and unreadable input are exit 2, with what to do", () => {
  for (const [args, message] of [
    ["run bonus.ff percnt=1", /no input, item or context named percnt\n.*did you mean percent/],
    ["run bonus.ff percent=lots", /percent is a number, and "lots" is not a number/],
    ["run bonus.ff asg_salary=1,234", /could be 1234 or 1\.234/],
    ["run bonus.ff paid_on=03/04/2026", /could be 2026-04-03 or 2026-03-04/],
    ["run bonus.ff percent=1 Percent=2", /Percent is given twice/],
    ["run bonus.ff rows.csv", /--input rows\.csv/],
    ["run bonus.ff --date 2026-02-30", /not a date/],
    ["run bonus.ff --dialect r13", /r11, r12, fusion/],
    ["run missing.ff", /missing\.ff: there is no such file/],
    ["rnu", /Did you mean run/],
  ]) {
    const { status, stdout, stderr } = fastformula(args, BONUS);
    assert.deepEqual([status, stdout], [2, ""], args);
    assert.match(stderr, message);
  }
});

test("a formula that does not compile is exit 1, and --strict and --dialect bind", () => {
  assert.match(fastformula("run f.ff", { "f.ff": "x = 1 +" }).stderr, /f\.ff:1:\d+ error/);
  for (const flags of ["--strict", "--dialect r11"])
    assert.equal(fastformula(`run bonus.ff ${GIVEN} ${flags}`, BONUS).status, 1);
});

test("--date is the effective date, and arrays go in as lists", () => {
  const files = { "f.ff": "INPUTS ARE a (number_number), t (text)\nd = SESSION_DATE\nn = a[2]\nRETURN d, n, t, a" };
  const { stdout } = fastformula("run f.ff a=[8,7.5] t=[x] --date 2026-01-31 --json", files);
  assert.deepEqual(JSON.parse(stdout), { d: "2026-01-31", n: "7.5", t: "[x]", a: { 1: "8", 2: "7.5" } });
});

test("a called formula is found beside the file, by its heading or its file's name, and an error shows the chain", () => {
  const files = {
    "pay/main.ff": "INPUTS ARE n\nCALL_FORMULA('Half', n > 'n', h < 'h' DEFAULT 0)\nRETURN h",
    "pay/other.txt":
      "/* Formula Name: HALF */ INPUTS ARE n\nCALL_FORMULA('DIVIDE', n > 'n', h < 'q' DEFAULT 0)\nRETURN h",
    "pay/divide.sql": "INPUTS ARE n\nq = n / DIVISOR\nRETURN q",
  };
  assert.equal(fastformula("run pay/main.ff n=5 divisor=2", files).stdout, "h = 2.5\n");
  const { status, stderr } = fastformula("run pay/main.ff n=5 divisor=0", files);
  assert.equal(status, 1);
  assert.match(
    stderr,
    /pay\/divide\.sql:2:.*DIVIDE_BY_ZERO.*called from pay\/other\.txt:2:.*called from pay\/main\.ff:2:/s,
  );
  const broken = fastformula("run pay/main.ff n=5", { ...files, "pay/divide.sql": "q = (" });
  assert.deepEqual([broken.status, /pay\/divide\.sql has 1 error/.test(broken.stderr)], [1, true]);
});

test.run();

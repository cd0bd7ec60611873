import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const BONUS = `DEFAULT FOR SALARY IS 0
INPUTS ARE percent, share
amount = ROUND(SALARY * percent / 100 / share, 2)
logged = DEBUG('amount ' || TO_TEXT(amount))
IF amount > 5000 THEN
(
  amount = 5000
  message = 'capped'
)
RETURN amount, message`;

const PASSING = `version: 1
given: { share: 1, items: { SALARY: 42000 } }
cases:
  - name: plain
    given: { percent: 7.5 }
    expect: { amount: 3150.00, message: null }
  - name: no share
    given: { percent: 1, share: 0 }
    error: divide_by_zero
`;

test("passing cases print little, and a path may be a folder, a test file or a formula", () => {
  const files = { "pay/bonus.ff": BONUS, "pay/bonus.test.yaml": PASSING };
  for (const args of ["test", "test pay/bonus.test.yaml pay", "test pay/bonus.ff"]) {
    const { status, stdout, stderr } = fastformula(args, files);
    assert.deepEqual([status, stdout, stderr], [0, "ok   pay/bonus.test.yaml: 2 passed\n\n2 passed, in 1 file.\n", ""]);
  }
});

test("finding no test is a failure, and a path that is not there is bad usage", () => {
  const none = fastformula("test", { "bonus.ff": BONUS });
  assert.deepEqual([none.status, /no test was found/.test(none.stderr)], [1, true]);
  const files = { "bonus.ff": BONUS, "bonus.test.yaml": PASSING };
  assert.equal(fastformula("test --filter nothing", files).status, 1);
  assert.match(fastformula("test --filter SHARE", files).stdout, /^1 passed/m);
  assert.equal(fastformula("test nowhere", files).status, 2);
});

const FAILING = `formula: bonus.ff
given: { share: 1 }
cases:
  - name: wrong <sum> & "more"
    given: { percent: 10, SALARY: 60000 }
    expect:
      amount: 6000
      message: null
  - { name: no error, given: { percent: 1 }, error: NO_DATA_FOUND }
  - { name: no percent, expect: { amount: 0 } }
  - { name: misspelt output, given: { percent: 1 }, expect: { amuont: 0 } }
  - { name: misspelt item, given: { percent: 1, items: { SALERY: 5 } }, expect: { amount: 0 } }
  - { name: bad value, given: { percent: ten }, expect: { amount: 0 } }
  - { name: no formula, formula: gone.ff, error: X }
  - { name: "goes on \\e[31m", given: { percent: 1 }, expect: { amount: 0 } }
`;

test("a failure shows expected beside actual with its place, and the other cases still run", () => {
  const { status, stdout, cwd } = fastformula("test --junit out/results.xml", {
    "bonus.ff": BONUS,
    "a.test.yaml": FAILING,
  });
  assert.equal(status, 1);
  assert.ok(
    stdout.startsWith(`✗ wrong <sum> & "more" (a.test.yaml:4)
             expected  actual    difference
    amount   6000      5000      -1000       a.test.yaml:7
    message  null      'capped'              a.test.yaml:8
    log: amount 6000
`),
    stdout,
  );
  assert.match(stdout, /error +NO_DATA_FOUND +none\n.*took their defaults:\n +SALARY = 0/);
  assert.match(stdout, /none +UNINITIALIZED_VARIABLE\n +bonus\.ff:3:25 error[\s\S]*add this to the case's given/);
  assert.match(stdout, /a\.test\.yaml:11:\d+: the formula never returns amuont\n.*did you mean amount\?/);
  assert.match(stdout, /a\.test\.yaml:12:\d+: the formula has no item SALERY/);
  assert.match(stdout, /a\.test\.yaml:13:\d+: percent is a number/);
  assert.match(stdout, /a\.test\.yaml:14:\d+: there is no formula file gone\.ff/);
  assert.match(stdout, /FAIL a\.test\.yaml: 1 passed, 7 failed\n\n1 passed, 7 failed, in 1 file\.\n$/);

  const xml = readFileSync(join(cwd, "out/results.xml"), "utf8");
  assert.match(xml, /<testsuite name="a.test.yaml" tests="8" failures="3" errors="4"/);
  assert.match(
    xml,
    /name="wrong &lt;sum&gt; &amp; &quot;more&quot;" classname="a.test.yaml" file="a.test.yaml" line="4"/,
  );
  assert.match(xml, /<failure message="amount: expected 6000, got 5000, and 1 more difference">/);
  assert.ok(!xml.includes("\x1b"));
});

test("--trace shows how a failing case came to its result", () => {
  const { stdout } = fastformula("test --filter wrong --trace --coverage", {
    "bonus.ff": BONUS,
    "a.test.yaml": FAILING,
  });
  assert.match(stdout, /amount = 6000\n[\s\S]* 5 │ IF amount > 5000 THEN +true/);
});

test("a formula's errors are shown once, and an unreadable file does not stop the others", () => {
  const { status, stdout } = fastformula("test", {
    "a.ff": "x = 'a' + 1",
    "a.test.yaml": "cases: [{ error: X }, { error: X }]",
    "b.test.yaml": "cases:\n  - name: a\n   error: X",
    "bonus.ff": BONUS,
    "bonus.test.yaml": PASSING,
    "lost.test.yaml": "cases: [{ error: X }]",
  });
  assert.equal(status, 1);
  assert.equal(stdout.match(/TYPE_MISMATCH/g).length, 1);
  assert.match(stdout, /cannot be read \(b\.test\.yaml:3\)/);
  assert.match(stdout, /there is no formula lost\.ff beside this file/);
  assert.match(stdout, /^2 passed, 4 failed, in 4 files/m);
});

test("coverage counts lines and branches, in called formulas and in those with no test", () => {
  const { status, stdout, cwd } = fastformula("test --lcov lcov.info", {
    "bonus.ff": BONUS,
    "bonus.test.yaml": PASSING,
    "caller.ff": "i = 0\nWHILE i < 2 LOOP\n  CALL_FORMULA('NEXT', i > 'n', i < 'm' DEFAULT 9)\nRETURN i",
    "caller.test.yaml": "cases: [{ expect: { i: 2 } }]",
    "next.ff": "INPUTS ARE n\nm = n + 1\nRETURN m",
    "unused.ff": "IF 1 > 2 THEN\n  a = 1",
    "notes.txt": "This is not a formula.",
  });
  assert.equal(status, 0);
  assert.match(stdout, /^bonus\.ff +66% 4\/6 +50% 1\/2 +5 never true, 7-8$/m);
  assert.match(stdout, /^All +71% 10\/14 +50% 3\/6$/m);
  const records = readFileSync(join(cwd, "lcov.info"), "utf8").split("end_of_record\n");
  assert.deepEqual(
    records.map((record) => record.trim().replaceAll("\n", " ")),
    [
      "TN: SF:bonus.ff BRDA:5,0,0,0 BRDA:5,0,1,1 BRF:2 BRH:1 DA:3,2 DA:4,1 DA:5,1 DA:7,0 DA:8,0 DA:10,1 LF:6 LH:4",
      "TN: SF:caller.ff BRDA:2,0,0,2 BRDA:2,0,1,1 BRF:2 BRH:2 DA:1,1 DA:2,3 DA:3,2 DA:4,1 LF:4 LH:4",
      "TN: SF:next.ff BRF:0 BRH:0 DA:2,2 DA:3,2 LF:2 LH:2",
      "TN: SF:unused.ff BRDA:1,0,0,- BRDA:1,0,1,- BRF:2 BRH:0 DA:1,0 DA:2,0 LF:2 LH:0",
      "",
    ],
  );
});

test("a report is never written over a test file", () => {
  const { status, cwd } = fastformula("test --junit bonus.test.yaml", {
    "bonus.ff": BONUS,
    "bonus.test.yaml": PASSING,
  });
  assert.deepEqual([status, readFileSync(join(cwd, "bonus.test.yaml"), "utf8")], [2, PASSING]);
});

test("in a workspace, cases may stand apart from their formulas, and the date picks the version of a called one", () => {
  const { stdout } = fastformula("test pay --coverage", {
    "pay/fastformula.yaml": `format: 1
formulas:
  RATE:
    versions:
      - { file: formulas/old.ff, from: 2020-01-01, to: 2024-12-31 }
      - { file: formulas/new.ff, from: 2025-01-01 }`,
    "pay/formulas/old.ff": "r = 1\nRETURN r",
    "pay/formulas/new.ff": "r = 2\nRETURN r",
    "pay/formulas/total.ff": "CALL_FORMULA('RATE', t < 'r' DEFAULT 0)\nRETURN t",
    "pay/tests/total.test.csv": "effective_date,t\n2024-12-31,1\n2025-01-01,2\n",
    "pay/tests/any.test.yaml":
      "formula: rate\ncases:\n  - { given: { date: 2025-01-01 }, expect: { r: 2 } }\n  - expect: { r: 2 }",
  });
  assert.match(stdout, /add a line like this to the case's given:\n +date:/);
  assert.match(stdout, /old\.ff +100% 2\/2/);
  assert.match(stdout, /^3 passed, 1 failed, in 2 files/m);
});

test("a case that expects an error passes on that code alone", () => {
  const files = {
    "share.ff": "INPUTS ARE parts\nshare = 1 / parts\nRETURN share",
    "share.test.yaml": `cases:
      - { name: right, given: { parts: 0 }, error: divide_by_zero }
      - { name: another, given: { parts: 0 }, error: NO_DATA_FOUND }
      - { name: none, given: { parts: 4 }, error: DIVIDE_BY_ZERO }`,
    "share.test.csv": "id,parts,error\nright,0,DIVIDE_BY_ZERO\nanother,0,NO_DATA_FOUND\nnone,4,DIVIDE_BY_ZERO\n",
  };
  for (const file of ["share.test.yaml", "share.test.csv"]) {
    const { status, stdout } = fastformula(["test", file], files);
    assert.equal(status, 1);
    assert.match(stdout, /another .*\n.*\n +error +NO_DATA_FOUND +DIVIDE_BY_ZERO\n/);
    assert.match(stdout, /none .*\n.*\n +error +DIVIDE_BY_ZERO +none\n/);
    assert.match(stdout, /^1 passed, 2 failed, in 1 file/m);
  }
});

test.run();

import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const PAY = "INPUTS ARE hours, rate\npay = ROUND(hours * rate / SHARE, 2)\nRETURN pay, rate";

test("a parallel run names each row that differs, by how much, and each that cannot be read", () => {
  const { status, stdout, stderr } = fastformula("test", {
    "pay.ff": PAY,
    "pay.test.csv": [
      "employee,hours,rate,share,pay,error,remark",
      "Ada,2,10.005,1,20.01,,",
      "Ben,two,10,1,20,,",
      "Cy,3,10,1,30.02,,",
      "Di,3,10,0,,DIVIDE_BY_ZERO,",
      "Ed,3,10,0,30,,",
      "Flo,3,10,1,,,",
      "Gus,1,1,3,0.33,,",
    ].join("\n"),
  });
  assert.equal(status, 1);
  assert.deepEqual(stdout.match(/(?<=✗ ).*/g), [
    "row 3, Ben (pay.test.csv:3)",
    "row 4, Cy (pay.test.csv:4)",
    "row 6, Ed (pay.test.csv:6)",
    "row 7, Flo (pay.test.csv:7)",
  ]);
  assert.match(stdout, /row 3, column hours/);
  assert.match(stdout, /pay +30\.02 +30 +-0\.02\n/);
  assert.match(stdout, /^3 passed, 4 failed/m);
  assert.match(stderr, /neither given nor checked: remark/);
});

test("what run --input writes is a table of cases, with its input_ columns, arrays and errors", () => {
  const { cwd } = fastformula("run pay.ff --input rows.csv --output pay.test.csv", {
    "pay.ff":
      "INPUTS ARE rate, days (number_number)\nrate = 6 / rate\ndays[9] = rate\nerror = '=x'\nRETURN rate, days, error",
    "rows.csv": 'rate,days\n2,"[1,2]"\n0,[]\n',
  });
  const { stdout, stderr } = fastformula("test", cwd);
  assert.deepEqual([stdout.split("\n").at(-2), stderr], ["2 passed, in 1 file.", ""]);
});

test("an export keeps its own headings and conventions, and is not run a second time by itself", () => {
  const { status, stdout } = fastformula("test", {
    "pay.ff": PAY,
    "oracle.test.csv": "Run results\nHours Worked;Rate;Pay Value;expected_rate\n1.000;1,50;1.500,00;1,5\n",
    "pay.test.yaml": `cases:
  - table: oracle.test.csv
    given: { SHARE: 1 }
    decimal: comma
    columns: { hours: Hours Worked, pay: Pay Value }`,
  });
  assert.deepEqual([status, stdout.split("\n").at(-2)], [0, "1 passed, in 1 file."]);
});

test("a table that would check less than it seems to does not pass", () => {
  const tables = {
    none: "hours,rate,share\n1,1,1\n",
    empty: "hours,rate,share,pay\n",
    misspelt: "hours,rate,share,pya,error\n1,1,1,5,\n",
    unknown: "hours,rate,share,pay,expected_total\n1,1,1,1,5\n",
  };
  const cases = Object.keys(tables).map((name) => `  - table: ${name}.csv\n`);
  const { stdout } = fastformula("test", {
    "pay.ff": PAY,
    "pay.test.yaml": `cases:\n${cases.join("")}  - { table: none.csv, columns: { pay: Total } }`,
    ...Object.fromEntries(Object.entries(tables).map(([name, text]) => [`${name}.csv`, text])),
  });
  for (const words of [
    /no column holds an expected/,
    /no case below/,
    /rename it pay/,
    /column expected_total/,
    /no column "Total"/,
  ]) {
    assert.match(stdout, words);
  }
  assert.match(stdout, /^0 passed, 5 failed/m);
});

test("a misspelt item in a table's given fails it, though the default gives the expected result", () => {
  const { status, stdout } = fastformula("test", {
    "a.ff": "DEFAULT FOR SALARY IS 0 INPUTS ARE n x = n * SALARY RETURN x",
    "a.csv": "n,x\n1,0\n",
    "a.test.yaml": "cases: [{ table: a.csv, given: { items: { SALERY: 0 } } }]",
  });
  assert.deepEqual([status, /did you mean SALARY/.test(stdout)], [1, true]);
});

test("of many failures the first are shown, and the rest are counted by output", () => {
  const rows = Array.from({ length: 5000 }, (_, index) => `${index},2,1,${2 * index + (index % 100 === 99 ? 1 : 0)}`);
  const { stdout } = fastformula("test", { "pay.ff": PAY, "pay.test.csv": `hours,rate,share,pay\n${rows.join("\n")}` });
  assert.equal(stdout.match(/✗/g).length, 20);
  assert.match(stdout, /and 30 more failures.*pay in 50\./);
  assert.match(stdout, /^4,950 passed, 50 failed/m);
});

test.run();

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

function formula(
  map,
  metadata = "METADATA1 = SPLIT_BY_SPACES('Worker Name \"Id(Source)\" Text Absent') RETURN METADATA1",
) {
  return `/* Formula Type: HCM Data Loader */
    DEFAULT FOR POSITION2 IS 'missing'
    INPUTS ARE OPERATION (text), LINENO, LINEREPEATNO, POSITION1 (text), POSITION2 (text)
    l = ESS_LOG_WRITE(OPERATION)
    OUTPUTVALUE = 'NONE'
    IF OPERATION = 'FILETYPE' THEN OUTPUTVALUE = 'DELIMITED'
    IF OPERATION = 'NUMBEROFBUSINESSOBJECTS' THEN OUTPUTVALUE = '1'
    IF OPERATION = 'METADATALINEINFORMATION' THEN (${metadata})
    IF OPERATION <> 'MAP' THEN RETURN OUTPUTVALUE
    FileName = 'Worker' FileDiscriminator = 'Name' BusinessOperation = 'MERGE' LINEREPEAT = 'N'
    "Id(Source)" = TO_CHAR(LINENO) Text = POSITION1 || '/' || POSITION2
    ${map}
    RETURN FileName, FileDiscriminator, BusinessOperation, LINEREPEAT, "Id(Source)", Text`.replace(
    /\bText\b/g,
    "Words",
  );
}

function simulate(source, vendor = "a|b\n") {
  const result = fastformula("simulate load.ff --input in.txt --output out", { "load.ff": source, "in.txt": vendor });
  return { ...result, dat: () => readFileSync(join(result.cwd, "out/Worker.dat"), "utf8") };
}

test("each line is mapped as it stands, after the five operations, and its values are escaped", () => {
  const { dat, stderr } = simulate(formula(""), '\ufeff a |\'=b\r\n\r\n"c|""d""\ne"|C:\\n\r\nf|\r\ng');
  assert.equal(
    dat(),
    `METADATA|Name|Id(Source)|Words|Absent
MERGE|Name|1| a /'=b|
MERGE|Name|3|c\\|"d"\\ne/C:\\\\n|
MERGE|Name|5|f/missing|
MERGE|Name|6|g/missing|
`,
  );
  assert.match(
    stderr.match(/(?<=^log: ).*/gm).join(),
    /^FILETYPE,DELIMITER,READ,NUMBEROFBUSINESSOBJECTS,METADATALINEINFORMATION(,MAP){4}$/,
  );
  assert.match(stderr, /passed over 1 blank line/);
});

test("without METADATA arrays, the heading lists the formula's outputs", () => {
  assert.equal(simulate(formula("", "RETURN OUTPUTVALUE")).dat(), "METADATA|Name|Id(Source)|Words\nMERGE|Name|1|a/b\n");
});

test("an output that no heading has is a warning", () => {
  const { stderr } = simulate(
    formula("", "METADATA1 = SPLIT_BY_SPACES('Worker Name Id(Source) Wrods') RETURN METADATA1"),
  );
  assert.match(stderr, /warning: Words is returned at line 1 of in.txt, but is in no METADATA array/);
});

test("a file with another delimiter is a warning", () => {
  assert.match(simulate(formula(""), "a;b\nc;d\n").stderr, /warning: in.txt: its first lines lack the delimiter "\|"/);
});

test("a failure names its line, and leaves no folder", () => {
  const failures = {
    "IF LINENO = 2 THEN l = TO_NUMBER(POSITION1)": /INVALID_NUMBER[\s\S]*at line 2 of in.txt, LOAD failed/,
    "LINEREPEAT = 'Y'": /at line 1 of in.txt, pass 1000, LOAD still returns LINEREPEAT/,
    "FileDiscriminator = 'Other'": /which no METADATA array describes/,
    "BusinessOperation = 'ADD'": /is MERGE or DELETE/,
  };
  for (const [map, message] of Object.entries(failures)) {
    const { status, stderr, cwd } = simulate(formula(map), "a|b\nc|d\n");
    assert.match(stderr, message);
    assert.deepEqual([status, readdirSync(cwd)], [1, ["in.txt", "load.ff"]]);
  }
});

test("a file's name is never a path", () => {
  const { stderr, cwd } = simulate(formula("FileName = '../Worker'", "RETURN OUTPUTVALUE"));
  assert.match(stderr, /named the file "..\/Worker"/);
  assert.ok(!existsSync(join(cwd, "Worker.dat")));
});

test("only earlier loader files are replaced, and only when asked", () => {
  const { cwd } = simulate(formula(""));
  const again = (more) => fastformula(`simulate load.ff --input in.txt --output out${more}`, cwd).status;
  assert.deepEqual([again(""), again(" --replace")], [2, 0]);
  writeFileSync(join(cwd, "out/notes.txt"), "mine");
  assert.equal(again(" --replace"), 2);
});

test("a test case fails on a wrong line, row, cell or error, and can expect an error", () => {
  const files = {
    "load.ff": formula("l = 1 / (2 - LINENO)"),
    "one.txt": "a|b\n",
    "two.txt": "a|b\nc|d\n",
    "right/Worker.dat": "METADATA|Name|Id(Source)|Words|Absent\r\nMERGE|Name|1|a/b|\r\n",
    "plan.ff": "/* Formula Type: Global Absence Accrual */ accrual = 2 RETURN accrual",
    "rows.csv": "period_start,balance,carried_over\n2026-01-01,2.0,\n2026-02-01,5,\n",
    "load.test.yaml": `cases:
      - { name: folder, simulate: { input: one.txt }, expect: right }
      - { name: error, simulate: { input: two.txt }, error: DIVIDE_BY_ZERO }
      - { name: line, simulate: { input: one.txt }, expect: { Worker.dat: "METADATA|Name" } }
      - { name: fails, simulate: { input: two.txt }, expect: right }
      - { name: succeeds, simulate: { input: one.txt }, error: DIVIDE_BY_ZERO }
      - { name: cell, formula: plan.ff, simulate: &range { from: 2026-01-01, to: 2026-02-01 }, expect: rows.csv }
      - { name: rows, formula: plan.ff, simulate: *range, expect: [{ balance: 2 }] }
      - { name: key, formula: plan.ff, simulate: *range, expect: { 2026-01-02: { balance: 2 } } }
      - { name: column, formula: plan.ff, simulate: *range, expect: { 2026-01-01: { balanse: 2 } } }`,
  };
  const { stdout } = fastformula("test", files);
  assert.match(stdout, /2 passed, 7 failed|7 failed, 2 passed/);
  const failures = [
    /Worker.dat\[line 2\] +no line/,
    /at line 2 of two.txt/,
    /balance\[period_start 2026-02-01\] +5 +4/,
    /rows +1 +2/,
    /no such row/,
    /did you mean balance/,
  ];
  for (const failure of failures) assert.match(stdout, failure);
});

test("lines that quotes join into one get a warning, once", () => {
  const { stderr } = simulate(formula(""), 'a|b\nc|"Big\nd|nail 5"\ne|"f\ng"\n');
  assert.deepEqual(stderr.match(/in.txt:\d+ warning: a column in quotes/g), ["in.txt:2 warning: a column in quotes"]);
});

test.run();

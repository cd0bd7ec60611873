import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";

const FILES = {
  "share.ff": "INPUTS ARE n\npart = PAY / n\nRETURN part",
  "outer.ff":
    "CALL_FORMULA('SHARE', 4 > 'n', a < 'part' DEFAULT 0)\nCALL_FORMULA('FAR', b < 'rate' DEFAULT 0)\nRETURN a, b",
  "data.yaml": "items: { PAY: 10 }\nformulas: { FAR: { rate: 7 } }",
};

test("the trace comes before the outputs, with a called formula's own source and nothing of a stand-in's", () => {
  const { status, stdout } = fastformula("run outer.ff --data data.yaml --trace", FILES);
  assert.equal(status, 0);
  assert.match(stdout, /^ {4}SHARE {2}share\.ff +input n = 4\n {5}2 │ part = PAY \/ n +item PAY = 10\n.*part = 2\.5$/m);
  assert.match(stdout, /^ {4}FAR {2}\(a stand-in\) +return rate = 7$/m);
  assert.doesNotMatch(stdout, /STAND_IN/);
  assert.match(stdout, /\n\na = 2\.5\nb = 7\n$/);
});

test("a failed run has its trace, as text and as JSON", () => {
  const text = fastformula("run share.ff n=0 PAY=5 --trace", FILES);
  assert.equal(text.status, 1);
  assert.match(text.stdout, /item PAY = 5\n.*\[DIVIDE_BY_ZERO\]\n$/);
  assert.match(text.stderr, /^share\.ff:2:12 error/);

  const json = fastformula("run share.ff n=0 PAY=5 --trace --json", FILES);
  const { error, trace, outputs } = JSON.parse(json.stdout);
  assert.deepEqual([json.status, error.code, error.line, outputs], [1, "DIVIDE_BY_ZERO", 2, undefined]);
  assert.deepEqual(
    trace.events.map(({ kind }) => kind),
    ["enter", "statement", "item", "error"],
  );
});

test("a limit asks for a trace, and the trace says what it left out", () => {
  const { outputs, trace } = JSON.parse(fastformula("run share.ff n=2 PAY=5 --json --trace-limit 4", FILES).stdout);
  assert.deepEqual([outputs, trace.events.length, trace.limit, trace.dropped], [{ part: "2.5" }, 4, 4, 2]);
  assert.match(fastformula("run share.ff n=2 PAY=5 --trace-limit 4", FILES).stdout, /leaves out 2 more; --trace-limit/);
});

test("in a workspace it shows the version of the day", () => {
  const { stdout } = fastformula("run bonus --assignment 101 --date 2025-06-30 --trace", `${ROOT}examples/starter`);
  assert.match(
    stdout,
    /^BONUS {2}formulas.bonus_2025\.ff\n.*item ASG_SALARY = 40000 \(ASSIGNMENT_ID 101, EFFECTIVE_DATE 2025-06-30\)/,
  );
});

test("from a bundle, which has no source, it goes by line numbers", () => {
  const { cwd } = fastformula("build share.ff --output pay.ffb", FILES);
  assert.match(fastformula("run pay.ffb n=2 PAY=5 --trace", cwd).stdout, /^ 2 │ +item PAY = 5$/m);
});

test("bad usage", () => {
  for (const flags of [
    "--trace --input rows.csv",
    "--trace-limit 5 --input rows.csv",
    "--trace-limit 0",
    "--trace-limit 1000001",
  ]) {
    const { status, stderr } = fastformula(`run share.ff ${flags}`, { ...FILES, "rows.csv": "n,pay\n1,1\n" });
    assert.deepEqual([status, /--trace/.test(stderr)], [2, true], flags);
  }
});

test.run();

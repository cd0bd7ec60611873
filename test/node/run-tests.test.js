import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "uvu";
import { createEngine } from "../../dist/index.js";
import { runTests } from "../../dist/node/index.js";
import { scratch } from "../support/scratch.js";

const folder = scratch({
  "lib/double.ff": "INPUTS ARE n\ntwice = 2 * n\nRETURN twice",
  "lib/double.test.csv": "n,twice\n1,2\n2,5\n",
  "main.ff": "CALL_FORMULA('DOUBLE', 6 / DIVISOR > 'n', x < 'twice' DEFAULT 0)\nRETURN x",
  "main.test.yaml": `cases:
  - { name: by three, given: { DIVISOR: 3 }, expect: { x: 4 } }
  - { name: by zero, given: { DIVISOR: 0 }, expect: { x: 0 } }`,
});

test("a program gets the counts, and each failure with its place and differences", async () => {
  const { passed, failed, failures } = await runTests(folder);
  assert.deepEqual([passed, failed], [2, 2]);
  const [row, error] = failures;
  assert.deepEqual(
    [row.file, row.line, row.message],
    [join(folder, "lib/double.test.csv"), 3, "twice: expected 5, got 4"],
  );
  assert.deepEqual(row.differences, [{ name: "twice", expected: "5", actual: "4" }]);
  assert.deepEqual([error.name, error.line], ["by zero", 3]);
  assert.match(error.details[0], /main.ff:1:\d+ error: .*DIVIDE_BY_ZERO/);
  assert.equal(process.exitCode, undefined);
});

test("it takes a filter, an engine and a signal", async () => {
  assert.deepEqual(await runTests([folder], { filter: "THREE" }), { passed: 1, failed: 0, failures: [] });
  const engine = await createEngine({ limits: { memory: 1 } });
  assert.match((await runTests(folder, { filter: "three", engine })).failures[0].message, /LIMIT_EXCEEDED/);
  const stop = new AbortController();
  const running = runTests(folder, { signal: stop.signal });
  stop.abort();
  await assert.rejects(running, { name: "AbortError" });
});

test("running no case is an error, and never a pass", async () => {
  await assert.rejects(runTests(folder, { filter: "nothing" }), /no case has "nothing"/);
  await assert.rejects(runTests(scratch({ "a.ff": "RETURN" })), /no test was found/);
  await assert.rejects(runTests(join(folder, "gone")), /no such file/);
});

test.run();

import assert from "node:assert/strict";
import { check, compile, createEngine } from "fastformula";
import { test } from "uvu";
import { runScript } from "../support/scripts.js";
import { readScripts } from "../support/scripts-on-disk.js";

const api = { check, compile, engine: await createEngine() };

for (const { name, source } of readScripts()) {
  test(name, async () => {
    const problems = await runScript(source, api);
    assert.ok(problems.length === 0, problems.join("\n"));
  });
}

test("the runner notices each kind of unmet expectation", async () => {
  const wrong = [
    "x = 1",
    "x = 1 RETURN x /* run {} → {x: 2} */",
    "x = 1 y = 2 RETURN x, y /* run {} → {x: 1} */",
    "x = 1 RETURN x /* run {} → DIVIDE_BY_ZERO */",
    "INPUTS ARE a x = 1 / a /* run {a: 0} → DIVIDE_BY_ZERO at `a` */",
    "x = 1 /* run {} → {} */ /* asks [item PAY] */",
    "x = 1 /* chosen r12 */",
    "x = y /* chosen r11 */",
    "x = y\n/* error UNKNOWN_NAME */",
    'x = y /* error UNKNOWN_NAME "no such words" */',
    "x = 1 / 0 /* chosen r11 */",
  ];
  for (const source of wrong) assert.notDeepEqual(await runScript(source, api), [], source);
});

test.run();

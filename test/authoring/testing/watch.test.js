import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { MAIN } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

test("--watch runs again when a formula elsewhere changes or a test appears, and ends quietly", async () => {
  const cwd = scratch({
    "rules/a.ff": "x = 1 RETURN x",
    "tests/a.test.yaml": "formula: ../rules/a.ff\ncases: [{ expect: { x: 2 } }]",
  });
  const child = spawn(process.execPath, [MAIN, "test", "tests", "--watch"], { cwd });
  try {
    const chunks = on(child.stdout, "data", { signal: AbortSignal.timeout(240_000) });
    const nextTotals = async () => {
      let printed = "";
      while (!/ in \d files?\.\n/.test(printed)) printed += (await chunks.next()).value;
      return printed.split("\n").at(-2);
    };
    assert.equal(await nextTotals(), "0 passed, 1 failed, in 1 file.");
    writeFileSync(join(cwd, "rules/a.ff"), "x = 2 RETURN x");
    assert.equal(await nextTotals(), "1 passed, in 1 file.");
    writeFileSync(join(cwd, "tests/b.test.yaml"), "formula: ../rules/a.ff\ncases: [{ expect: { x: 2 } }]");
    assert.equal(await nextTotals(), "2 passed, in 2 files.");
  } finally {
    child.kill("SIGINT");
  }
  assert.deepEqual(await once(child, "exit"), [0, null]);
});

test.run();

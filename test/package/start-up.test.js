// What quick start-up depends on, and what it must not cost.

import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { compile, createEngine } from "fastformula";
import { test } from "uvu";
import { fastformula, ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";

const answer = (engine) => String(engine.run(compile("x = 6 * 7 RETURN x")).x);

test("making an engine does not load Node's HTTP client", async () => {
  const isLoaded = () => process.moduleLoadList.some((name) => name.includes("undici"));
  assert.equal(answer(await createEngine()), "42");
  assert.equal(isLoaded(), false);
  assert.ok(Response && isLoaded(), "this test can no longer see it");
});

test("an engine is made where a module may not be instantiated at once", async () => {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = new Proxy(Instance, {
    construct() {
      throw new RangeError("too large for the main thread");
    },
  });
  try {
    assert.equal(answer(await createEngine()), "42");
  } finally {
    WebAssembly.Instance = Instance;
  }
});

test("the linked command and a workspace's functions have the same classes", () => {
  const folder = scratch({
    "fastformula.yaml": "format: 1\nfunctions:\n  NEXT: { returns: date, parameters: [{ name: days, type: number }] }",
    "functions.mjs": `import { DataError, Decimal, FormulaDate } from "fastformula/runtime";
      export function NEXT(days) {
        if (!(days instanceof Decimal) || days.compare(0) < 0) throw new DataError("VALUE_OUT_OF_RANGE", "too early");
        return FormulaDate.of(2026, 1, 31).addDays(days.toNumber());
      }`,
    "formulas/due.ff": "INPUTS ARE days\ndue = NEXT(days)\nRETURN due",
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/fastformula"), "junction");
  assert.equal(fastformula("run due days=1", folder).stdout, "due = 2026-02-01\n");
  assert.match(fastformula("run due days=-1", folder).stderr, /too early \[VALUE_OUT_OF_RANGE\]/);
});

test.run();

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../support/command.js";

const EXAMPLES = join(ROOT, "examples");

test("every example that has formulas has tests, and they pass", () => {
  const { status, stdout } = fastformula("test", EXAMPLES);
  assert.equal(status, 0, stdout);
  const formulas = readdirSync(EXAMPLES, { recursive: true }).filter((path) => path.endsWith(".ff"));
  for (const example of new Set(formulas.map((path) => path.split(sep)[0]))) {
    assert.ok(stdout.includes(`ok   ${example}${sep}`), `examples/${example} has no NAME.test.yaml`);
  }
});

test.run();

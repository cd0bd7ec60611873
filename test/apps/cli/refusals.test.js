import assert from "node:assert/strict";
import { test } from "uvu";
import { OVERSIZED } from "../../../dist/bench/files/oversized.js";
import { fastformula } from "../../support/command.js";

const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=128" };

for (const { name, args, files, status, message } of OVERSIZED) {
  test(`${name} is refused within a heap of 128 MB`, () => {
    const result = fastformula(["run", "f.ff", ...args], files(), { env });
    assert.match(result.stderr, message);
    assert.deepEqual([result.status, result.stdout], [status, ""]);
  });
}

test.run();

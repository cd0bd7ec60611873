import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

/** Waits until `read` gives the value, or a text that matches the pattern, and fails if it never does. */
export async function eventually(read, expected, seconds = 30) {
  const isPattern = expected instanceof RegExp;
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await setTimeout(25)) {
    const actual = await read();
    if (isPattern ? expected.test(actual) : isDeepStrictEqual(actual, expected)) return;
  }
  (isPattern ? assert.match : assert.deepEqual)(await read(), expected);
}

import assert from "node:assert/strict";
import { createEngine } from "fastformula";
import { test } from "uvu";
import { fusion } from "../support/engine.js";
import { outcome } from "../support/outcome.js";

const engine = await createEngine();

test("an array's index may be the largest safe integer, and not one more", () => {
  const formula = fusion("INPUTS ARE i\na[i] = 1\nlast = a.LAST(0)\nRETURN last");
  for (const sign of ["", "-"]) {
    const run = (digits) => outcome(() => engine.run(formula, { i: sign + digits }));
    assert.deepEqual(run("9007199254740991"), { last: `${sign}9007199254740991` });
    assert.equal(run("9007199254740992"), "VALUE_OUT_OF_RANGE");
  }
});

/** The least budget with which the run ends. */
function leastBudget(name, formula, inputs) {
  let [low, high] = [0, 2 ** 24];
  while (high - low > 1) {
    const middle = (low + high) / 2;
    const result = outcome(() => engine.run(formula, inputs, { limits: { [name]: middle } }));
    if (result === "LIMIT_EXCEEDED") low = middle;
    else high = middle;
  }
  return high;
}

test("a budget that is just enough is enough every time, and a longer loop is past it", () => {
  const formula = fusion("INPUTS ARE n\ni = 0\nWHILE i < n LOOP (i = i + 1 a[i] = i)\nRETURN i");
  for (const [name, longer] of Object.entries({ steps: 1001, memory: 2000 })) {
    const budget = leastBudget(name, formula, { n: 1000 });
    const run = (n, limit) => outcome(() => engine.run(formula, { n }, { limits: { [name]: limit } }));
    assert.deepEqual(
      [run(1000, budget), run(1000, budget - 1), run(longer, budget)],
      [{ i: "1000" }, "LIMIT_EXCEEDED", "LIMIT_EXCEEDED"],
    );
  }
});

test.run();

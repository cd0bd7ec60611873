// Generated formulas give the reference's results, host calls and trace, however they are run.

import assert from "node:assert/strict";
import { test } from "uvu";
import { EFFORT, seededRandom } from "../support/random.js";
import { examine, randomRows, shrink } from "./differ.js";
import { PROGRAMS } from "./generate.js";
import { spell } from "./spell.js";

/** Enough for a batch to run them side by side, and odd, so that one is left over. */
const ROWS = 9;

/** Gives how often each error code came up, with "outputs" for the runs that ended well. */
async function tryPrograms(kind, count) {
  const random = seededRandom(kind.length);
  const endings = {};
  for (let index = 0; index < count; index++) {
    const program = PROGRAMS[kind](random);
    const rows = randomRows(random, program[0], ROWS, kind !== "pay");
    const options = { isLong: index % 150 === 0 };
    const { results, difference } = await examine(program, rows, options).catch((error) => {
      throw new Error(`${error.stack}\n\n${program.map(spell).join("\n\n")}`);
    });
    if (difference) throw new Error(`program ${index} differs:\n${await shrink(program, rows, options)}`);
    for (const ending of results.map((result) => (typeof result === "string" ? result.split(" ")[0] : "outputs"))) {
      endings[ending] = (endings[ending] ?? 0) + 1;
    }
  }
  assert.ok(endings.outputs > (count * ROWS) / 2, `most runs should get to the end: ${JSON.stringify(endings)}`);
  return endings;
}

test("pay arithmetic", async () => {
  const endings = await tryPrograms("pay", 200 * EFFORT);
  for (const code of ["DIVIDE_BY_ZERO", "UNINITIALIZED_VARIABLE", "VALUE_OUT_OF_RANGE"]) assert.ok(endings[code], code);
});

test("formulas that suit the lanes", async () => {
  const endings = await tryPrograms("payslip", 150 * EFFORT);
  assert.ok(endings.DIVIDE_BY_ZERO);
});

test("formulas that call others and read tables, side by side", async () => {
  const endings = await tryPrograms("calls", 100 * EFFORT);
  assert.ok(endings.NO_DATA_FOUND);
});

test("the whole language", async () => {
  const endings = await tryPrograms("language", 150 * EFFORT);
  for (const code of ["NO_DATA_FOUND", "NULL_DATA_FOUND", "VALUE_OUT_OF_RANGE"]) assert.ok(endings[code], code);
});

test.run();

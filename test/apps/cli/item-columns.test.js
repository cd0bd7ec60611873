// The engine reads item columns itself and keeps the data's tables, and neither may change a result or a note.

import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const ROWS = Array.from({ length: 3000 }, (_, row) => row + 1);

function outputsOf(files, heading, cells, more = "") {
  const csv = [heading, ...ROWS.map(cells)].join("\n");
  const { status, stdout, stderr } = fastformula(`run f.ff --input rows.csv${more}`, { ...files, "rows.csv": csv });
  assert.equal(status, 0, stderr);
  return {
    stderr,
    values: stdout
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => Number(line.split(",").at(-2))),
  };
}

test("a column's value holds in changed contexts and in a called formula, and outranks the data", () => {
  const files = {
    "f.ff":
      "CHANGE_CONTEXTS (ID = 1) a = PAY + FIXED CALL_FORMULA('G', 2 > 'ID', b < 'b' DEFAULT 0) x = PAY + a + b RETURN x",
    "g.ff": "b = PAY + GET_CONTEXT(ID, 0) RETURN b",
    "d.yaml": "items: { PAY: 0, FIXED: [{ when: { ID: 1 }, value: 10 }, { value: 99 }] }",
  };
  assert.deepEqual(
    outputsOf(files, "pay", String, " --data d.yaml").values,
    ROWS.map((row) => 3 * row + 12),
  );
});

test("an empty cell is noted only if it is read, however late", () => {
  const files = {
    "f.ff": "DEFAULT FOR A IS 5 DEFAULT FOR B IS 7 INPUTS ARE n IF n > 2000 THEN x = A ELSE x = B RETURN x",
  };
  const { values, stderr } = outputsOf(files, "n,a,b", (n) => `${n},${n % 100 ? 1 : ""},${n > 2000 ? "" : 2}`);
  assert.deepEqual(
    values,
    ROWS.map((n) => (n <= 2000 ? 2 : n % 100 ? 1 : 5)),
  );
  assert.match(stderr, /defaults:\n {2}A = 5\n$/);
});

test("a table that varies by a context, and a global in a column, are read for each row", () => {
  const table = {
    "f.ff": "x = TO_NUM(GET_TABLE_VALUE('T', 'C', 'R')) RETURN x",
    "d.yaml": "tables: { T: { C: { R: [{ when: { ID: 1 }, value: 1 }, { value: 0 }] } } }",
  };
  assert.deepEqual(
    outputsOf(table, "id", (n) => n % 2, " --data d.yaml").values,
    ROWS.map((n) => n % 2),
  );
  const global = {
    "f.ff": "x = G RETURN x",
    "fastformula.yaml": "format: 1\nglobals: { G: { type: number, value: 0 } }",
  };
  assert.deepEqual(outputsOf(global, "g", String).values, ROWS);
});

test.run();

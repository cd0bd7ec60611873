import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { compile, createEngine } from "fastformula";
import { test } from "uvu";
import { readOutside } from "../support/outside-data.js";

const read = (name) => readOutside(`workloads/${name}`);
const formula = compile(read("gross_to_net.ff"));
const engine = await createEngine();

for (const file of ["gross_to_net.csv", "gross_to_net_half_pennies.csv"]) {
  const rows = parse(read(file), { columns: true });
  const expected = rows.map((row) =>
    Object.fromEntries(formula.outputs.map(({ name }) => [name, row[`expected_${name}`]])),
  );
  const spelled = (outputs) => JSON.parse(JSON.stringify(outputs));

  test(`${file} is exact by run`, () => {
    assert.deepEqual(spelled(rows.map((row) => engine.run(formula, row))), expected);
  });

  const columnMakers = {
    strings: (name) => rows.map((row) => row[name]),
    doubles: (name, type) =>
      type === "text" ? columnMakers.strings(name) : Float64Array.from(rows, (row) => Number.parseFloat(row[name])),
  };
  for (const [kind, makeColumn] of Object.entries(columnMakers)) {
    test(`${file} is exact by runBatch from ${kind}`, () => {
      const batch = engine.runBatch(
        formula,
        Object.fromEntries(formula.inputs.map(({ name, type }) => [name, makeColumn(name, type)])),
      );
      assert.deepEqual(spelled(rows.map((_, row) => batch.row(row))), expected);
    });
  }
}

test.run();

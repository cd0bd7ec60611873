import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import { fastformula } from "../support/command.js";
import { outsidePath } from "../support/outside-data.js";

for (const [file, fewestRows] of [
  ["gross_to_net.csv", 2000],
  ["gross_to_net_half_pennies.csv", 10],
]) {
  test(`every row of ${file} comes out exact through the command line`, () => {
    const { status, stdout, stderr } = fastformula(`run gross_to_net.ff --input ${file}`, outsidePath("workloads"));
    assert.deepEqual([status, stderr], [0, ""]);
    const rows = parse(stdout, { columns: true });
    assert.ok(rows.length >= fewestRows);
    for (const row of rows) {
      for (const name of ["gross", "pension", "tax", "insurance", "loan", "net"])
        assert.equal(row[name], row[`expected_${name}`]);
    }
  });
}

test.run();

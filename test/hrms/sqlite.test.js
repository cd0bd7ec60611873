import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { connect } from "fastformula/node";
import { test } from "uvu";
import { addDatabaseTests, withLoans } from "./support/database-suite.js";
import { sqliteSource } from "./support/sources.js";
import { addCommonTests, connected } from "./support/suite.js";

const source = sqliteSource();
if (source) {
  addCommonTests(test, source);
  addDatabaseTests(test, source);

  test("a large integer keeps its digits, and a REAL has its shortest spelling", async () => {
    const place = await withLoans(source);
    await place.sql(`DROP TABLE assignments; CREATE TABLE assignments (assignment_id, salary);
      INSERT INTO assignments VALUES (1, 9007199254740993), ('2', 0.1)`);
    const salaries = await connected(place, ({ read }) => Promise.all([read("ASG_SALARY", 1), read("ASG_SALARY", 2)]));
    assert.deepEqual(salaries, ["9007199254740993", "0.1"]);
  });

  test("a file that is missing is not made, and its path is not printed", async () => {
    const { workspace, database } = await withLoans(source);
    const missing = `${database}.private`;
    const isDiscreet = ({ message }) => /cannot open the SQLite/.test(message) && !message.includes("private");
    await assert.rejects(connect(workspace, { database: missing }), isDiscreet);
    assert.equal(existsSync(missing), false);
  });

  test.run();
}

// SQLite compares values as they are stored. A query item must match as the built-in tables do all the same.

import assert from "node:assert/strict";
import Sqlite from "better-sqlite3";
import { connect } from "fastformula/node";
import { test } from "uvu";
import { withLoans } from "../../hrms/support/database-suite.js";
import { sqliteSource } from "../../hrms/support/sources.js";
import { connected } from "../../hrms/support/suite.js";

const source = sqliteSource();

/** The rows of `t` that each condition picks, for assignment 101 on 31 January 2026. */
async function assertPicks(tables, conditions) {
  const items = Object.keys(conditions).map(
    (where, at) =>
      `  Q${at}: { type: number_number, query: ${JSON.stringify(`SELECT n FROM t WHERE ${where}\nORDER BY n`)} }`,
  );
  const place = await source.create(`items:\n${items.join("\n")}`, {});
  await place.sql(tables);
  await connected(place, async ({ read }) => {
    for (const [at, [where, expected]] of Object.entries(conditions).entries())
      assert.equal(Object.values(await read(`Q${at}`, 101, "2026-01-31")).join(" "), expected, where);
  });
}

if (source) {
  test("a day that is stored with a time is that day, in every kind of comparison", () =>
    assertPicks(
      `CREATE TABLE t (n, since); INSERT INTO t VALUES (1, '2026-01-30 23:59:59'), (2, '2026-01-31'),
        (3, '2026-01-31 00:00:00'), (4, '2026-01-31T08:30:00'), (5, '2026-02-01 00:00:00'), (6, NULL)`,
      {
        "since = :EFFECTIVE_DATE": "2 3 4",
        "since <= :EFFECTIVE_DATE": "1 2 3 4",
        ":EFFECTIVE_DATE < t.since": "5",
        "since <> (:EFFECTIVE_DATE) -- not = :THIS": "1 5",
        "since IS NOT :EFFECTIVE_DATE": "1 5 6",
        ":EFFECTIVE_DATE BETWEEN since AND coalesce(since, '4712-12-31')": "2 3 4",
        "since NOT BETWEEN '2026-01-01' AND :EFFECTIVE_DATE AND n > 0": "5",
        "since <= date(:EFFECTIVE_DATE, '+1 day')": "1 2 3 4 5",
        "since IN (:EFFECTIVE_DATE, '2026-02-01')": "2 3 4 5",
        "n = 1 AND :EFFECTIVE_DATE IN (SELECT since FROM t WHERE n = 3)": "1",
        "CASE WHEN since > :EFFECTIVE_DATE THEN 1 ELSE 0 END = 1": "5",
        "since = (SELECT max(since) FROM t WHERE since <= :EFFECTIVE_DATE)": "4",
        "CASE since WHEN '2026-02-01' THEN 1 WHEN :EFFECTIVE_DATE THEN 1 END": "2 3 4",
        "(since, 1) = (:EFFECTIVE_DATE, 1)": "2 3 4",
        "(since, n) <= (:EFFECTIVE_DATE, 3)": "1 2 3",
        "julianday(since) <= julianday(:EFFECTIVE_DATE)": "1 2 3",
      },
    ));

  test("an id matches as an integer and as text, in an untyped column or a view, and 0101 is another id", () =>
    assertPicks(
      `CREATE TABLE raw (n, id); INSERT INTO raw VALUES (1, 101), (2, '101'), (3, '0101'), (4, 1010), (5, NULL);
        CREATE VIEW t AS SELECT n, id, trim(id) AS computed FROM raw`,
      {
        "id = :ASSIGNMENT_ID": "1 2",
        "computed == :ASSIGNMENT_ID": "1 2",
        ":ASSIGNMENT_ID = id AND n > 1": "2",
        "id != :ASSIGNMENT_ID": "3 4",
        "NOT id = :ASSIGNMENT_ID": "3 4",
        "id IS NOT :ASSIGNMENT_ID": "3 4 5",
        "id IN (:ASSIGNMENT_ID, 1010)": "1 2 4",
        ":ASSIGNMENT_ID IN (id, 7)": "1 2",
        "EXISTS (SELECT 1 FROM raw JOIN raw AS b ON b.id = :ASSIGNMENT_ID WHERE b.n = t.n)": "1 2",
        "CASE id WHEN :ASSIGNMENT_ID THEN 1 WHEN 1010 THEN 1 ELSE 0 END": "1 2 4",
        "CASE :ASSIGNMENT_ID WHEN id THEN n END > 1": "2",
        "(id, 1) = (:ASSIGNMENT_ID, 1)": "1 2",
        "(id, 1) <> (:ASSIGNMENT_ID, 1)": "3 4",
        "(id, 1) IS NOT (:ASSIGNMENT_ID, 1)": "3 4 5",
        "n = :ASSIGNMENT_ID - 100": "1",
      },
    ));

  test("a key that was written as bytes is found, and bytes that are not text are refused", async () => {
    const place = await withLoans(source);
    await place.sql(`DROP TABLE assignments; CREATE TABLE assignments (assignment_id text, salary, job);
      INSERT INTO assignments VALUES (CAST('E1' AS BLOB), 5, NULL), (CAST('7' AS BLOB), 6, NULL), ('E3', 7, x'ff00');
      UPDATE loans SET assignment_id = CAST('E1' AS BLOB), amount = 8 WHERE note = 'c';
      UPDATE loans SET assignment_id = CAST('7' AS BLOB), amount = 9 WHERE note = 'd'`);
    await connected(place, async ({ read }) => {
      assert.deepEqual([await read("ASG_SALARY", "E1"), await read("ASG_SALARY", 7)], ["5", "6"]);
      assert.deepEqual([await read("LOAN", "E1"), await read("LOAN", 7)], ["8", "9"]);
      await assert.rejects(read("ASG_JOB", "E3"), /BLOB is not text/);
    });
  });

  test("the application's database is read as it is, can be written meanwhile, and stays open", async () => {
    const { workspace } = await withLoans(source, '\n  TWICE: { type: number, query: "SELECT twice(:ASSIGNMENT_ID)" }');
    const database = new Sqlite(":memory:").function("twice", (n) => 2 * Number(n));
    database.exec("CREATE TABLE assignments (assignment_id, salary); INSERT INTO assignments VALUES (4, '0.1')");
    await connected({ workspace, database }, async ({ run }) => {
      assert.deepEqual(await run("x = asg_salary + twice RETURN x", 4), { x: "8.1" });
      database.exec("INSERT INTO assignments VALUES (5, '2')");
      assert.equal(database.inTransaction, false);
    });
    assert.equal(database.prepare("SELECT count(*) FROM assignments").pluck().get(), 2);
    database.close();
    await assert.rejects(connect(workspace, { database }), /was given is closed/);
    await assert.rejects(connect(workspace, { database: {} }), /or a Database of better-sqlite3/);
  });

  test.run();
}

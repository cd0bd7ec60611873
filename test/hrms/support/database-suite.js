// What SQLite and PostgreSQL must do alike, beyond what CSV does.

import assert from "node:assert/strict";
import { openDatabase } from "../../../dist/node/workspace/database.js";
import { connected } from "./suite.js";

const QUERIES = `
items:
  LOAN:
    type: number
    query: |
      SELECT amount FROM loans -- the one in force; not :THIS
      WHERE assignment_id = :assignment_id AND since <= :EFFECTIVE_DATE AND note <> ':NOR_THIS;';
  LOANS: { type: number_number, query: "SELECT amount FROM loans WHERE assignment_id = :ASSIGNMENT_ID ORDER BY since DESC" }
  LOAN_NOTE: { type: number, query: "SELECT note FROM loans WHERE assignment_id = :ASSIGNMENT_ID" }
  LOAN_DAY: { type: date, query: "SELECT min(since) FROM loans" }
  LOAN_OF_DAY: { type: number, query: "SELECT assignment_id FROM loans WHERE since = :EFFECTIVE_DATE" }
  BY_NOTE: { type: number, query: "SELECT assignment_id FROM loans WHERE note = :NOTE" }
  BROKEN: { type: number, query: "SELECT amount FROM nowhere" }
  WIDE: { type: number, query: "SELECT 1, 2" }
  WRITES: { type: number, query: "DELETE FROM loans RETURNING 1" }
contexts:
  NOTE: { type: text }
`;

const LOANS = `CREATE TABLE loans (assignment_id integer, since date, amount AMOUNT, note text);
  INSERT INTO loans VALUES (1, '2026-03-15', '0.1000000000000000000000000001', 'it''s'), (2, '2025-01-01', NULL, 'b'),
    (3, '2024-01-01', '5', 'c'), (3, '2025-01-01', '6', 'd')`;

export async function withLoans(source, definitions = "") {
  const assignments = [1, 2, 3, 4].map((id) => ({
    assignment_id: `${id}`,
    salary: `${id}00`,
    effective_from: "2020-01-01",
  }));
  const place = await source.create(QUERIES.replace("items:", `items:${definitions}`), { assignments });
  await place.sql(LOANS.replace("AMOUNT", source.name === "SQLite" ? "text" : "numeric"));
  return place;
}

export function addDatabaseTests(test, source) {
  const on = (name, work) =>
    test(`${source.name}: ${name}`, async () => {
      const place = await withLoans(source);
      await connected(place, (tools) => work({ ...tools, place }));
    });

  on("a query's contexts are bound, and its numbers and dates are exact", async ({ read, run }) => {
    assert.equal(await read("LOAN", 1), "0.1000000000000000000000000001");
    assert.equal(await read("LOAN_DAY"), "2024-01-01");
    assert.deepEqual(await read("LOANS", 3), { 1: "6", 2: "5" });
    assert.equal(await read("LOAN_OF_DAY", 1, "2024-01-01T08:30:00"), "3");
    assert.deepEqual(await read("LOANS", 4), {});
    const byNote = (note) => run(`DEFAULT FOR by_note IS 0 CHANGE_CONTEXTS(NOTE = '${note}') x = by_note RETURN x`);
    assert.deepEqual(await byNote("it''s"), { x: "1" });
    assert.deepEqual(await byNote("'' OR ''''=''"), { x: "0" });
  });

  on("a query gives the guide's four errors", async ({ read, batch }) => {
    await assert.rejects(read("LOAN", 1, "2026-03-14"), { code: "NO_DATA_FOUND" });
    await assert.rejects(read("LOAN_NOTE", 1), { code: "INVALID_NUMBER" });
    const { errors } = await batch("x = loan", [1, 2, 3, 4]);
    assert.deepEqual(
      errors.map(({ code }) => code),
      ["NULL_DATA_FOUND", "TOO_MANY_ROWS", "NO_DATA_FOUND"],
    );
  });

  on("a query that fails is never a default, changes nothing, and spoils no other", async ({ run, read }) => {
    for (const [item, message] of [
      ["BROKEN", /nowhere/],
      ["WIDE", /one column/],
      ["WRITES", /SQL/],
    ]) {
      await assert.rejects(run(`DEFAULT FOR ${item} IS 0 x = ${item}`), {
        code: "HOST_ERROR",
        variable: item,
        message,
      });
    }
    assert.deepEqual(await read("LOANS", 3), { 1: "6", 2: "5" });
  });

  on("an item on a path not taken is not fetched", async ({ batch }) => {
    const { errors } = await batch("IF asg_salary = 300 THEN x = broken", [1, 2, 3, 4]);
    assert.deepEqual(
      errors.map(({ row }) => row),
      [2],
    );
  });

  on("a connection reads one snapshot", async ({ read, place }) => {
    await place.sql("UPDATE assignments SET salary = '7'; DELETE FROM loans");
    assert.equal(await read("ASG_SALARY", 2), "200");
    assert.equal(await read("LOAN_DAY"), "2024-01-01");
    assert.equal(await connected(place, (later) => later.read("ASG_SALARY", 2)), "7");
  });

  test(`${source.name}: bad rows fail the runs that read them`, async () => {
    const place = await withLoans(source);
    await place.sql(`DROP TABLE assignments;
      CREATE TABLE assignments (assignment_id text, "SALARY" text, job text, effective_from text, unrelated text);
      INSERT INTO assignments VALUES ('E1', '1,5', 'Cook', NULL, NULL), ('E2', '1', NULL, '2020-01-01', NULL),
        ('E2', '2', NULL, '2021-01-01 00:00:00', NULL), ('E3', '3', NULL, '01/02/2020', NULL)`);
    await connected(place, async ({ read, batch }) => {
      const { errors } = await batch("x = asg_salary", ["E1", "E2", "E3"]);
      assert.deepEqual(
        errors.map(({ code }) => code),
        ["INVALID_NUMBER", "TOO_MANY_ROWS", "VALUE_OUT_OF_RANGE"],
      );
      assert.equal(await read("ASG_JOB", "E1"), "Cook");
    });
  });

  test(`${source.name}: a missing table of assignments or a misspelt column is never a default`, async () => {
    const place = await withLoans(source);
    const salary = ({ run }) => run("DEFAULT FOR asg_salary IS 0 x = asg_salary", 1);
    await place.sql("ALTER TABLE assignments RENAME salary TO salery");
    await assert.rejects(connected(place, salary), { code: "HOST_ERROR", message: /salery and no salary/ });
    await place.sql("DROP TABLE assignments");
    await assert.rejects(connected(place, salary), { code: "HOST_ERROR", message: /no table assignments/ });
  });

  test(`${source.name}: a day that does not exist, or a name one slip from an element's, is never a default`, async () => {
    const { workspace, database, sql } = await source.create(
      "elements: { Overtime: { inputs: { Hours: { unit: hours } } } }",
      {
        assignments: [1, 2, 3].map((id) => ({ assignment_id: `${id}` })),
      },
    );
    await sql(`CREATE TABLE entries (assignment_id numeric(9, 2), element text, effective_from text, hours text);
      INSERT INTO entries VALUES (1, 'overtime', NULL, '2'), (1, 'Not Ours', NULL, '7'), (2, 'Overtme', NULL, '3'),
        (3, 'Overtime', '2026-20-01', '4')`);
    const formula = "DEFAULT FOR overtime_hours IS 0 x = overtime_hours RETURN x";
    const result = await connected({ workspace, database }, ({ batch }) => batch(formula, [1, 2, 3]));
    assert.equal(String(result.row(0).x), "2");
    assert.throws(() => result.row(1), { code: "HOST_ERROR", message: /Overtme; correct it to Overtime/ });
    assert.throws(() => result.row(2), { code: "VALUE_OUT_OF_RANGE", message: /2026-20-01/ });
  });

  test(`${source.name}: a day that is a key is found when it is stored with a time`, async () => {
    const place = await withLoans(source);
    await place.sql(`CREATE TABLE holidays (holiday_date timestamp, name text);
      INSERT INTO holidays VALUES ('2026-12-25 00:00:00', 'Christmas'), ('2026-01-01 00:00:00', 'New Year')`);
    const snapshot = await openDatabase(place.workspace, place.database);
    const rows = await snapshot.fetch(place.workspace.model.layouts.holidays, "holiday_date", ["2026-12-25"]);
    await snapshot.close();
    assert.deepEqual(
      rows.map(({ name }) => name),
      ["Christmas"],
    );
  });

  test(`${source.name}: 10,000 assignments that read five items take tens of queries`, async () => {
    const ids = Array.from({ length: 10_000 }, (_, index) => index + 1);
    const place = await source.create(
      "functions: { TOWN: { returns: text } }",
      {
        assignments: ids.map((n) => ({
          assignment_id: n,
          person_id: n,
          supervisor_id: (n % 100) + 1,
          salary: `${n}.5`,
          job: "J",
        })),
        people: ids.map((n) => ({ person_id: n, last_name: `P${n}` })),
        addresses: ids.map((n) => ({ person_id: n, city: `C${n}` })),
      },
      { "functions.mjs": "export function TOWN() { return this.item('PER_ADR_CITY') }" },
    );
    const formula = "x = TO_TEXT(asg_salary) + per_last_name + per_adr_city + asg_sup_full_name + asg_job RETURN x";
    const statements = await source.countStatements(() =>
      connected(place, async ({ batch }) => {
        // Rows that wait inside a function share their queries too.
        assert.deepEqual(
          (await batch("x = town() RETURN x", ids)).column("x"),
          ids.map((n) => `C${n}`),
        );
        const expected = ids.map((n) => `${n}.5P${n}C${n}P${(n % 100) + 1}J`);
        assert.deepEqual((await batch(formula, ids)).column("x"), expected);
      }),
    );
    assert.ok(statements >= 3 && statements < 60, `${statements} statements`);
  });

  test(`${source.name}: a table streams in order while rows are fetched by key`, async () => {
    const assignments = Array.from({ length: 5001 }, (_, index) => ({ assignment_id: `${5001 - index}` }));
    const { workspace, database } = await source.create("", { assignments, people: [{ person_id: "1" }] });
    const { layouts } = workspace.model;
    const snapshot = await openDatabase(workspace, database);
    const chunks = [];
    for await (const { rows } of snapshot.stream(layouts.assignments, ["person_id", "assignment_id"])) {
      chunks.push([
        rows.length,
        rows[0].assignment_id,
        (await snapshot.fetch(layouts.people, "person_id", ["1", "2"])).length,
      ]);
    }
    await snapshot.close();
    assert.deepEqual(chunks, [
      [5000, "1", 1],
      [1, "5001", 1],
    ]);
  });
}

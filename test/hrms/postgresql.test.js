import assert from "node:assert/strict";
import { inspect } from "node:util";
import { connect, loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { fastformula } from "../support/command.js";
import { PASSWORD } from "../support/postgresql.js";
import { addDatabaseTests, withLoans } from "./support/database-suite.js";
import { folderOf, postgresqlSource } from "./support/sources.js";
import { addCommonTests, connected } from "./support/suite.js";

// The server's own zone is on the other side of the world.
process.env.TZ = "America/Los_Angeles";

const source = postgresqlSource();
const keepsSecret = (error) => {
  assert.doesNotMatch(inspect(error, { depth: 9 }), new RegExp(`${PASSWORD}|${source.server.folder}`));
  return true;
};

if (source) {
  addCommonTests(test, source);
  addDatabaseTests(test, source);

  test("a user's query is sent for thousands of assignments at once", async () => {
    const place = await withLoans(source);
    await place.sql(`TRUNCATE loans; CREATE INDEX ON loans (assignment_id);
      INSERT INTO loans SELECT n, '2020-01-01', 2 * n, '' FROM generate_series(1, 10000) n`);
    const ids = Array.from({ length: 10_000 }, (_, index) => index + 1);
    const statements = await source.countStatements(() =>
      connected(place, async ({ batch }) => {
        assert.deepEqual(
          (await batch("x = loan RETURN x", ids)).column("x").map(String),
          ids.map((n) => `${2 * n}`),
        );
      }),
    );
    assert.ok(statements >= 1 && statements < 50, `${statements} statements`);
  });

  test("run --input keeps its batches large when the server is slow to answer", () => {
    const files = {
      "fastformula.yaml": `format: 1\ndata: { source: postgresql }
items: { ASKED: { type: text, query: "SELECT statement_timestamp() WHERE :ASSIGNMENT_ID > 0 AND (SELECT pg_sleep(0.2)) IS NOT NULL" } }`,
      "when.ff": "x = asked RETURN x",
      "ids.csv": ["assignment_id", ...Array.from({ length: 5000 }, (_, index) => index + 1)].join("\n"),
    };
    const env = { ...process.env, FASTFORMULA_DATABASE: source.server.url() };
    const { status, stdout, stderr } = fastformula("run when --input ids.csv", files, { env, timeout: 200_000 });
    const [, ...times] = stdout
      .trim()
      .split("\n")
      .map((line) => line.split(",")[1]);
    assert.deepEqual([status, times.length], [0, 5000], stderr);
    assert.ok(new Set(times).size < 20, `${new Set(times).size} statements`);
  });

  test("a row whose data makes the batched query fail does not fail the others", async () => {
    const place = await withLoans(source, '\n  SHARE: { type: number, query: "SELECT 12 / (:ASSIGNMENT_ID - 3)" }');
    const result = await connected(place, ({ batch }) => batch("x = share RETURN x", [1, 2, 3, 4, "five"]));
    assert.deepEqual(
      result.column("x").map((x) => x && String(x)),
      ["-6", "-12", undefined, "12", undefined],
    );
    assert.match(result.errors[0].message, /division by zero/);
  });

  test("the transaction is read-only, even for a function that a query calls", async () => {
    const place = await withLoans(source, "\n  NEXT_ID: { type: number, query: \"SELECT nextval('ids')\" }");
    await place.sql("CREATE SEQUENCE ids");
    await assert.rejects(
      connected(place, ({ read }) => read("NEXT_ID")),
      { code: "HOST_ERROR", message: /read-only/ },
    );
  });

  test("no time zone shifts a date, and infinity is an open end", async () => {
    const place = await withLoans(source);
    await place.sql(`CREATE TABLE people (person_id numeric, effective_from date, effective_to timestamp, date_of_birth timestamp,
        hire_date timestamptz, title char(9));
      INSERT INTO people VALUES (1, '-infinity', 'infinity', '1990-01-01 00:00', '2020-06-30 23:30+00', 'Dr');
      ALTER TABLE assignments ADD person_id integer DEFAULT 1`);
    const outputs = await connected(place, ({ run }) =>
      run("a = per_date_of_birth b = emp_hire_date c = per_title RETURN a, b, c", 1),
    );
    assert.deepEqual(outputs, { a: "1990-01-01", b: "2020-06-30T23:30:00", c: "Dr" });
  });

  test("a time-out is an error, never a default", async () => {
    const settings = `format: 1\ndata: { source: postgresql, timeout_seconds: 0.5 }
items: { SLOW: { type: number, query: "SELECT 1 FROM pg_sleep(30)" }, QUICK: { type: number, query: SELECT 2 } }`;
    const workspace = await loadWorkspace(folderOf({ "fastformula.yaml": settings }));
    await connected({ workspace, database: source.server.url() }, async ({ run, read }) => {
      await assert.rejects(run("DEFAULT FOR slow IS 0 x = slow"), { code: "HOST_ERROR", message: /timeout/ });
      assert.equal(await read("QUICK"), "2");
    });
  });

  test("the connection comes from the environment, and no refusal prints it", async () => {
    const { workspace, database } = await withLoans(source);
    delete process.env.FASTFORMULA_DATABASE;
    await assert.rejects(
      connect(workspace),
      /fastformula.yaml:2:9: the environment variable FASTFORMULA_DATABASE must hold/,
    );
    process.env.FASTFORMULA_DATABASE = database;
    assert.equal(await connected({ workspace }, ({ read }) => read("ASG_SALARY", 1)), "100");
    for (const wrong of [
      source.server.url("absent"),
      `${source.server.url()}/absent`,
      `postgresql://me:${PASSWORD}@[/`,
      PASSWORD,
    ]) {
      await assert.rejects(
        connect(workspace, { database: wrong }),
        (error) => keepsSecret(error) && error.name === "WorkspaceError",
      );
    }
  });

  test("stopping the server fails the runs that wait and those that follow, and running again works", async () => {
    const place = await withLoans(source, '\n  SLOW: { type: number, query: "SELECT 1 FROM pg_sleep(30)" }');
    const isLost = (error) =>
      keepsSecret(error) && error.code === "HOST_ERROR" && /connection .* was lost/.test(error.message);
    await connected(place, async ({ run, batch }) => {
      setTimeout(() => source.server.stop(), 100);
      await assert.rejects(run("DEFAULT FOR slow IS 0 x = slow"), isLost);
      const { errors } = await batch("DEFAULT FOR asg_salary IS 0 x = asg_salary", [1, 2, 3]);
      assert.equal(errors.filter(isLost).length, 3);
    });
    await assert.rejects(connect(place.workspace, place), /cannot connect to PostgreSQL: nothing is listening/);
    source.server.start();
    assert.equal(await connected(place, ({ read }) => read("ASG_SALARY", 3)), "300");
  });

  test.run();
}

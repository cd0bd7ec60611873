// What we assume of PostgreSQL, pgbouncer and pg, held against the real things.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { connect, streamPayroll } from "fastformula/node";
import pg from "pg";
import { test } from "uvu";
import { withLoans } from "../../hrms/support/database-suite.js";
import { postgresqlSource, workspaceOn } from "../../hrms/support/sources.js";
import { connected } from "../../hrms/support/suite.js";
import { PASSWORD, startPgbouncer } from "../../support/postgresql.js";
import { skip } from "../../support/skip.js";

const source = postgresqlSource();
const LOAN =
  'items: { LOAN: { type: number, query: "SELECT amount FROM loans WHERE assignment_id = :ASSIGNMENT_ID" } }';

/** The same tables, through a workspace with further settings under `data`. */
async function withSettings(place, settings, database = place.database) {
  return { ...place, database, workspace: await workspaceOn(`postgresql, ${settings}`, LOAN) };
}

if (source) {
  const { server } = source;

  for (const [what, table] of [
    ["a table", "assignments"],
    ["a query item's table", "loans"],
  ]) {
    test(`${what} cannot be truncated under a snapshot, even before it is first read`, async () => {
      const place = await withLoans(source);
      await connected(place, async ({ read }) => {
        await assert.rejects(place.sql(`SET lock_timeout = 50; TRUNCATE ${table}`), { code: "55P03" });
        assert.deepEqual([await read("ASG_SALARY", 2), await read("LOAN_DAY")], ["200", "2024-01-01"]);
      });
      await place.sql(`SET lock_timeout = 50; TRUNCATE ${table}`);
    });
  }

  test("a snapshot that opens during a reload waits for it, and sees the new rows", async () => {
    const place = await withLoans(source);
    const loader = new pg.Client(place.database);
    await loader.connect();
    await loader.query("BEGIN; TRUNCATE assignments; INSERT INTO assignments VALUES (1, 777)");
    const impatient = await withSettings(place, "timeout_seconds: 2");
    await assert.rejects(connect(impatient.workspace, impatient), /locked or being reloaded/);
    const salary = connected(place, ({ read }) => read("ASG_SALARY", 1));
    await sleep(100);
    await loader.query("COMMIT").finally(() => loader.end());
    assert.equal(await salary, "777");
  });

  for (const [how, ...steps] of [
    ["truncated", "TRUNCATE people; INSERT INTO people VALUES (1, 'New')"],
    ["made anew", "DROP TABLE people; CREATE TABLE people AS SELECT 1 AS person_id, 'New' AS last_name"],
    [
      "dropped, and made later",
      "DROP TABLE people",
      "CREATE TABLE people AS SELECT 1 AS person_id, 'New' AS last_name",
    ],
  ]) {
    test(`a table that is ${how} between any two of our statements is never silently empty`, async () => {
      for (let moment = 0; moment < 8; moment++) {
        const place = await source.create("", {
          assignments: [{ assignment_id: 1, person_id: 1 }],
          people: [{ person_id: 1, last_name: "Old" }],
        });
        const pool = new pg.Pool({ connectionString: server.url() });
        let count = 0;
        pool.on("connect", (client) => {
          const query = client.query.bind(client);
          client.query = async (config) => {
            const step = steps[count++ - moment];
            // Once we hold the lock, the reload gives up.
            if (step) await place.sql(`SET lock_timeout = 10; ${step}`).catch(() => {});
            return query(config);
          };
        });
        const notes = [];
        const pooled = {
          ...(await withSettings(place, `schema: ${place.schema}`, pool)),
          onNote: (note) => notes.push(note),
        };
        const { x } = await connected(pooled, ({ run }) =>
          run("DEFAULT FOR per_last_name IS '?' x = per_last_name RETURN x", 1),
        );
        await pool.end();
        const wasAbsent = steps.length > 1 && /no table people/.test(notes.join());
        assert.match(x, wasAbsent ? /\?/ : /Old|New/, `before statement ${moment}`);
      }
    });
  }

  test("a table that only a function reaches fails the run if it was reloaded, and is never empty", async () => {
    const place = await withLoans(source, '\n  OWED: { type: number, query: "SELECT owed(:ASSIGNMENT_ID)" }');
    await place.sql(`CREATE TABLE debts AS SELECT 1 AS id, 5 AS amount;
      CREATE FUNCTION owed(integer) RETURNS integer STABLE LANGUAGE plpgsql
      AS 'BEGIN RETURN (SELECT amount FROM debts WHERE id = $1); END'`);
    await connected(place, async ({ run }) => {
      await place.sql("TRUNCATE debts; INSERT INTO debts VALUES (1, 6)");
      await assert.rejects(run("DEFAULT FOR owed IS 0 x = owed", 1), {
        code: "HOST_ERROR",
        message: /debts was reloaded/,
      });
    });
  });

  test("a partition, or a table behind a view, that is reloaded is never taken for empty", async () => {
    const place = await source.create("", {});
    await place.sql(`CREATE TABLE staff (assignment_id integer, salary integer) PARTITION BY RANGE (assignment_id);
      CREATE TABLE low PARTITION OF staff FOR VALUES FROM (0) TO (10); INSERT INTO staff VALUES (1, 100);
      CREATE VIEW assignments AS SELECT * FROM staff`);
    await connected(place, async ({ run }) => {
      await assert.rejects(place.sql("SET lock_timeout = 50; TRUNCATE staff"), { code: "55P03" });
      await place.sql("SET lock_timeout = 50; TRUNCATE low; INSERT INTO low VALUES (1, 200)");
      await assert.rejects(run("DEFAULT FOR asg_salary IS 0 x = asg_salary", 1), /low was reloaded/);
    });
  });

  test("a real keeps its digits, though the server has extra_float_digits at 0", async () => {
    const place = await source.create("", {});
    await place.sql(`CREATE TABLE assignments (assignment_id integer, salary real);
      INSERT INTO assignments VALUES (1, 123456.78), (2, 1234567), (3, 0.00001)`);
    const salaries = await connected(place, ({ batch }) => batch("x = asg_salary RETURN x", [1, 2, 3]));
    assert.deepEqual(salaries.column("x").map(String), ["123456.78", "1234567", "0.00001"]);
  });

  test("infinity is an open end in termination_date and in a query item", async () => {
    const items = `items: { LAST: { type: date, query: "SELECT 'infinity'::date" },
      EARLIEST: { type: date, query: "SELECT '-infinity'::timestamptz" } }`;
    const place = await source.create(items, { assignments: [{ assignment_id: 1, person_id: 1 }] });
    await place.sql("CREATE TABLE people AS SELECT 1 AS person_id, 'infinity'::date AS termination_date");
    const formula = `DEFAULT FOR emp_term_date IS '01-JAN-2099' (date)
      a = emp_term_date b = last c = earliest RETURN a, b, c`;
    const outputs = await connected(place, ({ run }) => run(formula, 1));
    assert.deepEqual(outputs, { a: "2099-01-01", b: "4712-12-31", c: "0001-01-01" });
  });

  test("a timestamptz is read in time_zone, which is UTC unless it is set", async () => {
    const place = await source.create("", { assignments: [{ assignment_id: 1, person_id: 1 }] });
    await place.sql("CREATE TABLE people AS SELECT 1 AS person_id, '2024-07-01 00:00+01'::timestamptz AS hire_date");
    const hired = (each) => connected(each, ({ read }) => read("EMP_HIRE_DATE", 1));
    assert.equal(await hired(place), "2024-06-30T23:00:00");
    assert.equal(await hired(await withSettings(place, "time_zone: Europe/London")), "2024-07-01");
    assert.equal(await hired(await withSettings(place, "time_zone: Asia/Kolkata")), "2024-07-01T04:30:00");
    await assert.rejects(hired(await withSettings(place, "time_zone: Europe/Lundon")), /Lundon/);
    await assert.rejects(hired(await withSettings(place, 'time_zone: "+01:00"')), /such as Europe\/London/);
  });

  test("two columns that differ only in case are refused", async () => {
    const place = await withLoans(source);
    await place.sql('ALTER TABLE assignments ADD "Salary" numeric DEFAULT 1');
    await assert.rejects(
      connected(place, ({ read }) => read("ASG_SALARY", 1)),
      /the columns "salary" and "Salary"/,
    );
  });

  test("a key is never cut down to the length of its parameter's type, and so never finds another's row", async () => {
    const item = (name, query) => `\n  ${name}: { type: number, query: "${query}" }`;
    const place = await withLoans(
      source,
      item("BY_DOMAIN", "SELECT owed(:ASSIGNMENT_ID, :EFFECTIVE_DATE)") +
        item("BY_LETTER", "SELECT amount FROM debts WHERE letter = :ASSIGNMENT_ID"),
    );
    await place.sql(`CREATE DOMAIN two AS varchar(2); CREATE DOMAIN code AS two;
      CREATE TABLE debts (id code, letter "char", amount numeric); INSERT INTO debts VALUES ('10', '1', 5);
      CREATE FUNCTION owed(key code, day date) RETURNS numeric LANGUAGE sql AS 'SELECT amount FROM debts WHERE id = key'`);
    await connected(place, async ({ read }) => {
      assert.deepEqual([await read("BY_DOMAIN", 10), await read("BY_LETTER", 1)], ["5", "5"]);
      await assert.rejects(read("BY_DOMAIN", 101), /too long/);
      await assert.rejects(read("BY_LETTER", 101), { code: "NO_DATA_FOUND" });
    });
  });

  test("a payroll that waits for the pool stops at its signal, and keeps no connection", async () => {
    const { workspace, database } = await withLoans(source);
    const pool = new pg.Pool({ connectionString: database, max: 1 });
    const held = await pool.connect();
    const controller = new AbortController();
    const options = { period: "2026-01", output: `${workspace.folder}/run`, database: pool, signal: controller.signal };
    const run = streamPayroll(workspace, options);
    while (pool.waitingCount === 0) await sleep(5);
    controller.abort();
    await assert.rejects(run, { name: "AbortError" });
    held.release();
    (await pool.connect()).release();
    await pool.end();
  });

  test("a folder's path, given for a workspace, is told to load it", async () => {
    await assert.rejects(connect("."), /await loadWorkspace/);
    await assert.rejects(streamPayroll(".", {}), /await loadWorkspace/);
  });

  test("schema finds its tables and a query's, and never those of another schema", async () => {
    const place = await withLoans(source);
    const inSchema = await withSettings(place, `schema: ${place.schema}`, server.url());
    const both = ({ run }) => run("a = asg_salary b = loan RETURN a, b", 1);
    assert.deepEqual(await connected(inSchema, both), { a: "100", b: "0.1000000000000000000000000001" });
    await assert.rejects(connected(await withSettings(place, "schema: absent"), both), /schema absent/);
  });

  test("through pgbouncer in transaction mode, the server's connection is kept, and left as it was", async () => {
    const database = await startPgbouncer(server);
    if (!database) return skip("pgbouncer: it is not installed");
    const place = await withLoans(source);
    const pooled = await withSettings(place, `schema: ${place.schema}, time_zone: Europe/London`, database);
    const client = new pg.Client(`${database}&application_name=test`);
    await client.connect();
    const state = () =>
      client.query(`SELECT pg_backend_pid(), (SELECT count(*) FROM pg_prepared_statements) AS prepared,
        (SELECT json_object_agg(name, setting) FROM pg_settings) AS settings`);
    const before = (await state()).rows;
    for (let job = 0; job < 3; job++) {
      const outputs = await connected(pooled, ({ run }) => run("a = asg_salary b = ROUND(loan, 2) RETURN a, b", 1));
      assert.deepEqual(outputs, { a: "100", b: "0.1" });
    }
    assert.deepEqual((await state().finally(() => client.end())).rows, before);
    const refused = (url) => connect(pooled.workspace, { database: url });
    await assert.rejects(refused(`${database}&options=-csearch_path%3Dhr`), /set data\.schema/);
    await assert.rejects(refused(database.replace(PASSWORD, "wrong")), /user or password was refused/);
  });

  test("the application's pool lends one connection for each snapshot, and gets it back as it was", async () => {
    const place = await withLoans(source);
    const types = { getTypeParser: (type) => (type === 1700 ? Number : pg.types.getTypeParser(type)) };
    const pool = new pg.Pool({ connectionString: place.database, max: 2, types });
    const jobs = Array.from({ length: 12 }, () =>
      connected({ ...place, database: pool }, ({ read }) => read("LOAN", 1)),
    );
    assert.deepEqual(new Set(await Promise.all(jobs)), new Set(["0.1000000000000000000000000001"]));
    assert.deepEqual([pool.totalCount, pool.idleCount], [2, 2]);
    const { rows } = await pool.query("UPDATE loans SET note = 'z' RETURNING current_setting('TimeZone') AS zone");
    assert.equal(rows[0].zone, "Pacific/Auckland");

    const connection = await connect(place.workspace, { database: pool });
    assert.equal(pool.idleCount, 1);
    await connection[Symbol.asyncDispose]();
    await connection.close();
    assert.equal(pool.idleCount, 2);
    await assert.rejects(connect(place.workspace, { database: new pg.Client() }), /or a Pool of pg/);
    await pool.end();
    await assert.rejects(connect(place.workspace, { database: pool }), /after calling end on the pool/);
  });

  test("a pool's connection that is lost fails its own job, and is not lent again", async () => {
    const place = await withLoans(source);
    const pool = new pg.Pool({ connectionString: place.database, max: 1, application_name: "doomed" });
    await connected({ ...place, database: pool }, async ({ read }) => {
      await server.sql(
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name = 'doomed'",
      );
      await assert.rejects(read("ASG_SALARY", 1), /connection to PostgreSQL was lost/);
    });
    assert.equal(await connected({ ...place, database: pool }, ({ read }) => read("ASG_SALARY", 1)), "100");
    await pool.end();
  });

  test("a grant of some columns is enough, and a table that may not be read is never taken for empty", async () => {
    const place = await withLoans(source);
    await place.sql(`CREATE ROLE clerk LOGIN; GRANT USAGE ON SCHEMA ${place.schema} TO clerk;
      ALTER TABLE assignments ADD secret text; GRANT SELECT (assignment_id, salary, effective_from) ON assignments TO clerk`);
    await connected({ ...place, database: place.database.replace("payroll:", "clerk:") }, async ({ read, run }) => {
      assert.equal(await read("ASG_SALARY", 1), "100");
      await assert.rejects(run("DEFAULT FOR loan IS 0 x = loan", 1), /permission denied for table loans/);
    });
  });

  test.run();
}

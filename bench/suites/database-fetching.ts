// 10,000 assignments that read five items from three indexed tables. The baseline is the best that one query a row
// can do: a prepared join that brings all five. Every run opens its own connection, so nothing is remembered.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import pg from "pg";
import { type Batch, compile, createEngine } from "../../index.js";
import { connect, loadWorkspace } from "../../node/index.js";
import { checkAnswers, type Figure, measure, type Suite } from "../measure.js";

const ROWS = 10_000;
const DAY = "2026-01-31";
const IDS = Array.from({ length: ROWS }, (_, index) => index + 1);

const SOURCE = `
line = per_last_name + ', ' + per_adr_city + ', ' + asg_job + ': ' + TO_TEXT(asg_salary * asg_hours)
RETURN line`;
const EXPECTED = IDS.map((n) => `P${n}, C${n}, J${n % 9}: ${(2 * n + 1) * 20}`);

/** Each assignment has an old version too, which neither way may pick. */
const TABLES = `
CREATE TABLE numbers AS WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < ${ROWS}) SELECT n FROM up;
CREATE TABLE assignments (assignment_id integer, person_id integer, effective_from date, effective_to date,
  job text, salary numeric, hours numeric);
INSERT INTO assignments SELECT n, n, '2020-01-01', '2024-12-31', 'Old', 1, 1 FROM numbers;
INSERT INTO assignments SELECT n, n, '2025-01-01', '4712-12-31', 'J' || (n % 9), n + 0.5, 40 FROM numbers;
CREATE TABLE people AS SELECT CAST(n AS integer) AS person_id, 'P' || n AS last_name FROM numbers;
CREATE TABLE addresses AS SELECT CAST(n AS integer) AS person_id, 'C' || n AS city FROM numbers;
CREATE INDEX by_assignment ON assignments (assignment_id);
CREATE INDEX by_person ON people (person_id);
CREATE INDEX by_resident ON addresses (person_id);
ANALYZE`;

const joined = (id: string) => `
SELECT last_name AS "PER_LAST_NAME", city AS "PER_ADR_CITY", job AS "ASG_JOB", salary AS "ASG_SALARY", hours AS "ASG_HOURS"
FROM assignments a LEFT JOIN people p ON p.person_id = a.person_id LEFT JOIN addresses h ON h.person_id = a.person_id
WHERE assignment_id = ${id} AND '${DAY}' BETWEEN effective_from AND effective_to`;

type Items = Record<string, string | number>;

interface Database {
  readonly name: "PostgreSQL" | "SQLite";
  readonly address: string;
  /** The items of every assignment, by one query each. */
  fetchEach(): Promise<Items[]>;
}

async function postgresql(): Promise<Database | undefined> {
  const support = await import(new URL("../../../test/support/postgresql.js", import.meta.url).href);
  const server = support.startPostgresql();
  if (!server) return undefined;
  await server.sql(TABLES);
  const fetchEach = async () => {
    const client = new pg.Client(server.url());
    await client.connect();
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    const [text, found] = [joined("$1"), [] as Items[]];
    for (const id of IDS) found.push((await client.query({ name: "items", text, values: [id] })).rows[0]);
    await client.end();
    return found;
  };
  return { name: "PostgreSQL", address: server.url(), fetchEach };
}

function sqlite(folder: string): Database | undefined {
  const address = join(folder, "hr.db");
  try {
    new Sqlite(":memory:").close();
  } catch {
    return undefined;
  }
  new Sqlite(address).exec(TABLES).close();
  const fetchEach = async () => {
    const database = new Sqlite(address, { readonly: true }).exec("BEGIN");
    const statement = database.prepare<[number], Items>(joined("?"));
    const found = IDS.map((id) => statement.get(id) as Items);
    database.close();
    return found;
  };
  return { name: "SQLite", address, fetchEach };
}

async function compare({ name, address, fetchEach }: Database, folder: string): Promise<Figure[]> {
  writeFileSync(join(folder, "fastformula.yaml"), `format: 1\ndata: { source: ${name.toLowerCase()} }`);
  const workspace = await loadWorkspace(folder);
  const engine = await createEngine();
  const formula = compile(SOURCE, { catalog: workspace.catalog });
  const options = { contexts: { ASSIGNMENT_ID: IDS }, effectiveDate: DAY };
  const lines = (batch: Batch) => batch.column("line").map(String);

  const byRow = async () => {
    const found = await fetchEach();
    return lines(
      engine.runBatch(
        formula,
        {},
        { ...options, host: { item: (item, at) => found[Number(at.ASSIGNMENT_ID) - 1][item] } },
      ),
    );
  };
  const batched = async () => {
    const { host, close } = await connect(workspace, { database: address });
    return lines(await engine.runBatchAsync(formula, {}, { ...options, host }).finally(close));
  };
  checkAnswers("one query a row", await byRow(), EXPECTED);
  checkAnswers("runBatchAsync", await batched(), EXPECTED);

  const where = name === "SQLite" ? "in the process, so no round trip to save" : "over a local socket";
  return measure({
    work: `Five items from ${name}`,
    count: ROWS,
    unit: "rows",
    rounds: 5,
    baseline: { name: "one query a row", run: byRow, note: `a prepared join, ${where}` },
    contenders: [{ name: "runBatchAsync", run: batched, note: "a workspace's host" }],
  });
}

const suite: Suite = async () => {
  const folder = mkdtempSync(join(tmpdir(), "ff-bench-"));
  const skipped = (name: string, note: string) => [{ work: `Five items from ${name}`, name: "skipped", note }];
  try {
    const [server, file] = [await postgresql(), sqlite(folder)];
    return [
      ...(server ? await compare(server, folder) : skipped("PostgreSQL", "it is not installed")),
      ...(file ? await compare(file, folder) : skipped("SQLite", "npm test builds better-sqlite3")),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
};

export default suite;

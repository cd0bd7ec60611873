// What every source of HR rows must do alike.

import assert from "node:assert/strict";
import { compile, createEngine } from "fastformula";
import { connect } from "fastformula/node";
import { DATA, DAY, DEFINITIONS } from "./company.js";
import { DYNAMIC_VALUES, STATIC_VALUES, SYSTEM_DATE } from "./expected.js";
import { addKeyTests } from "./keys.js";
import { ODD_DATA, ODD_DEFINITIONS, ODD_FILES, ODD_VALUES } from "./odd-names.js";

export const engine = await createEngine();
const DEFAULTS = { number: "-1", text: "'-'", date: "'01-JAN-1900' (date)" };

/** Connects for the length of some work, which gets `run(source, assignment, day)` and `batch(source, assignments)`. */
export async function connected({ workspace, database, onNote }, work) {
  const { host, close } = await connect(workspace, { database, onNote });
  const build = (source) => compile(source, { catalog: workspace.catalog });
  const options = (ASSIGNMENT_ID, effectiveDate = DAY) => ({
    host,
    contexts: { ASSIGNMENT_ID },
    effectiveDate,
    systemDate: SYSTEM_DATE,
  });
  const run = async (source, id = 11, day = DAY) =>
    JSON.parse(JSON.stringify(await engine.runAsync(build(source), {}, options(id, day))));
  const batch = (source, ids) => engine.runBatchAsync(build(source), {}, options(ids));
  const read = async (item, id, day) => (await run(`x = ${item} RETURN x`, id, day)).x;
  try {
    return await work({ run, batch, read, host });
  } finally {
    await close();
  }
}

/** Reads the items in one formula. One that took its default is null. */
async function readAll({ workspace }, run, names, id) {
  const types = new Map(workspace.items().map(({ name, type }) => [name, type]));
  const defaults = names.filter((name) => !/^(SYS|SESSION_)DATE$/.test(name));
  const outputs = await run(
    `${defaults.map((name) => `DEFAULT FOR ${name} IS ${DEFAULTS[types.get(name)]}`).join("\n")}
     ${names.map((name) => `${defaults.includes(name) ? `IF ${name} WAS NOT DEFAULTED THEN` : ""} the_${name} = ${name}`).join("\n")}
     RETURN ${names.map((name) => `the_${name}`)}`,
    id,
  );
  return Object.fromEntries(names.map((name) => [name, outputs[`the_${name}`] ?? null]));
}

const FUNCTIONS = `
functions:
  COLLEAGUES: { returns: text, contexts: [PERSON_ID] }
`;
const MODULE = `export async function COLLEAGUES(person) {
  const rows = await this.rows("assignments", person, "person_id");
  return rows.map((row) => row.assignment_id).sort() + " " + (await this.item("per_last_name"));
}`;

export function addCommonTests(test, source) {
  let company;
  test.before(async () => {
    company = await source.create(DEFINITIONS + FUNCTIONS, DATA, { "functions.mjs": MODULE });
  });
  const on = (name, work) => test(`${source.name}: ${name}`, () => connected(company, work));

  on("every static item has its value", async ({ run }) => {
    assert.equal(Object.keys(STATIC_VALUES).length, 208);
    assert.deepEqual(await readAll(company, run, Object.keys(STATIC_VALUES)), STATIC_VALUES);
  });

  on("every dynamic item has its value, and there are no others", async ({ run }) => {
    const names = company.workspace.items().map(({ name }) => name);
    assert.deepEqual(
      await readAll(
        company,
        run,
        names.filter((name) => !(name in STATIC_VALUES)),
      ),
      DYNAMIC_VALUES,
    );
  });

  on("with only ids and a surname, the items that need no DEFAULT still have values", async ({ run }) => {
    const items = company.workspace.items();
    const values = await readAll(
      company,
      run,
      items.map(({ name }) => name),
      51,
    );
    assert.deepEqual(
      items.filter(({ name, defaultRequired }) => !defaultRequired && values[name] === null),
      [],
    );
    const { PER_FULL_NAME, ASG_NUMBER, ASG_PRIMARY, ASG_SALARY, PER_AGE, SUP_JOB, SHIFT_COUNT, SHIFT_HOURS } = values;
    assert.deepEqual([PER_FULL_NAME, ASG_NUMBER, ASG_PRIMARY, SHIFT_COUNT], ["Bare", "51", "Yes", "0"]);
    assert.deepEqual([ASG_SALARY, PER_AGE, SUP_JOB, SHIFT_HOURS], [null, null, null, null]);
  });

  on("a run sees the rows of its date, both ends included", async ({ read }) => {
    const statuses = ["2019-05-01", "2025-12-31T23:59:59", "2026-01-01", "2026-03-20", "2026-03-21"].map((day) =>
      read("ASG_STATUS", 11, day),
    );
    assert.deepEqual(await Promise.all(statuses), ["Old", "Old", "Active", "Active", "Suspended"]);
    assert.equal(await read("PER_LAST_NAME", 11, "2023-06-09"), "Quill");
    assert.equal(await read("PER_AGE", 11, "2026-03-16"), "36");
    assert.equal(await read("SHIFT_HOURS", 11, "2026-02-01"), "100");
  });

  on("items and globals follow CHANGE_CONTEXTS", async ({ run }) => {
    const source = `now = asg_salary * 0 + rate
      CHANGE_CONTEXTS(EFFECTIVE_DATE = '2025-06-01' (date)) before = asg_salary * rate
      CHANGE_CONTEXTS(ASSIGNMENT_ID = 12) other = asg_salary
      RETURN now, before, other`;
    assert.deepEqual(await run(source), { now: "0.12345678901234567890123", before: "3000", other: "5200" });
  });

  on("a date with no version says which dates there are", async ({ read, run }) => {
    const message =
      /assignment_id 11 .* no version on 2026-07-01; it has 2019-05-01 to 2025-12-31, 2026-01-01 to 2026-03-20, 2026-03-21 to 2026-06-30/;
    await assert.rejects(read("ASG_STATUS", 11, "2026-07-01"), {
      code: "NO_DATA_FOUND",
      variable: "ASG_STATUS",
      message,
    });
    assert.deepEqual(await run("DEFAULT FOR asg_status IS 'Gone' x = asg_status RETURN x", 11, "2026-07-01"), {
      x: "Gone",
    });
  });

  on("no row, several rows and a null give the guide's errors", async ({ read }) => {
    await assert.rejects(read("PER_ADR_CITY", 51), { code: "NO_DATA_FOUND" });
    await assert.rejects(read("ASG_JOB", 999), { code: "NO_DATA_FOUND", message: /no assignment 999/ });
    await assert.rejects(read("CON_LAST_NAME", 21), {
      code: "TOO_MANY_ROWS",
      message: /contacts has 2 rows for person 2/,
    });
    await assert.rejects(read("ASG_JOB", 51), { code: "NULL_DATA_FOUND" });
  });

  on("an id is only ever a value", async ({ read }) => {
    for (const id of ["11' OR '1'='1", '11"', "11,12", "{11}", "011", "9".repeat(30), "__proto__"]) {
      await assert.rejects(read("ASG_NUMBER", id), { code: "NO_DATA_FOUND" }, id);
    }
  });

  on("a missing context is an error, never a default", async ({ run }) => {
    await assert.rejects(run("DEFAULT FOR asg_job IS 'x' x = asg_job", null), {
      code: "HOST_ERROR",
      message: /no context ASSIGNMENT_ID/,
    });
  });

  on("a batch fails only the rows that have no data", async ({ batch }) => {
    const result = await batch("x = per_last_name + '/' + asg_number RETURN x", [11, 999, 21, 51, 11]);
    assert.deepEqual(result.column("x"), ["O'Dell/007-1", undefined, "Rao/21", "Bare/51", "O'Dell/007-1"]);
    assert.deepEqual(
      result.errors.map(({ row, code }) => [row, code]),
      [[1, "NO_DATA_FOUND"]],
    );
  });

  test(`${source.name}: a table that is wanted and absent is noted, once`, async () => {
    const notes = [];
    const place = await source.create("", { assignments: [1, 2].map((id) => ({ assignment_id: id, person_id: id })) });
    const formula = "DEFAULT FOR per_adr_city IS 'x' x = per_adr_city";
    await connected({ ...place, onNote: (note) => notes.push(note) }, ({ batch }) => batch(formula, [1, 2]));
    assert.match(notes.join("\n"), /^there is no .*addresses.*$/);
  });

  test(`${source.name}: an entry for one period is never dropped because its payroll is misspelt`, async () => {
    const definitions = `payrolls: { Monthly: { frequency: monthly, start: 2026-01-01 } }
elements: { Tip: { recurring: false } }`;
    const place = await source.create(definitions, {
      assignments: [{ assignment_id: 11, payroll: "Monthy" }],
      entries: [{ assignment_id: 11, element: "Tip", effective_from: "2026-03-02", pay_value: "5" }],
    });
    await assert.rejects(
      connected(place, ({ run }) => run("DEFAULT FOR tip_pay_value IS 0 x = tip_pay_value")),
      { code: "HOST_ERROR", message: /Monthy has none; did you mean Monthly/ },
    );
  });

  test(`${source.name}: __proto__ and constructor are ordinary in every section, column and cell`, async () => {
    const place = await source.create(ODD_DEFINITIONS, ODD_DATA, ODD_FILES);
    await connected(place, async ({ run }) => {
      const items = Object.keys(ODD_VALUES);
      const formula = `${items.map((item) => `DEFAULT FOR ${item} IS -1`).join("\n")}
        x = ${items.map((item) => `TO_TEXT(${item})`).join(" + ")} RETURN x`;
      assert.deepEqual(await run(formula, "__proto__"), { x: Object.values(ODD_VALUES).join("") });
      const calls = `CALL_FORMULA('__proto__', a < 'A' DEFAULT 0) CALL_FORMULA('constructor', b < 'B' DEFAULT 0)
        CHANGE_CONTEXTS(constructor = 'c') c = constructor() + GET_MESG('__proto__', 'constructor') RETURN a, b, c`;
      assert.deepEqual(await run(calls), { a: "1", b: "2", c: "called c said" });
      await assert.rejects(run("x = toString() RETURN x"), { message: /exports no function toString/ });
    });
    assert.deepEqual(Object.keys(Object.prototype), []);
  });

  addKeyTests(test, source, connected);

  on("a function reads items and rows", async ({ read }) => {
    assert.equal(await read("COLLEAGUES()"), "11,12 O'Dell");
  });
}

// The command and `runPayroll` are one driver over different sources. Whatever the order of the files and the number of
// workers, they must give the same run, and call a user's function once each time that a formula does.

import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { runPayroll } from "fastformula/hrms";
import { loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { csv, entry, filesOf, MONTHLY, staff } from "./support.js";

const IDS = Array.from({ length: 2600 }, (_, index) => index + 1);
const nameOf = (id) => `Name${id}`.padEnd(30, "x");
const PEOPLE = IDS.map((id) => ({ person_id: id, last_name: nameOf(id) }));
const ENTRIES = IDS.map((id) => entry(id, "Pay", { part: id % 100, note: "n".repeat(50) }));
const firstLast = ([first, ...others]) => [...others, first];

/** Assignment 100 and every hundredth divides by zero, and 7 and every hundredth after it gets a fatal message. */
const FILES = {
  "fastformula.yaml": `format: 1
${MONTHLY}globals: { G: { type: number, value: 100 } }
functions: { AUDIT: { returns: number, parameters: [{ name: who, type: text }] } }
elements:
  Pay: { formula: PAY, inputs: { Part: { unit: number }, Note: { unit: character } }, results: { no: { rule: fatal } } }
balances: { Gross: { dimensions: [ASG_RUN, ASG_YTD], add: [{ element: Pay }] } }`,
  "pay.ff": `DEFAULT FOR PER_LAST_NAME IS 'nobody' DEFAULT FOR ASG_SUP_FULL_NAME IS 'nobody' INPUTS ARE part
    pay = AUDIT(PER_LAST_NAME + ' under ' + ASG_SUP_FULL_NAME) * G / part
    IF part = 7 THEN (no = 'refused' RETURN no)
    RETURN pay`,
  "functions.mjs": `import { appendFileSync } from "node:fs";
    export function AUDIT(who) { appendFileSync("calls", who + "\\n"); return who.length; }`,
};

const rowsOf = (text) =>
  parse(text, { columns: true }).map((row) => Object.fromEntries(Object.entries(row).filter(([, cell]) => cell)));

function takeCalls(folder) {
  const path = join(folder, "calls");
  const calls = existsSync(path) ? readFileSync(path, "utf8").trim().split("\n") : [];
  rmSync(path, { force: true });
  return calls.sort();
}

for (const [title, changes, workers] of [
  ["files in order", {}, 1],
  ["two workers", {}, 2],
  ["an entry out of order", { entries: firstLast(ENTRIES) }, 2],
  ["a person out of order", { people: firstLast(PEOPLE) }, 1],
  [
    "cells that look like rows",
    { entries: ENTRIES.map((row) => ({ ...row, note: `\n${row.assignment_id},Pay,1,b`.repeat(6).trim() })) },
    3,
  ],
  [
    "a supervisor in another chunk",
    { assignments: staff(...IDS).with(1500, { ...staff(1501)[0], supervisor_id: 1 }) },
    1,
  ],
]) {
  test(`the command gives the run and the function calls of runPayroll: ${title}`, async () => {
    const data = { assignments: staff(...IDS), entries: ENTRIES, people: PEOPLE, ...changes };
    const tables = Object.entries(data).map(([name, rows]) => [`data/${name}.csv`, csv(rows)]);
    const folder = scratch({ ...FILES, ...Object.fromEntries(tables) });
    const due = data.assignments
      .map(({ person_id: id, supervisor_id: boss }) => `${nameOf(id)} under ${boss ? nameOf(boss) : "nobody"}`)
      .sort();

    const calls = [];
    const functions = { AUDIT: (who) => calls.push(who) && who.length };
    const { results, balances, messages, ...header } = await runPayroll(await loadWorkspace(folder), {
      period: "2025-01",
      data,
      functions,
    });
    assert.deepEqual([calls.sort(), header.failed], [due, 52]);
    assert.deepEqual(
      messages.slice(0, 2).map(({ code, line }) => `${code} ${line}`),
      ["NO 3", "DIVIDE_BY_ZERO 2"],
    );

    assert.equal(fastformula(`payroll --period 2025-01 --output out --workers ${workers}`, folder).status, 1);
    const files = filesOf(join(folder, "out"));
    assert.deepEqual(takeCalls(folder), due);
    assert.deepEqual(JSON.parse(files["run.json"]), header);
    assert.deepEqual(rowsOf(files["results.csv"]), results);
    assert.deepEqual(rowsOf(files["balances.csv"]), balances);
    assert.deepEqual(
      rowsOf(files["messages.csv"]),
      messages.map((each) => ({ ...each, line: String(each.line) })),
    );
  });
}

test.run();

// Streaming, workers and reading whole must give the same bytes, and those must be the ones of a model written apart.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { withoutHistory, writeCompany } from "../../../dist/bench/payroll/company.js";
import { ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { assertSameFiles, csv, entry, filesOf, MONTHLY, refusal, runFolder, staff } from "./support.js";

function rearrange(file, change) {
  const [header, ...lines] = readFileSync(file, "utf8").trimEnd().split("\n");
  writeFileSync(file, `${[header, ...change(lines)].join("\n")}\n`);
}

test("the example gives the files of the payroll written by hand, with any workers and in any order", async () => {
  const folder = join(scratch(), "company");
  const byHand = (period, ...opening) => {
    const output = join(folder, period);
    execFileSync(process.execPath, [`${ROOT}dist/bench/payroll/by-hand.js`, folder, period, output, ...opening]);
    return filesOf(output);
  };
  writeCompany(folder, 4000, "2023-04");
  const april = await runFolder(folder, { period: "2023-04" });
  assertSameFiles(withoutHistory(april.files), byHand("2023-04"));

  writeCompany(folder, 4000, "2023-05");
  const expected = byHand("2023-05", april.output);
  const may = { period: "2023-05", opening: april.output };
  const shared = await runFolder(folder, { ...may, workers: 3 });
  assert.deepEqual([shared.isStreamed, shared.canShard], [true, true]);
  assertSameFiles(withoutHistory(shared.files), expected);
  assertSameFiles(shared.files, (await runFolder(folder, may)).files);

  const elementOf = (line) => line.split(",")[1];
  rearrange(join(folder, "data/entries.csv"), (lines) =>
    lines.sort((a, b) => elementOf(a).localeCompare(elementOf(b))),
  );
  const unordered = await runFolder(folder, { ...may, workers: 2 });
  assert.equal(unordered.isStreamed, true);
  assertSameFiles(unordered.files, shared.files);
});

const COUNT = 3000;
const IDS = Array.from({ length: COUNT }, (_, index) => index + 1);
const PEOPLE = IDS.map((id) => ({ person_id: id, last_name: "x".repeat(20 + (id % 7)) }));
const ENTRIES = IDS.map((id) => entry(id, "Basic", { note: "n".repeat(50) }));

/** Each is paid the length of a name: their own, or their supervisor's. */
function company({ item = "PER_LAST_NAME", assignments = staff(...IDS), people = PEOPLE, entries = ENTRIES } = {}) {
  return scratch({
    "fastformula.yaml": `format: 1\n${MONTHLY}elements: { Basic: { formula: BASIC, inputs: { Note: { unit: character } } } }
balances: { Gross: { dimensions: [ASG_YTD, PER_YTD], add: [{ element: Basic }] } }`,
    "basic.ff": `DEFAULT FOR ${item} IS '?' x = LENGTH(${item}) RETURN x`,
    "data/assignments.csv": csv(assignments),
    "data/people.csv": csv(people),
    "data/entries.csv": csv(entries),
  });
}

const payOf = ({ files }) =>
  [...files["results.csv"].matchAll(/^(\d+),\d+,Basic,1,(\d+),/gm)].map(([, id, pay]) => `${id} ${pay}`);
const OWN_PAY = IDS.map((id) => `${id} ${20 + (id % 7)}`);

test("another table is streamed beside the assignments, or read whole if one row is out of place", async () => {
  const [first, ...others] = PEOPLE;
  for (const people of [
    [{ person_id: "visitor" }, ...PEOPLE],
    [...others, first],
    [PEOPLE.at(-1), ...PEOPLE.slice(0, -1)],
  ]) {
    const run = await runFolder(company({ people }), { workers: people.length > COUNT ? 2 : 1 });
    assert.deepEqual([run.isStreamed, payOf(run)], [true, OWN_PAY]);
  }
});

test("an item may read the rows of somebody in another part", async () => {
  const assignments = staff(...IDS).map((row) => ({ ...row, supervisor_id: COUNT + 1 - row.person_id }));
  const run = await runFolder(company({ item: "ASG_SUP_FULL_NAME", assignments }));
  assert.deepEqual(
    payOf(run),
    IDS.map((id) => `${id} ${20 + ((COUNT + 1 - id) % 7)}`),
  );
});

test("a person whose assignments stand apart is still one person", async () => {
  const run = await runFolder(company({ assignments: staff(...IDS.slice(0, -1), `${COUNT}/1`) }));
  assert.match(run.files["balances.csv"], /\n1,1,2025-01-31,21,42\n3000,1,2025-01-31,21,42\n/);
});

test("an entry is not lost where it stands among another worker's people", async () => {
  const [first, ...others] = ENTRIES;
  for (const entries of [
    [...others, first],
    others.toSpliced(1500, 0, first),
    [ENTRIES.at(-1), ...ENTRIES.slice(0, -1)],
  ]) {
    assert.deepEqual(payOf(await runFolder(company({ entries }), { workers: 2 })), OWN_PAY);
  }
});

test("cells with line breaks that look like rows do not mislead the workers", async () => {
  const note = (id) => `a\n${id},Basic,b\n${id},Basic,c\n${id},Basic,d\n${id},Basic,e`;
  const folder = company({ entries: IDS.map((id) => entry(id, "Basic", { note: note(id) })) });
  const alone = await runFolder(folder);
  assert.deepEqual(payOf(alone), OWN_PAY);
  assertSameFiles((await runFolder(folder, { workers: 3 })).files, alone.files);
});

test("strays are told of alike, with their lines, however the files are read", async () => {
  const entries = ENTRIES.toSpliced(2500, 0, entry("late", "Basic")).toSpliced(1500, 0, entry("middle", "Basic"));
  const folder = company({ entries });
  const opening = (await runFolder(folder)).output;
  rearrange(join(folder, "data/assignments.csv"), (lines) => lines.toSpliced(9, 1));
  const streamed = await runFolder(folder, { period: "2025-02", opening, workers: 2 });
  assert.deepEqual([streamed.isStreamed, streamed.canShard], [true, true]);
  assert.deepEqual(
    streamed.files["messages.csv"].match(/entries.csv,\d+/g),
    [11, 1502, 2503].map((line) => `entries.csv,${line}`),
  );
  assert.match(streamed.files["balances.csv"], /\n10,10,2025-01-31,23,23\n$/);
  rearrange(join(opening, "balances.csv"), (lines) => lines.reverse());
  rearrange(join(folder, "data/assignments.csv"), (lines) => lines.toSpliced(0, 0, "0,0,Monthly"));
  writeFileSync(join(folder, "data/entries.csv"), "0,Basic,\n", { flag: "a" });
  const held = await runFolder(folder, { period: "2025-02", opening, workers: 2 });
  assert.equal(held.files["messages.csv"], streamed.files["messages.csv"]);
  assert.equal(held.files["balances.csv"].replace(/^0,.*\n/m, ""), streamed.files["balances.csv"]);

  // A version of an assignment, far from its other, that changes nothing.
  rearrange(join(folder, "data/assignments.csv"), (lines) => [
    ...lines.map((line) => `${line},2025-0${line.startsWith("0,") ? 2 : 1}-01,`),
    "5,5,Monthly,,2024-12-31",
  ]);
  const file = join(folder, "data/assignments.csv");
  writeFileSync(file, readFileSync(file, "utf8").replace("payroll", "payroll,effective_from,effective_to"));
  const whole = await runFolder(folder, { period: "2025-02", opening });
  assert.deepEqual([held.isStreamed, whole.isStreamed], [true, false]);
  assertSameFiles(whole.files, held.files);
});

test("bad rows stop the run, and are named by their lines", async () => {
  const spoiled = (changes, workers) => refusal(() => runFolder(company(changes), { workers }));
  const withEntry = (row) => ({ entries: ENTRIES.toSpliced(2900, 0, { ...ENTRIES[2899], ...row }) });
  assert.match(
    await spoiled(withEntry({ pay_value: "1.2.3" }), 2),
    /entries.csv:2902: column pay_value: "1.2.3" is not a number/,
  );
  assert.match(await spoiled(withEntry({ element: "Basik" })), /entries.csv:2902: there is no element Basik/);
  assert.match(await spoiled(withEntry({})), /entries.csv:2902: .*overlap/);
  assert.match(
    await spoiled(withEntry({ assignment_id: "" })),
    /entries.csv:2902: a row of entries needs assignment_id/,
  );
  assert.match(await spoiled({ assignments: staff(1, 1) }), /assignments.csv:3: .*overlap/);
  assert.match(await spoiled({ assignments: staff(1, 2, "1/3") }), /assignments.csv:4: /);
  assert.match(await spoiled({ people: PEOPLE.toSpliced(5, 0, PEOPLE[5]) }), /people.csv:8: .*overlap/);
});

test.run();

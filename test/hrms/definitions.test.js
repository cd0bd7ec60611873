// Each case is a workspace with one mistake, and the place, code and words that report it.

import assert from "node:assert/strict";
import Module from "node:module";
import { connect, loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { folderOf } from "./support/sources.js";

const load = (yaml, files) => loadWorkspace(folderOf({ "fastformula.yaml": `format: 1\n${yaml}`, ...files }));

function refused(name, yaml, files, place, code, words) {
  test(name, () =>
    assert.rejects(load(yaml, files).then(connect), ({ problems, stack }) => {
      assert.deepEqual(
        problems?.map(({ file, line, code }) => [line ? `${file}:${line}` : file, code]),
        [[place, code]],
        stack,
      );
      assert.match(`${problems[0].message}; ${problems[0].hint}`, words);
      return true;
    }),
  );
}

const inYaml = (name, yaml, line, code, words) => refused(name, yaml, {}, `fastformula.yaml:${line}`, code, words);
const root = (name, text, line, code, words) =>
  refused(name, "", { "fastformula.yaml": text }, `fastformula.yaml:${line}`, code, words);
const inTable = (name, yaml, table, text, line, code, words) =>
  refused(name, yaml, { [`data/${table}.csv`]: text }, `data/${table}.csv:${line}`, code, words);

root("no format", "name: x", 1, "MISSING_KEY", /needs format/);
root("an empty file", "", 1, "MISSING_KEY", /needs format/);
root("a list", "- format", 1, "BAD_VALUE", /found a list/);
root("a later format, whatever keys it has", "new: 1\nformat: 2", 2, "UNKNOWN_FORMAT", /format 2.*upgrade/);
inYaml("broken YAML", "globals:\n  A: {type: text\nx", 4, "BAD_FILE", /flow map/i);
inYaml("an unknown section", "global:", 2, "UNKNOWN_KEY", /did you mean globals/);
inYaml(
  "an unknown key",
  "globals:\n  A:\n    type: text\n    valeu: x",
  5,
  "UNKNOWN_KEY",
  /valeu in globals.A; did you mean value/,
);
inYaml("a missing key", "globals:\n  A:\n    value: x", 3, "MISSING_KEY", /needs type: one of: number, text, date/);
inYaml(
  "a wrong choice",
  "globals:\n  A:\n    type: string",
  4,
  "BAD_VALUE",
  /expected one of: number, text, date, but found "string"/,
);
inYaml(
  "a value of the wrong type",
  "globals:\n  A:\n    type: number\n    value: 1,5",
  5,
  "BAD_VALUE",
  /expected a number/,
);
inYaml(
  "a day that does not exist",
  "globals:\n  A: {type: text, value: x, from: 2025-02-29}",
  3,
  "BAD_VALUE",
  /expected a date/,
);
inYaml(
  "an end before the start",
  "globals:\n  A: {type: text, value: x, from: 2025-02-02, to: 2025-02-01}",
  3,
  "BAD_DATES",
  /before it starts/,
);
inYaml("a global with no value", "globals:\n  A: {type: text}", 3, "BAD_VALUE", /either value, or versions/);
inYaml(
  "versions that share one day",
  "globals:\n  A:\n    type: number\n    versions:\n      - {value: 2, from: 2026-01-01}\n      - {value: 1, to: 2026-01-01}",
  6,
  "OVERLAP",
  /2026-01-01 onwards, and up to 2026-01-01 \(fastformula.yaml:7:9\); end the earlier one on 2025-12-31/,
);
refused(
  "a setting outside the root file",
  "",
  { "definitions/a.yaml": "currency: GBP" },
  "definitions/a.yaml:1",
  "UNKNOWN_KEY",
  /currency/,
);
refused(
  "a name defined in two files",
  "grade_rates: {Day Rate: }",
  { "definitions/more/a.yml": "\ngrade_rates: {DAY_RATE: }" },
  "definitions/more/a.yml:2",
  "DUPLICATE_NAME",
  /already defined at fastformula.yaml:2/,
);

const FILES = { "formulas/a.ff": "x = 1", "formulas/b.ff": "x = 2" };
refused(
  "formula versions that overlap",
  "formulas:\n  F:\n    versions:\n    - {file: formulas/a.ff}\n    - {file: formulas/b.ff, from: 2026-01-01}",
  FILES,
  "fastformula.yaml:6",
  "OVERLAP",
  /formula F/,
);
inYaml("a formula file that is not there", "formulas:\n  F: {file: f.ff}", 3, "FILE_NOT_FOUND", /f.ff/);
refused(
  "two files with one formula name",
  "",
  { ...FILES, "formulas/c.ff": "/* Formula Name: a */" },
  "formulas/c.ff",
  "DUPLICATE_NAME",
  /formulas\/a.ff/,
);

const withFunction = (more) => `functions:\n  F:\n    returns: number\n    ${more}`;
const parameters = (...list) =>
  withFunction(`parameters:${list.map((more, index) => `\n      - {name: p${index}, type: text${more}}`).join("")}`);
inYaml(
  "contexts on an external function",
  withFunction("class: external\n    contexts: [ASSIGNMENT_ID]"),
  6,
  "BAD_VALUE",
  /takes no contexts/,
);
inYaml("an unknown context", withFunction("contexts: [ASIGNMENT_ID]"), 5, "UNKNOWN_NAME", /did you mean ASSIGNMENT_ID/);
inYaml("continuing but not optional", parameters(", continuing: true"), 6, "BAD_VALUE", /must also be optional/);
inYaml(
  "continuing but not last",
  parameters(", optional: true, continuing: true", ", optional: true"),
  6,
  "BAD_VALUE",
  /must be the last/,
);
inYaml("required after optional", parameters(", optional: true", ""), 7, "BAD_VALUE", /follows an optional/);
inYaml(
  "an alias that is another function",
  `${withFunction("alias: g")}\n  G: {returns: text}`,
  6,
  "DUPLICATE_NAME",
  /G is already defined/,
);
inYaml("an alias that is a built-in", withFunction("alias: round"), 5, "DUPLICATE_NAME", /built-in/);
inYaml("functions with no module", withFunction(""), 3, "FILE_NOT_FOUND", /no module functions.mjs/);
refused(
  "a module that throws",
  withFunction(""),
  { "functions.mjs": "oops(" },
  "functions.mjs",
  "BAD_MODULE",
  /SyntaxError/,
);

inYaml(
  "an input value that gives an element's item",
  "elements:\n  Car:\n    inputs:\n      Count: {unit: number}",
  5,
  "DUPLICATE_NAME",
  /CAR_COUNT, as does the element Car/,
);
inYaml(
  "two elements that give one name",
  "elements:\n  A B: {inputs: {C: {unit: money}}}\n  A: {inputs: {B C: {unit: money}}}",
  4,
  "DUPLICATE_NAME",
  /A_B_C/,
);
inYaml(
  "a static item's name",
  "elements:\n  Asg: {inputs: {Salary: {unit: money}}}",
  3,
  "DUPLICATE_NAME",
  /ASG_SALARY, as does a static/,
);
inYaml(
  "a global with an item's name",
  "globals: {TAX: {type: number, value: 1}}\nbalances: {Tax: {dimensions: [ASG_RUN], default_dimension: ASG_RUN}}",
  2,
  "DUPLICATE_NAME",
  /balance Tax/,
);
inYaml(
  "a default dimension that the balance lacks",
  "balances: {Tax: {dimensions: [ASG_RUN], default_dimension: ASG_YTD}}",
  2,
  "UNKNOWN_NAME",
  /ASG_YTD/,
);
inYaml(
  "a default above the max",
  "elements: {A: {inputs: {B: {unit: money, default: 10, max: 9}}}}",
  2,
  "BAD_VALUE",
  /outside/,
);
inYaml(
  "a segment on a column of another type",
  "flexfields: {assignments: {Salary: }}",
  2,
  "DUPLICATE_NAME",
  /already holds a number/,
);
inYaml(
  "two statements in a query",
  "items: {A: {type: text, query: 'SELECT 1; COMMIT'}}",
  2,
  "BAD_VALUE",
  /one statement/,
);
inYaml(
  "an unknown context in a query",
  "items: {A: {type: text, query: 'SELECT :WHO'}}",
  2,
  "UNKNOWN_NAME",
  /no context WHO/,
);

const inputs = (count) =>
  `elements: {A: {inputs: {${Array.from({ length: count }, (_, index) => `V${index}: {unit: money}`)}}}}`;
inYaml("16 input values", inputs(16), 2, "BAD_VALUE", /the most is 15/);
test("15 input values", async () => assert.equal((await load(inputs(15))).items("A_V%_ENTRY_VALUE").length, 15));

const inUserTable = (name, match, text, line, code, words) =>
  refused(
    name,
    `tables: {T: {match: ${match}, columns: {Rate: {type: number}}, file: t.csv}}`,
    { "t.csv": text },
    `t.csv:${line}`,
    code,
    words,
  );
inUserTable("table rows that differ only in case", "exact", "row,rate\na,1\nA,2", 3, "OVERLAP", /t.csv:2/);
inUserTable("ranges that share an end", "range", "low,high,rate\n0,10,1\n10,20,2", 3, "OVERLAP", /t.csv:2/);
inUserTable("a range inside an open one", "range", "low,high,rate\n5,6,2\n,100,1", 2, "OVERLAP", /t.csv:3/);
inUserTable("a range given twice", "range", "low,high,rate\n0,10,1\n0,10,2", 3, "OVERLAP", /t.csv:2/);
inUserTable("a backward range", "range", "low,high,rate\n9,1,1", 2, "BAD_VALUE", /below its start/);
inUserTable("a table's file without its column", "exact", "row\na", 1, "MISSING_KEY", /needs rate/);
inUserTable("a bad cell in a table", "exact", "row,rate\na,high", 2, "BAD_CELL", /column rate: "high" is not a number/);

const DATED = "assignment_id,effective_from,effective_to\n";
const ELEMENTS =
  "elements: {Pay: {inputs: {Amount: {unit: money}}}, Car: {inputs: {Amount: {unit: character}, Model: {unit: character}}}}";
inTable(
  "HR rows that overlap",
  "",
  "assignments",
  `${DATED}1,2020-01-01,\n2,2020-01-01,\n1,2021-01-01,`,
  4,
  "OVERLAP",
  /assignment_id 1 .*assignments.csv:2/,
);
inTable("an undated row given twice", "", "people", "person_id\n1\n1", 3, "OVERLAP", /all dates/);
inTable(
  "a row that ends before it starts",
  "",
  "assignments",
  `${DATED}1,2020-01-02,2020-01-01`,
  2,
  "BAD_DATES",
  /before/,
);
inTable("a row with no key", "", "assignments", "assignment_id,salary\n,1", 2, "MISSING_KEY", /needs assignment_id/);
inTable("a misspelt column", "", "assignments", "assignment_id,Salry\n1,1", 1, "UNKNOWN_KEY", /did you mean salary/);
inTable(
  "another name for the dates",
  "",
  "assignments",
  "assignment_id,Effective Start Date\n1,2020-01-01",
  1,
  "UNKNOWN_KEY",
  /effective_from/,
);
inTable("a ragged row", "", "assignments", "assignment_id,salary\n1,1\n2,1,000", 3, "BAD_CELL", /3 cells/);
inTable("a flag that is neither", "", "people", "person_id,disabled\n1,maybe", 2, "BAD_VALUE", /yes or no/);
inTable(
  "an ambiguous date",
  "",
  "people",
  "person_id,hire_date\n1,03/04/2024",
  2,
  "BAD_CELL",
  /under data, put date_order: dmy for 2024-04-03/,
);
inTable(
  "an entry of an unknown element",
  ELEMENTS,
  "entries",
  "assignment_id,element\n1,Pai",
  2,
  "UNKNOWN_NAME",
  /did you mean Pay/,
);
inTable(
  "a value that the element does not take",
  ELEMENTS,
  "entries",
  "assignment_id,element,model\n1,Pay,X",
  2,
  "BAD_VALUE",
  /no input value model/,
);
inTable(
  "text where this element takes money",
  ELEMENTS,
  "entries",
  "assignment_id,element,amount\n1,Car,big\n1,Pay,big",
  3,
  "BAD_VALUE",
  /a number/,
);
inTable(
  "two entries where one is allowed",
  ELEMENTS,
  "entries",
  "assignment_id,element\n1,Pay\n1,Car\n1,PAY",
  4,
  "OVERLAP",
  /\(Pay\)/,
);
refused(
  "a misspelt table",
  "",
  { "data/asignments.csv": "" },
  "data/asignments.csv",
  "UNKNOWN_KEY",
  /did you mean assignments/,
);

refused(
  "a grade that differs only in case from its rate's",
  "grade_rates: { Day: }",
  {
    "data/assignments.csv": "assignment_id,grade\n1,Senior\n2,junior",
    "data/grade_rates.csv": "grade,rate\nJunior,Day",
  },
  "data/assignments.csv:3",
  "UNKNOWN_NAME",
  /the grade junior is Junior elsewhere/,
);

for (const id of ["7", "007.0"]) {
  const files = {
    "data/assignments.csv": "assignment_id\n007",
    "data/events.csv": `assignment_id,event_date\n${id},2020-01-01`,
  };
  refused(`the id 007 saved as ${id}`, "", files, "data/events.csv:2", "UNKNOWN_NAME", /is 007 in assignments/);
}

test("choices and flags may be in any case", async () => {
  const workspace = await load("elements: {A: {multiple_entries: True, recurring: no, inputs: {B: {unit: Date}}}}");
  assert.deepEqual(
    workspace
      .items("A_B_%")
      .map(({ name, type }) => `${name} ${type}`)
      .slice(0, 2),
    ["A_B_DEFAULT date", "A_B_MAX date"],
  );
  assert.equal(workspace.model.elements.get("A").recurring, false);
});

test("names and ids that lead nowhere are noted, but not a grade that merely has no rate", async () => {
  const notes = [];
  const files = {
    "data/assignments.csv": "assignment_id,grade,payroll,supervisor_id\n1,Director,monthly,8\n2,Junoir,Monthy,9",
    "data/grade_rates.csv": "grade,rate\nJunior,Day",
    "data/people.csv": "person_id\n1",
  };
  const workspace = await load("grade_rates: { Day: }\npayrolls: { Monthly: { frequency: monthly } }", files);
  await connect(workspace, { onNote: (note) => notes.push(note.replace(/.*assignments.csv:/, "")) });
  assert.deepEqual(notes, [
    "3: the payroll Monthy is in no other table; did you mean Monthly?",
    "3: the grade Junoir is in no other table; did you mean Junior?",
    "2: supervisor_id 8 is not in people, the first of 2 such",
  ]);
});

test("a monthly calendar and a tax year start by the 28th", async () => {
  for (const yaml of ["tax_year_starts: 03-DD", "payrolls: {M: {frequency: monthly, start: 2026-03-DD}}"]) {
    await load(yaml.replace("DD", "28"));
    await assert.rejects(load(yaml.replace("DD", "29")), /28.*BAD_VALUE/);
  }
});

test("a database's time-out is at most a day", async () => {
  const waiting = (seconds) =>
    load(`data: {source: sqlite, environment: FF_UNSET, timeout_seconds: ${seconds}}`).then(connect);
  await assert.rejects(waiting(86_400), /FF_UNSET must hold/);
  await assert.rejects(waiting(86_401), /at most 86400/);
});

test("a driver that is not installed is named, with the command that installs it", async () => {
  const { _resolveFilename: resolve } = Module;
  const workspaces = [await load("data: {source: sqlite}"), await load("data: {source: postgresql}")];
  Module._resolveFilename = (name, ...rest) => resolve(/^(pg|better-sqlite3)$/.test(name) ? "./absent" : name, ...rest);
  try {
    await assert.rejects(connect(workspaces[0], { database: "hr.db" }), /npm install better-sqlite3@12/);
    await assert.rejects(connect(workspaces[1], { database: "postgresql:///hr?host=/absent" }), /npm install pg/);
  } finally {
    Module._resolveFilename = resolve;
  }
});

test("a root file that ends in .yml is not passed over", () =>
  assert.rejects(loadWorkspace(folderOf({ "fastformula.yml": "format: 1" })), /rename this file fastformula.yaml/));

test("one load reports every mistake", () =>
  assert.rejects(
    load("currency: [a]\nglobals: {A: {}}", { "definitions/a.yaml": "x: 1" }),
    ({ problems }) => problems.length === 3,
  ));

test("columns, files and rows that are never read are noted", async () => {
  const notes = [];
  const files = {
    "data/assignments.csv": "assignment_id,colour\n1,red",
    "data/events.csv": "assignment_id,event_date\n7,2020-01-01",
    "data/other.csv": "",
  };
  await connect(await load("", files), { onNote: (note) => notes.push(note) });
  assert.match(
    notes.join("\n"),
    /other.csv: there is no table other.*\n.*column colour is unknown.*\n.*events.csv:2: assignment_id 7 is not in assignments/,
  );
});

test.run();

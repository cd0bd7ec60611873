import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { check, compile, createEngine } from "fastformula";
import { createWorkspace } from "fastformula/hrms";
import { connect, loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { parse } from "yaml";
import { folderOf } from "./support/sources.js";

const engine = await createEngine();
const workspaceOf = (yaml, formulas) =>
  createWorkspace({ documents: [{ file: "fastformula.yaml", content: parse(`format: 1\n${yaml}`) }], formulas });

/** Gives a function that works out an expression for assignment 1 on a day. */
function evaluator(workspace, options) {
  const host = workspace.createHost(options);
  return (expression, effectiveDate) => {
    const formula = compile(`x = ${expression} RETURN x`, { catalog: workspace.catalog });
    return String(engine.run(formula, {}, { host, effectiveDate, contexts: { ASSIGNMENT_ID: 1 } }).x);
  };
}

test("the run's date picks a formula's version, and that of one which it calls", () => {
  const workspace = workspaceOf(
    "formulas: {Pay Rate: {versions: [{file: a.ff, from: 2025-01-01, to: 2025-06-30}, {file: b.ff, from: 2026-01-01}]}}",
    [
      { file: "a.ff", source: "x = 1 RETURN x" },
      { file: "b.ff", source: "x = 2 RETURN x" },
      { file: "formulas/outer.ff", source: "CALL_FORMULA('pay rate', x < 'X' DEFAULT 0) RETURN x" },
      { file: "formulas/c.ff", source: "/* Formula Name: Broken */\nx = y" },
    ],
  );
  const run = (name, effectiveDate) =>
    String(engine.run(workspace.formula(name), {}, { effectiveDate, host: workspace.createHost() }).x);
  assert.deepEqual(
    [run("PAY_RATE", "2025-06-30"), run("pay rate", "2026-01-01"), run("outer", "2025-01-01")],
    ["1", "2", "1"],
  );
  assert.throws(() => run("Pay Rate", "2025-07-01"), /2025-01-01.*2025-06-30.*2026-01-01/);
  assert.throws(() => workspace.formula("broken"), { name: "CompileError", message: /^formulas\/c.ff:2:5/ });
  assert.equal(workspace.formula("absent"), undefined);
});

test("a global has the value of the day, and says which days it has", () => {
  const value = evaluator(
    workspaceOf("globals: {CAP: {type: number, versions: [{value: 2, from: 2026-01-01}, {value: 1, to: 2024-12-31}]}}"),
  );
  assert.deepEqual([value("cap", "2024-12-31"), value("cap", "2026-01-01")], ["1", "2"]);
  assert.throws(() => value("cap", "2025-05-05"), {
    code: "NO_DATA_FOUND",
    message: /it has up to 2024-12-31, 2026-01-01 onwards/,
  });
  assert.throws(() => value("cap"), /needs an effectiveDate/);
});

test("YAML's numbers keep their digits, and its text its zeros", async () => {
  const yaml =
    "format: 1\nglobals: {A: {type: number, value: 0.30000000000000000001}, B: {type: text, value: 007}}\nlookups: {L: {01: no}}";
  const value = evaluator(await loadWorkspace(folderOf({ "fastformula.yaml": yaml })));
  assert.deepEqual(
    [value("a"), value("b"), value("GET_LOOKUP_MEANING('l', '01')")],
    ["0.30000000000000000001", "007", "no"],
  );
});

test("lookups and messages", () => {
  const value = evaluator(workspaceOf("lookups: {SIZE: {S: Small}}\nmessages: {PAY: {LOW: 'Below &LIMIT'}}"));
  assert.equal(value("GET_LOOKUP_MEANING('SIZE', 'S')"), "Small");
  assert.equal(value("GET_LOOKUP_MEANING('SIZE', 's', 'none')"), "none");
  assert.throws(() => value("GET_LOOKUP_MEANING('SIZES', 'S')"), {
    code: "NO_DATA_FOUND",
    message: /did you mean SIZE/,
  });
  assert.equal(value("GET_MESG('PAY', 'LOW', 'LIMIT', '5')"), "Below 5");
});

const TABLES = `tables:
  Wage Rates:
    columns: {Day Rate: , Night Rate: }
    rows:
      - {row: Cook, to: 2025-12-31, values: {Day Rate: "10.50"}}
      - {row: Cook, from: 2026-01-01, values: {Day Rate: "11"}}
      - {row: Cook, from: 2025-06-01, values: {Night Rate: "15"}}
  Bands:
    match: range
    columns: {Rate: {type: number}}
    rows:
      - {high: 0, values: {Rate: 0}}
      - {low: 0.01, high: 100, to: 2025-12-31, values: {Rate: 20}}
      - {low: 0.01, high: 150, from: 2026-01-01, values: {Rate: 21}}
      - {low: 200, values: {Rate: 40}}`;

test("each cell of a user table has its own dates", () => {
  const value = evaluator(workspaceOf(TABLES));
  assert.equal(value("GET_TABLE_VALUE('WAGE RATES', 'day rate', 'cook')", "2025-12-31"), "10.50");
  assert.equal(value("GET_TABLE_VALUE('Wage Rates', 'Day Rate', 'Cook', '01-JAN-2026' (date))", "2025-01-01"), "11");
  assert.equal(value("GET_TABLE_VALUE('Wage Rates', 'Night Rate', 'Cook')", "2026-01-01"), "15");
  assert.throws(
    () => value("GET_TABLE_VALUE('Wage Rates', 'Night Rate', 'Cook')", "2025-05-31"),
    /it has 2025-06-01 onwards/,
  );
  assert.throws(() => value("GET_TABLE_VALUE('Wage Rates', 'Day Rate', 'Chef')", "2025-05-31"), {
    code: "NO_DATA_FOUND",
  });
  assert.equal(value("GET_TABLE_VALUE('Wage Rates', 'Day Rate', 'Chef', 'none')", "2025-05-31"), "none");
});

test("a range holds both its ends, and a gap holds nothing", () => {
  const value = evaluator(workspaceOf(TABLES));
  const band = (number, day = "2025-01-01") => value(`GET_TABLE_VALUE('Bands', 'Rate', '${number}', 'gap')`, day);
  const numbers = ["-5", "0", ".005", ".01", "100", "100.0000000000000000001", "200", "1E20"];
  assert.deepEqual(
    numbers.map((number) => band(number)),
    ["0", "0", "gap", "20", "20", "gap", "40", "40"],
  );
  assert.equal(band("150", "2026-01-01"), "21");
  assert.throws(() => band("ten"), { code: "INVALID_NUMBER" });
});

const FUNCTIONS = `${TABLES}
globals: {CAP: {type: number, value: 9}}
functions:
  DESCRIBE:
    alias: SHOW
    returns: text
    definition: describeCall
    contexts: [ASSIGNMENT_ID, EFFECTIVE_DATE]
    parameters: [{name: first, type: number}, {name: more, type: text, optional: true, continuing: true}]
  HALVES: {returns: number, class: external, parameters: [{name: rest, type: number, mode: out}]}
  READS: {returns: text}
  WRITES: {returns: text}
  MISSING: {returns: text}`;

test("a function gets its contexts and then its parameters, and data that it cannot change", () => {
  const workspace = workspaceOf(FUNCTIONS);
  const functions = {
    describeCall: (...args) => args.join("|"),
    halves() {
      this.setOut("REST", "0.5");
      return 3;
    },
    READS() {
      return [this.item("asg_job"), this.global("cap"), this.table("Bands", "Rate", 5), this.effectiveDate].join("|");
    },
    WRITES() {
      this.rows("assignments", 1)[0].job = "Boss";
    },
  };
  const evaluate = evaluator(workspace, { functions, data: { assignments: [{ assignment_id: 1, job: "Cook" }] } });
  const value = (expression) => evaluate(expression, "2026-02-03");
  assert.equal(value("DESCRIBE(1.50)"), "1|2026-02-03|1.5");
  assert.equal(value("SHOW(2, 'a', 'b', 'c')"), "1|2026-02-03|2|a|b|c");
  assert.equal(value("HALVES(rest) + rest"), "3.5");
  assert.throws(() => value("WRITES()"), { code: "HOST_ERROR", message: /read only/ });
  assert.equal(value("READS()"), "Cook|9|21|2026-02-03");
  assert.throws(() => value("MISSING()"), { code: "HOST_ERROR", message: /exports no function MISSING/ });
  assert.throws(() => value("DESCRIBE()"), { name: "CompileError" });
});

test("loading a workspace runs no module and reads no HR rows", async () => {
  const folder = folderOf({
    "fastformula.yaml": "format: 1\nfunctions: {F: {returns: text}}",
    "functions.js": "globalThis.loads = (globalThis.loads ?? 0) + 1; module.exports = { F: () => 'from CommonJS' };",
    "data/people.csv": "person_id\n1\n1",
    "formulas/deep/f.txt": "x = F() RETURN x",
    "inner/fastformula.yaml": "format: 1",
    "inner/f.ff": "",
  });
  const workspace = await loadWorkspace(join(folder, "formulas/deep/f.txt"));
  assert.equal(workspace.formula("f").versions.length, 1);
  assert.equal(globalThis.loads, undefined);
  await assert.rejects(connect(workspace), /people.csv:3/);
  assert.equal(globalThis.loads, 1);
});

test("with no DEFAULT, a static item is a warning and an entry value an error", () => {
  const { catalog } = workspaceOf("elements: {Wage: {inputs: {Rate: {unit: money}}}}");
  const severities = (item) => check(`x = ${item} RETURN x`, { catalog }).map(({ severity }) => severity);
  const items = [
    "asg_salary",
    "asg_number",
    "sysdate",
    "wage_rate_entry_value",
    "wage_rate",
    "wage_count",
    "asg_salry",
  ];
  assert.deepEqual(items.map(severities), [["warning"], [], [], ["error"], ["warning"], [], ["error"]]);
});

test("a payroll's own calendar numbers its periods by pay day in the tax year", () => {
  const period = (payroll, day) => {
    const workspace = workspaceOf(`legislation: GB\npayrolls: {P: {${payroll}}}`);
    const value = evaluator(workspace, { data: { assignments: [{ assignment_id: 1, payroll: "P" }] } });
    return ["NAME", "NUMBER", "START_DATE", "END_DATE", "DATE_PAID"]
      .map((part) => value(`pay_proc_period_${part}`, day))
      .join(" ");
  };
  const monthly = "frequency: monthly, start: 2023-01-01";
  assert.equal(period(monthly, "2023-04-01"), "2023-04 1 2023-04-01 2023-04-30 2023-04-30");
  assert.equal(period(`${monthly}, date_paid: -1`, "2024-02-29"), "2024-02 11 2024-02-01 2024-02-29 2024-02-28");
  assert.equal(
    period("frequency: monthly, start: 2023-02-28", "2023-04-27"),
    "2023-04 1 2023-03-28 2023-04-27 2023-04-27",
  );
  const weekly = "frequency: weekly, start: 2023-04-01";
  assert.equal(period(weekly, "2023-04-07"), "2023-04-07 1 2023-04-01 2023-04-07 2023-04-07");
  assert.equal(period(weekly, "2024-04-01"), "2024-04-05 53 2024-03-30 2024-04-05 2024-04-05");
  assert.equal(
    period("frequency: four-weekly, start: 2023-04-01", "2023-04-29"),
    "2023-05-26 2 2023-04-29 2023-05-26 2023-05-26",
  );
  assert.throws(() => period(weekly, "2023-03-31"), /it has 2023-04-01 onwards/);
});

test("one born on 29 February is a year older on the last day of February", () => {
  const data = {
    people: [{ person_id: 1, date_of_birth: "2004-02-29" }],
    assignments: [{ assignment_id: 1, person_id: 1 }],
  };
  const value = evaluator(workspaceOf(""), { data });
  assert.deepEqual(
    ["2022-02-27", "2022-02-28", "2024-02-28", "2024-02-29"].map((day) => value("per_age", day)),
    ["17", "18", "19", "20"],
  );
});

test("__proto__ and constructor are ordinary names", async () => {
  const yaml = `format: 1
lookups: {__proto__: {__proto__: odd}}
globals: {__proto__: {type: text, value: global}}
elements: {Car: {inputs: {constructor: {unit: money, default: 4}, __proto__: {unit: money}}}}
tables: {constructor: {columns: {__proto__: }, file: t.csv}}`;
  const workspace = await loadWorkspace(
    folderOf({ "fastformula.yaml": yaml, "t.csv": "row,__proto__\n__proto__,cell" }),
  );
  const entry = { assignment_id: 1, element: "Car", ["__proto__"]: 5 };
  const value = evaluator(workspace, { data: { assignments: [{ assignment_id: 1 }], entries: [entry] } });
  assert.equal(
    value("GET_LOOKUP_MEANING('__proto__', '__proto__') + GET_TABLE_VALUE('constructor', '__proto__', '__proto__')"),
    "oddcell",
  );
  assert.equal(value('"__proto__" + TO_TEXT(car_constructor + "car___proto__")'), "global9");
  assert.throws(() => value("GET_LOOKUP_MEANING('__proto__', 'constructor')"), { code: "NO_DATA_FOUND" });
});

test("a key in another spelling fails the run that follows it, where nothing checked the rows together", async () => {
  const workspace = await loadWorkspace(folderOf({ "fastformula.yaml": "format: 1" }));
  const data = {
    assignments: [{ assignment_id: 1, person_id: "7", location: "head office", job: "Cook" }],
    people: [{ person_id: "007" }],
    locations: [{ location: "Head Office" }],
    jobs: [{ job: "Porter" }],
  };
  const value = evaluator(workspace, { data });
  assert.throws(() => value("per_last_name"), { code: "HOST_ERROR", message: /7 is 007 in people/ });
  assert.throws(() => value("loc_adr_city"), { code: "HOST_ERROR", message: /is Head Office in locations/ });
  assert.throws(() => value("asg_job_date_from"), { code: "NO_DATA_FOUND" });
});

test("a workspace survives JSON, for a page", async () => {
  const { sources, catalog } = await loadWorkspace("examples/starter");
  const copy = createWorkspace(JSON.parse(JSON.stringify(sources)));
  assert.deepEqual(copy.catalog, catalog);
  assert.equal(evaluator(copy)("GET_TABLE_VALUE('Long Service', 'Award', '7')"), "250");
});

test("rows that a program gives are checked too", () => {
  const host = (data) => () => workspaceOf("").createHost({ data });
  assert.throws(
    host({ assignments: [{ assignment_id: 1 }, { assignment_id: 2, salary: "lots" }] }),
    /assignments:2: salary: expected a number/,
  );
  assert.throws(host({ people: [{ person_id: 1, surname: "X" }] }), /unknown column surname/);
  assert.throws(host({ peeple: [] }), /did you mean people/);
  assert.throws(host({ people: [{ person_id: 1 }, { person_id: "1" }] }), /OVERLAP/);
});

test("the JSON Schema describes the keys and refuses others", () => {
  const schema = JSON.parse(
    readFileSync(createRequire(import.meta.url).resolve("fastformula/workspace.schema.json"), "utf8"),
  );
  const global = schema.properties.globals.additionalProperties;
  assert.deepEqual(
    [schema.additionalProperties, global.additionalProperties, global.required],
    [false, false, ["type"]],
  );
  assert.deepEqual(global.properties.type.enum, ["number", "text", "date"]);
  assert.deepEqual(schema.properties.grade_rates.additionalProperties.type, ["object", "null"]);
});

test.run();

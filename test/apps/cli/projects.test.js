import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const PAY =
  "/* Formula Name: XX_PAY */\nDEFAULT FOR worked_hours IS 0\nINPUTS ARE worked_hours\npay = worked_hours * RATE\nRETURN pay";
const FOLDER = {
  "shared/hourly.txt": PAY,
  "absence/good.ff": "CALL_FORMULA('XX_PAY', 8 > 'worked_hours', total < 'pay' DEFAULT 0)\nRETURN total",
  "absence/slip.ff": "CALL_FORMULA('XX_PAY', 8 > 'hours', total < 'pay' DEFAULT 0)\nRETURN total",
  "top.ff": "\nEXECUTE('GOOD')\nEXECUTE('GONE')",
  "tests/good.test.yaml": "given: { items: { RATE: 10 } }\ncases:\n  - { name: eight hours, expect: { total: 80 } }",
};

const json = (args, where) => JSON.parse(fastformula(args, where).stdout);
const warningsOf = (args, where) =>
  json(`${args} --json`, where).flatMap(({ file, severity, code }) => (severity === "info" ? [] : `${file} ${code}`));

test("a folder is a project for check and test, whatever its subfolders", () => {
  assert.deepEqual(warningsOf("check .", FOLDER), ["absence/slip.ff UNKNOWN_CALL_INPUT", "top.ff UNKNOWN_FORMULA"]);
  assert.equal(fastformula("check .", FOLDER).status, 0);
  assert.equal(fastformula("check . --deny-warnings", FOLDER).status, 1);
  assert.match(fastformula("test", FOLDER).stdout, /^1 passed/m);
});

test("a lone file sees what is beside it, and --project widens that", () => {
  assert.deepEqual(warningsOf("check absence/good.ff", FOLDER), ["absence/good.ff UNKNOWN_FORMULA"]);
  assert.deepEqual(warningsOf("check absence/good.ff --project .", FOLDER), []);
  assert.match(fastformula("run absence/good.ff", FOLDER).stderr, /FORMULA_NOT_FOUND.*--project/s);
  assert.deepEqual(json("run good --project . RATE=2 --json", FOLDER), { total: "16" });
  assert.equal(fastformula("run absence/good.ff --project nowhere", FOLDER).status, 2);
});

test("a formula that the data stands in for is not missed", () => {
  const files = { ...FOLDER, "data.yaml": "formulas: { GONE: {} }" };
  assert.deepEqual(warningsOf("check top.ff absence/good.ff --data data.yaml", files), [
    "absence/good.ff UNKNOWN_FORMULA",
  ]);
});

test("a run tells of an input that was ignored, also from a bundle and in a failing test", () => {
  const { status, stdout, stderr, cwd } = fastformula("run absence/slip.ff --project . RATE=10", FOLDER);
  assert.deepEqual([status, stdout], [0, "total = 0\n"]);
  assert.match(stderr, /slip.ff:1:28 warning: XX_PAY has no input hours.*did you mean worked_hours\?/s);
  assert.doesNotMatch(fastformula("run absence/good.ff --project . RATE=10", cwd).stderr, /warning/);
  fastformula("build . --output all.ffb", cwd);
  assert.match(fastformula("run all.ffb --formula slip RATE=10", cwd).stderr, /XX_PAY has no input hours/);
  writeFileSync(join(cwd, "tests/slip.test.yaml"), FOLDER["tests/good.test.yaml"]);
  assert.match(fastformula("test", cwd).stdout, /XX_PAY has no input hours/);
});

test("two files with one name are a warning, and no run picks one", () => {
  for (const settings of [{}, { "fastformula.yaml": "format: 1\ninfer: true" }]) {
    const files = { ...settings, "a/pay.ff": PAY, "b/pay.ff": PAY, "good.ff": FOLDER["absence/good.ff"] };
    assert.deepEqual(warningsOf("check .", files), ["a/pay.ff DUPLICATE_FORMULA", "b/pay.ff DUPLICATE_FORMULA"]);
    assert.match(fastformula("run good.ff --project .", files).stderr, /XX_PAY is in both a.pay.ff and b.pay.ff/);
    assert.deepEqual(json("run b/pay.ff worked_hours=2 RATE=3 --date 2026-01-01 --json", files), { pay: "6" });
  }
});

test("check prints errors first, and one line for what it inferred", () => {
  const files = { "a.ff": "x = A + B + F(1) || 'x'\ny = 1 / 0", "b.ff": "x = A + B + F(1)\nRETURN x", "z.ff": "x = (" };
  const heads = (args) =>
    fastformula(args, files)
      .stdout.match(/^\w\.ff\S* \w+/gm)
      .map((line) => line.replace(/:\S*/, ""));
  assert.deepEqual(heads("check b.ff z.ff"), ["z.ff error", "b.ff info"]);
  assert.match(fastformula("check b.ff", files).stdout, /inferred 2 database items and 1 function/);
  assert.deepEqual(heads("check b.ff --verbose"), Array(3).fill("b.ff info"));
  assert.equal(json("check b.ff --json", files).length, 3);
  const severities = heads("check .").map((head) => ["error", "warning", "info"].indexOf(head.split(" ")[1]));
  assert.deepEqual(severities, severities.toSorted());
});

test("references lists uses, all that reach a formula, and a near miss", () => {
  const places = (args, files = FOLDER) =>
    json(`references ${args} --json`, files).map(({ file, line }) => `${file}:${line}`);
  assert.deepEqual(places("rate"), ["shared/hourly.txt:4"]);
  assert.deepEqual(places("xx_pay"), ["absence/good.ff:1", "absence/slip.ff:1", "top.ff:2"]);
  assert.deepEqual(places("xx_pay absence/slip.ff"), ["absence/slip.ff:1"]);
  const { status, stdout, stderr } = fastformula("references RATES --json", FOLDER);
  assert.deepEqual([status, stdout], [0, "[]\n"]);
  assert.match(stderr, /did you mean RATE\?/);
  assert.match(
    fastformula("references xx_pay", { ...FOLDER, "any.ff": "EXECUTE(WHICH)" }).stderr,
    /only the run.*any.ff:1/,
  );

  const workspace = { ...FOLDER, "pay.ff": PAY, "fastformula.yaml": "format: 1\nelements:\n  Wage: { formula: good }" };
  assert.deepEqual(places("rate", workspace), ["pay.ff:4"], "an item that the catalog lacks");
  assert.equal(places("xx_pay", workspace).at(-1), "fastformula.yaml:3");
});

test("inspect takes a folder and a formula with errors, and draws the calls", () => {
  const files = { ...FOLDER, "broken.ff": '/* Formula Name: A "B" <C> */ INPUTS ARE a\nx = ITEM_1 +\nRETURN x' };
  const { formulas } = json("inspect . --json", files);
  assert.deepEqual(
    formulas.map(({ errors }) => errors),
    [0, 0, 1, 0, 0],
  );
  assert.equal(formulas[0].formulas[0].file, "shared/hourly.txt");
  const broken = fastformula("inspect broken.ff --json", files);
  assert.deepEqual([broken.status, JSON.parse(broken.stdout).inputs[0].name], [1, "a"]);
  assert.match(fastformula("inspect . --mermaid", files).stdout, /f2\["A #34;B#34; #60;C#62;"\]/);
  assert.equal(
    fastformula("inspect top.ff --project . --mermaid", files).stdout,
    'flowchart LR\n  f0["TOP"]\n  f1["GOOD"]\n  f2["XX_PAY"]\n  f3["GONE (not found)"]\n  f0 --> f1\n  f0 -.-> f3\n  f1 --> f2\n',
  );
});

test("init --from fusion makes a workspace that takes pasted formulas as a plain folder does", () => {
  const { cwd } = fastformula("init --from fusion");
  assert.match(fastformula("test", cwd).stdout, /^9 passed/m);
  assert.equal(fastformula("check . --deny-warnings", cwd).status, 0);
  assert.deepEqual(json("items --json", cwd), []);
  const pasted = `/* Formula Name: ------
    Formula Type: Element Skip */
    DEFAULT FOR ASG_GRADE IS 0
    who = GET_CONTEXT(PERSON_ID, 'none')
    skip_flag = MY_FUNCTION(ASG_GRADE + 1, who) + GET_TABLE_VALUE('T', 'C', 'R') + GET_LOOKUP_MEANING('L', 'A')
    RETURN skip_flag, who`;
  writeFileSync(join(cwd, "formulas/pasted.txt"), pasted);
  assert.equal(fastformula("check .", cwd).status, 0);
  assert.equal(fastformula("check . --strict", cwd).status, 1);
  writeFileSync(join(cwd, "d.yaml"), "functions: { MY_FUNCTION: a }\nlookups: { L: { A: c } }");
  assert.match(fastformula("run pasted --data d.yaml", cwd).stderr, /ASG_GRADE = 0.*hint: add this.*tables:/s);
  writeFileSync(join(cwd, "d.yaml"), "\ntables: { T: { C: { R: b } } }", { flag: "a" });
  assert.deepEqual(json("run pasted --data d.yaml --assignment 7 --json", cwd), { skip_flag: "abc", who: "none" });
  writeFileSync(join(cwd, "stray.txt"), pasted);
  assert.match(fastformula("check .", cwd).stderr, /stray.txt is passed over/);
});

const DECLARED = {
  "fastformula.yaml": `format: 1
item_lists: [items.csv]
items:
  FTE: { type: number, default_required: true }
functions:
  TWICE:
    { returns: number, parameters: [{ name: n, type: number }], stand_in: true,
      overloads: [{ returns: text, parameters: [{ name: t, type: text }] }] }`,
  "items.csv": "Name,Type,Contexts,Default Required\ngrade,TEXT,HR_ASSIGNMENT_ID,advised\nOPEN,,,\nFTE,date,,",
  "f.ff":
    "DEFAULT FOR FTE IS 1 DEFAULT FOR GRADE IS 'x'\nn = TWICE(FTE) t = TWICE(GRADE) d = ADD_DAYS(OPEN, 1)\nRETURN n, t, d",
  "d.yaml": "items: { OPEN: 2026-01-31 }\nfunctions: { TWICE: [{ args: [1], returns: 2 }, { returns: xx }] }",
};

test("a workspace declares items and functions by type, for stand-ins to give", () => {
  const { stdout, stderr } = fastformula("run f --data d.yaml --json", DECLARED);
  assert.deepEqual(JSON.parse(stdout), { n: "2", t: "xx", d: "2026-02-01" });
  assert.match(stderr, /FTE = 1\n {2}GRADE = 'x'/);
  assert.match(fastformula("run f OPEN=2026-01-31", DECLARED).stderr, /add a stand-in/);
  const wrong = { ...DECLARED, "f.ff": "x = FTE + OTHER y = GRADE + 1 z = TWICE(SYSDATE)" };
  assert.deepEqual(
    warningsOf("check .", wrong).map((each) => each.slice(5)),
    ["DEFAULT_REQUIRED", "UNKNOWN_NAME", "DEFAULT_ADVISED", "TYPE_MISMATCH", "WRONG_ARGUMENTS"],
  );
});

test("each mistake in an item list is told with its line", () => {
  const list = "name,type,default_required\nA,money,\nB,text,perhaps\nC,text,\nC,date,\nC,text,";
  const { status, stderr } = fastformula("check .", { ...DECLARED, "items.csv": list });
  assert.deepEqual([status, stderr.match(/^items.csv:\d/gm)], [2, ["items.csv:2", "items.csv:3", "items.csv:5"]]);
  assert.match(fastformula("check .", { ...DECLARED, "items.csv": "name,contexts\nA,<b>ID" }).stderr, /:2 .*not names/);
  const { "items.csv": _, ...lacking } = DECLARED;
  assert.match(fastformula("check .", lacking).stderr, /fastformula.yaml:2.*no item list items.csv/);
});

test("notes and queries in a folder are passed over by name, and broken formulas are not", () => {
  const files = {
    "a.ff": "x = 1\nRETURN x\n",
    "README.txt": "Notes: don't edit",
    "q.sql": "select *\nfrom t where\nx = :p;",
  };
  for (const command of ["check .", "format --check", "inspect .", "references x"]) {
    const { status, stdout, stderr } = fastformula(command, files);
    assert.equal(status, 0, command);
    assert.match(stderr, /README.txt and q.sql are passed over/);
    assert.doesNotMatch(stdout, /README/);
  }
  assert.equal(fastformula("check . q.sql", files).status, 1);
  for (const text of ["/* a */\r\nx = (1", "if x then", "x := 1;", "INPUT ARE a\nRETURN a\r\n", "? \nDEFAULT FOR a"])
    assert.equal(fastformula("check .", { ...files, "b.txt": text }).status, 1, text);
  assert.equal(fastformula("check .", { "b.ff": files["README.txt"] }).status, 1);
});

test("a type is not held against the inputs and outputs that a caller uses", () => {
  const helper =
    "/* Formula Type: Global Absence Ceiling */\nINPUTS ARE months,\nfte\ndays = months * fte\nRETURN days";
  const [unexpected, unreturned] = ["helper.ff UNEXPECTED_INPUT", "helper.ff RESULT_NOT_RETURNED"];
  assert.deepEqual(warningsOf("check .", { "helper.ff": helper }), [unexpected, unexpected, unreturned]);
  const files = {
    "helper.ff": helper,
    "top.ff": "CALL_FORMULA('Helper', 3 > 'MONTHS', d < 'days' DEFAULT 0) RETURN d",
  };
  for (const command of ["check .", "check helper.ff"]) {
    const warnings = json(`${command} --json`, files).filter(({ severity }) => severity === "warning");
    assert.deepEqual(
      warnings.map(({ code, line }) => [code, line]),
      [["UNEXPECTED_INPUT", 3]],
    );
  }
});

test("references finds a rule parameter and a plan, and says what it does not look for", () => {
  const files = {
    "r.ff": "INPUTS ARE h\nx = h + GET_RVALUE_NUMBER(1, 'LIMIT', 0)\ny = GET_PLAN_BALANCE('Annual Leave') RETURN x, y",
  };
  const found = (name) =>
    json(`references ${name} --json`, files).map(({ kind, line, column, length }) => [kind, line, column, length]);
  assert.deepEqual(found("limit"), [["rule parameter", 2, 30, 7]]);
  assert.deepEqual(found("annual_leave"), [["plan", 3, 22, 14]]);
  assert.match(fastformula("references h", files).stderr, /h is only a variable, of r.ff/);
});

test("where the functions are all declared, a misspelt one is told once", () => {
  const files = {
    "fastformula.yaml":
      "format: 1\ninfer: true\ncomplete: [functions]\nfunctions: { XX_RATE: { stand_in: true, returns: number } }",
    "formulas/a.ff": "x = XX_RAT() RETURN x",
  };
  assert.deepEqual(
    json("check . --json", files).map(({ code }) => code),
    ["UNKNOWN_FUNCTION"],
  );
});

test.run();

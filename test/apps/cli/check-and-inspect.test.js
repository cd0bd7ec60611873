import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const FILES = {
  "pay/good.ff": "x = ASG_SALARY * 2\nRETURN x",
  "pay/deep/bad.sql": "x = 1\ny = 'a' + x\nRETURN y",
  "pay/warned.txt": "x = 1\nRETURN x,",
  "pay/notes.md": "not a formula",
};

test("check reads folders, and --json gives each diagnostic its file", () => {
  const { status, stdout, stderr } = fastformula("check pay --json", FILES);
  assert.deepEqual([status, stderr], [1, ""]);
  const found = JSON.parse(stdout).map(({ file, severity, line }) => `${file}:${line} ${severity}`);
  assert.deepEqual(found, ["pay/deep/bad.sql:2 error", "pay/good.ff:1 info", "pay/warned.txt:2 warning"]);
});

test("check lists what it inferred, which --strict refuses", () => {
  const { status, stdout } = fastformula("check pay/good.ff --verbose", FILES);
  assert.deepEqual([status, /ASG_SALARY.*INFERRED/.test(stdout)], [0, true]);
  assert.equal(fastformula("check pay/good.ff --strict", FILES).status, 1);
});

test("a warning fails only with --deny-warnings", () => {
  assert.equal(fastformula("check pay/warned.txt", FILES).status, 0);
  assert.equal(fastformula("check pay/warned.txt --deny-warnings", FILES).status, 1);
});

test("an unreadable path or an empty folder is exit 2, and the rest are still checked", () => {
  const { status, stdout, stderr } = fastformula("check missing.ff docs pay/deep", { ...FILES, "docs/a.md": "" });
  assert.equal(status, 2);
  assert.match(stderr, /missing\.ff: there is no such.*docs: this folder has no.*1 formula: 1 error/s);
  assert.match(stdout, /bad\.sql:2:9 error: .*\[TYPE_MISMATCH\]\n.*y = 'a' \+ x/);
});

const RICH = {
  "rich.ff": `DEFAULT FOR ASG_GRADE IS 'A'
INPUTS ARE hours
id = GET_CONTEXT(PERSON_ID, 0)
status = GET_RATE(id, rate) + 0
band = GET_TABLE_VALUE('Pay Bands', 'Top', ASG_GRADE)
CALL_FORMULA('UPLIFT', hours > 'hours', extra < 'extra' DEFAULT 0)
pay = rate * hours + extra
RETURN pay, band`,
};

test("inspect lists what a formula needs and gives, with types", () => {
  const summary = JSON.parse(fastformula("inspect rich.ff --json", RICH).stdout);
  const typed = (section) => summary[section].map(({ name, type }) => `${name} ${type}`).join();
  assert.deepEqual(["inputs", "outputs", "items", "contexts"].map(typed), [
    "hours number",
    "pay number,band text",
    "ASG_GRADE text",
    "PERSON_ID number",
  ]);
  assert.deepEqual(
    summary.functions[0].arguments.map(({ mode }) => mode),
    ["in", "out"],
  );
  assert.deepEqual(
    [summary.tables[0].columns, summary.formulas[0].outputs],
    [["Top"], [{ name: "extra", type: "number" }]],
  );
  assert.match(fastformula("inspect rich.ff", RICH).stdout, /Database items\n {2}ASG_GRADE {2}text {2}default 'A'/);
});

test("a template gives no value until it is filled in, and then runs", () => {
  const template = fastformula("inspect rich.ff --template", RICH).stdout;
  assert.match(
    fastformula("run rich.ff --data d.yaml", { ...RICH, "d.yaml": template }).stderr,
    /GET_RATE.*\[NO_RESULT\]/,
  );
  const values = { hours: 10, returns: 0, 2: 12.5, Top: "{ A: high }", extra: 3 };
  const filled = Object.entries(values).reduce(
    (text, [key, value]) => text.replace(` ${key}:`, ` ${key}: ${value}`),
    template,
  );
  assert.equal(
    fastformula("run rich.ff --data d.yaml", { ...RICH, "d.yaml": filled }).stdout,
    "pay  = 128\nband = 'high'\n",
  );
});

test.run();

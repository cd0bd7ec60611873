import assert from "node:assert/strict";
import { test } from "uvu";
import { Project } from "../../../dist/authoring/project/project.js";
import { callGraph, findReferences, referencesIn } from "../../../dist/authoring/project/references.js";

function projectOf(files) {
  const project = new Project();
  for (const [file, entry] of Object.entries(files)) project.set(file, ...[entry].flat());
  return project;
}

const warnings = (project, file) =>
  project
    .diagnostics(file)
    .filter(({ severity }) => severity !== "info")
    .map(({ code, line, column }) => `${code} ${line}:${column}`);

const PAY = "DEFAULT FOR worked_hours IS 0\nINPUTS ARE worked_hours\npay = worked_hours * 10\nRETURN pay";

test("a call is held against the formula that it names, at each name", () => {
  const project = projectOf({
    "lib/pay.ff": PAY,
    "main.ff": [
      "CALL_FORMULA('PAY', 8 > 'hours', a < 'pai' DEFAULT 0)",
      "CALL_FORMULA('PAY', 8 > 'worked_hours', b < 'pay' DEFAULT 0)",
      "SET_INPUT('worked_hours', 'x') EXECUTE('Pay') c = GET_OUTPUT('pay', 'x')",
      "EXECUTE('PAI')",
      "RETURN a, b, c",
    ].join("\n"),
  });
  assert.deepEqual(warnings(project, "main.ff"), [
    "UNKNOWN_CALL_INPUT 1:25",
    "UNKNOWN_CALL_OUTPUT 1:38",
    "CALL_TYPE_MISMATCH 3:11",
    "CALL_TYPE_MISMATCH 3:62",
    "UNKNOWN_FORMULA 4:9",
  ]);
  const told = project.diagnostics("main.ff").map(({ message, hint }) => `${message} ${hint}`);
  for (const meant of ["worked_hours", "pay", "PAY"]) assert.ok(told.some((text) => text.includes(`mean ${meant}?`)));

  project.set("lib/pay.ff", "INPUTS ARE (");
  assert.deepEqual(warnings(project, "main.ff"), ["UNKNOWN_FORMULA 4:9"]);
  project.delete("lib/pay.ff");
  assert.equal(warnings(project, "main.ff").length, 4);
});

test("another of a numbered series is not suggested for a missing formula", () => {
  const project = projectOf({ "rule_2025.ff": PAY, "main.ff": "EXECUTE('RULE_2026')" });
  assert.ok(project.diagnostics("main.ff").some(({ message }) => message === "there is no formula RULE_2026"));
});

test("contexts, calls that test first, and silenced lines get no warning", () => {
  const project = projectOf({
    "reader.ff": "x = GET_CONTEXT(MY_ID, 0) + SOME_ITEM RETURN x",
    "pay.ff": PAY,
    "main.ff": [
      "CALL_FORMULA('READER', 1 > 'MY_ID', 2 > 'HR_ASSIGNMENT_ID', SYSDATE > 'EFFECTIVE_DATE')",
      "IF IS_EXECUTABLE('OPTIONAL') THEN EXECUTE('OPTIONAL')",
      "EXECUTE('ORACLES_OWN') /* fastformula-ignore UNKNOWN_FORMULA */",
      "CALL_FORMULA('PAY', 2 > 'HR_ASSIGNMENT_ID', 'x' > 'EFFECTIVE_DATE')",
    ].join("\n"),
  });
  assert.deepEqual(warnings(project, "main.ff"), ["UNKNOWN_CALL_INPUT 4:25", "CALL_TYPE_MISMATCH 4:51"]);
});

test("two formulas clash only if they share a name and a day, and a call takes the one beside it", () => {
  const dated = (dates) => ["x = 1 RETURN x", { name: "BONUS", ...dates }];
  const project = projectOf({
    "a/pay.ff": PAY,
    "b/other.ff": `/* Formula Name: Pay */ ${PAY}`,
    "old.ff": dated({ effectiveTo: "2025-12-31" }),
    "new/bonus.ff": dated({ effectiveFrom: "2026-01-01" }),
  });
  assert.deepEqual(
    project.files.map((file) => warnings(project, file)),
    [["DUPLICATE_FORMULA 1:1"], ["DUPLICATE_FORMULA 1:18"], [], []],
  );
  const files = (...args) => project.versionsOf(...args).map(({ file }) => file);
  assert.deepEqual(files("PAY", "a/main.ff"), ["a/pay.ff"]);
  assert.deepEqual(files("PAY", "main.ff"), ["b/other.ff"]);
  assert.deepEqual(files("bonus", "main.ff"), ["new/bonus.ff", "old.ff"]);
});

test("a file is analysed again only when it changes", () => {
  const project = projectOf({ "pay.ff": PAY });
  const first = project.get("pay.ff");
  project.set("pay.ff", PAY, { infer: true });
  assert.equal(project.get("pay.ff"), first);
  project.set("pay.ff", PAY, { infer: true, dialect: "fusion" });
  assert.equal(project.get("pay.ff").inspection.dialect, "fusion");
});

test("every use is found, through aliases and constant locals, and none in comments or other texts", () => {
  const project = projectOf({
    "main.ff": [
      "ALIAS ASG_SALARY AS s /* ASG_SALARY */",
      "t = 'RATES' u = 'ASG_SALARY'",
      "x = s + TO_NUM(GET_TABLE_VALUE(t, 'A', 'B'))",
      "y = GET_VALUE_SET('XX_SET', u) z = GET_CONTEXT(PERSON_ID, 0)",
    ].join("\n"),
  });
  const found = referencesIn(project.get("main.ff")).map(({ line, kind, name }) => `${line} ${kind} ${name}`);
  assert.deepEqual(
    [...new Set(found)],
    [
      ...["1 item ASG_SALARY", "3 item ASG_SALARY", "3 function TO_NUM", "3 function GET_TABLE_VALUE", "3 table RATES"],
      ...["4 function GET_VALUE_SET", "4 value set XX_SET", "4 context PERSON_ID"],
    ],
  );
});

test("all that reach a formula are found, even round a cycle", () => {
  const { formulas } = projectOf({
    "a.ff": "EXECUTE('B')",
    "b.ff": "EXECUTE('C')\nEXECUTE('A')",
    "c.ff": "x = CALL_FORMULA('the leaf')",
    "d.ff": "/* Formula Name: The Leaf */ EXECUTE('GONE')",
  });
  assert.deepEqual(
    findReferences(formulas, "THE_LEAF").map(({ file, line, through }) => [file, line, through?.join()]),
    [
      ["c.ff", 1, undefined],
      ["b.ff", 1, "C"],
      ["a.ff", 1, "B,C"],
      ["b.ff", 2, "A,B,C"],
    ],
  );
  const { nodes, edges } = callGraph(formulas);
  assert.deepEqual(edges.join(" "), "0,1 1,2 1,0 2,3 3,4");
  assert.deepEqual(nodes[4], { name: "GONE", isMissing: true });
});

test.run();

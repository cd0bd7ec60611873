import assert from "node:assert/strict";
import { test } from "uvu";
import { applyEdits, CheckedSource } from "../../../dist/authoring/editor/checked-source.js";
import { quickFix } from "../../../dist/authoring/editor/fixes.js";
import { Project } from "../../../dist/authoring/project/project.js";

const catalog = {
  items: { SALARY: { type: "number", defaultRequired: true }, GRADES: { type: "text_number", defaultRequired: true } },
};

/** The text after the last fix that is offered. */
function fixed(source) {
  const checked = new CheckedSource(source, { catalog });
  const fix = checked.diagnostics.flatMap((each) => quickFix(checked, each) ?? []).at(-1);
  return fix && applyEdits(source, fix.edits);
}

const CASES = {
  "a near miss of a variable, everywhere": ["total = 1 x = totl + totl", "total = 1 x = total + total"],
  "of a function": ["x = ROUDN(1)", "x = ROUND(1)"],
  "of a method": ["a[1] = 1 x = a.COUTN", "a[1] = 1 x = a.COUNT"],
  "of a keyword": ["x = 1\nRETRUN x", "x = 1\nRETURN x"],
  "of a type": ["INPUTS ARE a (varchar)", "INPUTS ARE a (text)"],
  "of a formula type": ["/* Formula Type: Global Absense Accrual */", "/* Formula Type: Global Absence Accrual */"],
  "of a type's output": [
    "/* Formula Type: Global Absence Accrual */ acrual = 1 RETURN acrual",
    "/* Formula Type: Global Absence Accrual */ accrual = 1 RETURN accrual",
  ],
  "a DEFAULT goes under the header": [
    "/* Header */\n/* About x */\nx = SALARY",
    "/* Header */\nDEFAULT FOR SALARY IS 0\n\n/* About x */\nx = SALARY",
  ],
  "or after the others, before the inputs": [
    "DEFAULT FOR a IS 1 /* why */\r\nINPUTS ARE a, b (text)\r\nIF b WAS DEFAULTED THEN x = a",
    "DEFAULT FOR a IS 1 /* why */\r\nDEFAULT FOR b IS ' '\r\nINPUTS ARE a, b (text)\r\nIF b WAS DEFAULTED THEN x = a",
  ],
  "and is for the elements of an array item": [
    "x = GRADES[1]",
    "DEFAULT_DATA_VALUE FOR GRADES IS ' '\n\nx = GRADES[1]",
  ],
  "TO_TEXT on the right": ["n = 1 t = 'Pay: ' || n * 2", "n = 1 t = 'Pay: ' || TO_TEXT(n * 2)"],
  "TO_TEXT on the left": ["n = 1 t = n + ' days'", "n = 1 t = TO_TEXT(n) + ' days'"],
  "but not of half a sum": ["t = 1 + 2 + ' days'", undefined],
  "TO_TEXT of an argument": ["n = 1 x = LENGTH(n)", "n = 1 x = LENGTH(TO_TEXT(n))"],
  "a date's note": ["IF SYSDATE > '01-JAN-2020' THEN x = 1", "IF SYSDATE > '01-JAN-2020' (date) THEN x = 1"],
  "every semicolon": ["x = 1;\ny = 2;", "x = 1\ny = 2"],
  "END IF becomes brackets round all that it covered": [
    "IF 1 = 1 THEN /* c */\n  x = 1\n  y = 1\nELSIF 1 = 2 THEN\n  x = 2\nELSE\n  x = 3\n  y = 3\nEND IF\nz = 1",
    "IF 1 = 1 THEN /* c */\n(\n  x = 1\n  y = 1\n)\nELSE IF 1 = 2 THEN\n(\n  x = 2\n)\nELSE\n(\n  x = 3\n  y = 3\n)\nz = 1",
  ],
  "nested, on one line": [
    "WHILE 1 = 2 LOOP IF 1 = 1 THEN x = 1 y = 1 END IF z = 1 END LOOP",
    "WHILE 1 = 2 LOOP ( IF 1 = 1 THEN ( x = 1 y = 1 ) z = 1 )",
  ],
  "past an inner IF that has none": [
    "IF 1 = 1 THEN\n  IF 2 = 2 THEN x = 1\n  y = 1\nEND IF",
    "IF 1 = 1 THEN\n(\n  IF 2 = 2 THEN x = 1\n  y = 1\n)",
  ],
  "or just goes, after brackets": [
    "IF 1 = 1 THEN\n(\n  x = 1\n)\nEND IF\ny = 1",
    "IF 1 = 1 THEN\n(\n  x = 1\n)\ny = 1",
  ],
};

for (const [title, [source, expected]] of Object.entries(CASES)) {
  test(title, () => {
    assert.equal(fixed(source), expected);
    if (expected) assert.ok(new CheckedSource(expected, { catalog }).analysis.formula, "it compiles");
  });
}

test("a near miss of a called formula, its input or its output", () => {
  const project = new Project();
  project.set("pay.ff", "INPUTS ARE worked_hours gross = worked_hours RETURN gross");
  const source = "CALL_FORMULA('PAY', 8 > 'hours', x < 'gros' DEFAULT 0) EXECUTE('PAYY')";
  project.set("main.ff", source);
  const checked = CheckedSource.of(project.get("main.ff"));
  const edits = project.diagnostics("main.ff").flatMap((each) => quickFix(checked, each, project)?.edits ?? []);
  assert.equal(
    applyEdits(source, edits),
    "CALL_FORMULA('PAY', 8 > 'worked_hours', x < 'gross' DEFAULT 0) EXECUTE('PAY')",
  );
});

test.run();

// The services that look across formulas, or at a formula's type. `‸` marks the cursor.

import assert from "node:assert/strict";
import { test } from "uvu";
import { applyEdits, CheckedSource } from "../../../dist/authoring/editor/checked-source.js";
import { complete } from "../../../dist/authoring/editor/completion.js";
import { quickFix } from "../../../dist/authoring/editor/fixes.js";
import { hover } from "../../../dist/authoring/editor/hover.js";
import { definitionsOf, referencesTo, targetAt } from "../../../dist/authoring/editor/navigation.js";
import { rename } from "../../../dist/authoring/editor/rename.js";
import { signatureHelp } from "../../../dist/authoring/editor/signature-help.js";
import { folding, outline } from "../../../dist/authoring/editor/structure.js";
import { Project } from "../../../dist/authoring/project/project.js";

const FILES = {
  "rate.ff": "/* Formula Name: DAY_RATE */\nDEFAULT FOR hours IS 8\nINPUTS ARE hours\npay = hours * SALARY\nRETURN pay",
  "old.ff": "name = 'day_rate'\nSET_INPUT('HOURS', 4)\nEXECUTE(name)\nx = GET_OUTPUT('pay', 0)",
};
const CALL = "CALL_FORMULA('DAY_RATE', 8 > 'hours', hours < 'pay' DEFAULT 0)";

function open(marked, file = "main.ff") {
  const project = new Project();
  const files = { "main.ff": CALL, ...FILES, [file]: marked.replace("‸", "") };
  for (const [name, source] of Object.entries(files)) project.set(name, source);
  const [formula, offset] = [project.get(file), marked.indexOf("‸")];
  return { project, offset, checked: CheckedSource.of(formula), target: targetAt(project, formula, offset) };
}

function places(locations) {
  return locations.map(({ formula, from }) => `${formula.file}:${CheckedSource.of(formula).positionOf(from).line}`);
}

function renamed(marked, name, file) {
  const { project, target } = open(marked, file);
  return Object.fromEntries(
    [...rename(project, target, name)].map(([{ file, source }, edits]) => [file, applyEdits(source, edits)]),
  );
}

function offered(marked) {
  const { checked, offset, project } = open(marked);
  return complete(checked, offset, { project })?.entries.map(({ name, insert }) => insert ?? name);
}

test("a call's texts lead to the formula, its input and its output", () => {
  const definition = (marked) => places(definitionsOf(open(marked).target));
  assert.deepEqual(definition(CALL.replace("DAY", "D‸AY")), ["rate.ff:1"]);
  assert.deepEqual(definition(CALL.replace("'hours", "'ho‸urs")), ["rate.ff:3"]);
  assert.deepEqual(definition(CALL.replace("pay", "‸pay")), ["rate.ff:4"]);
  assert.deepEqual(definition("x = 1\nx = 2\ny = ‸x"), ["main.ff:1"]);
});

test("an item's references are in every formula, through an alias too, and so are a table's", () => {
  const references = (marked) => places(referencesTo(open(marked).project, open(marked).target));
  assert.deepEqual(references("ALIAS sal‸ary AS s\nx = s"), ["main.ff:1", "main.ff:1", "main.ff:2", "rate.ff:4"]);
  assert.deepEqual(references("x = GET_TABLE_VALUE('T‸', 'a', 'b')\nx = GET_TABLE_VALUE('t', 'c', 'd')"), [
    "main.ff:1",
    "main.ff:2",
  ]);
});

test("renaming an input changes its callers' texts, and not their variables of that name", () => {
  assert.deepEqual(renamed(FILES["rate.ff"].replace("ARE ", "ARE ‸"), "worked", "rate.ff"), {
    "rate.ff": FILES["rate.ff"].replaceAll("hours", "worked"),
    "main.ff": CALL.replace("'hours'", "'worked'"),
    "old.ff": FILES["old.ff"].replace("HOURS", "worked"),
  });
});

test("renaming a formula changes its heading and its calls, and gives a heading to one that had none", () => {
  assert.deepEqual(renamed(CALL.replace("DAY", "D‸AY"), "Tom's rate"), {
    "rate.ff": FILES["rate.ff"].replace("DAY_RATE", "Tom's rate"),
    "main.ff": CALL.replace("DAY_RATE", "Tom''s rate"),
    "old.ff": FILES["old.ff"].replace("day_rate", "Tom''s rate"),
  });
  assert.equal(renamed("EXECUTE('O‸LD')", "NEW")["old.ff"], `/* Formula Name: NEW */\n${FILES["old.ff"]}`);
});

test("an alias is renamed without its item", () => {
  assert.deepEqual(renamed("ALIAS salary AS s x = ‸s + salary", "pay"), {
    "main.ff": "ALIAS salary AS pay x = pay + salary",
  });
});

test("a rename that would change the meaning is refused", () => {
  assert.throws(() => renamed("‸x = 1 y = 2", "Y"), /in use/);
  assert.throws(() => renamed("‸x = salary", "salary"), /in use/);
  assert.throws(() => renamed("‸x = 1", "then"), /reserved/);
  assert.throws(() => renamed("‸x = 1", "a b"), /not a name/);
  assert.throws(() => renamed("x = ‸salary", "y"), /no formula defines it/);
  assert.throws(() => renamed("‸x = 1\ny = x +* 2", "z"), /syntax error/);
  assert.throws(() => renamed("EXECUTE('O‸LD')", "day_rate"), /already/);
});

test("completion in a call's texts, even before they are closed", () => {
  assert.deepEqual(offered("EXECUTE('‸"), ["MAIN", "DAY_RATE", "OLD"]);
  assert.deepEqual(offered("CALL_FORMULA('DAY_RATE', 8 > 'h‸')"), ["hours"]);
  assert.deepEqual(offered("CALL_FORMULA('DAY_RATE', x < '‸')"), ["pay"]);
  assert.equal(offered("x = 'a‸'"), undefined);
});

test("completion knows the formula's type, and Oracle's product functions", () => {
  const header = "/* Formula Type: Global Absence Accrual */\n";
  const inputs = offered(`${header}INPUTS ARE IV_ACCRUAL, IV_CEILING (number), iv‸`);
  assert.ok(inputs.includes("IV_CALEDARSTARTDATE (date)") && !inputs.includes("IV_ACCRUAL"));
  assert.ok(offered(`${header}acc‸`).includes("accrualCeiling"));
  assert.ok(offered(`${header}x = GET_CONTEXT(‸`).includes("PERSON_ID"));
  assert.deepEqual(
    offered("x = sal‸").filter((name) => /^sal/i.test(name)),
    ["SALARY"],
  );
  assert.ok(offered("x = GET_V‸").includes("GET_VALUE_SET"));
  assert.ok(offered("/* Formula Type: Glo‸ */").includes("Global Absence Accrual"));
  assert.ok(offered("INPUTS ARE a (‸").includes("date"));
});

test("hover shows how to call a formula, and what its input is", () => {
  const hovered = (marked) => hover(open(marked).checked, open(marked).offset, open(marked).project);
  assert.deepEqual(hovered("EXECUTE('DAY‸_RATE')").signatures, [
    "CALL_FORMULA('DAY_RATE', number > 'hours', number < 'pay')",
  ]);
  assert.deepEqual(hovered(CALL.replace("'hours", "'ho‸urs")).notes, ["DAY_RATE takes it.", "Its default here is 8."]);
});

test("signature help marks the argument being typed, in a call that is not finished", () => {
  const active = (marked) => {
    const { checked, offset, project } = open(marked);
    const help = signatureHelp(checked, offset, project);
    const signature = help?.signatures[help.active];
    return signature?.label.slice(...signature.parameters[signature.active]);
  };
  assert.equal(active("x = SUBSTR(f(1, 2), (1 + ‸"), "start: number");
  assert.equal(active("x = a.NEXT(i, ‸)"), "default");
  assert.equal(active("x = ADD_RLOG(1, ‸"), "rule_id: number");
  assert.equal(active("x = ABS(1) + ‸"), undefined);
});

test("folds and the outline", () => {
  const source =
    "/*\n*/\nDEFAULT FOR a IS 1\nDEFAULT FOR B IS 1\nINPUTS ARE a\nIF a = B THEN\n(\n  x = 1\n)\nELSE\n  x = 2\nRETURN x";
  const checked = new CheckedSource(source, { infer: true });
  const line = (offset) => checked.positionOf(offset).line;
  assert.deepEqual(
    folding(checked).map(({ from, to }) => `${line(from)}-${line(to)}`),
    ["1-2", "3-4", "6-9", "10-11"],
  );
  assert.deepEqual(
    outline(checked)
      .map(({ kind, name }) => `${kind} ${name}`)
      .sort(),
    ["input a", "item B", "local x", "output x"],
  );
});

test("every service survives every prefix of a formula", () => {
  const source = `/* Formula Type: Element Skip */ ALIAS SALARY AS s INPUTS ARE a (text), b ${CALL}
    IF a = 'x' THEN c[1] = ROUND(b, c.COUNT) ELSIF s WAS DEFAULTED THEN EXECUTE('OLD'); END IF SET_INPUT("a") RETURN c`;
  for (let end = 0; end <= source.length; end++) {
    const { project, checked, target, offset } = open(`${source.slice(0, end)}‸`);
    complete(checked, offset, { project });
    for (const service of [hover, signatureHelp]) service(checked, offset, project);
    const ranges = [
      ...folding(checked),
      ...outline(checked),
      ...(target ? referencesTo(project, target).filter(({ formula }) => formula.file === "main.ff") : []),
      ...project.diagnostics("main.ff").flatMap((each) => quickFix(checked, each, project)?.edits ?? []),
    ];
    for (const { from, to } of ranges) assert.ok(from >= 0 && from <= to && to <= end, source.slice(0, end));
  }
});

test.run();

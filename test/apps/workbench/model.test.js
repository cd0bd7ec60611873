// What the page works out from a trace, and from a global's history.

import assert from "node:assert/strict";
import { compile, createEngine, Decimal, FormulaArray, FormulaDate } from "fastformula";
import { test } from "uvu";
import { annotate } from "../../../dist/apps/workbench/model/annotations.js";
import { changesBetween } from "../../../dist/apps/workbench/model/changes.js";
import { readField } from "../../../dist/apps/workbench/model/fields.js";
import { splitOn } from "../../../dist/apps/workbench/model/history.js";
import { openingDate } from "../../../dist/apps/workbench/model/opening-date.js";
import { fromWire, toWire } from "../../../dist/apps/workbench/wire.js";
import { applyEdits, CheckedSource } from "../../../dist/authoring/editor/checked-source.js";
import { Recorder, stepsOf, variablesAt } from "../../../dist/authoring/trace/replay.js";

const CALLEE = compile("INPUTS ARE n\nx = 10 / n\nRETURN x", { name: "TENTH" });
const engine = await createEngine({ host: { formula: () => CALLEE } });
function traced(source, limit) {
  const checked = new CheckedSource(source, { name: "MAIN" });
  const recording = new Recorder(limit);
  try {
    engine.run(checked.analysis.formula, {}, { trace: recording });
  } catch (error) {
    if (error.code !== "DIVIDE_BY_ZERO") throw error;
  }
  const steps = stepsOf(recording);
  const { notes, notRun } = annotate(checked, recording, steps);
  return {
    steps,
    variables: (index) =>
      JSON.stringify(Object.fromEntries(variablesAt(steps, index).map((each) => [each.name, each.value]))),
    notes: notes.map((line) => line.notes.map(({ text }) => text).join("; ")),
    notRun: notRun.map(({ from, to }) => source.slice(from, to)),
  };
}

test("an array is rebuilt at any step, in either direction, with indexes as the VM takes them", () => {
  const { variables } = traced("a[2.9] = 1\na[1] = 2\nb = a\na.DELETE(2)\nt['k'] = 3\nb.DELETE");
  assert.equal(variables(6), '{"a":{"1":"2"},"b":{},"t":{"K":"3"}}');
  assert.equal(variables(4), '{"a":{"1":"2"},"b":{"1":"2","2":"1"}}');
  assert.equal(variables(1), '{"a":{"2":"1"}}');
});

test("a called formula has steps and variables of its own, and the call goes on after it", () => {
  const { steps, variables } = traced("x = 1\nCALL_FORMULA('TENTH', 5 > 'n', y < 'x' DEFAULT 0)");
  assert.deepEqual(
    steps.map(({ frame, at }) => (at.kind === "enter" ? frame.formula : at.line)),
    ["MAIN", 1, 2, "TENTH", 2, 3, 2],
  );
  assert.equal(variables(4), '{"n":"5","x":"2"}');
  assert.equal(variables(6), '{"x":"1","y":"2"}');
});

test("a loop shows its last turn and how many there were", () => {
  const { notes, notRun } = traced("i = 0\nWHILE i < 3 LOOP\ni = i + 1\nIF i = 0 THEN i = 9");
  assert.deepEqual(notes, ["i = 0", "×4; false", "×3; i = 3", "false"]);
  assert.deepEqual(notRun, ["i = 9"]);
});

test("what did not run takes its ELSE and its own brackets with it", () => {
  const { notRun } = traced(
    "a = 1 IF a = 1 THEN (IF a = 2 THEN (a = 3 a = (4)) a = 5) ELSE (IF a = 6 THEN (a = 7)) a = 8",
  );
  assert.deepEqual(notRun, ["(a = 3 a = (4))", "ELSE (IF a = 6 THEN (a = 7))"]);
});

test("an error in a called formula is shown at the call", () => {
  const { notes, notRun } = traced("CALL_FORMULA('TENTH', 0 > 'n')\nx = 1");
  assert.match(notes[0], /zero/);
  assert.deepEqual(notRun, ["x = 1"]);
});

test("past the trace's limit, what ran is still not dimmed, and the error is at its own line", () => {
  const { steps, notRun } = traced("i = 0\nWHILE i < 50 LOOP i = i + 1\ni = i - 50\ni = 1 / i\ni = 2", 20);
  assert.deepEqual(notRun, ["i = 2"]);
  assert.equal(steps.at(-1).at.line, 4);
});

test("a new value cuts short the one in effect, or fills a gap up to the next", () => {
  const [old, late] = [
    { value: "1", to: "2024-12-31" },
    { value: "2", from: "2026-01-01" },
  ];
  assert.deepEqual(splitOn([old, late], "2024-03-01"), [
    { value: "1", to: "2024-02-29" },
    { value: "1", from: "2024-03-01", to: "2024-12-31" },
    late,
  ]);
  assert.deepEqual(splitOn([old, late], "2025-06-01"), [old, { from: "2025-06-01", to: "2025-12-31" }, late]);
});

test("values keep their types and digits between the page and the server", () => {
  const third = Decimal.from(`0.${"3".repeat(40)}`);
  const values = [
    third,
    FormulaDate.from("2026-01-31T08:30:00"),
    "007",
    null,
    undefined,
    new FormulaArray([["A", third]]),
  ];
  assert.deepEqual(fromWire(JSON.parse(JSON.stringify(toWire(values)))), values);
});

test("an array is typed as a list, or with its indexes", () => {
  const read = (type, text) => JSON.parse(JSON.stringify(readField({ type }, text)));
  assert.deepEqual(read("number_number", "8, 7.5"), ["8", "7.5"]);
  for (const text of ["2: 5, 3: 4.5", "2:5,3:4.5", "{2: 5, 3: 4.5}"])
    assert.deepEqual(read("number_number", text), { 2: "5", 3: "4.5" });
  assert.deepEqual(read("number_text", "MON: 8"), { MON: "8" });
  assert.deepEqual(read("text_number", "08:30, 17:00"), ["08:30", "17:00"]);
  assert.deepEqual(read("date_number", "2026-01-31 08:30:00"), ["2026-01-31 08:30:00"]);
});

test("a workspace opens today if it has rates, and otherwise early in the nearest year that has them", () => {
  const on = (from, to) => openingDate({ from, to }, "2026-12-24");
  assert.equal(on("2020-01-01", undefined), "2026-12-24");
  assert.equal(on("2023-04-06", "2024-04-05"), "2023-04-30");
  assert.equal(on("2010-01-01", "2025-12-31"), "2025-01-31");
  assert.equal(on("2028-02-10", undefined), "2028-02-29");
  assert.equal(on("2025-03-01", "2025-03-10"), "2025-03-10");
  assert.equal(on("2025-01-01", "2024-12-31"), "2026-12-24", "no day has them all");
});

test("the changes between two texts give the second, and after formatting touch no word", () => {
  for (const [before, after] of [
    ["a=1", "a = 1\n"],
    ["aa", "aaa"],
    ["", "x"],
    ["x = 1", "y = 1"],
    ["if 😀", "IF  😀"],
  ]) {
    assert.equal(applyEdits(before, changesBetween(before, after)), after);
  }
  assert.deepEqual(
    changesBetween("ab=1", "ab = 1").map(({ from, to }) => [from, to]),
    [
      [2, 2],
      [3, 3],
    ],
  );
});

test.run();

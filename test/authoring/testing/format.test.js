// The parts of the test command that need no process.

import assert from "node:assert/strict";
import { Decimal, FormulaArray } from "fastformula";
import { test } from "uvu";
import { findRow } from "../../../dist/authoring/scenario/cases.js";
import { compare } from "../../../dist/authoring/testing/compare.js";
import { overlay } from "../../../dist/authoring/testing/overlay.js";
import { readTests } from "../../../dist/authoring/testing/read-tests.js";
import { parseDocument } from "../../../dist/authoring/text/document.js";
import { errorOf } from "../../support/engine.js";

const read = (text) => readTests(parseDocument(text, "t.test.yaml"));

test("a mistake in a test file is refused at its line", () => {
  for (const [text, line, words] of [
    ["", 1, /lists its cases/],
    ["- name: a\n  expect: { x: 1 }", 1, /lists its cases/],
    ["version: 2\ncases: []", 1, /version 1, and this is "2"/],
    ["version: 1\ncases: []", 2, /no list of cases/],
    ["version: 1\ncase:\n  - error: X", 2, /did you mean cases\?/],
    ["cases:\n  - just words", 2, /a case is a mapping/],
    ["cases:\n  - name: a\n    given: { x: 1 }", 2, /expects nothing/],
    ["cases:\n  - name: a\n    expect:", 2, /expects nothing/],
    ["cases:\n  - name: a\n    expects: { x: 1 }", 3, /did you mean expect\?/],
    ["cases:\n  - name: a\n    inputs: { x: 1 }\n    error: X", 3, /under given/],
    ["cases:\n  - expect: { x: 1 }\n    error: X", 3, /either expect or error/],
    ["cases:\n  - expect: 5", 2, /expect must be a mapping/],
    ["cases:\n  - expect: { x: 1, X: 2 }", 2, /given twice/],
    ["cases:\n  - error: X\n    given: [1]", 3, /given must be a mapping/],
    ["cases:\n  - error: X\n    given:\n      date: soon", 4, /date/],
    ["cases:\n  - error: X\n    sheet: 2", 3, /only for a case that has a table/],
    ["dialect: r13\ncases:\n  - error: X", 1, /r11, r12, fusion/],
  ]) {
    const { place, reason, hint } = errorOf(() => read(text));
    assert.equal(place?.line, line, text);
    assert.match(`${reason} ${hint}`, words);
  }
});

test("a case's values lie over the file's, however each is written", () => {
  const [{ given }] = read(`
given:
  a: 1
  effective_date: 2020-01-01
  inputs: { b: 2, c: 3 }
  tables: { T: { X: { 0..9: low, 10..: high }, Y: { k: kept } } }
cases:
  - error: X
    given: { b: 20, date: 2026-01-31, inputs: { a: 10 }, tables: { T: { X: { 5..6: middle } } } }`);
  const { values, inputs, tables, date } = given.reduce(overlay);
  const input = (name) => (values.get(name) ?? inputs.get(name)).data;
  assert.deepEqual(["A", "B", "C"].map(input), ["10", "20", "3"]);
  assert.deepEqual([String(date), values.has("EFFECTIVE_DATE")], ["2026-01-31", false]);
  const cell = (column, row) => findRow(tables.get("T").get(column), row).cases[0].value.data;
  assert.deepEqual(
    [cell("X", "5"), cell("X", "1"), cell("X", "12"), cell("Y", "k")],
    ["middle", "low", "high", "kept"],
  );
});

function differences(value, outputs) {
  return compare([{ name: "x", value, place: () => ({}) }], outputs).map(({ index, expected, actual, difference }) =>
    [index, expected, actual, difference].filter(Boolean).join(" | "),
  );
}

test("values are compared exactly", () => {
  const number = Decimal.from;
  assert.deepEqual(differences(number("2.50"), { X: number("2.5") }), []);
  assert.deepEqual(differences(number("0.1"), { x: number(`0.1${"0".repeat(30)}1`) }).length, 1);
  assert.deepEqual(differences(number("10"), { x: number("9.99") }), ["10 | 9.99 | -0.01"]);
  assert.equal(differences(number("9e125"), { x: number("-9e125") }).length, 1);
  assert.deepEqual(differences("a", { x: "a " }), ["'a' | 'a '"]);
  assert.deepEqual(differences("null", { x: null }), ["'null' | null"]);
  assert.deepEqual(differences(number(0), {}), ["0 | not returned"]);
  assert.deepEqual([differences(null, {}), differences(null, { x: null })], [[], []]);
  assert.deepEqual(differences(null, { x: number(0) }), ["null | 0"]);
  assert.equal(compare([], { x: "returned" }).length, 1);
});

test("arrays are compared element by element, however long", () => {
  const array = (...texts) => new FormulaArray(texts.map((text, index) => [index + 1, text]));
  assert.deepEqual(differences(array(..."abcdefg"), { x: array(..."abcdefX", null) }), [
    "7 | 'g' | 'X'",
    "8 | no element | null",
  ]);
});

test.run();

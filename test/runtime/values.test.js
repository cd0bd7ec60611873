import assert from "node:assert/strict";
import { Decimal, FormulaDate } from "fastformula";
import { test } from "uvu";

test("a decimal prints in plain form, with every digit", () => {
  const spellings = [
    [0.1, "0.1"],
    ["-.50", "-0.5"],
    ["1.2E+3", "1200"],
    [1e21, "1000000000000000000000"],
    [-0, "0"],
    [123456789012345678901234567890n, "123456789012345678901234567890"],
    ["1e-131", "0"],
    [`0.${"6".repeat(45)}`, `0.${"6".repeat(39)}7`],
    [`6.${"6".repeat(45)}`, `6.${"6".repeat(37)}7`],
  ];
  for (const [given, printed] of spellings) assert.equal(String(Decimal.from(given)), printed);
  assert.equal(JSON.stringify({ pay: Decimal.from("3150.50") }), '{"pay":"3150.5"}');
});

test("a decimal refuses what is not a number, or is too large", () => {
  for (const bad of ["", "-", ".", "1,000", "1.1.1", "0x10", Number.NaN])
    assert.throws(() => Decimal.from(bad), SyntaxError);
  assert.throws(() => Decimal.from("1e126"), RangeError);
});

test("deep equality tells decimals and dates apart by value alone", () => {
  assert.deepEqual(Decimal.from("1.50"), Decimal.from("15e-1"));
  assert.notDeepEqual(Decimal.from("1.5"), Decimal.from("15"));
  assert.notDeepEqual(FormulaDate.from("2026-01-31"), FormulaDate.from("2026-01-31T00:00:01"));
});

test("dates follow Oracle's calendar", () => {
  assert.equal(String(FormulaDate.from("1582-10-04").addDays(1)), "1582-10-15");
  assert.equal(String(FormulaDate.from("1500-02-28").addDays(1)), "1500-02-29");
  assert.equal(String(FormulaDate.from("2024-02-29T08:30:00").addMonths(1)), "2024-03-31T08:30:00");
  assert.equal(FormulaDate.from("2026-12-21").weekday, 1);
  assert.throws(() => FormulaDate.from("1900-02-29"), RangeError);
  assert.throws(() => FormulaDate.from("9999-12-31").addDays(1), RangeError);
  assert.throws(() => FormulaDate.from("31/01/2026"), SyntaxError);
});

test.run();

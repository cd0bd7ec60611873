import assert from "node:assert/strict";
import { Decimal, FormulaDate } from "fastformula";
import { test } from "uvu";
import { NUMBERS } from "../fuzz/values.js";
import * as model from "../support/oracle-number.js";
import { seededRandom } from "../support/random.js";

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

test("a decimal multiplies, divides and rounds as the model of Oracle's numbers does", () => {
  const random = seededRandom(1);
  const outcome = (work) => {
    try {
      return String(work());
    } catch {
      return "refused";
    }
  };
  for (let count = 0; count < 20_000; count++) {
    const [left, right] = [0, 1].map(() => random.pick(Object.values(NUMBERS))(random));
    const places = random.pick([2, 0, random.integer(-45, 40)]);
    const value = Decimal.from(left);
    assert.deepEqual(
      [() => value.times(right), () => value.dividedBy(right), () => value.round(places)].map(outcome),
      [() => model.multiply(left, right), () => model.divide(left, right), () => model.round(left, `${places}`)].map(
        outcome,
      ),
      `${left}, ${right}, ${places}`,
    );
  }
  assert.throws(() => Decimal.from(1).dividedBy(0), /1 cannot be divided by zero/);
  assert.throws(() => Decimal.from(1).round(1.5), RangeError);
});

test("toFixed rounds a half away from zero, pads, and never writes a negative zero", () => {
  const cases = [
    ["3150", 2, "3150.00"],
    ["1.005", 2, "1.01"],
    ["-2.5", 0, "-3"],
    ["-0.004", 2, "0.00"],
    ["9.999", 2, "10.00"],
    ["0.5", 3, "0.500"],
  ];
  for (const [value, places, written] of cases) assert.equal(Decimal.from(value).toFixed(places), written);
  assert.throws(() => Decimal.from(1).toFixed(-1), RangeError);
});

test("decimals compare as numbers, and join to a string as text", () => {
  const [nine, more, long] = ["9", "10.5", "0.1234567890123456789012345"].map(Decimal.from);
  assert.deepEqual([nine < more, more <= nine, nine > 8], [true, false, true]);
  // biome-ignore lint/style/useTemplate: joining with + is what is tried
  assert.deepEqual(["£" + long, `${long}`], ["£0.1234567890123456789012345", "0.1234567890123456789012345"]);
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

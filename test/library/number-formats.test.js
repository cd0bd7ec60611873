import assert from "node:assert/strict";
import Decimal from "decimal.js";
import { test } from "uvu";
import { EFFORT, seededRandom } from "../support/random.js";
import { assertValues, fails, overRows } from "./evaluate.js";

function assertFormats(cases) {
  assertValues(cases.map(([number, model, text]) => [`NUM_TO_CHAR(${number}, '${model}')`, text]));
}

test("digits, zeros and separators", () => {
  assertFormats([
    [0, "99.99", "   .00"],
    [0, "90.99", "  0.00"],
    [0, "FM99.99", "0."],
    [0, "FM99.00", ".00"],
    [0, "FM.99", ".0"],
    [-0.2, "99.99", "  -.20"],
    [-0.2, "90.99", " -0.20"],
    [0.5, ".99", " .50"],
    [7, "99.", "  7."],
    [812, "9,999", "   812"],
    [812, "0,999", " 0,812"],
    [12, "9,099", "   012"],
    [1234567, "99,99,999", " 12,34,567"],
    [42.5, "FM", "42.5"],
  ]);
});

test("rounding goes away from zero, keeps the sign, and may overflow", () => {
  assertFormats([
    [0.005, "0.00", " 0.01"],
    [-0.005, "0.00", "-0.01"],
    [-0.004, "0.00", "-0.00"],
    [0.0005, "0.00", " 0.00"],
    [0.5, "9", " 1"],
    [0.4, "9", " 0"],
    [99.994, "99.99", " 99.99"],
    [99.995, "99.99", "######"],
    [99.995, "FM999.99", "100."],
    [1, ".99", "####"],
    [1000, "999PR", "#####"],
    [1000, "S999", "####"],
  ]);
});

test("signs, currency and B", () => {
  assertFormats([
    [-5, "999PR", "  <5>"],
    [-5, "$990.00PR", "  <$5.00>"],
    [-5, "FM999MI", "5-"],
    [0, "S9", "+0"],
    [5, "FMS999", "+5"],
    [5, "SFM999", "+5"],
    [-5, "S$999", "  -$5"],
    [5, "999$", "   $5"],
    [5.25, "FM9.99L", "5.25$"],
    [-5.25, "FM9.99CMI", "5.25USD-"],
    [5.25, "FM9L99", "5$25"],
    [0, "B9999", "     "],
    [0, "B90.99", "      "],
    [1, "B9999", "    1"],
    [0, "FMB9", null],
  ]);
});

test("exponents, Roman numerals, hexadecimal and TM", () => {
  assertFormats([
    [9.96, "9.9EEEE", "  1.0E+01"],
    ["TO_NUM('1E123')", "9.9EEEE", " 1.0E+123"],
    ["TO_NUM('-1E-123')", "9.9EEEE", "-1.0E-123"],
    [0, "0.0EEEE", "  0.0E+00"],
    [-250, "FM9.99EEEEMI", "2.5E+02-"],
    [3888, "RN", "MMMDCCCLXXXVIII"],
    [1994.4, "FMRN", "MCMXCIV"],
    [3999, "fmrn", "mmmcmxcix"],
    [4000, "RN", "###############"],
    [10001, "RN", "###############"],
    [0, "RN", "###############"],
    [0, "XX", "  0"],
    [255.5, "XX", "###"],
    [-1, "XX", "###"],
    [2n ** 100n + 171n, `FM${"X".repeat(30)}`, `1${"0".repeat(23)}AB`],
    [0, "TM", "0"],
    [-5, "TME", "-5E+00"],
    ["TO_NUM('1E63')", "TM9", `1${"0".repeat(63)}`],
    ["TO_NUM('1E64')", "TM9", "1E+64"],
    [1, `FM${"9".repeat(62)}`, "1"],
  ]);
});

test("a model that breaks the grammar is an error", () => {
  const models =
    ",999 9.9,9 9.9.9 9G999.99 MI999 9PR9 9S9 S9S S9MI $9L 9V9.9 9FM 9X X0 RN9 9TM FMTM 9,9EEEE EEEE 9EEE $ 9%";
  assertFormats([...models.split(" "), "9 9", "9".repeat(65)].map((model) => [1, model, fails("INVALID_FORMAT")]));
});

test("with no format, a number is rounded to 40 characters", () => {
  assertValues([
    ["TO_TEXT(2 / 3)", `.${"6".repeat(38)}7`],
    ["TO_TEXT(-20 / 3)", `-6.${"6".repeat(36)}7`],
    ["TO_TEXT(1 / 3 * 3)", "1"],
    ["TO_TEXT(1 / 30000)", `.0000${"3".repeat(35)}`],
    ["TO_TEXT(1 / 300000)", `3.${"3".repeat(34)}E-06`],
    ["TO_TEXT(TO_NUM('1E39'))", `1${"0".repeat(39)}`],
    ["TO_TEXT(TO_NUM('1E40'))", `1.${"0".repeat(34)}E+40`],
    ["TO_TEXT(TO_NUM('-1E39'))", `-1.${"0".repeat(33)}E+39`],
    ["TO_TEXT(TO_NUM('1E-39'))", `.${"0".repeat(38)}1`],
    ["TO_TEXT(TO_NUM('1E-40'))", `1.${"0".repeat(34)}E-40`],
    [`TO_TEXT(TO_NUM('9.${"9".repeat(37)}E99'))`, `1.${"0".repeat(33)}E+100`],
  ]);
});

test("TO_NUM takes what SQL takes", () => {
  const numbers = { " +1.50 ": "1.5", "1.": "1", "-.05": "-0.05", "-0": "0", "00.0e999": "0", "25e-1": "2.5" };
  const others = [" ", ".", "-", "- 1", "1 2", "1,000", "1-", "$1", "1E", "E1", "1E1.5", "0x10", "NaN", "–1"];
  assertValues([
    ...Object.entries(numbers).map(([text, number]) => [`TO_NUM('${text}')`, number]),
    ...others.map((text) => [`TO_NUM('${text}')`, fails("INVALID_NUMBER")]),
    ["TO_NUM('1E99999999999')", fails()],
    ["TO_NUM('1E-99999999999')", "0"],
  ]);
});

test("formatting agrees with decimal.js, and TO_NUM gives the value back", () => {
  const random = seededRandom(34);
  const Exact = Decimal.clone({ precision: 100, rounding: Decimal.ROUND_HALF_UP });
  const amount = Array.from({ length: 4000 * EFFORT }, () => {
    const digits = `${random.integer(1, 9)}${random.digits(random.integer(0, 28))}${random.pick(["", "5", "995"])}`;
    return new Exact(`${random.pick(["", "-"])}.${digits}E${random.integer(-1, 20)}`).toFixed();
  });
  const over = (expression) => overRows("amount", expression)({ amount });
  const grouped = (value) => new Exact(value).toFixed(2).replace(/\d(?=(\d{3})+\.)/g, "$&,");
  const model = `${"999,".repeat(6)}990.00`;
  const expected = amount.map((value) => grouped(value).padStart(model.length + 1));
  assert.deepEqual(over(`TO_CHAR(amount, '${model}')`), expected);
  const exactModels = ["TM", "TME", `9.${"9".repeat(35)}EEEE`, `S${"0".repeat(21)}.${"9".repeat(34)}`];
  for (const exact of exactModels) assert.deepEqual(over(`TO_NUM(TO_CHAR(amount, '${exact}'))`), amount, exact);
  assert.deepEqual(over("TO_NUM(TO_CHAR(amount))"), amount);
});

test.run();

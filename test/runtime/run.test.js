import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { compile, createEngine, Decimal, FormulaArray, FormulaDate, FormulaError, WorkingStorage } from "fastformula";
import { test } from "uvu";
import { errorOf, fusion, plain } from "../support/engine.js";

const engine = await createEngine();
const echo = fusion("INPUTS ARE n, t (text), d (date)\nRETURN n, t, d");

test("a number may be a string, a bigint, a decimal or a JavaScript number", () => {
  for (const n of ["12.50", " 1.25e1 ", Decimal.from("12.5"), 12.5])
    assert.equal(String(engine.run(echo, { n }).n), "12.5");
  assert.equal(String(engine.run(echo, { n: -123456789012345678n }).n), "-123456789012345678");
  assert.equal(engine.run(echo, { n: 0.1 }).n.toNumber(), 0.1);
});

test("a date may be an ISO string or a date value, and prints its time only if it has one", () => {
  assert.deepEqual(plain(engine.run(echo, { d: "2026-01-31" })), { d: "2026-01-31" });
  assert.deepEqual(plain(engine.run(echo, { d: FormulaDate.of(2026, 1, 31, 8, 30) })), { d: "2026-01-31T08:30:00" });
});

test("text passes through whole, beyond the basic plane too", () => {
  for (const t of ["a", "007", " naïve 𝒳 ", "😀".repeat(255)]) assert.equal(engine.run(echo, { t }).t, t);
});

test("input names ignore case, and outputs are spelled as in RETURN", () => {
  const formula = compile("INPUTS ARE Rate\npay = rate * 2\nRETURN PaY");
  assert.deepEqual(plain(engine.run(formula, { other: {}, RATE: 2 })), { PaY: "4" });
  assert.deepEqual(plain(engine.run(formula, { rate: 3 })), { PaY: "6" });
  assert.equal(errorOf(() => engine.run(formula, { rate: 3, RATE: 4 })).code, "INVALID_INPUT");
});

test("null, undefined and empty text are missing, and one run's input does not reach the next", () => {
  const formula = compile("DEFAULT FOR n IS 7\nINPUTS ARE n\nr = n\nIF n WAS DEFAULTED THEN r = -r\nRETURN r");
  for (const inputs of [{ n: null }, { n: undefined }, { n: "" }, {}, undefined]) {
    assert.equal(String(engine.run(formula, { n: 0 }).r), "0");
    assert.equal(String(engine.run(formula, inputs).r), "-7");
  }
});

test("a bad input is refused by name, and never guessed at", () => {
  const cases = [
    [{ n: "1,234" }, "INVALID_NUMBER", /input n is not a number: '1,234'/],
    [{ n: Number.NaN }, "INVALID_NUMBER", /NaN/],
    [{ n: Number.POSITIVE_INFINITY }, "INVALID_NUMBER", /Infinity/],
    [{ n: 1e126 }, "VALUE_OUT_OF_RANGE", /too large/],
    [{ n: true }, "INVALID_INPUT", /not the boolean true/],
    [{ t: 7 }, "INVALID_INPUT", /must be a string, not the number 7/],
    [{ t: "x".repeat(256) }, "VALUE_OUT_OF_RANGE", /longer than 255/],
    [{ d: "2026-02-30" }, "VALUE_OUT_OF_RANGE", /no day 2026-02-30/],
    [{ d: "01/02/2026" }, "VALUE_OUT_OF_RANGE", /like 2026-01-31/],
    [{ d: new Date(0) }, "INVALID_INPUT", /time zone/],
  ];
  for (const [inputs, code, message] of cases) {
    const error = errorOf(() => engine.run(echo, inputs));
    assert.deepEqual([error.code, error.variable], [code, Object.keys(inputs)[0]]);
    assert.match(error.message, message);
  }
});

test("bad options and things that are not formulas are refused", () => {
  assert.match(errorOf(() => engine.run(echo, {}, { effectiveDate: "31/01/2026" })).message, /effectiveDate/);
  assert.equal(errorOf(() => engine.run(echo, {}, { limits: { steps: -1 } })).code, "INVALID_INPUT");
  for (const other of [undefined, "x = 1", {}]) assert.throws(() => engine.run(other), /compile\(\)/);
});

test("an error has its formula, place and name, and the next run is correct", () => {
  const formula = compile("INPUTS ARE a, b\nIF a > 0 THEN c = 1\nr = c + a / b\nRETURN r", { name: "SHARE" });
  const placeOf = ({ code, formula, line, column, variable }) => [code, formula, line, column, variable];
  const divided = errorOf(() => engine.run(formula, { a: 1, b: 0 }));
  assert.ok(divided instanceof FormulaError);
  assert.deepEqual(placeOf(divided), ["DIVIDE_BY_ZERO", "SHARE", 3, 11, undefined]);
  // c is read before the division, so that is the error, although the VM reaches the division first.
  assert.deepEqual(placeOf(errorOf(() => engine.run(formula, { a: 0, b: 0 }))), [
    "UNINITIALIZED_VARIABLE",
    "SHARE",
    3,
    5,
    "c",
  ]);
  assert.deepEqual(placeOf(errorOf(() => engine.run(formula, { a: 1 }))), [
    "UNINITIALIZED_VARIABLE",
    "SHARE",
    3,
    13,
    "b",
  ]);
  assert.equal(String(engine.run(formula, { a: 1, b: 4 }).r), "1.25");
});

test("names that JavaScript objects already have are ordinary", () => {
  const formula = fusion(
    'INPUTS ARE "__proto__", constructor\ntoString = "__proto__" + constructor\nRETURN "__proto__", toString',
  );
  const inputs = JSON.parse('{"__proto__": 1, "constructor": 2}');
  const expected = '{"__proto__":"1","toString":"3"}';
  assert.equal(JSON.stringify(engine.run(formula, inputs)), expected);
  assert.equal(
    JSON.stringify(engine.runBatch(formula, JSON.parse('{"__proto__": [1], "constructor": [2]}')).row(0)),
    expected,
  );
  assert.equal(errorOf(() => engine.run(formula, {})).code, "UNINITIALIZED_VARIABLE");
});

test("arrays go in as lists, maps or objects, and come out in the order of their indexes", () => {
  const formula = fusion("INPUTS ARE hours (number_number), names (text_text)\nRETURN hours, names");
  const { hours, names } = engine.run(formula, {
    hours: new Map([
      [9, "1.5"],
      [-2, null],
    ]),
    names: { b: "Bo", A: "Al" },
  });
  assert.ok(hours instanceof FormulaArray);
  assert.deepEqual(
    [...hours],
    [
      [-2, null],
      [9, Decimal.from("1.5")],
    ],
  );
  assert.equal(JSON.stringify(names), '{"A":"Al","B":"Bo"}');
  assert.deepEqual(plain(engine.run(formula, { hours: [8, 7.5], names: [] })), {
    hours: { 1: "8", 2: "7.5" },
    names: {},
  });
  assert.deepEqual(engine.run(formula, { hours, names }), { hours, names });
  assert.match(
    errorOf(() => engine.run(formula, { hours: [8, "x"] })).message,
    /at index 2, input hours is not a number/,
  );
  assert.match(errorOf(() => engine.run(formula, { hours: { first: 8 } })).message, /whole numbers as indexes/);
  assert.match(errorOf(() => engine.run(formula, { names: { a: "1", A: "2" } })).message, /twice/);
});

test("the system date and the session date come from the options", () => {
  const formula = fusion(
    "now = SYSDATE\nday = SESSION_DATE\nborn = TO_DATE('01-01-07', 'DD-MM-YY')\nRETURN now, day, born",
  );
  const outputs = engine.run(formula, {}, { systemDate: "1999-05-04T10:00:00", effectiveDate: "2026-01-31" });
  assert.deepEqual(plain(outputs), { now: "1999-05-04T10:00:00", day: "2026-01-31", born: "1907-01-01" });
});

test("working storage lasts for one run, or for all that are given the same one", () => {
  const counter = fusion("n = WSA_GET('count', 0) + 1\nWSA_SET('COUNT', n)\nRETURN n");
  const storage = new WorkingStorage();
  const counts = [{}, {}, { storage }, { storage }].map((options) => engine.run(counter, {}, options).n.toNumber());
  assert.deepEqual(counts, [1, 1, 1, 2]);
  assert.deepEqual(plain(engine.runBatch(counter, {}, { rows: 2 }).column("n")), ["1", "1"]);
  assert.deepEqual(plain(engine.runBatch(counter, {}, { rows: 2, storage }).column("n")), ["3", "4"]);
});

test("an engine can be made from a compiled module", async () => {
  const module = await WebAssembly.compile(readFileSync(new URL(import.meta.resolve("fastformula/vm.wasm"))));
  assert.deepEqual(plain((await createEngine({ module })).run(echo, { n: 1 })), { n: "1" });
});

test.run();

// The forms in which callers give inputs, rows and formulas, and what `strict` refuses.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import Big from "big.js";
import DecimalJs from "decimal.js";
import { compile, createEngine, FormulaError, inspect, readBundle, writeBundle } from "fastformula";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { errorOf, fusion, plain } from "../support/engine.js";

const engine = await createEngine();
const echo = fusion("DEFAULT FOR hours IS 0\nINPUTS ARE hours\nseen = hours\nRETURN seen");

const SHAPES = {
  getter: classWith,
  map: (key, value) => new Map([[key, value]]),
  "hidden property": (key, value) => Object.defineProperty({}, key, { value }),
  proxy: (key, value) => new Proxy({}, { get: (_, name) => (name === key ? value : undefined) }),
  "map of another realm": (key, value) => runInNewContext("new Map([[key, value]])", { key, value }),
};

function classWith(key, value) {
  return Object.create(Object.defineProperty(class {}.prototype, key, { get: () => value }));
}

test("an input that is not among an object's keys is found, and does not take its default", () => {
  for (const [shape, make] of Object.entries(SHAPES)) {
    assert.equal(String(engine.run(echo, make("hours", 7)).seen), "7", shape);
    assert.deepEqual(plain(engine.runBatch(echo, [make("hours", 7), {}]).column("seen")), ["7", "0"], shape);
  }
  assert.equal(String(engine.run(echo, classWith("HOURS", 3)).seen), "3");
});

test("so are columns and contexts from a class or a Map", () => {
  const reader = fusion("id = GET_CONTEXT(PERSON_ID, 0)\nRETURN id");
  for (const make of [SHAPES.getter, SHAPES.map]) {
    assert.deepEqual(plain(engine.runBatch(echo, make("hours", [1, 2])).column("seen")), ["1", "2"]);
    assert.equal(String(engine.run(reader, {}, { contexts: make("PERSON_ID", 5) }).id), "5");
    assert.deepEqual(plain(engine.runBatch(reader, {}, { contexts: make("PERSON_ID", [5, 6]) }).column("id")), [
      "5",
      "6",
    ]);
  }
});

test("what holds no values by name is refused, and does not pass for no inputs or no rows", async () => {
  const row = { hours: 7 };
  const refused = (kind) => ({ code: "INVALID_INPUT", reason: new RegExp(`this ${kind} cannot be read`) });
  const mistakes = {
    Promise: Promise.resolve(row),
    Set: new Set([row]),
    "Map Iterator": new Map([[1, row]]).values(),
    Generator: (function* () {})(),
    String: JSON.stringify(row),
    URLSearchParams: new URLSearchParams(row),
  };
  for (const [kind, given] of Object.entries(mistakes)) {
    assert.throws(() => engine.run(echo, given), refused(kind));
    assert.throws(() => engine.run(echo, row, { contexts: given }), refused(kind));
    assert.throws(() => engine.runBatch(echo, given), refused(kind));
    await assert.rejects(engine.runBatchAsync(echo, [row], { items: given }), refused(kind));
  }
  assert.throws(() => engine.runBatch(echo, [row, mistakes.Promise]), refused("Promise"));
  for (const nothing of [[], null, undefined]) {
    assert.equal(String(engine.run(echo, nothing).seen), "0");
    assert.equal(engine.runBatch(echo, nothing, { rows: 2 }).length, 2);
  }
  assert.throws(() => engine.run(echo, [row]), refused("Array"));
  assert.throws(() => engine.runBatch(echo, [row], { contexts: [{ PERSON_ID: 1 }] }), refused("Array"));
});

test("a promise or a cloned result, given for a value, is told what to do", () => {
  assert.throws(() => engine.run(echo, { hours: Promise.resolve(1) }), /not a promise; await it first/);
  assert.throws(() => engine.run(echo, { hours: structuredClone(engine.run(echo)).seen }), /send its text/);
});

test("decimal.js and big.js values are exact numbers, wherever a number is given", () => {
  const digits = "12345678901234567890.0123456789";
  const source =
    "INPUTS ARE a, list (number_number)\nb = list[1]\nc = PAY + 0\nd = GET_TABLE_VALUE('T', 'C', 'R')\nRETURN a, b, c, d";
  for (const value of [new DecimalJs(digits), new Big(digits)]) {
    const host = { item: () => value, table: () => value };
    const inputs = { a: value, list: [value] };
    const expected = { a: digits, b: digits, c: digits, d: digits };
    assert.deepEqual(plain(engine.run(fusion(source), inputs, { host })), expected);
    assert.deepEqual(plain(engine.runBatch(fusion(source), Array(9).fill(inputs), { host }).row(8)), expected);
  }
  assert.equal(errorOf(() => engine.run(echo, { hours: new DecimalJs(Number.NaN) })).code, "INVALID_NUMBER");
});

test("any typed array, and a list, a Map or an object of another realm, is a formula's array", () => {
  const copy = fusion("INPUTS ARE given (number_number)\nRETURN given");
  const others = ["[4, 5]", "new Map([[1, 4], [2, 5]])", "({ 1: 4, 2: 5 })", "Float64Array.of(4, 5)"];
  for (const given of [Int16Array.of(4, 5), BigInt64Array.of(4n, 5n), ...others.map((code) => runInNewContext(code))])
    assert.deepEqual(plain(engine.run(copy, { given })), { given: { 1: "4", 2: "5" } });
  assert.deepEqual(plain(engine.run(copy, { given: Float32Array.of(Number.NaN, 1) })), { given: { 1: null, 2: "1" } });
  assert.match(errorOf(() => engine.run(echo, { hours: runInNewContext("new Date()") })).message, /JavaScript Date/);
});

test("a formula that was cloned runs and can be bundled, and one that went through JSON says what to send", () => {
  const source = "x = 1.25 * 123456789012345678901234567890\nd = ADD_DAYS('2026/01/31' (date), 1)\nRETURN x, d";
  const expected = { x: "154320986265432098626543209862.5", d: "2026-02-01" };
  const clone = structuredClone(fusion(source));
  assert.deepEqual(plain(engine.run(clone)), expected);
  assert.deepEqual(plain(engine.run(structuredClone(readBundle(writeBundle([clone])).get("TEST")))), expected);
  assert.throws(() => engine.run(plain(fusion(source))), /send a bundle/);
  assert.equal(inspect(structuredClone(echo)).inputs[0].default, "0");
  assert.throws(() => inspect(plain(echo)), /send a bundle/);
});

const share = compile(
  "INPUTS ARE total, parts\neach = ROUND(total / parts, 2)\nIF each > 50 THEN note = 'big'\nRETURN each, note",
);
const ROWS = [
  { total: 100, parts: 3, id: "a" },
  { PARTS: 0, Total: 1 },
  { total: "120.5", parts: 1 },
];

test("a batch takes row objects, iterates over outputs and errors, and has them all in its JSON", async () => {
  for (const batch of [engine.runBatch(share, ROWS), await engine.runBatchAsync(share, ROWS)]) {
    const [first, second, third] = batch;
    assert.deepEqual(plain([first, third]), [{ each: "33.33" }, { each: "120.5", note: "big" }]);
    assert.ok(second instanceof FormulaError && second.row === 1);
    const { rows, errors } = plain(batch);
    assert.deepEqual(rows, [{ each: "33.33" }, null, { each: "120.5", note: "big" }]);
    assert.deepEqual(
      errors.map(({ row, code, line }) => [row, code, line]),
      [[1, "DIVIDE_BY_ZERO", 2]],
    );
  }
  assert.equal(engine.runBatch(share, []).length, 0);
  assert.equal(engine.runBatch(compile("x = 1\nRETURN x"), [{}, {}]).length, 2);
  assert.throws(() => engine.runBatch(share, [{}, null]), /row 1 must be an object/);
  assert.throws(() => engine.runBatch(share, [{ total: 1, TOTAL: 2 }]), /row 0 gives input TOTAL twice/);
  assert.throws(() => engine.runBatch(share, ROWS, { contexts: { ID: [1] } }), /has 1 rows, but the batch has 3/);
  assert.throws(() => engine.runBatch(compile("x = 1\nRETURN x"), [{}], { rows: 2 }), /rows is 2, but the array has 1/);
  assert.throws(() => engine.runBatch(share, [{}], { items: { pay: [1], PAY: [2] } }), /an item is given twice/);
});

test("whole units are exact, or refused", () => {
  const batch = engine.runBatch(share, ROWS);
  assert.deepEqual(batch.wholeUnits("EACH", 2), Float64Array.of(3333, Number.NaN, 12050));
  assert.deepEqual(batch.wholeUnits("each", 4), Float64Array.of(333300, Number.NaN, 1205000));
  assert.throws(() => batch.wholeUnits("each", 1), /33.33 in row 0, which has more than 1 places/);
  assert.throws(() => batch.wholeUnits("note", 2), /not a number/);
  const unitsOf = (hours, places) => engine.runBatch(echo, { hours }).wholeUnits("seen", places);
  assert.deepEqual(unitsOf(["90071992547409.91", -0.5, "3.000"], 2), Float64Array.of(2 ** 53 - 1, -50, 300));
  assert.throws(() => unitsOf(["90071992547409.92"], 2), /too large/);
  assert.throws(() => unitsOf(["900719925474099.1"], 0), /more than 0 places/);
});

const catalog = { items: { SALARY: { type: "number", contexts: ["ASSIGNMENT_ID"] } } };
const bonus = compile("DEFAULT FOR percent IS 0\nINPUTS ARE percent, unused\nx = SALARY * percent\nRETURN x", {
  name: "BONUS",
  catalog,
});
const host = { item: () => 2 };

test("strict refuses an unknown input, context, item or option, with the near miss", async () => {
  const contexts = { assignment_id: 1 };
  const cases = [
    [{ percnt: 1 }, {}, "BONUS has no input percnt; did you mean percent?"],
    [{}, { contexts: { ASSIGMENT_ID: 1 } }, "BONUS uses no context ASSIGMENT_ID; did you mean ASSIGNMENT_ID?"],
    [{}, { contexts: { AREA: 1 } }, "BONUS uses no context AREA"],
    [{}, { effectiveDat: "2026-01-31" }, "there is no option effectiveDat; did you mean effectiveDate?"],
    [{}, { limits: { step: 5 } }, "there is no limit step; did you mean steps?"],
  ];
  const strictEngine = await createEngine({ host, strict: true });
  for (const [inputs, options, reason] of cases) {
    const columns = Object.fromEntries(Object.entries(inputs).map(([name, value]) => [name, [value]]));
    const expected = { code: "INVALID_INPUT", reason };
    assert.throws(() => engine.run(bonus, inputs, { ...options, host, strict: true }), expected);
    assert.throws(() => strictEngine.runBatch(bonus, [{}, inputs], options), expected);
    await assert.rejects(strictEngine.runBatchAsync(bonus, columns, options), expected);
    await assert.rejects(strictEngine.runAsync(bonus, inputs, options), expected);
    assert.equal(String(strictEngine.run(bonus, inputs, { ...options, strict: false }).x), "0");
  }
  assert.throws(() => strictEngine.runBatch(bonus, {}, { items: { SALERY: [1] } }), /did you mean SALARY/);
  assert.equal(
    String(strictEngine.run(bonus, { PERCENT: 3, unused: 1 }, { contexts, effectiveDate: "2026-01-31" }).x),
    "6",
  );
});

test("strict refuses a misspelt name that is a getter, or is inherited", () => {
  for (const make of [classWith, (key, value) => Object.create({ [key]: value })]) {
    const options = { host, strict: true };
    assert.throws(() => engine.run(bonus, make("percnt", 1), options), /did you mean percent/);
    assert.throws(() => engine.runBatch(bonus, [{}, make("percnt", 1)], options), /did you mean percent/);
    assert.throws(() => engine.run(bonus, {}, { ...options, contexts: make("AREA", 1) }), /uses no context AREA/);
    assert.equal(String(engine.runBatch(bonus, [make("percent", 4)], options).row(0).x), "8");
  }
});

test("strict lets through a context that a function might use, unless the host's catalog lists them all", () => {
  const functions = { RATE: { returns: "number", parameters: [] } };
  const formula = compile("x = SALARY * RATE()\nRETURN x", { catalog: { ...catalog, functions } });
  const run = (contexts, more) =>
    engine.run(formula, {}, { strict: true, contexts, host: { ...host, call: () => 3, ...more } });
  assert.equal(String(run({ HR_ASSIGNMENT_ID: 1 }).x), "6");
  assert.throws(() => run({ ASSIGNMNT_ID: 1 }), /did you mean ASSIGNMENT_ID/);
  const listing = { catalog: { ...catalog, functions, contexts: { PERSON_ID: { type: "number" } } } };
  assert.equal(String(run({ PERSON_ID: 1 }, listing).x), "6");
  assert.throws(() => run({ PERSN: 1 }, listing), /uses no context PERSN/);
});

test("a strict engine refuses a misspelt method of its host, and leaves it its own", async () => {
  class Misspelt {
    lookUp() {}
  }
  const cases = [
    [{ itme() {} }, "item"],
    [new Misspelt(), "lookup"],
    [await import("data:text/javascript,export function itme() {}"), "item"],
    [{ getTable() {} }, "table"],
    [{ dependsOnlyOnDates: true }, "dependsOnlyOnDate"],
  ];
  for (const [given, meant] of cases) {
    await assert.rejects(createEngine({ host: given, strict: true }), {
      code: "INVALID_INPUT",
      message: new RegExp(`mean ${meant}\\?`),
    });
    await createEngine({ host: given });
  }
  for (const given of [{ host, close() {} }, Promise.resolve(host)])
    await assert.rejects(createEngine({ host: given, strict: true }), /the host has no methods/);
  await assert.rejects(createEngine({ hots: {}, strict: true }), /did you mean host/);
  await createEngine({ host: { item() {}, connect() {}, tables: new Map() }, strict: true });
});

test("a machine with no SIMD gets a plain message", async () => {
  const script = `WebAssembly.validate = () => false;
    await (await import("fastformula")).createEngine().catch((error) => console.log(error.message));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", script], { cwd: ROOT });
  assert.match(String(printed), /^fastformula needs WebAssembly with SIMD, which is missing here; use a newer/);
});

test.run();

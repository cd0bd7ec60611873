import assert from "node:assert/strict";
import { check, compile, createEngine, readBundle, writeBundle } from "fastformula";
import { test } from "uvu";
import { MAX_ERRORS, MAX_NESTING, MAX_SOURCE_LENGTH, MAX_TOKENS } from "../../dist/compiler/limits.js";

const engine = await createEngine();
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const errors = (source) => check(source).filter(({ severity }) => severity === "error");
const codes = (source) => errors(source).map(({ code }) => code);

/** By way of a bundle, so that the verifier sees it too. */
function result(source, inputs) {
  const bundle = readBundle(writeBundle([compile(`${source} RETURN x`, { name: "F" })]));
  return String(engine.run(bundle.get("F"), inputs).x);
}

const NESTINGS = {
  brackets: (depth) => `x = ${"(".repeat(depth)}1${")".repeat(depth)}`,
  calls: (depth) => `x = ${"0 + 1 * ABS(".repeat(depth)}1${")".repeat(depth)}`,
  indexes: (depth) => `a[1] = 1 x = ${"a[".repeat(depth)}1${"]".repeat(depth)}`,
  signs: (depth) => `y = 1 x = ${"+ ".repeat(depth)}y`,
  conditions: (depth) => `IF ${"1 = 2 OR 1 = 1 AND (".repeat(depth)}1 = 1${")".repeat(depth)} THEN x = 1`,
  blocks: (depth) => `${"(".repeat(depth)}x = 1${")".repeat(depth)}`,
  branches: (depth) => `${"IF 1 = 1 THEN (".repeat(depth)}x = 1${")".repeat(depth)}`,
  loops: (depth) => `x = 0 ${"WHILE x = 0 LOOP ".repeat(depth)}x = 1`,
  contexts: (depth) => `${"CHANGE_CONTEXTS(EFFECTIVE_DATE = SYSDATE) ".repeat(depth)}x = 1`,
};

for (const [name, nest] of Object.entries(NESTINGS)) {
  test(`${name} nest to the limit and no further`, () => {
    assert.equal(result(nest(MAX_NESTING)), "1");
    assert.deepEqual(codes(nest(MAX_NESTING + 1)), ["LIMIT_EXCEEDED"]);
  });
}

test("100,000 nested brackets are refused with the limit", () => {
  const [error, ...others] = errors(NESTINGS.brackets(100_000));
  assert.deepEqual([error.message, others], ["brackets and statements can be nested at most 256 deep", []]);
  assert.deepEqual(codes(`IF ${"NOT ".repeat(100_000)}1 = 1 THEN x = 1`), ["LIMIT_EXCEEDED"]);
});

test("every rank of operator at every level does not overflow the stack", () => {
  const depth = MAX_NESTING - 1;
  const source = `x = (${"1 = 1 OR 1 = 1 AND 1 = 1 + 1 * ABS(".repeat(depth)}1${")".repeat(depth)})`;
  assert.deepEqual(codes(source), ["TYPE_MISMATCH"]);
});

test("chains are not nesting", () => {
  const ladder = `INPUTS ARE n ${lines(2000, (index) => `IF n = ${index} THEN x = ${index * 2} ELSE`)} x = -1`;
  assert.equal(result(ladder, { n: 1999 }), "3998");
  assert.equal(result(`x = ${lines(5000, (index) => `${index + 1} +`)} 0`), String((5000 * 5001) / 2));
  assert.equal(result(`x = 0 IF ${lines(5000, (index) => `x = ${index + 1} OR`)} x = 0 THEN x = 1`), "1");
});

test("20,000 variables run, and a slip among them is still found", () => {
  const body = `amount_0 = 0\n${lines(20_000, (index) => `amount_${index + 1} = amount_${index} + 1`)}`;
  assert.equal(result(`${body} x = amount_20000`), "20000");
  assert.equal(errors(`${body} x = amuont_19999`)[0].message, "unknown name amuont_19999; did you mean amount_19999?");
});

test("a ladder of ELSE ( IF is nesting, and its refusal says how to flatten it", () => {
  const ladder = (rungs) => `x = 0 ${"IF x = 1 THEN x = 2 ELSE (".repeat(rungs)}x = 3${")".repeat(rungs)}`;
  assert.equal(result(ladder(MAX_NESTING)), "3");
  assert.match(errors(ladder(MAX_NESTING + 1))[0].hint, /ELSE IF/);
});

test("formulas call one another ten deep and no further", () => {
  const caller = compile("INPUTS ARE depth CALL_FORMULA('F1', depth > 'DEPTH', x < 'X' DEFAULT 0) RETURN x");
  const formula = (name) => {
    const level = Number(name.slice(1));
    const deeper = `CALL_FORMULA('F${level + 1}', depth > 'DEPTH', x < 'X' DEFAULT 0)`;
    return compile(`INPUTS ARE depth x = ${level} IF x < depth THEN ${deeper} RETURN x`, { name });
  };
  assert.equal(String(engine.run(caller, { depth: 10 }, { host: { formula } }).x), "10");
  assert.throws(() => engine.run(caller, { depth: 11 }, { host: { formula } }), { code: "LIMIT_EXCEEDED" });
});

test("the names of JavaScript's own properties are ordinary names of every kind", () => {
  for (const name of ["__proto__", "constructor", "toString", "hasOwnProperty"]) {
    const own = (value) => Object.fromEntries([[name, value]]);
    const host = { item: () => 1, global: () => 2, call: () => 3 };
    const run = (source, options, inputs) =>
      JSON.stringify(engine.run(compile(source, options), inputs, { host, contexts: own(4) }));
    const number = { type: "number" };
    for (const [source, catalog, expected] of [
      [`x = ${name} + 0`, { items: own(number) }, "1"],
      [`x = ${name} + 0`, { globals: own(number) }, "2"],
      [`x = ${name}() + 0`, { functions: own({ returns: "number" }) }, "3"],
      [`x = GET_CONTEXT(${name}, 0)`, { contexts: own(number) }, "4"],
    ]) {
      assert.equal(run(`${source} RETURN x`, { catalog }), `{"x":"${expected}"}`, source);
      assert.match(codes(source).join(), /^UNKNOWN_[A-Z]+$/, source);
      if (!catalog.globals) assert.equal(run(`${source} RETURN x`, { infer: true }), `{"x":"${expected}"}`, source);
    }
    assert.equal(run(`${name} = 5 RETURN ${name}`), `{"${name}":"5"}`);
    assert.equal(run(`DEFAULT FOR ${name} IS 6 INPUTS ARE ${name} x = ${name} RETURN x`, {}, {}), '{"x":"6"}');
    assert.equal(run(`INPUTS ARE ${name} x = ${name} RETURN x`, { type: name }, own(7)), '{"x":"7"}');
    assert.deepEqual(codes(`a[1] = 1 x = a.${name}`), ["UNKNOWN_METHOD"]);
    assert.deepEqual(codes(`INPUTS ARE a (${name})`), ["UNKNOWN_TYPE"]);
  }
});

test("the length of the source", () => {
  const padded = (length) => `/*${" ".repeat(length - 4)}*/`;
  assert.deepEqual(codes(padded(MAX_SOURCE_LENGTH)), []);
  assert.deepEqual(codes(padded(MAX_SOURCE_LENGTH + 1)), ["LIMIT_EXCEEDED"]);
});

test("the number of tokens", () => {
  const full = "()".repeat(MAX_TOKENS / 2);
  assert.deepEqual(codes(full), []);
  assert.deepEqual(codes(`${full} RETURN`), ["LIMIT_EXCEEDED"]);
});

test("the number of errors", () => {
  assert.deepEqual(codes(";".repeat(MAX_ERRORS)), Array(MAX_ERRORS).fill("SQL_HABIT"));
  assert.deepEqual(codes(";".repeat(MAX_ERRORS + 1)), [...Array(MAX_ERRORS).fill("SQL_HABIT"), "LIMIT_EXCEEDED"]);
});

test.run();

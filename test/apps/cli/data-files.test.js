import assert from "node:assert/strict";
import { createEngine } from "fastformula";
import { test } from "uvu";
import { inferenceHints } from "../../../dist/authoring/scenario/hints.js";
import { readScenario } from "../../../dist/authoring/scenario/read-scenario.js";
import { ScenarioHost } from "../../../dist/authoring/scenario/scenario-host.js";
import { parseDocument } from "../../../dist/authoring/text/document.js";
import { analyse } from "../../../dist/compiler/index.js";

const engine = await createEngine();

function run(source, data = "") {
  const scenario = readScenario(parseDocument(data, "d.yaml"));
  const { formula, inspection, diagnostics } = analyse(source, { infer: inferenceHints(scenario) });
  assert.ok(formula, JSON.stringify(diagnostics));
  const log = [];
  const host = new ScenarioHost(scenario, inspection, { log: (line) => log.push(line) });
  const { inputs, options } = host.prepare();
  try {
    const outputs = JSON.parse(JSON.stringify(engine.run(formula, inputs, options)));
    return { outputs, log, notes: host.missing.notes(), unused: host.unused() };
  } catch (error) {
    return { error, log, hint: host.missing.hint(error) };
  }
}

test("numbers never pass through a double, and text stays as typed", () => {
  const source = "INPUTS ARE n, code (text)\nx = n + RATE\nRETURN x, code";
  const outputs = { x: "9007199254740993.100000000000000000001", code: "007" };
  assert.deepEqual(
    run(source, "inputs: {n: 9007199254740993, code: 007}\nitems: {rate: 0.100000000000000000001}").outputs,
    outputs,
  );
  assert.deepEqual(
    run(source, '{"n": 9007199254740993, "code": "007", "RATE": 0.100000000000000000001}').outputs,
    outputs,
  );
});

test("the look of a value settles a type that the formula leaves open, and types outranks it", () => {
  const source = "x = A + B\nRETURN x";
  assert.equal(run(source, "items: {A: 1, B: 2}").outputs.x, "3");
  assert.equal(run(source, "items: {A: 1, B: 2}\ntypes: {A: text, B: text}").outputs.x, "12");
});

test("an item varies by context and by date", () => {
  const source = `DEFAULT FOR PAY IS 0
a = PAY
CHANGE_CONTEXTS(ID = 2) b = PAY
CHANGE_CONTEXTS(EFFECTIVE_DATE = '2025-06-30 23:00:00' (date)) c = PAY
CHANGE_CONTEXTS(ID = 3) d = PAY
RETURN a, b, c, d`;
  const items = `items:
  PAY:
    - { when: { id: 1 }, to: 2025-06-30, value: 10 }
    - { when: { id: 1.0 }, from: 2025-07-01, value: 11 }
    - { when: { id: 2 }, value: 20 }`;
  const { outputs, notes } = run(source, `date: 2025-07-01\ncontexts: {ID: 1}\n${items}`);
  assert.deepEqual(outputs, { a: "11", b: "20", c: "10", d: "0" });
  assert.match(notes[0], /PAY = 0/);
  assert.match(run(source, `contexts: {ID: 1}\n${items}`).error.message, /PAY changes by date, and this run has none/);
});

test("arrays are lists or mappings, and an array item's gaps take its DEFAULT_DATA_VALUE", () => {
  const source =
    "DEFAULT_DATA_VALUE FOR RATES IS 9\nINPUTS ARE h (number_text)\nx = h['mon'] * RATES[2] + RATES.COUNT\nRETURN x";
  assert.equal(run(source, "inputs: {h: {Mon: 2}}\nitems: {RATES: [1, null, 3]}").outputs.x, "21");
});

test("tables have exact rows, ranges and dates; lookups and messages are texts", () => {
  const source = `a = GET_TABLE_VALUE('bands', 'rate', 'x')
b = GET_TABLE_VALUE('BANDS', 'RATE', '99.5')
c = GET_TABLE_VALUE('BANDS', 'RATE', '100', '01-JAN-2020' (date))
d = GET_LOOKUP_MEANING('SEX', '01')
e = GET_MESG('PAY', 'LOW', 'WHO', 'Al')
RETURN a, b, c, d, e`;
  const data = `tables: {Bands: {Rate: {X: 0.50, ..99.5: low, 100..: [{to: 2020-12-31, value: old}, {value: new}]}}}
lookups: {sex: {1: no, 01: yes}}
messages: {PAY: {LOW: "&WHO is low"}}`;
  assert.deepEqual(run(source, data).outputs, { a: "0.50", b: "low", c: "old", d: "yes", e: "Al is low" });
  assert.match(run(source).hint, /tables:\n {2}bands:\n {4}rate:\n {6}x: …/);
});

test("a function stands in as one value or by arguments, and sets its OUT arguments", () => {
  const source =
    "v = 0\na = ONE(5) + 0\nb = BY('x', 2.50) + 0\nc = BY('y', 1) + 0\ns = SETS(1, v) + 0\nRETURN a, b, c, s, v";
  const data = `functions:
  ONE: 1
  BY: [{args: [_, 2.5], returns: 2}, {args: [y], returns: 3}]
  SETS: {returns: 0, out: {2: 4.5}}`;
  assert.deepEqual(run(source, data).outputs, { a: "1", b: "2", c: "3", s: "0", v: "4.5" });
});

test("a function with no stand-in is logged, and fails only when its result is used", () => {
  const quiet = run("v = 1\nignored = MY_LOG('it''s', v)\nRETURN v");
  assert.deepEqual([quiet.outputs, quiet.log], [{ v: "1" }, ["MY_LOG('it''s', 1)"]]);
  assert.match(quiet.notes[0], /MY_LOG has no stand-in.*might have set v/);
  const used = run("x = RATE_OF('a')\nRETURN x");
  assert.deepEqual([used.error.code, /RATE_OF/.test(used.error.message)], ["NO_RESULT", true]);
  assert.match(used.hint, /functions:\n {2}RATE_OF: …/);
  assert.match(
    run("x = RATE_OF('b')\nRETURN x", "functions: {RATE_OF: [{args: [a], returns: 1}]}").hint,
    /args: \[b\]/,
  );
});

test("a value given for a supposed OUT argument makes it an item", () => {
  const source = "s = F(RATE)\nx = RATE * 2\nRETURN x";
  assert.equal(run(source).error.code, "NO_RESULT");
  assert.equal(run(source, "items: {RATE: 4}").outputs.x, "8");
});

test("a called formula stands in as one result or by inputs", () => {
  const source = `INPUTS ARE g (text)
CALL_FORMULA('Grade Pay', g > 'grade', pay < 'pay' DEFAULT 0, code < 'code' DEFAULT 'none')
RETURN pay, code`;
  assert.deepEqual(run(source, "g: A\nformulas: {GRADE PAY: {pay: 5, code: 12}}").outputs, { pay: "5", code: "12" });
  const cases =
    "formulas:\n  grade pay:\n    - {inputs: {grade: A}, returns: {pay: 1}}\n    - {inputs: {grade: B}, returns: {pay: 2, code: x}}";
  assert.deepEqual(run(source, `g: A\n${cases}`).outputs, { pay: "1", code: "none" });
  assert.deepEqual(run(source, `g: B\n${cases}`).outputs, { pay: "2", code: "x" });
  assert.match(
    run(source, `g: C\n${cases}`).error.message,
    /no case of the stand-in for grade pay applies to GRADE 'C'/,
  );
  assert.match(run(source, "g: A").hint, /formulas:\n {2}Grade Pay: \{ pay: …, code: … \}/);
});

test("an item that the formula lacks is pointed out", () => {
  const [{ message, hint }] = run(
    "DEFAULT FOR ASG_SALARY IS 0\nx = ASG_SALARY\nRETURN x",
    "items:\n  ASG_SALRY: 5",
  ).unused;
  assert.deepEqual([message, hint], ["d.yaml:2:3: the formula has no item ASG_SALRY", "did you mean ASG_SALARY?"]);
});

test("so is a misspelt context, or output of a stand-in, which a default would hide", () => {
  const source = "CALL_FORMULA('F', x < 'rate' DEFAULT 0)\nx = x + GET_CONTEXT(PERSON_ID, 0)\nRETURN x";
  const { unused } = run(source, "contexts: {PERSN_ID: 1, OTHER: 2}\nformulas: {F: {raet: 1, other: 2}}");
  assert.deepEqual(
    unused.map(({ reason, hint }) => `${reason}; ${hint}`),
    [
      "the formula has no context PERSN_ID; did you mean PERSON_ID?",
      "no call of F takes the output raet; did you mean RATE?",
    ],
  );
});

test("an OUT argument that is never read is taken for an item, and the error shows how to say otherwise", () => {
  const source = "ok = BALANCE(days, message)\nRETURN days";
  assert.match(run(source).hint, /if BALANCE sets it:\nfunctions:\n {2}BALANCE: \{ out: \{ 2: … \} \}$/);
  assert.deepEqual(run(source, "functions:\n  BALANCE: { out: { 1: 9, 2: fine } }").outputs, { days: "9" });
});

test("a mistake in the file is refused with its line", () => {
  const source = "INPUTS ARE n\nx = n * RATE\nRETURN x";
  for (const [data, expected] of [
    ["version: 2", { message: /1:1: .*version 1/ }],
    ["itmes:\n  RATE: 1", { hint: "did you mean items?" }],
    ["inputs:\n  m: 1", { message: /2:3: the formula has no input named m/ }],
    ["inputs:\n  rate: 1", { hint: "it belongs under items: in a data file" }],
    ["items:\n  RATE: high", { message: /2:3: RATE is a number/ }],
    ["items:\n  RATE: 1\n  rate: 2", { message: /3:3: rate is given twice/ }],
    ["items:\n  RATE:\n    - {wehn: {A: 1}, value: 1}", { message: /3:8: "wehn"/, hint: "did you mean when?" }],
    ["items: [RATE]", { message: /items must be a mapping/ }],
    ["n: [1, 2]", { message: /n takes a single number/ }],
    ["functions:\n  F: {out: {x: 1}}", { message: /2:13: an OUT argument is named by its position/ }],
  ]) {
    assert.throws(() => run(source, data), expected);
  }
});

test.run();

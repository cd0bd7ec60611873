// Each test fails the first thing that can fail, then the second, and so on, until a run gets through.

import assert from "node:assert/strict";
import { createEngine, FormulaError } from "fastformula";
import { test } from "uvu";
import { errorOf, fusion, memoryOf, nextTurn, plain } from "../support/engine.js";

const callee = fusion("INPUTS ARE n\nr = n / 3 + inner_item\nRETURN r", { name: "CALLEE" });
const formula = fusion(`DEFAULT FOR outer_item IS 0 DEFAULT FOR codes IS EMPTY_TEXT_NUMBER
  t = GET_LOOKUP_MEANING('a', 'b') || GET_TABLE_VALUE('a', 'b', 'c') || GET_MESG('a', 'b') || codes[2]
  CHANGE_CONTEXTS(ID = 1) CALL_FORMULA('CALLEE', outer_item + FN(1) > 'n', r < 'r' DEFAULT 0)
  RETURN r, t`);
const EXPECTED = { r: "3", t: "ltmy" };
const ANSWERS = { lookup: "l", table: "t", message: "m", call: 4, formula: callee };
const HOST_CALLS = 8;

/** A host whose call of this number does `misbehave` instead. */
function hostFailingAt(failing, misbehave) {
  let calls = 0;
  const answer = (value) => (++calls === failing ? misbehave() : value);
  const methods = Object.entries(ANSWERS).map(([method, value]) => [method, () => answer(value)]);
  return {
    ...Object.fromEntries(methods),
    item: (name) => answer({ CODES: ["x", "y"], OUTER_ITEM: 2, INNER_ITEM: 1 }[name]),
  };
}

const boom = new Error("boom");
const MISBEHAVIOURS = {
  throwing() {
    throw boom;
  },
  rejecting: () => Promise.reject(boom),
  "giving a symbol": () => Symbol("nonsense"),
  "giving a function": () => () => 1,
  "giving an object that throws when it is looked at": () => new Proxy({}, { get: MISBEHAVIOURS.throwing }),
};

const WAYS = {
  run: (engine, host) => engine.run(formula, {}, { host }),
  runAsync: (engine, host) => engine.runAsync(formula, {}, { host }),
  runBatch: (engine, host) => engine.runBatch(formula, {}, { host, rows: 1 }).row(0),
  runBatchAsync: async (engine, host) => (await engine.runBatchAsync(formula, {}, { host, rows: 1 })).row(0),
};

async function caught(call) {
  try {
    return await call();
  } catch (error) {
    return error;
  }
}

for (const [way, run] of Object.entries(WAYS)) {
  test(`${way}: whichever host call fails, the error is right, nothing leaks, and the next run is correct`, async () => {
    const engine = await createEngine();
    let memory;
    for (let round = 0; round < 40; round++) {
      for (const [kind, misbehave] of Object.entries(MISBEHAVIOURS)) {
        for (let failing = 1; failing <= HOST_CALLS; failing++) {
          const error = await caught(() => run(engine, hostFailingAt(failing, misbehave)));
          assert.ok(error instanceof FormulaError, `${kind} at call ${failing} gave ${error}`);
          assert.equal(error.code, "HOST_ERROR", `${kind} at call ${failing}`);
          assert.equal(error.callers.length, failing === HOST_CALLS ? 1 : 0);
          if (kind === "throwing") assert.equal(error.cause, boom);
          assert.deepEqual(plain(await run(engine, hostFailingAt(HOST_CALLS + 1, misbehave))), EXPECTED);
        }
      }
      memory ??= memoryOf(engine);
    }
    assert.equal(memoryOf(engine), memory);
  });
}

test("whichever growth of memory fails, the run ends in LIMIT_EXCEEDED and the next is correct", async () => {
  const hungry = fusion(`INPUTS ARE given (text_text)
    i = 0 WHILE i < 3000 LOOP (i = i + 1 texts[i] = LPAD('x', 255) thirds[i] = i / 3)
    copy = texts n = copy.COUNT + thirds.COUNT + given.COUNT RETURN n`);
  const given = Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`key ${index}`, "value"]));
  const run = (engine) => engine.runBatch(hungry, { given: [given] }).row(0);
  let failing = 0;
  for (let hasFailed = true; hasFailed; failing++) {
    const engine = await createEngine();
    const { memory } = engine.machine.vm;
    // What the engine starts with is taken up, so that even loading the formula must grow it.
    memory.grow = MISBEHAVIOURS.throwing;
    for (let bytes = 2 ** 22; bytes > 0; bytes >>= 1) while (engine.machine.vm.allocate(bytes) !== 0);
    let growths = 0;
    memory.grow = (pages) =>
      growths++ >= failing ? MISBEHAVIOURS.throwing() : WebAssembly.Memory.prototype.grow.call(memory, pages);
    const result = await caught(() => run(engine));
    hasFailed = growths > failing;
    assert.equal(hasFailed ? result.code : String(result.n), hasFailed ? "LIMIT_EXCEEDED" : "9000");
    delete memory.grow;
    assert.equal(String(run(engine).n), "9000");
  }
  assert.ok(failing > 5, "too few growths to be a test");
});

test("a signal ends runs that wait for ever, and a late answer changes nothing", async () => {
  const engine = await createEngine();
  const late = [];
  const stuck = () => hostFailingAt(HOST_CALLS, () => new Promise((resolve) => late.push(resolve)));
  let memory;
  for (let round = 0; round < 20; round++) {
    const controller = new AbortController();
    const { signal } = controller;
    const runs = Array.from({ length: 30 }, () => engine.runAsync(formula, {}, { host: stuck(), signal }));
    runs.push(engine.runBatchAsync(formula, {}, { host: stuck(), signal, rows: 3 }));
    await nextTurn();
    controller.abort(boom);
    for (const error of await Promise.all(runs.map((run) => caught(() => run))))
      assert.deepEqual([error.code, error.cause], ["ABORTED", boom]);
    assert.equal(errorOf(() => engine.run(formula, {}, { signal })).code, "ABORTED");
    for (const answer of late.splice(0)) answer(1000);
    assert.deepEqual(plain(await WAYS.runAsync(engine, hostFailingAt(0))), EXPECTED);
    memory ??= memoryOf(engine);
  }
  assert.ok(memoryOf(engine) <= memory);
});

test.run();

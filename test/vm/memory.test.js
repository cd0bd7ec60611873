import assert from "node:assert/strict";
import { createEngine } from "fastformula";
import { test } from "uvu";
import { errorOf, fusion, memoryOf, nextTurn, plain } from "../support/engine.js";
import { EFFORT, seededRandom } from "../support/random.js";

const engine = await createEngine();
const loop = (turns, body) => fusion(`t = 'x' n = 0 i = 0\nWHILE i < ${turns} LOOP (i = i + 1 ${body})\nRETURN t, n`);

test("a million runs, some failing, leave the memory flat", async () => {
  const own = await createEngine();
  const formula = fusion("INPUTS ARE n, t (text)\nthird = 1 / n\nlabel = t || '!'\nRETURN third, label");
  let memory;
  for (let count = 0; count < 1_000_000; count++) {
    if (count % 1000 === 0) errorOf(() => own.run(formula, { n: 0, t: "a" }));
    else own.run(formula, { n: count % 50 === 0 ? 3 : 4, t: "abc" });
    if (count === 1000) memory = memoryOf(own);
  }
  assert.equal(memoryOf(own), memory);
});

test("compiling without end does not grow the engine without end", async () => {
  const own = await createEngine();
  const large = fusion(Array.from({ length: 250 }, (_, index) => `t = '${String(index).padEnd(250, "x")}'`).join("\n"));
  for (let count = 0; count < 1000; count++) own.run({ ...large });
  assert.ok(memoryOf(own) < 100 * 2 ** 20, `${memoryOf(own)} bytes for 250 MB of constants`);
});

test("long loops run within the default budgets, and need only their live values", () => {
  const limits = { memory: 64 * 1024 };
  assert.equal(String(engine.run(loop(1_000_000, "n = n + i"), {}, { limits }).n), "500000500000");
  const building = loop(
    50_000,
    "t = SUBSTR(t || TO_TEXT(i), -LEAST(LENGTH(t) + 1, 200)) n = i / 7 a[i] = t a.DELETE(i - 2) b = a",
  );
  assert.match(engine.run(building, {}, { limits }).t, /^\d{190}4999950000$/);
});

test("an endless loop is out of steps at its own line, whatever it does", () => {
  const host = { call: () => 1, item: () => 1, formula: () => fusion("RETURN", { name: "OTHER" }) };
  const bodies = [
    "",
    "n = POWER(1.5, 0.3)",
    "n = F(i)",
    "WSA_SET('a', i)",
    "n = DEBUG(t)",
    "CHANGE_CONTEXTS(ID = i) n = item",
    "EXECUTE('OTHER')",
  ];
  for (const body of bodies) {
    const error = errorOf(() => engine.run(loop("1 + i", body), {}, { host, limits: { steps: 1_000_000 } }));
    assert.deepEqual([error.code, error.line], ["LIMIT_EXCEEDED", 2], body);
    assert.match(error.message, /limits\.steps/);
  }
  assert.equal(errorOf(() => engine.run(loop("1 + i", ""))).code, "LIMIT_EXCEEDED");
});

test("each row of a batch has the whole budget, and a called formula spends its caller's", () => {
  const limits = { steps: 30_000 };
  const costly = loop(1000, "");
  assert.deepEqual(engine.runBatch(costly, {}, { rows: 50, limits }).errors, []);
  const error = errorOf(() =>
    engine.run(
      fusion("EXECUTE('A') EXECUTE('A') EXECUTE('A') EXECUTE('A')"),
      {},
      { host: { formula: () => costly }, limits },
    ),
  );
  assert.equal(error.code, "LIMIT_EXCEEDED");
});

test("what grows for ever is out of memory, in the VM or beside it", () => {
  for (const body of [
    "a[i] = LPAD('x', 200)",
    "WSA_SET(TO_TEXT(i), t)",
    "n = SET_TEXT(TO_TEXT(i), t)",
    "SET_INPUT(TO_TEXT(i), t)",
  ]) {
    const error = errorOf(() => engine.run(loop("1 + i", body), {}, { limits: { memory: 2 ** 20 } }));
    assert.deepEqual([error.code, error.line], ["LIMIT_EXCEEDED", 2], body);
    assert.match(error.message, /limits\.memory/);
  }
});

test("the steps of filling and walking an array grow about as its length does, in any order", () => {
  for (const index of ["i", "-i", "MOD(i * 7919, 100003)", "TO_TEXT(MOD(i * 7919, 100003))"]) {
    const end = index.startsWith("TO_TEXT") ? "'none'" : "0";
    const formula = fusion(`i = 0 n = 0 WHILE i < 100000 LOOP (i = i + 1 a[${index}] = i)
      k = a.FIRST(${end}) WHILE a.EXISTS(k) LOOP (n = n + a[k] a.DELETE(k) k = a.NEXT(k, ${end})) left = a.COUNT RETURN n, left`);
    assert.deepEqual(plain(engine.run(formula, {}, { limits: { steps: 100_000 * 800 } })), {
      n: "5000050000",
      left: "0",
    });
  }
});

test("an array agrees with a sorted map through any run of sets and deletes", () => {
  const random = seededRandom(21);
  const formula = fusion(`INPUTS ARE keys (number_number), deletes (number_number), probes (number_number)
    a = EMPTY_TEXT_NUMBER i = 0
    WHILE i < keys.COUNT LOOP (i = i + 1 IF deletes[i] = 1 THEN a.DELETE(keys[i]) ELSE a[keys[i]] = 'v' || TO_TEXT(i))
    copy = a a.DELETE() i = 0
    WHILE i < probes.COUNT LOOP (i = i + 1 after[i] = copy.NEXT(probes[i], 9999) before[i] = copy.PRIOR(probes[i], 9999))
    RETURN copy, after, before`);
  for (let count = 0; count < 30 * EFFORT; count++) {
    const span = random.pick([5, 100, 700]);
    const some = (length, make) => Array.from({ length }, make);
    const keys = some(1500, () => random.integer(-span, span));
    const deletes = some(1500, (_, step) => Number(random.chance(step > 700 ? random.pick([0.5, 1]) : 0.1)));
    const probes = some(100, () => random.integer(-span - 2, span + 2));
    const model = new Map();
    for (const [step, key] of keys.entries()) {
      if (deletes[step]) model.delete(key);
      else model.set(key, `v${step + 1}`);
    }
    const sorted = [...model.keys()].sort((left, right) => left - right);
    const { copy, after, before } = engine.run(formula, { keys, deletes, probes });
    assert.deepEqual(
      [...copy],
      sorted.map((key) => [key, model.get(key)]),
    );
    assert.deepEqual(
      [...after.values()].map(Number),
      probes.map((probe) => sorted.find((key) => key > probe) ?? 9999),
    );
    assert.deepEqual(
      [...before.values()].map(Number),
      probes.map((probe) => sorted.findLast((key) => key < probe) ?? 9999),
    );
  }
});

const GREEDY = fusion(`t = '${"a".repeat(254)}'
  i = 0
  WHILE i < 2000 LOOP (i = i + 1  texts[i] = t || 'x')
  x = PAY + 0
  RETURN x`);

test("paused runs together cannot pass the engine's limit, and leave it whole", async () => {
  const memoryLimit = 16 * 2 ** 20;
  const shared = await createEngine({ memoryLimit, host: { item: () => nextTurn().then(() => 1) } });
  const ordinary = fusion("INPUTS ARE a\nx = ROUND(a * PAY, 2)\nt = 'v' || TO_CHAR(x)\nRETURN x, t");
  for (let round = 0; round < 3; round++) {
    const ends = await Promise.allSettled(Array.from({ length: 40 }, () => shared.runAsync(GREEDY)));
    const reasons = ends.flatMap(({ reason }) => reason ?? []);
    assert.ok(reasons.length > 30 && reasons.length < 40, `${reasons.length} failed`);
    assert.ok(reasons.every(({ code, message }) => code === "LIMIT_EXCEEDED" && message.includes("memoryLimit")));
    // The small blocks of a batch must come out of the large ones that those runs freed.
    const batch = await shared.runBatchAsync(ordinary, { a: new Float64Array(5000).fill(1.5) });
    assert.deepEqual([batch.errors.length, batch.row(4999).t], [0, "v1.5"]);
  }
  assert.ok(shared.machine.vm.memory.buffer.byteLength < memoryLimit + 2 ** 20);
});

test.run();

// Runs that wait: what they share, their order, and how they give way.

import assert from "node:assert/strict";
import { createEngine, WorkingStorage } from "fastformula";
import { test } from "uvu";
import { fusion, nextTurn, plain } from "../support/engine.js";
import { seededRandom } from "../support/random.js";

const engine = await createEngine();
const ID = Array.from({ length: 40 }, (_, row) => row + 1);
const ENDLESS = fusion("i = 0\nWHILE i >= 0 LOOP i = i + 1\nRETURN i");

/** A host that takes more turns for some answers than for others. */
function slowly(host, seed) {
  const random = seededRandom(seed);
  const later = async (answer) => {
    for (let turns = random.integer(0, 2); turns > 0; turns--) await nextTurn();
    return answer;
  };
  const methods = Object.entries(host).map(([name, method]) => [
    name,
    (...args) => (random.chance(0.3) ? method(...args) : later(method(...args))),
  ]);
  return Object.fromEntries(methods);
}

test("rows that share a storage see each other in their order, however the host delays them", async () => {
  const adder = fusion("INPUTS ARE n\nWSA_SET('T', WSA_GET('T', 0) + n * PAY)", { name: "ADD" });
  const sources = [
    "WSA_SET('T', WSA_GET('T', 0) + PAY)\ntotal = WSA_GET('T', 0)",
    "IF PAY > 0 THEN l = SET_NUMBER('T', TO_NUM(TO_TEXT(SO_FAR())) + PAY)\ntotal = GET_NUMBER('T')",
    "IF MOD(PAY, 2) = 0 THEN x = OTHER + 0\nCALL_FORMULA('ADD', 1 > 'n')\ntotal = WSA_GET('T', 0)",
  ];
  const catalog = { functions: { SO_FAR: { returns: "number", parameters: [] } } };
  for (const [seed, source] of sources.entries()) {
    for (const gathers of [false, true]) {
      let sum = 0;
      const call = (_name, _args, { ID: id }) => {
        sum += id;
        return sum - id;
      };
      const host = { item: (_, { ID: id }) => id, call, formula: () => adder };
      if (gathers) host.items = (requests) => requests.map(({ contexts }) => contexts.ID);
      const options = { host: slowly(host, seed), storage: new WorkingStorage(), contexts: { ID } };
      const batch = await engine.runBatchAsync(fusion(`${source}\nRETURN total`, { catalog }), {}, options);
      assert.deepEqual(
        plain(batch.column("total")),
        ID.map((id) => String((id * (id + 1)) / 2)),
        source,
      );
    }
  }
});

test("errors are listed by row, whichever came first", async () => {
  const host = slowly({ item: (_, { ID: id }) => (id % 3 === 0 ? 0 : 1) }, 5);
  const { errors } = await engine.runBatchAsync(fusion("x = 1 / PAY\nRETURN x"), {}, { host, contexts: { ID } });
  assert.deepEqual(
    errors.map(({ row }) => row + 1),
    ID.filter((id) => id % 3 === 0),
  );
});

test("a host may refill the list that it gave", async () => {
  const list = [0];
  const refill = ({ ID: id }) => list.fill(id);
  const catalog = { items: { HOURS: { type: "number_number" }, PAY: { type: "number" } } };
  for (const source of ["x = HOURS[1] + PAY", "x = PAY * 2 + 1 / 3 * 1.5 - 0.5"]) {
    const formula = fusion(`${source}\nx = ROUND(x, 2)\nRETURN x`, { catalog });
    const options = { host: { item: (_, contexts) => refill(contexts) }, contexts: { ID } };
    for (const batch of [engine.runBatch(formula, {}, options), await engine.runBatchAsync(formula, {}, options)])
      assert.deepEqual(
        plain(batch.column("x")),
        ID.map((id) => String(2 * id)),
      );
  }
});

test("work that never waits still gives the event loop turns, and ends when its signal fires", async () => {
  const limits = { steps: 1e15 };
  const busy = fusion("i = 0\nWHILE i >= 0 LOOP i = i + ONE()\nRETURN i");
  for (const start of [
    (signal) => engine.runAsync(ENDLESS, {}, { signal, limits }),
    (signal) => engine.runAsync(busy, {}, { signal, limits, host: { call: () => 1 } }),
    (signal) => engine.runBatchAsync(ENDLESS, {}, { signal, limits, rows: 20 }),
    (signal) => engine.runBatchAsync(ENDLESS, {}, { signal, limits, contexts: { EFFECTIVE_DATE: ["2026-01-31"] } }),
  ]) {
    // Only a timer fires the signal, so a run that kept the loop to itself would never end.
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 20);
    await assert.rejects(start(controller.signal), { code: "ABORTED" });
  }
});

test("a batch whose rows all fail before they start still ends when its signal fires", async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort());
  const options = { contexts: { EFFECTIVE_DATE: Array(200_000).fill("soon") }, signal: controller.signal };
  await assert.rejects(engine.runBatchAsync(fusion("x = 1\nRETURN x"), {}, options), { code: "ABORTED" });
});

test("runs made at the same time share each call of host.items, and fail alone", async () => {
  const formula = fusion("x = A + 0\nIF x > 2 THEN x = x + B\nRETURN x");
  const rounds = [];
  const host = {
    item: () => rounds.push("alone"),
    async items(requests) {
      rounds.push(requests.map(({ name, contexts }) => name + contexts.ID).join());
      await nextTurn();
      return requests.map(({ contexts }) => (contexts.ID === 2 ? new Error("no") : contexts.ID));
    },
  };
  const { signal } = new AbortController();
  const runs = [1, 2, 3, 4].map((id) =>
    engine.runAsync(formula, {}, { host, contexts: { ID: id }, signal: id === 4 ? signal : undefined }),
  );
  const ends = await Promise.allSettled(runs);
  assert.deepEqual(
    ends.map(({ value, reason }) => reason?.code ?? String(value.x)),
    ["1", "HOST_ERROR", "6", "8"],
  );
  assert.deepEqual(rounds, ["A1,A2,A3,A4", "B3,B4"]);
  await engine.runAsync(fusion("x = A + 0\nRETURN x"), {}, { host });
  assert.equal(rounds.at(-1), "alone");
});

test("a host may empty its list of requests as it answers them", async () => {
  const formula = fusion("x = A + 0\nRETURN x");
  const ids = [1, 2, 3];
  const host = { items: async (requests) => requests.splice(0).map(({ contexts }) => contexts.ID) };
  const batch = await engine.runBatchAsync(formula, {}, { host, contexts: { ID: ids } });
  assert.deepEqual(plain(batch.column("x")), ["1", "2", "3"]);
  const results = await Promise.all(ids.map((ID) => engine.runAsync(formula, {}, { host, contexts: { ID } })));
  assert.deepEqual(plain(results), [{ x: "1" }, { x: "2" }, { x: "3" }]);
  const failing = { items: (requests) => Promise.reject(new Error(`lost ${requests.splice(0).length}`)) };
  const failed = await engine.runBatchAsync(formula, {}, { host: failing, contexts: { ID: ids } });
  assert.equal(failed.errors.filter(({ message }) => message.endsWith("lost 3")).length, 3);
});

test("runs with different hosts share nothing, and one that is aborted leaves the rest", async () => {
  const formula = fusion("x = A + 0\nRETURN x");
  const hosts = [1, 2].map((value) => ({ items: (requests) => nextTurn().then(() => requests.map(() => value)) }));
  const controller = new AbortController();
  const first = engine.runAsync(formula, {}, { host: hosts[0], signal: controller.signal });
  const rest = Promise.all([0, 1, 0].map((index) => engine.runAsync(formula, {}, { host: hosts[index] })));
  controller.abort();
  await assert.rejects(first, { code: "ABORTED" });
  assert.deepEqual(plain(await rest), [{ x: "1" }, { x: "2" }, { x: "1" }]);
});

test.run();

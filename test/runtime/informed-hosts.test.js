// Hosts that know more: items given as columns, and reference data that depends only on the date.

import assert from "node:assert/strict";
import { createEngine } from "fastformula";
import { test } from "uvu";
import { countLanes, fusion, plain } from "../support/engine.js";

const ID = Array.from({ length: 600 }, (_, row) => row + 1);
const catalog = {
  contexts: { ID: { type: "number" }, AREA: { type: "text" } },
  items: { PAY: { type: "number", contexts: ["ID"] } },
  globals: { RATE: { type: "number" } },
};
const levy = fusion("INPUTS ARE base\ndue = ROUND(100 / base, 2)\nRETURN due", { name: "LEVY" });

function notingHost(more) {
  const asked = [];
  const noting =
    (answer) =>
    (name, ...rest) => {
      asked.push(`${name} ${rest.at(-1).EFFECTIVE_DATE ?? rest.at(-1).ID}`);
      return answer(rest.at(-1));
    };
  const year = ({ EFFECTIVE_DATE: date }) => date.slice(0, 4);
  const host = {
    item: noting(({ ID: id }) => -id),
    global: noting(year),
    table: noting(year),
    lookup: noting(year),
    formula: noting(() => levy),
    ...more,
  };
  return { host, asked };
}

test("an item's column stands in for the host, except where a context that it depends on has changed", async () => {
  const engine = await createEngine();
  const source = `DEFAULT FOR PAY IS 0.5
    a = PAY
    CHANGE_CONTEXTS(AREA = 'X') (b = PAY)
    CHANGE_CONTEXTS(ID = 2) (c = PAY)
    RETURN a, b, c`;
  for (const method of ["runBatch", "runBatchAsync"]) {
    const { host, asked } = notingHost();
    const options = { host, contexts: { ID: [1, 2, 3] }, items: { pay: Float64Array.of(10, 20, Number.NaN) } };
    const batch = await engine[method](fusion(source, { catalog }), {}, options);
    assert.deepEqual(plain([...batch].map(Object.values)), [
      ["10", "10", "-2"],
      ["20", "20", "20"],
      ["0.5", "0.5", "-2"],
    ]);
    assert.deepEqual(asked, ["PAY 2", "PAY 2"]);
  }
  assert.throws(() => engine.runBatch(levy, { base: [1] }, { items: { PAY: [1, 2] } }), /column PAY has 2 rows/);
});

test("a host that depends only on the date is asked once for each date, in any number of runs", async () => {
  const engine = await createEngine();
  const source = `CALL_FORMULA('LEVY', 8 > 'base', due < 'due' DEFAULT 0)
    x = RATE + TO_NUM(GET_TABLE_VALUE('T', 'C', 'R')) + TO_NUM(GET_LOOKUP_MEANING('L', 'C')) + due
    CHANGE_CONTEXTS(EFFECTIVE_DATE = '2000/01/01' (date)) (old = RATE)
    RETURN x, old`;
  const formula = fusion(source, { catalog });
  const { host, asked } = notingHost({ dependsOnlyOnDate: true });
  for (const [effectiveDate, x] of [
    ["2025-01-01", "6087.5"],
    ["2026-01-01", "6090.5"],
    ["2025-01-01", "6087.5"],
  ]) {
    assert.deepEqual(plain(engine.run(formula, {}, { host, effectiveDate })), { x, old: "2000" });
    assert.deepEqual(plain(engine.runBatch(formula, {}, { host, effectiveDate, contexts: { ID } }).row(599)), {
      x,
      old: "2000",
    });
  }
  const on = (date) => ["LEVY", "RATE", "T", "L"].map((name) => `${name} ${date}`);
  assert.deepEqual(asked, [...on("2025-01-01"), "RATE 2000-01-01", ...on("2026-01-01")]);

  const other = { ...host, global: () => 0 };
  assert.equal(String(engine.run(formula, {}, { host: other, effectiveDate: "2025-01-01" }).x), "4062.5");
});

test("calls run in the lanes, and a row that fails there has the callee's own line and its caller's", async () => {
  const engine = await createEngine();
  const lanes = countLanes(engine);
  const source =
    "INPUTS ARE pay\nCALL_FORMULA('LEVY', pay > 'base', a < 'due' DEFAULT 0)\nCALL_FORMULA('LEVY', ABS(pay - 590) > 'base', b < 'due' DEFAULT 0)\nRETURN a, b";
  for (const dependsOnlyOnDate of [false, true]) {
    const { host, asked } = notingHost({ dependsOnlyOnDate });
    lanes.finished = 0;
    const batch = engine.runBatch(fusion(source), { pay: ID }, { host, contexts: { ID } });
    assert.ok(lanes.finished > 80, `${lanes.finished} rows ran in lanes`);
    assert.deepEqual(plain(batch.row(599)), { a: "0.17", b: "10" });
    assert.deepEqual(
      batch.errors.map(({ row, formula, line, callers }) => [row, formula, line, callers[0].line]),
      [[589, "LEVY", 2, 3]],
    );
    assert.deepEqual(asked, dependsOnlyOnDate ? ["LEVY 1"] : ID.map((id) => `LEVY ${id}`));
  }
});

test("a host may give each row another formula for the same name, and sees the rows in order", async () => {
  const engine = await createEngine();
  const other = fusion("INPUTS ARE base\ndue = PAY\nRETURN due", { catalog });
  const asked = [];
  const host = {
    formula: (_, { ID: id }) => asked.push(id) && (id === 550 ? other : levy),
    item: (_, { ID: id }) => asked.push(id) && 7,
  };
  const formula = fusion("CALL_FORMULA('LEVY', 4 > 'base', a < 'due' DEFAULT 0)\nRETURN a");
  const batch = engine.runBatch(formula, {}, { host, contexts: { ID } });
  assert.deepEqual(
    plain(batch.column("a")),
    ID.map((id) => (id === 550 ? "7" : "25")),
  );
  assert.deepEqual(
    asked,
    ID.flatMap((id) => (id === 550 ? [id, id] : id)),
  );
});

test.run();

// Lanes are held against the plain loop, which `number.test.js` holds against an independent model.

import assert from "node:assert/strict";
import { createEngine, DataError, Decimal } from "fastformula";
import { test } from "uvu";
import { countLanes, fusion, plain } from "../support/engine.js";
import { EFFORT, seededRandom } from "../support/random.js";

const [quick, slow] = [await createEngine(), await createEngine()];
slow.machine.vm.useQuickLoop(false);

const lanes = countLanes(quick);

const CONSTANTS = "0 1 2 3 7 12 52 100 365 0.5 1.5 0.2 0.138 12.07 1048 0.00001 2251799813685247 99999999999999999999";
const LOCALS = ["x", "y", "z"];
const catalog = {
  items: Object.fromEntries(
    Object.entries({ I: "number", J: "number", CODE: "text" }).map(([name, type]) => [
      name,
      { type, contexts: ["ROW"] },
    ]),
  ),
};

function randomFormula({ pick, chance, integer }, hasItems) {
  const names = ["a", "b", "c", "a", "b", "c", ...LOCALS, ...(hasItems ? ["i", "j", "i"] : [])];
  const number = (depth) => {
    if (depth === 0) return chance(0.6) ? pick(names) : pick(CONSTANTS.split(" ").slice(0, chance(0.97) ? -2 : 99));
    const part = () => number(integer(0, depth - 1));
    const round = () => pick(["ROUND", "ROUND", "TRUNC", "ROUNDUP"]);
    return pick([
      () => `(${part()} ${pick(["+", "-", "*"])} ${part()})`,
      () => `${round()}(${part()} / ${part()}, ${integer(0, 4)})`,
      () => `${round()}(${part()} / ${pick([3, 12, 52, 100])} ${pick(["+", "-", "*", "/"])} ${part()}, 2)`,
      () => `${round()}(${part()}, ${integer(-1, 3)})`,
      () => `(${part()} * ${pick([3, 1.5, 21])} / ${pick([3, 12, 0.06, -3])})`,
      () => `${round()}(${pick(["GREATEST", "LEAST"])}(${part()} / 12, ${part()}), 1)`,
      () => `${pick(["GREATEST", "LEAST"])}(${part()}, ${part()}${chance(0.2) ? `, ${part()}` : ""})`,
      () => pick([`ABS(${part()})`, `-(${part()})`, `MOD(${part()}, 7)`, "DAYS_BETWEEN(d, e)", "LENGTH(t)"]),
    ])();
  };
  const relation = () => pick(["<", "<=", "=", "<>", ">", ">="]);
  const condition = () =>
    pick([
      () => `${number(1)} ${relation()} ${number(0)}`,
      () => `${number(0)} / 3 ${relation()} ${number(0)}`,
      () => `${hasItems ? pick(["t", "code"]) : "t"} ${relation()} ${pick(["'Y'", "'NO'", "u"])}`,
      () => `d ${relation()} e`,
      () => `${pick(["t", "u"])} LIKE ${pick(["'Y%'", "'_O'", "u"])}`,
      () => `${hasItems ? pick(["b", "i", "t"]) : "b"} WAS DEFAULTED`,
      () => `NOT (${condition()} ${pick(["AND", "OR"])} ${condition()})`,
    ])();
  const block = (depth) => Array.from({ length: integer(1, 3) }, () => statement(depth)).join("\n");
  const statement = (depth) => {
    if (depth > 0 && chance(0.5)) {
      return `IF ${condition()} THEN (${block(depth - 1)})${chance(0.5) ? ` ELSE (${block(depth - 1)})` : ""}`;
    }
    if (chance(0.85)) return `${pick([...LOCALS, "c"])} = ${number(integer(0, 2))}${chance(0.05) ? " / 7" : ""}`;
    if (depth < 2 && chance(0.3)) return `IF ${condition()} THEN RETURN ${pick(LOCALS)}, u`;
    return pick([
      "u = 'Y'",
      "u = t",
      "u = t || u",
      "u = SUBSTR(u, 2)",
      `u = TO_TEXT(${number(0)})`,
      `e = ADD_DAYS(d, ${integer(-9, 9)})`,
    ]);
  };
  return `DEFAULT FOR b IS 2.5 DEFAULT FOR t IS 'N' ${hasItems ? "DEFAULT FOR i IS 1.25" : ""}
    INPUTS ARE a, b, c, t (text), d (date)
    x = a y = 3 u = 'NO' e = '15-JAN-2024' (date) IF c > ${pick([0, -1e6, -1e6])} THEN z = b
    ${block(2)}\n${block(2)}\nRETURN x, y, z, u, e`;
}

function randomRows({ pick, chance, integer }, length) {
  const oddities = pick([0, 0.01, 0.1]);
  const ODD = [0, -0, Number.NaN, 1 / 3, 1e-7, 2 ** 31, 2 ** 51 - 1, 999999999999999, 2 ** 53, 1e21, Infinity];
  const numbers = () => {
    const [scale, largest] = [integer(0, 3), pick([9, 200, 1e4, 1e7])];
    const usual = () => integer(chance(0.1) ? -largest : 1, largest) / 10 ** scale;
    return Array.from({ length }, () => (chance(oddities) ? pick(ODD) : usual()));
  };
  const spell = (value) => (Number.isFinite(value) ? pick([Number, String, Decimal.from])(value) : null);
  const column = () => (chance(0.7) ? Float64Array.from(numbers()) : numbers().map(spell));
  const texts = () => Array.from({ length }, () => pick(["Y", "N", "NO", "YES", "é", chance(0.3) ? "" : "Y"]));
  const answers = (values) =>
    values.map((value) => {
      if (!chance(oddities)) return value;
      return pick([null, undefined, [value], [1, 2], {}, new Error("down"), new DataError("NO_DATA_FOUND", "none")]);
    });
  const dates = Array.from({ length }, () => (chance(oddities) ? pick(["", "x"]) : `2024-01-${integer(10, 20)}`));
  return {
    columns: { a: column(), b: column(), c: column(), t: texts(), d: dates },
    items: { I: answers(numbers()), J: answers(numbers()), CODE: answers(texts()) },
  };
}

/** Each row's outputs or error, and the items that it asked for, in order. */
function runOn(engine, formula, { columns, items }) {
  const { length } = columns.a;
  const asked = Array.from({ length }, () => []);
  const item = (name, { ROW }) => {
    asked[ROW].push(name);
    if (items[name][ROW] instanceof Error) throw items[name][ROW];
    return items[name][ROW];
  };
  const batch = engine.runBatch(formula, columns, { host: { item }, contexts: { ROW: [...asked.keys()] } });
  const errors = new Map(batch.errors.map(({ row, message }) => [row, message]));
  return asked.map((names, row) => JSON.stringify([errors.get(row) ?? Object.entries(batch.row(row)).sort(), names]));
}

for (const hasItems of [false, true]) {
  test(`lanes give what the plain loop gives, ${hasItems ? "and ask for the same items" : "from inputs"}`, () => {
    const random = seededRandom(hasItems ? 71 : 72);
    let rowCount = 0;
    lanes.finished = 0;
    for (let turn = 0; turn < 250 * EFFORT; turn++) {
      const source = randomFormula(random, hasItems);
      const formula = fusion(source, { catalog });
      const rows = randomRows(random, random.pick([8, 9, 33, 33, 127, 129, turn % 10 ? 64 : 700]));
      const expected = runOn(slow, formula, rows);
      runOn(quick, formula, rows).forEach((actual, row) => {
        if (actual !== expected[row]) assert.fail(`row ${row} gave ${actual}, not ${expected[row]}, in\n${source}`);
      });
      rowCount += expected.length;
    }
    assert.ok(lanes.finished > rowCount / 2, `lanes finished only ${lanes.finished} of ${rowCount} rows`);
  });
}

test("half pennies after an inexact division leave the lanes, and exact ones do not", () => {
  const pay = Float64Array.from({ length: 16 }, (_, row) => (6 + 12 * row) / 100);
  const expected = [...pay.keys()].map((row) => String((row + 1) / 100));
  for (const [expression, inLanes] of Object.entries({
    "pay / 12": 16,
    "pay / 12 + 0": 16,
    "(pay + 1) / 12 - 1 / 12": 0,
  })) {
    lanes.finished = 0;
    const batch = quick.runBatch(fusion(`INPUTS ARE pay\nx = ROUND(${expression}, 2)\nRETURN x`), { pay });
    assert.deepEqual([plain(batch.column("x")), lanes.finished], [expected, inLanes]);
  }
});

test("a host may run a batch of its own while lanes wait for it", () => {
  const rows = [...Array(300).keys()];
  const inner = fusion("INPUTS ARE n\nIF n > 4 THEN x = n * 2 ELSE x = 0\nRETURN x");
  const item = (_, { ROW }) => quick.runBatch(inner, { n: [...rows.slice(0, 10), ROW] }).row(10).x;
  const outer = fusion("INPUTS ARE n\nx = 1\nIF n < 200 THEN x = n + i\nRETURN x", { catalog });
  const batch = quick.runBatch(outer, { n: rows }, { host: { item }, contexts: { ROW: rows } });
  assert.deepEqual(
    plain(batch.column("x")),
    rows.map((n) => String(n >= 200 ? 1 : n > 4 ? 3 * n : n)),
  );
});

test("rows that call the host as well as read items keep their order", () => {
  const rows = [...Array(20).keys()];
  let total = 0;
  const host = { item: () => total, call: (_, [amount]) => (total += amount.toNumber()) };
  const formula = fusion("INPUTS ARE n\nbefore = i + 0\nafter = post(n) + 0\nRETURN before", { catalog });
  const batch = quick.runBatch(formula, { n: rows }, { host, contexts: { ROW: rows } });
  assert.deepEqual(
    plain(batch.column("before")),
    rows.map((n) => String(Math.abs((n * (n - 1)) / 2))),
  );
});

test.run();

import assert from "node:assert/strict";
import { compile, createEngine, Decimal } from "fastformula";
import { test } from "uvu";
import { errorOf, fusion, plain } from "../support/engine.js";
import { outcome } from "../support/outcome.js";
import { seededRandom } from "../support/random.js";

const engine = await createEngine();
const share = compile(
  "DEFAULT FOR parts IS 1\nINPUTS ARE total, parts\neach = total / parts\nIF each > 10 THEN note = 'large'\nRETURN each, note",
);

test("a batch gives rows, columns and errors, and one row's error leaves the others intact", () => {
  const batch = engine.runBatch(share, { TOTAL: [30, 1, "x", 5n], parts: new Float64Array([2, 0, 1, Number.NaN]) });
  assert.equal(batch.length, 4);
  assert.deepEqual(plain([batch.row(0), batch.row(3)]), [{ each: "15", note: "large" }, { each: "5" }]);
  assert.deepEqual(batch.column("EACH"), [Decimal.from(15), undefined, undefined, Decimal.from(5)]);
  assert.deepEqual(
    batch.errors.map(({ row, code }) => [row, code]),
    [
      [1, "DIVIDE_BY_ZERO"],
      [2, "INVALID_NUMBER"],
    ],
  );
  assert.equal(
    errorOf(() => batch.row(1)),
    batch.errors[0],
  );
  assert.throws(() => batch.row(4), RangeError);
  assert.throws(() => batch.column("eahc"), /it has each, note/);
});

test("outputs either side of what four bytes hold come out whole", () => {
  const echo = compile("INPUTS ARE x\nIF x <> 7 THEN y = x\nRETURN y");
  const edges = ["134217727", "134217728", "-134217728", "-134217729", "4294967297", "1e-14", "1e-15", "-1342177.28"];
  for (const edge of edges) {
    const x = ["7", ...Array(10).fill("-1"), edge];
    const expected = x.map((value, row) => (row === 0 ? undefined : Decimal.from(value)));
    assert.deepEqual(engine.runBatch(echo, { x }).column("y"), expected);
  }
});

test("any typed array is a column", () => {
  const batch = engine.runBatch(share, { total: BigInt64Array.of(9007199254740993n), parts: Uint8Array.of(1) });
  assert.equal(String(batch.row(0).each), "9007199254740993");
});

test("columns must be lists of one length, and there may be none", () => {
  assert.match(
    errorOf(() => engine.runBatch(share, { total: [1, 2], parts: [1] })).message,
    /parts has 1 rows, but the batch has 2/,
  );
  assert.match(errorOf(() => engine.runBatch(share, { total: 5 })).message, /total must be an array/);
  assert.equal(engine.runBatch(share, { total: [] }).length, 0);
  assert.deepEqual(engine.runBatch(compile("x = 1"), {}, { rows: 2 }).row(1), {});
});

test("the VM is entered once a chunk, not once a row", async () => {
  const counted = await createEngine();
  const { vm } = counted.machine;
  let entries = 0;
  const count =
    (entry) =>
    (...args) => {
      entries++;
      return entry(...args);
    };
  counted.machine.vm = { ...vm, start: count(vm.start), resume: count(vm.resume) };
  counted.runBatch(share, {
    total: Float64Array.from({ length: 10_000 }, (_, row) => row),
    parts: new Array(10_000).fill("3"),
  });
  assert.ok(entries <= 20, `${entries} entries`);
});

test("over many chunks, every kind of value and failure comes out as it does from run", async () => {
  const random = seededRandom(11);
  const formula = fusion(`DEFAULT FOR t IS 'none' DEFAULT FOR list IS EMPTY_NUMBER_NUMBER
    INPUTS ARE n, t (text), d (date), list (number_number)
    third = 1 / n  long = t || t  day = ADD_DAYS(d, 1)  big = n * 4000000000000000  blank = ''
    IF n = 7 THEN RETURN list
    IF n > 8 THEN (got = bonus RETURN day, got)
    RETURN third, long, day, big, blank`);
  const rows = Array.from({ length: 3000 }, (_, id) => ({
    id,
    n: random.pick([0, 1, 3, 7, 9, 0.1 + 0.2, "1e-20", "bad", null]),
    t: random.pick(["a", "é😀", "x".repeat(120), "y".repeat(200), ""]),
    d: random.pick(["2024-02-28", "9999-12-31", "2024-02-29T10:00:00"]),
    list: random.pick([[1, 2], undefined]),
  }));
  const host = { item: (_, { ID }) => (ID % 5 === 0 ? null : ID) };
  const columns = Object.fromEntries(["n", "t", "d", "list"].map((name) => [name, rows.map((row) => row[name])]));
  const options = { host, contexts: { id: rows.map(({ id }) => id) } };
  const expected = rows.map((row) => outcome(() => engine.run(formula, row, { host, contexts: { id: row.id } })));
  for (const batch of [
    engine.runBatch(formula, columns, options),
    await engine.runBatchAsync(formula, columns, options),
  ]) {
    assert.deepEqual(
      rows.map((_, row) => outcome(() => batch.row(row))),
      expected,
    );
    assert.deepEqual(
      batch.errors.map(({ code }) => code),
      expected.filter((result) => typeof result === "string"),
    );
  }
});

test("each row's effective date picks its version", () => {
  const versions = [
    compile("r = 1 RETURN r", { effectiveTo: "2025-12-31" }),
    compile("r = 2 RETURN r", { effectiveFrom: "2026-01-01", effectiveTo: "2026-12-31" }),
  ];
  const contexts = { EFFECTIVE_DATE: ["2026-01-01", "2025-12-31T23:00:00", "2027-01-01", "soon"] };
  const batch = engine.runBatch({ name: "RATE", versions }, {}, { contexts });
  assert.deepEqual(plain(batch.column("r")), ["2", "1", null, null]);
  assert.deepEqual(
    batch.errors.map(({ code }) => code),
    ["FORMULA_NOT_FOUND", "VALUE_OUT_OF_RANGE"],
  );
  assert.match(batch.errors[0].message, /2026-01-01 to 2026-12-31/);
});

test("an asynchronous batch asks once a round for all its items, and only for those that are read", async () => {
  const formula = fusion("r = a + b + c + d\nIF r = 20 THEN r = r + rare\nRETURN r");
  const rounds = [];
  const host = {
    async items(requests) {
      rounds.push(requests);
      return requests.map(({ contexts: { ID } }) => (ID === 3 ? new Error("gone") : ID));
    },
  };
  const batch = await engine.runBatchAsync(
    formula,
    {},
    { host, contexts: { ID: Int32Array.from({ length: 10_000 }, (_, id) => id) } },
  );
  assert.ok(rounds.length <= 15, `${rounds.length} rounds`);
  assert.deepEqual(
    rounds.flat().filter(({ name }) => name === "RARE"),
    [{ name: "RARE", contexts: { ID: 5 } }],
  );
  assert.deepEqual(plain([batch.row(5), batch.row(9999)]), [{ r: "25" }, { r: "39996" }]);
  assert.deepEqual(
    batch.errors.map(({ row, code }) => [row, code]),
    [[3, "HOST_ERROR"]],
  );
  assert.equal(String((await engine.runAsync(formula, {}, { host, contexts: { ID: 1 } })).r), "4");
});

test("a host that fails a whole round, or miscounts it, fails those rows and gives no default", async () => {
  const formula = fusion("DEFAULT FOR a IS 0\nr = a\nRETURN r");
  for (const items of [() => Promise.reject(new Error("down")), () => [1], () => undefined]) {
    const batch = await engine.runBatchAsync(formula, {}, { host: { items }, rows: 2 });
    assert.deepEqual(
      batch.errors.map(({ code }) => code),
      ["HOST_ERROR", "HOST_ERROR"],
    );
  }
});

test.run();

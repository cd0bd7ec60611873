import assert from "node:assert/strict";
import { compile, createEngine, Trace } from "fastformula";
import { test } from "uvu";
import { renderTrace } from "../../dist/authoring/trace/render.js";
import { errorOf, fusion, plain } from "../support/engine.js";

const engine = await createEngine();

/** Each event but the marks of statements, as `[line, kind, the rest]`. */
function told({ events }) {
  return plain(events)
    .filter(({ kind }) => kind !== "statement")
    .map(({ line, kind, column, formula, depth, ...rest }) => [line, kind, rest]);
}

function traced(source, inputs, options, limit) {
  const trace = new Trace(limit);
  engine.run(fusion(source), inputs, { ...options, trace });
  return trace;
}

test("each statement that ran is there with its line, and no other", () => {
  const trace = traced("INPUTS ARE n\nIF n > 1 THEN\n  a = n / 3\nELSE\n  a = 0\nRETURN a", { n: 6 });
  assert.deepEqual(
    trace.events.filter(({ kind }) => kind === "statement").map(({ line, column }) => `${line}:${column}`),
    ["2:1", "3:3", "6:1"],
  );
  assert.deepEqual(told(trace).slice(1), [
    [2, "condition", { outcome: true }],
    [3, "assign", { name: "a", value: "2" }],
    [6, "return", { outputs: { a: "2" } }],
  ]);
});

test("a loop gives each test, and a null condition is false", () => {
  const trace = traced("i = 0\nWHILE i < 2 LOOP i = i + 1\nIF NOT LENGTH('') > 0 THEN i = 9");
  const conditions = trace.events.filter(({ kind }) => kind === "condition");
  assert.deepEqual(
    conditions.map(({ line, outcome }) => `${line} ${outcome}`),
    ["2 true", "2 true", "2 false", "3 false"],
  );
});

test("inputs and items say whether they took defaults, and an item has the contexts that it depends on, as text", () => {
  const catalog = { items: { PAY: { type: "number", contexts: ["ID"] } }, contexts: { ID: { type: "number" } } };
  const source = "DEFAULT FOR PAY IS 5\nDEFAULT FOR n IS 1\nINPUTS ARE n\na = PAY * n\nCHANGE_CONTEXTS(ID = 2) a = PAY";
  const trace = new Trace();
  const host = { item: (_, { ID }) => (ID === 2 ? undefined : 700) };
  const contexts = { ID: 17n, OTHER: "x" };
  engine.run(compile(source, { catalog }), {}, { host, contexts, effectiveDate: "2026-01-31", trace });
  const dated = { EFFECTIVE_DATE: "2026-01-31" };
  assert.deepEqual(told(trace).slice(0, -1), [
    [4, "enter", { inputs: { n: "1" }, defaulted: ["n"] }],
    [4, "item", { name: "PAY", value: "700", defaulted: false, contexts: { ID: "17", ...dated } }],
    [4, "assign", { name: "a", value: "700" }],
    [5, "assign", { name: "ID", value: "2", isContext: true }],
    [5, "item", { name: "PAY", value: "5", defaulted: true, contexts: { ID: "2", ...dated } }],
    [5, "assign", { name: "a", value: "5" }],
  ]);
});

test("calls, log lines and arrays, whose earlier values stay as they were", () => {
  const source = "a[1] = RATE('x', 2)\nb = a\nb[2] = 4\nb.DELETE(1)\nDEBUG('done')";
  assert.deepEqual(told(traced(source, {}, { host: { call: () => "7.50" } })).slice(1, -1), [
    [1, "call", { name: "RATE", args: ["x", "2"], result: "7.5" }],
    [1, "assign", { name: "a", index: "1", value: "7.5" }],
    [2, "assign", { name: "b", value: { 1: "7.5" } }],
    [3, "assign", { name: "b", index: "2", value: "4" }],
    [4, "delete", { name: "b", index: "1" }],
    [5, "log", { text: "done" }],
  ]);
});

test("a called formula is one deeper, and its failure ends the trace", async () => {
  const callee = fusion("INPUTS ARE n\nr = 1 / n\nRETURN r", { name: "INNER", effectiveFrom: "2020-01-01" });
  const trace = new Trace();
  const options = { host: { formula: async () => callee }, effectiveDate: "2026-01-31", trace };
  await assert.rejects(engine.runAsync(fusion("CALL_FORMULA('INNER', 0 > 'n')"), {}, options), {
    code: "DIVIDE_BY_ZERO",
  });
  const inner = trace.events.filter(({ depth }) => depth === 1);
  assert.deepEqual(
    inner.map(({ formula, kind, line }) => `${formula}:${line} ${kind}`),
    ["INNER:2 enter", "INNER:2 statement", "INNER:2 error"],
  );
  assert.equal(inner[0].effectiveFrom, "2020-01-01");
  assert.equal(trace.events.at(-1).code, "DIVIDE_BY_ZERO");
});

test("a batch's events have their rows", () => {
  const trace = new Trace();
  engine.runBatch(fusion("INPUTS ARE n r = 6 / n RETURN r"), { n: new Float64Array([2, 0, 3]) }, { trace });
  const endings = trace.events.filter(({ kind }) => kind === "return" || kind === "error");
  assert.deepEqual(
    endings.map(({ row, outputs, code }) => `${row} ${code ?? outputs.r}`),
    ["0 3", "1 DIVIDE_BY_ZERO", "2 2"],
  );
});

test("at the limit nothing is dropped, and one past it one event is", () => {
  // The entry, a statement with its assignment, and a statement with its return.
  assert.equal(traced("a = 1 RETURN a", {}, {}, 5).dropped, 0);
  const short = traced("a = 1 RETURN a", {}, {}, 4);
  assert.deepEqual([short.events.length, short.dropped], [4, 1]);
  assert.equal(traced("i = 0 WHILE i < 5000 LOOP i = i + 1").events.length, 10_000);
});

test("a full trace no longer spends the run's steps on reading arrays", () => {
  const source = "INPUTS ARE a (number_number) i = 0 WHILE i < 200 LOOP (b = a i = i + 1) RETURN i";
  const inputs = { a: new Array(20_000).fill(1) };
  assert.equal(String(engine.run(fusion(source), inputs, { trace: new Trace(10) }).i), "200");
});

function rendered(source, trace, options) {
  const formula = fusion(source);
  return renderTrace(trace, { findSource: () => ({ file: "t.ff", source, formula }), ...options });
}

test("values stand beside the lines that gave them", () => {
  const source = "INPUTS ARE n\nIF n > 9 THEN a = 1 ELSE a = 2\nb = a +\n    n\nRETURN b";
  assert.equal(
    rendered(source, traced(source, { n: 3 })),
    `TEST  t.ff                           input n = 3
 2 │ IF n > 9 THEN a = 1 ELSE a = 2  false
   │                                 a = 2
 3 │ b = a +
 4 │     n                           b = 5
 5 │ RETURN b                        return b = 5
`,
  );
});

test("a trace that is cut short says so, and still has its error", () => {
  const source = "i = 3\nWHILE 6 / i > 0 LOOP\n  i = i - 1";
  const trace = new Trace(5);
  errorOf(() => engine.run(fusion(source), {}, { trace }));
  // Three turns of four events, and a last test, come after the first three events.
  assert.match(
    rendered(source, trace, { limitHint: "ask for more" }),
    /true\n… the trace stops at 5 events, and leaves out 11 more; ask for more\nTEST\n 2 │ WHILE.* error: .*\[DIVIDE_BY_ZERO\]\n$/,
  );
});

test("a formula's text cannot drive the terminal, or start a line of its own", () => {
  const source = "a = CHR(27) || '[2J' || CHR(10) || 'x' /* \x1b[31m */";
  const text = rendered(source, traced(source));
  assert.ok(!text.includes("\x1b"));
  assert.match(text, /a = '\ufffd\[2J↵x'/);
});

test.run();

// Oracle's product functions, as a program uses them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { check, compile, createEngine, Trace, WorkingStorage } from "fastformula";
import { createWorkspace, withProductFunctions, withProductSignatures } from "fastformula/hrms";
import { test } from "uvu";
import { PRODUCT_FUNCTIONS } from "../../../dist/hrms/product/functions.js";
import { readParameters } from "../../../dist/hrms/product/services.js";
import { productReference } from "../../../dist/scripts/product-reference.js";
import { ROOT } from "../../support/command.js";
import { errorOf, plain } from "../../support/engine.js";

const engine = await createEngine();
const build = (source, options) => compile(source, withProductSignatures(source, options));
const run = (source, options) => plain(engine.run(build(source), {}, withProductFunctions(engine, options)));
const date = (text) => `'${text}' (date)`;
const hostOf = (sources, more) => ({
  formula: (name) => sources[name] && build(sources[name], { name, dialect: "r12" }),
  ...more,
});

test("the reference page is up to date", () => {
  const page = readFileSync(`${ROOT}docs/product-functions.md`, "utf8").replaceAll("\r\n", "\n");
  assert.ok(page === productReference(), "it is stale: run `npm run docs`");
});

test("each signature can be called as it is declared, with no inference", () => {
  const constants = { number: "1", text: "'a'", date: date("2026-01-01") };
  for (const { name, parameters, returns } of [...PRODUCT_FUNCTIONS.values()].flat()) {
    const args = parameters.map(({ type, mode }, index) => (mode ? `out${index}` : constants[type]));
    const source = `x = ${name}(${args.join(", ")})\nRETURN x`;
    assert.equal(build(source, { dialect: "r12" }).outputs[0].type, returns, source);
  }
});

test("the calculations", () => {
  // 2 March 2026 is a Monday.
  for (const [expression, expected] of [
    [`GET_DATE_DAY_OF_WEEK(${date("2026-03-02")})`, "MON"],
    [`GET_DATE_DAY_OF_WEEK(${date("2026-03-08 23:59:59")})`, "SUN"],
    ["TIME_HHMM_TO_DEC(745)", "7.75"],
    ["TIME_HHMM_TO_DEC(-130)", "-1.5"],
    ["TIME_HHMM_TO_DEC(20)", `0.${"3".repeat(40)}`],
    ["TIME_HHMM_TO_DEC(140)", `1.${"6".repeat(37)}7`],
    [`IS_DATE_BETWEEN(${date("2026-03-02")}, ${date("2026-03-02")}, ${date("2026-03-02")})`, "Y"],
    [`IS_DATE_BETWEEN(${date("2026-03-03")}, ${date("2026-03-01")}, ${date("2026-03-02")})`, "N"],
    [`GET_WORKING_DAYS(${date("2026-03-01")}, ${date("2026-03-31")})`, "22"],
    [`GET_WORKING_DAYS(${date("2026-03-07")}, ${date("2026-03-08")})`, "0"],
    [`GET_WORKING_DAYS(${date("2026-03-06")}, ${date("2026-03-09")})`, "2"],
    [`GET_WORKING_DAYS(${date("2026-03-09")}, ${date("2026-03-02")})`, "0"],
    [`CALCULATE_HOURS_WORKED(37.5, ${date("2026-03-02")}, ${date("2026-03-17")}, 'W')`, "90"],
    [`CALCULATE_HOURS_WORKED(160, ${date("2026-01-01")}, ${date("2026-02-13")}, 'M')`, "240"],
    [`CALCULATE_HOURS_WORKED(1950, ${date("2026-01-01")}, ${date("2026-12-31")}, 'Y')`, "1950"],
    ["CONVERT('Zoë ß', 'US7ASCII')", "Zoe ?"],
    ["CONVERT('Zoë Łódź', 'WE8ISO8859P1', 'AL32UTF8')", "Zoë ¿ódz"],
    ["CONVERT('', 'US7ASCII')", null],
    ["GET_RVALUE_NUMBER(1, 'LIMIT', 8)", "8"],
    ["GET_HDR_TEXT(1, 'RUN_TBB_LEVEL', 'DAY')", "DAY"],
    ["GET_RATE('GBP', 'EUR', 'Corporate', 1.1)", "1.1"],
  ]) {
    assert.equal(run(`x = ${expression} RETURN x`).x, expected, expression);
  }
});

test("GET_PERIOD_DATES lays periods in both directions from the base", () => {
  for (const [day, unit, base, count, a, b] of [
    ["2026-03-16", "W", "2026-03-02", 2, "2026-03-16", "2026-03-29"],
    ["2026-03-01", "W", "2026-03-02", 2, "2026-02-16", "2026-03-01"],
    ["2026-04-05", "M", "2020-04-06", 3, "2026-01-06", "2026-04-05"],
    ["2026-01-11", "D", "2026-01-01", 10, "2026-01-11", "2026-01-20"],
  ]) {
    const source = `e = GET_PERIOD_DATES(${date(day)}, '${unit}', ${date(base)}, ${count})
      a = GET_DATE('PERIOD_START_DATE') b = GET_DATE('PERIOD_END_DATE') RETURN a, b`;
    assert.deepEqual(run(source), { a, b });
  }
  assert.throws(() => run(`e = GET_PERIOD_DATES(SYSDATE, 'W', SYSDATE, 0)`), { code: "VALUE_OUT_OF_RANGE" });
});

test("logs log, and an error ends the run and keeps the earlier lines", () => {
  const lines = [];
  const host = { log: (text) => lines.push(text), message: (_, name) => ({ LATE: "Too late" })[name] };
  const source = `a = ADD_RLOG(1, 2, 'one') a = ADD_RLOG(1, 'two') a = ADD_LOG(1, 'three') a = SET_LOG('four')
    a = PUT_MESSAGE('five')
    a = RAISE_ERROR(1, 2, 'No hours') a = SET_LOG('never') RETURN a`;
  assert.throws(() => run(source, { host }), { code: "RAISED_ERROR", reason: "No hours", line: 3 });
  assert.deepEqual(lines, ["one", "two", "three", "four", "five"]);
  assert.throws(() => run("a = PAY_LOG_ERROR('No', 'rate')"), { code: "RAISED_ERROR", reason: "No rate" });
  assert.throws(() => run("a = RAISE_ERROR(800, 'LATE')", { host }), { code: "RAISED_ERROR", reason: "Too late" });
  assert.throws(() => run("a = RAISE_ERROR(800, 'OTHER')", { host }), { code: "RAISED_ERROR", reason: "OTHER" });
  assert.throws(() => run("a = RAISE_ERROR('a variant')"), { code: "RAISED_ERROR", reason: "a variant" });
});

test("a time rule's values are kept by rule set, name, sequence and type, for as long as the storage", () => {
  const source = `s = SET_WRK_NUM(1, 'n', 0, GET_WRK_NUM(1, 'N', 0, 10) + 1) s = SET_WRK_TEXT(1, 'n', 0, 'text')
    a = GET_WRK_NUM(1, 'n', 0, -1) b = GET_WRK_NUM(2, 'n', 0, -1) c = GET_WRK_NUM(1, 'n', 1, -1) d = GET_NUMBER('n')
    RETURN a, b, c, d`;
  const storage = new WorkingStorage();
  assert.deepEqual(run(source, { storage }), { a: "11", b: "-1", c: "-1", d: null });
  assert.equal(run(source, { storage }).a, "12");
  assert.equal(run(source).a, "11");
});

const LOOP = {
  TOP: "e = SET_NUMBER('n', 0) e = CALL_FORMULA('START') e = LOOP_CONTROL('STEP') n = GET_NUMBER('n') RETURN n",
  START: "e = SET_NUMBER('n', 100)",
  STEP: `e = SET_NUMBER('n', GET_NUMBER('n') + TO_NUM(GET_TABLE_VALUE('T', 'C', 'R')))
    continue_processing_flag = 'Y'
    IF GET_NUMBER('n') >= 106 THEN continue_processing_flag = 'N'
    RETURN continue_processing_flag`,
};

test("CALL_FORMULA and LOOP_CONTROL run formulas with the same contexts and named values, waiting or not", async () => {
  const table = (_table, _column, _row, { ASSIGNMENT_ID, EFFECTIVE_DATE }) =>
    EFFECTIVE_DATE.startsWith("2026-01-31") ? ASSIGNMENT_ID : 50;
  const options = { contexts: { ASSIGNMENT_ID: 2 }, effectiveDate: "2026-01-31" };
  const trace = new Trace();
  assert.deepEqual(run(LOOP.TOP, { ...options, trace, host: hostOf(LOOP, { table }) }), { n: "106" });
  const entered = trace.events
    .filter(({ kind }) => kind === "enter")
    .map(({ formula, depth }) => `${depth} ${formula}`);
  assert.deepEqual(entered, ["0 FORMULA", "1 START", "1 STEP", "1 STEP", "1 STEP"]);
  const host = hostOf(LOOP, { table: async (...args) => table(...args) });
  const waiting = withProductFunctions(engine, { ...options, host, async: true });
  assert.deepEqual(plain(await engine.runAsync(build(LOOP.TOP), {}, waiting)), { n: "106" });
});

test("a formula that they run fails at its own line, and cannot go on for ever", () => {
  const host = hostOf({
    OUTER: "e = CALL_FORMULA('INNER')",
    INNER: "zero = 0\nx = 1 / zero",
    SELF: "e = CALL_FORMULA('SELF')",
    ENDLESS: "continue_processing_flag = 'Y' RETURN continue_processing_flag",
    SILENT: "x = 1",
  });
  const compiled = new Map();
  const cached = { formula: (name) => compiled.get(name) ?? compiled.set(name, host.formula(name)).get(name) };
  const failure = (source) => errorOf(() => run(source, { host: cached }));
  const { code, formula, line, callers } = failure("e = CALL_FORMULA('OUTER')");
  assert.deepEqual([code, formula, line], ["DIVIDE_BY_ZERO", "INNER", 2]);
  assert.deepEqual(
    callers.map((each) => each.formula),
    ["OUTER", "FORMULA"],
  );
  assert.equal(failure("e = CALL_FORMULA('SELF')").code, "RECURSIVE_CALL");
  assert.equal(failure("e = CALL_FORMULA('NONE')").code, "FORMULA_NOT_FOUND");
  assert.equal(failure("e = LOOP_CONTROL('ENDLESS')").code, "LIMIT_EXCEEDED");
  assert.match(failure("e = LOOP_CONTROL('SILENT')").reason, /SILENT returned no continue_processing_flag/);
});

test("the program's own host and catalog come first, with any signature", () => {
  class Own {
    #answer = "mine";
    call(name) {
      return name === "RAISE_ERROR" ? this.#answer : undefined;
    }
    item() {
      return this.#answer;
    }
  }
  const catalog = { items: { A: { type: "text" } }, functions: { raise_error: { returns: "text" } } };
  const formula = build("x = RAISE_ERROR() || A y = TIME_HHMM_TO_DEC(30) RETURN x, y", { catalog });
  const options = withProductFunctions(engine, { host: Object.assign(new Own(), { catalog }) });
  assert.deepEqual(plain(engine.run(formula, {}, options)), { x: "minemine", y: "0.5" });
  // A program that does not ask for them does not get them.
  assert.equal(check("x = SET_LOG('a')")[0].code, "UNKNOWN_FUNCTION");
});

test("a call unlike Oracle's is an error only if nothing is inferred and Oracle documents the signature", () => {
  const codes = (source, options) =>
    check(source, withProductSignatures(source, options)).flatMap(({ severity, code }) =>
      severity === "error" ? code : [],
    );
  const documented = "x = GET_PLAN_BALANCE('a', 'b') + 1 RETURN x";
  assert.deepEqual(codes(documented), ["WRONG_ARGUMENTS"]);
  assert.deepEqual(codes(documented, { infer: true }), []);
  assert.deepEqual(codes("x = RATES_HISTORY('a') + 1 RETURN x"), []);
  // The one that fits is kept, so its OUT arguments are not taken for items.
  assert.deepEqual(codes(`f = GET_ENRT_DTLS('p', a, b, c) ${documented}`, { infer: true }), []);
});

test("a workspace's host answers those that need no run of their own, behind its own functions", () => {
  const workspace = createWorkspace({
    documents: [{ file: "fastformula.yaml", content: { format: 1, functions: { SET_LOG: { returns: "text" } } } }],
    formulas: Object.entries({
      "a.ff": "x = SET_LOG() y = TIME_HHMM_TO_DEC(115) RETURN x, y",
      "b.ff": "x = PAY_LOG_ERROR('No rate')",
      "c.ff": "x = SET_WRK_NUM(1, 'a', 0, 1) RETURN x",
    }).map(([file, source]) => ({ file, source })),
  });
  const host = workspace.createHost({ functions: { SET_LOG: () => "own" } });
  assert.deepEqual(plain(engine.run(workspace.formula("a"), {}, { host })), { x: "own", y: "1.25" });
  assert.throws(() => engine.run(workspace.formula("b"), {}, { host }), { code: "RAISED_ERROR" });
  assert.throws(() => engine.run(workspace.formula("c"), {}, { host }), /keeps values for one run/);
  assert.deepEqual(plain(engine.run(workspace.formula("c"), {}, withProductFunctions(engine, { host }))), { x: "0" });
});

test("a value set's parameters", () => {
  for (const [text, expected] of [
    ["|=P_GRADE='G7'|P_STEP=3", { P_GRADE: "G7", P_STEP: "3" }],
    ["|= p_a = 'x|y=z' | P_B='3'|", { P_A: "x|y=z", P_B: "3" }],
    [";:NAME:'O''Neil';EMPTY:", { NAME: "O'Neil", EMPTY: "" }],
    ["^]A]1^B]'2'", { A: "1", B: "2" }],
    ["P_A=1|P_B='x'", { P_A: "1", P_B: "x" }],
    ["", {}],
  ]) {
    assert.deepEqual(Object.fromEntries(readParameters(text)), expected, text);
  }
});

test("each row of a batch has its own stored values, unless they are given a storage", async () => {
  const formula = build(`INPUTS ARE k
    x = SET_WRK_NUM(1, 'A', 0, GET_WRK_NUM(1, 'A', 0, 0) + k) WSA_SET('B', WSA_GET('B', 0) + k) x = CALL_FORMULA('ADD')
    a = GET_WRK_NUM(1, 'A', 0, 0) b = WSA_GET('B', 0) RETURN a, b`);
  const host = hostOf({ ADD: "x = SET_WRK_NUM(1, 'A', 0, GET_WRK_NUM(1, 'A', 0, 0) + 10)" });
  const slow = { formula: async (name) => host.formula(name) };
  const k = Array.from({ length: 300 }, (_, row) => row + 1);
  const results = (batch) => [...batch].map(({ a, b }) => `${a} ${b}`);
  const apart = k.map((each) => `${each + 10} ${each}`);
  assert.deepEqual(results(engine.runBatch(formula, { k }, withProductFunctions(engine, { host }))), apart);
  const waiting = withProductFunctions(engine, { host: slow, async: true });
  assert.deepEqual(results(await engine.runBatchAsync(formula, { k }, waiting)), apart);
  const sharing = withProductFunctions(engine, { host, storage: new WorkingStorage() });
  assert.deepEqual(results(engine.runBatch(formula, { k: [1, 2, 3] }, sharing)), ["11 1", "23 3", "36 6"]);
});

test.run();

import assert from "node:assert/strict";
import { compile, createEngine, DataError, readBundle, Trace, writeBundle } from "fastformula";
import { test } from "uvu";
import { errorOf, fusion, nextTurn, plain } from "../support/engine.js";

const engine = await createEngine();
const catalog = {
  items: { SALARY: { type: "number", contexts: ["ASSIGNMENT_ID"] }, GRADE: { type: "text" }, HIRED: { type: "date" } },
  globals: { RATE: { type: "number" } },
  functions: { DOUBLE_IT: { returns: "number", alias: "TWICE", parameters: [{ type: "number" }] } },
};

/** A host that notes what it is asked. */
function spy(answers) {
  const asked = [];
  const answer = (name, ...rest) => {
    asked.push(name);
    return typeof answers[name] === "function" ? answers[name](...rest) : answers[name];
  };
  return { asked, item: answer, global: answer, lookup: answer, table: answer, call: answer, formula: answer };
}

test("nothing is asked for on a path not taken, and an item only once", () => {
  const formula = compile(
    `INPUTS ARE all
     r = salary + Salary
     IF all = 1 AND grade = 'A' THEN
       t = GET_LOOKUP_MEANING('KIND', 'k') + GET_TABLE_VALUE('BANDS', 'c', 'r') + TO_TEXT(twice(rate * salary))
     RETURN r, t`,
    { catalog },
  );
  const answers = { SALARY: 100, GRADE: "A", RATE: "0.5", KIND: "x", BANDS: 12.5, DOUBLE_IT: ([n]) => n.plus(n) };
  const [short, long] = [spy(answers), spy(answers)];
  assert.deepEqual(plain(engine.run(formula, { all: 0 }, { host: short })), { r: "200" });
  assert.deepEqual(short.asked, ["SALARY"]);
  assert.deepEqual(plain(engine.run(formula, { all: 1 }, { host: long })), { r: "200", t: "x12.5100" });
  assert.deepEqual(long.asked, ["SALARY", "GRADE", "KIND", "BANDS", "RATE", "DOUBLE_IT"]);
});

test("the host is not asked once an earlier read has failed", () => {
  const host = spy({ SALARY: 1 });
  const error = errorOf(() => engine.run(compile("INPUTS ARE a\nr = a + salary", { catalog }), {}, { host }));
  assert.deepEqual([error.variable, host.asked], ["a", []]);
});

test("the host gets the contexts as given, with the effective date", () => {
  const seen = [];
  const host = { item: (_, contexts) => seen.push(contexts), table: (...args) => String(seen.push(args[3])) };
  const formula = compile("r = salary\nt = GET_TABLE_VALUE('a', 'b', 'c', '01-MAY-2020' (date))", { catalog });
  engine.run(formula, {}, { host, contexts: { assignment_id: 17 }, effectiveDate: "2026-01-31" });
  assert.deepEqual(seen, [
    { ASSIGNMENT_ID: 17, EFFECTIVE_DATE: "2026-01-31" },
    { ASSIGNMENT_ID: 17, EFFECTIVE_DATE: "2020-05-01" },
  ]);
});

test("an item is asked for once for each set of its own contexts, across blocks and called formulas", () => {
  const options = { catalog, dialect: "fusion", infer: true };
  const callee = compile("pay = salary\nRETURN pay", { ...options, name: "CALLEE" });
  const formula = compile(
    `a = salary
     CHANGE_CONTEXTS(ASSIGNMENT_ID = 2) (b = salary CALL_FORMULA('callee', c < 'pay' DEFAULT 0))
     CHANGE_CONTEXTS(PAYROLL_ID = 9) d = salary
     CHANGE_CONTEXTS(ASSIGNMENT_ID = 2) e = salary
     CHANGE_CONTEXTS(EFFECTIVE_DATE = '2020/01/01' (date)) f = salary
     g = salary
     RETURN a, b, c, d, e, f, g`,
    options,
  );
  const host = spy({
    SALARY: ({ ASSIGNMENT_ID, EFFECTIVE_DATE }) => (EFFECTIVE_DATE ? 5 : ASSIGNMENT_ID * 100),
    callee,
  });
  const outputs = engine.run(formula, {}, { host, contexts: { ASSIGNMENT_ID: 1 } });
  assert.deepEqual(plain(outputs), { a: "100", b: "200", c: "200", d: "100", e: "200", f: "5", g: "100" });
  assert.deepEqual(host.asked, ["SALARY", "SALARY", "callee", "SALARY"]);
});

test("each kind of bad answer has its own error, which names the item", () => {
  const formula = compile("x = 1\nr = salary\nRETURN r", { catalog });
  const thrown = new Error("connection lost");
  const raise = (error) => () => {
    throw error;
  };
  const cases = [
    [undefined, "NO_DATA_FOUND"],
    [[], "NO_DATA_FOUND"],
    [null, "NULL_DATA_FOUND"],
    [[1, 2], "TOO_MANY_ROWS"],
    ["12 pounds", "INVALID_NUMBER"],
    [Number.NaN, "INVALID_NUMBER"],
    [{ amount: 1 }, "HOST_ERROR", /must be a number.*not a JavaScript object/],
    [Promise.reject(thrown), "HOST_ERROR", /runAsync/],
    [raise(thrown), "HOST_ERROR", /connection lost/, thrown],
    [raise(null), "HOST_ERROR"],
    [raise(new DataError("TOO_MANY_ROWS", "two salaries")), "TOO_MANY_ROWS", /two salaries/],
  ];
  for (const [answer, code, message = /SALARY/, cause] of cases) {
    const error = errorOf(() => engine.run(formula, {}, { host: spy({ SALARY: answer }) }));
    assert.deepEqual([error.code, error.variable, error.line, error.column], [code, "SALARY", 2, 5]);
    assert.match(error.message, message);
    if (cause) assert.equal(error.cause, cause);
  }
  assert.equal(errorOf(() => engine.run(formula)).code, "NO_DATA_FOUND");
  assert.equal(String(engine.run(formula, {}, { host: spy({ SALARY: [7] }) }).r), "7");
});

test("a default covers an empty item and a missing row, but never a failure", () => {
  const formula = compile("DEFAULT FOR salary IS 9\nr = salary\nRETURN r", { catalog });
  const run = (item) => engine.run(formula, {}, { host: { item } });
  const raise = (code) => () => {
    throw new DataError(code, "why");
  };
  for (const item of [() => null, () => undefined, () => "", raise("NO_DATA_FOUND")])
    assert.equal(String(run(item).r), "9");
  assert.equal(errorOf(() => run(raise("INVALID_NUMBER"))).code, "INVALID_NUMBER");
  assert.equal(errorOf(() => run(() => JSON.parse("{"))).code, "HOST_ERROR");
});

test("a host function may run any formula on the same engine, even one that grows its memory", () => {
  const factorial = compile(
    "INPUTS ARE n\nt = 'n=' + TO_TEXT(n)\nIF n = 0 THEN r = 1 ELSE r = n / 3 * 3 * twice(n - 1)\nr = ROUND(r)\nRETURN r, t",
    { catalog },
  );
  const hungry = fusion("i = 0\nWHILE i < 50000 LOOP (i = i + 1 a[i] = 'text ' || TO_TEXT(i))");
  const host = {
    call(_, [n]) {
      if (n.compare(0) === 0) engine.run(hungry);
      return engine.run(factorial, { n }, { host }).r;
    },
  };
  assert.deepEqual(plain(engine.runBatch(factorial, { n: [6, 4] }, { host }).row(0)), { r: "720", t: "n=6" });
  const failing = { call: () => engine.run(factorial, {}) };
  const error = errorOf(() => engine.run(factorial, { n: 1 }, { host: failing }));
  assert.deepEqual([error.code, error.cause.code], ["HOST_ERROR", "UNINITIALIZED_VARIABLE"]);
});

test("OUT arguments are set through the list, and do not disturb a value already read", () => {
  const functions = {
    SPLIT_PAY: {
      returns: "number",
      parameters: [
        { type: "number", mode: "in out" },
        { type: "text", mode: "out" },
      ],
    },
  };
  const formula = compile("n = 10\nr = n + SPLIT_PAY(n, note) + n\nRETURN r, note", { catalog: { functions } });
  function call(_, args) {
    args[0] = args[0].minus(3);
    args[1] = "kept";
    return 100;
  }
  assert.deepEqual(plain(engine.run(formula, {}, { host: { call } })), { r: "117", note: "kept" });
});

test("a function that gives nothing fails only a run that uses its result", () => {
  const run = (rest) => engine.run(fusion(`x = MY_LOG('a')\n${rest}`), {}, { host: { call: () => undefined } });
  assert.deepEqual(plain(run("r = 1\nRETURN r")), { r: "1" });
  for (const use of ["r = x + 1", "r = x", "RETURN x", "r = 1 + MY_LOG('b')"]) {
    const error = errorOf(() => run(use));
    assert.deepEqual([error.code, error.variable, error.line], ["NO_RESULT", "MY_LOG", 2]);
  }
});

test("hundreds of runs pause on one engine, and each resumes where it was", async () => {
  const formula = compile(
    "INPUTS ARE id\nthird = id / 3\nt = 'id ' + TO_TEXT(id)\nr = ROUND(third * twice(id) + salary, 2)\nt = t + grade\nRETURN r, t",
    { catalog },
  );
  const waiting = [];
  const later = (value) => new Promise((resolve) => waiting.push(() => resolve(value)));
  let calls = 0;
  const host = {
    item: (name, { ASSIGNMENT_ID }) => later(name === "GRADE" ? `/${ASSIGNMENT_ID}` : ASSIGNMENT_ID),
    call: () => {
      calls++;
      return later(6);
    },
  };
  const ids = Array.from({ length: 500 }, (_, index) => index + 1);
  const results = Promise.all(
    ids.map((id) => engine.runAsync(formula, { id }, { host, contexts: { ASSIGNMENT_ID: id } })),
  );
  for (let round = 0; round < 3; round++) {
    await nextTurn();
    assert.equal(waiting.length, ids.length);
    for (const resume of waiting.splice(0).reverse()) resume();
  }
  assert.deepEqual(
    plain(await results),
    ids.map((id) => ({ r: String(3 * id), t: `id ${id}/${id}` })),
  );
  assert.equal(calls, ids.length);
});

test("a called formula can pause, and its error shows the chain of calls", async () => {
  const formulas = {
    MIDDLE: fusion("\nEXECUTE('INNER')", { name: "MIDDLE" }),
    INNER: fusion("\n\nr = 1 / divisor", { name: "INNER" }),
  };
  const host = { formula: async (name) => formulas[name], item: async () => 0 };
  const error = await engine.runAsync(fusion("EXECUTE('MIDDLE')"), {}, { host }).catch((caught) => caught);
  assert.equal(error.message, "INNER:3:7: division by zero\n  called from MIDDLE:2:1\n  called from TEST:1:1");
  assert.deepEqual(
    error.callers.map(({ formula }) => formula),
    ["MIDDLE", "TEST"],
  );
});

test("calls nest ten deep, and not eleven", () => {
  const chain = (last) => ({
    formula: (name) => fusion(Number(name) < last ? `EXECUTE('${Number(name) + 1}')` : "RETURN", { name }),
  });
  assert.deepEqual(engine.run(fusion("EXECUTE('1')"), {}, { host: chain(10) }), {});
  assert.equal(errorOf(() => engine.run(fusion("EXECUTE('1')"), {}, { host: chain(11) })).code, "LIMIT_EXCEEDED");
});

test("a host whose catalog has changed refuses the formula by the name that changed", () => {
  const formula = compile("IF 1 = 2 THEN r = twice(salary)", { catalog });
  const run = (changes) => engine.run(formula, {}, { host: { catalog: { ...catalog, ...changes } } });
  assert.deepEqual(run({}), {});
  const cases = [
    [{ items: { salary: { type: "text" } } }, "SALARY", /compiled as number, but the host has it as text/],
    [{ items: {} }, "SALARY", /no longer has it/],
    [
      { functions: { DOUBLE_IT: { returns: "number", parameters: [{ type: "date" }] } } },
      "DOUBLE_IT",
      /\(date\) → number/,
    ],
  ];
  for (const [changes, name, message] of cases) {
    const error = errorOf(() => run(changes));
    assert.deepEqual([error.code, error.variable], ["HOST_MISMATCH", name]);
    assert.match(error.message, message);
  }
});

test("a log line that nobody hears is not made, unless making it would fail", async () => {
  const own = await createEngine();
  const formula = fusion("INPUTS ARE a, t (text)\nl = ESS_LOG_WRITE('is ' || TO_CHAR(a) || t || t)\nx = 1\nRETURN x");
  assert.equal(String(own.run(formula, { a: 1, t: "x" }).x), "1");
  assert.equal(errorOf(() => own.run(formula, { t: "x" })).code, "UNINITIALIZED_VARIABLE");
  assert.equal(errorOf(() => own.run(formula, { a: 1, t: "x".repeat(200) })).code, "VALUE_OUT_OF_RANGE");
});

test("dated versions may spell an output in different cases", async () => {
  const versions = [
    fusion("amount = 1\nRETURN amount", { effectiveTo: "2025-12-31" }),
    fusion("AMOUNT = 2\nRETURN AMOUNT", { effectiveFrom: "2026-01-01" }),
  ];
  const contexts = { EFFECTIVE_DATE: ["2025-06-01", "2026-06-01"] };
  const batch = (await createEngine()).runBatch(readBundle(writeBundle(versions)).get("TEST"), {}, { contexts });
  assert.deepEqual(plain(batch.column("Amount")), ["1", "2"]);
});

test("an effective date that is passed to a formula must be a date", async () => {
  const own = await createEngine({ host: { formula: () => levy } });
  for (const value of ["'2001/02/03'", "20010203"]) {
    const formula = fusion(`SET_INPUT('EFFECTIVE_DATE', ${value})\nSET_INPUT('base', 1)\nEXECUTE('LEVY')`);
    assert.equal(errorOf(() => own.run(formula)).code, "TYPE_MISMATCH");
  }
});

test("a trace does not make a function's lack of a result an error", async () => {
  const own = await createEngine({ host: { call() {} } });
  const run = (source) => own.run(fusion(source), {}, { trace: new Trace() });
  assert.equal(String(run("ignored = NOTIFY(1)\nx = 1\nRETURN x").x), "1");
  assert.equal(errorOf(() => run("kept = NOTIFY(1)\nx = kept + 1\nRETURN x")).code, "NO_RESULT");
});

test.run();

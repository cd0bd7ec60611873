// The debug adapter, by its protocol.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { basename, join } from "node:path";
import { test } from "uvu";
import { StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { ROOT } from "../../support/command.js";
import { eventually } from "../../support/eventually.js";
import { scratch } from "../../support/scratch.js";

const folder = scratch({
  "main.ff": `DEFAULT FOR days IS 3
INPUTS ARE days
i = 1
WHILE i <= days LOOP (hours[i] = i * 2  i = i + 1)
CHANGE_CONTEXTS(PERSON_ID = 7)
(
  CALL_FORMULA('RATE', days > 'days', 5 > 'JOB_ID', pay < 'pay' DEFAULT 0)
)
/* the end */
logged = DEBUG('paid')
RETURN pay`,
  "rate.ff": "ALIAS SALARY AS s\nINPUTS ARE days\npay = s\npay = pay / days\nRETURN pay",
  "data.yaml": "date: 2026-01-31\nitems: { SALARY: 100 }",
  "main.test.yaml":
    "data: data.yaml\ncases:\n  - { name: one, expect: { pay: 1 } }\n  - { name: no days, given: { days: 0 }, error: DIVIDE_BY_ZERO }",
  "long.ff": "i = 0\nWHILE i < 30000 LOOP\n  i = i + 1\ncall = DEBUG(TO_TEXT(SYSDATE))\nEXECUTE('STUB')\nRETURN i",
  "stub.yaml": "formulas: { STUB: { x: 1 } }",
  "bad.ff": "x = 1 +",
});
const MAIN = { formula: join(folder, "main.ff"), data: join(folder, "data.yaml") };

/** `breakpoints` has a list for each file. */
async function debug(config, breakpoints, work) {
  const adapter = spawn(process.execPath, [join(ROOT, "dist/apps/vscode/processes/debug-adapter.js")]);
  const writer = new StreamMessageWriter(adapter.stdin);
  const received = [];
  new StreamMessageReader(adapter.stdout).listen((message) => received.push(message));
  let count = 0;
  const request = async (command, args = {}) => {
    const seq = ++count;
    writer.write({ seq, type: "request", command, arguments: args });
    const find = () => received.find(({ request_seq }) => request_seq === seq);
    await eventually(() => Boolean(find()), true);
    if (!find().success) throw new Error(find().message);
    return find().body;
  };
  const stops = () => received.filter(({ event }) => event === "stopped" || event === "terminated");
  const session = {
    request,
    console: () => received.flatMap(({ event, body }) => (event === "output" ? body.output : [])).join(""),
    /** Gives why it stopped, and each frame's file and line. */
    async go(command) {
      const { length } = stops();
      await request(command);
      await eventually(() => stops().length, length + 1);
      const { body } = stops().at(-1);
      if (!body?.reason) return "terminated";
      const { stackFrames } = await request("stackTrace");
      return [body.reason, ...stackFrames.map(({ source, line }) => `${basename(source.path)}:${line}`)].join(" ");
    },
    async scope(title, frameId = 1) {
      const read = async ({ variablesReference }) => {
        const { variables } = await request("variables", { variablesReference });
        const pairs = variables.map(async (each) => [
          each.name,
          each.variablesReference ? await read(each) : each.value,
        ]);
        return Object.fromEntries(await Promise.all(pairs));
      };
      return read((await request("scopes", { frameId })).scopes.find(({ name }) => name === title));
    },
    evaluate: async (expression) => (await request("evaluate", { expression, frameId: 1 })).result,
  };
  try {
    await request("initialize", { adapterID: "fastformula" });
    await request("launch", config);
    for (const [name, list] of Object.entries(breakpoints)) {
      await request("setBreakpoints", { source: { path: join(folder, name) }, breakpoints: list });
    }
    await work(session);
  } finally {
    adapter.kill();
  }
}

test("it steps over, into and out of a call, and back", () =>
  debug({ ...MAIN, stopOnEntry: true }, { "main.ff": [{ line: 6 }] }, async ({ go, console }) => {
    assert.equal(await go("configurationDone"), "entry main.ff:3");
    assert.equal(await go("stepBack"), "step main.ff:3");
    assert.equal(await go("continue"), "breakpoint main.ff:7");
    assert.equal(await go("next"), "step main.ff:10");
    assert.equal(await go("stepBack"), "step main.ff:7");
    assert.equal(await go("stepIn"), "step rate.ff:3 main.ff:7");
    assert.equal(await go("stepOut"), "step main.ff:10");
    assert.doesNotMatch(console(), /paid/);
    assert.equal(await go("next"), "step main.ff:11");
    assert.match(console(), /paid/);
    assert.equal(await go("reverseContinue"), "breakpoint main.ff:7");
    assert.equal(await go("continue"), "terminated");
    assert.match(console(), /^MAIN, with data.yaml\n.*paid\n[\s\S]*pay = 33\.3{38}\n$/);
  }));

test("it shows variables, arrays, items and contexts as they stand before the statement", () =>
  debug(MAIN, { "rate.ff": [{ line: 4 }], "main.ff": [{ line: 10 }] }, async ({ go, scope, evaluate }) => {
    await go("configurationDone");
    assert.deepEqual(await scope("Inputs and locals"), { days: "3", pay: "100" });
    assert.deepEqual(await scope("Database items"), { SALARY: "100" });
    assert.deepEqual(await scope("Contexts"), { EFFECTIVE_DATE: "2026-01-31", PERSON_ID: "7", JOB_ID: "5" });
    assert.deepEqual(await scope("Inputs and locals", 2), {
      days: "3 (default)",
      i: "4",
      hours: { "[1]": "2", "[2]": "4", "[3]": "6" },
    });
    assert.deepEqual([await evaluate("ROUND(s / days, 2)"), await evaluate("days > 2")], ["33.33", "true"]);
    await assert.rejects(evaluate("dayz"), /unknown name dayz/);
    await go("continue");
    assert.deepEqual(await scope("Contexts"), { EFFECTIVE_DATE: "2026-01-31" });
    await assert.rejects(evaluate("logged"), /logged has no value here/);
  }));

test("a breakpoint stops once in each turn of a loop, or when its condition holds", () =>
  debug(MAIN, { "main.ff": [{ line: 4 }] }, async ({ go, request, evaluate }) => {
    await go("configurationDone");
    await go("continue");
    assert.equal(await evaluate("i"), "2");
    const breakpoints = [{ line: 4, condition: "hours.COUNT = 3" }, { line: 12 }];
    const answer = await request("setBreakpoints", { source: { path: MAIN.formula }, breakpoints });
    assert.deepEqual(
      answer.breakpoints.map(({ verified }) => verified),
      [true, false],
    );
    await go("continue");
    assert.equal(await evaluate("i"), "4");
  }));

test("a condition is tried at every turn of a long loop, and a stand-in is stepped over", () => {
  const config = { formula: join(folder, "long.ff"), data: join(folder, "stub.yaml") };
  return debug(config, { "long.ff": [{ line: 3, condition: "i = 29999" }, { line: 5 }] }, async ({ go, evaluate }) => {
    assert.equal(await go("configurationDone"), "breakpoint long.ff:3");
    assert.equal(await evaluate("i"), "29999");
    await go("continue");
    assert.equal(await go("stepIn"), "step long.ff:6");
  });
});

test("a test's case stops where it fails, and can be stepped back from there", () =>
  debug({ test: join(folder, "main.test.yaml"), case: "no days" }, {}, async ({ go, scope, console }) => {
    assert.equal(await go("configurationDone"), "exception rate.ff:4 main.ff:7");
    assert.match(console(), /division by zero[\s\S]*called from .*main\.ff:7/);
    assert.deepEqual(await scope("Inputs and locals"), { days: "0", pay: "100" });
    assert.equal(await go("stepBack"), "step rate.ff:4 main.ff:7");
    await go("continue");
    assert.equal(await go("continue"), "terminated");
  }));

test("a run that is longer than the trace says so, and still gives its result or its error", async () => {
  await debug({ ...MAIN, traceLimit: 5 }, {}, async ({ go, console }) => {
    assert.equal(await go("configurationDone"), "terminated");
    assert.match(console(), /only the first 5 events[\s\S]*pay = 33/);
  });
  await debug({ formula: MAIN.formula, traceLimit: 5 }, {}, async ({ go, scope, console }) => {
    assert.equal(await go("configurationDone"), "exception rate.ff:3");
    assert.deepEqual([await scope("Inputs and locals"), await scope("Contexts")], [{}, {}]);
    assert.match(console(), /add this to the data file/);
  });
});

test("a run without debugging does not stop, even to fail", () =>
  debug({ formula: MAIN.formula, noDebug: true }, { "main.ff": [{ line: 3 }] }, async ({ go }) => {
    assert.equal(await go("configurationDone"), "terminated");
  }));

test("what cannot be launched is refused in words", async () => {
  await assert.rejects(debug({ formula: join(folder, "bad.ff") }, {}), /bad\.ff has 1 error/);
  await assert.rejects(debug({ ...MAIN, data: join(folder, "none.yaml") }, {}), /no such file/);
  await assert.rejects(debug({}, {}), /needs a formula/);
});

test.run();

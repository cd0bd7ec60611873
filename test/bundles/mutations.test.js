// A bundle that is altered and given a valid checksum must be refused, or run within its budgets. Each survivor runs
// on two engines whose memories differ, beside a paused run that holds a secret, so that a stray read or write shows.

import assert from "node:assert/strict";
import {
  BundleError,
  compile,
  createEngine,
  Decimal,
  FormulaArray,
  FormulaDate,
  FormulaError,
  readBundle,
  Trace,
  writeBundle,
} from "fastformula";
import { test } from "uvu";
import { decode, encode } from "../../dist/runtime/format/code.js";
import { OPCODES } from "../../dist/runtime/format/opcodes.js";
import { TYPES } from "../../dist/runtime/format/types.js";
import { memoryOf } from "../support/engine.js";
import { EFFORT, seededRandom } from "../support/random.js";
import { hostFor, inputs, options, read } from "./fixtures/world.js";
import { forge, withChecksum } from "./forge.js";
import { inventCode } from "./invent.js";

const SECRET = "⚿";
/** Enough for a batch to run its rows side by side. */
const ROWS = 9;
const limits = { steps: 50_000, memory: 1 << 20 };
const original = readBundle(read("formulas.ffb"));
const formulas = original.names.flatMap((name) => original.get(name).versions);
const keeper = compile(
  `INPUTS ARE secret (text)
   i = 0
   WHILE i < 40 LOOP (i = i + 1  texts[i] = secret || TO_TEXT(i)  thirds[i] = i / 3)
   waited = gate
   RETURN texts, thirds, secret`,
  { infer: true },
);

function hasType(value, type) {
  const [element, index] = type.split("_");
  if (index) return value instanceof FormulaArray && [...value.values()].every((each) => hasType(each, element));
  if (value === null) return true;
  return type === "text" ? typeof value === "string" : value instanceof (type === "date" ? FormulaDate : Decimal);
}

/** All that a run shows to the world. Any error but a `FormulaError`, such as a trap, fails the test. */
function observe(engine, formula, world, way) {
  const seen = [];
  const watched = Object.entries(world.host).map(([method, answer]) => {
    return [method, (...args) => seen.push(JSON.stringify(args)) && answer(...args)];
  });
  const settings = {
    ...options,
    limits,
    host: Object.fromEntries(watched),
    trace: way === "traced" ? new Trace() : undefined,
  };
  const columns = Object.fromEntries(
    Object.entries(world.inputs).map(([name, value]) => [name, Array(ROWS).fill(value)]),
  );
  try {
    const outputs =
      way === "batch"
        ? engine.runBatch(formula, columns, { ...settings, rows: ROWS }).row(ROWS - 1)
        : engine.run(formula, world.inputs, settings);
    for (const [name, value] of Object.entries(outputs)) {
      assert.ok(
        formula.outputs.some((each) => each.name === name && hasType(value, each.type)),
        `${name} has another type`,
      );
    }
    return JSON.stringify([outputs, seen]);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return JSON.stringify([error.code, error.message, seen]);
  }
}

/** Gives the share of the bundles that were accepted. */
async function tryBundles(seed, count, make, worldOf) {
  const random = seededRandom(seed);
  const [shared, alone] = [await createEngine(), await createEngine()];
  const secret = SECRET.repeat(200);
  const keep = (item) => shared.runAsync(keeper, { secret }, { host: { item } });
  const untouched = JSON.stringify(await keep(() => 1));
  let accepted = 0;
  for (let attempt = 0; attempt < count * EFFORT; attempt++) {
    const bytes = make(random);
    let bundle;
    try {
      bundle = readBundle(bytes);
    } catch (error) {
      assert.ok(error instanceof BundleError && error.code, error);
      continue;
    }
    accepted++;
    let release;
    const paused = keep(() => new Promise((resolve) => (release = resolve)));
    // This one leaves the secret in memory that is free for the taking.
    await keep(() => 1);
    try {
      for (const formula of bundle.names.flatMap((name) => bundle.get(name).versions)) {
        const way = random.pick(["single", "single", "batch", "traced"]);
        const seen = observe(shared, formula, worldOf(bundle), way);
        assert.ok(!seen.includes(SECRET), "it read another run's data");
        const [result, ...rest] = JSON.parse(seen);
        const [plainResult, ...plainRest] = JSON.parse(observe(alone, formula, worldOf(bundle), "single"));
        // The other ways ask the host in another order, and spend their steps differently.
        if (way === "single") assert.deepEqual(rest, plainRest);
        if (way === "single" || ![result, plainResult].includes("LIMIT_EXCEEDED"))
          assert.deepEqual(result, plainResult);
      }
      release(1);
      assert.equal(JSON.stringify(await paused), untouched, "it wrote to another run's data");
    } catch (error) {
      throw new Error(`attempt ${attempt}, in base64 ${Buffer.from(bytes).toString("base64")}\n${error.stack}`);
    }
  }
  assert.ok(memoryOf(shared) < 128 * 2 ** 20, "the engine's memory grew without bound");
  return accepted / (count * EFFORT);
}

const fixtureWorld = () => ({ inputs, host: hostFor(original) });

test("altered bytes", async () => {
  const contents = formulas.map((formula) => [...writeBundle([formula]).subarray(0, -4)]);
  const alter = (random) => {
    const bytes = [...random.pick(contents)];
    for (let edits = random.pick([1, 1, 1, 2, 4]); edits > 0; edits--) {
      const at = random.integer(6, bytes.length - 1);
      const near = (bytes[at] + random.pick([-1, 1])) & 255;
      const byte = random.pick([near, near, bytes[at] ^ (1 << random.integer(0, 7)), random.integer(0, 40), 255]);
      if (random.chance(0.9)) bytes[at] = byte;
      else bytes.splice(at, random.integer(0, 2), ...(random.chance(0.5) ? [byte] : []));
    }
    return withChecksum(bytes);
  };
  const share = await tryBundles(1, 1500, alter, fixtureWorld);
  assert.ok(share > 0.1 && share < 0.9, `${share} were accepted`);
});

test("altered instructions and tables", async () => {
  const alter = (random) => {
    const formula = random.pick(formulas);
    const code = decode(formula.bytecode);
    const variables = formula.bytecode.variables.map((variable) => ({ ...variable }));
    const anywhere = () => random.integer(0, code.length - 1);
    const edits = [
      (at) => code.splice(at, 1, { ...code[at], op: random.pick(Object.keys(OPCODES)) }),
      (at) => code.splice(at, 1, { ...code[at], a: random.pick(code.filter(({ op }) => op === code[at].op)).a }),
      (at) => code.splice(at, 1, { ...code[at], a: anywhere() }),
      (at) => code.splice(at, 1, { ...code[at], op: "LOOP", a: random.integer(0, at) }),
      (at) => code.splice(at, 1, code[anywhere()]),
      () => Object.assign(random.pick(variables), { type: random.pick(TYPES) }),
      () => Object.assign(random.pick(variables), { kind: random.pick(["local", "input", "item", "global"]) }),
    ];
    for (let count = random.integer(1, 2); count > 0; count--) random.pick(edits)(anywhere());
    return writeBundle([{ ...formula, bytecode: { ...formula.bytecode, variables, ...encode(code) } }]);
  };
  const share = await tryBundles(2, 1500, alter, fixtureWorld);
  assert.ok(share > 0.1 && share < 0.9, `${share} were accepted`);
});

test("invented code, which is valid but like no compiler's", async () => {
  let world;
  const invent = (random) => {
    const { instructions, tables, ...rest } = inventCode(random);
    world = rest;
    return forge(instructions, tables, { dialect: random.pick(["r11", "r12", "fusion"]) });
  };
  assert.equal(await tryBundles(3, 1000, invent, () => world), 1);
});

test("code with no loop is held to its budget of steps too", async () => {
  const engine = await createEngine();
  const fill = "i = 0 WHILE i < 5000 LOOP (i = i + 1 a[i] = i) ";
  const settings = { limits: { steps: 1_000_000 }, host: { call: () => 1 } };
  const run = (source) => engine.run(compile(source, { infer: true }), {}, settings);
  assert.equal(String(run(`${fill} b = a RETURN i`).i), "5000");
  for (const source of [fill + "b = a ".repeat(200), `x = GREATEST(${"f(1), ".repeat(3000)} 1)`]) {
    assert.throws(() => run(source), { code: "LIMIT_EXCEEDED" });
  }
});

test.run();

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { createEngine, readBundle, writeBundle } from "fastformula";
import { test } from "uvu";
import { OVERLOADS } from "../../dist/runtime/format/builtins/index.js";
import { decode } from "../../dist/runtime/format/code.js";
import { OPCODES } from "../../dist/runtime/format/opcodes.js";
import { plain } from "../support/engine.js";
import { catalog, compileSources, hostFor, inputs, options, read } from "./fixtures/world.js";

const engine = await createEngine();

const releases = readdirSync(new URL("fixtures", import.meta.url)).filter((name) => name !== "world.js");
const bundleOf = (release) => readBundle(read("formulas.ffb", undefined, release));

/** A fixture's formula returns arrays of numbers, texts and dates, and gives each element's value in a comment. */
function expectedIn(file, release) {
  const expected = { n: {}, t: {}, d: {} };
  for (const [, array, index, value] of read(file, "utf8", release).matchAll(
    /\b([ntd])\[(\d+)\] = .*\/\* → (.*) \*\/$/gm,
  )) {
    expected[array][index] = value;
  }
  return expected;
}

for (const [origin, bytes] of [
  ["the committed bundle of format 1", read("formulas.ffb")],
  ["a bundle made now from its sources", writeBundle(compileSources())],
]) {
  const bundle = readBundle(bytes);
  const settings = { ...options, host: { ...hostFor(bundle), catalog } };

  test(`${origin} runs every instruction and built-in`, () => {
    assert.deepEqual(plain(engine.run(bundle.get("INSTRUCTIONS"), inputs, settings)), expectedIn("instructions.ff"));
    assert.deepEqual(plain(engine.run(bundle.get("BUILT_INS"), {}, settings)), expectedIn("built_ins.ff"));
  });

  test(`${origin} keeps its dates, dialects, types and lines`, () => {
    const on = (effectiveDate) => plain(engine.run(bundle.get("overtime"), { hours: 2 }, { effectiveDate }));
    assert.deepEqual(on("2025-12-31"), { pay: "28", paid: "2026/01/01 12:00:00N" });
    assert.deepEqual(on("2026-01-01"), { pay: "30", paid: "02-JAN-2026" });
    assert.throws(() => on("2024-12-31"), { code: "FORMULA_NOT_FOUND" });
    assert.equal(bundle.get("INSTRUCTIONS").versions[0].type, "Oracle Payroll");
    assert.throws(() => engine.run(bundle.get("INSTRUCTIONS"), { ...inputs, rates: {} }, settings), {
      code: "NO_DATA_FOUND",
      line: 32,
      column: 22,
    });
  });
}

for (const release of releases) {
  test(`the bundle of ${release} gives what the comments in its sources say`, () => {
    const bundle = bundleOf(release);
    const sources = readdirSync(new URL(`fixtures/${release}`, import.meta.url)).filter(
      (file) => file.endsWith(".ff") && read(file, "utf8", release).includes("/* →"),
    );
    assert.ok(sources.length > 0);
    for (const file of sources) {
      const outputs = engine.run(bundle.get(file.slice(0, -3)), inputs, { ...options, host: hostFor(bundle) });
      assert.deepEqual({ n: {}, t: {}, d: {}, ...plain(outputs) }, expectedIn(file, release));
    }
  });
}

test("the committed bundles hold every opcode and every overload, so that none can change unseen", () => {
  const formulas = releases
    .map(bundleOf)
    .flatMap((bundle) => bundle.names.flatMap((name) => bundle.get(name).versions));
  const code = formulas.flatMap(({ bytecode }) => decode(bytecode));
  const unused = (all, used) => [...all].filter((each) => !used.includes(each));
  const opcodes = code.map(({ op }) => op);
  const overloads = code.filter(({ op }) => op === "BUILTIN").map(({ a }) => a);
  assert.deepEqual([...unused(Object.keys(OPCODES), opcodes), ...unused(OVERLOADS.keys(), overloads)], []);
});

test.run();

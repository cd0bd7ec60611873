import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { BundleError, check, compile, createEngine, readBundle, writeBundle } from "fastformula";
import { test } from "uvu";
import { inspectBytecode } from "../../dist/compiler/bytecode-inspection.js";
import { analyse } from "../../dist/compiler/index.js";
import { withFormatTables } from "../../dist/scripts/format-reference.js";
import { errorOf, plain } from "../support/engine.js";
import { runScript } from "../support/scripts.js";
import { readScripts } from "../support/scripts-on-disk.js";
import { catalog, compileSources, hostFor, inputs, options, read } from "./fixtures/world.js";
import { withChecksum } from "./forge.js";

const engine = await createEngine();
const small = writeBundle([compile("INPUTS ARE a\nb = a * 2\nRETURN b", { name: "TWICE" })]);

function codeOf(bytes) {
  const error = errorOf(() => readBundle(bytes));
  assert.ok(error instanceof BundleError, error);
  return error.code;
}

test("a bundle has the bytes that docs/bundle-format.md specifies", () => {
  const string = (text) => [text.length, ...Buffer.from(text)];
  const content = [
    ...[0x89, 0x46, 0x46, 0x42, 1, 0],
    ...[4, ...string("TWICE"), ...string("2"), ...string("a"), ...string("b")],
    ...[1, 1, 0, 0, 0, 0], // One formula: its name, no type, no dates, r11.
    ...[1, 0, 2], // The constant 2.
    ...[2, 16, 3, 0, 4], // The input a and the local b.
    ...[0, 0, 1, 4, 1, 1, 1, 0], // No contexts, no calls, the output b, and a RETURN of it.
    ...[11, 0, 4, 0, 3, 0, 10, 5, 1, 0, 23, 0],
    ...[9, 1, 2, 16, 16, 6, 22, 1, 2, 0], // 2:1, 2:5, 2:9, 2:7, 2:1, 3:1, 3:1
  ];
  assert.deepEqual(Buffer.from(small), withChecksum(content));
});

test("docs/bundle-format.md has today's opcodes and built-ins", () => {
  const page = readFileSync(new URL("../../docs/bundle-format.md", import.meta.url), "utf8").replaceAll("\r\n", "\n");
  assert.ok(page.includes("| `ARRAY_SET` |") && withFormatTables(page) === page, "it is stale: run `npm run docs`");
});

test("the same formulas give the same bytes, in any order and after being read", () => {
  const bytes = writeBundle(compileSources());
  assert.deepEqual(writeBundle(compileSources().reverse()), bytes);
  const bundle = readBundle(bytes);
  assert.deepEqual(bundle.names, ["BUILT_INS", "INSTRUCTIONS", "OVERTIME"]);
  assert.deepEqual(writeBundle(bundle.names.map((name) => bundle.get(name))), bytes);
  const heading = ({ bytecode: _, ...rest }) => rest;
  assert.deepEqual(bundle.get("instructions").versions.map(heading), [heading(compileSources()[1])]);
  assert.deepEqual(readBundle(writeBundle([])).names, []);
});

test("every script of the language does the same from a bundle", async () => {
  const throughBundle = (source, settings) => {
    const formula = compile(source, settings);
    return readBundle(writeBundle([formula])).get(formula.name).versions[0];
  };
  for (const { name, source } of readScripts()) {
    assert.deepEqual(await runScript(source, { check, compile: throughBundle, engine }), [], name);
  }
});

test("bytecode shows what the source shows of a formula's needs", () => {
  const needs = ({ inputs, outputs, items, globals, contexts, functions, tables, lookups, formulas }) => {
    const sorted = (list, ...keys) => list.map((each) => JSON.stringify(keys.map((key) => each[key]))).sort();
    return [
      sorted([...inputs, ...outputs, ...items, ...globals], "name", "type", "default", "elementDefault", "read"),
      sorted(contexts, "name", "type", "changed"),
      sorted(functions, "name", "returns", "mightSet"),
      sorted([...tables, ...lookups, ...formulas], "name", "type", "columns", "rows", "inputs", "outputs"),
    ];
  };
  const viaLocal = "t = 'A' u = 'B' IF 1 = 1 THEN u = 'C' x = GET_TABLE_VALUE(t, u, 'r') + GET_LOOKUP_MEANING(u, t)";
  for (const source of [read("instructions.ff", "utf8"), read("built_ins.ff", "utf8"), viaLocal]) {
    const { formula, inspection } = analyse(source, { catalog });
    assert.deepEqual(needs(inspectBytecode(formula)), needs(inspection));
  }
});

test("a bundle that is cut anywhere, or has any one bit changed, is refused", () => {
  for (let length = 0; length < small.length; length++) {
    assert.equal(codeOf(small.subarray(0, length)), length < 4 ? "NOT_A_BUNDLE" : "BUNDLE_DAMAGED");
  }
  for (let bit = 0; bit < 8 * small.length; bit++) {
    const altered = small.with(bit >> 3, small[bit >> 3] ^ (1 << (bit & 7)));
    assert.equal(codeOf(altered), bit < 32 ? "NOT_A_BUNDLE" : "BUNDLE_DAMAGED", `bit ${bit}`);
  }
  assert.equal(codeOf(Buffer.concat([small, Buffer.from("\n")])), "BUNDLE_DAMAGED");
});

test("a newer bundle says to upgrade", () => {
  const error = errorOf(() => readBundle(withChecksum(small.with(4, 2).subarray(0, -4))));
  assert.equal(error.code, "BUNDLE_TOO_NEW");
  assert.match(error.message, /format 2.*upgrade/);
});

test("bytes come as any view or buffer, and are not read again", () => {
  const padded = Buffer.concat([Buffer.alloc(3), small]);
  const foreign = runInNewContext("new Uint8Array(bytes)", { bytes: [...small] });
  const bundles = [padded.subarray(3), small.slice().buffer, foreign, foreign.buffer].map((each) => readBundle(each));
  padded.fill(0);
  for (const bundle of bundles) assert.deepEqual(plain(engine.run(bundle.get("twice"), { a: 4 })), { b: "8" });
  for (const wrong of ["pay.ffb", undefined, null, 7, Promise.resolve(small), Buffer.from("x = 1")]) {
    assert.equal(codeOf(wrong), "NOT_A_BUNDLE");
  }
});

test("a name that is missing, or there twice on one day, is an error", () => {
  assert.throws(() => readBundle(small).get("THRICE"), { code: "FORMULA_NOT_FOUND", message: /THRICE.*it has TWICE/ });
  const dated = (name, effectiveFrom, effectiveTo) => compile("x = 1", { name, effectiveFrom, effectiveTo });
  assert.equal(
    readBundle(writeBundle([dated("A", "2026-01-02"), dated("a", undefined, "2026-01-01")])).names.length,
    1,
  );
  for (const pair of [
    [dated("A"), dated("a")],
    [dated("A", "2026-01-01"), dated("A", undefined, "2026-01-01")],
    [dated("A", "2020-01-01"), dated("A", "2026-01-01", "2026-01-31")],
  ]) {
    assert.throws(() => writeBundle(pair), { code: "VERSIONS_OVERLAP" });
  }
  assert.throws(() => writeBundle(["x = 1"]), /compile\(\)/);
});

test("a host that no longer matches is told which item or function, and where, before anything is asked of it", () => {
  const bundle = readBundle(read("formulas.ffb"));
  const { items, functions } = catalog;
  const [number, out, inOut] = functions.SPLIT_HOURS.parameters;
  const split = (returns, ...parameters) => ({ functions: { split_hours: { returns, parameters } } });
  const run = (change, host) => {
    return engine.run(bundle.get("INSTRUCTIONS"), inputs, {
      ...options,
      host: { ...host, catalog: { ...catalog, ...change } },
    });
  };
  for (const [change, variable, line, message] of [
    [{ items: { ...items, SALARY: { type: "text" } } }, "SALARY", 12, /as number, but the host has it as text/],
    [{ items: { ...items, SHIFTS: { type: "number" } } }, "SHIFTS", 23, /as number_number, .* as number/],
    [{ items: { ...items, GRADE: { type: "text", contexts: ["JOB_ID"] } } }, "GRADE", 11, /context JOB_ID/],
    [{ globals: {} }, "UPLIFT", 12, /no longer has it/],
    [{ globals: {}, items: { ...items, UPLIFT: { type: "number" } } }, "UPLIFT", 12, /has it as an item/],
    [{ functions: {} }, "SPLIT_HOURS", 44, /no longer has it/],
    [split("text", number, out, inOut), "SPLIT_HOURS", 44, /→ number, but .* → text/],
    [split("number", number, number, inOut), "SPLIT_HOURS", 44, /has it as \(number, number, in out number\)/],
    [split("number", number, out), "SPLIT_HOURS", 44, /has it as \(number, out number\)/],
    [split("number", number, out, inOut, number), "SPLIT_HOURS", 44, /in out number, number\)/],
  ]) {
    assert.throws(() => run(change, { item: assert.fail }), { code: "HOST_MISMATCH", variable, line, message });
  }
  const widened = split("number", number, out, inOut, { type: "text", optional: true });
  assert.equal(String(run(widened, hostFor(bundle)).n.get(10)), "35");
});

test("with no catalog, an answer of the wrong type still names its item or function", () => {
  const bundle = readBundle(read("formulas.ffb"));
  const run = (change) =>
    engine.run(bundle.get("INSTRUCTIONS"), inputs, { ...options, host: { ...hostFor(bundle), ...change } });
  assert.throws(() => run({ item: () => 7 }), { code: "HOST_ERROR", variable: "GRADE" });
  assert.throws(() => run({ call: () => "seven" }), { code: "INVALID_NUMBER", variable: "SPLIT_HOURS" });
});

test.run();

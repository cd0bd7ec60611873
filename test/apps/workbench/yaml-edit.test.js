import assert from "node:assert/strict";
import { test } from "uvu";
import { rewriteYaml } from "../../../dist/apps/workbench/yaml-edit.js";
import { parseDocument } from "../../../dist/authoring/text/document.js";

const FILE = `# Rates
globals:
  # The first
  B:   { type: number,  value: 1.50 }   # spaced
  A:
    type: number   # why
    versions:
      - { value: 5, to: 2025-12-31 }  # old
      # in between
      - value: 007
        from: 2026-01-01

lookups: { R: { N: North } }
# The end
`;

/** Also checks that the result holds what the change asked for. */
function edited(text, change) {
  const plain = (source) => JSON.parse(JSON.stringify(parseDocument(source, "a.yaml").data));
  const wanted = plain(text) ?? {};
  change(wanted);
  const result = rewriteYaml(text, "a.yaml", () => wanted);
  assert.deepEqual(plain(result), wanted);
  return result;
}

for (const [name, change, before, after] of [
  ["nothing", () => {}, "", ""],
  ["a value between braces", ({ B }) => Object.assign(B, { value: "2.10" }), "1.50", "2.10"],
  ["a value on its own line", ({ A }) => Object.assign(A, { type: "text" }), "number   #", "text   #"],
  [
    "a new last entry of a list",
    ({ A }) => A.versions.push({ value: "8", from: "2027-01-01" }),
    "from: 2026-01-01\n",
    "from: 2026-01-01\n      - { value: 8, from: 2027-01-01 }\n",
  ],
  ["a removed entry, but for its comment", ({ A }) => A.versions.shift(), "- { value: 5, to: 2025-12-31 }  #", "#"],
  ["a name, in its place", (all) => Object.assign(all, { C: all.B }) && delete all.B, "B:", "C:"],
]) {
  test(`only this changes: ${name}`, () => {
    assert.equal(
      edited(FILE, ({ globals }) => change(globals)),
      FILE.replace(before, after),
    );
  });
}

test("any text reads back as it was typed, wherever it stands, and every comment stays", () => {
  const texts = ["true", "null", "~", "a: b", "a, b", "# no", "a #b", "'", '"', "[x]", "{", "*a", "- x", " x ", "a\nb"];
  for (const text of [...texts, "1e3", "0x10", "[ a ]", "x [ a ]", "é£\u2028", "%", "@", "?", "<<", "a:", "---"]) {
    const result = edited(FILE, ({ globals }) => {
      globals.B.value = text;
      globals.A.type = text;
      globals.A.versions.push({ value: text });
      globals[text] = { description: text, contexts: [text, text] };
    });
    for (const comment of FILE.match(/#.*/g)) assert.ok(result.includes(comment), `${comment} with ${text}`);
  }
});

test("a file that is empty, has only comments or lacks its last line end takes a first entry", () => {
  const add = (data) => Object.assign(data, { globals: { A: { type: "text" } } });
  for (const start of ["", "# Mine\n", "format: 1", "globals:\n", "globals: {}\n", "{}\n", "---\n"]) {
    const result = edited(start, add);
    if (!start.includes("{")) assert.ok(result.startsWith(start), result);
  }
});

test("a change that would reach other entries through an anchor is refused", () => {
  const shared = "globals:\n  A: &same { type: number, value: 1 }\n  B: *same\n";
  assert.throws(() => edited(shared, ({ globals }) => Object.assign(globals.A, { value: "2" })), /other parts/);
  assert.match(
    edited(shared, ({ globals }) => Object.assign(globals.B, { value: "2" })),
    /A: &same { type: number, value: 1 }/,
  );
});

test.run();

import assert from "node:assert/strict";
import { test } from "uvu";
import { parseDocument } from "../../../dist/authoring/text/document.js";
import { readText } from "../../../dist/node/files/text.js";
import { scratchFile } from "../../support/scratch.js";

const json = (text) => JSON.stringify(parseDocument(text, "d.yaml").data);

test("text is the same in every encoding and with any line ends", () => {
  const text = "a = ’€ é’\nb\n";
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const windows = Buffer.from("a = \x92\x80 \xe9\x92\r\nb\r\n", "latin1");
  for (const content of [
    text,
    `\ufeff${text}`,
    utf16,
    Buffer.from(utf16).swap16(),
    windows,
    text.replaceAll("\n", "\r"),
  ]) {
    assert.equal(readText(scratchFile("f.ff", content)), text);
  }
});

test("scalars stay as typed, in YAML and in JSON", () => {
  assert.equal(
    json("[0.10, 007, 1e3, 2026-01-31, N, no, true, ~, 'null']"),
    '["0.10","007","1e3","2026-01-31","N","no",true,null,"null"]',
  );
  assert.equal(json('{\n\t"a":12345678901234567890.123,\n\t"b":null}'), '{"a":"12345678901234567890.123","b":null}');
});

test("aliases and merges are expanded, and __proto__ is a key", () => {
  assert.equal(json("a: &x {p: 1, q: 2}\nb: {q: 3, <<: *x}"), '{"a":{"p":"1","q":"2"},"b":{"p":"1","q":"3"}}');
  assert.equal(json("__proto__: {a: 1}\nconstructor: 2"), '{"__proto__":{"a":"1"},"constructor":"2"}');
});

test("a path is located at its key, or at the nearest one above", () => {
  const { locate } = parseDocument("a:\n  b:\n    - 1\n    - c: 2\n", "d.yaml");
  assert.deepEqual(locate(["a", "b", 1, "c"]), { file: "d.yaml", line: 4, column: 7 });
  assert.deepEqual(locate(["a", "b", 5, "c"]), { file: "d.yaml", line: 2, column: 3 });
});

test("a mistake is refused with its line", () => {
  assert.throws(() => json("a: 1\na: 2"), /d\.yaml:2:1: the key "a" is given twice/);
  assert.throws(() => json("a: 1\nb: [2\n"), /d\.yaml:3:1: /);
  assert.throws(() => json("a: &x [*x]"), /d\.yaml:1:8: \*x refers to no &x/);
  assert.throws(() => json("a: { rate: 1,234 }"), /d\.yaml:1:14: "234" has no value/);
  assert.throws(() => json("a: 1\n---\nb: 2"), /second document/);
});

test.run();

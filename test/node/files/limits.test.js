import assert from "node:assert/strict";
import { zipSync } from "fflate";
import { test } from "uvu";
import { parseDocument } from "../../../dist/authoring/text/document.js";
import { readText } from "../../../dist/node/files/text.js";
import { scratchFile } from "../../support/scratch.js";
import { workbook, workbookParts } from "../../support/workbook.js";
import { readTable } from "./read.js";

const MIB = 1024 * 1024;
const X = { x: "text" };

test("a formula or a YAML file may have 8 MiB", () => {
  assert.equal(readText(scratchFile("f.ff", " ".repeat(8 * MIB))).length, 8 * MIB);
  assert.throws(() => readText(scratchFile("f.ff", " ".repeat(8 * MIB + 1))), /limit of 8 MiB/);
});

test("a cell may have 1 MiB", async () => {
  for (const make of [(cell) => `x,y\n${cell},1\n`, (cell) => workbook({ Pay: [["x"], [cell]] })]) {
    assert.equal((await readTable(make("a".repeat(MIB)), X)).rows[0][0].length, MIB);
    await assert.rejects(readTable(make("a".repeat(MIB + 1)), X), /row 2, column 1: .* limit of 1 MiB/);
  }
  await assert.rejects(readTable(`x,y\n"${"a\n".repeat(20 * MIB)}`, X), /t\.csv:2: .* 1 MiB for one cell/);
});

test("a row may have 4 MiB and 16,384 columns", async () => {
  const long = (bytes) => `x,a,b,c,d\n${`${"a".repeat(MIB - 2)},`.repeat(4).padEnd(bytes, "a")}\n`;
  assert.deepEqual((await readTable(long(4 * MIB), X)).problems, []);
  await assert.rejects(readTable(long(4 * MIB + 1), X), /limit of 4 MiB/);
  assert.deepEqual((await readTable(`x${",".repeat(16_383)}\na\n`, X)).rows, [["a"]]);
  await assert.rejects(readTable(`x${",".repeat(16_384)}\na\n`, X), /limit of 16,384 columns/);
});

test("a document may have a million values with its aliases expanded", () => {
  // The outer list, 999 lists of 1,000 values each, and the rest.
  const text = (rest) => `[&a [${"0,".repeat(999)}],${"*a,".repeat(998)}${"0,".repeat(rest)}]`;
  assert.equal(parseDocument(text(999), "d").data.length, 1998);
  assert.throws(() => parseDocument(text(1000), "d"), /limit of 1,000,000 values/);
  const bomb = Array.from({ length: 30 }, (_, n) => `k${n}: &a${n} [${(n ? `*a${n - 1},` : "x,").repeat(9)}]`);
  assert.throws(() => parseDocument(bomb.join("\n"), "d"), /d:7:\d+: .* limit of 1,000,000 values/);
});

test("a document may have a million tokens", () => {
  // A key, its colon, a space and a value, and then line ends.
  const text = (tokens) => `a: 1${"\n".repeat(tokens - 4)}`;
  assert.equal(parseDocument(text(1_000_000), "d").data.a, "1");
  assert.throws(() => parseDocument(text(1_000_001), "d"), /d:999997:1: .* limit of 1,000,000 tokens/);
});

test("a document may be 100 levels deep", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  assert.equal(JSON.stringify(parseDocument(nested(100), "d").data), nested(100));
  for (const depth of [101, 100_000]) assert.throws(() => parseDocument(nested(depth), "d"), /limit of 100 levels/);
});

/** A workbook with a further part, which declares the size that makes the whole come to `total` bytes. */
function paddedWorkbook(total, name) {
  const parts = workbookParts({ Pay: [["x"], ["a"]] });
  const declared = total - Object.values(parts).reduce((sum, part) => sum + part.length, 0);
  const bytes = Buffer.from(zipSync({ ...parts, [name]: Buffer.alloc(MIB, " ") }));
  bytes.writeUInt32LE(declared, bytes.lastIndexOf("PK\x01\x02") + 24);
  return bytes;
}

test("a workbook may unpack to 256 MiB, whatever it claims", async () => {
  assert.deepEqual((await readTable(paddedWorkbook(256 * MIB, "logo.png"), X)).rows, [["a"]]);
  await assert.rejects(readTable(paddedWorkbook(256 * MIB + 1, "logo.png"), X), /limit of 256 MiB/);
  await assert.rejects(readTable(paddedWorkbook(4000 * MIB, "big.xml"), X), /limit of 256 MiB/);
  await assert.rejects(readTable(paddedWorkbook(10_000, "_rels/.rels"), X), /too many bytes/);
});

test("a workbook's values may spread over 20 million cells", async () => {
  // ALL is column 1,000.
  const corner = (row) =>
    `<row r="1"><c r="A1" t="str"><v>x</v></c></row><row r="${row}"><c r="ALL${row}"><v>1</v></c></row>`;
  const { problems } = await readTable(workbook({ Pay: corner(20_000) }), X);
  assert.deepEqual(problems, ['t.csv, row 20000, column 1000: "1" stands under no heading']);
  await assert.rejects(readTable(workbook({ Pay: corner(20_001) }), X), /limit of 20,000,000 cells/);
});

test.run();

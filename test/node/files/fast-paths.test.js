// Each short cut is held against the plain way, or an independent one.

import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import Exact from "decimal.js";
import { test } from "uvu";
import { createReader } from "../../../dist/authoring/text/cell-readers.js";
import { CsvScanner } from "../../../dist/node/files/csv-scanner.js";
import { CsvWriter } from "../../../dist/node/files/csv-writer.js";
import { EFFORT, seededRandom } from "../../support/random.js";
import { readTable } from "./read.js";

const random = seededRandom(9);
const several = (most, make) => Array.from({ length: random.integer(1, most) }, make);
const soup = (pieces) => several(5, () => random.pick(["", ...pieces])).join("");

async function scanInPieces(text, separator) {
  const scanner = new CsvScanner("t.csv", separator);
  const bytes = Buffer.from(text);
  const blocks = [];
  for (let at = 0; at < bytes.length; ) {
    const piece = bytes.subarray(at, at + random.integer(1, 40));
    blocks.push(await scanner.scan(piece, 0));
    at += piece.length;
  }
  return [...blocks, await scanner.scan(Buffer.alloc(0), 1)];
}

test("the scanner and csv-parse find the same cells, wherever a file is cut into pieces", async () => {
  for (let round = 0; round < 600 * EFFORT; round++) {
    const separator = random.pick([",", ";", "\t", "|"]);
    const space = () => random.pick(["", "", "", " "]);
    const bare = () => soup(["a", "1", " ", "é", "😀", 'b"', "."]);
    const quoted = () => `${space()}"${soup(["a", " ", "é", '""', separator, "\n", "\r\n", "\r"])}"${space()}`;
    const line = () => ["x", ...several(4, () => (random.chance(0.3) ? quoted() : bare()))].slice(random.integer(0, 1));
    const text = several(8, () => `${[...line(), "z"].join(separator)}${random.pick(["\n", "\r\n", "\r"])}`).join("");
    const options = { delimiter: separator, record_delimiter: ["\r\n", "\n", "\r"], trim: true };
    const expected = parse(text, { ...options, relax_column_count: true, relax_quotes: true });
    const records = (await scanInPieces(text, separator)).flatMap((block) =>
      Array.from(block.lines, (_, index) => block.texts(index)),
    );
    assert.deepEqual(records, expected, JSON.stringify(text));
  }
});

test("a text that is remembered by its bytes is never taken for one that is nearly the same", async () => {
  const cells = Array.from({ length: 20_000 * EFFORT }, () => {
    const letters = Array.from({ length: random.integer(1, 32) }, () => "a");
    letters[random.integer(0, letters.length - 1)] = random.pick(["a", "b", "é", "7"]);
    return letters.join("");
  });
  const lines = cells.map((cell) => `${random.digits(2)},${random.pick([cell, cell, `"${cell}"`, ` ${cell}`])}`);
  const { rows } = await readTable(`n,x\n${lines.join("\n")}`, { x: "text" });
  assert.deepEqual(rows.flat(), cells);
});

test("numbers read from bytes are exact, on both sides of 15 digits", async () => {
  for (const mostDigits of [15, 18]) {
    const numbers = Array.from({ length: 5000 * EFFORT }, () => {
      const digits = random.digits(random.integer(1, mostDigits));
      const point = random.integer(0, digits.length);
      return `${random.pick(["", "-"])}${digits.slice(0, point)}${point < digits.length ? "." : ""}${digits.slice(point)}`;
    });
    const expected = numbers.map((number) => [new Exact(number).toFixed().replace(/^-0$/, "0")]);
    const text = `x;y\n0.5;0\n${numbers.map((number) => `${number};0`).join("\n")}`;
    for (const content of [text, text.replaceAll(".", ",")]) {
      assert.deepEqual((await readTable(content, { x: "number" })).rows.slice(1), expected);
    }
  }
});

test("numbers written as bytes are as decimal.js spells them", () => {
  const writer = new CsvWriter();
  for (let round = 0; round < 20_000 * EFFORT; round++) {
    const edge = random.pick([10 ** random.integer(0, 13) - random.integer(0, 1), Number.MAX_SAFE_INTEGER]);
    const magnitude = random.chance(0.1)
      ? edge
      : Number(random.digits(random.integer(1, 12)) + "0".repeat(random.integer(0, 3)));
    const coefficient = random.chance(0.5) ? magnitude : 0 - magnitude;
    const scale = random.integer(0, random.pick([5, 15]));
    writer.scaled(coefficient, scale);
    writer.endRow();
    assert.equal(String(writer.take()), `${new Exact(`${coefficient}e-${scale}`).toFixed()}\n`);
  }
});

test("a cell copied as bytes is as it would be written from its text", async () => {
  const [copier, writer] = [new CsvWriter(), new CsvWriter()];
  let copies = 0;
  for (let round = 0; round < 5000 * EFFORT; round++) {
    const cell = soup([..."aa111. é\u00a0=-+@',,\t|"]);
    const block = (await scanInPieces(`${random.chance(0.4) ? `"${cell}"` : cell};z\n`, ";")).find(
      ({ length }) => length > 0,
    );
    if (!copier.copy(block, 0, 0)) continue;
    copies++;
    writer.text(block.cell(0, 0));
    assert.equal(String(copier.take()), String(writer.take()), JSON.stringify(cell));
  }
  assert.ok(copies > 200);
});

test("a decimal comma copied as bytes is as its reader would normalise it", async () => {
  const [copier, writer] = [new CsvWriter(), new CsvWriter()];
  const reader = createReader("number", { decimal: "comma" });
  let copies = 0;
  for (let round = 0; round < 5000 * EFFORT; round++) {
    const cell = soup([..."0011259,,,-", random.pick([..." .e+"])]);
    const block = (await scanInPieces(`${cell};z\n`, ";")).find(({ length }) => length > 0);
    if (!copier.copyWithPoint(block, 0, 0)) continue;
    copies++;
    writer.text(reader.normalise(block.cell(0, 0)));
    assert.equal(String(copier.take()), String(writer.take()), JSON.stringify(cell));
  }
  assert.ok(copies > 1000);
});

test("ISO dates read from bytes are as those read from text, good or bad", async () => {
  const part = (most, width) => String(random.integer(0, most)).padStart(width, "0");
  const dates = Array.from({ length: 3000 * EFFORT }, () => {
    const year = random.pick([part(9999, 4), "1582", "2024", "0000", "2o24"]);
    return random.chance(0.05) ? "" : `${year}-${part(13, 2)}${random.pick([..."----/"])}${part(32, 2)}`;
  });
  // Quotes keep a cell from the short cut.
  const read = (mark) => readTable(`y,x\n${dates.map((date) => `y,${mark}${date}${mark}\n`).join("")}`, { x: "date" });
  const [bare, quoted] = [await read(""), await read('"')];
  assert.deepEqual(bare, quoted);
  assert.ok(bare.problems.length > 500 && bare.rows.filter(([date]) => date).length > 500);
});

test("a line copied as bytes is as it would be written from its cells", async () => {
  const [copier, writer] = [new CsvWriter(), new CsvWriter()];
  let copies = 0;
  for (let round = 0; round < 5000 * EFFORT; round++) {
    const cell = () => soup([..."ab1234567890.--", random.pick([..." é\u00a0=+@';\t|"])]);
    const line = `${several(3, cell).join()}${random.pick(["\n", "\r\n"])}`;
    const block = (await scanInPieces(line, ",")).find(({ length }) => length > 0);
    if (!copier.copyRecord(block, 0, block.width(0), [...Array(block.width(0)).keys()])) continue;
    copies++;
    for (const text of block.texts(0)) writer.text(text);
    assert.equal(String(copier.take()), String(writer.take()), JSON.stringify(line));
  }
  assert.ok(copies > 1000);
});

test("text that we write is never a spreadsheet's formula, and reads back the same", async () => {
  const pieces = ["a", "1", " ", "=", "-", "+", "@", "'", '"', ",", ";", "\t", "\r", "\n", "é"];
  const texts = [
    "=1+1",
    "-2+3",
    "@SUM(A1)",
    "'=1",
    ...Array.from({ length: 5000 * EFFORT }, () => soup(pieces) || "b"),
  ];
  const writer = new CsvWriter();
  for (const text of ["x", ...texts]) writer.row([text, "y"]);
  const written = writer.take();
  for (const [cell] of parse(written))
    assert.ok(!/^\s*[=+\-@]/.test(cell) || /^-[\d, ]+$/.test(cell), JSON.stringify(cell));
  assert.deepEqual((await readTable(written, { x: "text" })).rows.flat(), texts);
});

test.run();

import assert from "node:assert/strict";
import { test } from "uvu";
import { readTable } from "./read.js";

const TYPES = { name: "text", hourly_rate: "number" };
const CLEAN = "name,hourly_rate\nZoë €,12.5\n007,\n";
const ROWS = [
  ["Zoë €", "12.5"],
  ["007", null],
];
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAME_AS_CLEAN = {
  "plain UTF-8": CLEAN,
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16LE": utf16(`\ufeff${CLEAN}`),
  "UTF-16BE": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 with no mark": utf16(CLEAN),
  "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "no last line end": CLEAN.trimEnd(),
  "Ctrl-Z": `${CLEAN}\x1a`,
  semicolons: "name;hourly_rate\nZoë €;12,5\n007;\n",
  tabs: CLEAN.replaceAll(",", "\t"),
  bars: CLEAN.replaceAll(",", "|"),
  "a sep= line": `sep=^\r\n${CLEAN.replaceAll(",", "^")}`,
  "a title": `Rates, as agreed, for March\n\nPrinted,2026-03-01\n${CLEAN}`,
  "empty rows": "\n,\nname,hourly_rate\n\nZoë €,12.5\n , \n007,\n,\n\n",
  "empty columns": ",name,,hourly_rate,\n,Zoë €,,12.5,\n,007,,,\n",
  "a separator after each row": "name,hourly_rate\nZoë €,12.5,\n007,,\n",
  "stray spaces": ' name , hourly_rate\n "Zoë €" ,\u00a012.5 \n007 , \n',
  "quotes everywhere": '"name","hourly_rate"\n"Zoë €","12.5"\n"007",""\n',
  "headings in words": CLEAN.replace("name,hourly_rate", 'NAME,"Hourly\nRate"'),
};

for (const [variant, content] of Object.entries(SAME_AS_CLEAN)) {
  test(`a file with ${variant} gives the clean file's values`, async () => {
    const { rows, problems, headings } = await readTable(content, TYPES);
    assert.deepEqual({ rows, problems, width: headings.length }, { rows: ROWS, problems: [], width: 2 });
  });
}

test("one byte far down the file shows that it is Windows-1252", async () => {
  const content = Buffer.from(`name\n${"abcdefghi\n".repeat(110_000)}Zo\xeb\n`, "latin1");
  const { rows, notes } = await readTable(content, { name: "text" });
  assert.deepEqual([rows.length, rows.at(-1)], [110_001, ["Zoë"]]);
  assert.match(notes[0], /Windows-1252/);
});

test("characters that lie across the pieces of a long file stay whole", async () => {
  const text = `name\n${"€😀é\n".repeat(110_000)}`;
  for (const content of [text, utf16(`\ufeff${text}`)]) {
    const { rows, notes } = await readTable(content, { name: "text" });
    assert.deepEqual([rows.length, [...new Set(rows.flat())], notes], [110_000, ["€😀é"], []]);
  }
});

test("quoted cells keep separators, quotes, spaces and line breaks, and rows keep their line numbers", async () => {
  const { rows, problems } = await readTable('name,hourly_rate\n"a,""b""\nc",1\n" d ",2\n5" pipe,x\n', TYPES);
  assert.deepEqual(rows.flat(), ['a,"b"\nc', "1", " d ", "2", '5" pipe', null]);
  assert.deepEqual(problems, ['t.csv, row 5, column hourly_rate: "x" is not a number']);
});

test("what is passed over is noted", async () => {
  const { notes } = await readTable(`Title\n${CLEAN},\n\n`, TYPES);
  assert.deepEqual(notes, [
    "t.csv: the header is row 2, and 1 row is passed over above it",
    "t.csv: 2 empty rows are passed over",
  ]);
});

test("a ragged row is reported, and none of its cells is used", async () => {
  const { rows, problems } = await readTable('hourly_rate,name\n1,a\n2\n3,000,b\n4,000,\n5,"c"d\n', TYPES);
  assert.deepEqual(rows, [["a", "1"], ...Array(4).fill([null, null])]);
  assert.deepEqual(problems, [
    "t.csv, row 3, column name: the row has 1 cell, and the header has 2",
    "t.csv, row 4, column 3: the row has 3 cells, and the header has 2",
    "t.csv, row 5, column 3: the row has 3 cells, and the header has 2",
    "t.csv, row 6, column name: there is text after the closing quote",
  ]);
});

test("a header that comes again further down is reported, though its cells would pass as text", async () => {
  for (const again of ["a,b", '"a","b"', "\ufeffa, b"]) {
    const { rows, problems } = await readTable(`a,b\na,x\n${again}\nx,b\n`, { a: "text" });
    assert.deepEqual(
      [rows.flat(), problems],
      [["a", null, "x"], ["t.csv, row 3, column a: this row repeats the header"]],
    );
  }
});

test('a report\'s ="007" is the 007 that a spreadsheet shows', async () => {
  const { rows } = await readTable('a,b\n="007",1\n"=""008""",2\n="x",3\n\'="009",4\n', { a: "text" });
  assert.deepEqual(rows.flat(), ["007", "008", '="x"', '="009"']);
});

test("a value beyond the last heading is reported", async () => {
  const { problems } = await readTable("name,hourly_rate,\na,1,500\n", TYPES);
  assert.deepEqual(problems, ['t.csv, row 2, column 3: "500" stands under no heading']);
});

test("a file that cannot be read as a table is refused with its place", async () => {
  const refused = (content, message) => assert.rejects(readTable(content, TYPES), { name: "FileError", message });
  await refused(
    "name,hourly_rate,Hourly Rate\n",
    /row 1, column 3: the heading "Hourly Rate" repeats that of column 2/,
  );
  await refused(
    'name,hourly_rate\na,1\n"b,2\nc,3\n',
    /row 3, column 1: the quote that opens this cell is never closed/,
  );
  await refused('name,hourly_rate\n"b,2\n"c",3\n', /row 2, column 1: the quote/);
  await refused("\n\n", /it is empty/);
  await refused(Buffer.from("\xef\xbb\xbfname\n\xeb\n", "latin1"), /t\.csv:2: this line is not UTF-8/);
  await refused(Buffer.from("name\nZo\xc3\xab\nZo\xeb\n", "latin1"), /t\.csv:3: this line is not UTF-8/);
  await refused(utf16("\ufeffname\na").subarray(0, -1), /starts as UTF-16LE/);
  await refused(Buffer.from("d0cf11e0a1b11ae1", "hex"), /old \.xls/);
  await refused(Buffer.alloc(64), /not text/);
});

test("headings such as __proto__ are ordinary", async () => {
  const types = Object.fromEntries(["__proto__", "proto", "constructor"].map((name) => [name, "number"]));
  assert.deepEqual((await readTable("constructor,proto,__proto__\n1,2,3\n", types)).rows, [["3", "2", "1"]]);
});

test.run();

import assert from "node:assert/strict";
import { zipSync } from "fflate";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { workbook, workbookParts } from "../../support/workbook.js";
import { readTable } from "./read.js";

// In summer, midnight here is the day before in UTC.
process.env.TZ = "Europe/London";

async function readCells(type, cells, options) {
  const bytes = workbook({ Pay: [["x"], ...cells.map((cell) => [cell])] }, options);
  const { rows, problems, warnings } = await readTable(bytes, { x: type });
  return { values: rows.flat(), problems, warnings };
}

/** The same stored number under each format. */
async function readFormatted(type, value, formats) {
  const cells = formats.map((_, index) => ({ value, style: index + 1 }));
  return (await readCells(type, cells, { formats })).values;
}

const zipOf = (parts) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)]))));

test("a number is its shortest spelling, whatever the convention of the text around it", async () => {
  const cells = [{ xml: "><v>1.1000000000000001</v>" }, 1e-7, 1.234, "2,5", "1.234"];
  assert.deepEqual((await readCells("number", cells)).values, ["1.1", "0.0000001", "1.234", "2.5", "1234"]);
  assert.deepEqual((await readCells("text", ["007", 7, 1e21])).values, ["007", "7", "1000000000000000000000"]);
});

test("a date cell keeps its day and its second, and a bare number is no date", async () => {
  const { values, problems } = await readCells("date", [
    { date: 45376 },
    { date: 45376.354166666664 },
    "25-MAR-24",
    45376,
  ]);
  assert.deepEqual(values, ["2024-03-25", "2024-03-25T08:30:00", "2024-03-25", null]);
  assert.equal(problems.length, 1);
});

test("an error, or a formula never calculated, is a bad cell and not an empty one", async () => {
  const cells = [
    { xml: "><f>1+1</f><v>2</v>" },
    { xml: ' t="e"><f>NA()</f><v>#N/A</v>' },
    { xml: "><f>1+1</f><v></v>" },
  ];
  assert.deepEqual(await readCells("number", cells), {
    values: ["2", null, null],
    problems: [
      "t.csv, row 3, column x: the workbook has #N/A here, and no value",
      "t.csv, row 4, column x: this formula was never calculated; open the workbook in a spreadsheet, let it calculate, and save it",
    ],
    warnings: [],
  });
});

test("the sheet is the one that has the columns, or the one asked for", async () => {
  const sheets = { Notes: [["Read me"]], March: [["Title"], [], [null, "X"], [null, 3]] };
  assert.deepEqual((await readTable(workbook(sheets), { x: "number" })).rows, [["3"]]);
  const both = workbook({ ...sheets, April: [["x"], [4]] });
  await assert.rejects(readTable(both, { x: "number" }), { hint: /"March", "April" with --sheet/ });
  for (const sheet of ["april", "3"])
    assert.deepEqual((await readTable(both, { x: "number" }, { sheet })).rows, [["4"]]);
  await assert.rejects(readTable(both, { x: "number" }, { sheet: "May" }), /there is no sheet "May"/);
});

test("a workbook that is cut short is refused", async () => {
  await assert.rejects(readTable(workbook({ Pay: [["x"]] }).subarray(0, 300), {}), /not a workbook that can be read/);
});

test("both date systems are read, however the flag is spelled", async () => {
  // 1 July 2024 is 45,474 days from 30 December 1899, and 44,012 from 1 January 1904.
  for (const [flag, serial] of [
    ["1", 44012],
    ["true", 44012],
    ["0", 45474],
    ["false", 45474],
  ]) {
    const { values } = await readCells("date", [{ date: serial }], { settings: `<workbookPr date1904="${flag}"/>` });
    assert.deepEqual(values, ["2024-07-01"], flag);
  }
});

test("the ends of the calendar are as Excel shows them", async () => {
  const { values, problems } = await readCells(
    "date",
    [1, 59, 61, 2958465, 0, 60, 2958466, 1e30].map((date) => ({ date })),
  );
  assert.deepEqual(values, ["1900-01-01", "1900-02-28", "1900-03-01", "9999-12-31", null, null, null, null]);
  assert.equal(problems.filter((problem) => /is no day/.test(problem)).length, 4);
});

test("an ISO date cell is not moved by the machine's zone", async () => {
  const stored = [
    "2024-07-01T00:00:00",
    "2024-07-01",
    "2024-07-01T00:00:00Z",
    "2024-07-01T08:29:59.9999",
    "2024-02-30",
    "2024-07-01T00:00:00+02:00",
  ];
  const { values, problems } = await readCells(
    "date",
    stored.map((text) => ({ xml: ` t="d"><v>${text}</v>` })),
  );
  assert.deepEqual(values, ["2024-07-01", "2024-07-01", "2024-07-01", "2024-07-01T08:30:00", null, null]);
  assert.equal(problems.length, 2);
});

test("a duration is its hours and minutes as text, and its hours as a number", async () => {
  const cells = [37.5, 13.5, 50, 0, -1.25, 22 / 3, 1 / 240].map((hours) => ({ value: hours / 24 }));
  for (const format of ["[h]:mm", "[$-409][HH]:mm:ss;@", 46]) {
    const read = async (type) => (await readCells(type, cells, { formats: [format] })).values;
    assert.deepEqual(await read("text"), ["37:30", "13:30", "50:00", "0:00", "-1:15", "7:20", "0:00:15"]);
    assert.deepEqual((await read("number")).slice(0, 6), ["37.5", "13.5", "50", "0", "-1.25", `7.${"3".repeat(38)}`]);
    assert.deepEqual(await read("date"), Array(7).fill(null));
  }
});

test("a time of day is text, and never a number of days", async () => {
  assert.deepEqual(await readFormatted("text", 0.5625, ["h:mm AM/PM", 20, "mm:ss.0"]), Array(3).fill("13:30:00"));
  assert.deepEqual(await readFormatted("number", 0.5625, ["h:mm"]), [null]);
});

test("a format is a date's by its codes, and not by the text among them", async () => {
  const dates = [
    "yyyymmdd",
    "ddmmyy",
    'd "of" mmmm',
    'yyyy"年"m"月"d"日"',
    "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy",
    "mmm",
    '"No. 0" dd/mm/yy;@',
    14,
    31,
  ];
  assert.deepEqual(
    await readFormatted("date", 45474, dates),
    dates.map(() => "2024-07-01"),
  );
  const numbers = [
    '0 "days"',
    "0.00\\ \\h",
    "[Red]#,##0",
    "[$MYR] 0",
    "0.00E+00",
    'General" hrs"',
    "_-* #,##0_d",
    '0"%"',
    "[<9]0;@",
    44,
    49,
  ];
  assert.deepEqual(
    await readFormatted("number", 45474, numbers),
    numbers.map(() => "45474"),
  );
});

test("in a workbook that asks to be calculated, a formula's 0 is no result, and any other gets a warning", async () => {
  const formula = (value, attributes = "") => ({ xml: `><f${attributes}>100+200</f><v>${value}</v>` });
  const cells = [formula(0), formula(300), 0, formula(0, ' t="array" ref="A5:A6"'), 0, 0];
  const asking = await readCells("number", cells, { settings: '<calcPr fullCalcOnLoad="1"/>' });
  assert.deepEqual(asking.values, [null, "300", "0", null, null, "0"]);
  assert.match(asking.problems[0], /row 2, column x: this formula was never calculated; open .* and save it/);
  assert.match(asking.warnings.join("\n"), /^t.csv, row 3, column x: .* out of date.*$/);
  assert.deepEqual((await readCells("number", cells)).values, ["0", "300", "0", "0", "0", "0"]);
});

test("a cell under a merged range fails, while merged titles, headings and rows are only layout", async () => {
  const rows = [
    ["April"],
    ["name", "x", null, "y"],
    [],
    ["Ada", 5, null, 1],
    ["Bo", null, null, 2],
    ["Cy", null, null, 3],
    ["Di", null, null, 4],
  ];
  const merged = ["A1:D1", "A2:A3", "B2:C3", "D2:D3", "B4:C5", "B6:C7"];
  const table = await readTable(workbook({ Pay: rows }, { merged }), { x: "number", y: "number" });
  assert.deepEqual(table.rows, [
    ["5", "1"],
    [null, "2"],
    [null, "3"],
    [null, "4"],
  ]);
  assert.deepEqual(table.problems, [
    "t.csv, row 5, column x: this cell is part of the merged range B4:C5; unmerge it, and fill in each cell",
  ]);
});

test("text is whole, however it is stored", async () => {
  const strings = `<si><r><t>O&apos;</t></r><r><rPr><b/></rPr><t xml:space="preserve">De ll</t></r></si><si/>
    <si><t>山田</t><rPh sb="0" eb="2"><t>ヤマダ</t></rPh></si>`;
  const shared = [0, 2].map((index) => ({ xml: ` t="s"><v>${index}</v>` }));
  const inline = ["<![CDATA[R&D <1>]]>", "a<![CDATA[&]]>b", "&#x20BB7;&#233;", "a_x000A_b", "_x005F_x0041_"];
  const { values } = await readCells("text", [...shared, ...inline], { strings });
  assert.deepEqual(values, ["O'De ll", "山田", "R&D <1>", "a&b", "𠮷é", "a\nb", "_x0041_"]);
  await assert.rejects(readCells("text", [{ xml: ' t="s"><v>3</v>' }], { strings }), /damaged: it has no string 3/);
});

test("a long id keeps the digits that are stored, and one that has lost digits or zeros gets a warning", async () => {
  const cells = [{ xml: "><v>1234567890123456789</v>" }, { xml: "><v>1.23456789012346E+18</v>" }, { value: 101 }];
  const { values, warnings } = await readCells("text", cells, { formats: ["000000"] });
  assert.deepEqual(values, ["1234567890123456789", "1234567890123460000", "101"]);
  assert.match(warnings.join("\n"), /^.*row 3.*15 digits.*\n.*row 4.*leading zeros.*$/);
  assert.deepEqual((await readCells("number", cells, { formats: ["000000"] })).warnings, []);
});

test("a package may be minimal, prefixed, in UTF-16, or have its parts anywhere", async () => {
  const sheet = `<x:worksheet xmlns:x="urn:x"><x:sheetData><x:row><x:c t="str"><x:v>x</x:v></x:c><x:c t="str"><x:v>y</x:v></x:c></x:row>
    <x:row><x:c/><x:c><x:v> 5 </x:v></x:c></x:row></x:sheetData></x:worksheet>`;
  const relationship = (kind, target) =>
    `<Relationships><Relationship Id="a" Type="http://purl.oclc.org/ooxml/${kind}" Target="${target}"/></Relationships>`;
  for (const [target, content] of [
    ["/Data/my%20sheet.xml", sheet],
    ["data/my sheet.xml", Buffer.from(`\ufeff${sheet}`, "utf16le")],
  ]) {
    const bytes = zipOf({
      "_rels/.rels": relationship("officeDocument", "book.xml"),
      "book.xml": '<workbook><sheets><sheet name="S" sheetId="9" rel:id="a"/></sheets></workbook>',
      "_rels/book.xml.rels": relationship("worksheet", target),
      "data/my sheet.xml": content,
    });
    assert.deepEqual((await readTable(bytes, { x: "number", y: "number" })).rows, [[null, "5"]]);
  }
});

test("a sheet that is cut short, has been changed or declares entities is refused", async () => {
  const parts = workbookParts({ Pay: [["x"], [111], [222]] });
  const name = "xl/worksheets/sheet1.xml";
  const withSheet = (change) => readTable(zipOf({ ...parts, [name]: change(String(parts[name])) }), { x: "number" });
  await assert.rejects(
    withSheet((xml) => xml.slice(0, xml.indexOf('<row r="3"'))),
    /damaged or cut short/,
  );
  await assert.rejects(
    withSheet((xml) => `<!DOCTYPE w [<!ENTITY a "1">]>${xml}`),
    /DOCTYPE/,
  );
  await assert.rejects(
    withSheet((xml) => xml.replace('"A3"', '"A2"')),
    /row 2 has column 1 twice/,
  );
  const stored = Buffer.from(zipSync(parts, { level: 0 }));
  stored.write("9", stored.indexOf("222"));
  await assert.rejects(readTable(stored, { x: "number" }), /sheet1.xml cannot be read from it: it is damaged/);
});

test("another sheet that fits is named, a hidden one gives way, and hidden rows are counted", async () => {
  const sheets = {
    Old: [
      ["x", "y"],
      [1, 1],
    ],
    April: [["x"], [2]],
    Notes: [["Read me"]],
    March: [
      ["x", "y"],
      [3, 3],
    ],
  };
  const { rows, notes } = await readTable(workbook(sheets, { hidden: ["Old"] }), { x: "number", y: "number" });
  assert.deepEqual(rows, [["3", "3"]]);
  assert.deepEqual(
    notes.map((note) => /the sheet "(\w+)" also fits, and is passed over/.exec(note)[1]),
    ["Old", "April"],
  );
  const filtered = '<row><c t="str"><v>x</v></c></row><row hidden="1"><c><v>7</v></c></row>';
  const table = await readTable(workbook({ Pay: filtered }), { x: "number" });
  assert.deepEqual([table.rows, table.notes], [[["7"]], ["t.csv: 1 hidden row is read too"]]);
});

test("a percentage keeps its stored value, and its column gets one warning", () => {
  const rows = [
    ["rate", "hours"],
    [{ value: 0.06 }, { value: 1.5625, style: 2 }],
    [{ value: 0.045 }, 2],
  ];
  const files = {
    "f.ff": "INPUTS ARE rate, hours x = rate * hours RETURN x",
    "t.xlsx": workbook({ Pay: rows }, { formats: [9, 46] }),
  };
  const { status, stdout, stderr } = fastformula("run f.ff --input t.xlsx", files);
  assert.deepEqual([status, stdout], [0, "rate,hours,x,error\n0.06,37.5,2.25,\n0.045,2,0.09,\n"]);
  assert.match(stderr, /^warning: t.xlsx, row 2, column rate: this cell is shown as a percentage.*\n$/);
});

test("a workspace warns of a percentage, and of each file that is named after a table and is not read", () => {
  const entries = [
    ["assignment_id", "element", "percent"],
    [1, "Pension", { value: 0.06 }],
  ];
  const { status, stderr } = fastformula("check .", {
    "fastformula.yaml": "format: 1\nelements: { Pension: { inputs: { Percent: { unit: number } } } }",
    "f.ff": "x = 1 RETURN x",
    "data/assignments.csv": "assignment_id\n1\n",
    "data/entries.xlsx": workbook({ Pay: entries }, { formats: ["0.0%"] }),
    "data/entries-april.csv": "assignment_id,element\n1,Pension\n",
    "data/entries.xls": "",
    "data/README.txt": "",
  });
  assert.equal(status, 0, stderr);
  assert.match(stderr, /warning: data\/entries.xlsx, row 2, column percent: this cell is shown as a percentage/);
  assert.match(stderr, /warning: data\/entries-april.csv: .* passed over; all the rows of entries must be in one file/);
  assert.match(stderr, /data\/entries.xls: this file is passed over/);
  assert.doesNotMatch(stderr, /README/);
});

test("an accountant's zero is 0, and a dash alone is still a bad cell", async () => {
  const { rows, problems } = await readTable("x,y\n $-   ,1\n£ -,2\n- €,3\n-,4\n", { x: "number" });
  assert.deepEqual([rows.flat(), problems.length], [["0", "0", "0", null], 1]);
});

test.run();

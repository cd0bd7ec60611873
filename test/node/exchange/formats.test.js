// Each shape of export that an import reads, and what it refuses.

import assert from "node:assert/strict";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { workbook } from "../../support/workbook.js";
import { CAP, CEILING, csv, elements, escapeXml, formula, site, xml, zip } from "./support.js";

const TEXT = `  /* Größe: "a" & <b>, c|d \\n 工资 */\r\n\t${CAP}  \n\n`;
const ROW = formula("XX_CAP", TEXT, { EFFECTIVE_START_DATE: "01-JAN-2020", DESCRIPTION: "true" });
const ROWSET = escapeXml(`<?xml version="1.0"?>\n<ROWSET>${elements("ROW", [ROW])}</ROWSET>`);
const HEADING = "METADATA|FastFormula|FormulaCode|FormulaTypeCode|EffectiveStartDate|Description|FormulaText\n";
const DAT = `${HEADING}MERGE|FastFormula|XX_CAP|${CEILING}|2020/01/01|true|cap.txt\n`;
const asColumn = ([name, value]) => `<COLUMN NAME="${name}"><![CDATA[${value}]]></COLUMN>`;

const SHAPES = {
  "BI Publisher's XML": xml([ROW]),
  "XML in UTF-16": Buffer.from(`\ufeff${xml([ROW]).replace("UTF-8", "UTF-16")}`, "utf16le"),
  "renamed groups in a list, with spaces in names": `<R><LIST_F>${elements("F", [ROW]).replaceAll("FORMULA_TEXT", "Formula_x0020_Text")}</LIST_F></R>`,
  "nested groups": xml([{ FORMULA_TYPE_NAME: CEILING, G_2: [{ ...ROW, FORMULA_TYPE_NAME: "" }] }]),
  "an escaped ROWSET": `<DATA_DS><G_1><RESULT>${ROWSET}</RESULT></G_1></DATA_DS>`,
  "a ROWSET in two pieces": `<ROWS><RESULT>${ROWSET.slice(0, ROWSET.indexOf("_CAP"))}</RESULT><RESULT>${ROWSET.slice(ROWSET.indexOf("_CAP"))}</RESULT></ROWS>`,
  "SQL Developer's XML": `<RESULTS><ROW>${Object.entries(ROW).map(asColumn).join("")}</ROW></RESULTS>`,
  CSV: csv([ROW]),
  "a workbook, with its query on another sheet": workbook({
    Export: [
      Object.keys(ROW),
      Object.values({ ...ROW, EFFECTIVE_START_DATE: { date: 43831 } }).map((cell) =>
        cell.date ? cell : escapeXml(cell),
      ),
    ],
    SQL: [["select * from ff_formulas_vl"]],
  }),
  "a loader zip": zip({ "FastFormula.dat": DAT, "ClobFiles/cap.txt": TEXT }),
  "a zipped folder": zip({ "load/FastFormula.dat": DAT, "load/clobfiles/CAP.TXT": TEXT, "__MACOSX/._load": "" }),
  "a loader zip with marks of its own": zip({
    "FastFormula.dat": `COMMENT ours\r\nSET FILE_DELIMITER ;;\r\nSET DISABLE_POST_PROCESS_TASKS Y\r\n\r\n${DAT.replaceAll("|", ";;")}`,
    "ClobFiles/cap.txt": TEXT,
  }),
};

for (const [shape, content] of Object.entries(SHAPES)) {
  test(`a formula's text comes exactly from ${shape}, whatever the file's name`, () => {
    const s = site({ export: content });
    s.import("export");
    assert.equal(s.read("formulas/XX_CAP.ff"), TEXT);
    const definition = { type: CEILING, description: "true", file: "formulas/XX_CAP.ff", from: "2020-01-01" };
    assert.deepEqual(s.defined("formulas"), { XX_CAP: definition });
  });
}

test("dated versions stay versions, and rows repeated by language count once", () => {
  const row = (text, from, to, language, name, type) => ({
    FORMULA_ID: "7",
    LANGUAGE: language,
    FORMULA_NAME: name,
    FORMULA_TYPE_NAME: type,
    FORMULA_TEXT: text,
    EFFECTIVE_START_DATE: `${from}T00:00:00.000-05:00`,
    EFFECTIVE_END_DATE: `${to}T00:00:00.000+00:00`,
  });
  const versions = [
    ["ceiling = 30\nRETURN ceiling", "2026-01-01", "4712-12-31"],
    ["ceiling = 20\nRETURN ceiling", "1951-01-01", "2025-12-31"],
  ];
  const rows = versions.flatMap((each) => [
    row(...each, "F", "XX_PLAFOND", "Plafond"),
    row(...each, "US", "XX_CAP", CEILING),
  ]);
  const s = site({ "f.xml": xml(rows) });
  assert.equal(s.import("f.xml").stdout, "1 formula: 1 added\n");
  assert.deepEqual(s.defined("formulas").XX_CAP, {
    type: CEILING,
    versions: [
      { file: "formulas/XX_CAP.1951-01-01.ff", from: "1951-01-01", to: "2025-12-31" },
      { file: "formulas/XX_CAP.2026-01-01.ff", from: "2026-01-01" },
    ],
  });
  assert.deepEqual(s.outputs("ws/formulas/XX_CAP.2026-01-01.ff --date 2025-12-31"), { ceiling: "20" });
});

test("in a loader file a blank carries on, #NULL clears, and history comes in any order", () => {
  const dat = `METADATA|FastFormula|SourceSystemOwner|SourceSystemId|EffectiveStartDate|FormulaCode|FormulaTypeCode|FormulaName|Description|FormulaText
MERGE|FastFormula|ACME|F1|2026/01/01||||#NULL|
MERGE|FastFormula|ACME|F1|2020/01/01|XX_CAP|${CEILING}|Cap \\| A\\\\B|Old|a.txt
DELETE|FastFormula|ACME|F2|2020/01/01|||||
METADATA|Worker|PersonNumber
MERGE|Worker|1`;
  const s = site({ "load/FastFormula.dat": dat, "load/ClobFiles/a.txt": CAP });
  const { stderr } = s.import("load");
  assert.match(stderr, /FastFormula.dat:4 warning: an import deletes nothing/);
  assert.match(stderr, /passed over 1 Worker line/);
  const { versions, ...rest } = s.defined("formulas").XX_CAP;
  assert.deepEqual(rest, { type: CEILING, oracle: { name: "Cap | A\\B", source_owner: "ACME", source_id: "F1" } });
  assert.deepEqual(
    versions.map(({ file, to }) => [s.read(file), to]),
    [
      [CAP, "2025-12-31"],
      [CAP, undefined],
    ],
  );
});

test("two-digit years get a warning, and 31-DEC-12 is the end of time; an ambiguous date is refused", () => {
  const dated = (from, to) => csv([formula("XX_CAP", CAP, { EFFECTIVE_START_DATE: from, EFFECTIVE_END_DATE: to })]);
  const s = site({ "short.csv": dated("01-JAN-51", "31-DEC-12"), "open.csv": dated("03/04/2024", "") });
  assert.match(s.import("short.csv").stderr, /no century/);
  assert.deepEqual([s.defined("formulas").XX_CAP.from, s.defined("formulas").XX_CAP.to], ["1951-01-01", undefined]);
  assert.match(s.import("open.csv", 2).stderr, /open.csv:2.*could be[\s\S]*--date-order/);
  s.import("open.csv --date-order mdy");
  assert.equal(s.defined("formulas").XX_CAP.versions[1].from, "2024-03-04");
});

test("headings of one's own are refused until they are mapped", () => {
  const s = site({ "f.csv": csv([{ Title: "XX_CAP", Body: CAP }]) });
  assert.match(s.import("f.csv", 2).stderr, /"Title", "Body"[\s\S]*--map/);
  assert.ok(!existsSync(join(s.cwd, "ws")));
  s.import("f.csv --map title=FORMULA_NAME --map Body=formula_text");
  assert.equal(s.read("formulas/XX_CAP.ff"), CAP);
});

test("a formula that does not compile is imported and reported, as is one of a type that we do not know", () => {
  const s = site({
    "f.xml": xml([
      formula("BAD", "x = (1"),
      formula("ODD", "x = 1 RETURN x", { FORMULA_TYPE_NAME: "Our Own" }),
      formula("NONE", ""),
    ]),
  });
  const { stderr } = s.import("f.xml");
  assert.match(stderr, /BAD.ff:1:\d+ error[\s\S]*1 formula does not compile/);
  assert.match(stderr, /f.xml:5 warning: NONE has no text/);
  assert.deepEqual(Object.keys(s.defined("formulas")), ["BAD", "ODD"]);
  assert.deepEqual(s.outputs("ws/formulas/ODD.ff"), { x: "1" });
});

test("text of a cell's full length is a warning", () => {
  const sheet = (length) =>
    workbook({
      A: [
        ["FORMULA_NAME", "FORMULA_TEXT"],
        ["LONG", "x = 1".padEnd(length)],
      ],
    });
  assert.match(
    site({ "f.xlsx": sheet(32_767) }).import("f.xlsx").stderr,
    /f.xlsx:2 warning: .*32,767 characters.*cut short/,
  );
  assert.doesNotMatch(site({ "f.xlsx": sheet(32_000) }).import("f.xlsx").stderr, /warning/);
});

test("a name is never a path", () => {
  const names = ["../../up", "/etc/x", "a\\b", "CON", "x".repeat(300), "__proto__", "A-B", "A.B", "..."];
  const s = site({ "f.xml": xml(names.map((name, at) => formula(name, `ceiling = ${at} RETURN ceiling`))) });
  assert.match(s.import("f.xml", 1).stderr, /\.\.\. is not imported/);
  assert.deepEqual(readdirSync(s.cwd).sort(), ["f.xml", "ws"]);
  const files = readdirSync(join(s.cwd, "ws/formulas"));
  assert.equal(files.length, names.length - 1);
  for (const file of files) assert.match(file, /^(?!CON\.)\w{1,110}(-\d)?\.ff$/);
  s.run("check ws");
});

test("a loader file reads no text from outside ClobFiles", () => {
  const lines = ["../secret.txt", "link.txt"].map(
    (name, at) => `MERGE|FastFormula|F${at}|${CEILING}|2020/01/01||${name}\n`,
  );
  const s = site({ "FastFormula.dat": HEADING + lines.join(""), "secret.txt": CAP, "ClobFiles/other.txt": "" });
  symlinkSync("../secret.txt", join(s.cwd, "ClobFiles/link.txt"));
  assert.equal(s.import("FastFormula.dat", 1).stderr.match(/there is no file/g).length, 2);
  s.write("up.zip", zip({ "FastFormula.dat": DAT, "../cap.txt": CAP }));
  assert.match(s.import("up.zip", 2).stderr, /not a zip that can be read/);
  assert.ok(!existsSync(join(s.cwd, "ws")));
});

test("entities, huge zips and damaged files are refused, and nothing is written", () => {
  const huge = Buffer.from(zip({ "FastFormula.dat": DAT }));
  huge.writeUInt32LE(2 ** 30, huge.lastIndexOf("PK\x01\x02", undefined, "latin1") + 24);
  const files = {
    "entity.xml": [`<!DOCTYPE a [<!ENTITY b "c">]>${xml([ROW]).replace(/^.*\n/, "")}`, /DOCTYPE/],
    "inner.xml": [
      `<A><RESULT>${escapeXml('<!DOCTYPE a [<!ENTITY b "c">]><ROWSET>&b;</ROWSET>')}</RESULT></A>`,
      /doctype/i,
    ],
    "cut.xml": [xml([ROW]).slice(0, -30), /cut short/],
    "huge.zip": [huge, /limit of 256 MiB/],
    "other.zip": [zip({ "Worker.dat": "METADATA|Worker|A\nMERGE|Worker|1\n" }), /nothing that import takes/],
    "saved.csv": [
      "METADATA,FastFormulaGlobal,GlobalCode,DataType,GlobalValue\nDELETE,FastFormulaGlobal,A,N,1\n",
      /loader file in another form/,
    ],
    "empty.csv": ["", /empty/],
  };
  const s = site({ "good.xml": xml([ROW]) });
  for (const [name, [content, message]] of Object.entries(files)) {
    s.write(name, content);
    assert.match(s.import(`good.xml ${name}`, 2).stderr, message);
  }
  assert.ok(!existsSync(join(s.cwd, "ws")));
});

test("check and run of an export point to import", () => {
  const files = {
    "f.xml": xml([ROW]),
    "f.csv": csv([ROW]),
    "F.dat": DAT,
    "f.zip": SHAPES["a loader zip"],
    "codes.txt": "LookupType | LookupCode\nA | B\n",
  };
  const s = site({ ...files, "fine.ff": "METADATA = 'a'\nCOMMENT = 2\nRETURN METADATA, COMMENT" });
  for (const name of Object.keys(files)) {
    for (const command of ["check", "run"])
      assert.match(s.run(`${command} ${name}`, 2).stderr, new RegExp(`fastformula import ${name} --into`));
  }
  s.run("check fine.ff");
});

test("stray quotes in a file with bars do not make one value of several lines", () => {
  const s = site({
    "l.txt": 'LookupType|LookupCode|Meaning\nR|01|"Sick\nR|02|Other\nR|03|Nail 5"\nR|04|Late\n',
    "v.txt": 'ValueSetCode|Value|Description\nV|a|"Big\nV|b|5"\nV|c|"two\nlines"\n',
  });
  const { stderr } = s.import("l.txt v.txt", 1);
  assert.deepEqual(stderr.match(/\S+(?= error: a quote opens)/g), ["l.txt:2", "v.txt:2"]);
  assert.deepEqual(s.defined("lookups"), { R: { "04": "Late" } });
});

test("a workbook's cell that shows other than it stores gets a warning", () => {
  const Globals = [
    ["GLOBAL_NAME", "DATA_TYPE", "GLOBAL_VALUE"],
    ["XX_CODE", "T", { value: 7, style: 1 }],
    ["XX_RATE", "N", { value: 0.06, style: 2 }],
  ];
  const { stderr } = site({ "g.xlsx": workbook({ Globals }, { formats: ["0000", 9] }) }).import("g.xlsx");
  assert.match(stderr, /row 2, column GLOBAL_VALUE: .*leading zeros.*\n.*row 3, column GLOBAL_VALUE: .*percentage/);
});

test("a query's versions that both run to the end of time get a warning", () => {
  const dated = (row, key) =>
    ["2020", "2024"].map((year) => ({
      ...row,
      [key]: year,
      EFFECTIVE_START_DATE: `${year}-01-01`,
      EFFECTIVE_END_DATE: "4712-12-31",
    }));
  const s = site({
    "g.csv": csv(dated({ GLOBAL_NAME: "G", DATA_TYPE: "N" }, "GLOBAL_VALUE")),
    "t.csv": csv(dated({ USER_TABLE_NAME: "T", USER_COLUMN_NAME: "C", ROW_LOW_RANGE_OR_NAME: "A" }, "VALUE")),
  });
  const { stderr } = s.import("g.csv t.csv");
  assert.deepEqual(stderr.match(/\S+(?= warning: .* starts again on 2024-01-01)/g).sort(), ["g.csv:2", "t.csv:2"]);
});

test("a file that lacks a column is told which", () => {
  const s = site({ "g.csv": "GLOBAL_NAME,DATA_TYPE,AMOUNT\nG,N,1\n", "i.csv": "USER_NAME,KIND\nI,N\n" });
  assert.match(s.import("g.csv", 2).stderr, /globals need GLOBAL_VALUE too/);
  assert.match(s.import("i.csv", 2).stderr, /items need DATA_TYPE too/);
});

test("versions that overlap are refused, by the name of the export", () => {
  const row = (from, to) => formula("XX_CAP", CAP, { EFFECTIVE_START_DATE: from, EFFECTIVE_END_DATE: to });
  const s = site({ "f.xml": xml([row("2020-01-01", "2024-12-31"), row("2024-01-01", "2025-12-31")]) });
  assert.match(
    s.import("f.xml", 1).stderr,
    /XX_CAP is not imported: .*overlap.*\(XX_CAP among the formulas of f.xml\)/,
  );
});

test("a heading that only Fusion has settles a new workspace's dialect", () => {
  const dialectOf = (text) => {
    const s = site({ "i.csv": text });
    s.import("i.csv");
    return /^dialect: (\w+)/m.exec(s.read("fastformula.yaml"))?.[1];
  };
  assert.equal(dialectOf("BASE_USER_NAME,DATA_TYPE\nI,N\n"), "fusion");
  assert.equal(dialectOf("BASE_USER_NAME,DATA_TYPE,BUSINESS_GROUP_ID\nI,N,81\n"), "r12");
  assert.equal(dialectOf("USER_NAME,DATA_TYPE\nI,N\n"), undefined);
});

test("an export that was zipped is told to be unpacked", () => {
  assert.match(site({ "a.zip": zip({ "f.xml": xml([ROW]) }) }).import("a.zip", 2).stderr, /holds f.xml\n.*unpack it/);
});

test.run();

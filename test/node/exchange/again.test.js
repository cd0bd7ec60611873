// Importing into a workspace that has the definitions already.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { CEILING, csv, formula, site, xml } from "./support.js";

const FILE = "formulas/XX_CAP.ff";
const text = (amount) => `/* A cap. */\nceiling = ${amount}\nRETURN ceiling\n`;
const cap = (amount, more) => formula("XX_CAP", text(amount), { EFFECTIVE_START_DATE: "2020-01-01", ...more });

function imported(rows = [cap(1)]) {
  const s = site({ "f.xml": xml(rows) });
  s.import("f.xml");
  const again = (next, flags = "", status = 0) => {
    s.write("f.xml", xml(next));
    return s.import(`f.xml${flags}`, status).stdout;
  };
  return { ...s, again };
}

function snapshot({ cwd }) {
  const files = readdirSync(join(cwd, "ws"), { recursive: true }).map((file) => join(cwd, "ws", file));
  return files
    .filter((file) => statSync(file).isFile())
    .map((file) => [file, statSync(file).mtimeMs, readFileSync(file, "utf8")]);
}

test("the same export touches no file, and a dry run of another touches none", () => {
  const s = imported();
  const before = snapshot(s);
  assert.equal(s.again([cap(1)]), "1 formula: 1 unchanged\n");
  assert.match(s.again([cap(2)], " --dry-run"), /^changed +formula +XX_CAP +line 2 of formulas\/XX_CAP.ff\n/);
  assert.deepEqual(snapshot(s), before);
});

test("a change on the server is taken, also where git has changed the line ends", () => {
  const s = imported();
  s.write(`ws/${FILE}`, text(1).replaceAll("\n", "\r\n"));
  s.again([cap(2)]);
  assert.equal(s.read(FILE), text(2));
});

test("a local edit is kept, however often the export comes, until it is overwritten by name", () => {
  const s = imported([cap(1), formula("OTHER", text(1))]);
  s.write(`ws/${FILE}`, text(9));
  s.write("ws/formulas/OTHER.ff", text(8));
  assert.match(s.again([cap(1)]), /^kept +formula +XX_CAP/);
  const changed = [cap(2), formula("OTHER", text(2)), formula("NEW", text(3))];
  for (const _ of [1, 2]) assert.match(s.again(changed, "", 1), /conflict +formula +XX_CAP/);
  assert.deepEqual([FILE, `${FILE}.theirs`, "formulas/NEW.ff"].map(s.read), [text(9), text(2), text(3)]);
  s.again(changed, " --overwrite-only xx_cap", 1);
  assert.deepEqual([FILE, "formulas/OTHER.ff"].map(s.read), [text(2), text(8)]);
  assert.ok(!existsSync(join(s.cwd, `ws/${FILE}.theirs`)));
});

test("a conflict that was merged by hand is settled with --keep, until the server changes again", () => {
  const s = imported();
  s.write(`ws/${FILE}`, text(9));
  s.again([cap(2)], "", 1);
  for (const flags of [" --keep XX_CAP", ""]) assert.match(s.again([cap(2)], flags), /^kept/);
  assert.deepEqual([readdirSync(join(s.cwd, "ws/formulas")), s.read(FILE)], [["XX_CAP.ff"], text(9)]);
  s.again([cap(3)], "", 1);
});

test("an edit that has reached the server is no longer an edit", () => {
  const s = imported();
  s.write(`ws/${FILE}`, text(9));
  assert.equal(s.again([cap(9)]), "1 formula: 1 unchanged\n");
  s.again([cap(10)]);
  assert.equal(s.read(FILE), text(10));
});

test("a deleted file comes back", () => {
  const s = imported();
  rmSync(join(s.cwd, "ws", FILE));
  s.again([cap(1)]);
  assert.equal(s.read(FILE), text(1));
});

test("the user's comments and keys stay, and so does a key that they changed", () => {
  const s = imported([cap(1, { DESCRIPTION: "First" })]);
  const definitions = "definitions/imported/formulas.yaml";
  s.write(`ws/${definitions}`, `# Mine\n${s.read(definitions).replace("First", "1.50 # why\n    dialect: fusion")}`);
  s.again([cap(1, { DESCRIPTION: "First", EFFECTIVE_END_DATE: "2030-12-31" })]);
  assert.match(
    s.read(definitions),
    /^# Mine\n[\s\S]*description: 1.50 # why\n {4}dialect: fusion\n[\s\S]*to: 2030-12-31/,
  );
  assert.match(s.again([cap(1, { DESCRIPTION: "Second" })], "", 1), /conflict +formula +XX_CAP +description/);
});

test("an export of the version in force adds it to the history, and one of the whole history replaces that", () => {
  const s = imported();
  s.again([cap(2, { EFFECTIVE_START_DATE: "2026-01-01" })]);
  const later = "formulas/XX_CAP.2026-01-01.ff";
  assert.deepEqual(s.defined("formulas").XX_CAP.versions, [
    { file: FILE, from: "2020-01-01", to: "2025-12-31" },
    { file: later, from: "2026-01-01" },
  ]);
  s.write(`ws/${later}`, text(9));
  assert.match(s.again([cap(1)], "", 1), /is superseded/);
  s.write(`ws/${later}`, text(2));
  s.again([cap(1)]);
  assert.deepEqual(s.defined("formulas").XX_CAP, { type: CEILING, file: FILE, from: "2020-01-01" });
  assert.deepEqual(readdirSync(join(s.cwd, "ws/formulas")), ["XX_CAP.ff"]);
});

test("what the user wrote before any import is never replaced unasked", () => {
  const s = site({
    "ws/fastformula.yaml": "format: 1\nrelease_11: false\nglobals:\n  XX_RATE: { type: number, value: 1 } # ours\n",
    "ws/mine/cap.ff": `/* Formula Name: XX_CAP */\n${text(9)}`,
    "f.xml": xml([cap(1)]),
    "g.csv": csv([{ GLOBAL_NAME: "XX_RATE", DATA_TYPE: "N", GLOBAL_VALUE: "2" }]),
  });
  assert.equal(s.import("f.xml g.csv", 1).stdout.match(/^conflict/gm).length, 2);
  assert.match(s.read("mine/cap.ff"), /ceiling = 9/);
  s.import("f.xml g.csv --overwrite");
  assert.equal(s.read("mine/cap.ff"), text(1));
  assert.match(s.read("fastformula.yaml"), /XX_RATE: \{ type: number, value: 2 \} # ours/);
  s.run("check ws");
});

test("one name in two groups is two formulas, each time, unless a group is chosen", () => {
  const rows = [
    cap(2, { LEGISLATIVE_DATA_GROUP_NAME: "UK LDG" }),
    cap(1, { LEGISLATIVE_DATA_GROUP_NAME: "" }),
    cap(3, { LEGISLATIVE_DATA_GROUP_NAME: "US LDG" }),
  ];
  const s = imported(rows);
  assert.deepEqual(
    ["", "_UK_LDG", "_US_LDG"].map((suffix) => s.read(`formulas/XX_CAP${suffix}.ff`)),
    [1, 2, 3].map(text),
  );
  assert.equal(s.again(rows.toReversed()), "3 formulas: 3 unchanged\n");
  assert.equal(s.again(rows.slice(2)), "1 formula: 1 unchanged\n");
  const chosen = site({ "f.xml": xml([rows[0], rows[2]]) });
  chosen.run(["import", "f.xml", "--into", "ws", "--group", "us ldg"]);
  assert.equal(chosen.read(FILE), text(3));
});

test("two ids of one name are two formulas, and never versions of one", () => {
  const rows = [cap(1, { FORMULA_ID: "1" }), cap(2, { FORMULA_ID: "2", EFFECTIVE_START_DATE: "2024-01-01" })];
  const s = imported(rows);
  assert.deepEqual([FILE, "formulas/XX_CAP_2.ff"].map(s.read), [text(1), text(2)]);
  assert.equal(s.again(rows.slice(1)), "1 formula: 1 unchanged\n");
});

test("items are added to the list, and a row that was edited there is kept", () => {
  const items = (...rows) => rows.map(([USER_NAME, DATA_TYPE]) => ({ USER_NAME, DATA_TYPE }));
  const s = imported(items(["B", "N"], ["C", "N"]));
  assert.match(s.again(items(["A", "T"], ["B", "D"])), /2 items: 1 added, 1 changed/);
  s.write("ws/catalog/items.csv", s.read("catalog/items.csv").replace("C,number", "C,text"));
  for (const name of ["D", "E"])
    assert.match(s.again(items(["C", "N"], [name, "N"]), "", 1), /conflict +item +C +type/);
  assert.match(s.read("catalog/items.csv"), /\nA,text,,,\nB,date,,,\nC,text,,,\nD,number,,,\nE,number,,,\n$/);
});

test("a record of a later format is refused", () => {
  const s = imported();
  s.write("ws/fastformula-import.json", '{"format": 2}');
  assert.match(s.import("f.xml", 2).stderr, /has format 2/);
});

test("a value that is shown but not taken is said to be the export's", () => {
  const global = (value) => `GLOBAL_NAME,DATA_TYPE,GLOBAL_VALUE\nG,N,${value}\n`;
  const s = site({ "a.csv": global(1), "b.csv": global(3) });
  s.import("a.csv");
  s.write("ws/definitions/imported/globals.yaml", "globals:\n  G: { type: number, value: 2 }\n");
  assert.match(s.import("b.csv", 1).stdout, /conflict +global +G +the export has 3\n/);
  assert.match(s.import("b.csv --overwrite").stdout, /changed +global +G +3\n/);
});

test.run();

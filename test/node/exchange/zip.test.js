// `build --hdl`.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { EFFORT, seededRandom } from "../../support/random.js";
import { CAP, CEILING, formula, site, xml } from "./support.js";

const HEADED = `/* Formula Name: XX Cap\r\n   Formula Type: global absence ceiling */\r\n${CAP}`;

function entries({ cwd }, name = "Out.zip") {
  const files = Object.entries(unzipSync(readFileSync(join(cwd, name))));
  return Object.fromEntries(files.map(([path, bytes]) => [path, Buffer.from(bytes).toString()]));
}

test("a zip has the loader's layout, and says that none was ever loaded", () => {
  const s = site({ "cap.ff": HEADED });
  assert.match(s.run("build cap.ff --hdl Out.zip --owner ACME").stderr, /No Oracle system has loaded/);
  assert.deepEqual(entries(s), {
    "FastFormula.dat": `SET PURGE_FUTURE_CHANGES N
METADATA|FastFormula|SourceSystemOwner|SourceSystemId|EffectiveStartDate|FormulaCode|FormulaTypeCode|FormulaName|FormulaText|LegislativeDataGroupId(SourceSystemId)
MERGE|FastFormula|ACME|FF_XX_CAP|1951/01/01|XX_CAP|global absence ceiling|XX Cap|XXCAP19510101.txt|
`,
    "ClobFiles/XXCAP19510101.txt": HEADED,
  });
  s.run("build cap.ff --hdl Out.zip --owner ACME --purge-future-changes --start-date 2026-02-01");
  assert.match(entries(s)["FastFormula.dat"], /^SET PURGE_FUTURE_CHANGES Y\n.*\n.*\|2026\/02\/01\|/);
});

test("it is the same bytes in any zone, and for any order of the paths", () => {
  const { cwd } = site({ "a_b.ff": CAP, "ab.ff": `${CAP}\n` });
  const [first, second] = [
    ["Pacific/Auckland", "a_b.ff", "ab.ff"],
    ["America/Lima", "ab.ff", "a_b.ff"],
  ].map(([TZ, ...paths]) => {
    fastformula(["build", ...paths, "--hdl", "Out.zip", "--owner", "A", "--type", CEILING], cwd, {
      env: { ...process.env, TZ },
    });
    return readFileSync(join(cwd, "Out.zip"));
  });
  assert.deepEqual(first, second);
  assert.equal(Object.keys(entries({ cwd })).length, 3);
});

test("an error or a missing type writes nothing, unless that formula is left out", () => {
  const s = site({ "f/cap.ff": HEADED, "f/bad.ff": "x = (", "f/bare.ff": "x = 1 RETURN x" });
  s.run("build f --hdl Out.zip --owner A", 1);
  assert.match(s.run("build f --hdl Out.zip --owner A --formula bare,XX_CAP", 1).stderr, /BARE has no formula type/);
  assert.match(s.run("build f --hdl Out.zip --owner A --formula XX_CAPS", 2).stderr, /did you mean XX_CAP/);
  assert.match(s.run("build f --hdl Out.zip", 2).stderr, /needs --owner/);
  assert.match(s.run("build f --hdl f/cap.ff --owner A", 2).stderr, /not named as a zip/);
  assert.ok(!existsSync(join(s.cwd, "Out.zip")));
  s.run("build f --hdl Out.zip --owner A --formula XX_CAP");
});

test("an imported formula goes back with its own code, type, source key and group", () => {
  const keys = {
    SOURCE_SYSTEM_OWNER: "OLD",
    SOURCE_SYSTEM_ID: "17",
    LEGISLATIVE_DATA_GROUP_NAME: "UK LDG",
    FORMULA_NAME: "Our cap",
  };
  const s = site({ "f.xml": xml([formula("xx-cap", CAP, { ...keys, FORMULA_TYPE_NAME: "GLOBAL_ABSENCE_CEILING" })]) });
  s.import("f.xml");
  s.run("build ws --hdl Out.zip --owner NEW");
  const [, heading, line] = entries(s)["FastFormula.dat"].split("\n");
  assert.match(heading, /\|LegislativeDataGroupName$/);
  assert.equal(
    line,
    "MERGE|FastFormula|OLD|17|1951/01/01|xx-cap|GLOBAL_ABSENCE_CEILING|Our cap|XXCAP19510101.txt||UK LDG",
  );
});

test("importing a zip gives back the texts, dates and descriptions, and building again gives the same zip", () => {
  const random = seededRandom(18);
  const pieces = ["|", "\\", "n", "\\n", "\\|", "\n", " ", "é", "工", "😀", '"', "'", "#", ": ", "&", "a"];
  const noise = (more = []) =>
    Array.from({ length: random.integer(0, 12) }, () => random.pick([...pieces, ...more])).join("");
  const rows = Array.from({ length: 40 * EFFORT }, (_, index) => {
    const DESCRIPTION = `a${noise()}z`;
    const version = (from, to) =>
      formula(`F${index}`, `/* ${noise(["\r\n", "\r", "\t"])} */ ${CAP}${random.pick(["", "\n", "\r\n "])}`, {
        DESCRIPTION,
        EFFECTIVE_START_DATE: from,
        EFFECTIVE_END_DATE: to,
      });
    return random.chance(0.5)
      ? [version("0001-01-01", "2025-12-31"), version("2026-01-01", "")]
      : [version("1951-01-01", "")];
  }).flat();
  const first = site({ "f.xml": xml(rows) });
  first.import("f.xml");
  first.run("build ws --hdl Out.zip --owner A");
  const second = site({ "In.zip": readFileSync(join(first.cwd, "Out.zip")) });
  second.import("In.zip");
  const defined = second.defined("formulas");
  for (const row of rows) {
    const { description, versions = [defined[row.BASE_FORMULA_NAME]] } = defined[row.BASE_FORMULA_NAME];
    const { file, to = "" } = versions.find(({ from }) => from === row.EFFECTIVE_START_DATE);
    assert.deepEqual([second.read(file), to, description], [row.FORMULA_TEXT, row.EFFECTIVE_END_DATE, row.DESCRIPTION]);
  }
  second.run("build ws --hdl Out.zip --owner A");
  assert.deepEqual(entries(second), entries(first));
});

test("the project that a newcomer starts from makes a zip", () => {
  const s = site();
  s.run("init mine --from fusion");
  assert.match(s.run("build mine --hdl Out.zip --owner ACME").stderr, /^Wrote 3 formulas/);
});

test.run();

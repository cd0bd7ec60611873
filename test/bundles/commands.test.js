import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";

const FILES = {
  "rules/pay.ff":
    "INPUTS ARE hours\nCALL_FORMULA('rate', rate < 'rate' DEFAULT 0)\npay = rate * 100 / hours\nRETURN pay\n",
  "rules/rate.ff": "rate = 24 / grade_step\nRETURN rate\n",
};
const built = fastformula("build rules --output pay.ffb", FILES).cwd;
const bytesIn = (folder, file = "pay.ffb") => readFileSync(join(folder, file));

function succeeds(args, where) {
  const { status, stdout, stderr } = fastformula(args, where);
  assert.equal(status, 0, stderr);
  return stdout;
}

function fails(args, where, expectedStatus, message) {
  const { status, stdout, stderr } = fastformula(args, where);
  assert.match(stderr, message);
  assert.deepEqual([status, stdout], [expectedStatus, ""]);
}

test("the same sources give the same bytes, whatever their folder, order, encoding and line ends", () => {
  const folder = scratch({
    "b/pay.txt": Buffer.from(`\ufeff${FILES["rules/pay.ff"].replaceAll("\n", "\r\n")}`, "utf16le"),
    "a/rate.ff": FILES["rules/rate.ff"],
  });
  succeeds("build b ./a/rate.ff a --output pay.ffb", folder);
  assert.deepEqual(bytesIn(folder), bytesIn(built));
});

test("every error of every formula is reported, and nothing is written", () => {
  const files = {
    "a.ff": "x = 1 + 'a'\ny = 'b' * 2",
    "b.ff": "x = (1",
    "c.ff": "x = 1",
    "d/c.ff": "x = 2",
    "main.ts": "mine",
    "pay.ffb": "old",
  };
  const folder = scratch(files);
  const everything =
    /a\.ff:1:7 error.*a\.ff:2:\d+ error.*b\.ff:1:\d+ error.*C is in both c\.ff and d.c\.ff.*4 errors.*Nothing/s;
  fails("build . --output pay.ffb --types pay.d.ts", folder, 1, everything);
  fails(
    "build c.ff missing.ff --output pay.ffb",
    folder,
    2,
    /missing\.ff: there is no such file.*Nothing was written/s,
  );
  fails("build c.ff --output pay.ffb --types no/pay.d.ts", folder, 2, /no such file or folder/);
  fails("build c.ff --output a.ff", folder, 2, /a\.ff: this is not a bundle, so it was not replaced/);
  fails("build c.ff --output pay.ffb --types main.ts", folder, 2, /main\.ts: this is not a file that build wrote/);
  assert.deepEqual(readdirSync(folder).sort(), ["a.ff", "b.ff", "c.ff", "d", "main.ts", "pay.ffb"]);
  assert.equal(String(bytesIn(folder)), "old");
});

test("--strict and --deny-warnings stop a build, and what is doubtful is noted", () => {
  fails("build rules --output other.ffb --strict", built, 1, /grade_step/i);
  fails("build a.ff --output a.ffb --deny-warnings", { "a.ff": "x = 1 / 0" }, 1, /0 errors, 1 warning/);
  assert.match(
    fastformula("build rules/pay.ff --output a.ffb", FILES).stderr,
    /pay\.ff:2:\d+ calls rate, which is not/,
  );
  const doubtful = { "a.ff": "x = grade RETURN x", "b.ff": "", "types.yaml": "types: { GRADE: text }" };
  const { stderr, cwd } = fastformula("build . --output a.ffb", doubtful);
  assert.match(stderr, /a\.ff:1:5 nothing shows the type of GRADE, .* as number.*b\.ff has no statement/s);
  assert.doesNotMatch(fastformula("build a.ff --output a.ffb --data types.yaml", cwd).stderr, /note/);
  assert.equal(succeeds("run a.ffb grade=07", cwd), "x = '07'\n");
});

test("run takes a bundle under any name, and finds called formulas and their items in it", () => {
  const folder = scratch({ rules: bytesIn(built), "rows.csv": "hours,grade_step\n40,2\n50,3\n" });
  assert.deepEqual(JSON.parse(succeeds("run rules --formula pay hours=40 grade_step=2 --json", folder)), { pay: "30" });
  assert.equal(
    succeeds("run rules --formula pay --input rows.csv", folder),
    "hours,grade_step,pay,error\n40,2,30,\n50,3,16,\n",
  );
  fails(
    "run rules --formula pay hours=1 grade_step=0",
    folder,
    1,
    /rules\(RATE\):1:11 error: division.*from rules\(PAY\):2/s,
  );
  fails("run rules --formula rate grade_step=1 --output rules", folder, 2, /would replace rules/);
});

test("a mistake about a bundle says what to do", () => {
  fails("run pay.ffb", built, 2, /has 2 formulas\n.*--formula: PAY, RATE/);
  fails("run pay.ffb --formula rates", built, 2, /did you mean RATE/);
  fails("run rules/pay.ff --formula pay", built, 2, /is not one/);
  fails("check pay.ffb", built, 2, /this is a bundle/);
  fails("run cut.ffb", { "cut.ffb": bytesIn(built).subarray(0, 50) }, 2, /cut\.ffb: .*\[BUNDLE_DAMAGED\]/);
  fails("inspect a.ffb", { "a.ffb": "x = 1" }, 2, /\[NOT_A_BUNDLE\]/);
});

test("inspect lists a bundle, or one formula of it", () => {
  assert.match(succeeds("inspect pay.ffb", built), /^PAY +fusion +\(hours\) → pay\nRATE +r11 +\(\) → rate$/m);
  const { formulas } = JSON.parse(succeeds("inspect pay.ffb --json", built));
  assert.deepEqual(formulas[1], {
    name: "RATE",
    dialect: "r11",
    inputs: [],
    outputs: [{ name: "rate", type: "number" }],
  });
  assert.match(succeeds("inspect pay.ffb --formula rate", built), /Database items\n +GRADE_STEP +number/);
});

test("disassemble puts each instruction under its line, or gives its place where there is no source", () => {
  const lines = (text) => text.split("\n").map((line) => line.trim().replace(/ +/g, " "));
  const listing = lines(succeeds("disassemble rules/rate.ff", built));
  assert.deepEqual(listing.slice(listing.indexOf("1 │ rate = 24 / grade_step") + 1), [
    "0 1:1 STATEMENT",
    "1 1:8 CONSTANT 24",
    "2 1:13 LOAD GRADE_STEP",
    "3 1:11 DIVIDE",
    "4 1:1 STORE rate",
    "",
    "2 │ RETURN rate",
    "5 2:1 STATEMENT",
    "6 2:1 RETURN rate",
    "",
  ]);
  const bare = (list) => list.filter((line) => line !== "" && !line.includes("│"));
  assert.deepEqual(bare(lines(succeeds("disassemble pay.ffb --formula rate", built))), bare(listing));
});

test("a workspace's bundle keeps its versions, runs on its data, and is refused once a type changes", () => {
  const folder = scratch({
    "fastformula.yaml": `format: 1
formulas:
  RATE: { versions: [{ file: formulas/old.ff, from: 2025-01-01, to: 2025-12-31 }, { file: formulas/new.ff, from: 2026-01-01 }] }
globals:
  BASE: { type: number, value: 10 }`,
    "formulas/old.ff": "rate = base RETURN rate",
    "formulas/new.ff": "rate = base + 1 RETURN rate",
    "formulas/pay.ff": "CALL_FORMULA('RATE', rate < 'rate' DEFAULT 0) pay = 2 * rate RETURN pay",
    "days.csv": "effective_date\n2025-12-31\n2026-01-01\n",
  });
  succeeds("build . --output pay.ffb", folder);
  writeFileSync(join(folder, "formulas/new.ff"), "rate = 999 RETURN rate");
  assert.match(succeeds("run pay.ffb --formula pay --input days.csv", folder), /2025-12-31,20,\n2026-01-01,22,\n$/);
  fails("run pay.ffb --formula rate --date 2024-01-01", folder, 1, /no version on 2024-01-01\n.*from 2025-01-01/);
  const settings = String(bytesIn(folder, "fastformula.yaml"));
  writeFileSync(join(folder, "fastformula.yaml"), settings.replace("type: number", "type: text"));
  fails("run pay.ffb --formula pay --date 2026-01-01", folder, 1, /\(RATE\):1:8: global BASE .*\[HOST_MISMATCH\]/);
});

test("the starter workspace gives the same from its bundle as from its source", () => {
  const folder = scratch();
  cpSync(join(ROOT, "examples/starter"), folder, { recursive: true });
  succeeds("build . --output all.ffb", folder);
  const [fromSource, fromBundle] = ["bonus", "all.ffb --formula bonus"].map((what) =>
    succeeds(`run ${what} --assignment 101 --date 2026-01-31`, folder),
  );
  assert.equal(fromBundle, fromSource);
});

test.run();

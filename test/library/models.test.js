// The format-model parsers: on garbage, from the compiler, and through the VM's cache.

import assert from "node:assert/strict";
import { check, compile } from "fastformula";
import { test } from "uvu";
import { checkFormatModel } from "../../dist/compiler/format-models.js";
import { EFFORT, seededRandom } from "../support/random.js";
import { engine, on, overRows } from "./evaluate.js";

const NUMBER_PIECES = [..."99990000,.GDV$LUCBSXx", "MI", "PR", "EEEE", "FM", "RN", "TM", "TME"];
const DATE_PIECES = [
  ..."YYYY Y,YYY SYYYY RR IYYY YEAR CC Q MM MON Month RM WW IW D DD DDD DY Day J".split(" "),
  ..."HH HH24 MI SS SSSSS AM p.m. BC SP TH FM FX DL DS TS".split(" "),
  ...' -/:"',
];
const TEXT_PIECES = [..."0123456789 -/:,.+TZE", "2027", "12", "MAY", "September", "mon", "PM", "xii"];
const NOISE = ["\0", "é", "–", "😀", "\u{10ffff}", "q", "'"];
const ROWS = 6000 * EFFORT;

function garbage(random, pieces) {
  return Array.from({ length: ROWS }, () => {
    const length = random.chance(0.05) ? random.integer(20, 255) : random.integer(1, 5);
    const parts = Array.from({ length }, () => random.pick(random.chance(0.03) ? NOISE : pieces));
    return [...parts.join("")].slice(0, 255).join("");
  });
}

const USES = [
  ["number", NUMBER_PIECES, "NUM_TO_CHAR(amount, model)"],
  ["date", DATE_PIECES, `TO_TEXT(${on("2027-09-22 17:45:00")}, model)`],
  ["date input", DATE_PIECES, "TO_DATE(subject, model)"],
  ["date unit", DATE_PIECES, `ROUND(${on("2027-09-22 17:45:00")}, model)`],
];

for (const [kind, pieces, expression] of USES) {
  test(`no ${kind} model traps, and the VM refuses just those that the compiler warns of`, () => {
    const random = seededRandom(36);
    const model = garbage(random, pieces);
    const amount = model.map(
      () =>
        `${random.pick(["", "-"])}${random.digits(random.integer(1, 30))}E${random.pick([-140, -30, -9, -2, 0, 90])}`,
    );
    const columns = { model, amount, subject: garbage(random, TEXT_PIECES) };
    const answers = overRows("amount, subject (text), model (text)", expression)(columns);
    for (const [row, answer] of answers.entries()) {
      assert.equal(answer?.code === "INVALID_FORMAT", checkFormatModel(kind, model[row]) !== undefined, model[row]);
      assert.ok([undefined, "INVALID_FORMAT", "VALUE_OUT_OF_RANGE"].includes(answer?.code), model[row]);
    }
    assert.ok(answers.some((answer) => typeof answer === "string"));
  });
}

test("no text traps TO_NUM or TO_DATE, and TO_NUM takes just what its grammar allows", () => {
  const subject = garbage(seededRandom(37), TEXT_PIECES);
  for (const [row, answer] of overRows("subject (text)", "TO_NUM(subject)")({ subject }).entries()) {
    const isNumber = /^ *[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)? *$/i.test(subject[row]);
    assert.equal(answer.code !== "INVALID_NUMBER", isNumber, subject[row]);
  }
  for (const answer of overRows("subject (text)", "TO_DATE(subject)")({ subject })) {
    assert.ok(typeof answer === "string" || answer.code === "VALUE_OUT_OF_RANGE");
  }
});

test("a problem points at its element", () => {
  const cases = [
    ["number", "990.00q", "q", /not an element/],
    ["number", "MI990", "MI", /cannot stand here/],
    ["number", "9G990.00", ".", /mixes/],
    ["date", '"😀" DD of MON', "of", /double quotes/],
    ["date input", "YYYY-MM-DD HH24:MM", "MM", /minutes are MI/],
    ["date input", "HH24:MI AM", "AM", /HH24 rules out/],
    ["date input", "DDth MON", "DDth", /cannot read/],
    ["date unit", "WEEK", "WEEK", /not a unit/],
  ];
  for (const [kind, model, element, message] of cases) {
    const problem = checkFormatModel(kind, model);
    assert.deepEqual([problem.offset, problem.length], [model.lastIndexOf(element), element.length], model);
    assert.match(problem.message, message);
  }
});

test("a bad constant format is a warning at its element", () => {
  const source = "shown = NUM_TO_CHAR(1, '990.00q')\nRETURN shown";
  const found = check(source).map(({ severity, column, length }) => [severity, column, length]);
  assert.deepEqual(found, [["warning", source.indexOf("q") + 1, 1]]);
});

test("a failure quotes the value and the format", () => {
  const failures = [
    ["TO_DATE('31/04/2027', 'DD/MM/YYYY')", /'31\/04\/2027'.*'DD\/MM\/YYYY'/],
    ["TO_DATE('soon', 'DD/MM/YYYY')", /'soon'.*'DD\/MM\/YYYY'/],
    ["NUM_TO_CHAR(12.5, '9q')", /12\.5.*'9q'/],
    ["TO_NUM('12,5')", /'12,5'/],
  ];
  for (const [expression, message] of failures) {
    assert.throws(() => engine.run(compile(`answer = ${expression}\nRETURN answer`)), { message });
  }
});

test("models that look alike, or outnumber the cache, keep their own meanings", () => {
  const model = Array.from({ length: 300 }, (_, row) => `"${100 + (row % 100)}"--------DD`);
  const expected = model.map((each) => `${each.slice(1, 4)}--------22`);
  assert.deepEqual(overRows("model (text)", `TO_TEXT(${on("2027-09-22")}, model)`)({ model }), expected);
  const bothKinds = overRows(
    "model (text)",
    `TO_TEXT(${on("2027-09-22")}, model) || TO_TEXT(TRUNC(${on("2027-09-22")}, model), 'DD')`,
  );
  assert.deepEqual(bothKinds({ model: ["MM", "MM"] }), ["0901", "0901"]);
});

test.run();

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { compile } from "fastformula";
import { test } from "uvu";
import { EFFORT, seededRandom } from "../support/random.js";
import { assertValues, engine, evaluate, fails, overRows } from "./evaluate.js";

const HUGE = `1${"0".repeat(30)}`;
const [, UNICODE] = /Unicode (\d+\.\d+)/.exec(
  readFileSync(new URL("../../vm/text/case-runs.ts", import.meta.url), "utf8"),
);

test("SUBSTR counts code points, treats 0 as 1, and is null outside the text", () => {
  assertValues([
    ["SUBSTR('a😀c', 2, 1)", "😀"],
    ["SUBSTR('payroll', 0, 3)", "pay"],
    ["SUBSTR('payroll', -7, 3)", "pay"],
    ["SUBSTR('payroll', -8, 3)", null],
    ["SUBSTR('payroll', 7)", "l"],
    ["SUBSTR('payroll', 8)", null],
    ["SUBSTR('payroll', 2, -1)", null],
    ["SUBSTR('payroll', 2, 0.9)", null],
    ["SUBSTR('payroll', -1.9)", "l"],
    [`SUBSTR('payroll', 4, ${HUGE})`, "roll"],
    [`SUBSTR('payroll', ${HUGE}, -${HUGE})`, null],
    ["SUBSTR('', 1)", null],
  ]);
});

test("the B forms count UTF-8 bytes", () => {
  assertValues([
    ["LENGTHB('aé€😀')", "10"],
    ["LENGTH('aé€😀')", "4"],
    ["INSTRB('aé€😀', '😀')", "7"],
    ["INSTRB('é€é€', '€', 4)", "8"],
    ["INSTRB('é€é€', 'é', -1)", "6"],
    ["INSTRB('é€é€', 'é', -6)", "1"],
    ["SUBSTRB('aé€b', 2, 5)", "é€"],
    ["SUBSTRB('aé€b', 3, 3)", "   "],
    ["SUBSTRB('aé€b', 1, 4)", "aé "],
    ["SUBSTRB('aé€b', -3)", "  b"],
    ["LENGTHB(RPAD('😀', 255, '😀'))", "1020"],
  ]);
});

test("INSTR finds overlapping occurrences in both directions", () => {
  assertValues([
    ["INSTR('aaaa', 'aa', 1, 3)", "3"],
    ["INSTR('aaaa', 'aa', -1, 3)", "1"],
    ["INSTR('aaaa', 'aa', -1, 4)", "0"],
    ["INSTR('aaaa', 'a', 0)", "0"],
    ["INSTR('a', 'aa', -1)", "0"],
    ["INSTR('aaaa', '')", null],
    ["INSTR('aaaa', 'a', 1, 0)", fails()],
    ["INSTR('aaaa', 'a', 1, -1)", fails()],
  ]);
});

test("padding cuts, and stops at the dialect's longest text", () => {
  assertValues([
    ["LPAD('7', 4.9, 'ab')", "aba7"],
    ["LPAD('7', 0)", null],
    ["RPAD('7', -3)", null],
    ["RPAD('7', 3, '')", null],
    ["LPAD('', 3)", null],
    ["LENGTH(LPAD('7', 255))", "255"],
    ["LPAD('7', 256)", fails()],
    [`RPAD('7', ${HUGE})`, fails()],
  ]);
});

test("trimming takes a set on one side and one character on both", () => {
  assertValues([
    ["LTRIM('  a ')", "a "],
    ["RTRIM('  a ')", "  a"],
    ["TRIM('   ')", null],
    ["TRIM('0070', '0')", "7"],
    ["TRIM('0070', '07')", fails()],
    ["LTRIM('0070', '')", null],
    ["RTRIM('0070', '07')", null],
    ["LENGTH(TRIM(CHR(9) || 'a'))", "2"],
  ]);
});

test("REPLACE and TRANSLATE treat null as SQL does", () => {
  assertValues([
    ["REPLACE('aaa', 'aa', 'b')", "ba"],
    ["REPLACE('abc', '', 'x')", "abc"],
    ["REPLACE('abc', 'b', '')", "ac"],
    ["REPLACE('', 'b', 'x')", null],
    ["REPLACE('bb', 'b')", null],
    ["REPLACE(RPAD('a', 200, 'a'), 'a', RPAD('b', 200))", fails()],
    ["TRANSLATE('abc', 'aa', 'xy')", "xbc"],
    ["TRANSLATE('abc', 'ab', 'ba')", "bac"],
    ["TRANSLATE('abc', 'a', '')", null],
  ]);
});

test("CHR takes any Unicode character", () => {
  assertValues([
    ["CHR(65.9)", "A"],
    ["CHR(0)", "\0"],
    ["CHR(1114111)", "\u{10ffff}"],
    ["CHR(1114112)", fails()],
    ["CHR(55296)", fails()],
    ["CHR(-1)", fails()],
  ]);
});

test("INITCAP starts a word after anything but a letter or a digit", () => {
  assertValues([
    ["INITCAP('anne-MARIE d’arcy_smith')", "Anne-Marie D’Arcy_Smith"],
    ["INITCAP('2ND flat 4b')", "2nd Flat 4b"],
    ["INITCAP('ИВАН großMANN «ÉTÉ»')", "Иван Großmann «Été»"],
  ]);
});

test("UPPER and LOWER agree with Unicode wherever one character maps to one", () => {
  const rows = [];
  // No plane after the first two has letters with case.
  for (let first = 0; first < 0x20000; first += 128) {
    if (first < 0xd800 || first >= 0xe000)
      rows.push(Array.from({ length: 128 }, (_, n) => String.fromCodePoint(first + n)));
  }
  const subject = rows.map((row) => row.join(""));
  const oneToOne = (character, mapped) => ([...mapped].length === 1 ? mapped : character);
  const mappings = [
    ["UPPER", (character) => oneToOne(character, character.toUpperCase())],
    ["LOWER", (character) => (character === "İ" ? "i" : oneToOne(character, character.toLowerCase()))],
  ];
  // Another Node may know more letters or fewer, so there only the scripts that have long been settled are compared.
  const isSettled = (character) => process.versions.unicode === UNICODE || /[\0-\u017f\u0370-\u052f]/.test(character);
  for (const [name, map] of mappings) {
    const actual = overRows("subject (text)", `${name}(subject)`)({ subject }).flatMap((row) => [...row]);
    const wrong = rows.flat().filter((character, index) => isSettled(character) && actual[index] !== map(character));
    assert.deepEqual(wrong, [], name);
  }
});

test("ISNULL answers by dialect", () => {
  const answers = (dialect) =>
    ["''", "'a'", "LENGTH('')", "0", "TO_DATE('')"].map((value) => evaluate(`ISNULL(${value})`, { dialect }));
  assert.deepEqual(answers("r12"), ["Y", "N", "Y", "N", "Y"]);
  assert.deepEqual(answers("fusion"), ["N", "Y", "N", "Y", "N"]);
});

test("SPLIT keeps empty pieces, and SPLIT_BY_SPACES does not", () => {
  assertValues([
    ["SPLIT('|a||b|', '|', '?')", "[?, a, ?, b, ?]"],
    ["SPLIT('a::b:c', '::', '?')", "[a, b:c]"],
    ["SPLIT('a,,b', ',', '')", "[a, null, b]"],
    ["SPLIT('a,b', '', '?')", "[a,b]"],
    ["SPLIT('', ',', '?')", "[]"],
    ["SPLIT(RPAD(',', 255, ','), ',', 'x')", `[${Array(256).fill("x").join(", ")}]`],
    ["SPLIT_BY_SPACES('a' || CHR(9) || ' b ')", "[a, b]"],
    ["SPLIT_BY_SPACES('  ')", "[]"],
  ]);
});

test("REPLACE and INSTR agree with JavaScript's strings", () => {
  const random = seededRandom(31);
  const words = (longest) =>
    Array.from({ length: 2000 * EFFORT }, () =>
      Array.from({ length: random.integer(1, longest) }, () => random.pick("abé")).join(""),
    );
  const columns = { a: words(12), b: words(3), c: words(3) };
  const expression = "REPLACE(a, b, c) || TO_TEXT(INSTR(a, b)) || ' ' || TO_TEXT(INSTR(a, b, -1))";
  const expected = columns.a.map((a, row) => {
    const b = columns.b[row];
    return `${a.replaceAll(b, columns.c[row])}${a.indexOf(b) + 1} ${a.lastIndexOf(b) + 1}`;
  });
  assert.deepEqual(overRows("a (text), b (text), c (text)", expression)(columns), expected);
});

test("LIKE agrees with a regular expression, and fifty % signs stay within a small budget", () => {
  const formula = compile("INPUTS ARE a (text), b (text)\nIF a LIKE b THEN found = 'Y' ELSE found = 'N'\nRETURN found");
  const random = seededRandom(32);
  const word = (alphabet) => Array.from({ length: random.integer(1, 7) }, () => random.pick(alphabet)).join("");
  for (let count = 0; count < 3000 * EFFORT; count++) {
    const [a, b] = [word(["a", "b", "😀"]), word(["a", "b", "%", "_"])];
    const expected = new RegExp(`^${b.replaceAll("%", ".*").replaceAll("_", ".")}$`, "u").test(a);
    assert.equal(engine.run(formula, { a, b }).found, expected ? "Y" : "N", `${a} LIKE ${b}`);
  }
  const inputs = { a: "a".repeat(240), b: `${"%a".repeat(50)}b` };
  assert.equal(engine.run(formula, inputs, { limits: { steps: 100_000 } }).found, "N");
});

test.run();

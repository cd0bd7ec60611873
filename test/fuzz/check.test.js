// `check` never throws, whatever the text. What it passes compiles, goes through a bundle, and runs without a trap.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CompileError, check, compile, createEngine, FormulaError, readBundle, writeBundle } from "fastformula";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { EFFORT, seededRandom } from "../support/random.js";
import { PROGRAMS } from "./generate.js";
import { spell } from "./spell.js";
import { catalog } from "./world.js";

const WORDS =
  `IF THEN ELSE AND OR NOT LIKE WAS DEFAULTED DEFAULT FOR IS INPUTS ARE ALIAS AS RETURN WHILE LOOP EXIT END NULL
  ELSIF CHANGE_CONTEXTS GET_CONTEXT CONTEXT_IS_SET NEED_CONTEXT CALL_FORMULA SET_INPUT EXECUTE GET_OUTPUT WSA_GET WSA_SET
  DEFAULT_DATA_VALUE EMPTY_TEXT_NUMBER EMPTY_DATE_TEXT .COUNT .FIRST( .NEXT( .EXISTS( .DELETE (date) (text) (number_text)
  ROUND( TO_TEXT( TO_DATE( GREATEST( SPLIT( ISNULL( f( f() x y SALARY SHIFTS SYSDATE __proto__ constructor "x" "" 0 1 .5 1.
  1e5 'a' '' '01-JAN-2024' '2024/13/01' 'DD-Mon' ( ) ( ) [ ] , , = = + - * / || < > <> != => == := ; -- # /* */ ' " ‘ ’ “ –
  \\ . é 😀`
    .split(/\s+/)
    .concat("\n", "\r", "\t", "\0", "\u00a0", "\ufeff", "\ud800", "\u2028", "9".repeat(130));

const EXAMPLES = readdirSync(join(ROOT, "examples"), { recursive: true })
  .filter((path) => path.endsWith(".ff"))
  .sort()
  .map((path) => readFileSync(join(ROOT, "examples", path), "utf8"));

const engine = await createEngine({
  host: { item: () => null, call: () => null },
  limits: { steps: 20_000 },
});

function mutate(random, source) {
  const tokens = source.match(/\w+|\s+|'[^'\n]*'|./gsu);
  const anywhere = () => random.integer(0, tokens.length);
  for (let count = random.pick([1, 1, 2, 6]); count > 0; count--) {
    const from = anywhere();
    const copied = tokens.slice(from, from + random.integer(1, 12));
    const inserted = random.pick([[], [` ${random.pick(WORDS)} `], [random.pick(WORDS)], copied]);
    tokens.splice(anywhere(), random.pick([0, 1, 1, 4]), ...inserted);
  }
  return tokens.join("").slice(0, random.chance(0.1) ? random.integer(0, source.length) : undefined);
}

/** Whether the text is a formula. */
function tryText(source, options) {
  const diagnostics = check(source, options);
  const lines = source.split(/\r\n?|\n/);
  for (const { code, message, hint, line, column, length } of diagnostics) {
    assert.match(code, /^[A-Z_]+$/);
    assert.doesNotMatch(`${code} ${message} ${hint ?? ""}`, /INTERNAL|undefined|\[object /);
    assert.ok(column >= 1 && column <= lines[line - 1].length + 1 && length >= 0, `${code} is at ${line}:${column}`);
  }
  if (diagnostics.some(({ severity }) => severity === "error")) {
    assert.throws(() => compile(source, options), CompileError);
    return false;
  }
  const formula = readBundle(writeBundle([compile(source, options)])).get("ANY");
  try {
    engine.run(formula);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
  }
  return true;
}

/** Gives how many were formulas. */
function tryTexts(seed, count, makeText) {
  const random = seededRandom(seed);
  return Array.from({ length: count * EFFORT }).filter(() => {
    const source = makeText(random);
    const dialect = random.pick([undefined, undefined, "fusion", "r12", "r11"]);
    const options = { name: "ANY", dialect, infer: random.chance(0.6), catalog: random.pick([catalog, undefined]) };
    try {
      return tryText(source, options);
    } catch (error) {
      throw new Error(`${JSON.stringify({ source, ...options, catalog: Boolean(options.catalog) })}\n${error.stack}`);
    }
  }).length;
}

test("any characters", () => {
  const character = (random) => String.fromCodePoint(random.integer(0, random.pick([127, 127, 0x2100, 0x10ffff])));
  tryTexts(1, 500, (random) => Array.from({ length: random.integer(0, 40) }, () => character(random)).join(""));
});

test("the language's words in any order", () => {
  tryTexts(2, 2000, (random) => Array.from({ length: random.integer(1, 14) }, () => random.pick(WORDS)).join(" "));
});

test("the examples, with slips", () => {
  assert.ok(tryTexts(3, 500, (random) => mutate(random, random.pick(EXAMPLES))) > 20, "some should still compile");
});

test("generated formulas, with slips", () => {
  const formulas = tryTexts(4, 500, (random) => mutate(random, spell(PROGRAMS.language(random)[0])));
  assert.ok(formulas > 5, "some should still compile");
});

test.run();

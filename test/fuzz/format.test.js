// Formatting twice changes nothing, and once changes only white space and case, so the bytecode is the same but for positions.

import assert from "node:assert/strict";
import { test } from "uvu";
import { format } from "../../dist/authoring/format/format.js";
import { analyse, disassemble } from "../../dist/compiler/index.js";
import { EFFORT, seededRandom } from "../support/random.js";
import { readScripts } from "../support/scripts-on-disk.js";
import { PROGRAMS } from "./generate.js";
import { spell } from "./spell.js";
import { catalog } from "./world.js";

const BLANKS = [" ", "  ", "\t", "\n", "\n    ", "\n\n\n", "\r\n", "\u00a0"];
const COMMENTS = [
  "/* a */",
  "/* b\n   c */",
  "/*\n\n\td\n*/",
  "# e \n",
  `/* ${"f".repeat(70)} */`,
  "/* fastformula-ignore */",
];

/** The same tokens, with other white space, comments and case between and in them. */
function scramble(random, source) {
  const { tokens } = analyse(source, { infer: true }).syntax;
  const [untidiness, chattiness] = [random.pick([0.1, 0.9]), random.pick([0, 0.03, 0.4])];
  const blank = () => (random.chance(untidiness) ? random.pick(BLANKS) : " ");
  const gap = () => blank() + (random.chance(chattiness) ? random.pick(COMMENTS) + gap() : "");
  const pieces = tokens.map(({ kind, word, offset, length }, index) => {
    const text = source.slice(offset, offset + length);
    const touches = index > 0 && tokens[index - 1].offset + tokens[index - 1].length === offset;
    return (touches && !random.chance(0.2) ? "" : gap()) + (kind === word ? text.toLowerCase() : text);
  });
  return pieces.join("");
}

function bytecode(source, options) {
  const { formula } = analyse(source, { name: "ANY", ...options });
  return formula && disassemble(formula).replace(/^( +\d+) +\d+:\d+ +/gm, "$1 ");
}

/** Whether it compiles. */
function tryFormula(source, options) {
  const { text, errors } = format(source);
  const context = `${JSON.stringify(source)}\n${text}`;
  if (errors.length > 0) {
    assert.ok(analyse(source, { infer: true }).syntax?.reporter.errors !== 0, context);
    assert.equal(text, source);
    return false;
  }
  const bare = (each) => each.replace(/[\s\u00ad\u200b-\u200d\u2060]/g, "").toUpperCase();
  assert.equal(bare(text), bare(source), context);
  assert.deepEqual(format(text).text.split("\n"), text.split("\n"));
  const before = bytecode(source, options);
  if (before) assert.equal(bytecode(text, options), before, context);
  return before !== undefined;
}

test("the language's own tests", () => {
  const formulas = readScripts().filter(({ source }) => tryFormula(source, { infer: true }));
  assert.ok(formulas.length > 100);
});

test("generated formulas, scrambled", () => {
  const random = seededRandom(1);
  const count = 150 * EFFORT;
  const compiled = Array.from({ length: count }).filter(() => {
    const [program] = random.pick(Object.values(PROGRAMS))(random);
    return tryFormula(scramble(random, spell(program)), { catalog, dialect: "fusion" });
  });
  assert.ok(compiled.length > 0.9 * count, `${compiled.length} compiled`);
});

test.run();

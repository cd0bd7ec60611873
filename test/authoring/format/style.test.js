import assert from "node:assert/strict";
import { check } from "fastformula";
import { test } from "uvu";
import { format } from "../../../dist/authoring/format/format.js";

const long = (letter) => letter.repeat(40);
const [A, B, C] = [..."abc"].map(long);

/** What is written, and then the lines that the style asks for. */
const CASES = {
  "spaces and case": [
    "default for Start_day is '01-jan-2020'(DATE) inputs are Start_day(Date),n x=-round(n,-2)*( 1+-n )-my_fn( )",
    "DEFAULT FOR Start_day IS '01-jan-2020' (date)",
    "INPUTS ARE Start_day (date), n",
    "x = -ROUND(n, -2) * (1 + -n) - my_fn()",
  ],
  "Fusion's words are keywords only where they are not names": [
    "count=a . count loop=empty_text_number while a.exists(count) and t not like 'x' loop exit a [ 1 ]=first",
    "count = a.COUNT",
    "loop = EMPTY_TEXT_NUMBER",
    "WHILE a.EXISTS(count) AND t NOT LIKE 'x' LOOP",
    "  EXIT",
    "a[1] = first",
  ],
  "two signs never touch": ["x = - -y - - 1", "x = - -y - -1"],
  "an unbracketed THEN covers one statement, and ELSE belongs to the nearest IF": [
    "IF a = 1 THEN\n  IF b = 1 THEN x = 1\nELSE x = 2\n  y = 3",
    "IF a = 1 THEN",
    "  IF b = 1 THEN",
    "    x = 1",
    "  ELSE",
    "    x = 2",
    "y = 3",
  ],
  "blocks, and empty lines": [
    "\n\nchange_contexts(a=1,b=2)(\n\nx=1\n\n\n\ny=2\n\n)\n\n\nreturn\n\n",
    "CHANGE_CONTEXTS(a = 1, b = 2)",
    "(",
    "  x = 1",
    "",
    "  y = 2",
    ")",
    "",
    "RETURN",
  ],
  "a long condition shows its precedence": [
    `IF ${A} = ${B} AND ${C} = 1 OR (a = 1 AND b = 2) THEN x = 1`,
    `IF ${A} = ${B}`,
    `    AND ${C} = 1`,
    "  OR (a = 1 AND b = 2)",
    "THEN",
    "  x = 1",
  ],
  "a long condition in brackets": [
    `IF (${A} = 1 OR ${B} = 1 OR ${C} = 1) THEN x = 1`,
    "IF (",
    `  ${A} = 1`,
    `  OR ${B} = 1`,
    `  OR ${C} = 1`,
    ") THEN",
    "  x = 1",
  ],
  "a long call, sum and RETURN": [
    `x = f(${A}, g(${B}), ${C} + ${A} + ${B}) RETURN ${A}, ${B}, ${C}`,
    "x = f(",
    `  ${A},`,
    `  g(${B}),`,
    `  ${C} + ${A}`,
    `    + ${B}`,
    ")",
    `RETURN ${A}, ${B},`,
    `  ${C}`,
  ],
  "a line of 100 columns fits": [`x = f(${"a".repeat(93)})`, `x = f(${"a".repeat(93)})`],
  "a line of 101 does not": [`x = f(${"a".repeat(94)})`, "x = f(", `  ${"a".repeat(94)}`, ")"],
  "comments keep their places": [
    "/* top */\n\nIF a=1 THEN   /* why */\n( # first\n/*\n * box\n */\nx=f(/* in */1/* too */,2)\n\n/* last */\n)\n/* other */\nELSE x=2\n\n# end  ",
    "/* top */",
    "",
    "IF a = 1 THEN /* why */",
    "( # first",
    "  /*",
    "   * box",
    "   */",
    "  x = f(/* in */ 1 /* too */, 2)",
    "",
    "  /* last */",
    ")",
    "/* other */",
    "ELSE",
    "  x = 2",
    "",
    "# end",
  ],
  "a comment before a comma, or after an operator, ends the line there": [
    "INPUTS ARE a /* one */\n, b /* two */\nIF a = 1 AND /* why */\nb = 2 THEN x = 1",
    "INPUTS ARE",
    "  a /* one */",
    "  , b /* two */",
    "IF a = 1 AND /* why */",
    "  b = 2",
    "THEN",
    "  x = 1",
  ],
  "texts and quoted names are not touched": ["\"if  x\"='a  \n  if'+‘b’", '"if  x" = \'a  ', "  if' + ‘b’"],
  "a comment before ELSE stays with the branch that it follows": [
    "if a = 1 then (b = 1) /* one */ else b = 2",
    "IF a = 1 THEN\n(\n  b = 1\n) /* one */\nELSE\n  b = 2",
  ],
  "only a comment": ["  /* nothing yet */", "/* nothing yet */"],
};

for (const [title, [source, ...lines]] of Object.entries(CASES)) {
  test(title, () => assert.deepEqual(format(source), { text: `${lines.join("\n")}\n`, errors: [] }));
}

test("line ends and a byte-order mark stay", () => {
  assert.equal(format("\ufeffx=1\r\n/* a\r\nb */\r\ny=2\n").text, "\ufeffx = 1\r\n/* a\r\nb */\r\ny = 2\r\n");
  assert.equal(format("").text, "");
});

test("a syntax error leaves the text alone, and another error does not", () => {
  const { text, errors } = format("x=1;");
  assert.deepEqual([text, errors.map(({ code }) => code)], ["x=1;", ["SQL_HABIT"]]);
  assert.equal(format("x=1+'a'").text, "x = 1 + 'a'\n");
});

test("a silenced warning stays silenced", () => {
  const { text } = format("INPUTS ARE a (text)\nIF a='' THEN x=1 /* fastformula-ignore */\nRETURN x");
  assert.deepEqual(check(text), []);
});

test.run();

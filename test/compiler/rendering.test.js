import assert from "node:assert/strict";
import { check, compile } from "fastformula";
import { test } from "uvu";
import { disassemble, renderDiagnostic } from "../../dist/compiler/index.js";

const problem = { severity: "error", message: "bad", code: "CODE" };

test("a diagnostic shows its place, its line and its hint", () => {
  const source = `INPUTS ARE amount${"\n".repeat(11)}message = 'Bonus: ' + amount`;
  assert.deepEqual(renderDiagnostic(check(source)[0], { file: "bonus.ff", source }).split("\n"), [
    "bonus.ff:12:21 error: cannot add a number to text [TYPE_MISMATCH]",
    "   12 │ message = 'Bonus: ' + amount",
    "      │                     ^",
    "   hint: convert it with TO_TEXT(amount)",
  ]);
});

test("each part may be missing", () => {
  assert.equal(renderDiagnostic({ severity: "warning", message: "odd" }), "warning: odd");
  assert.equal(renderDiagnostic({ ...problem, line: 9, column: 2 }, { source: "x" }), "9:2 error: bad [CODE]");
  assert.equal(
    renderDiagnostic({ ...problem, line: 1 }, { file: "a", source: "x" }),
    "a:1 error: bad [CODE]\n   1 │ x",
  );
});

test("the carets stay under their text after tabs and wide characters", () => {
  const [, line, carets] = renderDiagnostic(
    { ...problem, line: 1, column: 6, length: 3 },
    { source: "\t日😀 abc" },
  ).split("\n");
  assert.deepEqual([line, carets], ["   1 │     日😀 abc", "     │          ^^^"]);
});

test("a long line is cut around the place", () => {
  const source = `${"a".repeat(5000)}X${"b".repeat(5000)}`;
  const [, line, carets] = renderDiagnostic({ ...problem, line: 1, column: 5001 }, { source }).split("\n");
  assert.ok(line.length < 200);
  assert.equal(line.indexOf("X"), carets.indexOf("^"));
});

test("only colour puts escapes in the text", () => {
  const hostile = { ...problem, message: "\x1b[2J", hint: "\x1b[2J", line: 1, column: 1 };
  assert.ok(!renderDiagnostic(hostile, { source: "\x1b[2J" }).includes("\x1b"));
  assert.ok(renderDiagnostic(problem, { colour: true }).startsWith("\x1b[1;31merror:\x1b[0m"));
});

test("the disassembler shows instructions under their lines", () => {
  const source = "DEFAULT FOR n IS -1\nINPUTS ARE n\nIF n >= 0 THEN\n  x = ROUND(n / 2)\nRETURN x";
  assert.deepEqual(disassemble(compile(source, { name: "HALF" }), source).split("\n"), [
    "formula HALF (r11)",
    "  input  n (number, default -1)",
    "  local  x (number)",
    "",
    "    3 │ IF n >= 0 THEN",
    "          0  3:1     DECISION",
    "          1  3:4     LOAD             n",
    "          2  3:9     CONSTANT         0",
    "          3  3:6     COMPARE_NUMBER   >=",
    "          4  3:4     JUMP_UNLESS      → 12",
    "          5  3:1     TAKEN",
    "",
    "    4 │ x = ROUND(n / 2)",
    "          6  4:3     STATEMENT",
    "          7  4:13    LOAD             n",
    "          8  4:17    CONSTANT         2",
    "          9  4:15    DIVIDE",
    "         10  4:7     BUILTIN          ROUND of 1",
    "         11  4:3     STORE            x",
    "",
    "    5 │ RETURN x",
    "         12  5:1     STATEMENT",
    "         13  5:1     RETURN           x",
  ]);
});

test.run();

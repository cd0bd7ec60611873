import assert from "node:assert/strict";
import { CompileError, check, compile, createEngine } from "fastformula";
import { test } from "uvu";

const engine = await createEngine();
const codes = (source, options) => check(source, options).map(({ code }) => code);

test("a diagnostic is plain data that points at its place", () => {
  assert.deepEqual(check("INPUTS ARE amount\nmessage = 'Bonus: ' + amount"), [
    {
      severity: "error",
      code: "TYPE_MISMATCH",
      message: "cannot add a number to text",
      line: 2,
      column: 21,
      length: 1,
      hint: "convert it with TO_TEXT(amount)",
    },
  ]);
});

test("compile throws all the diagnostics, and shows the first errors", () => {
  const source = Array.from({ length: 7 }, (_, index) => `x = missing${"_x".repeat(index)}`).join("\n");
  assert.throws(
    () => compile(source, { name: "BONUS" }),
    (error) => {
      assert.ok(error instanceof CompileError && error instanceof Error);
      assert.deepEqual(error.diagnostics, check(source));
      assert.match(error.message, /^BONUS:1:5 error: unknown name missing \[UNKNOWN_NAME\]\n {3}1 │ x = missing\n/);
      assert.match(error.message, /\nand 2 more$/);
      return true;
    },
  );
});

test("a formula describes itself", () => {
  const source = "DEFAULT FOR Rate IS 1 INPUTS ARE Hours, Rate, Code (text) pay = hours * rate RETURN Pay";
  const { bytecode, ...formula } = compile(source, { name: "WAGE", effectiveFrom: "2026-01-01" });
  assert.deepEqual(formula, {
    name: "WAGE",
    dialect: "r11",
    effectiveFrom: "2026-01-01",
    inputs: [
      { name: "Hours", type: "number", hasDefault: false },
      { name: "Rate", type: "number", hasDefault: true },
      { name: "Code", type: "text", hasDefault: false },
    ],
    outputs: [{ name: "Pay", type: "number" }],
  });
});

test("the name and type come from the options, else from comments", () => {
  const boxed = "/********\n * FORMULA NAME : Shift Pay   *\n * Formula type: Oracle Payroll *\n ********/";
  const heading = ({ name, type }) => [name, type];
  assert.deepEqual(heading(compile(boxed)), ["Shift Pay", "Oracle Payroll"]);
  assert.deepEqual(heading(compile(boxed, { name: "A", type: "B" })), ["A", "B"]);
  assert.deepEqual(heading(compile("/* Formula Name: A  Formula Type: B */")), ["A", "B"]);
  assert.deepEqual(heading(compile("x = 'Formula Name: A'")), ["FORMULA", undefined]);
});

test("every kind of line end, and a byte-order mark, give the same places and texts", () => {
  for (const end of ["\n", "\r\n", "\r"]) {
    const source = ["\ufeff/* a", "b */ x = 'one", "two'", "  y = 1 / 0"].join(end);
    const [{ line, column }, ...others] = check(source);
    assert.deepEqual([line, column, others], [4, 9, []]);
    assert.equal(engine.run(compile(source.replace("y = 1 / 0", "RETURN x"))).x, "one\ntwo");
  }
});

test("each reserved word is refused as a local and as an input, once", () => {
  const words = "ALIAS AND ARE AS DEFAULT DEFAULTED ELSE EXECUTE FOR IF INPUTS IS NOT OR RETURN THEN USING WAS";
  for (const word of words.toLowerCase().split(" ")) {
    assert.deepEqual(codes(`x = 1\n${word} = 2\nRETURN x`), ["RESERVED_WORD"], word);
    assert.deepEqual(codes(`${word} = 2\nRETURN ${word}`), ["RESERVED_WORD"], word);
    assert.deepEqual(codes(`INPUTS ARE ${word} (text)\nx = 1`), ["RESERVED_WORD"], word);
  }
});

test("each word that only Fusion reserves can be an input, a local and an output", () => {
  const words = `CALL_FORMULA CHANGE_CONTEXTS CONTEXT_IS_SET COUNT DATE DEFAULT_DATA_VALUE DELETE EMPTY_DATE_TEXT EXISTS EXIT
    FIRST GET_CONTEXT GET_OUTPUT IS_EXECUTABLE LAST LIKE LOOP NEED_CONTEXT NEXT NUMBER PRIOR SET_INPUT TEXT TEXT_NUMBER WHILE WSA_SET`;
  for (const word of words.split(/\s+/)) {
    const input = `INPUTS ARE a,\n${word}\nx = ABS(${word}) + ${word}\nRETURN x`;
    const local = `x = 1\n${word} = x\nIF ${word} > 0 THEN ${word} = ${word} + 1\nRETURN ${word}`;
    assert.deepEqual([codes(input), codes(local)], [[], []], word);
    assert.equal(String(engine.run(compile(input), { [word]: 2 }).x), "4");
    assert.equal(String(engine.run(compile(local))[word]), "2");
    assert.deepEqual(codes(local, { dialect: "fusion" }), ["RESERVED_IN_FUSION"], word);
  }
});

test("bad options are diagnostics too", () => {
  const bad = [
    { dialect: "r13" },
    { name: 7 },
    { effectiveFrom: "01-JAN-2026" },
    { effectiveTo: "2026-02-30" },
    { effectiveFrom: "2026-02-01", effectiveTo: "2026-01-31" },
  ];
  for (const options of bad) assert.deepEqual(codes("x = 1", options), ["INVALID_OPTION"]);
  assert.deepEqual(codes(undefined), ["INVALID_OPTION"]);
  assert.throws(() => compile(new Uint8Array(1)), CompileError);
});

test("a catalog is read afresh, and has no names of JavaScript's", () => {
  const catalog = { items: {} };
  assert.deepEqual(codes("x = constructor + valueOf()", { catalog }), ["UNKNOWN_NAME", "UNKNOWN_FUNCTION"]);
  catalog.items.constructor = { type: "number" };
  assert.deepEqual(codes("x = constructor", { catalog: { ...catalog } }), ["EARLY_ITEM_READ"]);
  assert.deepEqual(codes("x = constructor RETURN x", { catalog }), []);
});

test.run();

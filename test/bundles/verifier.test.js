import assert from "node:assert/strict";
import { Decimal, readBundle } from "fastformula";
import { test } from "uvu";
import { forge, withChecksum } from "./forge.js";

const [NUMBER, TEXT] = [0, 1].map((index) => ["CONSTANT", index]);
const [LOCAL, ITEM, ARRAY, ARRAY_ITEM] = [0, 1, 2, 3];
const END = ["RETURN", 0];
const TEST = [NUMBER, NUMBER, ["COMPARE_NUMBER", 2]];
const variable = (kind, type, more) => ({ name: "V", kind, type, ...more });
const TABLES = {
  constants: [
    { type: "number", value: Decimal.from(1) },
    { type: "text", value: "a" },
  ],
  variables: [
    variable("local", "number"),
    variable("item", "number"),
    variable("local", "text_number"),
    variable("item", "text_number"),
  ],
  contexts: [{ name: "C", type: "number" }],
  calls: [{ name: "F", returns: "number", arguments: [{ type: "text", mode: "in" }] }],
};
const outArgument = (type, index) => ({ type, mode: "out", variable: index });
const callWith = (...list) => ({ calls: [{ name: "F", returns: "number", arguments: list }] });

function assertRefused(bytes, message) {
  assert.throws(() => readBundle(bytes), { code: "BUNDLE_INVALID", message });
}

test("the forged tables themselves are sound", () => {
  assert.deepEqual(readBundle(forge([...TEST, ["JUMP_IF", 4], END], TABLES)).names, ["FORGED"]);
});

for (const [what, code, message] of [
  ["no code", [], /does not end with RETURN/],
  ["code that runs off its end", [["STATEMENT"]], /does not end with RETURN/],
  ["a constant beyond the table", [["CONSTANT", 2], ["POP"], END], /instruction 0, .* outside its table/],
  ["a variable beyond the table", [["LOAD", 4], ["POP"], END], /outside its table/],
  ["a context beyond the table", [NUMBER, ["SET_CONTEXT", 1], END], /outside its table/],
  ["a call beyond the table", [["CALL", 1], ["POP"], END], /outside its table/],
  ["a list of outputs beyond the table", [["RETURN", 1]], /outside its table/],
  ["a pop from an empty stack", [["POP"], END], /has nothing/],
  ["text added to a number", [NUMBER, TEXT, ["ADD"], ["POP"], END], /instruction 2, the stack has text where number/],
  ["text stored in a number", [TEXT, ["STORE", LOCAL], END], /has text where number/],
  ["a store to an item", [NUMBER, ["STORE", ITEM], END], /read-only/],
  ["a change to an array item", [["ARRAY_CLEAR", ARRAY_ITEM], END], /read-only/],
  ["a number used as an array", [["ARRAY_CLEAR", LOCAL], END], /not an array/],
  ["an index of the wrong type", [TEXT, ["ARRAY_DELETE", ARRAY], END], /has text where number/],
  ["an element of the wrong type", [NUMBER, NUMBER, ["ARRAY_SET", ARRAY], END], /has number where text/],
  ["a store under a waiting value", [["LOAD", LOCAL], NUMBER, ["STORE", LOCAL], ["POP"], END], /not empty/],
  ["an item kept across a change of contexts", [["LOAD", ITEM], NUMBER, ["SET_CONTEXT", 0], ["POP"], END], /outlasts/],
  ["a value left at RETURN", [NUMBER, END], /not empty/],
  ["a loop that grows the stack", [NUMBER, ["LOOP", 0], END], /not empty/],
  ["a jump into an expression", [["JUMP", 2], NUMBER, ["POP"], END], /no jump may go to 2/],
  ["a jump past the end", [["JUMP", 2], END], /no jump may go to 2/],
  ["a jump back that no budget would see", [["JUMP", 0], END], /wrong way/],
  ["a test that jumps back", [...TEST, ["JUMP_IF", 0], END], /wrong way/],
  ["a loop that goes forward", [["LOOP", 1], END], /wrong way/],
  ["a condition used as a value", [...TEST, ["POP"], END], /not tested/],
  ["a number used as a condition", [NUMBER, ["JUMP_IF", 2], END], /has number where condition/],
  ["an unknown relation", [NUMBER, NUMBER, ["COMPARE_NUMBER", 8], ["JUMP_IF", 4], END], /no such relation/],
  ["an unknown built-in", [["BUILTIN", 9999, 0], END], /no such built-in/],
  ["ABS of nothing", [["BUILTIN", 1, 0], ["POP"], END], /too few/],
  ["ABS of two numbers", [NUMBER, NUMBER, ["BUILTIN", 1, 2], ["POP"], END], /too many/],
  ["ABS of text", [TEXT, ["BUILTIN", 1, 1], ["POP"], END], /has text where number/],
  ["a call with the wrong argument", [NUMBER, ["CALL", 0], ["POP"], END], /has number where text/],
]) {
  test(`${what} is refused`, () => assertRefused(forge(code, TABLES), message));
}

for (const [what, tables, message] of [
  ["an unknown opcode", { instructions: [200] }, /no such opcode/],
  ["a missing operand", { instructions: [23] }, /end too early/],
  ["an endless operand", { instructions: [23, 128, 128, 128, 128, 0] }, /too long/],
  ["a short line table", { lineTable: [] }, /end too early/],
  ["a long line table", { lineTable: [0, 0] }, /longer than the code/],
  ["a line before the first", { lineTable: [1, 1] }, /leaves the source/],
  ["a number that is none", { constants: [{ type: "number", value: "1..2" }] }, /not a number/],
  ["a number out of range", { constants: [{ type: "number", value: "1e126" }] }, /1E126/],
  ["a date that is none", { constants: [{ type: "date", value: "2026-02-30" }] }, /no day/],
  ["a text of no characters", { constants: [{ type: "text", value: "" }] }, /not of its type/],
  ["an array with a value", { constants: [{ type: "text_text", value: "a" }] }, /not of its type/],
  ["a default of another type", { variables: [variable("input", "text", { default: 0 })] }, /wrong type/],
  ["a default for no array", { variables: [variable("item", "number", { elementDefault: 0 })] }, /wrong type/],
  ["an unknown system value", { variables: [variable("system", "date")] }, /no such system value/],
  ["an OUT argument of another type", callWith(outArgument("text", LOCAL)), /OUT argument/],
  ["an OUT argument that is an item", callWith(outArgument("number", ITEM)), /OUT argument/],
  ["an output that is an item", { outputs: [{ name: "V", variable: ITEM }] }, /read-only/],
  ["a RETURN of no output", { returns: [[0]] }, /outside its table/],
  ["an output returned twice", { outputs: [{ name: "V", variable: LOCAL }], returns: [[0, 0]] }, /twice/],
  ["a context that every object inherits", { contexts: [{ name: "constructor", type: "text" }] }, /upper case/],
  ["an effective date that is a number", { contexts: [{ name: "EFFECTIVE_DATE", type: "number" }] }, /not a date/],
]) {
  test(`${what} is refused`, () => assertRefused(forge([END], { ...TABLES, ...tables }), message));
}

test("dates that are not days, or run backwards, and bytes left over are refused", () => {
  assertRefused(forge([END], {}, { effectiveFrom: "2026-01-01T09:00" }), /in FORGED: a date is not a day/);
  assertRefused(forge([END], {}, { effectiveFrom: "2026-01-02", effectiveTo: "2026-01-01" }), /ends before it starts/);
  assertRefused(withChecksum([...forge([END]).subarray(0, -4), 0]), /after the last formula/);
});

test("a small bundle cannot stand for a huge formula: at each limit, and one past", () => {
  const wide = { ...TABLES, ...callWith(...Array(1000).fill(outArgument("number", LOCAL))) };
  const calling = (times) =>
    forge(
      [
        ...Array(times)
          .fill([["CALL", 0], ["POP"]])
          .flat(),
        END,
      ],
      wide,
    );
  readBundle(calling(1000));
  assertRefused(calling(1001), /too many arguments and outputs/);
  const name = "a".repeat(2 ** 15);
  const naming = (times) => forge([END], { constants: Array(times).fill({ type: "text", value: name }) }, { name });
  readBundle(naming(1023));
  assertRefused(naming(1024), /too much text/);
});

test.run();

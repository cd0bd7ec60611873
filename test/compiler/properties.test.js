import assert from "node:assert/strict";
import { check, compile, createEngine, FormulaError } from "fastformula";
import { test } from "uvu";
import { parse } from "yaml";
import { analyse, disassemble, renderDiagnostic } from "../../dist/compiler/index.js";
import { EFFORT, seededRandom } from "../support/random.js";
import { readScripts } from "../support/scripts-on-disk.js";

const engine = await createEngine({ limits: { steps: 10_000 } });
const scripts = readScripts().map(({ source }) => ({
  options: parse(/\/\* options (.*?) \*\//s.exec(source)?.[1] ?? "{}"),
  pieces: source.replace(/\/\*.*?\*\//gs, "").match(/\s*(?:'[^']*'|\w+|\S)/g) ?? [],
}));
const allPieces = [...scripts.flatMap(({ pieces }) => pieces), "/*", "*/", "'", "\r", "\0", "\ud800", "#"];

/** Whatever the text, each tool gives a result, and what compiles is code that the engine accepts. */
function examine(source, options) {
  const { diagnostics, formula } = analyse(source, options);
  const lines = source.split(/\r\n?|\n/);
  for (const diagnostic of diagnostics) {
    assert.ok(diagnostic.column >= 1 && diagnostic.column <= lines[diagnostic.line - 1].length + 1, diagnostic.code);
    renderDiagnostic(diagnostic, { source });
  }
  assert.equal(
    !formula,
    diagnostics.some(({ severity }) => severity === "error"),
  );
  if (!formula) return false;
  disassemble(formula, source);
  try {
    engine.run(formula);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
  }
  return true;
}

test("altered formulas never make the compiler throw or emit bad code", () => {
  const random = seededRandom(41);
  let compiled = 0;
  for (let round = 0; round < 3000 * EFFORT; round++) {
    const script = random.pick(scripts);
    const pieces = [...script.pieces];
    for (let edits = random.integer(1, 3); edits > 0; edits--) {
      const added = Array.from({ length: random.integer(0, 1) }, () => random.pick(random.pick([allPieces, pieces])));
      pieces.splice(random.integer(0, pieces.length), random.integer(0, 2), ...added);
    }
    const source = pieces.join("");
    const options = { ...script.options, ...(random.chance(0.6) && { infer: true }) };
    try {
      if (examine(source, options)) compiled++;
    } catch (cause) {
      throw new Error(`${cause.stack}\nfor ${JSON.stringify(options)}\n${source}`);
    }
  }
  assert.ok(compiled > 100);
});

test("a jumble of tokens never makes check throw", () => {
  const random = seededRandom(42);
  for (let round = 0; round < 2000 * EFFORT; round++) {
    const source = Array.from({ length: random.integer(1, 30) }, () => random.pick(allPieces)).join("");
    assert.doesNotThrow(() => examine(source, { infer: random.chance(0.5) }), JSON.stringify(source));
  }
});

test("AND, OR and NOT follow SQL's three values", () => {
  const random = seededRandom(43);
  // As 0, ½ and 1, AND is the least, OR the greatest and NOT the complement.
  const leaves = [
    ["1 = 2", 0],
    ["unknown = 1", 0.5],
    ["1 = 1", 1],
  ];
  const condition = (depth) => {
    if (depth === 0 || random.chance(0.2)) return random.pick(leaves);
    const parts = Array.from({ length: random.integer(1, 3) }, () => condition(depth - 1));
    if (parts.length === 1) return [`NOT ${parts[0][0]}`, 1 - parts[0][1]];
    const [word, combine] = random.pick([
      [" AND ", Math.min],
      [" OR ", Math.max],
    ]);
    return [`(${parts.map(([text]) => text).join(word)})`, combine(...parts.map(([, value]) => value))];
  };
  for (let round = 0; round < 500 * EFFORT; round++) {
    const [text, value] = condition(4);
    const { arm } = engine.run(
      compile(`unknown = LENGTH('') IF ${text} THEN arm = 'then' ELSE arm = 'else' RETURN arm`),
    );
    assert.equal(arm, value === 1 ? "then" : "else", text);
  }
});

test("a read is an error, a warning or neither as no path, some or all have set the local", () => {
  const random = seededRandom(44);
  // Each statement is its text, and what it makes of the states in which paths arrive: "set" or "unset".
  const statement = (depth) => {
    const choice = random.integer(0, depth === 0 ? 3 : 8);
    if (choice <= 1) return ["x = 1", (states) => states.map(() => "set")];
    if (choice === 2) return ["y = 1", (states) => states];
    if (choice === 3) return ["RETURN y", () => []];
    const [[a, first], [b, second]] = [statement(depth - 1), statement(depth - 1)];
    if (choice === 4) return [`(${a} ${b})`, (states) => second(first(states))];
    if (choice === 5) return [`(IF n = 1 THEN ${a})`, (states) => [...first(states), ...states]];
    if (choice === 6) return [`(IF n = 1 THEN ${a} ELSE IF n = 2 THEN ${b})`, (s) => [...first(s), ...second(s), ...s]];
    return [`(IF n = 1 THEN ${a} ELSE ${b})`, (states) => [...first(states), ...second(states)]];
  };
  for (let round = 0; round < 1000 * EFFORT; round++) {
    const [text, follow] = statement(4);
    const states = follow(["unset"]);
    const expected = !states.includes("unset")
      ? []
      : [states.includes("set") ? "MAYBE_UNINITIALIZED" : "UNINITIALIZED_VARIABLE"];
    const found = check(`INPUTS ARE n y = 0 ${text} z = x x = 0`).map(({ code }) => code);
    assert.deepEqual(
      found.filter((code) => code !== "UNREACHABLE_CODE"),
      expected,
      text,
    );
  }
});

test.run();

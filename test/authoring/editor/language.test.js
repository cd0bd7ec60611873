// The language support, with no page.

import assert from "node:assert/strict";
import { test } from "uvu";
import { CheckedSource } from "../../../dist/authoring/editor/checked-source.js";
import { complete } from "../../../dist/authoring/editor/completion.js";
import { hover } from "../../../dist/authoring/editor/hover.js";
import { statementRanges } from "../../../dist/authoring/editor/statements.js";

const catalog = {
  items: { SALARY: { type: "number", description: "Yearly pay", contexts: ["ASSIGNMENT_ID"] } },
  globals: { RATE: { type: "number", description: "In percent" } },
  functions: { TAX: { returns: "number", parameters: [{ name: "pay", type: "number" }] } },
  contexts: { ASSIGNMENT_ID: { type: "number" } },
};

/** `‸` marks the cursor. */
function at(ask, marked) {
  return ask(new CheckedSource(marked.replace("‸", ""), { catalog }), marked.indexOf("‸"));
}

function offered(marked) {
  return at(complete, marked)?.entries.map(({ name }) => name);
}

test("each piece is coloured by what the compiler made of it", () => {
  const source = "INPUTS ARE n /* c */ count = TAX(salary) * rate + ABS(n) t = 'a' ;";
  const pieces = new CheckedSource(source, { catalog }).pieces.map(({ from, to, kind }) => [
    source.slice(from, to),
    kind,
  ]);
  assert.deepEqual(Object.fromEntries(pieces), {
    ...{ INPUTS: "keyword", ARE: "keyword", n: "input", "/* c */": "comment", count: "local", t: "local" },
    ...{ TAX: "function", salary: "item", rate: "global", ABS: "builtin", "'a'": "text", ";": "invalid" },
    ...Object.fromEntries([..."=()*+"].map((sign) => [sign, "operator"])),
  });
});

test("completion offers the formula's names, the catalog's and the language's, but not the half-typed one", () => {
  const names = offered("INPUTS ARE hours\ntotal = 1\nx = sa‸");
  for (const name of ["hours", "total", "SALARY", "RATE", "TAX", "ROUND", "RETURN"])
    assert.ok(names.includes(name), name);
  assert.ok(!names.some((name) => name.toLowerCase() === "sa"));
  assert.equal(at(complete, "x = sa‸").from, 4);
});

test("from a large catalog, completion lists only some items, of those that hold what was typed", () => {
  const items = Object.fromEntries(["A_PAY", "B_AGE", "C_PAY", "D_PAY"].map((name) => [name, { type: "number" }]));
  const { entries, isNarrowed } = complete(new CheckedSource("x = pay", { catalog: { items } }), 7, { mostItems: 2 });
  assert.deepEqual(
    [isNarrowed, ...entries.flatMap(({ name, kind }) => (kind === "item" ? name : []))],
    [true, "A_PAY", "C_PAY"],
  );
});

test("completion knows where only contexts or methods can stand, and where nothing can", () => {
  assert.deepEqual(offered("x = GET_CONTEXT(‸"), ["ASSIGNMENT_ID"]);
  assert.deepEqual(offered("a[1] = 1 x = a.‸"), [
    "COUNT",
    "DELETE",
    "EXISTS",
    "FIRST",
    "LAST",
    "NEXT",
    "PREVIOUS",
    "PRIOR",
  ]);
  for (const marked of ["/* sa‸ */", "x = 'sa‸'", "x = 'sa‸", "x = 1‸", "INPUTS ARE sa‸"]) {
    assert.equal(offered(marked), undefined, marked);
  }
});

test("hover describes items, globals and functions, through an alias too", () => {
  assert.deepEqual(at(hover, "ALIAS salary AS pay\nDEFAULT FOR pay IS 5\nx = pa‸y").notes, [
    "Yearly pay",
    "It depends on ASSIGNMENT_ID.",
    "Its default here is 5.",
  ]);
  assert.deepEqual(at(hover, "x = ra‸te").notes, ["In percent"]);
  assert.deepEqual(at(hover, "x = t‸ax(1)").signatures, ["TAX(pay: number) → number"]);
  assert.equal(at(hover, "x = 1 ‸+ 2"), undefined);
});

test("offsets hold after Windows line ends and characters of two units", () => {
  const source = "t = '😀'\r\nu = '😀' + nope";
  const [{ from, to }] = new CheckedSource(source, { catalog }).diagnostics;
  assert.equal(source.slice(from, to), "nope");
});

test("a statement's range leaves out its body, and the brackets and ELSE round it", () => {
  const source = "a = 1 IF (a > 0) THEN ( a = (2 +\n 3) /* c */ ) ELSE a = 4 RETURN a";
  assert.deepEqual(
    statementRanges(new CheckedSource(source)).map(({ from, to }) => source.slice(from, to)),
    ["a = 1", "IF (a > 0) THEN", "a = (2 +\n 3)", "a = 4", "RETURN a"],
  );
});

test("every unfinished state of a formula can be coloured, completed and hovered over", () => {
  const whole =
    "DEFAULT FOR salary IS 0 INPUTS ARE d (date) /* c */ WHILE rate > 1 LOOP (a['k'] = TAX(salary)) RETURN a";
  for (let end = 0; end <= whole.length; end++) {
    const checked = new CheckedSource(whole.slice(0, end), { catalog });
    complete(checked, end);
    hover(checked, end);
    const coloured = checked.pieces.map(({ from, to }) => whole.slice(from, to)).join("");
    assert.equal(coloured.replaceAll(" ", ""), checked.source.replaceAll(" ", ""));
  }
});

test.run();

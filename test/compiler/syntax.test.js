import assert from "node:assert/strict";
import { test } from "uvu";
import { analyse } from "../../dist/compiler/index.js";
import { parse } from "../../dist/compiler/parser/parse.js";
import { childrenOf, walk } from "../../dist/compiler/parser/syntax.js";
import { readScripts } from "../support/scripts-on-disk.js";

function nodesOf(source) {
  const { declarations, body } = analyse(source).syntax;
  const nodes = [];
  walk([...declarations, ...body], ({ kind, start, end }) => nodes.push(`${kind}: ${source.slice(start.offset, end)}`));
  return nodes;
}

test("declarations, brackets and CALL_FORMULA stand in the tree as they are written", () => {
  assert.deepEqual(nodesOf("INPUTS ARE d (date) ALIAS a AS b CALL_FORMULA('F', x < 'O' DEFAULT 0, (1) > 'I')"), [
    "inputs: INPUTS ARE d (date)",
    "name: d (date)",
    "alias: ALIAS a AS b",
    "callFormula: CALL_FORMULA('F', x < 'O' DEFAULT 0, (1) > 'I')",
    "constant: 'F'",
    "outputArgument: x < 'O' DEFAULT 0",
    "name: x",
    "constant: 'O'",
    "constant: 0",
    "inputArgument: (1) > 'I'",
    "bracketed: (1)",
    "constant: 1",
    "constant: 'I'",
  ]);
});

test("a comment belongs to the token after it", () => {
  const { body, tokens } = analyse("/* a */ /* b */ x = 1 /* c */").syntax;
  const texts = ({ comments }) => comments.map(({ text }) => text);
  assert.deepEqual([body[0].start, tokens[1], tokens.at(-1)].map(texts), [["/* a */", "/* b */"], [], ["/* c */"]]);
});

test("the statements of a formula cover all its tokens, and each node's parts lie inside it in order", () => {
  const trees = readScripts().map(({ name, source }) => ({ name, ...parse(source, () => false) }));
  const valid = trees.filter(({ reporter }) => reporter.errors === 0);
  assert.ok(valid.length > 100);
  for (const { name, declarations, body, tokens } of valid) {
    const top = [...declarations, ...body];
    for (const { offset } of tokens.slice(0, -1)) {
      assert.equal(top.filter(({ start, end }) => start.offset <= offset && offset < end).length, 1, name);
    }
    walk(top, (node) => {
      const parts = childrenOf(node).flatMap(({ start, end }) => [start.offset, end]);
      const offsets = [node.start.offset, ...parts, node.end];
      assert.deepEqual(
        offsets,
        offsets.toSorted((a, b) => a - b),
        name,
      );
    });
  }
});

test("checking leaves the tree as the parser made it", () => {
  const source = "x = ADD_DAYS('01-JAN-2026', 1 + 2) IF x > SYSDATE THEN CALL_FORMULA('F', y < 'O' DEFAULT 0)";
  assert.deepEqual(analyse(source).syntax.body, parse(source, () => false).body);
});

test.run();

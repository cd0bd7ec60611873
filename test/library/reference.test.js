import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import { BUILTINS } from "../../dist/runtime/format/builtins/index.js";
import { functionReference } from "../../dist/scripts/function-reference.js";
import { assertValues } from "./evaluate.js";

const page = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8").replaceAll("\r\n", "\n");

test("docs/functions.md is up to date", () => {
  assert.ok(page("functions") === functionReference(), "it is stale: run `npm run docs`");
});

for (const { names, examples } of BUILTINS.filter(({ examples }) => examples.length > 0)) {
  test(`the examples of ${names[0]} hold under each of its names`, () => {
    const anyName = new RegExp(`\\b(${names.join("|")})\\(`);
    assertValues(examples);
    for (const name of names) assertValues(examples.map(([code, value]) => [code.replace(anyName, `${name}(`), value]));
  });
}

test("the examples in docs/formats.md hold", () => {
  const formats = page("formats").replace(/ +\|/g, " |");
  const rows = [...formats.matchAll(/\| `((?:TO_|NUM_TO_|ROUND|TRUNC)[^`]+\))` \| `'?([^`']+)'?` \|$/gm)];
  assert.equal(rows.length, formats.match(/\)` \| /g).length);
  assertValues(rows.map(([, expression, value]) => [expression, value]));
});

test.run();

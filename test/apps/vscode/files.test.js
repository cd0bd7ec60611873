// The grammar, the snippets and the schemas that the extension carries.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { check } from "fastformula";
import { unzipSync } from "fflate";
import { test } from "uvu";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { parse } from "yaml";
import { fromJSONSchema } from "zod";
import { ROOT } from "../../support/command.js";
import { packExtension } from "./support.js";

const packed = unzipSync(readFileSync(packExtension()));
const read = (name) => Buffer.from(packed[`extension/${name}`]).toString();

test("every file that the manifest names is in the package", () => {
  const names = [...read("package.json").matchAll(/"\.\/(.+?)"/g)].map(([, name]) => name);
  assert.ok(names.length > 5);
  for (const name of names) assert.ok(packed[`extension/${name}`], name);
});

test("the grammar colours as the lexer reads", async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: oniguruma,
    loadGrammar: async () => JSON.parse(read("grammar.json")),
  });
  const grammar = await registry.loadGrammar("source.fastformula");
  const line = `if año_if >= .5 then loop = round(a.count) || my_fn("if", 'it''s /*' (date)) /* 'c */ while # else`;
  const scopes = grammar
    .tokenizeLine(line)
    .tokens.flatMap(({ startIndex, endIndex, scopes: [, scope] }) =>
      scope ? `${line.slice(startIndex, endIndex)} ${scope.split(".")[0]}` : [],
    );
  assert.equal(
    scopes.join(", "),
    [
      "if keyword, año_if variable, >= keyword, .5 constant, then keyword, loop variable, = keyword, round support",
      `a variable, count support, || keyword, my_fn entity, "if" variable, ' string, it string, '' string, s /* string`,
      "' string, date storage, /* comment,  'c  comment, */ comment, while keyword, # else comment",
    ].join(", "),
  );
});

test("each snippet is a formula with no error or warning", () => {
  const snippets = Object.values(JSON.parse(read("snippets.json")));
  assert.ok(snippets.length > 50);
  for (const { prefix, body } of snippets) {
    assert.deepEqual(
      check(body.join("\n")).filter(({ severity }) => severity !== "info"),
      [],
      prefix,
    );
  }
});

test("the schemas take our examples' data and test files, and refuse a misspelt key", () => {
  const [data, tests] = ["data", "test"].map((name) => fromJSONSchema(JSON.parse(read(`${name}.schema.json`))));
  const files = readdirSync(join(ROOT, "examples"), { recursive: true }).filter((file) =>
    /(test|data)\.yaml$/.test(file),
  );
  assert.ok(files.length > 10);
  for (const file of files) {
    const content = parse(readFileSync(join(ROOT, "examples", file), "utf8"));
    assert.equal((file.endsWith("test.yaml") ? tests : data).safeParse(content).error?.message, undefined, file);
  }
  assert.equal(tests.safeParse({ cases: [{ expcet: {} }] }).success, false);
  assert.equal(data.safeParse({ items: [1] }).success, false);
});

test.run();

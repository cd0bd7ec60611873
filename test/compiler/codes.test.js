import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import { CODES } from "../../dist/compiler/diagnostic.js";
import { readScripts } from "../support/scripts-on-disk.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const found = (text, pattern) => [...text.matchAll(pattern)].map(([, code]) => code).sort();

function documented(heading) {
  const [section] = read("docs/diagnostics.md").split(`\n## ${heading}\n`)[1].split("\n## ");
  return found(section, /^\| `(\w+)`/gm);
}

test("the manual lists each diagnostic under its severity, and no other", () => {
  for (const [heading, severity] of Object.entries({ Errors: "error", Warnings: "warning", Notes: "info" })) {
    const codes = Object.keys(CODES).filter((code) => CODES[code] === severity);
    assert.deepEqual(documented(heading), codes.sort());
  }
});

test("the manual lists each run-time error, and no other", () => {
  const types = read("runtime/errors.ts").match(/^export type \w*ErrorCode =[^;]*/gm);
  assert.deepEqual(documented("Run-time errors"), found(types.join(), /"(\w+)"/g));
});

test("some script or the test of projects expects each diagnostic, but for that of the limits", () => {
  const expected = readScripts().flatMap(({ source }) => found(source, /\/\* (?:error|warning|info) ([A-Z_]+)/g));
  expected.push(...found(read("test/authoring/project/project.test.js"), /"([A-Z_]+) \d+:\d+/g));
  assert.deepEqual(
    Object.keys(CODES).filter((code) => !expected.includes(code)),
    ["LIMIT_EXCEEDED"],
  );
});

test.run();

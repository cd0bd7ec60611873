import assert from "node:assert/strict";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

test("our examples are formatted", () => {
  const { status, stdout } = fastformula("format --check examples", ROOT);
  assert.deepEqual({ status, stdout }, { status: 0, stdout: "" });
});

test("--check names the files and changes none; without it they change, once", () => {
  const cwd = scratch({ "a.ff": "x=1", "deep/b.txt": "x = 1\n", "notes.md": "x=1" });
  const checked = fastformula("format --check", cwd);
  assert.deepEqual([checked.status, checked.stdout, read(cwd, "a.ff")], [1, "a.ff\n", "x=1"]);
  const formatted = fastformula("format", cwd);
  assert.deepEqual([formatted.status, formatted.stdout], [0, "a.ff\n"]);
  assert.deepEqual([read(cwd, "a.ff"), read(cwd, "notes.md")], ["x = 1\n", "x=1"]);
  assert.equal(fastformula("format --check", cwd).status, 0);
});

const ENCODINGS = {
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16 with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "Windows-1252 from DOS": (text) => Buffer.from(`${text.replace("€", "\x80")}\x1a`, "latin1"),
};
for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`a file stays in ${name}, with its line ends`, () => {
    const { cwd } = fastformula("format a.ff", { "a.ff": encode("x='é€'\r\nreturn x") });
    assert.deepEqual(readFileSync(join(cwd, "a.ff")), encode("x = 'é€'\r\nRETURN x\r\n"));
  });
}

test("a file with a syntax error is named and left alone, and the rest are formatted", () => {
  const { status, stderr, cwd } = fastformula("format", { "a.ff": "x=1;", "b.ff": "x=1" });
  assert.deepEqual([status, read(cwd, "a.ff"), read(cwd, "b.ff")], [1, "x=1;", "x = 1\n"]);
  assert.match(stderr, /a\.ff:1:4.*semicolon[\s\S]*1 left alone/);
});

test("a misleading indent is pointed out before it goes", () => {
  const { stderr } = fastformula("format", { "a.ff": "IF a = 1 THEN\n  x = 1\n  y = 2\n" });
  assert.match(stderr, /a\.ff:3:3.*regardless of the THEN/);
});

test("a read-only file and a missing one are refused", () => {
  const cwd = scratch({ "a.ff": "x=1" });
  chmodSync(join(cwd, "a.ff"), 0o444);
  const { status, stderr } = fastformula("format a.ff b.ff", cwd);
  assert.deepEqual([status, read(cwd, "a.ff")], [2, "x=1"]);
  assert.match(stderr, /b\.ff[\s\S]*a\.ff.*read-only/);
});

test.run();

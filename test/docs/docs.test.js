// Runs the fenced blocks of the README and of each page in docs/, in order, in a scratch folder with a copy of examples/:
//   file=NAME   the block is written to that file
//   console     each `$ ` line is run, and must print the lines under it; `…` stands for any lines, or any text in one
//   js, ts      the block is run as a module, and must print what its `// →` comments say. types.test.js checks its types
//   ff          the block must compile

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import * as fastformula from "fastformula";
import { test } from "uvu";
import { blocksOf, FENCED_BLOCK, PAGES } from "./pages.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

function makeScratch() {
  const folder = mkdtempSync(join(tmpdir(), "fastformula-docs-"));
  cpSync(join(root, "examples"), join(folder, "examples"), { recursive: true });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/fastformula"));
  symlinkSync(join(root, "dist/apps/cli/main.js"), join(folder, "node_modules/.bin/fastformula"));
  for (const tool of ["tsc", "esbuild"]) {
    symlinkSync(join(root, "node_modules/.bin", tool), join(folder, "node_modules/.bin", tool));
  }
  return folder;
}

function tidy(output) {
  return output.replace(/[ \t\r]+$/gm, "").trim();
}

function assertPrints(actual, expected, where) {
  const escaped = tidy(expected).replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  const pattern = `${escaped}\n`.replace(/^ *…\n/gm, "(?:.*\n)*").replaceAll("…", ".*");
  if (!new RegExp(`^${pattern}$`).test(`${tidy(actual)}\n`))
    assert.fail(`${where} printed\n${actual}\nand not\n${expected}`);
}

function runCommands(code, shell, where) {
  for (const entry of code.split(/^\$ /m).slice(1)) {
    const [, command, expected] = /^((?:.*\\\n)*.*)\n?([\s\S]*)$/.exec(entry);
    if (command.startsWith("cd ")) {
      shell.cwd = resolve(shell.cwd, command.slice(3));
      continue;
    }
    const { status, stdout } = spawnSync("bash", ["-c", `exec 2>&1\n${command}`], shell);
    if (expected.trim() === "") assert.equal(status, 0, `${where}: ${command} failed:\n${stdout}`);
    else assertPrints(stdout, expected, `${where}: ${command}`);
  }
}

function runModule(code, shell, where) {
  const file = join(shell.cwd, "snippet.mjs");
  writeFileSync(file, transformSync(code, { loader: "ts", target: "node20" }).code);
  const { status, stdout, stderr } = spawnSync(process.execPath, [file], shell);
  assert.equal(status, 0, `${where} failed:\n${stderr}`);
  const expected = [...code.matchAll(/\/\/ → ?(.*)$/gm)].map((match) => match[1]);
  if (expected.length > 0) assertPrints(stdout, expected.join("\n"), where);
}

function runBlock({ info, code, file }, shell, where) {
  if (file) {
    mkdirSync(dirname(join(shell.cwd, file)), { recursive: true });
    writeFileSync(join(shell.cwd, file), code);
  } else if (info === "console") {
    runCommands(code, shell, where);
  } else if (info === "js" || info === "ts") {
    runModule(code, shell, where);
  } else if (info === "ff") {
    const errors = fastformula.check(code, { infer: true }).filter(({ severity }) => severity === "error");
    assert.deepEqual(errors, [], `${where} does not compile: ${errors[0]?.message}`);
  }
}

for (const page of PAGES) {
  const text = readFileSync(join(root, page), "utf8");

  test(`${page} does what it says, and its links lead somewhere`, () => {
    const folder = makeScratch();
    const PATH = join(folder, "node_modules/.bin") + delimiter + process.env.PATH;
    const shell = { cwd: folder, encoding: "utf8", timeout: 120_000, env: { ...process.env, PATH, NO_COLOR: "1" } };
    try {
      for (const block of blocksOf(text)) runBlock(block, shell, `${page}:${block.line}`);
    } finally {
      rmSync(folder, { recursive: true });
    }
    for (const [, target] of text
      .replace(FENCED_BLOCK, "")
      .replace(/`.*?`/g, "")
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      assert.ok(existsSync(join(root, dirname(page), target)), `${page} links to ${target}, which does not exist`);
    }
  });
}

test.run();

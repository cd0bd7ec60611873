// The manual's lines for Neovim, in Neovim.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "uvu";
import { MAIN, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { skip } from "../../support/skip.js";

const version = /NVIM v(\d+)\.(\d+)/.exec(spawnSync("nvim", ["--version"], { encoding: "utf8" }).stdout ?? "");

if (!version || (version[1] === "0" && Number(version[2]) < 11)) skip("Neovim: there is no nvim 0.11 or later on PATH");
else {
  test("a formula that is opened gets its diagnostics", () => {
    const cwd = scratch({
      "init.lua": /```lua\n([^`]+)```/.exec(readFileSync(join(ROOT, "docs/editors.md"), "utf8"))[1],
      "show.lua":
        "vim.wait(30000, function() return #vim.diagnostic.get(0) > 0 end) io.write(vim.diagnostic.get(0)[1].code)",
      "pay.ff": "x = 1 + 'a'\n",
    });
    symlinkSync(MAIN, join(cwd, "fastformula"));
    const env = { PATH: cwd + delimiter + process.env.PATH, HOME: cwd };
    const args = ["--headless", "-u", "init.lua", "pay.ff", "-c", "luafile show.lua", "-c", "quitall"];
    const { stdout, stderr } = spawnSync("nvim", args, { cwd, env, encoding: "utf8", timeout: 60_000 });
    assert.equal(stdout, "TYPE_MISMATCH", stderr);
  });
  test.run();
}

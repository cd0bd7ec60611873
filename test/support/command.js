import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { scratch } from "./scratch.js";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const MAIN = `${ROOT}dist/apps/cli/main.js`;

/** Runs the command in a folder, or in a new one with these files. Arguments are a list, or words between spaces. */
export function fastformula(args, where = {}, options = {}) {
  const cwd = typeof where === "string" ? where : scratch(where);
  const words = typeof args === "string" ? args.split(" ") : args;
  const settings = { cwd, encoding: "utf8", maxBuffer: 1 << 28, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...words], settings);
  assert.doesNotMatch(stderr, /^\s+at .*:\d+:\d+|FASTFORMULA_DEBUG/m, "no stack trace or inner fault reaches a user");
  return { status, stdout, stderr, cwd };
}

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";

/** Without what `npm test` adds, which would lead npm back to the checkout. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_)|^npm_config_local_prefix$/.test(name)),
  ),
  PATH: process.env.PATH.replaceAll(join(ROOT, "node_modules/.bin"), "/nowhere"),
};

export function shell(command, cwd) {
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: "utf8" });
  assert.equal(status, 0, `${command}\n${stdout}${stderr}`);
  return stdout;
}

/** The path of the tarball. `npm test` has built it all, and other tests are using that build. */
export function pack() {
  const folder = scratch();
  shell(`npm pack --ignore-scripts --pack-destination "${folder}"`, ROOT);
  return join(folder, readdirSync(folder)[0]);
}

export function install(cwd, ...specifiers) {
  shell(`npm install --no-audit --no-fund --prefer-offline ${specifiers.map((each) => `"${each}"`).join(" ")}`, cwd);
}

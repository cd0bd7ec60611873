// Builds better-sqlite3 for the tests. Nothing else does: setup.js runs no install script, and package.json denies this
// one to `npm install`. If the build fails, the tests say that they skipped SQLite.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("../node_modules/better-sqlite3/", import.meta.url));

if (spawnSync(process.execPath, ["-e", "require('./')(':memory:')"], { cwd }).status !== 0) {
  console.error("Building better-sqlite3");
  // With no prebuilt binary to be had it is compiled, which is much quicker unoptimised.
  const env = { CFLAGS: "-O0", CXXFLAGS: "-O0", JOBS: "max", ...process.env };
  const { status, stderr } = spawnSync("npm run install", { cwd, env, shell: true, encoding: "utf8" });
  if (status !== 0) console.error(stderr);
}

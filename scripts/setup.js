// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("../", import.meta.url);

/** @param {string} path */
function readJson(path) {
  return JSON.parse(readFileSync(new URL(path, root), "utf8"));
}

/** @returns {boolean} */
function isInstalled() {
  const { dependencies, devDependencies } = readJson("package.json");
  const { packages } = readJson("package-lock.json");
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return (
      existsSync(new URL(manifest, root)) && readJson(manifest).version === packages[`node_modules/${name}`].version
    );
  });
}

if (!isInstalled()) {
  // No dependency needs its install script here, and skipping them keeps native drivers from being built.
  const command = "npm ci --include=dev --ignore-scripts --no-audit --no-fund";
  const { status } = spawnSync(command, { cwd: fileURLToPath(root), shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.js");

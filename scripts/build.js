// Builds dist/. A step is skipped when the files that it reads are as they were at its last run.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("../", import.meta.url)));

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/**
 * @param {string} name
 * @param {string[]} sources
 * @param {() => void | Promise<void>} work
 */
async function step(name, sources, work) {
  const hash = createHash("sha256");
  for (const file of [...sources, "package-lock.json"].flatMap(filesUnder))
    hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  const stamp = `dist/.stamps/${name}`;
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error(`Building ${name}`);
  rmSync(stamp, { force: true });
  await work();
  mkdirSync("dist/.stamps", { recursive: true });
  writeFileSync(stamp, digest);
}

/** @param {string[]} args */
function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * The files of vm/shared import each other as Node needs, with `.js`, which asc does not accept.
 * @param {string} name
 * @param {string} folder
 */
function readForAsc(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/(from "\.[^"]+)\.js"/g, '$1"') : null;
}

const TYPESCRIPT_FOLDERS = [
  "vm/shared",
  "runtime",
  "compiler",
  "hrms",
  "authoring",
  "node",
  "apps",
  "scripts",
  "bench",
];

await step("typescript", [...TYPESCRIPT_FOLDERS, "index.ts", "tsconfig.json", "package.json"], () => {
  for (const folder of TYPESCRIPT_FOLDERS) rmSync(join("dist", folder), { recursive: true, force: true });
  node("node_modules/typescript/bin/tsc");
  node("dist/scripts/prune-types.js");
  node("scripts/link.js");
  for (const file of filesUnder("dist/apps/cli/main.js")) chmodSync(file, 0o755);
});

await step("routines", ["runtime/format/builtins", "scripts/routines.ts"], () => {
  node("dist/scripts/routines.js");
});

await step("vm", ["vm", "asconfig.json"], async () => {
  const { default: asc } = await import("assemblyscript/asc");
  const { error } = await asc.main([], { stderr: process.stderr, readFile: readForAsc });
  if (error) process.exit(1);
  writeFileSync("dist/vm/binary.js", `export const base64 = "${readFileSync("dist/vm/vm.wasm", "base64")}";\n`);
});

await step("commonjs", ["dist/.stamps/typescript", "dist/vm/binary.js"], () => node("scripts/commonjs.js"));

await step("schema", ["hrms/schema", "hrms/tables/layouts.ts", "authoring", "scripts/data-schemas.ts"], () =>
  node("dist/scripts/schema.js"),
);

const PAGE_SOURCES = ["runtime", "compiler", "hrms", "authoring", "apps/workbench", "scripts/page.js"];

await step("workbench", [...PAGE_SOURCES, "dist/vm/binary.js"], () => {
  node("node_modules/typescript/bin/tsc", "--project", "apps/workbench/page");
  node("scripts/page.js");
});

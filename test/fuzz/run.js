// `npm run fuzz [-- --effort N --seed N PART…]` runs every seeded test for longer, from a new seed.

import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const folder = fileURLToPath(new URL("..", import.meta.url));
const { values, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { effort: { type: "string", default: "20" }, seed: { type: "string", default: String(randomInt(2 ** 30)) } },
});
const { effort, seed } = values;

const seeded = readdirSync(folder, { recursive: true })
  .filter((path) => path.endsWith(".test.js") && /\bEFFORT\b/.test(readFileSync(join(folder, path), "utf8")))
  .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
  .sort();
const env = { ...process.env, FUZZ_EFFORT: effort, FUZZ_SEED: seed };
const failed = seeded.filter((path) => {
  console.log(`${path}, with seed ${seed} and ${effort} times the cases`);
  return spawnSync(process.execPath, [join(folder, path)], { env, stdio: "inherit" }).status !== 0;
});

for (const path of failed)
  console.log(`Failed. To repeat it: npm run fuzz -- --seed ${seed} --effort ${effort} ${path}`);
if (seeded.length === 0) console.log("No seeded test has such a name.");
process.exitCode = failed.length > 0 || seeded.length === 0 ? 1 : 0;

// Runs every *.test.js under test/, each in a process of its own, and ends with the totals. Arguments keep only the
// files whose paths contain one of them. Those under test/shared/ need the outside data that
// FASTFORMULA_TEST_DATA names. Those under test/install/ need a package registry, and run only with --install.

import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs, stripVTControlCharacters } from "node:util";

const TIME_LIMIT = 10 * 60_000;
const root = fileURLToPath(new URL("..", import.meta.url));
const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { install: { type: "boolean" }, "no-skips": { type: "boolean" } },
});

const chosen = readdirSync(join(root, "test"), { recursive: true })
  .map((path) => path.replaceAll(sep, "/"))
  .filter((path) => path.endsWith(".test.js") && (flags.install || !path.startsWith("install/")))
  .filter((path) => filters.length === 0 || filters.some((filter) => `test/${path}`.includes(filter)))
  .sort();
const needsData = (path) => path.startsWith("shared/") && !process.env.FASTFORMULA_TEST_DATA;
const waiting = chosen.filter((path) => !needsData(path));
const totals = { passed: 0, failed: 0, skipped: 0 };

function execute(path) {
  return new Promise((resolve) => {
    const options = { cwd: root, stdio: ["ignore", "pipe", "pipe"], timeout: TIME_LIMIT };
    const child = spawn(process.execPath, [join("test", path)], options);
    const chunks = [];
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => chunks.push(chunk));
    child.on("close", (status) => resolve({ status, output: stripVTControlCharacters(String(Buffer.concat(chunks))) }));
  });
}

async function runFile(path) {
  const started = performance.now();
  const { status, output } = await execute(path);
  const count = (label) => Number(new RegExp(`^ {2}${label}: +(\\d+)$`, "m").exec(output)?.[1] ?? 0);
  const skips = output.match(/^SKIPPED: .*$/gm) ?? [];
  const passed = count("Passed");
  // uvu prints no total when a test ends the process or never settles, and that must not pass for success.
  const finished = status === 0 && (passed > 0 || skips.length > 0);
  const failed = Math.max(count("Total") - passed, finished ? 0 : 1);
  totals.passed += passed;
  totals.failed += failed;
  totals[flags["no-skips"] ? "failed" : "skipped"] += skips.length;
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(`${failed ? "FAIL" : "ok  "} ${path} (${passed} in ${seconds} s)`);
  for (const line of failed ? [output] : skips) console.log(line);
}

async function work() {
  while (waiting.length > 0) await runFile(waiting.shift());
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work));
if (chosen.some(needsData)) {
  console.log(
    `Skipped, since FASTFORMULA_TEST_DATA does not name the outside data: ${chosen.filter(needsData).join(", ")}`,
  );
}
console.log(`${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ""}`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;

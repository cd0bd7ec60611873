// npm run bench [-- PART_OF_A_SUITE'S_NAME …] [--publish]
// Each suite has a process of its own, so that one's heap and compiled code do not colour the next one's figures.

import { fork } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import type { Figure, Suite } from "./measure.js";
import { publish } from "./publish.js";
import { renderTable } from "./table.js";

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { child: { type: "string" }, publish: { type: "boolean" } },
});

/** The table opens with these, and the rest follow by name. */
const HEADLINES = ["everyday", "pay-gross-to-net", "csv-to-csv", "payroll"];

function rank(name: string): number {
  return HEADLINES.includes(name) ? HEADLINES.indexOf(name) : HEADLINES.length;
}

function runSuite(name: string): Promise<Figure[]> {
  console.error(`Measuring ${name}`);
  return new Promise((resolve) => {
    let figures: Figure[] = [];
    const child = fork(fileURLToPath(import.meta.url), ["--child", name]);
    child.on("message", (message) => {
      figures = message as Figure[];
    });
    child.on("close", (status) => {
      if (status !== 0) process.exitCode = 1;
      resolve(figures);
    });
  });
}

if (flags.child) {
  const suite: Suite = (await import(`./suites/${flags.child}.js`)).default;
  process.send?.(await suite(), () => process.exit());
} else {
  const names = readdirSync(new URL("suites", import.meta.url))
    .filter((file) => file.endsWith(".js"))
    .map((file) => file.slice(0, -".js".length))
    .filter((name) => filters.length === 0 || filters.some((filter) => name.includes(filter)))
    .sort((left, right) => rank(left) - rank(right));
  if (names.length === 0) throw new Error(`no suite's name has ${filters.join(" or ")} in it; see bench/suites`);
  const figures: Figure[] = [];
  for (const name of names) figures.push(...(await runSuite(name)));
  const report = `${cpus()[0].model.trim()}, ${cpus().length} cores, Node ${process.versions.node}\n\n${renderTable(figures)}`;
  console.log(report);
  if (flags.publish && filters.length === 0 && !process.exitCode) publish(report, figures);
  else if (flags.publish) console.error("Nothing was published: that takes a run of every suite, with no failure.");
}

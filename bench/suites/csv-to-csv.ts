// `run --input` as a whole process, from its start to the last byte of its output.

import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { COMMAND, type Cost, costOfCommand } from "../files/command.js";
import { checkAnswers, type Figure, measure } from "../measure.js";
import { monthlyPay } from "../pay/monthly-pay.js";
import type { Row } from "../pay/workload.js";

const ROWS = 1_000_000;
const BY_HAND = fileURLToPath(new URL("../files/by-hand.js", import.meta.url));

function writeRows(file: string, rows: readonly Row[], count: number): void {
  const lines = rows.map((row) => `${Object.values(row).join()}\n`).join("");
  writeFileSync(file, `${Object.keys(rows[0]).join()}\n`);
  for (let written = 0; written < count; written += rows.length) appendFileSync(file, lines);
}

export default async function csvToCsv(): Promise<Figure[]> {
  const { source, rows } = monthlyPay;
  const cwd = mkdtempSync(join(tmpdir(), "fastformula-bench-"));
  const node = (...args: string[]): string =>
    execFileSync(process.execPath, args, { cwd, encoding: "utf8", stdio: "pipe" });
  const ours = (input: string): string[] => ["run", "pay.ff", "--input", input, "--output", "ours.csv"];
  const byHand = (): string => node(BY_HAND, "rows.csv", "by-hand.csv");
  const linesOf = (file: string): string[] => readFileSync(join(cwd, file), "utf8").split("\n");
  const cost = (input: string): Cost => {
    const result = costOfCommand(cwd, ours(input));
    if (result.status !== 0) throw new Error(result.stderr);
    return result;
  };

  try {
    writeFileSync(join(cwd, "pay.ff"), source);
    writeRows(join(cwd, "rows.csv"), rows, ROWS);
    writeRows(join(cwd, "more.csv"), rows, 10 * ROWS);
    const [more, fewer] = [cost("more.csv"), cost("rows.csv")];
    byHand();
    checkAnswers("run --input", linesOf("ours.csv"), linesOf("by-hand.csv"));

    const work = "That arithmetic, from CSV to CSV";
    const figures = await measure({
      work,
      count: ROWS,
      unit: "rows",
      rounds: 3,
      baseline: { name: "papaparse and decimal.js", run: byHand },
      contenders: [{ name: "run --input", note: "a million rows", run: () => node(COMMAND, ...ours("rows.csv")) }],
    });
    const times = (more.milliseconds / fewer.milliseconds).toFixed(1);
    const note = `${times} times the time, in ${more.megabytes} MB against ${fewer.megabytes} MB`;
    return [...figures, { work, name: "ten times the rows", note }];
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

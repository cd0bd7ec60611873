// `payroll` as a whole process: May of examples/uk-payroll, opened by April's balances.
// PAYROLL_ASSIGNMENTS=10000 makes both sizes ten times smaller.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkAnswers, type Figure, measure } from "../measure.js";
import { leanOnHost, withoutHistory, writeCompany } from "../payroll/company.js";

const FEW = Number(process.env.PAYROLL_ASSIGNMENTS ?? 100_000);
const MANY = 10 * FEW;
const COMMAND = fileURLToPath(new URL("../../apps/cli/main.js", import.meta.url));
const BY_HAND = fileURLToPath(new URL("../payroll/by-hand.js", import.meta.url));
const PEAK_MEMORY = new URL("../files/peak-memory.js", import.meta.url).href;

export default async function payroll(): Promise<Figure[]> {
  const cwd = mkdtempSync(join(tmpdir(), "fastformula-bench-"));
  const node = (...args: string[]): string =>
    execFileSync(process.execPath, args, { cwd, encoding: "utf8", stdio: "pipe" });
  const digests = (folder: string, choose = (files: Record<string, string>) => files): string[] => {
    const files = readdirSync(join(cwd, folder)).map((name) => [name, readFileSync(join(cwd, folder, name), "latin1")]);
    return Object.entries(choose(Object.fromEntries(files))).map(
      ([name, text]) => `${name} ${createHash("sha1").update(text).digest("hex")}`,
    );
  };
  let runs = 0;
  const ours = (size: number, workers = 1, ...flags: string[]): string => {
    const folders = ["--opening", `april-${size}`, "--output", `may-${++runs}`];
    return node(
      ...flags,
      COMMAND,
      "payroll",
      `company-${size}`,
      "--period",
      "2023-05",
      ...folders,
      "--workers",
      `${workers}`,
    );
  };
  const leaning = (): string =>
    node(
      COMMAND,
      "payroll",
      "leaning",
      "--period",
      "2023-05",
      "--opening",
      `april-${FEW}`,
      "--output",
      `may-${++runs}`,
    );
  const byHand = (): string => node(BY_HAND, `company-${FEW}`, "2023-05", `may-${++runs}`, `april-${FEW}`);
  const tidy = () => rmSync(join(cwd, `may-${runs}`), { recursive: true });
  const filesOf = (run: () => unknown, choose?: typeof withoutHistory): string[] => {
    run();
    const files = digests(`may-${runs}`, choose);
    tidy();
    return files;
  };

  try {
    for (const size of [FEW, MANY]) {
      writeCompany(join(cwd, `company-${size}`), size, "2023-04");
      node(COMMAND, "payroll", `company-${size}`, "--period", "2023-04", "--output", `april-${size}`);
      writeCompany(join(cwd, `company-${size}`), size, "2023-05");
    }
    writeCompany(join(cwd, "leaning"), FEW, "2023-05");
    leanOnHost(join(cwd, "leaning"));
    checkAnswers(
      "a Pension that leans on its host",
      filesOf(leaning),
      filesOf(() => ours(FEW)),
    );
    let megabytes = 0;
    const weighed = () => {
      megabytes = Math.round(Number(/\d+\s*$/.exec(ours(MANY, 1, "--import", PEAK_MEMORY))) / 1024);
    };
    checkAnswers(
      "payroll",
      filesOf(() => ours(FEW), withoutHistory),
      filesOf(byHand),
    );
    checkAnswers(
      "two workers",
      filesOf(() => ours(MANY, 2)),
      filesOf(weighed),
    );

    const work = (size: number) => `UK payroll, ${size.toLocaleString("en-US")} assignments`;
    const few = await measure({
      work: work(FEW),
      count: FEW,
      unit: "assignments",
      rounds: 5,
      tidy,
      baseline: { name: "papaparse and decimal.js", run: byHand },
      contenders: [{ name: "payroll", run: () => ours(FEW) }],
    });
    const leans = await measure({
      work: `${work(FEW)}, leaning on the host`,
      count: FEW,
      unit: "assignments",
      rounds: 5,
      tidy,
      baseline: { name: "payroll", run: () => ours(FEW) },
      contenders: [{ name: "Pension with an age, a table and two calls", run: leaning }],
    });
    const [one, two] = await measure({
      work: work(MANY),
      count: MANY,
      unit: "assignments",
      rounds: 3,
      tidy,
      baseline: { name: "payroll", run: () => ours(MANY) },
      contenders: [{ name: "payroll --workers 2", run: () => ours(MANY, 2) }],
    });
    const times = (10 * (few[1].perSecond as number)) / (one.perSecond as number);
    const note = `${times.toFixed(1)} times the time of a tenth as many, in ${megabytes} MB`;
    return [...few, ...leans, { ...one, note }, two];
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

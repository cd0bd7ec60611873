// `simulate` of a loader formula, as a whole process, on a vendor's file and on one ten times as long.

import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { costOfCommand } from "../files/command.js";
import type { Figure } from "../measure.js";

const FORMULA = `/* Formula Type: HCM Data Loader */
INPUTS ARE OPERATION (text), POSITION1 (text), POSITION2 (text)
OUTPUTVALUE = 'DELIMITED'
IF OPERATION = 'FILETYPE' THEN RETURN OUTPUTVALUE
IF OPERATION <> 'MAP' THEN RETURN
FileName = 'Salary'
FileDiscriminator = 'Salary'
BusinessOperation = 'MERGE'
AssignmentNumber = 'E' || POSITION1
SalaryAmount = TO_CHAR(TO_NUMBER(POSITION2) * 12)
RETURN FileName, FileDiscriminator, BusinessOperation, AssignmentNumber, SalaryAmount`;
const HEADING = "METADATA|Salary|AssignmentNumber|SalaryAmount\n";
const RECORD = "MERGE|Salary|E1000000|30006\n";

export default async function loader(): Promise<Figure[]> {
  const cwd = mkdtempSync(join(tmpdir(), "fastformula-bench-"));
  try {
    writeFileSync(join(cwd, "salary.ff"), FORMULA);
    return [100_000, 1_000_000].map((lines) => {
      writeFileSync(
        join(cwd, "vendor.txt"),
        Array.from({ length: lines }, (_, line) => `${1_000_000 + line}|2500.50\n`).join(""),
      );
      const cost = costOfCommand(cwd, [
        "simulate",
        "salary.ff",
        "--input",
        "vendor.txt",
        "--output",
        "out",
        "--replace",
      ]);
      if (cost.status !== 0 || statSync(join(cwd, "out/Salary.dat")).size !== HEADING.length + lines * RECORD.length) {
        throw new Error(`the simulation went wrong: ${cost.stderr}`);
      }
      return {
        work: "Simulate a loader formula, whole process",
        name: `${lines.toLocaleString("en-US")} lines`,
        perSecond: (1000 * lines) / cost.milliseconds,
        unit: "lines",
        note: `${cost.megabytes} MB at most`,
      };
    });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

// Prints failures as they come, a line for each file, and the totals.

import { stripVTControlCharacters } from "node:util";
import type { JunitCase } from "../../../authoring/testing/junit.js";
import { type CaseResult, hasPassed, summarise } from "../../../authoring/testing/run-case.js";
import { formatCount } from "../../../compiler/diagnostics/reporter.js";
import { formatPlace } from "../../../hrms/problems.js";
import { standardOutput } from "../../../node/files/output.js";
import type { TestListener } from "../../../node/testing/run-tests.js";
import { clearProgress, hasColour, Progress, paint, plural, printable } from "../terminal.js";
import { describeFailure } from "./describe.js";

/** For each file. A parallel run can differ in every one of its rows. */
const FAILURES_SHOWN = 20;

class CaseCounts {
  passed = 0;
  failed = 0;

  toString(): string {
    return `${formatCount(this.passed)} passed${this.failed > 0 ? `, ${formatCount(this.failed)} failed` : ""}`;
  }
}

export class TestReporter implements TestListener {
  readonly total = new CaseCounts();
  /** Filled only when it is wanted, since it grows with the rows. */
  readonly suites = new Map<string, JunitCase[]>();
  private files = 0;
  private file = "";
  private inFile = new CaseCounts();
  /** For each output, the number of this file's cases in which it differs. */
  private differing = new Map<string, number>();
  private readonly mistakesShown = new Set<string>();
  private readonly progress = new Progress("test");
  private lastEnded = performance.now();
  private pending = "";

  constructor(private readonly keepsCases: boolean) {}

  beginFile(file: string): void {
    [this.file, this.inFile, this.differing] = [file, new CaseCounts(), new Map()];
  }

  get wantsDetails(): boolean {
    return this.keepsCases || this.inFile.failed < FAILURES_SHOWN;
  }

  add(result: CaseResult): void {
    const outcome = hasPassed(result) ? "passed" : "failed";
    this.inFile[outcome]++;
    this.total[outcome]++;
    if (this.keepsCases) this.keep(result);
    if (outcome === "passed") return;
    for (const name of new Set(result.mismatches.map((mismatch) => mismatch.name))) {
      this.differing.set(name, (this.differing.get(name) ?? 0) + 1);
    }
    if (this.inFile.failed <= FAILURES_SHOWN) this.show(result);
  }

  async flush(): Promise<void> {
    const text = hasColour(process.stdout) ? this.pending : stripVTControlCharacters(this.pending);
    this.pending = "";
    if (text === "") return this.progress.update(this.total.passed + this.total.failed);
    clearProgress();
    await standardOutput(text);
  }

  async endFile(): Promise<void> {
    const { inFile } = this;
    if (inFile.passed + inFile.failed === 0) return;
    this.files++;
    if (inFile.failed > FAILURES_SHOWN) {
      const counts = [...this.differing].map(([name, count]) => `${printable(name)} in ${formatCount(count)}`);
      const differences = counts.length > 0 ? ` Differences in all: ${counts.join(", ")}.` : "";
      this.pending += `… and ${plural(inFile.failed - FAILURES_SHOWN, "more failure")}, which --junit lists.${differences}\n\n`;
    }
    const mark = inFile.failed > 0 ? paint("error", "FAIL", process.stdout) : paint("good", "ok  ", process.stdout);
    this.pending += `${mark} ${printable(this.file)}: ${inFile}\n`;
    await this.flush();
  }

  async end(more: string): Promise<void> {
    const totals = `${this.total}, in ${plural(this.files, "file")}.`;
    this.pending += `${more}\n${paint(this.total.failed > 0 ? "error" : "good", totals, process.stdout)}\n`;
    await this.flush();
  }

  private show(result: CaseResult): void {
    const { name, place, mistake } = result;
    const full = describeFailure(result);
    // A formula that does not compile fails each of its cases in the same way.
    const body = mistake !== undefined && this.mistakesShown.has(full) ? `as above: ${printable(mistake)}` : full;
    if (mistake !== undefined) this.mistakesShown.add(full);
    const heading = `${paint("error", "✗", process.stdout)} ${paint("bold", printable(name), process.stdout)}`;
    const where = printable(formatPlace({ file: place.file, line: place.line }));
    const gap = this.inFile.failed === 1 && this.files > 0 ? "\n" : "";
    this.pending += `${gap}${heading} (${where})\n${body.replace(/^(?=.)/gm, "    ")}\n\n`;
  }

  private keep(result: CaseResult): void {
    const { name, place, mistake } = result;
    const problem: JunitCase["problem"] = hasPassed(result)
      ? undefined
      : {
          kind: mistake === undefined ? "failure" : "error",
          message: summarise(result),
          text: stripVTControlCharacters(describeFailure(result)),
        };
    const started = this.lastEnded;
    this.lastEnded = performance.now();
    if (!this.suites.has(this.file)) this.suites.set(this.file, []);
    this.suites
      .get(this.file)
      ?.push({ name, file: place.file, line: place.line, seconds: (this.lastEnded - started) / 1000, problem });
  }
}

// Does one job for the extension, and ends. A formula or a workspace's JavaScript can then never freeze the editor, and
// cancelling is only ending this process.

import { resolve } from "node:path";
import { findContract } from "../../../authoring/project/contracts.js";
import { NO_DATA } from "../../../authoring/scenario/scenario.js";
import { writeTemplate } from "../../../authoring/scenario/template.js";
import { Coverage } from "../../../authoring/testing/coverage.js";
import { type CaseResult, hasPassed } from "../../../authoring/testing/run-case.js";
import { FileError } from "../../../authoring/text/errors.js";
import { openRunner } from "../../../node/project/open-runner.js";
import { ProjectReader } from "../../../node/project/workspaces.js";
import { findTests } from "../../../node/testing/find.js";
import { includeUntested, runTestFiles, type TestListener } from "../../../node/testing/run-tests.js";
import { createEngine } from "../../../runtime/index.js";
import type { Failure, Job, Report } from "../messages.js";
import { describeError, render } from "./words.js";

/** A table of cases may fail in every row. */
const FAILURES_SHOWN = 20;

function send(report: Report): Promise<unknown> {
  return new Promise((sent) => process.send?.(report, sent));
}

async function template(reader: ProjectReader, file: string): Promise<string> {
  const { host, formula } = await openRunner(reader, file, {}, NO_DATA);
  const { type, name } = formula.inspection;
  const contract = findContract(type, (await reader.workspaceAbove(file))?.catalog, name);
  return writeTemplate(host.vocabulary, (callee) => host.versionsOf(callee).length > 0, contract);
}

async function test(reader: ProjectReader, job: Extract<Job, { kind: "tests" }>): Promise<void> {
  const engine = await createEngine();
  const coverage = job.hasCoverage ? new Coverage(resolve) : undefined;
  for (const { file, cases: wanted } of job.files) {
    const [{ cases }] = findTests([file]);
    for (const index of wanted) {
      const start = performance.now();
      const listener = new FailureList();
      const one = cases instanceof FileError ? cases : cases.slice(index, index + 1);
      await runTestFiles([{ file, cases: one }], { engine, reader, coverage, listener });
      await send({ kind: "case", file, index, failures: listener.failures, milliseconds: performance.now() - start });
    }
  }
  if (coverage) await includeUntested(coverage, reader, job.folders);
  for (const { file, lines, branches } of coverage?.files ?? []) {
    await send({ kind: "coverage", file: resolve(file), lines: [...lines], branches });
  }
}

class FailureList implements TestListener {
  readonly failures: Failure[] = [];
  beginFile(): void {}
  async flush(): Promise<void> {}
  async endFile(): Promise<void> {}

  get wantsDetails(): boolean {
    return this.failures.length < FAILURES_SHOWN;
  }

  add(result: CaseResult): void {
    if (hasPassed(result) || !this.wantsDetails) return;
    const { mismatches, mistake, details, place } = result;
    const names = mismatches.map(({ name, index }) => (index === undefined ? name : `${name}[${index}]`));
    const differences = mismatches.map(
      ({ expected, actual }, at) => `${names[at]}: expected ${expected}, got ${actual}`,
    );
    const side = (key: "expected" | "actual") =>
      mismatches.map((each, at) => `${names[at]} = ${each[key]}`).join("\n") || undefined;
    const { file, line = 1 } = mismatches[0]?.place ?? place;
    const text = [mistake ?? [], differences, details.map(render)].flat().join("\n");
    this.failures.push({ text, file: resolve(file), line, expected: side("expected"), actual: side("actual") });
  }
}

process.once("message", async (job: Job) => {
  const reader = new ProjectReader((message) => console.error(render(message)), job.folders);
  try {
    if (job.kind === "tests") await test(reader, job);
    else await send({ kind: "text", text: await template(reader, job.formula) });
  } catch (error) {
    await send({ kind: "error", text: describeError(error) });
  }
  await reader.close();
  process.exit();
});

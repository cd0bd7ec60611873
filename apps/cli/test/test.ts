import { mkdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { Coverage, toLcov } from "../../../authoring/testing/coverage.js";
import { toJunit } from "../../../authoring/testing/junit.js";
import { onFile, quote } from "../../../authoring/text/errors.js";
import { FORMULA_FILE } from "../../../node/files/find.js";
import { writeWholeFile } from "../../../node/files/output.js";
import type { TableOptions } from "../../../node/files/table.js";
import { findTests } from "../../../node/testing/find.js";
import { includeUntested, runTestFiles } from "../../../node/testing/run-tests.js";
import { createEngine } from "../../../runtime/index.js";
import { CommandError, FAILED } from "../exit.js";
import { type LimitOptions, limitsOf } from "../options.js";
import { readerFor } from "../project.js";
import { describeCoverage } from "./describe.js";
import { TestReporter } from "./reporter.js";

export interface TestCommandOptions extends LimitOptions, Pick<TableOptions, "sheet" | "decimal" | "dateOrder"> {
  readonly project?: string;
  readonly filter?: string;
  readonly trace?: boolean;
  readonly traceLimit?: number;
  readonly junit?: string;
  readonly coverage?: boolean;
  readonly lcov?: string;
}

export async function test(paths: readonly string[], options: TestCommandOptions): Promise<void> {
  const { filter = "", junit, lcov } = options;
  checkUsage(options);
  const files = findTests(paths);
  const reporter = new TestReporter(junit !== undefined);
  const reader = readerFor(options, paths);
  const coverage = options.coverage || lcov !== undefined ? new Coverage(resolve) : undefined;
  const engine = await createEngine({ limits: limitsOf(options) });
  // Until the last case has passed. A closed pipe ends the command with the status that it has then.
  process.exitCode = FAILED;
  await runTestFiles(files, { ...options, engine, reader, coverage, listener: reporter }).finally(() => reader.close());

  if (coverage) await includeUntested(coverage, reader, paths);
  if (junit !== undefined) await writeReport(junit, toJunit(reporter.suites));
  if (lcov !== undefined) await writeReport(lcov, toLcov(coverage?.files ?? []));
  const { passed, failed } = reporter.total;
  if (files.length === 0) {
    const hint = "the tests of bonus.ff go beside it, in bonus.test.yaml or bonus.test.csv";
    throw new CommandError(
      `no test was found ${paths.join() === "." ? "in this folder" : `for ${paths.join(", ")}`}`,
      hint,
      FAILED,
    );
  }
  if (passed + failed === 0) throw new CommandError(`no case has ${quote(filter)} in its name`, undefined, FAILED);
  await reporter.end(coverage ? `\n${describeCoverage(coverage.files)}` : "");
  if (failed === 0) process.exitCode = 0;
}

/** `--junit bonus.test.yaml` is an easy mistake, since it looks like a flag and then a path. */
export function checkUsage({ junit, lcov }: TestCommandOptions): void {
  for (const [flag, file] of Object.entries({ "--junit": junit, "--lcov": lcov })) {
    if (file === undefined || !(FORMULA_FILE.test(file) || /\.(ya?ml|json|csv|tsv|xlsx|m?js)$/i.test(file))) continue;
    const hint = "name the report, as in --junit results.xml or --lcov lcov.info";
    throw new CommandError(`${flag} would write to ${file}, which is named as a formula or its data would be`, hint);
  }
}

async function writeReport(file: string, text: string): Promise<void> {
  await onFile(file, () => mkdir(dirname(file), { recursive: true }));
  await writeWholeFile(file, (write) => write(text));
}

// Runs the cases of test files. Each case has a runner of its own, and all share one engine and one connection to each
// workspace. Results go to a listener as they come, since a table may hold a million cases.

import { statSync } from "node:fs";
import { dirname } from "node:path";
import { dayOf } from "../../authoring/scenario/values.js";
import type { Coverage } from "../../authoring/testing/coverage.js";
import { overlay } from "../../authoring/testing/overlay.js";
import type { TestCase } from "../../authoring/testing/read-tests.js";
import { type CaseOptions, type CaseResult, runCase } from "../../authoring/testing/run-case.js";
import { FileError, type Message } from "../../authoring/text/errors.js";
import type { TableOptions } from "../files/table.js";
import { readFormulas } from "../project/formula-files.js";
import { type FileRunner, openRunner } from "../project/open-runner.js";
import { type ProjectReader, versionAt } from "../project/workspaces.js";
import { formulaOf, pathFrom, type TestFile } from "./find.js";
import { notRun, runTableOfCases } from "./table.js";

/** The last ones are kept, since they are nearest to a failure. */
const LOG_LINES_SHOWN = 20;

export interface TestListener {
  beginFile(file: string): void;
  add(result: CaseResult): void;
  /** Whether another failure's details would be looked at. */
  readonly wantsDetails: boolean;
  /** Is called after each case, and after each block of a table's rows. */
  flush(): Promise<void>;
  endFile(): Promise<void>;
}

export interface TestRun extends CaseOptions, Pick<TableOptions, "sheet" | "decimal" | "dateOrder"> {
  readonly reader: ProjectReader;
  readonly listener: TestListener;
  /** Only the cases whose names hold this text are run. */
  readonly filter?: string;
}

export async function runTestFiles(files: readonly TestFile[], run: TestRun): Promise<void> {
  const { listener, filter = "" } = run;
  for (const { file, cases } of files) {
    listener.beginFile(file);
    if (cases instanceof FileError) listener.add(notRun("this file cannot be read", cases.place, cases));
    else for (const each of cases) if (each.name.toLowerCase().includes(filter.toLowerCase())) await runTest(each, run);
    await listener.endFile();
  }
}

/** A formula with no test counts too. One that does not compile is for `check` to report. */
export async function includeUntested(
  coverage: Coverage,
  reader: ProjectReader,
  paths: readonly string[],
): Promise<void> {
  const folders = paths.filter((path) => statSync(path).isDirectory());
  for (const { file, analysis } of await readFormulas(reader, folders, { infer: true }, () => {})) {
    if (analysis.formula) coverage.include(file, analysis.formula);
  }
}

async function runTest(test: TestCase, run: TestRun): Promise<void> {
  const { name, place, expects } = test;
  const log: Message[] = [];
  try {
    const runner = await openCase(test, run.reader, (message) => {
      if (log.push({ severity: "log", message }) > LOG_LINES_SHOWN) log.shift();
    });
    if (expects.kind === "table") await runTableOfCases(expects, runner, run);
    else {
      const result =
        expects.kind === "simulation"
          ? await (await import("./simulation.js")).runSimulationCase(expects, runner.setup, run)
          : await runCase(expects, runner, run);
      run.listener.add({ name, place, ...result, details: [...result.details, ...(result.trace ? [] : log)] });
    }
  } catch (error) {
    run.listener.add(notRun(name, place, error));
  }
  await run.listener.flush();
}

export async function openCase(
  test: TestCase,
  reader: ProjectReader,
  log: (text: string) => void,
): Promise<FileRunner> {
  const scenario = test.given.reduce(overlay, await reader.readData(test.data && pathFrom(test.data)));
  const formula = formulaOf(test, reader.folders);
  // A date picks the version, as it would in a payroll, whichever version's file the test stands beside.
  const everyVersion = test.expects.kind === "simulation";
  const isDated = everyVersion || test.expects.kind === "table" || dayOf(scenario) !== undefined;
  const workspace = isDated ? await reader.workspaceAbove(formula) : undefined;
  const name = (workspace && versionAt(workspace, formula)?.name) ?? formula;
  const folder = workspace?.folder ?? dirname(test.place.file);
  return openRunner(reader, name, { dialect: test.dialect, folder, log, everyVersion }, scenario);
}

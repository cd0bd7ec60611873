// A case that holds a simulation, with its input and perhaps its expected output in files.

import { basename } from "node:path";
import { RunTrace } from "../../authoring/run/run-trace.js";
import type { Runner, RunSetup } from "../../authoring/run/runner.js";
import type { DocumentNode } from "../../authoring/scenario/document-node.js";
import type { Named } from "../../authoring/scenario/scenario.js";
import { simulateAccrual } from "../../authoring/simulate/accrual.js";
import { requireDriver } from "../../authoring/simulate/drivers.js";
import { type Call, SimulationError, type SimulationOptions } from "../../authoring/simulate/simulation.js";
import { simulateTimeCard } from "../../authoring/simulate/time-rule.js";
import { compare, type Mismatch } from "../../authoring/testing/compare.js";
import type { SimulationExpectation } from "../../authoring/testing/read-tests.js";
import { both, type CaseResult, checkForTypos } from "../../authoring/testing/run-case.js";
import { compareFiles, compareRows, type ExpectedRows, readExpectedRows } from "../../authoring/testing/simulated.js";
import { FileError, type Message, type Notify } from "../../authoring/text/errors.js";
import { findFiles } from "../files/find.js";
import { withTable } from "../files/table.js";
import { readText } from "../files/text.js";
import { readTimeCard, transformFile } from "../simulate/files.js";
import { pathFrom } from "./find.js";
import type { TestRun } from "./run-tests.js";

/** Throws if the case itself has a mistake. The trace is that of the call which failed, if one did. */
export async function runSimulationCase(
  expects: SimulationExpectation,
  setup: RunSetup,
  run: TestRun,
): Promise<Omit<CaseResult, "name" | "place">> {
  const details: Message[] = [];
  let trace: RunTrace | undefined;
  let main: Runner | undefined;
  const traceOf = ({ runner }: Call) => {
    if (runner.formula === setup.versions[0]) main = runner;
    trace = run.trace ? new RunTrace(runner, run.traceLimit) : undefined;
    return both(trace, run.coverage?.recorderFor(runner));
  };
  try {
    const options = { engine: run.engine, origin: "test", traceOf } as const;
    const mismatches = await simulate(expects, setup, run, options, (message) => details.push(message));
    if (main) checkForTypos(main);
    return { mismatches, details: mismatches.length > 0 ? details : [] };
  } catch (error) {
    if (!(error instanceof SimulationError && error.failure)) throw error;
    const mismatches = compare(typeof expects.result === "string" ? expects.result : [], error.failure);
    if (mismatches.length === 0) return { mismatches, details: [] };
    return { mismatches, details: [...error.diagnostics, { severity: "error", message: error.message }], trace };
  }
}

async function simulate(
  { input, range, options: own, result, place }: SimulationExpectation,
  setup: RunSetup,
  { sheet, decimal, dateOrder }: TestRun,
  options: SimulationOptions,
  notify: Notify,
): Promise<Mismatch[]> {
  const driver = requireDriver(setup.versions[0]);
  if (driver === "accrual" ? !range : !input) {
    const example = driver === "accrual" ? "from: 2026-01-01, to: 2026-12-31" : "input: FILE";
    throw new FileError(place, `this formula's simulation needs simulate: { ${example} }`);
  }
  const file = input ? pathFrom(input) : "";
  if (driver === "loader") {
    const files = new Map<string, string>();
    await transformFile(setup, file, { ...options, notify }, (name, text) =>
      files.set(name, (files.get(name) ?? "") + text),
    );
    return typeof result === "string" ? compare(result, {}) : compareFiles(expectedFiles(result), files);
  }
  const conventions = {
    sheet: own.sheet ?? sheet,
    decimal: own.decimal ?? decimal,
    dateOrder: own.dateOrder ?? dateOrder,
  };
  const table = range
    ? await simulateAccrual(setup, range, options)
    : await simulateTimeCard(setup, await readTimeCard(file, setup, conventions, notify), options);
  table.notes.forEach(notify);
  return typeof result === "string"
    ? compare(result, {})
    : compareRows(await expectedRows(result, table.columns), table);
}

function pathIn({ data, place }: DocumentNode): string | undefined {
  return typeof data === "string" ? pathFrom({ text: data, place: place() }) : undefined;
}

function expectedFiles(part: DocumentNode): Map<string, string> {
  const folder = pathIn(part);
  if (folder) return new Map(findFiles(folder, /\.dat$/i).map((file) => [basename(file), readText(file)]));
  return new Map(
    part.entries().map((entry) => {
      if (typeof entry.data === "string") return [entry.name, entry.data];
      throw entry.mistake(`${entry.name} takes the file's text`, `write ${entry.name}: | and indent its lines below`);
    }),
  );
}

async function expectedRows(part: DocumentNode, expected: readonly string[]): Promise<ExpectedRows> {
  const file = pathIn(part);
  if (!file) return readExpectedRows(part);
  return withTable(file, { expected }, async (table) => {
    const rows: Named[][] = [];
    for await (const chunk of await table.read([])) {
      if (chunk.problems.size > 0) throw new AggregateError([...chunk.problems.values()][0]);
      for (let row = 0; row < chunk.length; row++) {
        const line = chunk.line(row);
        rows.push(
          table.columns.map((column) => {
            const { heading } = column;
            return { name: heading, data: chunk.text(row, column), place: () => ({ file, line, heading }) };
          }),
        );
      }
    }
    return rows;
  });
}

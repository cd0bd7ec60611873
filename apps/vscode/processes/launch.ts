// Runs what a launch configuration names, once, and keeps all that the debug adapter will show of it.

import { basename } from "node:path";
import { Debugger } from "../../../authoring/debug/debugger.js";
import { Evaluator } from "../../../authoring/debug/evaluate.js";
import { diagnosticsOf } from "../../../authoring/project/formula.js";
import { RunTrace } from "../../../authoring/run/run-trace.js";
import type { Runner } from "../../../authoring/run/runner.js";
import { FileError, type Message, note, RequestError } from "../../../authoring/text/errors.js";
import { formatOutputs } from "../../../authoring/trace/describe.js";
import { formatCount } from "../../../compiler/diagnostics/reporter.js";
import { openRunner } from "../../../node/project/open-runner.js";
import { ProjectReader } from "../../../node/project/workspaces.js";
import { findTests } from "../../../node/testing/find.js";
import { openCase } from "../../../node/testing/run-tests.js";
import type { FormulaError } from "../../../runtime/errors.js";
import { createEngine } from "../../../runtime/index.js";
import type { Launch } from "../messages.js";
import { render } from "./words.js";

const TRACE_LIMIT = 200_000;

/** Something for the console. It is shown once the debugger has passed that many of the trace's events. */
export interface ConsoleText {
  readonly after: number;
  readonly text: string;
  readonly category: "stdout" | "stderr" | "console";
}

export interface FinishedRun {
  readonly replay: Debugger;
  readonly evaluator: Evaluator;
  readonly error?: FormulaError;
  readonly output: ConsoleText[];
}

export async function launch(config: Launch): Promise<FinishedRun> {
  const output: ConsoleText[] = [];
  let trace: RunTrace | undefined;
  const show = (message: Message, after = trace?.events.length ?? 0) =>
    output.push({ after, text: `${render(message)}\n`, category: message.severity === "error" ? "stderr" : "console" });
  const reader = new ProjectReader(show, config.project === undefined ? [] : [config.project]);
  try {
    const runner = await open(reader, config, (message) => show({ severity: "log", message }));
    const given = config.test ?? config.data;
    const text = `${runner.formula.inspection.name}, with ${given === undefined ? "no data file" : basename(given)}\n`;
    output.unshift({ after: 0, text, category: "console" });
    runner.prepare();
    for (const warning of diagnosticsOf(runner.formula, "warning")) show(warning);
    const engine = await createEngine();
    trace = new RunTrace(runner, config.noDebug ? 0 : (config.traceLimit ?? TRACE_LIMIT));
    const { outputs, error } = await runner.run(engine, { trace: config.noDebug ? undefined : trace });
    if (trace.dropped > 0) {
      show(
        note(
          `only the first ${formatCount(trace.limit)} events can be stepped through`,
          "raise traceLimit in launch.json",
        ),
        0,
      );
    }
    for (const message of runner.notes(error)) show(message, Infinity);
    if (error) show(runner.explain(error, config.test === undefined ? "editor" : "test"), Infinity);
    else
      output.push({
        after: Infinity,
        text: formatOutputs(outputs) || "The formula returned nothing.\n",
        category: "stdout",
      });
    return { replay: new Debugger(runner, trace), evaluator: new Evaluator(engine), error, output };
  } finally {
    await reader.close();
  }
}

async function open(reader: ProjectReader, config: Launch, log: (text: string) => void): Promise<Runner> {
  const { formula, data, test, project } = config;
  if (formula !== undefined) return openRunner(reader, formula, { log, folder: project }, await reader.readData(data));
  const [found] = test === undefined ? [] : findTests([test]);
  if (!found) throw new RequestError("a launch configuration needs a formula, or a test file and its case");
  if (found.cases instanceof FileError) throw found.cases;
  const chosen = found.cases.find(({ name }) => name === (config.case ?? name));
  if (!chosen) throw new RequestError(`${test} has no case "${config.case}"`);
  if (chosen.expects.kind === "table" || chosen.expects.kind === "simulation") {
    throw new RequestError("this case is many runs, and only a case of one run can be debugged");
  }
  return openCase(chosen, reader, log);
}

// Runs cases. Each has a session of its own, and all share one engine and one connection to each workspace.

import { dirname } from "node:path";
import { render } from "../../apps/cli/terminal.js";
import type { Coverage } from "../../apps/cli/test/coverage.js";
import type { Reporter } from "../../apps/cli/test/reporter.js";
import { notRun, type Result } from "../../apps/cli/test/results.js";
import type { TestOptions } from "../../apps/cli/test/test.js";
import { refuseMisspeltData } from "../../apps/cli/test/typos.js";
import { SessionTrace } from "../../authoring/run/run-trace.js";
import { Session } from "../../authoring/run/runner.js";
import { type Named, NO_DATA, type Scenario } from "../../authoring/scenario/scenario.js";
import { toValue } from "../../authoring/scenario/values.js";
import { compare, type ExpectedOutput } from "../../authoring/testing/compare.js";
import { overlay } from "../../authoring/testing/overlay.js";
import type { Expectation, TableExpectation, TestCase } from "../../authoring/testing/read-tests.js";
import { FileError } from "../../authoring/text/errors.js";
import { nearest } from "../../compiler/index.js";
import type { Engine } from "../../runtime/api.js";
import { FormulaError } from "../../runtime/errors.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { TraceRecorder } from "../../runtime/trace.js";
import { readDataFile } from "../project/formula-files.js";
import { connectTo, dayOf } from "../project/open-runner.js";
import { versionAt, workspaceAbove } from "../project/workspaces.js";
import type { Connection } from "../workspace/connect.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { formulaOf, pathFrom } from "./find.js";
import { runTable } from "./table.js";

/** The last ones are kept, since they are nearest to a failure. */
const LOG_LINES_SHOWN = 20;

export class Runner {
  private readonly connections = new Map<FolderWorkspace, Promise<Connection>>();
  private readonly dataFiles = new Map<string, Promise<Scenario>>();
  private log: string[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly reporter: Reporter,
    private readonly options: TestOptions,
    private readonly coverage: Coverage | undefined,
  ) {}

  async run(test: TestCase): Promise<void> {
    const { engine, reporter, options, coverage } = this;
    const { expects } = test;
    try {
      const session = await this.open(test);
      if (expects.kind === "table") await runTable(expects, session, { engine, reporter, options, coverage });
      else reporter.add(await this.runOnce(test, expects, session));
    } catch (error) {
      reporter.add(notRun(test.name, test.place, error));
    }
    await reporter.flush();
  }

  async close(): Promise<void> {
    // One that could not be made has failed its cases already.
    for (const connection of this.connections.values()) await (await connection.catch(() => undefined))?.close();
  }

  private async open(test: TestCase): Promise<Session> {
    const data = test.data && (await once(this.dataFiles, pathFrom(test.data), readDataFile));
    const scenario = test.given.reduce(overlay, data ?? NO_DATA);
    const formula = formulaOf(test);
    // A date picks the version, as it would in a payroll, whichever version's file the test stands beside.
    const isDated = test.expects.kind === "table" || dayOf(scenario) !== undefined;
    const workspace = isDated ? await workspaceAbove(formula) : undefined;
    const name = (workspace && versionAt(workspace, formula)?.name) ?? formula;
    this.log = [];
    const options = {
      dialect: test.dialect,
      folder: workspace?.folder ?? dirname(test.place.file),
      log: (text: string): void => {
        if (this.log.push(text) > LOG_LINES_SHOWN) this.log.shift();
      },
      connect: async (to: FolderWorkspace) => ({
        ...(await once(this.connections, to, connectTo)),
        close: async () => {},
      }),
    };
    return Session.open(name, options, scenario);
  }

  private async runOnce(
    { name, place }: TestCase,
    expects: Exclude<Expectation, TableExpectation>,
    session: Session,
  ): Promise<Result> {
    const { host, outputs } = session;
    const expected =
      expects.kind === "error"
        ? expects.code
        : [...expects.outputs.values()].map((each) => readExpected(each, outputs));
    const { inputs, options } = host.prepare();
    const trace = this.options.trace ? new SessionTrace(session, this.options.traceLimit) : undefined;
    const recorder = both(trace, this.coverage?.recorderFor(session));
    const outcome = await this.engine
      .runAsync(session.runnable, inputs, { ...options, trace: recorder })
      .catch((error) => {
        if (!(error instanceof FormulaError)) throw error;
        session.rethrowOwn(error);
        return error;
      });
    refuseMisspeltData(session);

    const mismatches = compare(expected, outcome);
    if (mismatches.length === 0) return { name, place, mismatches, details: [] };
    const error = outcome instanceof FormulaError ? outcome : undefined;
    const details = [
      ...(error ? [session.renderFailure(error, "test")] : []),
      ...host.missing.notes(error).map((note) => render({ severity: "note", message: note })),
      ...(trace
        ? ["", trace.render(process.stdout).trimEnd()]
        : this.log.map((line) => render({ severity: "log", message: line }))),
    ];
    return { name, place, mismatches, details };
  }
}

function readExpected(given: Named, outputs: Formula["outputs"]): ExpectedOutput {
  const output = outputs.find(({ name }) => name.toUpperCase() === given.name.toUpperCase());
  if (output) return { name: output.name, value: toValue(given, output.type, output.name), place: given.place };
  const names = outputs.map(({ name }) => name);
  const meant = nearest(given.name, names);
  const hint = meant ? `did you mean ${meant}?` : `it returns ${names.join(", ") || "nothing"}`;
  throw new FileError(given.place(), `the formula never returns ${given.name}`, hint);
}

function both(first: TraceRecorder | undefined, second: TraceRecorder | undefined): TraceRecorder | undefined {
  if (!first || !second) return first ?? second;
  return {
    get ignoresValues() {
      return first.ignoresValues && second.ignoresValues;
    },
    record(event, formula) {
      first.record(event, formula);
      second.record(event, formula);
    },
  };
}

function once<Key, T>(made: Map<Key, T>, key: Key, make: (key: Key) => T): T {
  if (!made.has(key)) made.set(key, make(key));
  return made.get(key) as T;
}

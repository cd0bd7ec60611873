// One traced run or simulation of a formula, on the values in its form, with the workspace as the fallback host.

import type { SourceFormula } from "../../../../authoring/project/formula.js";
import { Project } from "../../../../authoring/project/project.js";
import { Runner, type RunSetup } from "../../../../authoring/run/runner.js";
import { simulateAccrual } from "../../../../authoring/simulate/accrual.js";
import { roleOf } from "../../../../authoring/simulate/drivers.js";
import { type Call, SimulationError } from "../../../../authoring/simulate/simulation.js";
import { simulateTimeCard } from "../../../../authoring/simulate/time-rule.js";
import { Recorder } from "../../../../authoring/trace/replay.js";
import type { Engine } from "../../../../runtime/api.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import type { FormulaError, SourceLocation } from "../../../../runtime/errors.js";
import type { TraceEvent } from "../../../../runtime/trace.js";
import { FormulaDate } from "../../../../runtime/values/date.js";
import { scenarioOf } from "../../model/fields.js";
import { type CallLabel, type SimulationInput, toTimeCard } from "../../model/simulation.js";
import { withItems } from "../../protocol.js";
import type { Job, JobResult, RunError } from "./job.js";
import { remoteHost } from "./remote-host.js";
import { withValueSetRows } from "./value-sets.js";

const LONGEST_LOG = 1000;
const PROGRESS_MILLISECONDS = 100;
/** The first statements are all reported, as any of them may be the one that waits for the host. */
const ALWAYS_REPORTED = 2000;

type Report = (at: SourceLocation) => void;
type Outcome = Omit<JobResult, "files" | "log">;

/** Says where the run stands, since a worker that is stopped can say nothing more. */
class ReportingRecorder extends Recorder {
  // A private field stays out of the result.
  readonly #report: Report;

  constructor(report: Report) {
    super();
    this.#report = report;
  }

  override record(event: TraceEvent): void {
    super.record(event);
    if (event.kind === "statement") this.#report(event);
  }
}

function throttled(report: Report): Report {
  let [count, due] = [0, 0];
  return ({ formula, line, column }) => {
    if (++count > ALWAYS_REPORTED && performance.now() < due) return;
    due = performance.now() + PROGRESS_MILLISECONDS;
    report({ formula, line, column });
  };
}

/** Throws if the run cannot start. */
export async function runJob(
  engine: Engine,
  job: Job,
  catalog: Catalog | undefined,
  report: Report,
): Promise<JobResult> {
  const project = new Project();
  for (const { file, source, options, items } of job.formulas) {
    project.set(file, source, { ...options, catalog: withItems(catalog, items) });
  }
  const called = new Set<string>();
  const findVersions = (name: string) => {
    const versions = project.versionsOf(name, job.file);
    for (const { file } of versions) called.add(file);
    return versions;
  };
  const formula = project.get(job.file) as SourceFormula;
  const scenario = scenarioOf(job.data);
  const [log, notes]: string[][] = [[], []];
  let logged = 0;
  const setup: RunSetup = {
    // Each call of a simulation has a date of its own, which picks a version.
    versions: job.simulation && job.remote ? findVersions(formula.inspection.name) : [formula],
    scenario: job.page ? await withValueSetRows(scenario, job.page, (note) => notes.push(note)) : scenario,
    findVersions,
    log: (text) => ++logged <= LONGEST_LOG && log.push(text),
    fallbackHost: job.remote && remoteHost(job.remote, job.page as string),
    hasDates: job.remote !== undefined,
  };
  const outcome = job.simulation
    ? await simulate(engine, setup, job.simulation, job.tracedCall, throttled(report))
    : await runOnce(engine, setup, throttled(report));
  if (logged > LONGEST_LOG) log.push(`… and ${logged - LONGEST_LOG} more lines`);
  return { ...outcome, files: [...called], log, notes: [...notes, ...outcome.notes] };
}

async function runOnce(engine: Engine, setup: RunSetup, report: Report): Promise<Outcome> {
  const runner = new Runner(setup);
  const recording = new ReportingRecorder(report);
  const { outputs, error } = await runner.run(engine, { trace: recording });
  return { ...outcomeOf(runner, recording, error), outputs };
}

async function simulate(
  engine: Engine,
  setup: RunSetup,
  input: SimulationInput,
  traced: number | undefined,
  report: Report,
): Promise<Outcome> {
  const calls: CallLabel[] = [];
  let latest = new Recorder();
  let chosen: { call: Call; recording: Recorder } | undefined;
  const traceOf = (call: Call) => {
    latest = new ReportingRecorder(report);
    calls.push(labelOf(call));
    if (call.index === traced) chosen = { call, recording: latest };
    return latest;
  };
  try {
    const options = { engine, traceOf };
    const { columns, rows, notes } =
      "card" in input
        ? await simulateTimeCard(setup, toTimeCard(input.card), options)
        : await simulateAccrual(
            setup,
            { ...input.plan, from: FormulaDate.from(input.plan.from), to: FormulaDate.from(input.plan.to) },
            options,
          );
    return {
      ...outcomeOf(chosen?.call.runner ?? new Runner(setup), chosen?.recording ?? new Recorder()),
      table: { calls, columns, rows: rows.map(({ cells, calls }) => ({ cells, calls: calls.map(labelOf) })) },
      call: chosen && labelOf(chosen.call),
      notes: notes.map(({ message }) => message),
    };
  } catch (error) {
    if (!(error instanceof SimulationError && error.failure)) throw error;
    return { ...outcomeOf(error.call.runner, latest, error.failure), call: labelOf(error.call) };
  }
}

function outcomeOf({ host }: Runner, recording: Recorder, error?: FormulaError): Outcome {
  return {
    error: error && plainError(error),
    isUngiven: Boolean(error && host.missing.hint(error)),
    recording,
    standIns: [...new Set(recording.events.map(({ formula }) => formula))].filter((name) => host.isStandIn(name)),
    notes: [...host.unused().map(({ reason }) => reason), ...host.missing.notes(error)],
    asked: host.missing.cellPaths,
  };
}

function labelOf({ index, label, runner }: Call): CallLabel {
  const { name, type } = runner.formula.inspection;
  return { index, label, formula: name, role: roleOf(type)?.replaceAll("_", " ") };
}

function plainError({ code, reason, formula, line, column, callers, missing, variable }: FormulaError): RunError {
  return { code, reason, formula, line, column, callers, missing, variable };
}

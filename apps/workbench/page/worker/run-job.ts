// One traced run of a formula, on the values in its form, with the workspace as the fallback host.

import type { SourceFormula } from "../../../../authoring/project/formula.js";
import { Project } from "../../../../authoring/project/project.js";
import { Runner } from "../../../../authoring/run/runner.js";
import { Recorder } from "../../../../authoring/trace/replay.js";
import type { Engine } from "../../../../runtime/api.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import type { FormulaError, SourceLocation } from "../../../../runtime/errors.js";
import type { TraceEvent } from "../../../../runtime/trace.js";
import { scenarioOf } from "../../model/fields.js";
import { withItems } from "../../protocol.js";
import type { Job, JobResult, RunError } from "./job.js";
import { remoteHost } from "./remote-host.js";

const LONGEST_LOG = 1000;
const PROGRESS_MILLISECONDS = 100;

/** Says from time to time where the run stands, since a worker that is stopped can say nothing more. */
class ReportingRecorder extends Recorder {
  #due = 0;
  readonly #report: (at: SourceLocation) => void;

  constructor(report: (at: SourceLocation) => void) {
    super();
    this.#report = report;
  }

  override record(event: TraceEvent): void {
    super.record(event);
    // The first statements are all reported, as any of them may be the one that waits for the host.
    if (event.kind !== "statement" || (this.dropped > 0 && performance.now() < this.#due)) return;
    this.#due = performance.now() + PROGRESS_MILLISECONDS;
    this.#report({ formula: event.formula, line: event.line, column: event.column });
  }
}

/** Throws if the run cannot start. */
export async function runJob(
  engine: Engine,
  job: Job,
  catalog: Catalog | undefined,
  report: (at: SourceLocation) => void,
): Promise<JobResult> {
  const project = new Project();
  for (const { file, source, options, items } of job.formulas)
    project.set(file, source, { ...options, catalog: withItems(catalog, items) });
  const called = new Set<string>();
  const findVersions = (name: string) => {
    const versions = project.versionsOf(name, job.file);
    for (const { file } of versions) called.add(file);
    return versions;
  };
  const log: string[] = [];
  let logged = 0;
  const runner = new Runner({
    versions: [project.get(job.file) as SourceFormula],
    scenario: scenarioOf(job.data),
    findVersions,
    log: (text) => ++logged <= LONGEST_LOG && log.push(text),
    fallbackHost: job.remote && remoteHost(job.remote),
    hasDates: job.remote !== undefined,
  });
  const recording = new ReportingRecorder(report);
  const { outputs, error } = await runner.run(engine, { trace: recording });

  const { host } = runner;
  if (logged > LONGEST_LOG) log.push(`… and ${logged - LONGEST_LOG} more lines`);
  return {
    files: [...called],
    outputs,
    error: error && plainError(error),
    isUngiven: Boolean(error && host.missing.hint(error)),
    recording,
    standIns: [...new Set(recording.events.map(({ formula }) => formula))].filter((name) => host.isStandIn(name)),
    log,
    notes: [...host.unused().map(({ reason }) => reason), ...host.missing.notes(error)],
    asked: host.missing.cellPaths,
  };
}

function plainError({ code, reason, formula, line, column, callers, missing }: FormulaError): RunError {
  return { code, reason, formula, line, column, callers, missing };
}

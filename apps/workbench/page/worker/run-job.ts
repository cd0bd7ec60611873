// One traced run of a formula, on the values in its form, with the workspace as the fallback host.

import { latestFirst, SourceFormula } from "../../../../authoring/project/formula.js";
import { Runner } from "../../../../authoring/run/runner.js";
import { analyse } from "../../../../compiler/index.js";
import { itemName } from "../../../../hrms/names.js";
import { withProductSignatures } from "../../../../hrms/product/signatures.js";
import type { Engine } from "../../../../runtime/api.js";
import type { FormulaError, SourceLocation } from "../../../../runtime/errors.js";
import type { TraceEvent } from "../../../../runtime/trace.js";
import { scenarioOf } from "../../model/fields.js";
import { Recorder } from "../../model/replay.js";
import type { Job, JobFormula, JobResult, RunError } from "./job.js";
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
export async function runJob(engine: Engine, job: Job, report: (at: SourceLocation) => void): Promise<JobResult> {
  const loaded = new Map<string, SourceFormula>();
  const load = ({ file, source, options }: JobFormula): SourceFormula => {
    const formula =
      loaded.get(file) ??
      new SourceFormula(
        options.name,
        source,
        analyse(source, withProductSignatures(source, options)),
        options.effectiveFrom,
        options.effectiveTo,
      );
    loaded.set(file, formula);
    return formula;
  };
  const log: string[] = [];
  let logged = 0;
  const runner = new Runner({
    versions: job.formulas.filter(({ file }) => file === job.file).map(load),
    scenario: scenarioOf(job.data),
    findVersions: (name) =>
      job.formulas
        .filter(({ options }) => itemName(options.name) === itemName(name))
        .map(load)
        .sort(latestFirst),
    log: (text) => ++logged <= LONGEST_LOG && log.push(text),
    fallbackHost: job.remote && remoteHost(job.remote),
    hasDates: job.remote !== undefined,
  });
  const recording = new ReportingRecorder(report);
  const { outputs, error } = await runner.run(engine, { trace: recording });

  const { host } = runner;
  if (logged > LONGEST_LOG) log.push(`… and ${logged - LONGEST_LOG} more lines`);
  return {
    files: [...loaded.keys()],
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

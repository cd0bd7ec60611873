// One traced run of a formula, on the values in its form, with the workspace as the fallback host.

import type { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { Runner } from "../../../../authoring/run/runner.js";
import type { Engine, Outputs } from "../../../../runtime/api.js";
import type { FormulaError } from "../../../../runtime/errors.js";
import type { Host } from "../../../../runtime/host.js";
import { createEngine } from "../../../../runtime/index.js";
import { SYSTEM_DATE, withValueAt } from "../../model/fields.js";
import { Recording, type Step, stepsOf } from "../../model/replay.js";
import type { Mapping } from "../../protocol.js";
import { addField, asLoaded, type Setup, scenarioOf } from "./form.js";
import { check, type OpenFormula, versionsOf } from "./formulas.js";
import { remoteHost } from "./remote-host.js";
import { request } from "./server.js";
import { IS_PLAYGROUND } from "./stored.js";
import { workspace } from "./workspace.js";

/** A formula as it was when it ran. */
export interface Ran {
  readonly formula: OpenFormula;
  readonly checked: CheckedSource;
}

export interface Run {
  readonly setup: Setup;
  /** With the clock's time in it, so that the run can be repeated. */
  readonly given: Mapping;
  /** The first formula, then those that it can call. */
  readonly sources: readonly Ran[];
  readonly outputs?: Outputs;
  readonly error?: FormulaError;
  /** Whether the error came of a value that nobody gave. */
  readonly isUngiven: boolean;
  readonly recording: Recording;
  /** Those of stand-ins, which have no text to show, are left out. */
  readonly steps: readonly Step[];
  readonly log: readonly string[];
  /** What was defaulted or passed over. */
  readonly notes: readonly string[];
}

const LONGEST_LOG = 1000;

let engine: Promise<Engine> | undefined;

/** Throws if the run cannot start. */
export async function execute(setup: Setup, signal: AbortSignal): Promise<Run> {
  if (IS_PLAYGROUND) return runOn(setup, signal);
  const day = String(scenarioOf(setup.given).date).slice(0, 10);
  const { run, contexts } = await request("start-run", { day, assignment: setup.assignment });
  // The server ends a forgotten run by itself.
  const end = () => request("end-run", { run }).catch(() => []);
  try {
    const done = await runOn(setup, signal, remoteHost(run, workspace.value?.catalog ?? {}), contexts);
    return { ...done, notes: [...done.notes, ...(await end())] };
  } catch (error) {
    await end();
    throw error;
  }
}

async function runOn(setup: Setup, signal: AbortSignal, remote?: Host, contexts: Mapping = {}): Promise<Run> {
  const { formula, checked, hints, fields } = setup;
  const now = new Date().toISOString().slice(0, 19);
  const given = fields.includes(SYSTEM_DATE) ? withValueAt(setup.given, SYSTEM_DATE.path, now) : setup.given;
  let data = given;
  for (const [name, value] of Object.entries(contexts)) data = withValueAt(data, ["contexts", name], value);

  const sources: Ran[] = [{ formula, checked }];
  const load = (callee: OpenFormula) => {
    const ran = sources.find((each) => each.formula.file === callee.file) ?? {
      formula: callee,
      checked: check(callee, hints),
    };
    if (!sources.includes(ran)) sources.push(ran);
    return asLoaded(callee, ran.checked);
  };
  const log: string[] = [];
  let logged = 0;
  const runner = new Runner({
    versions: [load(formula)],
    scenario: scenarioOf(data),
    findVersions: (name) => versionsOf(name).toReversed().map(load),
    log: (text) => ++logged <= LONGEST_LOG && log.push(text),
    fallbackHost: remote,
    hasDates: !IS_PLAYGROUND,
  });
  const recording = new Recording();
  engine ??= createEngine();
  const outcome = await runner.run(await engine, { trace: recording, signal });

  const { host } = runner;
  if (logged > LONGEST_LOG) log.push(`… and ${logged - LONGEST_LOG} more lines`);
  for (const path of host.missing.cellPaths) addField(formula, path);
  const steps = stepsOf(recording).filter(({ frame }) => !host.isStandIn(frame.formula));
  const notes = [...host.unused().map(({ reason }) => reason), ...host.missing.notes(outcome.error)];
  const isUngiven = Boolean(outcome.error && host.missing.hint(outcome.error));
  return { setup, given, sources, ...outcome, isUngiven, recording, steps, log, notes };
}

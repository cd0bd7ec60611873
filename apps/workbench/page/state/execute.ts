// Turns a formula's form into a job for the worker, and the job's result into a run that the page can show.

import type { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { type Step, stepsOf } from "../../../../authoring/trace/replay.js";
import { SYSTEM_DATE, scenarioOf, withValueAt } from "../../model/fields.js";
import type { Mapping } from "../../protocol.js";
import { request } from "../requests.js";
import { runInWorker } from "../worker/client.js";
import type { Job, JobResult } from "../worker/job.js";
import { addField, type Setup } from "./form.js";
import { formulas, type OpenFormula } from "./formulas.js";
import { check, optionsOf } from "./project.js";
import { IS_PLAYGROUND, IS_WORKSPACE } from "./stored.js";
import { catalog, effectiveDate, workspace } from "./workspace.js";

/** A formula as it was when it ran. */
export interface Ran {
  readonly formula: OpenFormula;
  readonly checked: CheckedSource;
}

export interface Run extends JobResult {
  readonly setup: Setup;
  /** With the clock's time in it, so that the run can be repeated. */
  readonly given: Mapping;
  /** The first formula, then those that it can call. */
  readonly sources: readonly Ran[];
  /** Those of stand-ins, which have no text to show, are left out. */
  readonly steps: readonly Step[];
}

/** Throws if the run cannot start, or is stopped. */
export async function execute(setup: Setup, signal: AbortSignal, tracedCall?: number): Promise<Run> {
  if (!IS_WORKSPACE) return runOn(setup, signal, { tracedCall });
  const day = String(scenarioOf(setup.given).date ?? effectiveDate.value).slice(0, 10);
  const { run, contexts } = await request("start-run", { day, assignment: setup.assignment });
  // The server ends a forgotten run by itself.
  const end = () => request("end-run", { run }).catch(() => []);
  const answers = workspace.value?.answers ?? {};
  const remote = { run, answers, infers: Boolean(setup.checked.options.infer) };
  try {
    const done = await runOn(setup, signal, { remote, tracedCall }, contexts);
    return { ...done, notes: [...done.notes, ...(await end())] };
  } catch (error) {
    // Stop must not wait for a server that is busy with the request that the run was waiting for.
    end();
    throw error;
  }
}

async function runOn(
  setup: Setup,
  signal: AbortSignal,
  more: Pick<Job, "remote" | "tracedCall">,
  contexts: Mapping = {},
): Promise<Run> {
  const { formula, checked, hints, fields, simulation } = setup;
  const now = new Date().toISOString().slice(0, 19);
  const given = fields.includes(SYSTEM_DATE) ? withValueAt(setup.given, SYSTEM_DATE.path, now) : setup.given;
  let data = given;
  for (const [name, value] of Object.entries(contexts)) data = withValueAt(data, ["contexts", name], value);

  const others = formulas.value.filter(({ file }) => file !== formula.file);
  const all = [formula, ...others].map((each) => ({
    file: each.file,
    source: each.source,
    options: optionsOf(each, hints),
    items: each.saved?.items,
  }));
  const page = IS_PLAYGROUND ? undefined : location.href;
  const result = await runInWorker(
    { file: formula.file, formulas: all, data, page, simulation, ...more },
    catalog.value,
    signal,
  );

  for (const path of result.asked) addField(formula, path);
  const called = others.filter(({ file }) => result.files.includes(file));
  const sources = [{ formula, checked }, ...called.map((each) => ({ formula: each, checked: check(each, hints) }))];
  const steps = stepsOf(result.recording).filter(({ frame }) => !result.standIns.includes(frame.formula));
  return { ...result, setup, given, sources, steps };
}

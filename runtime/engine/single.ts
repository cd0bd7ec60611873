// Runs of one row, with or without waiting for the host.

import { Status } from "../../vm/shared/layout.js";
import type { Inputs, Outputs } from "../api.js";
import { Failure } from "../errors.js";
import type { Formula, FormulaVersions } from "../format/formula.js";
import type { Contexts } from "../host.js";
import { stageRow } from "./inputs.js";
import { type Programs, pickVersion } from "./load/programs.js";
import type { Task } from "./load/task.js";
import type { HostRequest } from "./requests/request.js";
import { errorAtStart, prepareTask, Run } from "./run.js";
import { effectiveDateOf, type Settings } from "./settings.js";

/** Takes a task and runs it to its first stop. `endRun` must follow. */
export function beginRun(
  programs: Programs,
  settings: Settings,
  named: Formula | FormulaVersions,
  inputs: Inputs,
  contexts: Contexts,
  row?: number,
): Run {
  let task: Task | undefined;
  try {
    task = prepareTask(
      programs,
      pickVersion(named, effectiveDateOf(contexts)),
      settings,
      settings.steps,
      settings.memory,
    );
    stageRow(task, inputs);
  } catch (failure) {
    task?.program.returnTask(task);
    throw errorAtStart(failure, named.name, row);
  }
  const run = new Run(programs, settings, task, contexts, row);
  run.status = task.start();
  return run;
}

export function endRun({ task }: Run): void {
  task.program.returnTask(task);
}

export function finishRun(run: Run): Outputs {
  try {
    if (run.status !== Status.Return) run.advanceWithoutWaiting();
    return run.outputs();
  } catch (failure) {
    throw run.fail(failure);
  } finally {
    endRun(run);
  }
}

export async function finishRunAsync(run: Run): Promise<Outputs> {
  try {
    for (let question = run.advance(); question; question = run.advance()) {
      const promise = run.ask(question);
      if (promise) deliver(run, question, await unlessAborted(settled(promise), run.settings.options.signal));
    }
    return run.outputs();
  } catch (failure) {
    throw run.fail(failure);
  } finally {
    endRun(run);
  }
}

export type HostResponse = { readonly answer: unknown } | { readonly error: unknown };

export function settled(promise: PromiseLike<unknown>): Promise<HostResponse> {
  return Promise.resolve(promise).then(
    (answer) => ({ answer }),
    (error) => ({ error }),
  );
}

export function deliver(run: Run, question: HostRequest, reply: HostResponse): void {
  if ("error" in reply) run.reject(question, reply.error);
  else run.answer(question, reply.answer);
}

export function aborted(signal: AbortSignal): Failure {
  return new Failure("ABORTED", "the run was aborted").causedBy(signal.reason);
}

/** Thousands of runs may wait on one signal, which would warn of a leak if each listened to it. */
const waiting = new WeakMap<AbortSignal, Set<() => void>>();

/** The promise never rejects. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  if (signal.aborted) throw aborted(signal);
  const waiters = waiting.get(signal) ?? new Set();
  if (!waiting.has(signal)) {
    waiting.set(signal, waiters);
    signal.addEventListener("abort", () => {
      for (const wake of waiters) wake();
    });
  }
  return new Promise((resolve, reject) => {
    const wake = () => reject(aborted(signal));
    waiters.add(wake);
    promise.then((value) => {
      waiters.delete(wake);
      resolve(value);
    });
  });
}

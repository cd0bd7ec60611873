// `fastformula test` for a program, such as a test of the application that uses the formulas.

import { setImmediate } from "node:timers/promises";
import { hasPassed, summarise } from "../../authoring/testing/run-case.js";
import { type Message, quote, RequestError } from "../../authoring/text/errors.js";
import { renderDiagnostic } from "../../compiler/diagnostics/render.js";
import type { Engine } from "../../runtime/api.js";
import { createEngine } from "../../runtime/index.js";
import { ProjectReader } from "../project/workspaces.js";
import { findTests } from "./find.js";
import { runTestFiles, type TestListener } from "./run-tests.js";

export interface TestOptions {
  /** Only the cases whose names hold this text are run. */
  readonly filter?: string;
  /** Give one to set the limits of each run. */
  readonly engine?: Engine;
  /** Hears what was assumed or passed over in a file. */
  readonly onNote?: (note: string) => void;
  /** Stops after the case, or the block of a table's rows, that is running. */
  readonly signal?: AbortSignal;
}

export interface TestFailure {
  readonly name: string;
  /** The test file, or the table that holds the row. */
  readonly file: string;
  readonly line?: number;
  /** In one line: the first difference, or why the case could not be run. */
  readonly message: string;
  /** `name` is an output, or `error`. Values are spelled as in a formula. */
  readonly differences: readonly {
    readonly name: string;
    readonly index?: string;
    readonly expected: string;
    readonly actual: string;
  }[];
  /** What may explain it, as the command prints it: the run's error, its defaults and its log. */
  readonly details: readonly string[];
}

export interface TestResults {
  readonly passed: number;
  readonly failed: number;
  readonly failures: readonly TestFailure[];
}

/** Runs the cases of test files, formulas and folders. It throws if a path leads nowhere, or if there is no case to run. */
export async function runTests(paths: string | readonly string[], options: TestOptions = {}): Promise<TestResults> {
  const { filter, onNote, signal } = options;
  signal?.throwIfAborted();
  const all = [paths].flat();
  const files = findTests(all);
  const render = (message: Message): string => renderDiagnostic(message, message);
  const failures: TestFailure[] = [];
  let passed = 0;
  const listener: TestListener = {
    wantsDetails: true,
    beginFile() {},
    async endFile() {},
    add(result) {
      if (hasPassed(result)) return void passed++;
      const { name, place, mismatches, details } = result;
      failures.push({
        name,
        file: place.file,
        line: place.line,
        message: summarise(result),
        differences: mismatches.map(({ name, index, expected, actual }) => ({
          name,
          ...(index && { index }),
          expected,
          actual,
        })),
        details: details.map(render),
      });
    },
    async flush() {
      // Cases seldom wait for anything, so a timer that aborts would otherwise never fire.
      if (signal) await setImmediate();
      signal?.throwIfAborted();
    },
  };
  const engine = options.engine ?? (await createEngine());
  const reader = new ProjectReader(({ message }) => onNote?.(message), all);
  await runTestFiles(files, { engine, reader, filter, listener }).finally(() => reader.close());
  if (passed + failures.length > 0) return { passed, failed: failures.length, failures };
  throw new RequestError(
    files.length > 0 && filter ? `no case has ${quote(filter)} in its name` : `no test was found for ${all.join(", ")}`,
  );
}

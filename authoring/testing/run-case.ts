// This folder is `fastformula test` without its files: it reads cases from a document (read-tests.ts), runs one, and
// compares what came with what was expected (compare.ts). Finding files and streaming tables of cases are in node/testing.

import { nearest } from "../../compiler/index.js";
import type { Place } from "../../hrms/problems.js";
import type { Engine } from "../../runtime/api.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { TraceRecorder } from "../../runtime/trace.js";
import { RunTrace } from "../run/run-trace.js";
import type { Runner } from "../run/runner.js";
import type { Named } from "../scenario/scenario.js";
import { toValue } from "../scenario/values.js";
import { FileError, type Message, plural } from "../text/errors.js";
import { compare, type ExpectedOutput, type Mismatch, nameOf } from "./compare.js";
import type { Coverage } from "./coverage.js";
import type { Expectation } from "./read-tests.js";

/** What became of a case, or of one row of a table of cases. */
export interface CaseResult {
  readonly name: string;
  readonly place: Place;
  readonly mismatches: readonly Mismatch[];
  /** Why it could not be run, in one line. */
  readonly mistake?: string;
  /** What may explain a failure: the run's error, its defaults, its log. */
  readonly details: readonly Message[];
  readonly trace?: RunTrace;
}

export interface CaseOptions {
  readonly engine: Engine;
  readonly trace?: boolean;
  readonly traceLimit?: number;
  readonly coverage?: Coverage;
}

export function hasPassed({ mismatches, mistake }: CaseResult): boolean {
  return mismatches.length === 0 && mistake === undefined;
}

/** A failure in one line. */
export function summarise({ mismatches: [first, ...rest], mistake }: CaseResult): string {
  if (mistake !== undefined) return mistake;
  const more = rest.length > 0 ? `, and ${plural(rest.length, "more difference")}` : "";
  return `${nameOf(first)}: expected ${first.expected}, got ${first.actual}${more}`;
}

/** Throws if the case itself has a mistake. */
export async function runCase(
  expects: Extract<Expectation, { kind: "outputs" | "error" }>,
  runner: Runner,
  options: CaseOptions,
): Promise<Omit<CaseResult, "name" | "place">> {
  const expected =
    expects.kind === "error"
      ? expects.code
      : [...expects.outputs.values()].map((each) => readExpected(each, runner.outputs));
  const trace = options.trace ? new RunTrace(runner, options.traceLimit) : undefined;
  const { outputs, error } = await runner.run(options.engine, {
    trace: both(trace, options.coverage?.recorderFor(runner)),
  });
  checkForTypos(runner);
  const mismatches = compare(expected, error ?? outputs);
  if (mismatches.length === 0) return { mismatches, details: [] };
  const notes = runner.notes(error).filter(({ severity, code }) => severity === "note" || code !== undefined);
  return { mismatches, details: [...(error ? [runner.explain(error, "test")] : []), ...notes], trace };
}

/**
 * A misspelt name would take a default, and its case could pass without testing what it says. Call this after the run,
 * when every called formula is known.
 */
export function checkForTypos({ host }: Runner): void {
  const typos = host.unused().filter(({ hint }) => hint !== undefined);
  if (typos.length > 0) throw new AggregateError(typos);
}

function readExpected(given: Named, outputs: Formula["outputs"]): ExpectedOutput {
  const output = outputs.find(({ name }) => name.toUpperCase() === given.name.toUpperCase());
  if (output) return { name: output.name, value: toValue(given, output.type, output.name), place: given.place };
  const names = outputs.map(({ name }) => name);
  const meant = nearest(given.name, names);
  const hint = meant ? `did you mean ${meant}?` : `it returns ${names.join(", ") || "nothing"}`;
  throw new FileError(given.place(), `the formula never returns ${given.name}`, hint);
}

export function both(first: TraceRecorder | undefined, second: TraceRecorder | undefined): TraceRecorder | undefined {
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

// What the page and its worker say to each other. Formulas run in the worker, so that a long run never freezes the page,
// and so that Stop can end one wherever it stands.

import type { Recording } from "../../../../authoring/trace/replay.js";
import type { CompileOptions } from "../../../../compiler/options.js";
import type { Outputs } from "../../../../runtime/api.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import type { FormulaError, SourceLocation } from "../../../../runtime/errors.js";
import type { CallLabel, ResultTable, SimulationInput } from "../../model/simulation.js";
import type { Answers, Mapping } from "../../protocol.js";
import type { Wire } from "../../wire.js";

export interface JobFormula {
  readonly file: string;
  readonly source: string;
  readonly options: Omit<CompileOptions, "catalog">;
  /** Those that it has otherwise than the catalog does. */
  readonly items?: Catalog["items"];
}

/** A run that the server has opened, to answer from the workspace. */
export interface Remote {
  readonly run: string;
  readonly answers: Answers;
  /** Whether stand-ins may give the tables, lookups and messages that it lacks. */
  readonly infers: boolean;
}

export interface Job {
  /** The formula to run. */
  readonly file: string;
  /** All of the project's, of which only those that are called are compiled. */
  readonly formulas: readonly JobFormula[];
  /** In the form of a data file. */
  readonly data: Mapping;
  /** The page's address, if a server is behind it. */
  readonly page?: string;
  readonly remote?: Remote;
  /** With this, the formula is run as Oracle drives it. */
  readonly simulation?: SimulationInput;
  /** The index of the simulation's call to trace. One that fails is traced in any case. */
  readonly tracedCall?: number;
}

export type RunError = Pick<
  FormulaError,
  "code" | "reason" | "formula" | "line" | "column" | "callers" | "missing" | "variable"
>;

export interface JobResult {
  /** Those of the formulas that it can call. */
  readonly files: readonly string[];
  readonly outputs?: Outputs;
  readonly table?: ResultTable;
  /** Of a simulation, the call that the recording and any error are of. */
  readonly call?: CallLabel;
  readonly error?: RunError;
  /** Whether the error came of a value that nobody gave. */
  readonly isUngiven: boolean;
  readonly recording: Recording;
  /** The names of the formulas that were stood in for. */
  readonly standIns: readonly string[];
  readonly log: readonly string[];
  /** What was defaulted or passed over. */
  readonly notes: readonly string[];
  /** The paths of table values, lookups and messages that nobody gave. */
  readonly asked: readonly (readonly string[])[];
}

/** The catalog may be large, so it is sent only when it has changed. */
export type PageMessage = { readonly catalog: Catalog | undefined } | { readonly job: Job };

/** A result is sent as `Wire`, since a message would strip its numbers and dates of their classes. */
export type WorkerMessage = { readonly at: SourceLocation } | { readonly result: Wire } | { readonly refusal: string };

import type { FormulaError } from "./errors.js";
import type { Formula, FormulaVersions, Signature } from "./format/formula.js";
import type { Contexts, Host } from "./host.js";
import type { WorkingStorage } from "./storage.js";
import type { TraceRecorder } from "./trace.js";
import type { DateInput } from "./values/date.js";
import type { Input, NumberColumn, ScalarInput, Value } from "./values/value.js";

/** Names ignore case, and those that the formula does not declare are passed over. */
export type Inputs = Readonly<Record<string, Input>>;
/** Keyed as in `RETURN`. A name that was not set is left out. */
export type Outputs = Record<string, Value>;

/** A value for each row. `NaN` in a `Float64Array` is missing. */
export type Column<T = Input> = readonly T[] | NumberColumn;
export type Columns<Row = Inputs> = { readonly [Name in keyof Row]: Column<Row[Name]> };

/** The types that a formula's signature states, or else the most general. */
type Stated<S extends Signature, Part, Otherwise> = keyof S["inputs"] | keyof S["outputs"] extends never
  ? Otherwise
  : Part;
/** This lets an interface, a class with methods or a `Map` pass, though none has an index signature. */
type EachIs<Given, Wanted> =
  Given extends ReadonlyMap<string, unknown>
    ? ReadonlyMap<string, Wanted>
    : Given extends PromiseLike<unknown>
      ? never
      : { readonly [Name in keyof Given]: Given[Name] extends (...args: never) => unknown ? Given[Name] : Wanted };
/** A caller's own type parameter leaves a condition undecided, so `Inputs` and `Columns` stand beside them. */
type InputsOf<S extends Signature, Given> = Stated<S, S["inputs"], Inputs | (Given & object & EachIs<Given, Input>)>;
type OutputsOf<S extends Signature> = Stated<S, S["outputs"], Outputs>;
type RowsOf<S extends Signature, Given> = Stated<
  S,
  Columns<S["inputs"]> | readonly S["inputs"][],
  | Columns
  | readonly Inputs[]
  | (Given & (Given extends readonly (infer Row)[] ? readonly (object & EachIs<Row, Input>)[] : EachIs<Given, Column>))
>;

export interface Limits {
  /** Roughly, instructions. Slow ones count for more, so that the default of 200 million is about a second. */
  readonly steps?: number;
  /** Bytes of text, arrays and working storage. The default is 128 MiB. */
  readonly memory?: number;
  /** @internal What stands before `steps` or `memory` in the advice to raise one, if not `limits.`. */
  readonly optionPrefix?: string;
}

export interface EngineOptions {
  readonly host?: Host;
  /** The budgets of each run, and of each row of a batch. */
  readonly limits?: Limits;
  /**
   * Bytes of the VM's memory, for loaded formulas and all runs together, paused ones included. A run that would pass
   * it fails with `LIMIT_EXCEEDED`. Without it, the limit is 2 GiB.
   */
  readonly memoryLimit?: number;
  /** Refuses an unknown option or a misspelt method of the host, and makes every run strict. */
  readonly strict?: boolean;
  /**
   * `fastformula/vm.wasm` as a `WebAssembly.Module`, for a platform that refuses to compile bytes. Node's types lack
   * that name.
   */
  readonly module?: object;
}

export interface RunOptions {
  readonly contexts?: Contexts;
  /** The first value of the context `EFFECTIVE_DATE`, and `SESSION_DATE`. */
  readonly effectiveDate?: DateInput;
  /** `SYSDATE`, and the century of a two-digit year. The default is the clock's time in UTC. */
  readonly systemDate?: DateInput;
  /** Takes the place of the engine's host for this run. */
  readonly host?: Host;
  /** Runs that are given the same one share working storage and named values. */
  readonly storage?: WorkingStorage;
  readonly limits?: Limits;
  readonly trace?: TraceRecorder;
  /** Ends `runAsync` or `runBatchAsync` with `ABORTED`, whether it is working or waiting for its host. */
  readonly signal?: AbortSignal;
  /** Refuses an input, a context or an option that the formula does not know, with `INVALID_INPUT`. */
  readonly strict?: boolean;
}

export interface BatchOptions extends Omit<RunOptions, "contexts"> {
  /** Each is one value for all rows, or a column. */
  readonly contexts?: Readonly<Record<string, ScalarInput | Column<ScalarInput>>>;
  /**
   * Database items that the caller has already, each as a column or as one value for all rows. The host is asked for
   * one of these only where a formula has changed a context that it depends on.
   */
  readonly items?: Readonly<Record<string, ScalarInput | Column>>;
  /** The number of rows, needed only when there is no column to show it. */
  readonly rows?: number;
}

/** Iterating gives each row's outputs, or its error. */
export interface Batch<Row = Outputs> extends Iterable<Row | FormulaError> {
  readonly length: number;
  /** The errors of the rows that failed, in order. Each has its `row`. */
  readonly errors: readonly FormulaError[];
  /** Throws the row's error, if it failed. */
  row(index: number): Row;
  /** `undefined` stands where a row failed or did not return the name, which ignores case. */
  column<Name extends keyof Row & string>(name: Name): (Row[Name] | undefined)[];
  /**
   * A column of numbers as whole units of a decimal place: with 2 places, 12.5 is 1250. `NaN` stands where there is no
   * number. Throws a `RangeError` for one that has more places, or is too large for a double to hold exactly.
   */
  wholeUnits(name: keyof Row & string, places: number): Float64Array;
  /** A row that failed is `null`. */
  toJSON(): {
    rows: (Row | null)[];
    errors: Pick<FormulaError, "row" | "code" | "message" | "formula" | "line" | "column" | "variable">[];
  };
  /** @internal One row's value of an output, by its index among the formula's. */
  value(row: number, output: number): Value | undefined;
  /** @internal The line of the `RETURN` at which a row ended, unless it failed. */
  returnLine(row: number): number | undefined;
  /** @internal An output's numbers as coefficients and scales, with the scale -1 where `value` must be used. */
  readScaled(output: number, coefficients: Float64Array, scales: Int8Array): void;
}

export interface Engine {
  /** For a host that answers at once. Throws a `FormulaError`. */
  run<S extends Signature, Given = Inputs>(
    formula: Formula | Formula<S> | FormulaVersions<S>,
    inputs?: InputsOf<S, Given>,
    options?: RunOptions,
  ): OutputsOf<S>;
  /** Pauses whenever the host gives a promise. Any number of runs can be paused at once. */
  runAsync<S extends Signature, Given = Inputs>(
    formula: Formula | Formula<S> | FormulaVersions<S>,
    inputs?: InputsOf<S, Given>,
    options?: RunOptions,
  ): Promise<OutputsOf<S>>;
  /** Takes a column for each input, or an object for each row. A row that fails leaves the others intact. */
  runBatch<S extends Signature, Given = Columns>(
    formula: Formula | Formula<S> | FormulaVersions<S>,
    rows: RowsOf<S, Given>,
    options?: BatchOptions,
  ): Batch<OutputsOf<S>>;
  /** Runs many rows at once, and asks `host.items` once for all the items that the paused ones wait for. */
  runBatchAsync<S extends Signature, Given = Columns>(
    formula: Formula | Formula<S> | FormulaVersions<S>,
    rows: RowsOf<S, Given>,
    options?: BatchOptions,
  ): Promise<Batch<OutputsOf<S>>>;
}

// The one way to run a formula with stand-ins. `run`, `run --input`, `test` and the workbench all come through here, so
// they cannot disagree. It needs neither Node nor a page.
//
// A front end finds the formula and reads the user's values into a scenario. The runner makes a host that answers from
// the scenario first, then from a fallback host such as a workspace's, and last from Oracle's product functions. The host
// keeps a list of all that nobody gave, from which the runner afterwards makes notes, and a hint for an error. Both are
// data, for the front end to show.

import { WorkspaceError } from "../../hrms/problems.js";
import { withCurrentRun } from "../../hrms/product/host.js";
import type { Batch, Column, Engine, Inputs, Outputs, RunOptions } from "../../runtime/api.js";
import { FormulaError } from "../../runtime/errors.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { Contexts } from "../../runtime/host.js";
import type { Input, Value } from "../../runtime/values/value.js";
import { findMisfits } from "../project/across.js";
import { inFile, type LoadedFormula, versionFor } from "../project/formula.js";
import type { InputOrigin } from "../scenario/missing-values.js";
import type { Scenario } from "../scenario/scenario.js";
import { runnable, ScenarioHost, type Surroundings } from "../scenario/scenario-host.js";
import { FileError, type Message, note, RequestError, warning } from "../text/errors.js";
import type { TracedSource } from "../trace/layout.js";
import { BatchItems, cellOf } from "./batch-items.js";

export interface RunSetup extends Surroundings {
  /** One version of the formula, or several with the latest first, of which each run's date picks one. */
  readonly versions: readonly LoadedFormula[];
  readonly scenario: Scenario;
}

export type Outcome =
  | { readonly outputs: Outputs; readonly error?: undefined }
  | { readonly outputs?: undefined; readonly error: FormulaError };

/** Values by name in upper case, which outrank the scenario's. */
export type GivenValues<T> = Record<"input" | "item" | "context", ReadonlyMap<string, T>>;

export interface SingleRunOptions extends Pick<RunOptions, "trace" | "signal" | "storage"> {
  readonly values?: Partial<GivenValues<Input>>;
}

export type BatchOutcome = Pick<Batch, "length" | "errors" | "row" | "value" | "readScaled">;

export class Runner {
  /** The latest version. */
  readonly formula: LoadedFormula;
  readonly host: ScenarioHost;
  private items: BatchItems | undefined;
  private prepared: { inputs: Inputs; options: RunOptions } | undefined;

  constructor(readonly setup: RunSetup) {
    [this.formula] = setup.versions;
    this.host = new ScenarioHost(setup.scenario, this.formula.inspection, setup);
    for (const { inspection } of setup.versions.slice(1)) this.host.vocabulary.addVersion(inspection);
  }

  /** What any version returns. */
  get outputs(): Formula["outputs"] {
    const all = this.setup.versions.flatMap((version) => version.compiled().outputs);
    return all.filter(
      ({ name }, index) => all.findIndex((each) => each.name.toUpperCase() === name.toUpperCase()) === index,
    );
  }

  /**
   * Checks the scenario against the formula, and throws a `FileError` if it does not fit. The first run does this if
   * nobody has. `supplied` are the names that each run will be given besides.
   */
  prepare(supplied?: ReadonlySet<string>): { inputs: Inputs; options: RunOptions } {
    this.prepared ??= this.host.prepare(supplied);
    return this.prepared;
  }

  async run(engine: Engine, { values, ...more }: SingleRunOptions = {}): Promise<Outcome> {
    const { inputs, options } = this.prepare();
    const contexts = { ...options.contexts, ...Object.fromEntries(values?.context ?? []) } as Contexts;
    const effectiveDate = "EFFECTIVE_DATE" in contexts ? undefined : options.effectiveDate;
    const settings = withCurrentRun(engine, { ...options, contexts, effectiveDate, ...more, async: true }, (run) =>
      this.host.forRun(run, (name) => values?.item?.get(name)),
    );
    const given = new Map([
      ...Object.entries(inputs).map(([name, value]) => [name.toUpperCase(), value] as const),
      ...(values?.input ?? []),
    ]);
    try {
      return { outputs: await engine.runAsync(runnable(this.setup.versions), Object.fromEntries(given), settings) };
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      rethrowIfOurs(error);
      return { error };
    }
  }

  /** A runner's batches come one after another, and have the same columns. */
  async runBatch(
    engine: Engine,
    rows: number,
    values: GivenValues<Column>,
    trace?: RunOptions["trace"],
  ): Promise<BatchOutcome> {
    const { host } = this;
    if (host.needsRun) return this.runRowByRow(engine, rows, values, trace);
    const { inputs: constants, options } = this.prepare();
    const inputs = new Map(values.input);
    for (const [name, value] of Object.entries(constants)) {
      if (value !== null && !inputs.has(name.toUpperCase())) inputs.set(name, new Array(rows).fill(value));
    }
    const contexts = new Map<string, unknown>([...Object.entries(options.contexts ?? {}), ...values.context]);
    this.items ??= new BatchItems(host, this.setup.versions, [...values.item.keys()]);
    const items = this.items.begin(values.item, rows, contexts);

    const method = host.isAsynchronous ? "runBatchAsync" : "runBatch";
    const batch = await engine[method](runnable(this.setup.versions), Object.fromEntries(inputs), {
      systemDate: options.systemDate,
      effectiveDate: contexts.has("EFFECTIVE_DATE") ? undefined : options.effectiveDate,
      contexts: Object.fromEntries(contexts) as Contexts,
      items,
      host: this.items.host,
      rows,
      trace,
    });
    for (const error of batch.errors) rethrowIfOurs(error);
    // A formula whose name was worked out in the run may be the first to need a run of its own.
    return batch.errors.length > 0 && host.needsRun ? this.runRowByRow(engine, rows, values, trace) : batch;
  }

  /** Each row has working storage of its own, which a host can reach only in a run of its own. */
  private async runRowByRow(
    engine: Engine,
    rows: number,
    columns: GivenValues<Column>,
    trace: RunOptions["trace"],
  ): Promise<BatchOutcome> {
    const results: Outputs[] = [];
    const errors: FormulaError[] = [];
    for (let row = 0; row < rows; row++) {
      const [input, item, context] = [columns.input, columns.item, columns.context].map(
        (named) => new Map([...named].map(([name, column]) => [name, cellOf(column, row)])),
      );
      const { outputs = {}, error } = await this.run(engine, { values: { input, item, context }, trace });
      results.push(outputs);
      if (error) errors.push(Object.assign(error, { row }));
    }
    const names = this.outputs.map(({ name }) => name);
    return {
      length: rows,
      errors,
      row: (row) => results[row],
      value: (row, output) => valueNamed(results[row], names[output]),
      readScaled: (_output, _coefficients, scales) => void scales.fill(-1, 0, rows),
    };
  }

  /** What the runs so far have defaulted or passed over. Give the error, if any, so that its cause is not told twice. */
  notes(error?: FormulaError): Message[] {
    return [
      ...this.host.unused().map(({ message, hint }) => warning(message, hint)),
      ...this.misfitCalls(),
      ...this.host.missing.notes(error).map((text) => note(text)),
    ];
  }

  /** The inputs and outputs that were passed over in silence, as Oracle would. A wrong type is the run's own error. */
  private misfitCalls(): Message[] {
    const { host } = this;
    const callers = [this.setup.versions, ...host.calledNames.map((name) => host.versionsOf(name))];
    const onDay = (versions: readonly LoadedFormula[]) =>
      host.day ? [versionFor(versions, host.day) ?? []].flat() : versions;
    const contexts = host.contextTypes;
    return [...new Set(callers.flatMap(onDay))].flatMap((caller) =>
      findMisfits(
        caller,
        (name) => (host.calledNames.includes(name.toUpperCase()) ? onDay(host.versionsOf(name)) : []),
        (name) => contexts.has(name.toUpperCase()),
      )
        .filter(({ code }) => code !== "CALL_TYPE_MISMATCH")
        .map((each) => inFile(caller, each)),
    );
  }

  /** The error at its line, with the chain of calls and what to add. */
  explain(error: FormulaError, origin: InputOrigin): Message {
    // A stand-in has no source that the user has seen, so its failure is shown at the call.
    const [place = error, ...callers] = [error, ...error.callers].filter(
      ({ formula }) => !this.host.isStandIn(formula),
    );
    const named = (name: string): LoadedFormula | undefined => versionFor(this.versionsOf(name), this.host.day);
    return inFile(named(place.formula) ?? this.formula, {
      severity: "error",
      code: error.code,
      message: error.reason,
      line: place.line,
      column: place.column,
      hint: this.host.missing.hint(error, origin),
      callers: callers.map(({ formula, line, column }) => ({ file: named(formula)?.file ?? formula, line, column })),
    });
  }

  /** Of a formula that has run. A bundle keeps none, and a stand-in has none. */
  sourceOf(name: string, effectiveFrom: string | undefined): TracedSource | undefined {
    const version = this.versionsOf(name).find(({ from }) => from === effectiveFrom);
    if (version?.source === undefined) return undefined;
    return { file: version.file, source: version.source, formula: version.compiled() };
  }

  versionsOf(name: string): readonly LoadedFormula[] {
    return name === this.formula.inspection.name ? this.setup.versions : this.host.versionsOf(name);
  }
}

/** A bad data file, or a called formula that does not compile, is found inside the host but is not the run's error. */
function rethrowIfOurs({ cause }: FormulaError): void {
  if (cause instanceof FileError || cause instanceof RequestError || cause instanceof WorkspaceError) throw cause;
}

/** An output, whatever the case of its name. */
export function valueNamed(outputs: Outputs, name: string): Value | undefined {
  const key = Object.hasOwn(outputs, name)
    ? name
    : Object.keys(outputs).find((each) => each.toUpperCase() === name.toUpperCase());
  return key === undefined ? undefined : outputs[key];
}

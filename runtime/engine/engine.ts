// The engine: one instance of the VM, the formulas loaded into it, and the four ways to run them.
//
//   load/       bytecode to the VM's operations, and the tasks that run them
//   memory/     JavaScript values to and from the VM's cells
//   requests/   what the VM stops for: items, tables, functions, formulas, logs and traces
//   batch/      many rows at once
//
// `run.ts` joins them, and is the place to start reading.

import { Status } from "../../vm/shared/layout.js";
import type { Batch, BatchOptions, Columns, Engine, EngineOptions, Inputs, Outputs, RunOptions } from "../api.js";
import { type Formula, type FormulaVersions, isRunnable } from "../format/formula.js";
import { runBatch, runBatchAsync } from "./batch/batch.js";
import { toColumns } from "./batch/columns.js";
import { Rows } from "./batch/rows.js";
import { firstContexts } from "./contexts.js";
import { Gathering, itemRequestOf } from "./gathering.js";
import { keysOf } from "./given.js";
import { Programs } from "./load/programs.js";
import { Machine } from "./memory/machine.js";
import { errorAtStart, Run, Stop } from "./run.js";
import { Settings } from "./settings.js";
import { checkEngineOptions, checkNames } from "./strict.js";
import { aborted, Pacer, settled } from "./waiting.js";

const NOTHING = Object.freeze({});

/** Make one and keep it: each reserves gigabytes of address space, though it uses little memory. */
export async function createEngine(options: EngineOptions = {}): Promise<Engine> {
  const { module, memoryLimit = Number.POSITIVE_INFINITY } = options;
  if (!(typeof memoryLimit === "number" && memoryLimit >= 0))
    throw new RangeError(`memoryLimit must be a number of bytes that is not negative, not ${memoryLimit}`);
  if (options.strict) checkEngineOptions(options);
  return new WasmEngine(await Machine.create(module, memoryLimit), options) as Engine;
}

/** @internal */
export class WasmEngine {
  private readonly programs: Programs;
  private readonly gathering = new Gathering();

  constructor(
    readonly machine: Machine,
    private readonly options: EngineOptions,
  ) {
    this.programs = new Programs(machine);
  }

  run(formula: Formula | FormulaVersions, inputs: Inputs = NOTHING, options: RunOptions = NOTHING): Outputs {
    const run = this.begin(formula, inputs, options, undefined);
    try {
      if (run.status !== Status.Return) run.advance();
      return run.outputs();
    } catch (failure) {
      throw run.fail(failure);
    } finally {
      run.end();
    }
  }

  async runAsync(
    formula: Formula | FormulaVersions,
    inputs: Inputs = NOTHING,
    options: RunOptions = NOTHING,
  ): Promise<Outputs> {
    const pacer = new Pacer(options.signal);
    const run = this.begin(formula, inputs, options, pacer);
    const { host } = run.settings;
    run.gathersItems = host.items !== undefined;
    try {
      for (let stop = run.advance(); stop !== Stop.End; stop = run.advance()) {
        if (stop === Stop.Rest) await pacer.rest();
        else if (stop === Stop.Item) run.deliver(await pacer.waitFor(this.gathering.ask(host, itemRequestOf(run))));
        else run.deliver(await pacer.waitFor(settled(run.promise as PromiseLike<unknown>)));
      }
      return run.outputs();
    } catch (failure) {
      throw run.fail(failure);
    } finally {
      run.end();
    }
  }

  runBatch(
    formula: Formula | FormulaVersions,
    given: Columns | readonly Inputs[],
    options: BatchOptions = NOTHING,
  ): Batch {
    try {
      const settings = this.settings(formula, options, undefined);
      return runBatch(settings, formula, rowsOf(settings, formula, given, options));
    } catch (failure) {
      throw errorAtStart(failure, formula?.name);
    }
  }

  async runBatchAsync(
    formula: Formula | FormulaVersions,
    given: Columns | readonly Inputs[],
    options: BatchOptions = NOTHING,
  ): Promise<Batch> {
    try {
      const settings = this.settings(formula, options, new Pacer(options.signal));
      return await runBatchAsync(settings, formula, rowsOf(settings, formula, given, options));
    } catch (failure) {
      throw errorAtStart(failure, formula?.name);
    }
  }

  private begin(
    formula: Formula | FormulaVersions,
    inputs: Inputs,
    options: RunOptions,
    pacer: Pacer | undefined,
  ): Run {
    try {
      const settings = this.settings(formula, options, pacer);
      if (settings.isStrict) checkNames(settings, formula, keysOf(inputs), options, false);
      return Run.begin(settings, formula, inputs, firstContexts(options.contexts, options.effectiveDate));
    } catch (failure) {
      throw errorAtStart(failure, formula?.name);
    }
  }

  private settings(formula: unknown, options: Omit<RunOptions, "contexts">, pacer: Pacer | undefined): Settings {
    if (!isRunnable(formula))
      throw new TypeError("the engine runs what compile() or a bundle's get() gives; this is neither");
    if (options.signal?.aborted) throw aborted(options.signal);
    return new Settings(this.programs, this.options, options, pacer);
  }
}

function rowsOf(
  settings: Settings,
  formula: Formula | FormulaVersions,
  given: Columns | readonly Inputs[],
  options: BatchOptions,
): Rows {
  const areObjects = Array.isArray(given) && given.length > 0;
  const keys = new Set(areObjects ? [] : keysOf(given));
  const columns = areObjects ? toColumns(formula, given, keys) : ((given ?? NOTHING) as Columns);
  if (settings.isStrict) checkNames(settings, formula, keys, options, true);
  return new Rows(columns, options, areObjects ? given.length : undefined);
}

import type { Batch, BatchOptions, Columns, Engine, EngineOptions, Inputs, Outputs, RunOptions } from "../api.js";
import { type Formula, type FormulaVersions, isRunnable } from "../format/formula.js";
import { BatchByRow } from "./batch/by-row.js";
import { runPackedBatch } from "./batch/packed.js";
import { Rows } from "./batch/rows.js";
import { Programs, pickVersion } from "./load/programs.js";
import { Machine } from "./memory/machine.js";
import { errorAtStart, type Run } from "./run.js";
import { effectiveDateOf, firstContexts, Settings } from "./settings.js";
import { aborted, beginRun, finishRun, finishRunAsync } from "./single.js";

const NOTHING = Object.freeze({});

/** Make one and keep it: each reserves gigabytes of address space, though it uses little memory. */
export async function createEngine(options: EngineOptions = {}): Promise<Engine> {
  return new WasmEngine(await Machine.create(options.module), options);
}

/** @internal */
export class WasmEngine implements Engine {
  private readonly programs: Programs;

  constructor(
    readonly machine: Machine,
    private readonly options: EngineOptions,
  ) {
    this.programs = new Programs(machine);
  }

  run(formula: Formula | FormulaVersions, inputs: Inputs = NOTHING, options: RunOptions = NOTHING): Outputs {
    return finishRun(this.begin(formula, inputs, options));
  }

  async runAsync(
    formula: Formula | FormulaVersions,
    inputs: Inputs = NOTHING,
    options: RunOptions = NOTHING,
  ): Promise<Outputs> {
    return finishRunAsync(this.begin(formula, inputs, options));
  }

  runBatch(formula: Formula | FormulaVersions, columns: Columns, options: BatchOptions = NOTHING): Batch {
    try {
      const settings = this.settings(formula, options);
      const rows = new Rows(columns, options);
      if (rows.hasDateColumn) return new BatchByRow(this.programs, settings, formula, rows).run();
      return runPackedBatch(this.programs, settings, pickVersion(formula, effectiveDateOf(rows.shared)), rows);
    } catch (failure) {
      throw errorAtStart(failure, formula?.name);
    }
  }

  async runBatchAsync(
    formula: Formula | FormulaVersions,
    columns: Columns,
    options: BatchOptions = NOTHING,
  ): Promise<Batch> {
    try {
      return await new BatchByRow(
        this.programs,
        this.settings(formula, options),
        formula,
        new Rows(columns, options),
      ).runAsync();
    } catch (failure) {
      throw errorAtStart(failure, formula?.name);
    }
  }

  private begin(formula: Formula | FormulaVersions, inputs: Inputs, options: RunOptions): Run {
    try {
      const settings = this.settings(formula, options);
      return beginRun(this.programs, settings, formula, inputs, firstContexts(options.contexts, options.effectiveDate));
    } catch (failure) {
      throw errorAtStart(failure, formula?.name);
    }
  }

  private settings(formula: unknown, options: Omit<RunOptions, "contexts">): Settings {
    if (!isRunnable(formula))
      throw new TypeError("the engine runs what compile() or a bundle's get() gives; this is neither");
    if (options.signal?.aborted) throw aborted(options.signal);
    return new Settings(this.options, options);
  }
}

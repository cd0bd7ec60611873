import { Field } from "../../vm/shared/layout.js";
import type { EngineOptions, RunOptions } from "../api.js";
import { Failure } from "../errors.js";
import type { Formula } from "../format/formula.js";
import type { Contexts, Host } from "../host.js";
import { FormulaDate } from "../values/date.js";
import { effectiveSecondsOf } from "./contexts.js";
import { matchHost } from "./load/host-match.js";
import type { Program } from "./load/program.js";
import type { Programs } from "./load/programs.js";
import type { Task } from "./load/task.js";
import { isMissing, toDate } from "./memory/convert.js";
import type { Pacer } from "./waiting.js";

const DEFAULT_STEPS = 200_000_000;
const DEFAULT_MEMORY = 128 * 2 ** 20;
/** No formula without a loop comes near this, in steps or in bytes. */
const AMPLE_LIMIT = 2 ** 20;
const UNIX_EPOCH = FormulaDate.of(1970, 1, 1);
const NO_HOST: Host = Object.freeze({});

/** The options of a run, or of all the rows of a batch, checked and with their defaults. */
export class Settings {
  readonly host: Host;
  /** Whether the VM keeps the host's reference data. A trace asks afresh, to show each answer as it comes. */
  readonly isHostDated: boolean;
  private readonly steps: number;
  private readonly memory: number;
  private clock: FormulaDate | undefined;

  constructor(
    readonly programs: Programs,
    private readonly engine: EngineOptions,
    readonly options: Omit<RunOptions, "contexts">,
    /** Only a run that may wait has one. */
    readonly pacer: Pacer | undefined,
  ) {
    this.host = options.host ?? engine.host ?? NO_HOST;
    this.isHostDated = this.host.dependsOnlyOnDate === true && options.trace === undefined;
    // Both are held to what the VM's counters can take.
    this.steps = Math.min(limit("steps", options.limits?.steps ?? engine.limits?.steps) ?? DEFAULT_STEPS, 2 ** 53);
    this.memory = Math.min(
      limit("memory", options.limits?.memory ?? engine.limits?.memory) ?? DEFAULT_MEMORY,
      2 ** 31 - 1,
    );
    this.clock = isMissing(options.systemDate)
      ? undefined
      : toDate(options.systemDate, { what: "option", name: "systemDate" });
  }

  /** The clock is read once, and only if a formula may ask. */
  get systemDate(): FormulaDate {
    this.clock ??= new FormulaDate(UNIX_EPOCH.seconds + Math.floor(Date.now() / 1000));
    return this.clock;
  }

  get isStrict(): boolean {
    return this.options.strict ?? this.engine.strict ?? false;
  }

  get hasTightLimits(): boolean {
    return Math.min(this.steps, this.memory) < AMPLE_LIMIT;
  }

  get optionPrefix(): string | undefined {
    return this.options.limits?.optionPrefix ?? this.engine.limits?.optionPrefix;
  }

  /** Loads a formula, and holds it against the host's catalog. */
  load(formula: Formula): Program {
    const program = this.programs.get(formula, this.options.trace !== undefined);
    const { catalog } = this.host;
    if (catalog && catalog !== program.matchedCatalog) {
      matchHost(formula.bytecode, catalog);
      program.matchedCatalog = catalog;
    }
    return program;
  }

  /** Takes a task for a formula, ready for its inputs. In a batch, `contexts` has every name that any row has. */
  takeTask(program: Program, contexts: Contexts): Task {
    const { host, isHostDated } = this;
    const { callsFormulas, mayChangeContexts, names } = program;
    const task = program.takeTask();
    task.setDouble(Field.StepBudget, this.steps);
    task.set(Field.MemoryBudget, this.memory);
    task.set(Field.HasListener, host.log ? 1 : 0);
    task.set(Field.ItemsFollowDateEarned, host.itemsFollowDateEarned ? 1 : 0);
    task.set(Field.SharesStorage, this.options.storage ? 1 : 0);
    task.set(Field.DatedHost, isHostDated ? this.programs.numberOf(host) : 0);
    if (isHostDated || mayChangeContexts) task.setDouble(Field.EffectiveDate, effectiveSecondsOf(contexts));
    if (program.readsClock || (isHostDated && callsFormulas)) task.set(Field.SystemDay, this.systemDate.dayNumber);
    let startingNames = 0;
    let position = 0;
    if (mayChangeContexts) for (const name in contexts) startingNames |= 1 << names.recent.find(name, position++);
    task.set(Field.StartingContexts, startingNames);
    return task;
  }
}

function limit(name: "steps" | "memory", value: number | undefined): number | undefined {
  if (value === undefined || (typeof value === "number" && value >= 0)) return value;
  throw new Failure("INVALID_INPUT", `limits.${name} must be a number that is not negative, not ${value}`);
}

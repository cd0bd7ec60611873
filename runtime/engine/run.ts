// One run of a formula and those that it calls. The VM stops whenever it needs something; this serves it and resumes
// it. No WebAssembly frame is open meanwhile, so a host may throw, take its time, or run formulas of its own.

import { Field, Status } from "../../vm/shared/layout.js";
import { Op } from "../../vm/shared/operations.js";
import type { Inputs, Outputs } from "../api.js";
import { Failure, FormulaError, type Position, type SourceLocation } from "../errors.js";
import type { Formula } from "../format/formula.js";
import type { OpcodeName } from "../format/opcodes.js";
import type { Contexts } from "../host.js";
import { WorkingStorage } from "../storage.js";
import type { TraceDetail } from "../trace.js";
import { Activation } from "./activation.js";
import type { Lanes } from "./batch/lanes.js";
import { CONTEXT_HANDLERS } from "./contexts.js";
import { explainFault, findUnset } from "./explain.js";
import { stageRow, writePendingInputs } from "./inputs.js";
import { matchHost } from "./load/host-match.js";
import type { Programs } from "./load/programs.js";
import { outOfMemory, type Task } from "./load/task.js";
import { readOutputs } from "./outputs.js";
import { outputsForCaller } from "./requests/calls.js";
import { callFunction } from "./requests/functions.js";
import { fetchItem, type Remembered } from "./requests/items.js";
import { acceptError, type Handler, type HostRequest, isPromise } from "./requests/request.js";
import { callService } from "./requests/services.js";
import { traceSite } from "./requests/tracing.js";
import type { Settings } from "./settings.js";

const REQUEST_STEPS = 100;
const TRACE_STEPS = 16;
const START: Position = { line: 1, column: 1 };

const HANDLERS: Partial<Record<OpcodeName, Handler>> = {
  ...CONTEXT_HANDLERS,
  BUILTIN: callService,
  CALL: callFunction,
};

/** Takes a task for a formula, ready for its inputs. */
export function prepareTask(
  programs: Programs,
  formula: Formula,
  settings: Settings,
  steps: number,
  bytes: number,
): Task {
  const program = programs.get(formula, settings.options.trace !== undefined);
  const { catalog } = settings.host;
  if (catalog && catalog !== program.matchedCatalog) {
    matchHost(formula.bytecode, catalog);
    program.matchedCatalog = catalog;
  }
  const task = program.takeTask();
  task.setBudgets(steps, bytes);
  if (program.readsClock) task.set(Field.SystemDay, settings.systemDate.dayNumber);
  return task;
}

/** For what goes wrong before the first instruction. Anything but a `Failure` is given back as it is. */
export function errorAtStart(failure: unknown, formula: string, row?: number): unknown {
  if (!(failure instanceof Failure)) return failure;
  const { line, column } = failure.position ?? START;
  return new FormulaError(failure, [{ formula, line, column }], row);
}

export class Run {
  activation: Activation;
  /** The task of the formula that is running now. */
  task: Task;
  readonly isTraced: boolean;
  /** The host's answers, where the run may need one again. */
  remembered: Map<string, Remembered> | undefined;
  /** Why the VM last stopped. */
  status: Status = Status.Done;
  /** Set if the row has been in a lane, and so may have had items already. */
  lanes: Lanes | undefined;
  private ownStorage: WorkingStorage | undefined;
  /** What the run keeps outside the VM. */
  private heldBytes = 0;
  /** The row of a batch that the root task was on, when the task runs many. */
  private readonly taskRow: number;

  constructor(
    private readonly programs: Programs,
    readonly settings: Settings,
    task: Task,
    readonly firstContexts: Contexts,
    readonly row: number | undefined,
  ) {
    this.activation = new Activation(task, firstContexts, task.program.formula.name, undefined);
    this.task = task;
    this.taskRow = task.get(Field.Row);
    this.isTraced = settings.options.trace !== undefined;
  }

  get storage(): WorkingStorage {
    this.ownStorage ??= this.settings.options.storage ?? new WorkingStorage();
    return this.ownStorage;
  }

  /** Serves the VM until the formula returns, or its task moves on to another row, or the host must be asked. */
  advance(): HostRequest | undefined {
    while (this.status !== Status.Done) {
      const { task, status } = this;
      if (!this.activation.caller && (status === Status.Return || task.get(Field.Row) !== this.taskRow)) break;
      if (status === Status.Request) {
        const question = this.serve(task);
        if (question) return question;
        this.proceed(task);
      } else if (status === Status.Inputs) {
        writePendingInputs(task);
        this.status = task.resumeAtEntry();
      } else if (status === Status.Return) {
        this.leave();
      } else {
        throw explainFault(task);
      }
    }
    return undefined;
  }

  /** The same, for a host that answers at once. */
  advanceWithoutWaiting(): void {
    for (let question = this.advance(); question; question = this.advance()) {
      const promise = this.ask(question);
      if (!promise) continue;
      promise.then(undefined, () => {});
      const reason = `the host gave a promise for ${question.what} ${question.name}; use runAsync or runBatchAsync to wait for it`;
      throw new Failure("HOST_ERROR", reason, question.name);
    }
  }

  /** Gives the host's promise, if it made one. Otherwise the run has moved on. */
  ask(question: HostRequest): PromiseLike<unknown> | undefined {
    let answer: unknown;
    try {
      answer = question.ask(this.settings.host);
      if (isPromise(answer)) return answer;
    } catch (error) {
      this.reject(question, error);
      return undefined;
    }
    this.answer(question, answer);
    return undefined;
  }

  answer(question: HostRequest, answer: unknown): void {
    const { task } = this;
    question.accept(answer);
    this.proceed(task);
  }

  reject(question: HostRequest, error: unknown): void {
    const { task } = this;
    acceptError(question, error);
    this.proceed(task);
  }

  outputs(): Outputs {
    return readOutputs(this.task);
  }

  /** Starts a called formula with what is left of the budgets. */
  enter(formula: Formula, inputs: Inputs, contexts: Contexts, name: string): void {
    const caller = this.task;
    const bytes = caller.get(Field.MemoryBudget) - caller.get(Field.MemoryUsed);
    try {
      this.task = prepareTask(this.programs, formula, this.settings, caller.stepsLeft, bytes);
    } catch (failure) {
      // The position is one in the callee, which is not in the chain yet.
      if (failure instanceof Failure)
        throw new Failure(failure.code, `in ${name}, ${failure.reason}`, failure.variable);
      throw failure;
    }
    this.activation = new Activation(this.task, contexts, name, this.activation);
    stageRow(this.task, inputs);
  }

  /** Counts memory that is kept outside the VM against the budget. */
  hold(bytes: number): void {
    this.heldBytes += bytes;
    if (bytes > 0 && this.heldBytes > this.task.get(Field.MemoryBudget) - this.task.get(Field.MemoryUsed))
      throw outOfMemory();
  }

  record(detail: TraceDetail, position?: Position): void {
    const { activation, row } = this;
    const { depth, task } = activation;
    this.settings.options.trace?.record(
      Object.assign(detail, locate(activation, position), row === undefined ? { depth } : { depth, row }),
      task.program.formula,
    );
  }

  /** Ends the run's called formulas, and gives a `Failure` its place. Anything else is given back as it is. */
  fail(failure: unknown): unknown {
    try {
      if (!(failure instanceof Failure)) return failure;
      const chain = [locate(this.activation, failure.position)];
      for (let caller = this.activation.caller; caller; caller = caller.caller) chain.push(locate(caller));
      this.record({ kind: "error", code: failure.code, reason: failure.reason }, failure.position);
      return new FormulaError(failure, chain, this.row, this.settings.optionPrefix);
    } finally {
      while (this.activation.caller) this.pop();
    }
  }

  private serve(task: Task): HostRequest | undefined {
    const { site } = task;
    task.stepsLeft -= site.traces ? TRACE_STEPS : REQUEST_STEPS + (site.stack?.depth ?? 0);
    const unset = site.stack && findUnset(task, site);
    if (unset) throw unset;
    if (site.op === Op.Fetch) return fetchItem(this, site);
    return site.traces ? traceSite(this, site) : (HANDLERS[site.instruction.op] as Handler)(this, site);
  }

  /** Resumes the task that was served, unless that started another. */
  private proceed(served: Task): void {
    this.status = this.task === served ? served.resume() : this.task.start();
  }

  private leave(): void {
    const outputs = outputsForCaller(this);
    const { stepsLeft } = this.task;
    this.pop();
    this.activation.calleeOutputs = outputs;
    this.task.stepsLeft = stepsLeft;
    this.status = this.task.resume();
  }

  private pop(): void {
    this.task.program.returnTask(this.task);
    this.activation = this.activation.caller as Activation;
    this.task = this.activation.task;
  }
}

function locate({ task }: Activation, position?: Position): SourceLocation {
  const { line, column } = position ?? task.site?.instruction ?? START;
  return { formula: task.program.formula.name, line, column };
}

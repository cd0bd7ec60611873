// One run of a formula, with those that it calls. The VM does all that is the formula's own business, and stops only
// when it needs the host. Each operation at which it can stop has a handler, made at the first stop, which knows its
// constants and types. The handler asks the host, puts the answer in the task, and resumes the VM. No WebAssembly frame
// is open meanwhile, so a host may throw, take its time, or run formulas of its own.
//
// In a packed batch the VM goes from row to row by itself, and one Run follows it.

import { Field, Status } from "../../vm/shared/layout.js";
import { Activation } from "../../vm/shared/records.js";
import type { Column, Inputs, Outputs } from "../api.js";
import { type DataError, Failure, FormulaError, type Position, type SourceLocation } from "../errors.js";
import type { Formula, FormulaVersions } from "../format/formula.js";
import type { Contexts } from "../host.js";
import type { TraceDetail } from "../trace.js";
import type { Input, Value } from "../values/value.js";
import type { Lanes } from "./batch/lanes.js";
import type { Rows } from "./batch/rows.js";
import { changedContexts, effectiveDateOf, reviewContexts } from "./contexts.js";
import { checkOperands, explainFault } from "./explain.js";
import { elementOf } from "./given.js";
import { stageRow, writePendingInputs } from "./inputs.js";
import type { Program } from "./load/program.js";
import { pickVersion } from "./load/programs.js";
import type { Task } from "./load/task.js";
import { outOfBudget } from "./memory/machine.js";
import { readOutputs } from "./outputs.js";
import { handlerFor } from "./requests/handlers.js";
import { acceptError, type HostRequest, isPromise } from "./requests/request.js";
import type { Settings } from "./settings.js";
import type { HostResponse } from "./waiting.js";

const START: Position = { line: 1, column: 1 };

/** Why `advance` came back. Only a run that may wait stops short of its end. */
export const enum Stop {
  /** The formula has returned, or every row of its task has. */
  End,
  /** It has worked for long enough, and the event loop should have a turn. */
  Rest,
  /** The host gave `promise` for `request`. */
  Promise,
  /** `request` is for an item, which is gathered with those of other runs. */
  Item,
  /** It is about to do what other rows can see, and an earlier row has not ended. */
  Turn,
}

/** For what goes wrong before the first instruction. Anything but a `Failure` is given back as it is. */
export function errorAtStart(failure: unknown, formula: string, row?: number): unknown {
  if (!(failure instanceof Failure)) return failure;
  const { line, column } = failure.position ?? START;
  return new FormulaError(failure, [{ formula, line, column }], row);
}

export class Run {
  /** Why the VM last stopped. */
  status: Status = Status.Done;
  request: HostRequest | undefined = undefined;
  promise: PromiseLike<unknown> | undefined = undefined;
  /** The arguments of the function that the host is running, and of the call that a trace is to record. */
  args: (Value | Input)[] | undefined = undefined;
  tracedArgs: (Value | undefined)[] | undefined = undefined;
  /** In a trace, for each depth of calls, the decision whose outcome is not yet known. */
  openDecisions: (Position | undefined)[] | undefined = undefined;
  /** Set if the row may have been in a lane, and so have had items already. */
  lanes: Lanes | undefined = undefined;
  gathersItems = false;
  hasTurn = true;
  /** While the task runs many rows: the batch's index of its first, and the column of each input. */
  private firstRow = 0;
  private columns: readonly (Column | undefined)[] | undefined = undefined;
  /** Why items had no row and formulas cannot be called. The VM remembers a reason by its place here, from 1. */
  private reasons: (DataError | Failure)[] | undefined = undefined;
  /** The programs that the row may call, which must stay loaded. */
  private linked: Program[] | undefined = undefined;
  /** What the row has added to a caller's storage. */
  private heldBytes = 0;
  private isEnded = false;

  constructor(
    readonly settings: Settings,
    readonly task: Task,
    /** A row of a packed batch has none until they are needed. */
    private starting: Contexts | undefined,
    readonly rows: Rows | undefined,
    public row: number | undefined,
  ) {}

  /** Takes a task, and runs one row to its first stop. `end` must follow. */
  static begin(
    settings: Settings,
    named: Formula | FormulaVersions,
    inputs: Inputs,
    contexts: Contexts,
    rows?: Rows,
    row?: number,
  ): Run {
    const task = settings.takeTask(settings.load(pickVersion(named, effectiveDateOf(contexts))), contexts);
    try {
      stageRow(task, inputs);
    } catch (failure) {
      task.program.returnTask(task);
      throw failure;
    }
    const run = new Run(settings, task, contexts, rows, row);
    run.status = task.start();
    return run;
  }

  /** Has the task run many rows, from columns. Without them, its present row is its last. */
  follow(columns?: readonly (Column | undefined)[], firstRow = 0): void {
    this.columns = columns;
    this.firstRow = firstRow;
  }

  end(): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.unlink();
    this.task.program.returnTask(this.task);
  }

  get startingContexts(): Contexts {
    this.starting ??= (this.rows as Rows).contextsAt(this.row as number);
    return this.starting;
  }

  /** Those that the host is to get now. */
  get contexts(): Contexts {
    const starting = this.startingContexts;
    return this.task.get(Field.Contexts) === 0 ? starting : changedContexts(this.task, starting);
  }

  /** Whether the VM has learnt that a changed context is as it was at the start. */
  reviewContexts(): boolean {
    return this.task.get(Field.HasUnseenContexts) !== 0 && reviewContexts(this.task, this.startingContexts);
  }

  /** Serves the VM for as long as it can without waiting. */
  advance(): Stop {
    const { task } = this;
    const { pacer } = this.settings;
    for (let { status } = this; status !== Status.Done; status = this.status) {
      if (this.columns !== undefined && this.firstRow + task.get(Field.Row) !== this.row) this.moveToRow();
      if (pacer?.isDue(status === Status.Slice)) return Stop.Rest;
      if (status === Status.Request) {
        const stop = this.serve();
        if (stop !== undefined) return stop;
      } else if (status === Status.Return) {
        break;
      } else if (status === Status.Inputs) {
        this.writeInputs();
      } else if (status === Status.Slice) {
        this.status = task.retry();
      } else {
        throw explainFault(task, this.reasons);
      }
    }
    return Stop.End;
  }

  /** Takes the response to the request for which it waited. */
  deliver(response: HostResponse): void {
    const request = this.request as HostRequest;
    this.status =
      "error" in response ? acceptError(this, request, response.error) : request.accept(this, response.answer);
  }

  outputs(): Outputs {
    return readOutputs(this.task);
  }

  /** Gives the number by which the VM knows the reason. */
  keepReason(reason: DataError | Failure): number {
    this.reasons ??= [];
    return this.reasons.push(reason);
  }

  link(program: Program): void {
    this.linked ??= [];
    this.linked.push(program);
    program.users++;
    program.isLinkedByDate ||= this.settings.isHostDated;
    if (program.readsClock) this.task.set(Field.SystemDay, this.settings.systemDate.dayNumber);
  }

  /** Counts memory that is kept outside the VM against the budget. */
  hold(bytes: number): void {
    this.heldBytes += bytes;
    if (bytes > 0 && this.heldBytes > this.task.get(Field.MemoryBudget) - this.task.get(Field.MemoryUsed))
      throw outOfBudget("memory");
  }

  get depth(): number {
    return this.task.machine.wordOf(this.task.get(Field.Activation), Activation.Depth);
  }

  record(detail: TraceDetail, position?: Position): void {
    const { task, row, depth } = this;
    const place = locate(task.running, task.get(Field.Counter), position);
    this.settings.options.trace?.record(
      Object.assign(detail, place, row === undefined ? { depth } : { depth, row }),
      task.running.formula,
    );
  }

  /** Gives a `Failure` its place. Anything else is given back as it is. */
  fail(failure: unknown): unknown {
    if (!(failure instanceof Failure)) return failure;
    const { task } = this;
    const { machine } = task;
    const chain = [locate(task.running, task.get(Field.Counter), failure.position)];
    let caller = machine.wordOf(task.get(Field.Activation), Activation.Caller);
    for (; caller !== 0; caller = machine.wordOf(caller, Activation.Caller)) {
      const program = task.programAt(machine.wordOf(caller, Activation.Program));
      chain.push(locate(program, machine.wordOf(caller, Activation.Counter)));
    }
    this.record({ kind: "error", code: failure.code, reason: failure.reason }, failure.position);
    return new FormulaError(failure, chain, this.row, this.settings.optionPrefix);
  }

  private serve(): Stop | undefined {
    const { task } = this;
    const { running } = task;
    const index = running.indexAt(task.get(Field.Counter));
    checkOperands(task, running.ops[index]);
    running.handlers[index] ??= handlerFor(running, index);
    const handler = running.handlers[index];
    if (handler.isSeenByOtherRows) {
      if (!this.hasTurn) return Stop.Turn;
      if (this.row !== undefined) this.settings.options.storage?.onRow?.(this.row);
    }
    const status = handler.serve(this);
    if (status !== undefined) {
      this.status = status;
      return undefined;
    }
    const request = handler as HostRequest;
    this.request = request;
    return this.gathersItems && request.what === "item" ? Stop.Item : this.ask(request);
  }

  private ask(request: HostRequest): Stop | undefined {
    let answer: unknown;
    let isWaiting: boolean;
    try {
      answer = request.ask(this);
      isWaiting = isPromise(answer);
    } catch (error) {
      this.status = acceptError(this, request, error);
      return undefined;
    }
    if (!isWaiting) {
      this.status = request.accept(this, answer);
      return undefined;
    }
    this.promise = answer as PromiseLike<unknown>;
    if (this.settings.pacer) return Stop.Promise;
    this.promise.then(undefined, () => {});
    const name = request.nameIn(this);
    const reason = `the host gave a promise for ${request.what} ${name}; use runAsync or runBatchAsync to wait for it`;
    throw new Failure("HOST_ERROR", reason, name);
  }

  private writeInputs(): void {
    const { task, columns } = this;
    for (let input = 0; columns && input < task.given.length; input++) {
      const column = columns[input];
      task.given[input] = column && elementOf(column, this.row as number);
    }
    writePendingInputs(task);
    this.status = task.resumeAtEntry();
  }

  private moveToRow(): void {
    this.row = this.firstRow + this.task.get(Field.Row);
    this.starting = this.reasons = this.openDecisions = undefined;
    this.heldBytes = 0;
    this.unlink();
  }

  private unlink(): void {
    while (this.linked !== undefined && this.linked.length > 0) (this.linked.pop() as Program).users--;
  }
}

function locate(program: Program, counter: number, position?: Position): SourceLocation {
  const { line, column } = position ?? program.ops[program.indexAt(counter)]?.instruction ?? START;
  return { formula: program.formula.name, line, column };
}

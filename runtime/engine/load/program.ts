// A formula loaded into one engine: its operations, what they need of the host, and its idle tasks.

import { Field, SMALLEST_CHUNK } from "../../../vm/shared/layout.js";
import { OPERATION_SIZE, Op } from "../../../vm/shared/operations.js";
import type { Catalog } from "../../catalog.js";
import { OVERLOADS } from "../../format/builtins/index.js";
import { DIALECTS, type DialectRules } from "../../format/dialects.js";
import type { Formula } from "../../format/formula.js";
import { isArrayType } from "../../format/types.js";
import { asKey, type Key, outputKey, RecentKeys } from "../keys.js";
import type { Machine } from "../memory/machine.js";
import type { Handler } from "../requests/request.js";
import { type FrameLayout, isFetched, type VariableSlot } from "./frame.js";
import { type Image, writeImage } from "./image.js";
import { type Calls, type Inlining, inlineCalls, plainCallsIn } from "./inline.js";
import { lower } from "./lower.js";
import type { LoweredOp } from "./lowered.js";
import type { Names } from "./names.js";
import type { Programs } from "./programs.js";
import { Task } from "./task.js";

const IDLE_TASKS_KEPT = 4;

export class Program {
  readonly machine: Machine;
  readonly names: Names;
  /** The number of the formula's name. */
  readonly name: number;
  readonly rules: DialectRules;
  readonly ops: readonly LoweredOp[];
  /** For each operation at which the VM has stopped, what serves it. */
  readonly handlers: (Handler | undefined)[];
  readonly layout: FrameLayout;
  /** The inputs that the code uses, and the items and globals. */
  readonly inputs: readonly VariableSlot[];
  readonly fetched: readonly VariableSlot[];
  /** Finds an input by a key in any case, or gives -1 for one that the formula does not use. */
  readonly inputNames: RecentKeys<number>;
  readonly outputNames: readonly string[];
  /** The line of the formula's only `RETURN`. With several, each gives its line as one more output. */
  readonly returnLine: number | undefined;
  readonly readsClock: boolean;
  readonly callsFormulas: boolean;
  /** Its calls, if they are of the kind that can be inlined, and the formula that a host last gave for one. */
  readonly calls: Calls | undefined;
  lastCallee: Formula | undefined = undefined;
  /** Copies of it with its callees inlined, the latest first. */
  copies: { readonly formula: Formula; readonly inlining: Inlining }[] = [];
  /** By itself, or in a formula that it calls. */
  readonly mayChangeContexts: boolean;
  readonly readsTables: boolean;
  readonly logs: boolean;
  /** Whether it has any other request, or an array item: the lanes can serve neither. */
  readonly needsMore: boolean;
  readonly image: Image;
  /** Its tasks that are in use, and the runs that may call it. */
  users = 0;
  /** Whether the VM may call it without the runtime's knowing, for a host that depends only on the date. */
  isLinkedByDate = false;
  matchedCatalog: Catalog | undefined;
  private keys: readonly Key[] | undefined = undefined;
  private readonly idleTasks: Task[] = [];

  constructor(
    readonly programs: Programs,
    readonly index: number,
    readonly formula: Formula,
    readonly isTraced: boolean,
    readonly inlining: Inlining | undefined,
  ) {
    this.machine = programs.machine;
    this.names = programs.names;
    this.name = this.names.numberOf(formula.name.toUpperCase());
    this.rules = DIALECTS[formula.dialect];
    const lowered = lower(formula, this.names, isTraced);
    const { ops, layout, returnLine } = inlining ? inlineCalls(lowered, inlining, this.names) : lowered;
    const has = (wanted: Op) => ops.some(({ op }) => op === wanted);
    this.ops = ops;
    this.handlers = new Array(ops.length).fill(undefined);
    this.layout = layout;
    this.inputs = [...layout.variables.values()].filter(({ variable }) => variable.kind === "input");
    this.fetched = [...layout.variables.values()].filter(({ variable }) => isFetched(variable));
    const inputsByName = new Map(this.inputs.map(({ variable }, input) => [variable.name.toUpperCase(), input]));
    this.inputNames = new RecentKeys((key) => inputsByName.get(key.toUpperCase()) ?? -1);
    this.outputNames = formula.outputs.map(({ name }) => asKey(name));
    this.returnLine = returnLine;
    this.readsClock = ops.some(({ op, detail }) => op === Op.Builtin && OVERLOADS.get(detail)?.readsClock);
    this.callsFormulas = has(Op.Execute) || has(Op.IsExecutable);
    this.calls = this.callsFormulas ? plainCallsIn(ops) : undefined;
    this.mayChangeContexts = has(Op.SetContext) || this.callsFormulas;
    this.readsTables = has(Op.Table);
    this.logs = has(Op.Log);
    this.needsMore =
      ops.some(({ op }) => op === Op.Request || (op > Op.Log && op <= Op.NamedClear)) ||
      this.fetched.some(({ variable }) => isArrayType(variable.type));
    this.image = writeImage(this);
  }

  /** They are few, so only a formula whose outputs are made into objects takes any. */
  get outputKeys(): readonly Key[] {
    this.keys ??= this.outputNames.map(outputKey);
    return this.keys;
  }

  get outputCount(): number {
    return this.outputNames.length + (this.returnLine === undefined ? 1 : 0);
  }

  /** The index of the operation at an address. */
  indexAt(counter: number): number {
    return ((counter - this.image.entry) / OPERATION_SIZE) | 0;
  }

  takeTask(): Task {
    const task = this.idleTasks.pop() ?? new Task(this);
    this.users++;
    return task;
  }

  returnTask(task: Task): void {
    this.users--;
    if (this.idleTasks.length >= IDLE_TASKS_KEPT) {
      this.machine.vm.releaseTask(task.address);
      return;
    }
    if (task.get(Field.MemoryUsed) > SMALLEST_CHUNK || task.get(Field.Program) !== this.image.address)
      this.machine.vm.clearTask(task.address);
    this.idleTasks.push(task);
  }

  /** It has no users. */
  unload(): void {
    for (const task of this.idleTasks) this.machine.vm.releaseTask(task.address);
    this.machine.vm.release(this.image.address);
  }
}

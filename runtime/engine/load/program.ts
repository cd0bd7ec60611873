// A formula loaded into one engine: a block with its operations, their lists, and the first state of its constants.

import { Binding, CELL_SIZE, Field, RECIPE_COUNT, RECIPE_SIZE, Tag } from "../../../vm/shared/layout.js";
import { OPERATION_SIZE, Op, SETS_VARIABLE } from "../../../vm/shared/operations.js";
import type { Catalog } from "../../catalog.js";
import { OVERLOADS } from "../../format/builtins/index.js";
import { DIALECTS, type DialectRules } from "../../format/dialects.js";
import type { Constant, Formula } from "../../format/formula.js";
import { isArrayType } from "../../format/types.js";
import { InputNames } from "../inputs.js";
import { FixedSpace, lengthInCodePoints, writeBits, writeScalar } from "../memory/cells.js";
import type { Machine } from "../memory/machine.js";
import { type FrameLayout, isFetched, type VariableSlot } from "./frame.js";
import { isJump, type LoweredOp, lower } from "./lower.js";
import { Task } from "./task.js";

/** The most words that a wide number takes. */
const WIDE_WORDS = 8;
/** Room in a task for the text of one row's inputs. What does not fit takes a slower way in. */
const INPUT_TEXT_BYTES = 1024;
const IDLE_TASKS_KEPT = 4;

export class Program {
  readonly rules: DialectRules;
  readonly sites: readonly LoweredOp[];
  readonly layout: FrameLayout;
  /** The inputs that the code uses, and the items and globals. */
  readonly inputs: readonly VariableSlot[];
  readonly fetched: readonly VariableSlot[];
  readonly inputNames: InputNames;
  /** The names of the outputs, as the very strings that V8 uses for keys, which it knows sooner than their equals. */
  readonly outputKeys: readonly string[];
  readonly readsClock: boolean;
  /** Whether a run may want one item twice: after a change of contexts, or in a formula that it calls. */
  readonly mayRefetch: boolean;
  /** Lanes ask for items out of the rows' order, which a host could notice if rows also call it. */
  readonly suitsLanes: boolean;
  /** For each input and item, the slot of its default, which may be unset. */
  readonly defaultSlots = new Map<VariableSlot, number>();
  /** The address of the first operation, which is also that of the block. */
  readonly entry: number;
  readonly bytes: number;
  /** Offsets in a task. */
  readonly frameOffset: number;
  readonly bindingsOffset: number;
  readonly textOffset: number;
  readonly taskBytes: number;
  /** How many of its tasks are in use. */
  activeTasks = 0;
  matchedCatalog: Catalog | undefined;
  private readonly template: number;
  private readonly idleTasks: Task[] = [];

  constructor(
    readonly machine: Machine,
    readonly formula: Formula,
    isTraced: boolean,
  ) {
    const { sites, layout } = lower(formula.bytecode, isTraced);
    const overloads = sites.map(({ instruction: { op, a } }) => (op === "BUILTIN" ? OVERLOADS.get(a) : undefined));
    this.rules = DIALECTS[formula.dialect];
    this.sites = sites;
    this.layout = layout;
    this.inputs = [...layout.variables.values()].filter(({ variable }) => variable.kind === "input");
    this.fetched = [...layout.variables.values()].filter(({ variable }) => isFetched(variable));
    this.inputNames = new InputNames(this.inputs);
    for (const placed of [...this.inputs, ...this.fetched]) {
      this.defaultSlots.set(placed, layout.constant(placed.variable.default ?? "unset"));
    }
    this.suitsLanes = !isTraced && (this.fetched.length === 0 || sites.every(({ op }) => op !== Op.Request));
    this.outputKeys = formula.outputs.flatMap(({ name }) => Object.keys({ [name]: true }));
    this.readsClock = overloads.some((overload) => overload?.readsClock);
    this.mayRefetch = sites.some(
      ({ instruction }, index) => instruction.op === "SET_CONTEXT" || overloads[index]?.service === "execute",
    );

    const lastingBytes = layout.lasting.length * CELL_SIZE;
    this.frameOffset = Field.End * 4 + RECIPE_COUNT * RECIPE_SIZE + lastingBytes;
    this.bindingsOffset = this.frameOffset + layout.localCount * CELL_SIZE;
    this.textOffset = this.bindingsOffset + this.inputs.length * Binding.End * 4;
    this.taskBytes = this.textOffset + INPUT_TEXT_BYTES;

    const listWords = sites.reduce((sum, { list }) => sum + list.length, 0);
    const constantWords = layout.lasting.reduce((sum, constant) => sum + wordsFor(constant), 0);
    this.bytes = sites.length * OPERATION_SIZE + lastingBytes + 4 * (listWords + constantWords);
    this.entry = machine.allocate(this.bytes);
    this.template = this.entry + sites.length * OPERATION_SIZE;
    this.writeOperations(this.template + lastingBytes);
    this.writeConstants(new FixedSpace(machine, this.template + lastingBytes + 4 * listWords, this.entry + this.bytes));
  }

  takeTask(): Task {
    const task = this.idleTasks.pop() ?? this.createTask();
    this.activeTasks++;
    return task;
  }

  returnTask(task: Task): void {
    this.activeTasks--;
    task.given = undefined;
    if (this.idleTasks.length >= IDLE_TASKS_KEPT) {
      this.machine.vm.releaseTask(task.address);
      return;
    }
    if (task.get(Field.Chunks) !== 0) this.machine.vm.clearTask(task.address);
    this.idleTasks.push(task);
  }

  /** No task of it may be in use. */
  unload(): void {
    for (const task of this.idleTasks) this.machine.vm.releaseTask(task.address);
    this.machine.vm.release(this.entry);
  }

  private writeOperations(listsStart: number): void {
    const { words } = this.machine;
    let listAddress = listsStart;
    let at = this.entry >> 2;
    for (const { op, detail, result, left, right, setsVariable, list } of this.sites) {
      const hasList = op === Op.Request || op === Op.Builtin || op === Op.Return;
      words[at++] = op | (detail << 8) | (setsVariable ? SETS_VARIABLE : 0);
      words[at++] = isJump(op) ? this.entry + result * OPERATION_SIZE : result;
      words[at++] = hasList ? listAddress : left;
      words[at++] = hasList ? list.length >> (op === Op.Return ? 1 : 0) : right;
      for (const word of list) {
        words[listAddress >> 2] = word;
        listAddress += 4;
      }
    }
  }

  private writeConstants(space: FixedSpace): void {
    const { machine, layout, rules } = this;
    layout.lasting.forEach((constant, index) => {
      const cell = this.template + (layout.lasting.length - 1 - index) * CELL_SIZE;
      machine.words[(cell >> 2) + 3] = 0;
      // A text that is too long stays unset, so that it fails only when it is used.
      const isTooLong = typeof constant?.value === "string" && lengthInCodePoints(constant.value) > rules.longestText;
      if (!constant || isTooLong) writeBits(machine.words, cell, 0, Tag.Unset);
      else if (isArrayType(constant.type)) writeBits(machine.words, cell, 0, Tag.Array);
      else writeScalar(machine, cell, constant.value, space);
    });
  }

  private createTask(): Task {
    const task = new Task(this, this.machine.allocate(this.taskBytes));
    const { words } = this.machine;
    const { address, frame } = task;
    const lastingBytes = this.layout.lasting.length * CELL_SIZE;
    words.fill(0, address >> 2, (address >> 2) + Field.End);
    words.copyWithin((frame - lastingBytes) >> 2, this.template >> 2, (this.template + lastingBytes) >> 2);
    task.set(Field.Entry, this.entry);
    task.set(Field.Frame, frame);
    task.set(Field.LocalsEnd, address + this.bindingsOffset);
    task.set(Field.Bindings, address + this.bindingsOffset);
    task.set(Field.BindingsEnd, address + this.textOffset);
    task.set(Field.OutputCount, this.formula.outputs.length);
    task.set(Field.LongestText, this.rules.longestText);
    task.set(Field.YearFirstDates, Number(this.rules.yearFirstDates));
    task.set(Field.AddDaysKeepsFraction, Number(this.rules.addDaysKeepsFraction));
    task.set(Field.IsNullAnswer, (this.rules.isNullAnswer ?? "Y").charCodeAt(0));
    this.inputs.forEach((placed, input) => {
      const binding = task.binding(input);
      words[binding + Binding.Slot] = placed.slot;
      words[binding + Binding.Default] = this.defaultSlots.get(placed) as number;
      words[binding + Binding.WasDefaulted] = placed.wasDefaulted;
    });
    task.bindOwnSlots();
    return task;
  }
}

function wordsFor(constant: Constant | undefined): number {
  if (typeof constant?.value === "string") return constant.value.length;
  return constant?.type === "number" ? WIDE_WORDS : 0;
}

import { Binding, CELL_SIZE, Field, RECIPE_COUNT, RECIPE_SIZE, type Status, Tag } from "../../../vm/shared/layout.js";
import { OPERATION_SIZE } from "../../../vm/shared/operations.js";
import { Activation, Header } from "../../../vm/shared/records.js";
import { isArrayType, type Type } from "../../format/types.js";
import type { Contexts } from "../../host.js";
import type { Value } from "../../values/value.js";
import { Arena } from "../memory/arena.js";
import { FixedSpace, readKey, readScalar, tagAt, writeBits, writeGiven, writeScalar } from "../memory/cells.js";
import { type Origin, toScalar } from "../memory/convert.js";
import type { Machine } from "../memory/machine.js";
import type { LoweredOp, Operand } from "./lowered.js";
import type { Program } from "./program.js";

/** Room in a task for the text of one row's inputs. What does not fit takes a slower way in. */
const INPUT_TEXT_BYTES = 1024;
const FIXED_BYTES = Field.End * 4 + RECIPE_COUNT * RECIPE_SIZE;

export function taskBytes({ layout, inputs }: Program): number {
  const cells = layout.lasting.length + layout.localCount;
  return FIXED_BYTES + cells * CELL_SIZE + inputs.length * Binding.End * 4 + INPUT_TEXT_BYTES;
}

/** The runtime's handle on a task in the VM's memory (`vm/shared/layout.ts`). Slots are those of the running formula. */
export class Task {
  readonly machine: Machine;
  readonly address: number;
  /** The frame of the formula that was run. */
  readonly rootFrame: number;
  readonly inputText: FixedSpace;
  /** A single row's inputs as they were given, for those that are left `Pending`. */
  readonly given: unknown[];
  /** By depth, the objects that the host has had for the stack of contexts. */
  readonly contextObjects: Contexts[] = [];
  private readonly arena: Arena;
  /** The place of its fields among the words. */
  private readonly fields: number;

  constructor(readonly program: Program) {
    const { machine, layout, inputs, image } = program;
    const bytes = taskBytes(program);
    this.machine = machine;
    this.address = machine.allocate(bytes);
    this.fields = this.address >> 2;
    this.arena = new Arena(machine, this.address);
    this.given = new Array(inputs.length).fill(undefined);
    const cells = this.address + FIXED_BYTES;
    this.rootFrame = cells + layout.lasting.length * CELL_SIZE;
    const bindings = this.rootFrame + layout.localCount * CELL_SIZE;
    const bindingsEnd = bindings + inputs.length * Binding.End * 4;
    this.inputText = new FixedSpace(machine, bindingsEnd, this.address + bytes);

    const { words } = machine;
    words.fill(0, this.fields, this.fields + Field.End);
    words.copyWithin(cells >> 2, image.template >> 2, (image.template + this.rootFrame - cells) >> 2);
    const root = this.fields + Field.Root;
    words[root + Activation.Program] = image.address;
    words[root + Activation.Name] = program.name;
    words[root + Activation.Frame] = this.rootFrame;
    words[root + Activation.Cells] = cells;
    words[root + Activation.CellsEnd] = bindings;
    this.set(Field.Activation, 4 * root);
    this.set(Field.Program, image.address);
    this.set(Field.Frame, this.rootFrame);
    this.set(Field.Bindings, bindings);
    this.set(Field.BindingsEnd, bindingsEnd);
    this.set(Field.OutputCount, program.outputCount);
    this.set(Field.RemembersItems, Number(program.mayChangeContexts));
    inputs.forEach((variableSlot, input) => {
      const binding = this.binding(input);
      words[binding + Binding.Slot] = variableSlot.slot;
      words[binding + Binding.Default] = variableSlot.defaultSlot;
      words[binding + Binding.WasDefaulted] = variableSlot.wasDefaulted;
    });
    this.bindOwnSlots();
  }

  get(field: Field): number {
    return this.machine.words[this.fields + field];
  }

  set(field: Field, value: number): void {
    this.machine.words[this.fields + field] = value;
  }

  setDouble(field: Field, value: number): void {
    this.machine.doubles[(this.fields + field) >> 1] = value;
  }

  bind(input: number, column: number, holdsDoubles: boolean): void {
    const { words } = this.machine;
    const binding = this.binding(input);
    words[binding + Binding.Column] = column;
    words[binding + Binding.HoldsDoubles] = Number(holdsDoubles);
    words[binding + Binding.Scale] = 0;
  }

  /** For a single row, each input's own cell is its column, and the outputs stay in the frame. */
  bindOwnSlots(): void {
    this.program.inputs.forEach(({ slot }, input) => {
      this.bind(input, this.rootFrame + slot, false);
    });
    this.set(Field.Row, 0);
    this.set(Field.RowCount, 1);
    this.set(Field.Finished, 0);
    this.set(Field.Results, 0);
  }

  /** The formula that is running now. */
  get running(): Program {
    const address = this.get(Field.Program);
    return address === this.program.image.address ? this.program : this.programAt(address);
  }

  programAt(address: number): Program {
    return this.program.programs.loaded[this.machine.wordOf(address, Header.Index)] as Program;
  }

  /** The operation at which it stopped. */
  get op(): LoweredOp {
    const { running } = this;
    return running.ops[running.indexAt(this.get(Field.Counter))];
  }

  start(): Status {
    return this.machine.vm.start(this.address);
  }

  resumeAtEntry(): Status {
    return this.machine.vm.resume(this.address, this.program.image.entry);
  }

  /** Goes on after the operation at which it stopped. */
  resume(): Status {
    return this.machine.vm.resume(this.address, this.get(Field.Counter) + OPERATION_SIZE);
  }

  /** Goes on with that operation itself. */
  retry(): Status {
    return this.machine.vm.resume(this.address, this.get(Field.Counter));
  }

  /** Gives the stopped operation a value as a host gave it, and goes on. An array's texts may last for the row. */
  answer(given: unknown, type: Type, origin: Origin, isLasting = false): Status {
    const { machine } = this;
    const cell = this.address + Field.Answer * 4;
    const { longestText } = this.running.rules;
    machine.answerWords.cursor = machine.answerWords.start;
    if (!writeGiven(machine, cell, given, type, machine.answerWords, longestText)) {
      if (isArrayType(type)) this.arena.writeArray(cell, given, type, origin, longestText, isLasting);
      else writeScalar(machine, cell, toScalar(given, type, origin, longestText), machine.answerWords);
    }
    return machine.vm.answer(this.address);
  }

  /** The same, with a cell's own bits and tag. */
  answerWithBits(bits: number, tag: Tag): Status {
    writeBits(this.machine.words, this.address + Field.Answer * 4, bits, tag);
    return this.machine.vm.answer(this.address);
  }

  charge(steps: number): void {
    this.machine.vm.charge(this.address, steps);
  }

  tag(slot: number): Tag {
    return tagAt(this.machine.words, this.get(Field.Frame) + slot);
  }

  bits(slot: number): number {
    return this.machine.words[(this.get(Field.Frame) + slot) >> 2];
  }

  mark(slot: number, bits: number, tag: Tag): void {
    writeBits(this.machine.words, this.get(Field.Frame) + slot, bits, tag);
  }

  /** Gives `undefined` if the slot has no value. */
  read(slot: number): Value | undefined {
    const cell = this.get(Field.Frame) + slot;
    const tag = tagAt(this.machine.words, cell);
    if (tag === Tag.Array) return this.arena.readArray(cell);
    if (tag === Tag.Deferred) this.arena.settle(cell);
    return readScalar(this.machine.words, cell);
  }

  /** An operand that has a value. A constant does not cross from the VM at all. */
  argument({ constant, slot }: Operand): Value {
    if (constant !== undefined) return constant;
    const cell = this.get(Field.Frame) + slot;
    return tagAt(this.machine.words, cell) === Tag.Text
      ? readKey(this.machine.words, cell)
      : (this.read(slot) as Value);
  }

  /** Writes a value as a caller or a host gave it, or throws the reason why not. */
  write(slot: number, given: unknown, type: Type, origin: Origin, isLasting = false): void {
    const cell = this.get(Field.Frame) + slot;
    const { longestText } = this.running.rules;
    if (isArrayType(type)) this.arena.writeArray(cell, given, type, origin, longestText, isLasting);
    else this.arena.writeScalar(cell, toScalar(given, type, origin, longestText));
  }

  /** The place among the words of an input's binding. */
  private binding(input: number): number {
    return (this.get(Field.Bindings) >> 2) + input * Binding.End;
  }
}

import { Binding, CELL_SIZE, Field, type Status, Tag } from "../../../vm/shared/layout.js";
import { OPERATION_SIZE } from "../../../vm/shared/operations.js";
import type { Inputs } from "../../api.js";
import { Failure } from "../../errors.js";
import type { Decimal } from "../../values/decimal.js";
import { FormulaArray, type Scalar, type Value } from "../../values/value.js";
import { FixedSpace, readScalar, tagAt, type WordSpace, writeBits, writeScalar } from "../memory/cells.js";
import type { Machine } from "../memory/machine.js";
import type { LoweredOp } from "./lower.js";
import type { Program } from "./program.js";

/** What it costs to carry one element of an array across the boundary. */
const STEPS_PER_ELEMENT = 40;

/** The runtime's handle on a task in the VM's memory (`vm/shared/layout.ts`). */
export class Task implements WordSpace {
  readonly machine: Machine;
  readonly frame: number;
  readonly inputText: FixedSpace;
  /** The row's inputs as they were given, for those that are left `Pending`. */
  given: Inputs | undefined;

  constructor(
    readonly program: Program,
    readonly address: number,
  ) {
    this.machine = program.machine;
    this.frame = address + program.frameOffset;
    // The first cell there is spare, for the index of an element being written.
    this.inputText = new FixedSpace(
      this.machine,
      address + program.textOffset + CELL_SIZE,
      address + program.taskBytes,
    );
  }

  get(field: Field): number {
    return this.machine.words[(this.address >> 2) + field];
  }

  set(field: Field, value: number): void {
    this.machine.words[(this.address >> 2) + field] = value;
  }

  get stepsLeft(): number {
    return this.machine.doubles[(this.address + Field.StepsLeft * 4) >> 3];
  }

  set stepsLeft(steps: number) {
    this.machine.doubles[(this.address + Field.StepsLeft * 4) >> 3] = steps;
  }

  setBudgets(steps: number, bytes: number): void {
    this.machine.doubles[(this.address + Field.StepBudget * 4) >> 3] = steps;
    this.set(Field.MemoryBudget, bytes);
  }

  /** The place among the words of an input's binding. */
  binding(input: number): number {
    return ((this.address + this.program.bindingsOffset) >> 2) + input * Binding.End;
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
      this.bind(input, this.frame + slot, false);
    });
    this.set(Field.Row, 0);
    this.set(Field.RowCount, 1);
    this.set(Field.Finished, 0);
    this.set(Field.Results, 0);
  }

  start(): Status {
    return this.machine.vm.start(this.address);
  }

  resumeAtEntry(): Status {
    return this.machine.vm.resume(this.address, this.program.entry);
  }

  /** Goes on after the operation at which it stopped. */
  resume(): Status {
    return this.machine.vm.resume(this.address, this.get(Field.Counter) + OPERATION_SIZE);
  }

  /** The operation at which it stopped. */
  get site(): LoweredOp {
    return this.program.sites[((this.get(Field.Counter) - this.program.entry) / OPERATION_SIZE) | 0];
  }

  tag(slot: number): Tag {
    return tagAt(this.machine.words, this.frame + slot);
  }

  bits(slot: number): number {
    return this.machine.words[(this.frame + slot) >> 2];
  }

  mark(slot: number, bits: number, tag: Tag): void {
    writeBits(this.machine.words, this.frame + slot, bits, tag);
  }

  /** Gives `undefined` if the slot has no value. */
  read(slot: number): Value | undefined {
    const cell = this.frame + slot;
    const tag = this.tag(slot);
    if (tag === Tag.Array) return this.readArray(cell);
    if (tag === Tag.Deferred && !this.machine.vm.settleCell(this.address, cell)) throw outOfMemory();
    return readScalar(this.machine.words, cell);
  }

  write(slot: number, value: Value): void {
    if (value instanceof FormulaArray) this.writeArray(this.frame + slot, value);
    else this.writeScalar(this.frame + slot, value);
  }

  reserve(cell: number, count: number, tag: Tag): number {
    return this.machine.vm.reserveWords(this.address, cell, count, tag);
  }

  private writeScalar(cell: number, value: Scalar): void {
    if (!writeScalar(this.machine, cell, value, this)) throw outOfMemory();
  }

  private readArray(cell: number): FormulaArray {
    const { vm, words } = this.machine;
    const array = new FormulaArray();
    for (let entry = vm.nextIndex(cell, 0); entry !== 0; entry = vm.nextIndex(cell, entry)) {
      const index = readScalar(words, entry) as Decimal | string;
      array.set(typeof index === "string" ? index : index.toNumber(), readScalar(words, entry + CELL_SIZE) as Scalar);
    }
    this.stepsLeft -= STEPS_PER_ELEMENT * array.size;
    return array;
  }

  private writeArray(cell: number, array: FormulaArray): void {
    const { vm } = this.machine;
    const indexCell = this.address + this.program.textOffset;
    this.machine.words[(indexCell >> 2) + 3] = 0;
    vm.emptyArray(this.address, cell);
    let count = 0;
    for (const [index, element] of array) {
      if (typeof index === "string") this.writeScalar(indexCell, index);
      else writeBits(this.machine.words, indexCell, index, 0 as Tag);
      const elementCell = vm.addElement(this.address, cell, indexCell);
      if (elementCell === 0) throw outOfMemory();
      // The VM compares text indexes in upper case, so it is the one to know that two are the same.
      if (typeof index === "string" && vm.countElements(cell) !== ++count)
        throw new Failure("VALUE_OUT_OF_RANGE", `an array has the index '${index}' twice, in different letter cases`);
      this.writeScalar(elementCell, element);
    }
    this.stepsLeft -= STEPS_PER_ELEMENT * array.size;
  }
}

export function outOfMemory(): Failure {
  return new Failure("LIMIT_EXCEEDED", "the run is out of memory; if nothing grows without end").lacking({
    limit: "memory",
  });
}

export function outOfSteps(): Failure {
  return new Failure("LIMIT_EXCEEDED", "the run is out of steps; if this is not an endless loop").lacking({
    limit: "steps",
  });
}

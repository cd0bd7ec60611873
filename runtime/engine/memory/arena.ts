// Values that live in a task's arena (`vm/arena.ts`): arrays, and the words of texts and wide numbers.

import { Fault } from "../../../vm/shared/faults.js";
import { CELL_SIZE, Field, Tag } from "../../../vm/shared/layout.js";
import { ENTRY_SIZE, PAGE_ENTRIES } from "../../../vm/shared/records.js";
import { Failure } from "../../errors.js";
import { type ArrayType, elementType, indexType, type ScalarType } from "../../format/types.js";
import { FormulaArray, type Scalar } from "../../values/value.js";
import { addEntry, pointAt, type WordSpace, writeBits, writeGiven, writeHundredths, writeScalar } from "./cells.js";
import { isMissing, type Origin, toArray } from "./convert.js";
import { engineOutOfMemory, type Machine, outOfBudget } from "./machine.js";

/** What it costs to carry one element of an array across the boundary, other than in a list. */
const STEPS_PER_ELEMENT = 40;

export class Arena implements WordSpace {
  /** Room that no cell owns and that lasts for the row, so the VM copies a text in it by its address alone. */
  private readonly lasting: WordSpace = { reserve: (cell, count, tag) => this.reserveLasting(cell, count, tag) };

  constructor(
    private readonly machine: Machine,
    private readonly task: number,
  ) {}

  reserve(cell: number, count: number, tag: Tag): number {
    return this.machine.vm.reserveWords(this.task, cell, count, tag) || this.failForMemory();
  }

  settle(cell: number): void {
    if (this.machine.vm.settleCell(this.task, cell) === 0) this.failForMemory();
  }

  writeScalar(cell: number, value: Scalar): void {
    writeScalar(this.machine, cell, value, this);
  }

  readArray(cell: number): FormulaArray {
    const { vm, words } = this.machine;
    const array = new FormulaArray();
    for (let entry = vm.nextIndex(cell, 0); entry !== 0; entry = vm.nextIndex(cell, entry))
      addEntry(array, words, entry);
    vm.charge(this.task, STEPS_PER_ELEMENT * array.size);
    return array;
  }

  /** Only an array that is written once a row may be lasting, since that room is not reused. */
  writeArray(
    cell: number,
    given: unknown,
    type: ArrayType,
    origin: Origin,
    longestText: number,
    isLasting: boolean,
  ): void {
    this.empty(cell);
    const isList = Array.isArray(given) && indexType(type) === "number";
    if (isList && this.writeList(cell, given, elementType(type), longestText, isLasting ? this.lasting : this)) return;
    this.empty(cell);
    this.writeEntries(cell, toArray(given, type, origin, longestText));
  }

  private empty(cell: number): void {
    const { words, vm } = this.machine;
    if (words[(cell >> 2) + 3] === 0) writeBits(words, cell, 0, Tag.Array);
    else vm.emptyArray(this.task, cell);
  }

  /** Fills whole pages in place. Gives false at an element that needs converting with care, or refusing. */
  private writeList(cell: number, list: unknown[], type: ScalarType, longestText: number, space: WordSpace): boolean {
    const { machine } = this;
    const { length } = list;
    for (let position = 0; position < length; ) {
      const end = Math.min(position + PAGE_ENTRIES, length);
      let element = machine.vm.addElements(this.task, cell, end - position) || this.failForMemory();
      for (; position < end; position++, element += ENTRY_SIZE) {
        const given = list[position];
        if (type === "number" && typeof given === "number" && writeHundredths(machine.words, element, given)) continue;
        if (!writeGiven(machine, element, given, type, space, longestText) && !isMissing(given)) return false;
      }
    }
    return true;
  }

  private writeEntries(cell: number, array: FormulaArray): void {
    const { machine } = this;
    const { vm, answerWords } = machine;
    // The index passes through the room for answers, which an array does not use.
    const indexCell = answerWords.start;
    let count = 0;
    for (const [index, element] of array) {
      answerWords.cursor = indexCell + CELL_SIZE;
      if (typeof index === "string") writeScalar(machine, indexCell, index, answerWords);
      else writeBits(machine.words, indexCell, index, 0 as Tag);
      const elementCell = vm.addElement(this.task, cell, indexCell) || this.failForMemory();
      // The VM compares text indexes in upper case, so it is the one to know that two are the same.
      if (typeof index === "string" && vm.countElements(cell) !== ++count)
        throw new Failure("VALUE_OUT_OF_RANGE", `an array has the index '${index}' twice, in different letter cases`);
      this.writeScalar(elementCell, element);
    }
    vm.charge(this.task, STEPS_PER_ELEMENT * array.size);
  }

  private reserveLasting(cell: number, count: number, tag: Tag): number {
    const { machine, task } = this;
    const bytes = (4 * count + 7) & ~7;
    let address = machine.wordOf(task, Field.ArenaCursor);
    if (address + bytes <= machine.wordOf(task, Field.ArenaEnd))
      machine.words[(task >> 2) + Field.ArenaCursor] += bytes;
    else address = machine.vm.reserveBytes(task, bytes) || this.failForMemory();
    return pointAt(machine.words, cell, address, count, tag);
  }

  private failForMemory(): never {
    const fault: Fault = this.machine.wordOf(this.task, Field.Fault);
    throw fault === Fault.EngineOutOfMemory ? engineOutOfMemory() : outOfBudget("memory");
  }
}

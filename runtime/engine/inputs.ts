// Gets inputs into the VM. The usual values are staged where the VM binds them itself. Any other is left `Pending`, to
// be written or refused when its row starts, so that one bad value fails only its own row.

import { CELL_SIZE, Tag } from "../../vm/shared/layout.js";
import type { Column, Inputs } from "../api.js";
import { Failure } from "../errors.js";
import type { Type } from "../format/types.js";
import { elementOf, givenTwice, isMap, isTypedArray, unlistedValue } from "./given.js";
import type { Task } from "./load/task.js";
import { copyCell, tagAt, type WordSpace, writeGiven } from "./memory/cells.js";
import { isMissing } from "./memory/convert.js";
import type { Machine } from "./memory/machine.js";

export function stage(
  machine: Machine,
  cell: number,
  given: unknown,
  type: Type,
  space: WordSpace,
  longestText: number,
): void {
  if (typeof given === "number" && type === "number" && !Number.isNaN(given)) {
    machine.doubles[cell >> 3] = given;
    machine.words[(cell >> 2) + 2] = Tag.Double;
  } else if (isMissing(given)) {
    machine.words[(cell >> 2) + 2] = Tag.Unset;
  } else if (!writeGiven(machine, cell, given, type, space, longestText)) {
    machine.words[(cell >> 2) + 2] = Tag.Pending;
  }
}

/** Whether a column can go to the VM as bare doubles, with no cells. */
export function holdsDoubles(column: Column | undefined, type: Type): boolean {
  return type === "number" && isTypedArray(column) && typeof column[0] === "number";
}

/** Stages a column's rows from `start` to before `end`, in a cell each. */
export function stageColumn(
  machine: Machine,
  cells: number,
  column: Column,
  start: number,
  end: number,
  type: Type,
  space: WordSpace,
  longestText: number,
): void {
  let previous: unknown;
  for (let row = start, cell = cells; row < end; row++, cell += CELL_SIZE) {
    const value = elementOf(column, row);
    // A period's dates, and many codes, are the same from row to row.
    if (typeof value === "string" && value === previous) copyCell(machine.words, cell, cell - CELL_SIZE);
    else stage(machine, cell, value, type, space, longestText);
    previous = value;
  }
}

/** Stages the inputs of a task that runs one row. */
export function stageRow(task: Task, given: Inputs): void {
  const { machine, rootFrame, inputText, program } = task;
  const { inputs, inputNames } = program;
  for (let input = 0; input < inputs.length; input++)
    machine.words[((rootFrame + inputs[input].slot) >> 2) + 2] = Tag.Unset;
  inputText.cursor = inputText.start;
  let position = 0;
  let found = 0;
  for (const key in given) {
    const input = inputNames.find(key, position++);
    if (input < 0) continue;
    stageInput(task, input, key, given[key]);
    found++;
  }
  if (found < inputs.length && given) stageUnlisted(task, given);
}

function stageInput(task: Task, input: number, key: string, value: unknown): void {
  const { machine, program } = task;
  const { slot, variable } = program.inputs[input];
  if (tagAt(machine.words, task.rootFrame + slot) !== Tag.Unset) throw givenTwice(key);
  stage(machine, task.rootFrame + slot, value, variable.type, task.inputText, program.rules.longestText);
  task.given[input] = value;
}

function stageUnlisted(task: Task, given: object): void {
  const { inputs, inputNames } = task.program;
  if (isMap(given)) {
    let position = 0;
    for (const [key, value] of given) {
      const input = inputNames.find(String(key), position++);
      if (input >= 0) stageInput(task, input, String(key), value);
    }
    return;
  }
  for (let input = 0; input < inputs.length; input++) {
    const { slot, variable } = inputs[input];
    if (task.tag(slot) === Tag.Unset) stageInput(task, input, variable.name, unlistedValue(given, variable.name));
  }
}

/** The row's inputs are in the task's `given`. */
export function writePendingInputs(task: Task): void {
  const { given, program } = task;
  for (let input = 0; input < given.length; input++) {
    const { slot, variable, firstUse, origin } = program.inputs[input];
    const value = given[input];
    given[input] = undefined;
    try {
      if (task.tag(slot) === Tag.Pending) task.write(slot, value, variable.type, origin, true);
    } catch (failure) {
      throw failure instanceof Failure ? failure.at(firstUse) : failure;
    }
  }
}

// Gets inputs into the VM. The usual values are staged where the VM binds them itself. Any other is left `Pending`, to
// be written or refused when its row starts, so that one bad value fails only its own row.

import { Tag } from "../../vm/shared/layout.js";
import type { Inputs } from "../api.js";
import { Failure } from "../errors.js";
import type { Type } from "../format/types.js";
import { FormulaDate } from "../values/date.js";
import { Decimal } from "../values/decimal.js";
import type { VariableSlot } from "./load/frame.js";
import type { Task } from "./load/task.js";
import { type WordSpace, writeScalar, writeText } from "./memory/cells.js";
import { isMissing, toValue } from "./memory/convert.js";
import type { Machine } from "./memory/machine.js";

const KEYS_REMEMBERED = 256;

/** Finds inputs by keys in any case. Callers tend to give the same keys in the same order, so that is remembered. */
export class InputNames {
  private readonly byName: ReadonlyMap<string, number>;
  private readonly lastKeys: string[] = [];
  private readonly lastFound: number[] = [];

  constructor(inputs: readonly VariableSlot[]) {
    this.byName = new Map(inputs.map(({ variable }, input) => [variable.name.toUpperCase(), input]));
  }

  /** Gives -1 for a key that the formula does not use. */
  find(key: string, position: number): number {
    if (position < this.lastKeys.length && this.lastKeys[position] === key) return this.lastFound[position];
    const found = this.byName.get(key.toUpperCase()) ?? -1;
    if (position < KEYS_REMEMBERED) {
      this.lastKeys[position] = key;
      this.lastFound[position] = found;
    }
    return found;
  }
}

export function givenTwice(key: string): Failure {
  return new Failure("INVALID_INPUT", `input ${key} is given twice, in different letter cases`, key);
}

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
  } else if (!stageOther(machine, cell, given, type, space, longestText)) {
    machine.words[(cell >> 2) + 2] = Tag.Pending;
  }
}

function stageOther(
  machine: Machine,
  cell: number,
  given: unknown,
  type: Type,
  space: WordSpace,
  longestText: number,
): boolean {
  if (typeof given !== "string") {
    const fits = type === "number" ? given instanceof Decimal : type === "date" && given instanceof FormulaDate;
    return fits && writeScalar(machine, cell, given as Decimal | FormulaDate, space);
  }
  if (type === "text") return given.length <= longestText && writeText(machine, cell, given, space);
  try {
    if (type === "number") return writeScalar(machine, cell, Decimal.from(given), space);
    return type === "date" && writeScalar(machine, cell, FormulaDate.from(given), space);
  } catch {
    return false;
  }
}

/** Stages the inputs of a task that runs one row. */
export function stageRow(task: Task, given: Inputs): void {
  const { machine, frame, inputText, program } = task;
  const { inputs, inputNames } = program;
  for (let input = 0; input < inputs.length; input++)
    machine.words[((frame + inputs[input].slot) >> 2) + 2] = Tag.Unset;
  inputText.cursor = inputText.start;
  let position = 0;
  for (const key in given) {
    const input = inputNames.find(key, position++);
    if (input < 0) continue;
    const { slot, variable } = inputs[input];
    if (task.tag(slot) !== Tag.Unset) throw givenTwice(key);
    stage(machine, frame + slot, given[key], variable.type, inputText, program.rules.longestText);
  }
  task.given = given;
}

export function writePendingInputs(task: Task): void {
  const { inputs, inputNames, rules } = task.program;
  const keys: string[] = [];
  let position = 0;
  for (const key in task.given) keys[inputNames.find(key, position++)] = key;
  inputs.forEach(({ slot, variable, firstUse }, input) => {
    if (task.tag(slot) !== Tag.Pending) return;
    const origin = { what: "input", name: variable.name } as const;
    try {
      task.write(slot, toValue(task.given?.[keys[input]], variable.type, origin, rules.longestText));
    } catch (failure) {
      throw failure instanceof Failure ? failure.at(firstUse) : failure;
    }
  });
}

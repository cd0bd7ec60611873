// The arguments of the built-in being called. Each has a value, with all its digits, and is null only if the overload
// is marked `takesNull`. The result's cell may be one of them, so a routine writes it last.

import { Cell } from "./cell";
import { Field } from "./shared/layout";
import { field } from "./task";

let slots: usize = 0;
export let argCount: i32 = 0;

export function setArguments(list: usize, count: i32): void {
  slots = list;
  argCount = count;
}

export function arg(index: i32): Cell {
  return changetype<Cell>(field(Field.Frame) + load<u32>(slots + (usize(index) << 2)));
}

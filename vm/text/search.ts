// Finding and taking parts of a text, by characters or by UTF-8 bytes.

import { arg, argCount } from "../call";
import { Cell, cellAt } from "../cell";
import { fail } from "../fault";
import { wholePart } from "../number/number";
import { Fault } from "../shared/faults";
import { CELL_SIZE, MAX_TEXT, Tag } from "../shared/layout";
import { SPACE } from "../shared/model-text";
import { spend } from "../task";
import { finish, put, putRepeated } from "./output";

const BYTES_SIZE: i32 = CELL_SIZE + MAX_TEXT * 4 * 4;
const TEXT_BYTES: usize = memory.data(BYTES_SIZE, 8);
const SOUGHT_BYTES: usize = memory.data(BYTES_SIZE, 8);

/** The argument without its fraction, or the default if it was left out. */
export function wholeArgument(index: i32, fallback: i32): i32 {
  return index < argCount ? wholePart(arg(index)) : fallback;
}

/** The sought text must fit in the text from `start`. */
export function occursAt(text: Cell, sought: Cell, start: i32): bool {
  let index = 0;
  while (index < sought.length && text.at(start + index) === sought.at(index)) index++;
  spend(1 + (index >> 1));
  return index === sought.length;
}

/** The first index from `start` at which the sought text occurs, or else the text's length. A null occurs nowhere. */
export function nextOccurrence(text: Cell, sought: Cell, start: i32): i32 {
  for (; !sought.isNull && start + sought.length <= text.length; start++) {
    if (occursAt(text, sought, start)) return start;
  }
  return text.length;
}

function byteCount(character: i32): i32 {
  return 1 + i32(character >= 0x80) + i32(character >= 0x800) + i32(character >= 0x10000);
}

/** A text with one word for each UTF-8 byte: the character times four, plus which of its bytes this is. */
function asBytes(text: Cell, space: usize): Cell {
  const words = space + CELL_SIZE;
  let count = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text.at(index);
    for (let byte = 0; byte < byteCount(character); byte++) store<i32>(words + (count++ << 2), (character << 2) | byte);
  }
  spend(count);
  cellAt(space).set(i64(words) | (i64(count) << 32), Tag.Text);
  return cellAt(space);
}

export function length(result: Cell): void {
  result.setInteger(arg(0).length);
}

export function lengthInBytes(result: Cell): void {
  result.setInteger(asBytes(arg(0), TEXT_BYTES).length);
}

function sliceStart(text: Cell): i32 {
  const start = wholePart(arg(1));
  return start < 0 ? text.length + start : max(start - 1, 0);
}

function sliceLength(text: Cell, start: i32): i32 {
  return start < 0 ? 0 : min(wholeArgument(2, text.length), text.length - start);
}

export function substring(result: Cell): void {
  const text = arg(0);
  const start = sliceStart(text);
  spend(text.length >> 1);
  result.setText(text.words + (start << 2), sliceLength(text, start));
}

export function substringInBytes(result: Cell): void {
  const bytes = asBytes(arg(0), TEXT_BYTES);
  let index = sliceStart(bytes);
  const end = index + sliceLength(bytes, index);
  while (index < end) {
    const character = bytes.at(index) >> 2;
    const taken = min(byteCount(character) - (bytes.at(index) & 3), end - index);
    if (taken === byteCount(character)) put(character);
    else putRepeated(SPACE, taken);
    index += taken;
  }
  finish(result);
}

function search(result: Cell, text: Cell, sought: Cell): void {
  const start = wholeArgument(2, 1);
  let occurrence = wholeArgument(3, 1);
  if (occurrence < 1) {
    fail(Fault.BadOccurrence);
    return;
  }
  const last = text.length - sought.length;
  let index = start < 0 ? min(text.length + start, last) : start - 1;
  for (; index >= 0 && index <= last; index += start < 0 ? -1 : 1) {
    if (occursAt(text, sought, index) && --occurrence === 0) break;
  }
  result.setInteger(occurrence === 0 ? index + 1 : 0);
}

export function position(result: Cell): void {
  search(result, arg(0), arg(1));
}

export function positionInBytes(result: Cell): void {
  search(result, asBytes(arg(0), TEXT_BYTES), asBytes(arg(1), SOUGHT_BYTES));
}

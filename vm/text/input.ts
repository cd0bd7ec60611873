// The text that a built-in is reading: a format model, or the spelling of a number or a date.

import { Cell } from "../cell";
import { asciiUpper, END, isDigit, plainCharacter, SPACE, ZERO } from "../shared/model-text";
import { spend } from "../task";

let words: usize = 0;
let length: i32 = 0;
export let cursor: i32 = 0;

export function startReading(text: Cell): void {
  words = text.words;
  length = text.length;
  cursor = 0;
  spend(4 * length);
}

/** A `Reader` of the text. */
export function inputAt(index: i32): i32 {
  return index < length ? load<i32>(words + (usize(index) << 2)) : END;
}

/** The character at the cursor, with a typographic dash as a hyphen. */
export function peek(): i32 {
  return inline.always(plainCharacter(inputAt(cursor)));
}

export function advance(count: i32): void {
  cursor += count;
}

/** Takes the character if it is next, in either case if it is an ASCII letter. */
export function accept(character: i32): bool {
  const isThere = asciiUpper(peek()) === asciiUpper(character);
  advance(i32(isThere));
  return isThere;
}

/** Whether there were any. */
export function skipSpaces(): bool {
  const start = cursor;
  while (inline.always(peek()) === SPACE) cursor++;
  return cursor > start;
}

export function digitsAhead(): i32 {
  let count = 0;
  while (inline.always(isDigit(inputAt(cursor + count)))) count++;
  return count;
}

/** Reads so many digits, which the caller has seen to be there. */
export function takeDigits(count: i32): i32 {
  let value = 0;
  for (; count > 0; count--) value = value * 10 + inline.always(inputAt(cursor++)) - ZERO;
  return value;
}

/** Whether only spaces are left. */
export function isAllRead(): bool {
  skipSpaces();
  return cursor === length;
}

// Where a built-in builds its text. The result's cell may be one of the arguments, so it is written only at the end.

import { Cell } from "../cell";
import { MAX_TEXT } from "../shared/layout";
import { SPACE, ZERO } from "../shared/model-text";
import { spend } from "../task";

/** Characters past the longest text are counted, and all land on one spare place. */
const OUTPUT: usize = memory.data((MAX_TEXT + 1) * 4, 4);

export let written: i32 = 0;

export function writtenAt(index: i32): i32 {
  return load<i32>(usize(min(index, MAX_TEXT)) << 2, OUTPUT);
}

export function overwrite(index: i32, character: i32): void {
  store<i32>(usize(min(index, MAX_TEXT)) << 2, character, OUTPUT);
}

export function put(character: i32): void {
  inline.always(overwrite(written++, character));
}

export function putRepeated(character: i32, count: i32): void {
  for (; count > 0; count--) put(character);
}

export function putPart(text: Cell, start: i32, end: i32): void {
  for (; start < end; start++) inline.always(put(text.at(start)));
}

/** Writes one of a list's words, counted from 0. Each word ends in a space, which is not written. */
export function putWord(words: string, place: i32): void {
  spend(4 + 3 * place);
  for (let index = 0; place >= 0; index++) {
    const character = words.charCodeAt(index);
    if (character === SPACE) place--;
    else if (place === 0) put(character);
  }
}

/** With leading zeros up to the width. */
export function putWhole(value: u32, width: i32): void {
  let count = 1;
  for (let rest = value; rest >= 10; rest /= 10) count++;
  const start = written;
  written += max(count, width);
  for (let index = written - 1; index >= start; index--) {
    inline.always(overwrite(index, ZERO + (value % 10)));
    value /= 10;
  }
}

/** Puts spaces in front of all that is written, up to the width. */
export function alignRight(width: i32): void {
  const gap = width - written;
  if (gap <= 0) return;
  for (let index = width - 1; index >= 0; index--) overwrite(index, index < gap ? SPACE : writtenAt(index - gap));
  written = width;
}

/** Gives the text to the result, and leaves the output empty for the next built-in. */
export function finish(result: Cell): void {
  spend(written);
  result.setText(OUTPUT, written);
  written = 0;
}

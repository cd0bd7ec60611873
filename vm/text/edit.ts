// The built-ins that pad, trim and swap characters.

import { arg, argCount } from "../call";
import { Cell } from "../cell";
import { fail } from "../fault";
import { wholePart } from "../number/number";
import { Fault } from "../shared/faults";
import { MAX_TEXT } from "../shared/layout";
import { SPACE } from "../shared/model-text";
import { isNullAnswer, spend } from "../task";
import { finish, put, putPart, written } from "./output";
import { nextOccurrence } from "./search";

const YES: i32 = 0x59;
const NO: i32 = 0x4e;

function indexOf(text: Cell, character: i32): i32 {
  let index = 0;
  while (index < text.length && text.at(index) !== character) index++;
  spend(1 + (index >> 1));
  return index < text.length ? index : -1;
}

function pad(result: Cell, onLeft: bool): void {
  const text = arg(0);
  const width = min(wholePart(arg(1)), MAX_TEXT + 1);
  const kept = min(text.length, width);
  if (!onLeft) putPart(text, 0, kept);
  for (let index = 0; index < width - kept; index++) put(argCount > 2 ? arg(2).at(index % arg(2).length) : SPACE);
  if (onLeft) putPart(text, 0, kept);
  finish(result);
}

export function padLeft(result: Cell): void {
  pad(result, true);
}

export function padRight(result: Cell): void {
  pad(result, false);
}

function isTrimmed(character: i32): bool {
  return argCount > 1 ? indexOf(arg(1), character) >= 0 : character === SPACE;
}

function trimEnds(result: Cell, left: bool, right: bool): void {
  const text = arg(0);
  let start = 0;
  let end = text.length;
  while (left && start < end && isTrimmed(text.at(start))) start++;
  while (right && start < end && isTrimmed(text.at(end - 1))) end--;
  spend(text.length >> 1);
  result.setText(text.words + (start << 2), end - start);
}

export function trimLeft(result: Cell): void {
  trimEnds(result, true, false);
}

export function trimRight(result: Cell): void {
  trimEnds(result, false, true);
}

export function trim(result: Cell): void {
  if (argCount > 1 && arg(1).length > 1) fail(Fault.BadTrimCharacter);
  else trimEnds(result, true, true);
}

export function replace(result: Cell): void {
  const text = arg(0);
  const sought = arg(1);
  for (let start = 0; start < text.length && written <= MAX_TEXT; ) {
    const found = nextOccurrence(text, sought, start);
    putPart(text, start, found);
    if (found < text.length && argCount > 2) putPart(arg(2), 0, arg(2).length);
    start = found + sought.length;
  }
  finish(result);
}

export function translate(result: Cell): void {
  const text = arg(0);
  const from = arg(1);
  const to = arg(2);
  for (let index = 0; index < text.length; index++) {
    const place = indexOf(from, text.at(index));
    if (place < 0) put(text.at(index));
    else if (place < to.length) put(to.at(place));
  }
  finish(result);
}

export function character(result: Cell): void {
  const code = wholePart(arg(0));
  const isSurrogate = code >> 11 === 0xd800 >> 11;
  if (u32(code) > 0x10ffff || isSurrogate) {
    fail(Fault.BadCharacterCode);
    return;
  }
  put(code);
  finish(result);
}

export function nullAnswer(result: Cell): void {
  put(arg(0).isNull ? isNullAnswer() : YES + NO - isNullAnswer());
  finish(result);
}

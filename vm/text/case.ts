// Letter case. As in Oracle's UPPER and LOWER, one character maps to one, so ß stays as it is.

import { arg } from "../call";
import { Cell } from "../cell";
import { asciiUpper, isAsciiLetter, isDigit } from "../shared/model-text";
import { spend } from "../task";
import { ALTERNATING, RUN_COUNT, RUNS, TO_LOWER, TO_UPPER } from "./case-runs";
import { finish, overwrite, put, putPart, written, writtenAt } from "./output";

/** The latest lookups, each a key and its answer. A script has few letters, so nearly every search is saved. */
const RECENT: usize = memory.data(256 * 8, 4);

function searchRuns(character: i32, direction: u32): i32 {
  spend(100);
  for (let run = RUNS; run < RUNS + RUN_COUNT * 8; run += 8) {
    const capital = load<u32>(run);
    const small = load<u32>(run, 4);
    const offset = u32(character) - ((direction === TO_UPPER ? small : capital) >> 8);
    const spacing = u32((small & ALTERNATING) !== 0);
    if (offset < (capital & 255) << spacing && (offset & spacing) === 0 && (small & direction) !== 0) {
      return ((direction === TO_UPPER ? capital : small) >> 8) + offset;
    }
  }
  return character;
}

function mapBeyondAscii(character: i32, direction: u32): i32 {
  const key = (character << 1) | i32(direction === TO_UPPER);
  const entry = RECENT + ((key & 255) << 3);
  if (load<i32>(entry) !== key) {
    store<i32>(entry, key);
    store<i32>(entry, searchRuns(character, direction), 4);
  }
  return load<i32>(entry, 4);
}

export function upperCase(character: i32): i32 {
  return character < 0x80 ? asciiUpper(character) : mapBeyondAscii(character, TO_UPPER);
}

export function lowerCase(character: i32): i32 {
  if (character >= 0x80) return mapBeyondAscii(character, TO_LOWER);
  return u32(character - 0x41) < 26 ? character + 0x20 : character;
}

/** Beyond ASCII, all but the blocks of punctuation and symbols counts as part of a word. */
function isWordCharacter(character: i32): bool {
  if (character < 0x80) return isAsciiLetter(character) || isDigit(character);
  if (character < 0xc0) return character === 0xaa || character === 0xb5 || character === 0xba;
  if (character < 0x2000) return character !== 0xd7 && character !== 0xf7;
  if (character < 0x2c00) return upperCase(character) !== lowerCase(character);
  if (character < 0x3040) return character < 0x2e00;
  return u32(character - 0xff00) >= 0x10 && u32(character - 0x1f000) >= 0x1000;
}

/** Puts the output from `start` in small letters, or all but the first of each word. */
export function lowerOutput(start: i32, capitalizes: bool): void {
  let startsWord = true;
  spend(2 * (written - start));
  for (let index = start; index < written; index++) {
    const character = writtenAt(index);
    overwrite(index, capitalizes && startsWord ? upperCase(character) : lowerCase(character));
    startsWord = capitalizes && !isWordCharacter(character);
  }
}

export function upper(result: Cell): void {
  const text = arg(0);
  for (let index = 0; index < text.length; index++) put(inline.always(upperCase(text.at(index))));
  finish(result);
}

function recase(result: Cell, capitalizes: bool): void {
  putPart(arg(0), 0, arg(0).length);
  lowerOutput(0, capitalizes);
  finish(result);
}

export function lower(result: Cell): void {
  recase(result, false);
}

export function initialCapitals(result: Cell): void {
  recase(result, true);
}

// What the two format-model parsers have in common. They read through a function, since the VM's text is in linear
// memory and the compiler's is a string.

/** Gives the code point at an index, or `END` past the last. */
export type Reader = (index: i32) => i32;

export const END: i32 = -1;

export const SPACE: i32 = 0x20;
export const DOUBLE_QUOTE: i32 = 0x22;
export const HASH: i32 = 0x23;
export const PLUS: i32 = 0x2b;
export const COMMA: i32 = 0x2c;
export const HYPHEN: i32 = 0x2d;
export const POINT: i32 = 0x2e;
export const SLASH: i32 = 0x2f;
export const ZERO: i32 = 0x30;
export const COLON: i32 = 0x3a;

export const enum Flaw {
  None,
  UnknownElement,
  Misplaced,
  MixedSeparators,
  NoDigits,
  TooLong,
  OutputOnly,
  Repeated,
  Conflicting,
}

/** A flaw and the characters that it covers, in one integer. A parser gives 0 for a sound model. */
export function flawAt(flaw: Flaw, start: i32, end: i32): i32 {
  return flaw | (start << 8) | (end << 20);
}

export function isDigit(character: i32): bool {
  return character >= ZERO && character <= 0x39;
}

export function isSmallAscii(character: i32): bool {
  return character >= 0x61 && character <= 0x7a;
}

export function isAsciiLetter(character: i32): bool {
  return isSmallAscii(character | 0x20);
}

export function asciiUpper(character: i32): i32 {
  return isSmallAscii(character) ? character - 0x20 : character;
}

/** A typographic dash reads as a hyphen, and a no-break space as a space. */
export function plainCharacter(character: i32): i32 {
  if (character < 0xa0) return character;
  if ((character >= 0x2010 && character <= 0x2015) || character === 0x2212) return HYPHEN;
  return character === 0xa0 ? SPACE : character;
}

/**
 * Finds the first of a list's words that the text has at `start`, in any letter case. Each word ends in a space.
 * Gives its place in the list from 1, times 256, plus its length; or 0.
 */
export function matchWord(read: Reader, start: i32, words: string): i32 {
  let place = 1;
  let length = 0;
  let matches: bool = true;
  for (let index = 0; index < words.length; index++) {
    const expected = words.charCodeAt(index);
    if (expected !== SPACE) {
      matches = matches && asciiUpper(read(start + length)) === expected;
      length++;
    } else if (matches) {
      return (place << 8) | length;
    } else {
      place++;
      length = 0;
      matches = true;
    }
  }
  return 0;
}

export function placeOf(match: i32): i32 {
  return match >> 8;
}

export function lengthOf(match: i32): i32 {
  return match & 255;
}

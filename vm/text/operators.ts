import { Cell, copyWords } from "../cell";
import { MAX_TEXT } from "../shared/layout";
import { spend } from "../task";

const SCRATCH: usize = memory.data(2 * MAX_TEXT * 4, 4);
const ANY_RUN = 0x25;
const ANY_ONE = 0x5f;

/** Negative, zero or positive, by code point. Neither is null. */
export function compareText(left: Cell, right: Cell): i32 {
  spend(min(left.length, right.length) >> 2);
  return differenceOfTexts(left.bits, right.bits);
}

/** The same, from the bits of their cells. */
export function differenceOfTexts(left: i64, right: i64): i32 {
  const end = usize(min(left >> 32, right >> 32)) << 2;
  // Four at a time. What is read past the end of the shorter does not count.
  for (let offset: usize = 0; offset < end; offset += 16) {
    const unequal = i32x4.bitmask(i32x4.ne(v128.load(usize(left) + offset), v128.load(usize(right) + offset)));
    if (unequal === 0) continue;
    const at = offset + (usize(ctz(unequal)) << 2);
    if (at < end) return load<i32>(usize(left) + at) - load<i32>(usize(right) + at);
  }
  return i32((left >> 32) - (right >> 32));
}

/** Either may be null, and the result may be either. */
export function concatenate(result: Cell, left: Cell, right: Cell): void {
  copyWords(SCRATCH, left.words, left.length);
  copyWords(SCRATCH + (usize(left.length) << 2), right.words, right.length);
  spend((left.length + right.length) >> 1);
  result.setText(SCRATCH, left.length + right.length);
}

/** Neither is null. Only the latest `%` is ever retried, so the work is at most the product of the lengths. */
export function like(text: Cell, pattern: Cell): bool {
  let at = text.words;
  let next = pattern.words;
  let textEnd = at + (usize(text.length) << 2);
  let patternEnd = next + (usize(pattern.length) << 2);
  // What follows the last `%` can match only the text's end.
  for (; patternEnd > next && load<i32>(patternEnd - 4) !== ANY_RUN; patternEnd -= 4, textEnd -= 4) {
    if (textEnd === at || !matches(load<i32>(patternEnd - 4), load<i32>(textEnd - 4))) return false;
  }
  if (patternEnd === next) return textEnd === at;

  let retryAt: usize = 0;
  let retryNext: usize = 0;
  let steps = pattern.length;
  for (; next < patternEnd; steps++) {
    if (load<i32>(next) === ANY_RUN) {
      next += 4;
      retryNext = next;
      retryAt = at;
    } else if (at < textEnd && matches(load<i32>(next), load<i32>(at))) {
      at += 4;
      next += 4;
    } else if (retryNext !== 0 && at < textEnd) {
      retryAt += 4;
      at = retryAt;
      next = retryNext;
    } else {
      break;
    }
  }
  spend(steps);
  return next === patternEnd;
}

function matches(wanted: i32, found: i32): bool {
  return wanted === found || wanted === ANY_ONE;
}

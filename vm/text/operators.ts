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
  for (let offset: usize = 0; offset < end; offset += 4) {
    const difference = load<i32>(usize(left) + offset) - load<i32>(usize(right) + offset);
    if (difference !== 0) return difference;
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
  let at = 0;
  let next = 0;
  let retryAt = 0;
  let retryNext = -1;
  while (at < text.length) {
    spend(1);
    const wanted = next < pattern.length ? pattern.at(next) : -1;
    if (wanted === ANY_RUN) {
      retryNext = ++next;
      retryAt = at;
    } else if (wanted === ANY_ONE || wanted === text.at(at)) {
      at++;
      next++;
    } else {
      if (retryNext < 0) return false;
      at = ++retryAt;
      next = retryNext;
    }
  }
  while (next < pattern.length && pattern.at(next) === ANY_RUN) next++;
  return next === pattern.length;
}

import { Cell, copyWords } from "../cell";
import { MAX_TEXT } from "../shared/layout";
import { spend } from "../task";

const SCRATCH: usize = memory.data(2 * MAX_TEXT * 4, 4);
const ANY_RUN = 0x25;
const ANY_ONE = 0x5f;

/** Negative, zero or positive, by code point. Neither is null. */
export function compareText(left: Cell, right: Cell): i32 {
  const shorter = min(left.length, right.length);
  spend(shorter >> 2);
  for (let index = 0; index < shorter; index++) {
    const difference = left.at(index) - right.at(index);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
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

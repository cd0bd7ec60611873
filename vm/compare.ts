import { arg, argCount } from "./call";
import { Cell } from "./cell";
import { compareNumbers } from "./number/number";
import { Tag } from "./shared/layout";
import { Outcome } from "./shared/operations";
import { compareText } from "./text/operators";

/** The outcome that a difference stands for, found without a branch. */
export function outcomeOf(difference: i64): Outcome {
  return 1 << (i32(difference > 0) + i32(difference >= 0));
}

/** Compares two values of one type. */
export function compare(left: Cell, right: Cell): Outcome {
  if (left.isNull || right.isNull) return Outcome.Null;
  if (left.tag === Tag.Date) return outcomeOf(left.bits - right.bits);
  return outcomeOf(left.tag === Tag.Text ? compareText(left, right) : compareNumbers(left, right));
}

function chooseArgument(result: Cell, better: Outcome): void {
  let best = arg(0);
  for (let index = 1; index < argCount; index++) {
    if (compare(arg(index), best) === better) best = arg(index);
  }
  result.copy(best);
}

export function greatest(result: Cell): void {
  chooseArgument(result, Outcome.Greater);
}

export function least(result: Cell): void {
  chooseArgument(result, Outcome.Less);
}

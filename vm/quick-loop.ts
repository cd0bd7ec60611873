// The quick loop runs the common cases of arithmetic, comparison, jumps and array reads. It stops at the first operation
// that it cannot finish, having changed nothing; `dispatch.ts` does that one and comes back. It calls nothing, so its
// state stays in registers. Which is why every helper here is inlined.

import { denseElement } from "./array";
import { Cell } from "./cell";
import { outcomeOf } from "./compare";
import {
  estimateOf,
  LARGEST_ESTIMATE,
  marginOf,
  NARROWEST_MARGIN,
  Recipe,
  recipesEnd,
  STEP_ERROR,
  WIDEST_MARGIN,
} from "./number/deferred";
import { divideRounding, haveHeadroom, isProductSmall, powerOfTen } from "./number/small";
import { Operation } from "./operation";
import { Field, MAX_SCALE, RECIPE_SIZE, Rounding, Tag } from "./shared/layout";
import { OPERATION_SIZE, Op } from "./shared/operations";
import { field, setField, spend, stepsLeft } from "./task";
import { differenceOfTexts } from "./text/operators";

/** A long loop leaves now and then, since only a fresh call picks up the optimising compiler's code. */
const LOOP_BREAK_BITS = 20;
const LONGEST_QUICK_TEXT = 32;

/** Whether the quick loop can ever do it. */
export function isQuick(op: Op): bool {
  return u32(op - Op.SkipLog) >= u32(Op.ArrayGet - Op.SkipLog);
}

/** Gives the address of the operation at which it stopped. */
export function runQuickly(start: usize, frame: usize): usize {
  let counter = start;
  while (true) {
    const operation = changetype<Operation>(counter);
    const op = operation.op;
    if (!isQuick(op)) return counter;
    const leftBits = operation.leftIn(frame).bits;
    const leftTag = operation.leftIn(frame).tag;
    const rightBits = operation.rightIn(frame).bits;
    const rightTag = operation.rightIn(frame).tag;
    const areSmall = (leftTag | rightTag) < u32(Tag.Deferred);

    switch (op) {
      case Op.Move: {
        if (leftTag > u32(Tag.Deferred) && !inline.always(isShared(operation.leftIn(frame)))) return counter;
        operation.resultIn(frame).set(leftBits, leftTag);
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.Add: {
        if (!areSmall) break;
        const scale = max(leftTag, rightTag);
        if (!inline.always(haveHeadroom(leftBits, rightBits, 2 * scale - leftTag - rightTag))) break;
        operation
          .resultIn(frame)
          .set(leftBits * powerOfTen(scale - leftTag) + rightBits * powerOfTen(scale - rightTag), scale);
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.Subtract: {
        if (!areSmall) break;
        const scale = max(leftTag, rightTag);
        if (!inline.always(haveHeadroom(leftBits, rightBits, 2 * scale - leftTag - rightTag))) break;
        operation
          .resultIn(frame)
          .set(leftBits * powerOfTen(scale - leftTag) - rightBits * powerOfTen(scale - rightTag), scale);
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.Multiply: {
        if (leftTag + rightTag > u32(MAX_SCALE) || !inline.always(isProductSmall(leftBits, rightBits))) break;
        operation.resultIn(frame).set(leftBits * rightBits, leftTag + rightTag);
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.Divide:
        break;
      case Op.Choose: {
        if (!areSmall) break;
        const scale = max(leftTag, rightTag);
        if (!inline.always(haveHeadroom(leftBits, rightBits, 2 * scale - leftTag - rightTag))) break;
        const left = leftBits * powerOfTen(scale - leftTag);
        const right = rightBits * powerOfTen(scale - rightTag);
        operation
          .resultIn(frame)
          .set(select<i64>(left, right, inline.always(outcomeOf(left - right)) & operation.detail), scale);
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.Round: {
        if (!areSmall) break;
        const scale = min(leftTag, operation.places);
        const rounded = inline.always(divideRounding(leftBits, powerOfTen(leftTag - scale), operation.rounding));
        operation.resultIn(frame).set(rounded, scale);
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.DivideRound: {
        // Rounding the exact quotient is the same as rounding Oracle's: one that is not on a boundary is at least
        // 1 / (2 × divisor) from it, and with under 2^58 above and below, its 39 digits are much nearer than that.
        if (!areSmall || rightBits <= 0) break;
        const shift = i32(operation.places + rightTag - leftTag);
        if (abs(shift) > MAX_SCALE || !inline.always(haveHeadroom(leftBits, rightBits, abs(shift)))) break;
        const dividend = leftBits * powerOfTen(max(shift, 0));
        const rounded = inline.always(
          divideRounding(dividend, rightBits * powerOfTen(max(-shift, 0)), operation.rounding),
        );
        operation.resultIn(frame).set(rounded, operation.places);
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.BranchNumber: {
        if (!areSmall) break;
        const scale = max(leftTag, rightTag);
        if (!inline.always(haveHeadroom(leftBits, rightBits, 2 * scale - leftTag - rightTag))) break;
        const difference = leftBits * powerOfTen(scale - leftTag) - rightBits * powerOfTen(scale - rightTag);
        counter = inline.always(outcomeOf(difference)) & operation.detail ? operation.result : counter + OPERATION_SIZE;
        continue;
      }
      case Op.BranchDate: {
        if (leftTag !== Tag.Date || rightTag !== Tag.Date) return counter;
        counter =
          inline.always(outcomeOf(leftBits - rightBits)) & operation.detail
            ? operation.result
            : counter + OPERATION_SIZE;
        continue;
      }
      case Op.BranchText: {
        if (leftTag !== Tag.Text || rightTag !== Tag.Text) return counter;
        if (min(leftBits >> 32, rightBits >> 32) > LONGEST_QUICK_TEXT) return counter;
        const difference = inline.always(differenceOfTexts(leftBits, rightBits));
        counter = inline.always(outcomeOf(difference)) & operation.detail ? operation.result : counter + OPERATION_SIZE;
        continue;
      }
      case Op.Jump: {
        counter = operation.result;
        continue;
      }
      case Op.Loop: {
        const left = stepsLeft - operation.detail;
        if (left < 0 || (left ^ stepsLeft) >> LOOP_BREAK_BITS !== 0) return counter;
        spend(operation.detail);
        counter = operation.result;
        continue;
      }
      case Op.Fetch: {
        if (leftTag === Tag.Unset) return counter;
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.FetchInContext: {
        if (leftTag === Tag.Unset || usize(leftBits) !== field(Field.ContextSerial)) return counter;
        counter += OPERATION_SIZE;
        continue;
      }
      case Op.ArrayGet:
      case Op.ArrayExists:
      case Op.ArrayNext:
      case Op.ArrayPrior: {
        if (leftTag !== Tag.Array || rightTag !== 0) return counter;
        const index = rightBits + i64(op === Op.ArrayNext) - i64(op === Op.ArrayPrior);
        const element = inline.always(denseElement(operation.leftIn(frame), index));
        if (element === null) return counter;
        if (op !== Op.ArrayGet) operation.resultIn(frame).setInteger(op === Op.ArrayExists ? 1 : index);
        else if (element.isSmall || inline.always(isShared(element)))
          operation.resultIn(frame).set(element.bits, element.tag);
        else return counter;
        counter += OPERATION_SIZE;
        continue;
      }
      default:
        return counter;
    }

    // The coefficients would not do, so try the operands' intervals.
    if ((leftTag | rightTag) >= u32(Tag.Wide)) return counter;
    const left = inline.always(estimateOf(leftBits, leftTag));
    const leftMargin = inline.always(marginOf(leftBits, leftTag, left));
    const right = inline.always(estimateOf(rightBits, rightTag));
    const rightMargin = inline.always(marginOf(rightBits, rightTag, right));
    let estimate = left;
    let margin = leftMargin;
    if (op === Op.Multiply) {
      estimate = left * right;
      margin = leftMargin * (abs(right) + rightMargin) + rightMargin * abs(left);
    } else if (op === Op.Divide || op === Op.DivideRound) {
      if (abs(right) <= 2 * rightMargin) return counter;
      estimate = left / right;
      margin = (leftMargin + rightMargin * abs(estimate)) / (abs(right) - rightMargin);
    } else if (op !== Op.Round) {
      estimate = op === Op.Add ? left + right : left - right;
      margin = leftMargin + rightMargin;
    }
    // The margin's own arithmetic rounds too, so it grows by a share of itself as well.
    margin += (abs(estimate) + margin) * STEP_ERROR;
    if (!(i32(margin < WIDEST_MARGIN) & (i32(margin > NARROWEST_MARGIN) | i32(margin === 0)))) return counter;

    if (op <= Op.Divide) {
      const address = field(Field.NextRecipe);
      if (address === recipesEnd()) return counter;
      const recipe = changetype<Recipe>(address);
      recipe.leftBits = leftBits;
      recipe.leftTag = leftTag;
      recipe.rightBits = rightBits;
      recipe.rightTag = rightTag;
      recipe.op = op;
      recipe.estimate = estimate;
      recipe.margin = margin;
      setField(Field.NextRecipe, address + RECIPE_SIZE);
      operation.resultIn(frame).set(address, Tag.Deferred);
    } else if (op === Op.Round || op === Op.DivideRound) {
      const unit = f64(powerOfTen(operation.places));
      const low = (estimate - margin) * unit;
      const high = (estimate + margin) * unit;
      const rounded = inline.always(roundEstimate(low, operation.rounding));
      if (rounded !== inline.always(roundEstimate(high, operation.rounding)) || abs(low) > LARGEST_ESTIMATE)
        return counter;
      operation.resultIn(frame).set(i64(rounded), operation.places);
    } else {
      if (i32(abs(estimate) <= margin) & i32(margin !== 0)) return counter;
      const holds = (1 << (i32(estimate > 0) + i32(estimate >= 0))) & operation.detail;
      if (op === Op.Choose) {
        operation.resultIn(frame).set(select<i64>(leftBits, rightBits, holds), select<u32>(leftTag, rightTag, holds));
      } else if (holds) {
        counter = operation.result;
        continue;
      }
    }
    counter += OPERATION_SIZE;
  }
}

/** Whether it is a date or a text that its bits alone can copy. */
function isShared(cell: Cell): bool {
  return cell.tag === Tag.Date || (cell.tag === Tag.Text && cell.words !== cell.buffer);
}

/** Which way a half goes does not matter, since the number is strictly inside its interval. */
function roundEstimate(estimate: f64, rounding: Rounding): f64 {
  if (rounding === Rounding.HalfAway) return nearest(estimate);
  return rounding === Rounding.TowardZero ? trunc(estimate) : ceil(estimate);
}

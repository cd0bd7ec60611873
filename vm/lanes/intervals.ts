// Arithmetic on intervals, by the rules of `number/deferred.ts` and the quick loop. No recipe is kept: a row whose
// interval proves nothing is dropped.

import { estimateOf, LARGEST_ESTIMATE, NARROWEST_MARGIN, STEP_ERROR, WIDEST_MARGIN } from "../number/deferred";
import { Rounding, Tag } from "../shared/layout";
import { Op } from "../shared/operations";
import { tenTo } from "./exact";
import { COLUMN_BYTES, Column, dropUnless, here, lanesEnd, PAIR, spare } from "./lanes";

function unitOf(column: Column): v128 {
  return f64x2.splat(column.isExact ? estimateOf(1, column.tag) : 1);
}

function marginAt(address: usize, estimate: v128, error: v128): v128 {
  return f64x2.add(v128.load(address), f64x2.mul(f64x2.abs(estimate), error));
}

/** Makes the column's own lanes intervals. */
export function loosen(column: Column): void {
  if (!column.isExact) return;
  const unit = unitOf(column);
  const error = f64x2.splat(STEP_ERROR);
  for (let address = column.lanes, end = address + lanesEnd; address < end; address += PAIR) {
    const estimate = f64x2.mul(v128.load(address), unit);
    v128.store(address, estimate);
    v128.store(address, f64x2.mul(f64x2.abs(estimate), error), COLUMN_BYTES);
  }
  column.tag = Tag.Deferred;
}

/** Does one of the four operations. For `Choose` and `BranchNumber` it subtracts, and the sign must be sure. */
export function combineIntervals(op: Op, left: Column, right: Column, wantsGreater: bool): void {
  const leftUnit = unitOf(left);
  const rightUnit = unitOf(right);
  const error = f64x2.splat(STEP_ERROR);
  const narrowest = f64x2.splat(NARROWEST_MARGIN);
  const widest = f64x2.splat(WIDEST_MARGIN);
  const zero = f64x2.splat(0);
  const now = f64x2.splat(here);
  const lefts = left.lanes;
  const rights = right.lanes;
  const leftMargins = left.margins;
  const rightMargins = right.margins;
  const results = spare().lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const first = f64x2.mul(v128.load(lefts + pair), leftUnit);
    const second = f64x2.mul(v128.load(rights + pair), rightUnit);
    const firstMargin = inline.always(marginAt(leftMargins + pair, first, error));
    const secondMargin = inline.always(marginAt(rightMargins + pair, second, error));
    let estimate: v128;
    let margin: v128;
    if (op === Op.Multiply) {
      estimate = f64x2.mul(first, second);
      const reach = f64x2.add(f64x2.abs(second), secondMargin);
      margin = f64x2.add(f64x2.mul(firstMargin, reach), f64x2.mul(secondMargin, f64x2.abs(first)));
    } else if (op === Op.Divide) {
      estimate = f64x2.div(first, second);
      const clearance = f64x2.sub(f64x2.abs(second), secondMargin);
      inline.always(dropUnless(pair, now, f64x2.gt(clearance, secondMargin)));
      margin = f64x2.div(f64x2.add(firstMargin, f64x2.mul(secondMargin, f64x2.abs(estimate))), clearance);
    } else {
      estimate = op === Op.Add ? f64x2.add(first, second) : f64x2.sub(first, second);
      margin = f64x2.add(firstMargin, secondMargin);
    }
    margin = f64x2.add(margin, f64x2.mul(f64x2.add(f64x2.abs(estimate), margin), error));

    let isSure: v128;
    if (op <= Op.Divide) isSure = v128.and(f64x2.lt(margin, widest), f64x2.gt(margin, narrowest));
    else isSure = f64x2.gt(f64x2.abs(estimate), margin);
    inline.always(dropUnless(pair, now, v128.or(isSure, f64x2.eq(margin, zero))));
    if (op === Op.Choose) {
      const takesFirst = wantsGreater ? f64x2.gt(estimate, zero) : f64x2.lt(estimate, zero);
      estimate = v128.bitselect(first, second, takesFirst);
      margin = v128.bitselect(firstMargin, secondMargin, takesFirst);
    }
    v128.store(results + pair, estimate);
    v128.store(results + pair, margin, COLUMN_BYTES);
  }
  spare().tag = Tag.Deferred;
}

/** The column may be the spare one. */
export function roundIntervals(column: Column, places: u32, rounding: Rounding): void {
  const unit = tenTo(places);
  const largest = f64x2.splat(LARGEST_ESTIMATE);
  const now = f64x2.splat(here);
  const estimates = column.lanes;
  const results = spare().lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const estimate = v128.load(estimates + pair);
    const margin = v128.load(estimates + pair, COLUMN_BYTES);
    const low = inline.always(roundPair(f64x2.mul(f64x2.sub(estimate, margin), unit), rounding));
    const high = inline.always(roundPair(f64x2.mul(f64x2.add(estimate, margin), unit), rounding));
    v128.store(results + pair, low);
    inline.always(dropUnless(pair, now, v128.and(f64x2.eq(low, high), f64x2.le(f64x2.abs(low), largest))));
  }
  spare().tag = places;
}

function roundPair(pair: v128, rounding: Rounding): v128 {
  if (rounding === Rounding.HalfAway) return f64x2.nearest(pair);
  return rounding === Rounding.TowardZero ? f64x2.trunc(pair) : f64x2.ceil(pair);
}

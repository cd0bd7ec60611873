// Gets an operation's result from the spare column to its own.

import { Tag } from "../shared/layout";
import { tenTo } from "./exact";
import { loosen } from "./intervals";
import {
  activeIn,
  COEFFICIENT_LIMIT,
  COLUMN_BYTES,
  Column,
  dropUnless,
  dropWhere,
  fill,
  here,
  lanesEnd,
  PAIR,
  spare,
} from "./lanes";

/** Makes a column the result. Reading a lane that is unset is an error. */
export function copyColumn(source: Column): void {
  const now = f64x2.splat(here);
  const sources = source.lanes;
  const copies = spare().lanes;
  const hasMargins = source.tag === Tag.Deferred;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const value = v128.load(sources + pair);
    v128.store(copies + pair, value);
    if (hasMargins) v128.store(copies + pair, v128.load(sources + pair, COLUMN_BYTES), COLUMN_BYTES);
    inline.always(dropUnless(pair, now, f64x2.eq(value, value)));
  }
  spare().tag = source.tag;
}

/** For when no other lane needs what the target holds. */
export function replace(target: Column): void {
  const lanes = target.lanes;
  target.lanes = spare().lanes;
  target.tag = spare().tag;
  spare().lanes = lanes;
}

/** Changes only the active lanes, and brings all to one tag. */
export function merge(target: Column): void {
  const result = spare();
  if (target.tag === Tag.Unset) {
    fill(target.lanes, NaN);
    target.tag = result.tag;
  }
  if (target.isExact && result.isExact) {
    mergeCoefficients(target, result);
    return;
  }
  if (target.isNumber) {
    loosen(target);
    loosen(result);
    blend(target.margins, result.margins);
  }
  blend(target.lanes, result.lanes);
}

function blend(targets: usize, results: usize): void {
  const now = f64x2.splat(here);
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const active = inline.always(activeIn(pair, now));
    v128.store(targets + pair, v128.bitselect(v128.load(results + pair), v128.load(targets + pair), active));
  }
}

function mergeCoefficients(target: Column, result: Column): void {
  const scale = max(target.tag, result.tag);
  const targetFactor = tenTo(scale - target.tag);
  const resultFactor = tenTo(scale - result.tag);
  const limit = f64x2.splat(COEFFICIENT_LIMIT);
  const now = f64x2.splat(here);
  const targets = target.lanes;
  const results = result.lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    const merged = v128.bitselect(
      f64x2.mul(v128.load(results + pair), resultFactor),
      f64x2.mul(v128.load(targets + pair), targetFactor),
      inline.always(activeIn(pair, now)),
    );
    v128.store(targets + pair, merged);
    inline.always(dropWhere(pair, f64x2.ge(f64x2.abs(merged), limit)));
  }
  target.tag = scale;
}

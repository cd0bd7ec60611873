// The end of the active lanes' rows: their outputs are packed as `rows.ts` packs one row's.

import { NO_ROOM, packedAt, spill } from "../rows";
import { Field, Tag } from "../shared/layout";
import { field } from "../task";
import { bitsAt, fitsCells } from "./cells";
import { activeIn, Column, drop, here, isActive, LANE, lanesEnd, operand, PAIR } from "./lanes";

/** Added to a coefficient, this leaves it in the low bits of the double. */
const WHOLE_NUMBER_BIAS: f64 = 6_755_399_441_055_744;

/** Gives the number of rows that it finished. */
export function packLanes(list: usize, count: usize, firstRow: usize): i32 {
  const outputCount = field(Field.OutputCount);
  for (let output: usize = 0; count !== outputCount && output < outputCount; output++) {
    packNumbers(null, packedAt(output, firstRow));
  }
  for (let entry = list; entry < list + (count << 3); entry += 8) {
    const column = operand(load<usize>(entry));
    const packed = packedAt(load<usize>(entry, 4), firstRow);
    if (column.tag === Tag.Unset) packNumbers(null, packed);
    else if (column.tag === Tag.Text) packTexts(column, packed);
    else if (fitsCells(column)) packNumbers(column, packed);
    else return 0;
  }
  const marks = field(Field.Finished) + firstRow;
  let finished = 0;
  for (let lane: usize = 0, end = lanesEnd; lane < end; lane += LANE) {
    const mark = i32(inline.always(isActive(lane)));
    store<u8>(marks + lane / LANE, load<u8>(marks + lane / LANE) | mark);
    finished += mark;
  }
  return finished;
}

/** Packs numbers or dates. With no column, every active row's output is unset. */
function packNumbers(column: Column | null, packed: usize): void {
  const bias = f64x2.splat(WHOLE_NUMBER_BIAS);
  const unset = i64x2.splat(Tag.Unset);
  const tag = i64x2.splat(column === null ? 0 : column.tag);
  const now = f64x2.splat(here);
  const lanes: usize = column === null ? 0 : column.lanes;
  for (let pair: usize = 0, end = lanesEnd; pair < end; pair += PAIR) {
    let words = unset;
    if (lanes !== 0) {
      const value = v128.load(lanes + pair);
      const bits = i64x2.sub(f64x2.add(value, bias), bias);
      words = v128.bitselect(v128.or(i64x2.shl(bits, 8), tag), unset, f64x2.eq(value, value));
    }
    v128.store(packed + pair, v128.bitselect(words, v128.load(packed + pair), inline.always(activeIn(pair, now))));
  }
}

function packTexts(column: Column, packed: usize): void {
  for (let lane: usize = 0; lane < lanesEnd; lane += LANE) {
    if (!isActive(lane)) continue;
    if (isNaN(load<f64>(column.lanes + lane))) {
      store<i64>(packed + lane, Tag.Unset);
      continue;
    }
    const bits = spill(bitsAt(column, lane));
    if (bits === NO_ROOM) drop(lane);
    store<i64>(packed + lane, (bits << 8) | Tag.Text);
  }
}

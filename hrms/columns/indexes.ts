// Lists of slots, entries and rows. They are typed arrays, and the loops over them are small functions of their own:
// with ordinary arrays, whose kinds vary, V8 compiled each loop several times, which took longer than the run itself.

import { doubles, zeros } from "./slab.js";

export type Indexes = Int32Array;

let counting = new Int32Array(0);

/** From 0. It is shared, so it must not be changed. */
export function range(length: number): Indexes {
  if (length > counting.length) counting = new Int32Array(2 * length).map((_, index) => index);
  return counting.subarray(0, length);
}

/** `values[index]` for each index. */
export function pick(values: Indexes, indexes: Indexes): Indexes {
  const picked = zeros(indexes.length);
  for (let at = 0; at < indexes.length; at++) picked[at] = values[indexes[at]];
  return picked;
}

export function pickDoubles(values: Float64Array, indexes: Indexes): Float64Array {
  const picked = doubles(indexes.length);
  for (let at = 0; at < indexes.length; at++) picked[at] = values[indexes[at]];
  return picked;
}

/** The same for cells. A negative index gives an empty one. */
export function pickCells<T>(cells: readonly T[], indexes: Indexes): (T | null)[] {
  const picked = new Array<T | null>(indexes.length).fill(null);
  for (let at = 0; at < indexes.length; at++) if (indexes[at] >= 0) picked[at] = cells[indexes[at]];
  return picked;
}

/** The indexes that have this mark. If all have, it is the same list. */
export function marked(indexes: Indexes, marks: Indexes, mark: number): Indexes {
  let count = 0;
  while (count < indexes.length && marks[count] === mark) count++;
  if (count === indexes.length) return indexes;
  const kept = zeros(indexes.length);
  kept.set(indexes);
  for (let at = count; at < indexes.length; at++) if (marks[at] === mark) kept[count++] = indexes[at];
  return kept.subarray(0, count);
}

/** The indexes sorted by their keys, in one list for each key from 0. One with a negative key is left out. */
export function byKey(indexes: Indexes, keys: Indexes): Indexes[] {
  const starts = zeros(largest(keys) + 3);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) starts[keys[at] + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = zeros(indexes.length);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) sorted[starts[keys[at] + 1]++] = indexes[at];
  const lists: Indexes[] = [];
  for (let key = 0; key < starts.length - 2; key++) lists.push(sorted.subarray(starts[key], starts[key + 1]));
  return lists;
}

/** -1 if there are none. */
export function largest(values: Indexes): number {
  let most = -1;
  for (let at = 0; at < values.length; at++) if (values[at] > most) most = values[at];
  return most;
}

export function lengthened(values: Indexes, length: number): Indexes {
  const longer = zeros(length);
  longer.set(values);
  return longer;
}

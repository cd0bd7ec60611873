// Column arithmetic, which knows nothing of payroll. A set of things is a `List` of their indexes, and a property of
// those things is a column, `By` index. Each kind of thing has an index type of its own, so the type checker refuses an
// entry where an assignment is wanted. At run time all of them are typed arrays, and each loop over them is a small
// function: with ordinary arrays, whose kinds vary, V8 compiled each loop several times, which took longer than the run.

import type { Cell } from "../sources.js";

declare const KIND: unique symbol;

export type Index<Kind extends string> = number & { readonly [KIND]: Kind };

/** An index of any kind that stands for nothing. */
export const NONE = -1 as Index<never>;

export interface List<T extends number = number> extends Iterable<T> {
  readonly length: number;
  [position: number]: T;
  subarray(start: number, end?: number): List<T>;
  set(values: ArrayLike<T>, start?: number): void;
  fill(value: T, start?: number, end?: number): this;
}

/** A column, with a value for each thing of one kind. */
export type By<K extends number, V> = Record<K, V> & { readonly length: number; readonly [KIND]?: K };

export type Flag = 0 | 1;

const SLAB_BYTES = 96 * 1024;

let slab = new ArrayBuffer(0);
let used = 0;

/**
 * Gives the offset of so many fresh bytes in `slab`. A chunk makes about a thousand short typed arrays, and calling the
 * system's allocator for each took a tenth of a run. Nothing is reused: a slab is collected when all its arrays have been.
 */
function reserve(bytes: number): number {
  if (used + bytes > slab.byteLength) {
    slab = new ArrayBuffer(Math.max(bytes, SLAB_BYTES));
    used = 0;
  }
  const offset = used;
  used += (bytes + 7) & ~7;
  return offset;
}

export function doubles(length: number): Float64Array {
  const offset = reserve(8 * length);
  return new Float64Array(slab, offset, length);
}

export function newList<T extends number = number>(length: number): List<T> {
  const offset = reserve(4 * length);
  return new Int32Array(slab, offset, length) as unknown as List<T>;
}

export function newColumn<K extends number, V extends number>(length: number, start: V): By<K, V> {
  return asColumn(start === 0 ? newList<V>(length) : newList<V>(length).fill(start));
}

export function listOf<T extends number>(values: Iterable<T>): List<T> {
  return Int32Array.from(values) as unknown as List<T>;
}

/** The value at each position becomes that of the thing with that index. */
export function asColumn<K extends number, V>(values: ArrayLike<V>): By<K, V> {
  return values as unknown as By<K, V>;
}

export function lengthened<T extends ArrayLike<number> | By<never, number>>(values: T, length: number): T {
  const longer = newList(length);
  longer.set(values as ArrayLike<number>);
  return longer as unknown as T;
}

let counting = new Int32Array(0);

/** The indexes from `start` up to `end`. The list is shared, so it must not be changed. */
export function range<T extends number = number>(end: number, start = 0): List<T> {
  if (end > counting.length) counting = new Int32Array(2 * end).map((_, index) => index);
  return counting.subarray(start, end) as unknown as List<T>;
}

/** The column's value for each of the things. */
export function gather<K extends number, V extends number>(column: By<NoInfer<K>, V>, things: List<K>): List<V> {
  const values = newList<V>(things.length);
  for (let at = 0; at < things.length; at++) values[at] = column[things[at]];
  return values;
}

export function gatherDoubles(column: Float64Array, rows: List): Float64Array {
  const values = doubles(rows.length);
  for (let at = 0; at < rows.length; at++) values[at] = column[rows[at]];
  return values;
}

/** As `gather`, for cells. `NONE` gives null. */
export function gatherCells<K extends number>(column: By<NoInfer<K>, Cell>, things: List<K>): Cell[] {
  const values = new Array<Cell>(things.length).fill(null);
  for (let at = 0; at < things.length; at++) if (things[at] >= 0) values[at] = column[things[at]];
  return values;
}

/** The things that have this value, where `values` has one for each position of the list. */
export function filterEqual<T extends number, V extends number>(
  things: List<T>,
  values: List<V>,
  wanted: NoInfer<V>,
): List<T> {
  let count = 0;
  while (count < things.length && values[count] === wanted) count++;
  if (count === things.length) return things;
  const kept = lengthened(things, things.length);
  for (let at = count; at < things.length; at++) if (values[at] === wanted) kept[count++] = things[at];
  return kept.subarray(0, count);
}

/** Of a list in which equal things stand together. */
export function withoutRepeats<T extends number>(things: List<T>): List<T> {
  const kept = newList<T>(things.length);
  let count = 0;
  for (let at = 0; at < things.length; at++) if (at === 0 || things[at] !== things[at - 1]) kept[count++] = things[at];
  return kept.subarray(0, count);
}

/** The things that have this value in a column. */
export function where<K extends number, V extends number>(
  things: List<K>,
  column: By<NoInfer<K>, V>,
  wanted: NoInfer<V>,
): List<K> {
  return filterEqual(things, gather(column, things), wanted);
}

/** A list for each key from 0, in which things keep their order. One with a negative key is left out. */
export function groupByKey<T extends number>(things: List<T>, keys: List): List<T>[] {
  const starts = newList(largest(keys) + 3);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) starts[keys[at] + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = newList<T>(things.length);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) sorted[starts[keys[at] + 1]++] = things[at];
  const lists: List<T>[] = [];
  for (let key = 0; key < starts.length - 2; key++) lists.push(sorted.subarray(starts[key], starts[key + 1]));
  return lists;
}

function largest(values: List): number {
  let most = -1;
  for (let at = 0; at < values.length; at++) if (values[at] > most) most = values[at];
  return most;
}

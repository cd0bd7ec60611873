// Digests of a run's tables, which show whether a value has been changed since the run wrote it. They guard against
// accidents, and are no signature.
//
// A column's digest is the count of its values and the sum of their hashes, each mixed with that of its row's
// assignment. So it does not depend on the order of rows, on how chunks and workers shared them, on the column's name,
// or on how a spreadsheet spells a number. And since each column has its own, a refusal can say which one changed.

import type { Cells, ColumnTable } from "../columns/column-table.js";
import { type List, newList } from "../columns/indexes.js";
import { type Problem, WorkspaceError } from "../problems.js";
import type { Cell } from "../sources.js";
import type { Digest, PayrollPeriod, RunHeader } from "./format.js";

const PLAIN_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;

export function mix(first: number, second: number): number {
  const product = Math.imul(first ^ Math.imul(second, 0x9e3779b1), 0x85ebca6b);
  return product ^ (product >>> 15);
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/** The two halves of each double. Reading them so is several times as fast as passing doubles to a function. */
function wordsOf(numbers: Float64Array): Int32Array {
  return new Int32Array(numbers.buffer, numbers.byteOffset, 2 * numbers.length);
}

/** -0 has the hash of 0. */
function hashWords(low: number, high: number): number {
  return mix(mix(1, low), low === 0 && high << 1 === 0 ? 0 : high) | 1;
}

/** An id is text even when it looks like a number. */
export function hashIds(ids: readonly Cell[]): List {
  const hashes = newList(ids.length);
  for (let row = 0; row < ids.length; row++) {
    if (ids[row])
      hashes[row] = row > 0 && ids[row] === ids[row - 1] ? hashes[row - 1] : hashText(ids[row] as string) | 1;
  }
  return hashes;
}

/** 0 for an empty cell, and otherwise odd. A number has one hash, whether it comes as a double or as text. */
export function hashValues(cells: Cells): List {
  const hashes = newList(cells.length);
  if (cells instanceof Float64Array) hashNumbers(cells, hashes);
  else hashTexts(cells, hashes);
  return hashes;
}

function hashNumbers(numbers: Float64Array, hashes: List): void {
  const words = wordsOf(numbers);
  for (let row = 0; row < numbers.length; row++) {
    if (!Number.isNaN(numbers[row])) hashes[row] = hashWords(words[2 * row], words[2 * row + 1]);
  }
}

function hashTexts(cells: readonly Cell[], hashes: List): void {
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (cell) hashes[row] = row > 0 && cell === cells[row - 1] ? hashes[row - 1] : hashCell(cell);
  }
}

/** Most texts are codes, names and dates, which come again and again. */
const knownHashes = new Map<string, number>();
const MOST_KNOWN = 10_000;

function hashCell(cell: string): number {
  let hash = knownHashes.get(cell);
  if (hash === undefined) {
    const text = String(cell).trim();
    if (PLAIN_NUMBER.test(text)) hash = hashValues(Float64Array.of(Number(text)))[0];
    else hash = text === "" ? 0 : hashText(text) | 1;
    if (knownHashes.size === MOST_KNOWN) knownHashes.clear();
    knownHashes.set(cell, hash);
  }
  return hash;
}

/** The key of a run result, from the hashes of its assignment's id and of its element's name. */
export function resultKeys(ids: List, elements: List): List {
  const keys = newList(ids.length);
  for (let row = 0; row < ids.length; row++) keys[row] = mix(ids[row], elements[row]);
  return keys;
}

/** Adds to a count and a sum. With any call after this loop, V8 threw its compiled code away each time that it ended. */
function addHashes(keys: List, hashes: List, totals: List): void {
  for (let row = 0; row < hashes.length; row++) {
    if (hashes[row] === 0) continue;
    totals[0]++;
    totals[1] += mix(mix(keys[row], hashes[row]), 0);
  }
}

export class Digester {
  private readonly columns = new Map<string, { count: number; sum: number }>();

  /** Columns are in the order of their names. */
  get digest(): Digest {
    const columns = [...this.columns].sort(([left], [right]) => (left < right ? -1 : 1));
    return Object.fromEntries(
      columns.map(([name, { count, sum }]) => [name, `${count}:${(sum >>> 0).toString(16).padStart(8, "0")}`]),
    );
  }

  static merge(digests: readonly (Digest | undefined)[]): Digest {
    const all = new Digester();
    for (const [name, text] of digests.flatMap((digest) => Object.entries(digest ?? {}))) {
      all.count(name, countIn(text), Number.parseInt(text.slice(-8), 16));
    }
    return all.digest;
  }

  addColumn(name: string, keys: List, hashes: List): void {
    const totals = newList(2);
    addHashes(keys, hashes, totals);
    this.count(name, totals[0], totals[1]);
  }

  addValues(name: string, keys: List, cells: Cells): void {
    this.addColumn(name, keys, hashValues(cells));
  }

  addTable(table: ColumnTable): this {
    const ids = hashIds(table.texts("assignment_id"));
    const elements = table.columns.has("element") ? hashValues(table.texts("element")) : undefined;
    const keys = elements ? resultKeys(ids, elements) : ids;
    for (const [name, cells] of table.columns) {
      if (name === "assignment_id") this.addColumn(name, ids, ids);
      else if (name === "element") this.addColumn(name, ids, elements as List);
      else if (name === "person_id") elements || this.addColumn(name, keys, hashIds(table.texts(name)));
      else if (name !== "entry") this.addValues(name, keys, cells);
    }
    return this;
  }

  private count(name: string, count: number, sum: number): void {
    const before = this.columns.get(name);
    if (count > 0) this.columns.set(name, { count: (before?.count ?? 0) + count, sum: ((before?.sum ?? 0) + sum) | 0 });
  }
}

export function countIn(digest = "0:"): number {
  return Number.parseInt(digest, 10);
}

/** How a table differs from what its run wrote. A column that is not `known` any more is not read, so is not missed. */
export function findEdits(
  file: string,
  written: Digest,
  found: Digest,
  known: ReadonlyMap<string, unknown>,
): Problem[] {
  const edit = (message: string): Problem => ({ file, code: "EDITED_RUN", message });
  const [rows, rowsFound] = [written, found].map((digest) => countIn(digest.assignment_id));
  // Every other column's digest rests on the ids, so nothing more can be told.
  if (rows !== rowsFound) return [edit(`the run wrote ${rows} rows here, and there are ${rowsFound}`)];
  if (written.assignment_id !== found.assignment_id) {
    return [edit("an assignment_id is not as the run wrote it; a spreadsheet saves 001 as 1, for one")];
  }
  if (written.element !== found.element) return [edit("an element is not as the run wrote it")];
  const [before, after] = [written, found].map((digest) => new Map(Object.entries(digest)));
  for (const [name, digest] of after) {
    const [oldName] =
      [...before].find(([each, other]) => other === digest && (each === name || !Object.hasOwn(found, each))) ?? [];
    const same = before.get(name) === digest ? name : oldName;
    if (same !== undefined && before.delete(same)) after.delete(name);
  }
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [count, countFound] = [before, after].map((digest) => countIn(digest.get(name)));
    if (countFound === 0) return known.has(name) ? edit(`the column ${name} has been removed or cleared`) : [];
    if (count === countFound) {
      const why = name.endsWith("_id") ? "; a spreadsheet saves 001 as 1, for one" : "";
      return edit(`a value of ${name} is not as the run wrote it${why}`);
    }
    const what = countFound < count ? "cleared" : "filled in";
    return edit(`a cell of ${name} has been ${what}: the run wrote ${count}, and there are ${countFound}`);
  });
}

/** Its dates decide which balances go on, and when a payment file pays. */
export function digestOfPeriod({ number, start_date, end_date, date_paid }: PayrollPeriod): string {
  return (hashText(`${number} ${start_date} ${end_date} ${date_paid}`) >>> 0).toString(16).padStart(8, "0");
}

export function editsInHeader(file: string, { period, digests }: RunHeader): Problem[] {
  if (digests?.period === undefined || digests.period === digestOfPeriod(period)) return [];
  return [{ file, code: "EDITED_RUN", message: "the period's dates or number are not as the run wrote them" }];
}

export function refuseEdits(edits: readonly Problem[], areAccepted = false): void {
  const hint = "restore the file, or run that period again; if the change is meant, add --accept-edits";
  if (edits.length > 0 && !areAccepted) throw new WorkspaceError(edits.map((edit) => ({ ...edit, hint })));
}

// The place of every person in the table `assignments`, found by a hash of their id or of an assignment's. It takes a
// few bytes for each, in memory that workers share. Two ids with one hash only make the file seem to be out of order.

import { isSamePerson } from "../../hrms/payroll/chunk/chunk.js";
import type { Cell } from "../../hrms/sources.js";
import { readColumns, type TableSource } from "../workspace/rows.js";
import { OutOfOrder, type RowLocator, RowPosition } from "./cursor.js";

/** Two words of hash, and the person's place plus one. */
const WORDS = 3;
const SPARE_ROOM = 1.4;

export interface PeopleIndex {
  readonly people: number;
  /** For each person and then for the end: how many rows come before. */
  readonly rowsBefore: Int32Array;
  readonly assignment_id: Int32Array;
  readonly person_id: Int32Array;
}

/** People by their places: the first, and the one after the last. */
export type PeopleRange = readonly [first: number, end: number];

export type IndexedKey = "assignment_id" | "person_id";

/** Throws `OutOfOrder` unless each person's rows are together. */
export async function indexPeople(source: TableSource): Promise<PeopleIndex> {
  const hasher = new Hasher();
  for await (const block of readColumns(source, undefined, { columns: ["assignment_id", "person_id"] })) {
    // Reading the table whole reports a row with no id.
    if (!hasher.add(block.texts("assignment_id"), block.texts("person_id"))) throw new OutOfOrder(source.file);
  }
  const { people, assignments, persons } = hasher;
  const rowsBefore = new Int32Array(new SharedArrayBuffer(4 * (people + 1)));
  let rows = 0;
  for (const list of assignments) rows = countRows(list, rows, rowsBefore);
  return {
    people,
    rowsBefore,
    assignment_id: tableOf(assignments, source.file),
    person_id: tableOf(persons, source.file),
  };
}

class Hasher {
  people = 0;
  /** An entry for each row, in a list for each block. */
  readonly assignments: Int32Array[] = [];
  readonly persons: Int32Array[] = [];
  private lastId: Cell = null;
  private lastPerson: Cell = null;

  /** Gives false if a row has no id. */
  add(ids: readonly Cell[], personIds: readonly Cell[]): boolean {
    const byId = new Int32Array(WORDS * ids.length);
    const byPerson = new Int32Array(WORDS * ids.length);
    this.assignments.push(byId);
    this.persons.push(byPerson);
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      const person = personIds[row];
      if (!id) return false;
      if (!isSamePerson(id, person, this.lastId, this.lastPerson)) this.people++;
      this.lastId = id;
      this.lastPerson = person;
      hash(id, byId, WORDS * row, this.people);
      if (person) hash(person, byPerson, WORDS * row, this.people);
    }
    return true;
  }
}

function countRows(list: Int32Array, rows: number, rowsBefore: Int32Array): number {
  for (let entry = 0; entry < list.length; entry += WORDS) rowsBefore[list[entry + 2]] = ++rows;
  return rows;
}

const wanted = new Int32Array(WORDS);

/** From 0, or -1 for an id that the table lacks. */
export function placeOf(table: Int32Array, id: Cell): number {
  if (!id) return -1;
  hash(id, wanted, 0, 0);
  return table[find(table, wanted[0], wanted[1]) + 2] - 1;
}

export function locateIn(places: Int32Array, [first, end]: PeopleRange): RowLocator {
  return (key) => {
    const place = placeOf(places, key);
    return place < 0 ? RowPosition.Nowhere : place < first ? RowPosition.Earlier : place < end ? 0 : RowPosition.Later;
  };
}

function hash(id: string, into: Int32Array, at: number, value: number): void {
  let first = 0x811c9dc5 | 0;
  let second = id.length;
  for (let index = 0; index < id.length; index++) {
    const code = id.charCodeAt(index);
    first = Math.imul(first ^ code, 0x01000193);
    second = Math.imul(second + code, 0x5bd1e995);
    second ^= second >>> 15;
  }
  into[at] = first;
  into[at + 1] = second;
  into[at + 2] = value;
}

/** Where the hash is, or else the empty entry where it would go. */
function find(table: Int32Array, first: number, second: number): number {
  let at = WORDS * ((second >>> 1) % ((table.length / WORDS) | 0));
  while (table[at + 2] !== 0 && (table[at] !== first || table[at + 1] !== second)) {
    at = at + WORDS < table.length ? at + WORDS : 0;
  }
  return at;
}

function tableOf(lists: readonly Int32Array[], file: string): Int32Array {
  const count = lists.reduce((sum, list) => sum + list.length / WORDS, 0);
  const table = new Int32Array(new SharedArrayBuffer(4 * WORDS * (Math.ceil(count * SPARE_ROOM) + 1)));
  for (const list of lists) if (!insertAll(table, list)) throw new OutOfOrder(file);
  return table;
}

/** Gives false if an id is there already, for another person. */
function insertAll(table: Int32Array, list: Int32Array): boolean {
  for (let entry = 0; entry < list.length; entry += WORDS) {
    if (list[entry + 2] === 0) continue;
    const at = find(table, list[entry], list[entry + 1]);
    if (table[at + 2] !== 0 && table[at + 2] !== list[entry + 2]) return false;
    table[at] = list[entry];
    table[at + 1] = list[entry + 1];
    table[at + 2] = list[entry + 2];
  }
  return true;
}

import { ColumnTable } from "../../columns/column-table.js";
import { asColumn, type By, gatherCells, type Index, type List, newList, range } from "../../columns/indexes.js";
import type { Cell } from "../../sources.js";

/** Enough for large batches, and few enough to stay in the processor's cache. */
export const PEOPLE_IN_CHUNK = 1024;

/** Each counts from 0 within its chunk. An entry counts within its element's `EntryList`. */
export type Person = Index<"person">;
export type Assignment = Index<"assignment">;
export type Entry = Index<"entry">;

/** Some people, with the rows that a run reads about every one of them. No result depends on who shares a chunk. */
export interface Chunk {
  readonly assignments: AssignmentIndex;
  /** Their rows of each of `OWNED_TABLES` by its name, and of each table of an opening run by its file. */
  readonly owned: ReadonlyMap<string, OwnedRows>;
  /** Their rows of `people`, which are read only when wanted. There are none if the column is known to be empty. */
  people(column: string): Promise<ColumnTable | undefined>;
}

/** The HR tables in which every row must be processed, or named in a message. */
export const OWNED_TABLES = ["entries", "balances", "balance_adjustments"] as const;

export interface OwnedRows {
  readonly table: ColumnTable;
  /** The assignment of each row. */
  readonly owners: List<Assignment>;
}

export const NO_OWNED_ROWS: OwnedRows = { table: new ColumnTable("", 0, new Map()), owners: newList(0) };

/** The numbers of each assignment's rows. */
export function rowsByOwner({ owners }: OwnedRows): Map<Assignment, number[]> {
  const groups = new Map<Assignment, number[]>();
  for (let row = 0; row < owners.length; row++) if (!groups.get(owners[row])?.push(row)) groups.set(owners[row], [row]);
  return groups;
}

/** Numbers the people and assignments in rows of `assignments`, where each person's rows stand together. */
export class AssignmentIndex {
  readonly all: List<Assignment>;
  readonly ids: By<Assignment, string>;
  readonly personIds: By<Assignment, Cell>;
  readonly persons: By<Assignment, Person>;
  readonly personCount: number;
  /** An assignment has a row for each of its versions. These link them, and 0 follows the last. */
  readonly firstRows: By<Assignment, number>;
  readonly nextRows: List;
  private byId: Map<Cell, Assignment> | undefined = undefined;

  constructor(readonly table: ColumnTable) {
    const [ids, personIds] = [table.texts("assignment_id"), table.texts("person_id")];
    const [persons, firstRows] = [newList<Person>(table.length), newList(table.length)];
    this.nextRows = newList(table.length);
    const count = linkVersions(ids, personIds, persons, firstRows, this.nextRows);
    this.all = range(count);
    this.persons = asColumn(persons.subarray(0, count));
    this.firstRows = asColumn(firstRows.subarray(0, count));
    this.ids = asColumn(gatherCells(ids, firstRows.subarray(0, count)) as string[]);
    this.personIds = asColumn(gatherCells(personIds, firstRows.subarray(0, count)));
    this.personCount = count === 0 ? 0 : persons[count - 1] + 1;
  }

  find(id: Cell): Assignment | undefined {
    if (!this.byId) {
      this.byId = new Map();
      for (let at = 0 as Assignment; at < this.all.length; at++) this.byId.set(this.ids[at], at);
    }
    return this.byId.get(id);
  }

  /** The rows of its versions. */
  rowsOf(assignment: Assignment): number[] {
    const rows = [this.firstRows[assignment]];
    for (let row = this.nextRows[rows[0]]; row !== 0; row = this.nextRows[row]) rows.push(row);
    return rows;
  }

  /** All the assignments of the person who has this one. */
  ofSamePerson(assignment: Assignment): List<Assignment> {
    const { persons } = this;
    let [first, end] = [assignment, assignment];
    while (persons[(first - 1) as Assignment] === persons[assignment]) first--;
    while (persons[end] === persons[assignment]) end++;
    return range(end, first);
  }
}

/** Fills the three lists, and gives the count of assignments. */
function linkVersions(
  ids: readonly Cell[],
  personIds: readonly Cell[],
  persons: List,
  firstRows: List,
  nextRows: List,
): number {
  const lastRows = new Map<Cell, number>();
  let count = 0;
  let person = -1;
  for (let row = 0; row < ids.length; row++) {
    let last: number | undefined;
    if (row > 0 && isSamePerson(ids[row], personIds[row], ids[row - 1], personIds[row - 1])) {
      last = lastRows.set(ids[row - 1], row - 1).get(ids[row]);
    } else {
      person++;
      if (lastRows.size > 0) lastRows.clear();
    }
    if (last !== undefined) nextRows[last] = row;
    else {
      persons[count] = person;
      firstRows[count++] = row;
    }
  }
  return count;
}

/** An assignment that names no person is a person of its own. */
export function isSamePerson(id: Cell, person: Cell, otherId: Cell, otherPerson: Cell): boolean {
  return person ? person === otherPerson : !otherPerson && id === otherId;
}

import type { ColumnTable } from "../../columns/column-table.js";
import { type Indexes, pickCells } from "../../columns/indexes.js";
import { zeros } from "../../columns/slab.js";
import { Problems } from "../../problems.js";
import type { Cell } from "../../sources.js";
import type { Layout } from "../../tables/layouts.js";
import type { RowChunk, Tables } from "../../tables/source.js";
import type { Model } from "../../workspace/model.js";
import { checkOverlaps, checkRows } from "../../workspace/row-checks.js";

/** How many people are processed together: enough for large batches, and few enough to stay in the processor's cache. */
export const PEOPLE_IN_CHUNK = 1024;

/** Some people, with all that a run reads about them. No result depends on who shares a part. */
export interface Chunk {
  readonly roster: AssignmentIndex;
  readonly entries: OwnedRows;
  readonly opening: OwnedRows;
  readonly tables: Tables;
  /** False spares the search, where the table `balances` is known to be empty. */
  readonly hasStoredBalances?: boolean;
}

export interface OwnedRows {
  readonly frame: ColumnTable;
  /** The slot of each row's assignment. */
  readonly owners: Indexes;
}

/** Rows of `assignments`, with each person's together. An assignment has a slot, however many versions it has. */
export class AssignmentIndex {
  /** By slot: its id and its person's, the index of that person, and its first row. */
  readonly ids: readonly string[];
  readonly personIds: readonly Cell[];
  readonly persons: Indexes;
  readonly firstRows: Indexes;
  /** By row: the assignment's next row, or 0. */
  readonly nextRows: Indexes;
  readonly personCount: number;
  private slots: Map<string, number> | undefined = undefined;

  constructor(readonly frame: ColumnTable) {
    const [ids, personIds] = [frame.texts("assignment_id"), frame.texts("person_id")];
    const [persons, firstRows] = [zeros(frame.length), zeros(frame.length)];
    this.nextRows = zeros(frame.length);
    const size = findSlots(ids, personIds, persons, firstRows, this.nextRows);
    this.persons = persons.subarray(0, size);
    this.firstRows = firstRows.subarray(0, size);
    this.ids = pickCells(ids, this.firstRows) as string[];
    this.personIds = pickCells(personIds, this.firstRows);
    this.personCount = size === 0 ? 0 : persons[size - 1] + 1;
  }

  get size(): number {
    return this.ids.length;
  }

  slotOf(id: string): number | undefined {
    if (!this.slots) {
      this.slots = new Map();
      for (let slot = 0; slot < this.ids.length; slot++) this.slots.set(this.ids[slot], slot);
    }
    return this.slots.get(id);
  }
}

/** Fills the three lists, and gives the count of slots. */
function findSlots(
  ids: readonly Cell[],
  personIds: readonly Cell[],
  persons: Indexes,
  firstRows: Indexes,
  nextRows: Indexes,
): number {
  const lastRows = new Map<Cell, number>();
  let size = 0;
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
      persons[size] = person;
      firstRows[size++] = row;
    }
  }
  return size;
}

/** An assignment that names no person is a person of its own. */
export function isSamePerson(id: Cell, person: Cell, otherId: Cell, otherPerson: Cell): boolean {
  return person ? person === otherPerson : !otherPerson && id === otherId;
}

/** A run looks over columns, and brings here only the rows that may be wrong. Throws a `WorkspaceError` if any is. */
export function checkSuspectRows(model: Model, table: Layout, suspects: RowChunk): void {
  const problems = new Problems();
  checkRows(model, table, suspects, problems);
  problems.throwAny();
  checkOverlaps(model, table, suspects, problems);
  problems.throwAny();
}

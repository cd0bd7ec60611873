import { checkOverlaps, checkRows } from "../data/checks.js";
import type { Layout } from "../data/layouts.js";
import type { RowChunk, Tables } from "../data/source.js";
import type { Model } from "../model.js";
import { Problems } from "../problems.js";
import type { Cell } from "../sources.js";
import type { Frame } from "./frame.js";

/** How many people are processed together: enough for large batches, and few enough to stay in the processor's cache. */
export const PEOPLE_IN_PART = 2048;

/** Some people, with all that a run reads about them. No result depends on who shares a part. */
export interface Part {
  readonly roster: Roster;
  readonly entries: OwnedRows;
  readonly opening: OwnedRows;
  readonly tables: Tables;
  /** False spares the search, where the table `balances` is known to be empty. */
  readonly hasStoredBalances?: boolean;
}

export interface OwnedRows {
  readonly frame: Frame;
  /** The slot of each row's assignment. */
  readonly owners: readonly number[];
}

/** Rows of `assignments`, with each person's together. An assignment has a slot, however many versions it has. */
export class Roster {
  /** By slot: the assignment's id, the index of its person, and its first row. */
  readonly ids: string[] = [];
  readonly persons: number[] = [];
  readonly firstRows: number[] = [];
  /** By row: the assignment's next row, or 0. */
  readonly nextRows: Int32Array;
  readonly personCount: number;
  private readonly personIds: readonly Cell[];
  private slots: Map<string, number> | undefined;

  constructor(readonly frame: Frame) {
    const ids = frame.texts("assignment_id") as readonly string[];
    this.personIds = frame.texts("person_id");
    this.nextRows = new Int32Array(frame.length);
    const lastRows = new Map<string, number>();
    let person = -1;
    for (let row = 0; row < frame.length; row++) {
      const id = ids[row];
      if (row === 0 || !isSamePerson(id, this.personIds[row], ids[row - 1], this.personIds[row - 1])) {
        person++;
        if (lastRows.size > 0) lastRows.clear();
      } else {
        const last = lastRows.set(ids[row - 1], row - 1).get(id);
        if (last !== undefined) {
          this.nextRows[last] = row;
          continue;
        }
      }
      this.ids.push(id);
      this.persons.push(person);
      this.firstRows.push(row);
    }
    this.personCount = person + 1;
  }

  get size(): number {
    return this.ids.length;
  }

  personId(slot: number): Cell {
    return this.personIds[this.firstRows[slot]];
  }

  slotOf(id: string): number | undefined {
    if (!this.slots) {
      this.slots = new Map();
      for (let slot = 0; slot < this.ids.length; slot++) this.slots.set(this.ids[slot], slot);
    }
    return this.slots.get(id);
  }

  /** The indexes of an assignment's versions. */
  rowsOf(slot: number): number[] {
    const rows = [this.firstRows[slot]];
    for (let row = this.nextRows[rows[0]]; row !== 0; row = this.nextRows[row]) rows.push(row);
    return rows;
  }
}

/** An assignment that names no person is a person of its own. */
export function isSamePerson(id: Cell, person: Cell, otherId: Cell, otherPerson: Cell): boolean {
  return person ? person === otherPerson : !otherPerson && id === otherId;
}

/** A run looks over columns, and brings here only the rows that may be wrong. Throws a `WorkspaceError` if any is. */
export function refuseBadRows(model: Model, table: Layout, suspects: RowChunk): void {
  const problems = new Problems();
  checkRows(model, table, suspects, problems);
  problems.throwAny();
  checkOverlaps(model, table, suspects, problems);
  problems.throwAny();
}

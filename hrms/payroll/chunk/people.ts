import type { ColumnTable } from "../../columns/column-table.js";
import { type List, NONE, newList } from "../../columns/indexes.js";
import type { Cell } from "../../sources.js";
import type { Assignment, AssignmentIndex, Chunk } from "./chunk.js";

/** There are none if the column is known to be empty. */
export async function peopleIn(chunk: Chunk, column: string): Promise<People | undefined> {
  const table = await chunk.people(column);
  return table && new People(table, chunk.assignments);
}

/** A chunk's rows of `people`, found by assignment. */
export class People {
  /** The rows of one person are linked, from the last back to `NONE`. */
  private readonly lastRows = new Map<Cell, number>();
  private readonly earlier: List;
  private readonly froms: readonly Cell[];
  private readonly tos: readonly Cell[];

  constructor(
    readonly table: ColumnTable,
    private readonly index: AssignmentIndex,
  ) {
    const ids = table.texts("person_id");
    this.earlier = newList(ids.length);
    for (let row = 0; row < ids.length; row++) {
      this.earlier[row] = this.lastRows.get(ids[row]) ?? NONE;
      this.lastRows.set(ids[row], row);
    }
    this.froms = table.texts("effective_from");
    this.tos = table.texts("effective_to");
  }

  /** The row of the last version that has started by the day, or `NONE`. */
  latest(assignment: Assignment, day: string): number {
    const { froms, earlier } = this;
    let found: number = NONE;
    for (let row = this.lastRows.get(this.index.personIds[assignment]) ?? NONE; row !== NONE; row = earlier[row]) {
      const from = froms[row] ?? "";
      if (from <= day && (found === NONE || from > (froms[found] ?? ""))) found = row;
    }
    return found;
  }

  /** The row of the version in effect, or `NONE`. */
  current(assignment: Assignment, day: string): number {
    const row = this.latest(assignment, day);
    return row !== NONE && (this.tos[row] ?? day) >= day ? row : NONE;
  }
}

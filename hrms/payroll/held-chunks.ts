// Chunks from rows that are in any order, which must therefore be held in memory or fetched from a database.

import { ColumnTable } from "../columns/column-table.js";
import { filterEqual, gatherCells, groupByKey, type List, listOf, NONE, range } from "../columns/indexes.js";
import { WorkspaceError } from "../problems.js";
import type { Cell, Row } from "../sources.js";
import { rowsOfKeys } from "../tables/fetching.js";
import type { RowChunk, Tables } from "../tables/source.js";
import type { Model } from "../workspace/model.js";
import { type Assignment, AssignmentIndex, type Chunk, type OwnedRows, PEOPLE_IN_CHUNK } from "./chunk/chunk.js";
import type { ChunkSource, Remainder } from "./driver.js";

export const NO_ROWS: RowChunk = { file: "", rows: [] };

export interface InputTables {
  readonly assignments: RowChunk;
  /** Left out, they are fetched from `tables`, a chunk at a time. */
  readonly entries?: RowChunk;
  readonly opening: RowChunk;
  readonly tables: Tables;
}

/** People come in the order of their first rows. */
export class HeldChunks implements ChunkSource {
  readonly tables: Tables;
  /** The rows of each person's assignments. */
  readonly people: number[][] = [];
  /** The place in `people` of each assignment's person. */
  private readonly places = new Map<Cell, number>();

  constructor(
    private readonly model: Model,
    private readonly input: InputTables,
  ) {
    const { file, rows, lines } = input.assignments;
    const byPerson = new Map<string, number>();
    for (const [row, { assignment_id: id, person_id: person }] of rows.entries()) {
      const key = person ? `person ${person}` : `no person for ${id}`;
      const place = byPerson.get(key) ?? this.people.push([]) - 1;
      if ((this.places.get(id) ?? place) !== place) {
        const message = `the versions of assignment ${id} must all have the same person_id`;
        throw new WorkspaceError([{ file, line: lines?.[row], code: "BAD_VALUE", message }]);
      }
      byPerson.set(key, place);
      this.places.set(id, place);
      this.people[place].push(row);
    }
    this.tables = input.tables;
  }

  async read(visit: (chunk: Chunk) => Promise<void>): Promise<Remainder> {
    const { people, input } = this;
    const hold = (rows = NO_ROWS) => new HeldRows(ColumnTable.of(rows), (id) => this.places.get(id) ?? NONE);
    const [entries, opening] = [hold(input.entries), hold(input.opening)];
    for (let first = 0; first < people.length; first += PEOPLE_IN_CHUNK) {
      const assignments = new AssignmentIndex(
        ColumnTable.of(input.assignments, people.slice(first, first + PEOPLE_IN_CHUNK).flat()),
      );
      const locate = (id: Cell) => assignments.find(id) as Assignment;
      const own = input.entries ? entries.take(locate) : await this.fetchEntries(assignments);
      await visit({ assignments, entries: own, opening: opening.take(locate) });
    }
    return { orphanEntries: entries.orphans, orphanBalances: opening.orphans, openingRows: opening.count };
  }

  private async fetchEntries(assignments: AssignmentIndex): Promise<OwnedRows> {
    const { layouts, elements } = this.model;
    const groups = await rowsOfKeys(
      this.tables,
      layouts.entries,
      gatherCells(assignments.ids, assignments.all) as string[],
    );
    // A database gives rows in no set order, and the order of processing must not be left to it.
    const keyOf = (row: Row) =>
      `${row.effective_from ?? ""} ${row.entry_id?.padStart(40) ?? ""} ${JSON.stringify(row)}`;
    const inOrder = (rows: readonly Row[]) => rows.toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));
    // It may also hold elements that the workspace has no use for.
    const rows = groups.flatMap(inOrder).filter(({ element }) => elements.get(element ?? ""));
    const owners = listOf(rows.map((row) => assignments.find(row.assignment_id) as Assignment));
    return { table: ColumnTable.of({ file: "entries", rows }), owners };
  }
}

/** A table about assignments, sorted into chunks. */
export class HeldRows {
  readonly orphans: RowChunk;
  readonly count: number;
  private readonly chunks: List[];

  /** `placeOf` gives the place of an assignment's person among those who are to be read, or `NONE`. */
  constructor(
    private readonly table: ColumnTable,
    placeOf: (id: Cell) => number,
  ) {
    const chunks = listOf(table.texts("assignment_id").map((id) => Math.floor(placeOf(id) / PEOPLE_IN_CHUNK)));
    this.chunks = groupByKey(range(table.length), chunks).reverse();
    this.orphans = table.toRows(filterEqual(range(table.length), chunks, NONE));
    this.count = table.length;
  }

  /** The rows of the next chunk, in the table's order. */
  take(locate: (id: Cell) => Assignment): OwnedRows {
    const table = this.table.gather(this.chunks.pop() ?? range(0));
    return { table, owners: listOf(table.texts("assignment_id").map(locate)) };
  }
}

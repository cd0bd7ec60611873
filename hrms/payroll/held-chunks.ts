// Chunks from rows that are in any order, which must therefore be held in memory or fetched from a database.

import { ColumnTable } from "../columns/column-table.js";
import { filterEqual, gatherCells, groupByKey, type List, listOf, NONE, range } from "../columns/indexes.js";
import { WorkspaceError } from "../problems.js";
import type { Cell, Row } from "../sources.js";
import { rowsOfKeys } from "../tables/fetching.js";
import type { TableName } from "../tables/layouts.js";
import { NO_ROWS, type RowChunk, type Tables } from "../tables/source.js";
import type { Model } from "../workspace/model.js";
import {
  type Assignment,
  AssignmentIndex,
  type Chunk,
  NO_OWNED_ROWS,
  OWNED_TABLES,
  type OwnedRows,
  PEOPLE_IN_CHUNK,
} from "./chunk/chunk.js";
import type { ChunkSource, Remainder } from "./driver.js";

export interface InputTables {
  readonly assignments: RowChunk;
  /** By the names of `Chunk.owned`. Any of `OWNED_TABLES` that is left out is fetched from `tables`, a chunk at a time. */
  readonly owned: ReadonlyMap<string, RowChunk>;
  readonly tables: Tables;
}

/** Of the tables of a workspace that are all in memory, with the rows of the opening runs. */
export function heldInput(
  contents: ReadonlyMap<string, RowChunk>,
  tables: Tables,
  openings: Iterable<RowChunk> = [],
): InputTables {
  const owned = new Map<string, RowChunk>(OWNED_TABLES.map((name) => [name, contents.get(name) ?? NO_ROWS]));
  for (const rows of openings) owned.set(rows.file, rows);
  return { assignments: contents.get("assignments") ?? NO_ROWS, owned, tables };
}

/** The rows of `people` for a chunk, one person at a time. */
export async function fetchPeople(
  model: Model,
  tables: Tables,
  { personIds, all }: AssignmentIndex,
): Promise<ColumnTable> {
  const ids = new Set(gatherCells(personIds, all).filter(Boolean) as string[]);
  return ColumnTable.of({ file: "people", rows: (await rowsOfKeys(tables, model.layouts.people, [...ids])).flat() });
}

/** People come in the order of their first rows. */
export class HeldChunks implements ChunkSource {
  readonly tables: Tables;
  /** The rows of each person's assignments. */
  readonly people: number[][] = [];
  /** The place in `people` of each assignment's person. */
  private readonly places = new Map<Cell, number>();
  private readonly areEmpty = new Map<string, boolean | undefined>();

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
    const { model, people, input, tables } = this;
    const placeOf = (id: Cell) => this.places.get(id) ?? NONE;
    const held = [...input.owned].map(([name, rows]) => [name, new HeldRows(ColumnTable.of(rows), placeOf)] as const);
    for (let first = 0; first < people.length; first += PEOPLE_IN_CHUNK) {
      const assignments = new AssignmentIndex(
        ColumnTable.of(input.assignments, people.slice(first, first + PEOPLE_IN_CHUNK).flat()),
      );
      const owned = new Map(held.map(([name, rows]) => [name, rows.take((id) => assignments.find(id) as Assignment)]));
      for (const name of OWNED_TABLES) if (!owned.has(name)) owned.set(name, await this.fetch(name, assignments));
      const peopleWith = async (column: string) =>
        (await this.isEmpty("people", column)) ? undefined : fetchPeople(model, tables, assignments);
      await visit({ assignments, owned, people: peopleWith });
    }
    return { orphans: new Map(held.map(([name, { orphans }]) => [name, orphans])), openingsRead: [] };
  }

  private async isEmpty(name: TableName, column: string): Promise<boolean | undefined> {
    const key = `${name}.${column}`;
    if (!this.areEmpty.has(key)) this.areEmpty.set(key, await this.tables.isEmpty?.(this.model.layouts[name], column));
    return this.areEmpty.get(key);
  }

  private async fetch(name: (typeof OWNED_TABLES)[number], assignments: AssignmentIndex): Promise<OwnedRows> {
    const { layouts, elements, balances } = this.model;
    const table = layouts[name];
    if (name !== "entries" && (await this.isEmpty(name, "value"))) return NO_OWNED_ROWS;
    const groups = await rowsOfKeys(this.tables, table, gatherCells(assignments.ids, assignments.all) as string[]);
    // A database gives rows in no set order, and the order of processing must not be left to it.
    const keyOf = (row: Row) => `${row[table.from] ?? ""} ${row.entry_id?.padStart(40) ?? ""} ${JSON.stringify(row)}`;
    const inOrder = (rows: readonly Row[]) => rows.toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));
    // It may also hold elements and balances that the workspace has no use for.
    const isUsed = (row: Row) =>
      name === "entries" ? elements.get(row.element ?? "") : balances.get(row.balance ?? "");
    const rows = groups.flatMap(inOrder).filter(isUsed);
    const owners = listOf(rows.map((row) => assignments.find(row.assignment_id) as Assignment));
    return { table: ColumnTable.of({ file: name, rows }), owners };
  }
}

/** A table about assignments, sorted into chunks. */
export class HeldRows {
  readonly orphans: RowChunk;
  private readonly chunks: List[];

  /** `placeOf` gives the place of an assignment's person among those who are to be read, or `NONE`. */
  constructor(
    private readonly table: ColumnTable,
    placeOf: (id: Cell) => number,
  ) {
    const chunks = listOf(table.texts("assignment_id").map((id) => Math.floor(placeOf(id) / PEOPLE_IN_CHUNK)));
    this.chunks = groupByKey(range(table.length), chunks).reverse();
    this.orphans = table.toRows(filterEqual(range(table.length), chunks, NONE));
  }

  /** The rows of the next chunk, in the table's order. */
  take(locate: (id: Cell) => Assignment): OwnedRows {
    const table = this.table.gather(this.chunks.pop() ?? range(0));
    return { table, owners: listOf(table.texts("assignment_id").map(locate)) };
  }
}

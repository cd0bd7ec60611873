// The tables that items see while files are streamed. A table is opened when a formula first asks for one of its rows,
// and that formula pauses meanwhile. A large file in the order of the people is then read a chunk at a time, beside the
// assignments. Any other is held whole, as is one in which a formula asks about somebody outside the chunk.

import { statSync } from "node:fs";
import { join } from "node:path";
import type { ColumnTable } from "../../hrms/columns/column-table.js";
import { type List, listOf } from "../../hrms/columns/indexes.js";
import { meantColumn } from "../../hrms/names.js";
import { type AssignmentIndex, type Chunk, NO_OWNED_ROWS, OWNED_TABLES } from "../../hrms/payroll/chunk/chunk.js";
import { fetchPeople } from "../../hrms/payroll/held-chunks.js";
import { Problems } from "../../hrms/problems.js";
import type { Cell, Row } from "../../hrms/sources.js";
import { asError, NOT_HERE_YET, PausingTables } from "../../hrms/tables/fetching.js";
import type { Layout, TableName } from "../../hrms/tables/layouts.js";
import { groupBy, type MemoryTables, needsDatabase } from "../../hrms/tables/memory.js";
import type { Query } from "../../hrms/tables/query.js";
import { checkSuspectRows } from "../../hrms/workspace/row-checks.js";
import { withTable } from "../files/table.js";
import { notingAbsence } from "../workspace/connect.js";
import { CsvFolder } from "../workspace/csv.js";
import { type FolderWorkspace, type LoadOptions, readOptions } from "../workspace/load.js";
import { addFileError, readColumns, type TableSource } from "../workspace/rows.js";
import { Cursor } from "./cursor.js";
import { type IndexedKey, locateIn, type PeopleIndex, type PeopleRange, placeOf } from "./people-index.js";

/** A file up to this size is simply held whole. */
const SMALL_BYTES = 64 * 1024;
const NO_ROWS: readonly Row[] = [];

export function tableSource(
  workspace: FolderWorkspace,
  { files }: CsvFolder,
  name: TableName,
  options: LoadOptions,
): TableSource | undefined {
  const { folder, model } = workspace;
  const file = files.get(name);
  if (file === undefined) return undefined;
  return {
    path: join(folder, file),
    file,
    layout: model.layouts[name],
    options: readOptions(model.definitions, options),
  };
}

export class StreamedTables extends PausingTables {
  readonly folder: CsvFolder;
  private readonly whole = new Map<Layout, MemoryTables>();
  private readonly cursors = new Map<Layout, Cursor>();
  /** The tables that paused formulas wait for, each with whether it is wanted whole. */
  private readonly wanted = new Map<Layout, boolean>();
  private columnsOfPeople?: readonly string[];
  /** The chunk in hand: its people, their rows of each open table, and those rows by the key in a column. */
  private people: PeopleRange = [0, 0];
  private readonly own = new Map<Layout, { table: ColumnTable; byColumn: Record<string, Map<string, Row[]>> }>();

  constructor(
    private readonly workspace: FolderWorkspace,
    private readonly index: PeopleIndex,
    private readonly options: LoadOptions,
  ) {
    super();
    this.folder = new CsvFolder(workspace, options);
  }

  rows(table: Layout, column: string, key: string): readonly Row[] {
    const whole = this.whole.get(table);
    if (whole) return whole.rows(table, column, key);
    const own = this.own.get(table);
    const isIndexed =
      (column === "assignment_id" || column === "person_id") &&
      (column === table.required[0] || table.name === "assignments");
    if (own && isIndexed) {
      own.byColumn[column] ??= groupBy(own.table.toRows().rows, column);
      const rows = own.byColumn[column].get(key);
      if (rows) return rows;
    }
    const isInChunk = isIndexed && locateIn(this.index[column], this.people)(key) === 0;
    if (own && isInChunk) return NO_ROWS;
    if (this.failure) throw this.failure;
    this.wanted.set(table, this.wanted.get(table) || !isInChunk);
    throw NOT_HERE_YET;
  }

  query(query: Query): readonly Cell[] {
    throw needsDatabase(query);
  }

  /** The chunk's rows of `people`, unless the file has no such column. */
  async peopleWith(column: string, assignments: AssignmentIndex): Promise<ColumnTable | undefined> {
    const { workspace, folder, options } = this;
    const { people } = workspace.model.layouts;
    this.columnsOfPeople ??= await columnsIn(tableSource(workspace, folder, "people", options));
    if (!this.columnsOfPeople.includes(column)) return undefined;
    if (!this.whole.has(people) && !this.own.has(people)) await this.open(people, false);
    return this.whole.has(people) ? fetchPeople(workspace.model, this, assignments) : this.own.get(people)?.table;
  }

  async startChunk(people: PeopleRange, { assignments, owned }: Chunk): Promise<void> {
    const { model } = this.workspace;
    this.people = people;
    this.own.set(model.layouts.assignments, { table: assignments.table, byColumn: {} });
    for (const name of OWNED_TABLES) {
      const { table } = owned.get(name) ?? NO_OWNED_ROWS;
      if (name !== "entries") checkSuspectRows(model, model.layouts[name], table.toRows());
      this.own.set(model.layouts[name], { table, byColumn: {} });
    }
    for (const [table, cursor] of this.cursors) if (!this.whole.has(table)) await this.takeChunk(table, cursor);
  }

  async close(): Promise<void> {
    for (const cursor of this.cursors.values()) await cursor.close();
  }

  protected async fetchWanted(): Promise<void> {
    const wanted = [...this.wanted];
    this.wanted.clear();
    try {
      for (const [table, isWhole] of wanted)
        if (!this.whole.has(table) && (isWhole || !this.own.has(table))) await this.open(table, isWhole);
    } catch (error) {
      this.failure = asError(error);
    }
  }

  private async open(table: Layout, isWhole: boolean): Promise<void> {
    const { workspace, folder, options } = this;
    const source = tableSource(workspace, folder, table.name, options);
    const places = this.index[table.required[0] as IndexedKey];
    if (!source || isWhole || statSync(source.path).size <= SMALL_BYTES || !(await isInOrder(source, places))) {
      this.whole.set(table, await folder.load(source ? [table.name] : [], notingAbsence(workspace, options)));
      return;
    }
    const cursor = await Cursor.open(source);
    this.cursors.set(table, cursor);
    await cursor.skip((key) => placeOf(places, key) < this.people[0]);
    await this.takeChunk(table, cursor);
  }

  private async takeChunk(layout: Layout, cursor: Cursor): Promise<void> {
    const key = layout.required[0] as IndexedKey;
    const { table } = await cursor.take(locateIn(this.index[key], this.people));
    const suspects = layout.required.length === 1 ? suspectsIn(table, layout) : undefined;
    checkSuspectRows(this.workspace.model, layout, table.toRows(suspects));
    this.own.set(layout, { table, byColumn: {} });
  }
}

/** Where a row needs nothing but its key: those that share one with a neighbour, or that have a last day. */
function suspectsIn(table: ColumnTable, { required: [key], to }: Layout): List {
  const [keys, tos] = [table.texts(key), table.texts(to)];
  return listOf(
    [...keys.keys()].filter((row) => tos[row] || keys[row] === keys[row - 1] || keys[row] === keys[row + 1]),
  );
}

/** Those of its layout that a file has, with any that a heading may be a typo for, which reading it then refuses. */
async function columnsIn(source: TableSource | undefined): Promise<string[]> {
  if (!source) return [];
  const expected = [...source.layout.columns.keys()];
  const problems = new Problems();
  const found = await withTable(source.path, { isInWorkspace: true, expected }, async (table) =>
    expected.filter((name) => table.find(name) ?? table.columns.some(({ heading }) => meantColumn(heading, [name]))),
  ).catch((error) => addFileError(error, source.file, problems));
  problems.throwAny();
  return found ?? [];
}

/** Asked before any row is used, since one that stood too far down would be missed by a formula that has run by then. */
async function isInOrder(source: TableSource, places: Int32Array): Promise<boolean> {
  const [key] = source.layout.required;
  let last = 0;
  for await (const block of readColumns(source, undefined, { columns: [key] })) {
    for (const id of block.texts(key)) {
      const place = placeOf(places, id);
      if (place >= 0 && place < last) return false;
      last = Math.max(last, place);
    }
  }
  return true;
}

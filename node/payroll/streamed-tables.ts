// The tables that items see while files are streamed. A run reads only those that its formulas turn out to want: a read
// that finds its table missing is noted, the table is opened, and the part is processed again.

import { statSync } from "node:fs";
import { join } from "node:path";
import type { ColumnTable } from "../../hrms/columns/column-table.js";
import { type AssignmentIndex, checkSuspectRows } from "../../hrms/payroll/chunk/chunk.js";
import type { Cell, Row } from "../../hrms/sources.js";
import type { Layout, TableName } from "../../hrms/tables/layouts.js";
import { groupBy, type MemoryTables, needsDatabase } from "../../hrms/tables/memory.js";
import type { Query } from "../../hrms/tables/query.js";
import type { Tables } from "../../hrms/tables/source.js";
import { notingAbsence } from "../workspace/connect.js";
import { CsvFolder } from "../workspace/csv.js";
import { type FolderWorkspace, type LoadOptions, readOptions } from "../workspace/load.js";
import { Cursor, type RowLocator, RowPosition, type TableSource } from "./cursor.js";
import { type IndexedKey, type PeopleIndex, placeOf } from "./people-index.js";

/** A file up to this size is simply read whole. */
const SMALL_BYTES = 64 * 1024;
const NO_ROWS: readonly Row[] = [];

/** People by their places: the first, and the one after the last. */
export type Stretch = readonly [first: number, end: number];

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

export function byPlace(places: Int32Array, [first, end]: Stretch): RowLocator {
  return (key) => {
    const place = placeOf(places, key);
    return place < 0 ? RowPosition.Nowhere : place < first ? RowPosition.Earlier : place < end ? 0 : RowPosition.Later;
  };
}

export class StreamedTables implements Tables {
  readonly folder: CsvFolder;
  private readonly whole = new Map<Layout, MemoryTables>();
  private readonly cursors = new Map<Layout, Cursor>();
  /** Whether each table that was missed is wanted whole. */
  private readonly missed = new Map<Layout, boolean>();
  /** Of the part in hand. */
  private readonly frames = new Map<Layout, ColumnTable>();
  private readonly groups = new Map<string, Map<string, Row[]>>();
  private stretch: Stretch = [0, 0];

  constructor(
    private readonly workspace: FolderWorkspace,
    private readonly index: PeopleIndex,
    /** The files that are known to be out of order. */
    private readonly disordered: readonly string[],
    private readonly options: LoadOptions,
  ) {
    this.folder = new CsvFolder(workspace, options);
  }

  rows(table: Layout, column: string, key: string): readonly Row[] {
    const whole = this.whole.get(table);
    if (whole) return whole.rows(table, column, key);
    const isIndexed = column === table.required[0] || table.name === "assignments";
    const places = isIndexed && (column === "assignment_id" || column === "person_id") && this.index[column];
    const isInPart = places && byPlace(places, this.stretch)(key) === 0;
    const frame = isInPart && this.frames.get(table);
    if (frame) {
      const name = `${table.name}.${column}`;
      const groups = this.groups.get(name) ?? groupBy(frame.chunk().rows, column);
      return this.groups.set(name, groups).get(name)?.get(key) ?? NO_ROWS;
    }
    this.missed.set(table, this.missed.get(table) || !isInPart);
    return NO_ROWS;
  }

  query(query: Query): readonly Cell[] {
    throw needsDatabase(query);
  }

  async startPart(stretch: Stretch, roster: AssignmentIndex, entries: ColumnTable): Promise<void> {
    const { layouts } = this.workspace.model;
    this.stretch = stretch;
    this.groups.clear();
    this.frames.set(layouts.assignments, roster.frame).set(layouts.entries, entries);
    for (const [table, cursor] of this.cursors) await this.takePart(table, cursor);
  }

  /** Gives false if nothing was missed, so that what was worked out from these tables stands. */
  async openMissed(): Promise<boolean> {
    const missed = [...this.missed];
    this.missed.clear();
    for (const [table, isWhole] of missed) {
      const source = tableSource(this.workspace, this.folder, table.name, this.options);
      if (!source || isWhole || this.disordered.includes(source.file) || statSync(source.path).size <= SMALL_BYTES) {
        const onAbsent = notingAbsence(this.workspace, this.options);
        this.whole.set(table, await this.folder.load(source ? [table.name] : [], onAbsent));
        continue;
      }
      const cursor = await Cursor.open(source);
      this.cursors.set(table, cursor);
      await cursor.skip((key) => placeOf(this.placesOf(table), key) < this.stretch[0]);
      await this.takePart(table, cursor);
    }
    return missed.length > 0;
  }

  /** Reads on to the end of each file, in case rows of these people stand lower down. */
  async finish(): Promise<void> {
    const end = this.stretch[1];
    for (const [table, cursor] of this.cursors) {
      const places = this.placesOf(table);
      await cursor.skip((key) => byPlace(places, [0, end])(key) !== 0);
      await cursor.take(() => RowPosition.Earlier);
    }
  }

  async close(): Promise<void> {
    for (const cursor of this.cursors.values()) await cursor.close();
  }

  private placesOf({ required }: Layout): Int32Array {
    return this.index[required[0] as IndexedKey];
  }

  private async takePart(table: Layout, cursor: Cursor): Promise<void> {
    const { frame } = await cursor.take(byPlace(this.placesOf(table), this.stretch));
    const chunk = frame.chunk();
    checkSuspectRows(this.workspace.model, table, chunk);
    this.frames.set(table, frame);
    this.groups.set(`${table.name}.${table.required[0]}`, groupBy(chunk.rows, table.required[0]));
  }
}

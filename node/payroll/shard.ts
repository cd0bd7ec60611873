// Streams one worker's share of the people from files. Nothing is kept of a chunk once it has been visited.

import { ColumnTable } from "../../hrms/columns/column-table.js";
import { filterEqual, listOf, NONE, range } from "../../hrms/columns/indexes.js";
import {
  type Assignment,
  AssignmentIndex,
  type Chunk,
  OWNED_TABLES,
  type OwnedRows,
  PEOPLE_IN_CHUNK,
} from "../../hrms/payroll/chunk/chunk.js";
import type { ChunkSource, Remainder } from "../../hrms/payroll/driver.js";
import { HeldRows } from "../../hrms/payroll/held-chunks.js";
import type { Plan } from "../../hrms/payroll/plan/plan.js";
import type { Cell } from "../../hrms/sources.js";
import type { TableName } from "../../hrms/tables/layouts.js";
import type { Table } from "../files/table.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { readColumns, type Selection, type TableSource } from "../workspace/rows.js";
import { Cursor, OutOfOrder, type RowLocator, RowPosition } from "./cursor.js";
import { openingSources } from "./folder.js";
import { locateIn, type PeopleIndex, type PeopleRange, placeOf } from "./people-index.js";
import { seekPerson } from "./seek.js";
import { StreamedTables, tableSource } from "./streamed-tables.js";

export interface Shard {
  readonly index: PeopleIndex;
  readonly people: PeopleRange;
  /** Files that are known to be out of order. */
  readonly disordered: readonly string[];
  /** Counts the people done, for all the workers. */
  readonly done: Int32Array;
}

export interface ShardReport extends Remainder {
  /** For each streamed file, the lines at which it started and stopped. No line stands for the end. */
  readonly starts: readonly (number | undefined)[];
  readonly stops: readonly (number | undefined)[];
  readonly notes: readonly string[];
}

export class ShardSource implements ChunkSource<ShardReport> {
  readonly tables: StreamedTables;
  private readonly workspace: FolderWorkspace;
  private readonly cursors: Cursor[] = [];
  private readonly notes = new Set<string>();
  private readonly options = { onNote: (note: string) => void this.notes.add(note) };

  constructor(
    private readonly plan: Plan,
    private readonly shard: Shard,
  ) {
    this.workspace = plan.workspace as FolderWorkspace;
    this.tables = new StreamedTables(this.workspace, shard.index, this.options);
  }

  /** Throws `OutOfOrder`, or a `WorkspaceError`. */
  async read(visit: (chunk: Chunk) => Promise<void>): Promise<ShardReport> {
    const { workspace, tables, cursors, shard, options } = this;
    const {
      index,
      people: [first, end],
    } = shard;
    const hrSource = (name: TableName) => tableSource(workspace, tables.folder, name, options);
    const sources = [
      ...OWNED_TABLES.map((name) => [name, hrSource(name)] as const),
      ...openingSources(workspace, this.plan.openings).map((source) => [source.file, source] as const),
    ];
    try {
      const versions = (await this.open(hrSource("assignments") as TableSource)) as Cursor;
      const queues = new Map<string, Awaited<ReturnType<ShardSource["open"]>>>();
      for (const [name, source] of sources) if (source) queues.set(name, await this.open(source));
      const starts = cursors.map(({ line }) => line);
      for (let next = first; next < end; next += PEOPLE_IN_CHUNK) {
        const people: PeopleRange = [next, Math.min(next + PEOPLE_IN_CHUNK, end)];
        const assignments = new AssignmentIndex(
          await versions.takeRows(index.rowsBefore[people[1]] - index.rowsBefore[next]),
        );
        const locate = locateIn(index.assignment_id, people);
        const owned = new Map<string, OwnedRows>();
        for (const [name, queue] of queues) owned.set(name, await queue.take(assignmentLocator(assignments, locate)));
        const chunk = { assignments, owned, people: (column: string) => tables.peopleWith(column, assignments) };
        await tables.startChunk(people, chunk);
        await visit(chunk);
        Atomics.add(shard.done, 0, people[1] - next);
      }
      return {
        starts,
        stops: cursors.map(({ line }) => line),
        orphans: new Map([...queues].map(([name, { orphans }]) => [name, orphans])),
        openingsRead: [],
        notes: [...this.notes],
      };
    } finally {
      for (const each of [...cursors, tables]) await each.close();
    }
  }

  private async open(source: TableSource & Selection) {
    const {
      index,
      disordered,
      people: [first],
    } = this.shard;
    const placeOfId = (id: Cell) => placeOf(index.assignment_id, id);
    if (disordered.includes(source.file)) return this.hold(source, placeOfId);
    const seek = (table: Table) => seekPerson(table, source, placeOfId, first);
    const cursor = await Cursor.open(source, { columns: source.columns, keepsOrphans: true, seek });
    this.cursors.push(cursor);
    if (first > 0) await cursor.skip((id) => placeOfId(id) < first);
    return cursor;
  }

  /** Stands in for a cursor, with this shard's rows of a file in memory. The first shard also has the orphans. */
  private async hold(source: TableSource & Selection, placeOfId: (id: Cell) => number) {
    const [first, end] = this.shard.people;
    const blocks: ColumnTable[] = [];
    for await (const block of readColumns(source, undefined, { columns: source.columns })) {
      const isOwn = block
        .texts("assignment_id")
        .map(placeOfId)
        .map((place) => Number((first === 0 || first <= place) && place < end));
      blocks.push(block.gather(filterEqual(range(block.length), listOf(isOwn), 1)));
    }
    const held = new HeldRows(ColumnTable.join(source.file, blocks), (id) => placeOfId(id) - first);
    const take = (locate: RowLocator) =>
      held.take((id) => {
        const found = locate(id);
        if (found < 0) throw new OutOfOrder(source.file);
        return found as Assignment;
      });
    return { take, orphans: held.orphans };
  }
}

/** Rows mostly follow the assignments one by one, which spares the search. */
function assignmentLocator(assignments: AssignmentIndex, locate: RowLocator): RowLocator {
  const { ids } = assignments;
  let last: Assignment = NONE;
  return (id) => {
    if (last + 1 < ids.length && ids[(last + 1) as Assignment] === id) return ++last;
    const position = locate(id);
    if (position < 0) return position;
    last = assignments.find(id) ?? NONE;
    return last === NONE ? RowPosition.Earlier : last;
  };
}

// Streams one worker's people through a run. Nothing is kept of a part once it is written.

import { AssignmentIndex, PEOPLE_IN_CHUNK } from "../../hrms/payroll/chunk/chunk.js";
import { processChunk } from "../../hrms/payroll/chunk/process.js";
import type { ChunkResult } from "../../hrms/payroll/chunk/result.js";
import { BALANCE_COLUMNS } from "../../hrms/payroll/format.js";
import { NO_ROWS, NOBODYS, type OrphanRows } from "../../hrms/payroll/held-chunks.js";
import type { Plan } from "../../hrms/payroll/plan/plan.js";
import type { Cell } from "../../hrms/sources.js";
import type { Table } from "../files/table.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { Cursor, type RowLocator, RowPosition, type TableSource } from "./cursor.js";
import { balancesSource } from "./folder.js";
import { HeldRows } from "./held-rows.js";
import { type PeopleIndex, placeOf } from "./people-index.js";
import { seekPerson } from "./seek.js";
import { byPlace, StreamedTables, type Stretch, tableSource } from "./streamed-tables.js";

export interface Shard {
  readonly index: PeopleIndex;
  readonly stretch: Stretch;
  /** The folder of the opening run. */
  readonly opening?: string;
  /** Files that are known to be out of order. */
  readonly disordered: readonly string[];
  /** Counts the people done, for all the workers. */
  readonly done: Int32Array;
}

export interface ShardReport {
  /** For each file, the lines at which it started and stopped. No line stands for the end. */
  readonly starts: readonly (number | undefined)[];
  readonly stops: readonly (number | undefined)[];
  readonly strays: OrphanRows;
  readonly openingRows: number;
  readonly notes: readonly string[];
}

/** Throws `OutOfOrder`, or a `WorkspaceError`. */
export async function runShard(plan: Plan, slice: Shard, take: (outcome: ChunkResult) => void): Promise<ShardReport> {
  const workspace = plan.workspace as FolderWorkspace;
  const { index, opening: openingFolder, disordered, done } = slice;
  const [first, end] = slice.stretch;
  const notes = new Set<string>();
  const options = { onNote: (note: string) => void notes.add(note) };
  const tables = new StreamedTables(workspace, index, disordered, options);
  const hasStoredBalances = tables.folder.files.has("balances");
  const placeOfKey = (key: Cell) => placeOf(index.assignment_id, key);
  const cursors: (Cursor | HeldRows)[] = [];
  const open = async (source: TableSource | undefined, columns?: readonly string[]) => {
    if (!source) return undefined;
    if (disordered.includes(source.file)) {
      const held = await HeldRows.read(source, index.assignment_id, slice.stretch, columns);
      cursors.push(held);
      return held;
    }
    const seek = (table: Table) => seekPerson(table, source, placeOfKey, first);
    const cursor = await Cursor.open(source, { columns, keepsStrays: true, seek });
    cursors.push(cursor);
    if (first > 0) await cursor.skip((key) => placeOfKey(key) < first);
    return cursor;
  };
  try {
    const assignments = (await open(tableSource(workspace, tables.folder, "assignments", options))) as Cursor;
    const entries = await open(tableSource(workspace, tables.folder, "entries", options));
    const carried = [
      ...BALANCE_COLUMNS,
      ...plan.accounts.flatMap(({ heading, isCarried }) => (isCarried ? heading : [])),
    ];
    const opening = await open(openingFolder ? balancesSource(workspace, openingFolder) : undefined, carried);
    const starts = cursors.map(({ line }) => line);
    for (let next = first; next < end; next += PEOPLE_IN_CHUNK) {
      const stretch: Stretch = [next, Math.min(next + PEOPLE_IN_CHUNK, end)];
      const judge = byPlace(index.assignment_id, stretch);
      const roster = new AssignmentIndex(
        await assignments.takeRows(index.rowsBefore[stretch[1]] - index.rowsBefore[next]),
      );
      const part = {
        roster,
        entries: (await entries?.take(bySlot(roster, judge))) ?? NOBODYS,
        opening: (await opening?.take(bySlot(roster, judge))) ?? NOBODYS,
        tables,
        hasStoredBalances,
      };
      await tables.startPart(stretch, roster, part.entries.frame);
      let outcome: ChunkResult;
      do outcome = await processChunk(plan, part);
      while (await tables.openMissed());
      take(outcome);
      Atomics.add(done, 0, stretch[1] - next);
    }
    await tables.finish();
    return {
      starts,
      stops: cursors.map(({ line }) => line),
      strays: { entries: entries?.strays ?? NO_ROWS, opening: opening?.strays ?? NO_ROWS },
      openingRows: opening?.count ?? 0,
      notes: [...notes],
    };
  } finally {
    for (const cursor of [...cursors, tables]) await cursor.close();
  }
}

/** Rows mostly follow the assignments one by one, which spares the search. */
function bySlot(roster: AssignmentIndex, judge: RowLocator): RowLocator {
  const { ids } = roster;
  let slot = -1;
  return (key) => {
    if (slot + 1 < ids.length && ids[slot + 1] === key) return ++slot;
    const verdict = judge(key);
    if (verdict < 0) return verdict;
    slot = roster.slotOf(key as string) ?? -1;
    return slot < 0 ? RowPosition.Earlier : slot;
  };
}

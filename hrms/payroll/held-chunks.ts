// Makes parts of rows that are in any order, in memory or in a database.

import type { Answer } from "../../runtime/host.js";
import { ColumnTable } from "../columns/column-table.js";
import { WorkspaceError } from "../problems.js";
import type { Row } from "../sources.js";
import { rowsOfKeys } from "../tables/fetching.js";
import { MemoryTables } from "../tables/memory.js";
import type { RowChunk, Tables } from "../tables/source.js";
import { AssignmentIndex, checkSuspectRows, type OwnedRows, PEOPLE_IN_CHUNK } from "./chunk/chunk.js";
import { processChunk } from "./chunk/process.js";
import type { ChunkResult } from "./chunk/result.js";
import type { Plan } from "./plan/plan.js";

export const NO_ROWS: RowChunk = { file: "", rows: [] };

export const NOBODYS: OwnedRows = { frame: ColumnTable.of(NO_ROWS), owners: new Int32Array(0) };

export interface InputTables {
  readonly assignments: RowChunk;
  /** Left out, they are fetched from a database. */
  readonly entries?: RowChunk;
  readonly opening: RowChunk;
  readonly tables: Tables;
}

/** Rows that name an assignment which the table `assignments` lacks, in the order of their files. */
export interface OrphanRows {
  readonly entries: RowChunk;
  readonly opening: RowChunk;
}

/** People come in the order of their first rows. */
export async function processInAnyOrder(
  plan: Plan,
  holdings: InputTables,
  take: (outcome: ChunkResult, fraction: number) => Answer<void>,
): Promise<OrphanRows> {
  const { assignments, tables } = holdings;
  const people = peopleOf(assignments);
  const entries = new RowsByAssignment(holdings.entries ?? NO_ROWS);
  const opening = new RowsByAssignment(holdings.opening);
  for (let first = 0; first < people.length; first += PEOPLE_IN_CHUNK) {
    const end = Math.min(first + PEOPLE_IN_CHUNK, people.length);
    const roster = new AssignmentIndex(ColumnTable.of(assignments, people.slice(first, end).flat()));
    const own = holdings.entries ? entries : await fetchEntries(plan, tables, roster);
    const part = { roster, entries: own.take(roster), opening: opening.take(roster), tables };
    await take(await processChunk(plan, part), end / people.length);
  }
  return { entries: entries.rest(), opening: opening.rest() };
}

/** The positions of each person's rows. */
function peopleOf({ file, rows, lines }: RowChunk): number[][] {
  const people = new Map<string, number[]>();
  const owners = new Map<unknown, string>();
  for (const [position, { assignment_id: id, person_id: person }] of rows.entries()) {
    const key = person ? `person ${person}` : `no person for ${id}`;
    if ((owners.get(id) ?? key) !== key) {
      const message = `the versions of assignment ${id} must all have the same person_id`;
      throw new WorkspaceError([{ file, line: lines?.[position], code: "BAD_VALUE", message }]);
    }
    owners.set(id, key);
    if (!people.get(key)?.push(position)) people.set(key, [position]);
  }
  return [...people.values()];
}

async function fetchEntries({ model }: Plan, tables: Tables, { ids }: AssignmentIndex): Promise<RowsByAssignment> {
  const groups = await rowsOfKeys(tables, model.layouts.entries, ids);
  // A database gives rows in no set order, and the order of firing must not be left to it.
  const keyOf = (row: Row) => `${row.effective_from ?? ""} ${row.entry_id?.padStart(40) ?? ""} ${JSON.stringify(row)}`;
  const inOrder = (rows: readonly Row[]) => rows.toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));
  // It may also hold elements that the workspace has no use for.
  const rows = groups.flatMap(inOrder).filter(({ element }) => model.elements.get(element ?? ""));
  return new RowsByAssignment({ file: "entries", rows });
}

class RowsByAssignment {
  private readonly positions = new Map<unknown, number[]>();

  constructor(private readonly chunk: RowChunk) {
    for (const [position, { assignment_id: id }] of chunk.rows.entries()) {
      if (!this.positions.get(id)?.push(position)) this.positions.set(id, [position]);
    }
  }

  take({ ids }: AssignmentIndex): OwnedRows {
    const groups = ids.map((id) => this.positions.get(id) ?? []);
    for (const id of ids) this.positions.delete(id);
    return {
      frame: ColumnTable.of(this.chunk, groups.flat()),
      owners: Int32Array.from(groups.flatMap((group, slot) => group.map(() => slot))),
    };
  }

  rest(): RowChunk {
    const positions = [...this.positions.values()].flat().sort((left, right) => left - right);
    return ColumnTable.of(this.chunk, positions).chunk();
  }
}

/** A last part, in which no stray is dropped without a word and stray balances are carried on. */
export async function processStrays(plan: Plan, { entries, opening }: OrphanRows): Promise<ChunkResult> {
  checkSuspectRows(plan.model, plan.model.layouts.entries, entries);
  const roster = new AssignmentIndex(ColumnTable.of(opening));
  const owners = Int32Array.from(opening.rows, ({ assignment_id: id }) => roster.slotOf(id as string) as number);
  const outcome = await processChunk(plan, {
    roster,
    entries: NOBODYS,
    opening: { frame: roster.frame, owners },
    tables: new MemoryTables(new Map()),
  });
  const { attendance } = outcome.books;
  const stray = (severity: "warning" | "error", consequence: string) => {
    const message = `the table assignments has no such assignment, so ${consequence}`;
    return { severity, code: "UNKNOWN_ASSIGNMENT", message };
  };
  for (const [index, { assignment_id, element }] of entries.rows.entries()) {
    const about = {
      assignment_id: `${assignment_id}`,
      element: `${element}`,
      file: entries.file,
      line: entries.lines?.[index],
    };
    attendance.announce({ ...stray("error", "this entry is not processed"), ...about });
  }
  for (const slot of owners) attendance.tell(slot, stray("warning", "its balances are only carried on"));
  return outcome;
}

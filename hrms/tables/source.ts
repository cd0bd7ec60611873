// HR rows, wherever they are kept. `layouts.ts` says which tables and columns there are. Items read them through
// `Tables`, which are either all in memory (`memory.ts`) or are fetched as they are wanted (`fetching.ts`) from a
// `Snapshot` of a database or of large files. A row is an object of plainly spelled cells (`cells.ts`).

import type { Cell, Row, TableFile } from "../sources.js";
import type { Layout } from "./layouts.js";
import type { Query } from "./query.js";

/** HR rows as items see them. It answers at once, so that an item is a plain function. */
export interface Tables {
  /** The rows, of every date, that have the key in the column. */
  rows(table: Layout, column: string, key: string): readonly Row[];
  /** The first column of what a user's query gives for these values of its contexts. */
  query(query: Query, values: readonly Cell[]): readonly Cell[];
  /** Whether the column is known to be empty, which spares a search of it for every person. */
  isEmpty?(table: Layout, column: string): boolean | Promise<boolean>;
}

/**
 * One unchanging view of HR rows that are kept elsewhere. A table that is not there has no rows. In a row, the first
 * and last days are bare ISO days; other cells of a database are as it spells them, and are checked when they are read.
 */
export interface Snapshot {
  /** The rows that have any of the keys in the column. One whose dates cannot be read goes to `onBadRow`, or fails all. */
  fetch(table: Layout, column: string, keys: readonly string[], onBadRow?: BadRowHandler): Promise<readonly Row[]>;
  /** Every row, some thousands at a time: a file in its own order, and a database in the order of these columns. */
  stream(table: Layout, order: readonly string[]): AsyncIterable<RowChunk>;
  /** An answer for each list of values. An `Error` fails only the runs that asked for that one. */
  query(query: Query, values: readonly (readonly Cell[])[]): Promise<readonly (readonly Cell[] | Error)[]>;
  /** Whether the table is absent, or has no such column. Asking is not wanting it, so nothing is noted. */
  lacks?(table: Layout, column: string): Promise<boolean>;
  close(): Promise<void>;
}

/** Hears that a table was wanted and is not there. */
export type AbsenceHandler = (table: Layout) => void;

export type BadRowHandler = (row: Row, error: Error) => void;

/** Some rows of one table. A database's have its name for a file, and no lines. */
export type RowChunk = TableFile;

export const NO_ROWS: RowChunk = { file: "", rows: [] };

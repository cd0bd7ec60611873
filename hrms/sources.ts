import type { ScalarType } from "../runtime/format/types.js";

/** All that a workspace is made from, without its HR rows. As JSON it loses only the places of mistakes. */
export interface WorkspaceSources {
  /** `fastformula.yaml` first, then the other files of definitions. */
  readonly documents: readonly Document[];
  readonly formulas?: readonly { readonly file: string; readonly source: string }[];
  /** The files that user tables and `item_lists` name. */
  readonly tables?: readonly TableFile[];
}

/** Keys, and positions in lists from 0. */
export type Path = readonly (string | number)[];

export interface Document {
  /** Every `file` is a path from the workspace's folder, with forward slashes. */
  readonly file: string;
  /** The YAML as plain values. Give a number as text to keep all its digits. */
  readonly content: unknown;
  locate?(path: Path): { readonly line?: number; readonly column?: number };
}

/** Text as typed, a number spelled plainly or an ISO date. Null and `undefined` are empty. */
export type Cell = string | null | undefined;

/** Keyed by column names in lower case, with underscores. */
export type Row = Readonly<Record<string, Cell>>;

export interface TableFile {
  readonly file: string;
  readonly rows: readonly Row[];
  /** The line of each row. */
  readonly lines?: readonly number[];
  /** @internal A large item list has one if it is known to have no mistake. */
  readonly index?: RowIndex;
}

/** @internal Finds rows of an item list without reading the others. Names are in upper case. */
export interface RowIndex {
  find(name: string): Row | undefined;
  rows(): Row[];
  /** Those of which this name may be a misspelling. */
  namesLike(name: string): Iterable<string>;
  /** Whether any item depends on it. */
  hasContext(name: string): boolean;
}

/** A flag is yes or no, in any usual spelling. */
export type ColumnType = ScalarType | "flag";

/** What a reader must know about a table. */
export interface Columns {
  readonly columns: ReadonlyMap<string, ColumnType>;
  readonly required: readonly string[];
}

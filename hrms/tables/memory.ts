import { looseKey } from "../names.js";
import type { Cell, Row } from "../sources.js";
import type { Layout } from "./layouts.js";
import type { Query } from "./query.js";
import type { AbsenceHandler, RowChunk, Tables } from "./source.js";

const NO_ROWS: readonly Row[] = [];

export function groupBy(rows: readonly Row[], column: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = row[column];
    if (!key) continue;
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

export function needsDatabase({ item }: Query): Error {
  return new Error(`${item} is defined by a query, so data.source must be postgresql or sqlite`);
}

/** Rows that are all at hand. A column is indexed when it is first searched. */
export class MemoryTables implements Tables {
  private readonly indexes = new Map<Layout, Map<string, Map<string, Row[]>>>();
  private readonly areEmpty = new Map<string, boolean>();
  private readonly spellings = new Map<object, Map<string, string>>();

  constructor(
    private readonly contents: ReadonlyMap<string, readonly Row[]>,
    private readonly onAbsent?: AbsenceHandler,
  ) {}

  static of(chunks: ReadonlyMap<string, RowChunk>, onAbsent?: AbsenceHandler): MemoryTables {
    return new MemoryTables(new Map([...chunks].map(([name, { rows }]) => [name, rows])), onAbsent);
  }

  rows(table: Layout, column: string, key: string): readonly Row[] {
    const index = this.indexes.get(table)?.get(column) ?? this.index(table, column);
    return index.get(key) ?? this.miss(table, column, key, index);
  }

  query(query: Query): readonly Cell[] {
    throw needsDatabase(query);
  }

  isEmpty(table: Layout, column: string): boolean {
    const key = `${table.name}.${column}`;
    if (!this.areEmpty.has(key)) this.areEmpty.set(key, !this.contents.get(table.name)?.some((row) => row[column]));
    return this.areEmpty.get(key) as boolean;
  }

  /** A key that is here in another spelling must not pass for one with no rows. Ids miss too often to check, but in `people`. */
  private miss(table: Layout, column: string, key: string, index: ReadonlyMap<string, Row[]>): readonly Row[] {
    if (index.size === 0 || (column.endsWith("_id") && table.name !== "people")) return NO_ROWS;
    const spellings = this.spellings.get(index) ?? new Map([...index.keys()].map((each) => [looseKey(each), each]));
    this.spellings.set(index, spellings);
    const other = spellings.get(looseKey(key));
    if (other === undefined) return NO_ROWS;
    throw new Error(`the ${column} ${key} is ${other} in ${table.name}; spell both alike`);
  }

  private index(table: Layout, column: string): Map<string, Row[]> {
    if (!this.contents.has(table.name) && !this.indexes.has(table)) this.onAbsent?.(table);
    const index = groupBy(this.contents.get(table.name) ?? NO_ROWS, column);
    this.indexes.set(table, (this.indexes.get(table) ?? new Map()).set(column, index));
    return index;
  }
}

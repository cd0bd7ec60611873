import type Sqlite3 from "better-sqlite3";
import type { Cell } from "../../hrms/sources.js";
import { asError } from "../../hrms/tables/fetching.js";
import type { Query } from "../../hrms/tables/query.js";
import { CHUNK_ROWS, DatabaseError, type Driver, quoteName, requireOneColumn, type StoredColumn } from "./snapshot.js";

const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,17})$/;

export function openSqlite(Database: typeof Sqlite3, path: string, seconds: number): Driver {
  let database: Sqlite3.Database | undefined;
  try {
    database = new Database(path, { readonly: true, fileMustExist: true, timeout: Math.ceil(seconds * 1000) });
    // The snapshot is taken by the first SELECT.
    database.defaultSafeIntegers().exec("BEGIN; SELECT count(*) FROM sqlite_schema");
    return new Sqlite(database);
  } catch (error) {
    database?.close();
    const { message } = asError(error);
    const reason = message.includes("bindings")
      ? "better-sqlite3 is not built; run npm rebuild better-sqlite3"
      : message;
    throw new DatabaseError(`cannot open the SQLite database: ${reason}`);
  }
}

class Sqlite implements Driver {
  private readonly statements = new Map<string, Sqlite3.Statement<unknown[], unknown[]>>();
  private readonly streams = new Set<Iterator<unknown[]>>();

  constructor(private readonly database: Sqlite3.Database) {}

  async columns(table: string): Promise<StoredColumn[]> {
    const rows = this.all("SELECT name, type FROM pragma_table_xinfo(?)", [table]);
    return rows.map(([name, type]) => ({ name: `${name}`, type: `${type}` }));
  }

  /** A column with no type may hold a key as text or as an integer, so both are offered. */
  async fetch(select: string, { name }: StoredColumn, keys: readonly string[]): Promise<Cell[][]> {
    const list = keys.flatMap((key) => (WHOLE_NUMBER.test(key) ? [key, `"${key}"`] : [JSON.stringify(key)]));
    return this.all(`${select} WHERE ${quoteName(name)} IN (SELECT value FROM json_each(?))`, [`[${list}]`]);
  }

  async *stream(select: string): AsyncGenerator<Cell[][]> {
    let rows: Cell[][] = [];
    let records: IterableIterator<unknown[]> | undefined;
    try {
      records = this.database.prepare<[], unknown[]>(select).raw().iterate();
      this.streams.add(records);
      for (const record of records) {
        if (rows.push(record.map(toCell)) < CHUNK_ROWS) continue;
        yield rows;
        rows = [];
      }
    } catch (error) {
      throw refusal(error);
    } finally {
      if (records) this.streams.delete(records);
    }
    if (rows.length > 0) yield rows;
  }

  /** There is no server to make a round trip to, so a prepared statement is run for each list of values. */
  async query(query: Query, values: readonly (readonly Cell[])[]): Promise<(Cell[] | Error)[]> {
    const sql = query.pieces.join("?");
    const bind = (value: Cell, index: number) =>
      query.parameters[index].type === "number" && WHOLE_NUMBER.test(`${value}`) ? BigInt(`${value}`) : value;
    return values.map((each) => {
      try {
        return this.all(sql, each.map(bind)).map((cells) => {
          requireOneColumn(query, cells.length);
          return cells[0];
        });
      } catch (error) {
        return asError(error);
      }
    });
  }

  async close(): Promise<void> {
    for (const records of this.streams) records.return?.();
    this.database.close();
  }

  private all(sql: string, values: readonly unknown[]): Cell[][] {
    try {
      const statement = this.statements.get(sql) ?? this.database.prepare<unknown[], unknown[]>(sql);
      if (!statement.reader || !statement.readonly) throw new Error("a query must be a SELECT that changes nothing");
      this.statements.set(sql, statement);
      return statement
        .raw()
        .all(values)
        .map((record) => record.map(toCell));
    } catch (error) {
      throw refusal(error);
    }
  }
}

/** Integers come as bigints. A REAL is a double already, and is read by its shortest spelling. */
function toCell(value: unknown): Cell {
  return value === null ? null : String(value);
}

function refusal(error: unknown): DatabaseError {
  return new DatabaseError(`SQLite: ${asError(error).message}`, { cause: error });
}

import { isUtf8 } from "node:buffer";
import type Sqlite3 from "better-sqlite3";
import type { Cell } from "../../hrms/sources.js";
import { asError } from "../../hrms/tables/fetching.js";
import type { Query } from "../../hrms/tables/query.js";
import type { ScalarType } from "../../runtime/format/types.js";
import {
  CHUNK_ROWS,
  DatabaseError,
  type Driver,
  firstColumn,
  isInt64,
  quoteName,
  type StoredColumn,
  type StoredTable,
} from "./snapshot.js";
import { type ParameterKind, rewriteForSqlite } from "./sqlite-query.js";

export function openSqlite(Database: typeof Sqlite3, path: string, milliseconds: number): Driver {
  let database: Sqlite3.Database | undefined;
  try {
    database = new Database(path, { readonly: true, fileMustExist: true, timeout: milliseconds });
    // The snapshot is taken by the first SELECT.
    database.exec("BEGIN; SELECT count(*) FROM sqlite_schema");
    return new Sqlite(database, false);
  } catch (error) {
    database?.close();
    const { message } = asError(error);
    const reason = message.includes("bindings")
      ? "better-sqlite3 is not built; run npm rebuild better-sqlite3"
      : message;
    throw new DatabaseError(`cannot open the SQLite database: ${reason}`);
  }
}

/**
 * The application's own connection is used as it is, with its functions and attached databases. No transaction is begun
 * on it, since the application's writes would become part of that.
 */
export function borrowSqlite(database: Sqlite3.Database): Driver {
  if (!database.open) throw new DatabaseError("the SQLite database that was given is closed");
  return new Sqlite(database, true);
}

class Sqlite implements Driver {
  private readonly statements = new Map<string, Sqlite3.Statement<unknown[], unknown[]>>();
  private readonly streams = new Set<Iterator<unknown[]>>();
  /** By an item's name and the kinds of its parameters. */
  private readonly rewritten = new Map<string, string>();
  private isClosed = false;

  constructor(
    private readonly database: Sqlite3.Database,
    private readonly isBorrowed: boolean,
  ) {}

  async describe(table: string): Promise<StoredTable | undefined> {
    const rows = this.all("SELECT name, type FROM pragma_table_xinfo(?)", [table]);
    const columns = rows.map(([name, type]) => ({ name: `${name}`, type: `${type}` }));
    return columns.length > 0 ? { name: quoteName(table), columns } : undefined;
  }

  /** A column with no type may hold a key as text or as an integer, and any column as bytes, so all are offered. */
  async fetch(_: StoredTable, select: string, { name }: StoredColumn, keys: readonly string[]): Promise<Cell[][]> {
    const list = keys.flatMap((key) => (isInt64(key) ? [key, `"${key}"`] : [JSON.stringify(key)]));
    const forms = "SELECT value FROM json_each(@keys) UNION ALL SELECT CAST(value AS BLOB) FROM json_each(@keys)";
    return this.all(`${select} WHERE ${quoteName(name)} IN (${forms})`, { keys: `[${list}]` });
  }

  async *stream(_: StoredTable, select: string): AsyncGenerator<Cell[][]> {
    let rows: Cell[][] = [];
    let records: IterableIterator<unknown[]> | undefined;
    try {
      const statement = this.prepare(select);
      // While a statement is part of the way through, its connection refuses to write.
      records = this.isBorrowed ? statement.all().values() : statement.iterate();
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
    return values.map((each) => {
      const kinds = query.parameters.map(({ type }, index) => kindOf(`${each[index]}`, type));
      const key = `${query.item} ${kinds}`;
      const sql = this.rewritten.get(key) ?? rewriteForSqlite(query, kinds);
      this.rewritten.set(key, sql);
      const bound: Record<string, unknown> = {};
      for (const [index, text] of each.entries()) {
        bound[`t${index}`] = text;
        bound[`p${index}`] = kinds[index] === "number" ? toNumber(`${text}`) : text;
      }
      try {
        return firstColumn(query, this.all(sql, bound));
      } catch (error) {
        return asError(error);
      }
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const records of this.streams) records.return?.();
    if (!this.isBorrowed) this.database.close();
  }

  private prepare(sql: string): Sqlite3.Statement<unknown[], unknown[]> {
    const statement = this.database.prepare<unknown[], unknown[]>(sql);
    if (!statement.reader || !statement.readonly) throw new Error("a query must be a SELECT that changes nothing");
    return statement.raw().safeIntegers();
  }

  private all(sql: string, values: object): Cell[][] {
    try {
      if (this.isClosed) throw new Error("the connection has been closed");
      const statement = this.statements.get(sql) ?? this.prepare(sql);
      this.statements.set(sql, statement);
      return statement.all(values).map((record) => record.map(toCell));
    } catch (error) {
      throw refusal(error);
    }
  }
}

/** A context of numbers may hold an id such as `E1` or `007`, and that stays text. */
function kindOf(value: string, type: ScalarType): ParameterKind {
  if (type === "date") return "date";
  if (type === "text") return isInt64(value) ? "key" : "text";
  return isInt64(value) || /^-?(0|[1-9]\d*)\.\d*[1-9]$/.test(value) ? "number" : "text";
}

/** A fraction stays text if a double would change it. */
function toNumber(text: string): bigint | number | string {
  if (!text.includes(".")) return BigInt(text);
  return String(Number(text)) === text ? Number(text) : text;
}

/** Integers come as bigints. A REAL is a double already, and is read by its shortest spelling. */
function toCell(value: unknown): Cell {
  if (Buffer.isBuffer(value) && !isUtf8(value)) throw new Error("a BLOB is not text; give its hex() in a view");
  return value === null ? null : String(value);
}

function refusal(error: unknown): DatabaseError {
  return new DatabaseError(`SQLite: ${asError(error).message}`, { cause: error });
}

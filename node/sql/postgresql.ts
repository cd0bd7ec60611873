// A snapshot of PostgreSQL is a REPEATABLE READ transaction, but that alone is not enough. TRUNCATE, some forms of ALTER
// TABLE, and dropping or renaming a table are not subject to it: a table that is reloaded after the snapshot began
// looks empty. So opening a snapshot takes three steps, and starts again if a reload gets in the way:
//
//   1. Read the tables' columns, which takes the snapshot.
//   2. Mention every table and query item in one statement. That takes the locks which make a reload wait for us.
//   3. Check that no locked table was replaced between steps 1 and 2.
//
// A function or a partitioned table can lead to tables that step 2 did not lock, so step 3 is repeated after each
// statement that reads more than a plain table.

import { setTimeout as sleep } from "node:timers/promises";
import type { Cell } from "../../hrms/sources.js";
import { asError } from "../../hrms/tables/fetching.js";
import type { Query } from "../../hrms/tables/query.js";
import { type Send, type Session, sqlState } from "./postgresql-session.js";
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

export interface PostgresqlOptions {
  /** The names of the tables that may be read. */
  readonly tables: readonly string[];
  readonly queries: readonly Query[];
  readonly schema?: string;
  readonly timeZone?: string;
}

/**
 * Each column of these tables with its base type, beneath any domains, and whether its table is a plain one. A table
 * that is newer than the snapshot has a name and nothing else.
 */
const COLUMNS = `WITH RECURSIVE found AS (
    SELECT name, relkind = 'r' AND NOT relhassubclass AS is_plain, attnum, attname, atttypid AS type
    FROM unnest($1::text[]) AS name JOIN pg_class ON pg_class.oid = to_regclass(name)
    JOIN pg_attribute ON attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped
  UNION ALL
    SELECT name, is_plain, attnum, attname, typbasetype FROM found JOIN pg_type ON pg_type.oid = type AND typtype = 'd')
  SELECT name, is_plain, attname, typname, attnum FROM found JOIN pg_type ON pg_type.oid = type AND typtype <> 'd'
  UNION ALL
    SELECT name, NULL, NULL, NULL, NULL FROM unnest($1::text[]) AS name
    WHERE to_regclass(name) IS NOT NULL AND NOT EXISTS (SELECT FROM pg_class WHERE oid = to_regclass(name))
  ORDER BY attnum`;

/**
 * The types to which a statement's parameters can be cast. A cast cuts a value down to its type's length without a word,
 * so these have none: a domain gives its base type, "char" and name give text, and the modifier -1 gives bpchar, not char(1).
 */
const PARAMETER_TYPES = `WITH RECURSIVE found AS (
    SELECT type::oid, place FROM pg_prepared_statements, unnest(parameter_types) WITH ORDINALITY AS each(type, place) WHERE name = $1
  UNION ALL
    SELECT typbasetype, place FROM found JOIN pg_type ON pg_type.oid = type AND typtype = 'd')
  SELECT CASE WHEN typname IN ('char', 'name') THEN 'text' ELSE format_type(type, -1) END
  FROM found JOIN pg_type ON pg_type.oid = type AND typtype <> 'd' ORDER BY place`;

/** A query of pg_class sees it as it was in the snapshot, and these functions as it is now. OIDs from 16384 are users'. */
const REPLACED_TABLES = `SELECT now.name FROM pg_locks
  CROSS JOIN LATERAL pg_identify_object('pg_class'::regclass, relation, 0) AS now LEFT JOIN pg_class AS was ON was.oid = relation
  WHERE pid = pg_backend_pid() AND locktype = 'relation' AND relation >= 16384 AND now.type IN ('table', 'materialized view')
  AND (quote_ident(relname), nullif(relfilenode, 0)) IS DISTINCT FROM (now.name, pg_relation_filenode(relation))`;

/** Well below the server's usual deadlock_timeout of a second, so that we give way to a reload and never end it. */
const LOCK_WAIT_MILLISECONDS = 200;
const LOCK_NOT_AVAILABLE = "55P03";
const UNDEFINED_TABLE = "42P01";
/** The class of errors that bad data causes, such as a division by zero, and that of a subquery with several rows. */
const ROW_ERROR = /^2[12]/;

const isDecimal = (key: string) => /^-?\d{1,38}(\.\d{1,38})?$/.test(key);
const isText = (key: string) => !key.includes("\0");

/** By a column's type, the type in which keys are compared so that its index is used, and which keys that can hold. */
const KEY_TYPES = new Map<string, readonly [string, (key: string) => boolean]>([
  ...["int2", "int4", "int8"].map((type) => [type, ["int8", isInt64]] as const),
  ...["numeric", "float4", "float8"].map((type) => [type, [type, isDecimal]] as const),
  ["uuid", ["uuid", (key) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(key)]],
  ["bpchar", ["bpchar", isText]],
]);

class TableReplaced extends DatabaseError {}

export async function openPostgresql(session: Session, options: PostgresqlOptions): Promise<Driver> {
  const driver = new Postgresql(session, options);
  const deadline = Date.now() + session.milliseconds;
  try {
    while (!(await driver.begin())) {
      if (Date.now() > deadline)
        throw new DatabaseError("a table is locked or being reloaded; try again when that is done");
      await session.script("ROLLBACK");
      await sleep(LOCK_WAIT_MILLISECONDS / 4);
    }
    return driver;
  } catch (error) {
    await session.close();
    throw error;
  }
}

class Postgresql implements Driver {
  private readonly tables = new Map<
    string,
    StoredTable & { readonly columns: StoredColumn[]; readonly isPlain: boolean }
  >();
  private readonly batched = new Map<Query, Promise<string>>();
  private cursors = 0;

  constructor(
    private readonly session: Session,
    private readonly options: PostgresqlOptions,
  ) {}

  /** Gives false if a table is being reloaded. */
  async begin(): Promise<boolean> {
    const { session, tables } = this;
    const { schema, timeZone = "UTC", queries } = this.options;
    const searchPath = `${quoteText(`${quoteName(schema ?? "")}, `)} || current_setting('search_path')`;
    // extra_float_digits makes a real come with every digit that tells it from its neighbours.
    await session.script(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
      SET LOCAL statement_timeout = ${session.milliseconds}; SET LOCAL lock_timeout = ${LOCK_WAIT_MILLISECONDS};
      SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = ${quoteText(timeZone)}; SET LOCAL extra_float_digits = 3;
      SET LOCAL jit = off; ${schema ? `SELECT set_config('search_path', ${searchPath}, true);` : ""} SAVEPOINT clean`);

    tables.clear();
    for (const [name, isPlain, column, type] of await session.send(COLUMNS, [
      this.options.tables.map((table) => this.qualify(table)),
    ])) {
      if (isPlain === null) return false;
      const table = tables.get(`${name}`) ?? { name: `${name}`, isPlain: isPlain === "t", columns: [] };
      tables.set(table.name, table);
      table.columns.push({ name: `${column}`, type: `${type}` });
    }
    try {
      const ofTables = [...tables.keys()].map((name) => `SELECT FROM ${name}`);
      const ofQueries = queries.map((query) => fill(query, (index) => typed(query, index, "NULL")));
      await this.lock([...ofTables, ...ofQueries], ofTables);
      await session.inTurn(checkNotReplaced);
    } catch (error) {
      if (error instanceof TableReplaced || sqlState(error) === LOCK_NOT_AVAILABLE) return false;
      throw error;
    }
    await session.script("SET LOCAL lock_timeout TO DEFAULT; SAVEPOINT clean");
    return true;
  }

  async describe(table: string): Promise<StoredTable | undefined> {
    return this.tables.get(this.qualify(table));
  }

  fetch(table: StoredTable, select: string, { name, type }: StoredColumn, keys: readonly string[]): Promise<Cell[][]> {
    const [keyType, canHold] = KEY_TYPES.get(type) ?? ["text", isText];
    const column = keyType === "text" ? `${quoteName(name)}::text` : quoteName(name);
    return this.read(`${select} WHERE ${column} = ANY($1::${keyType}[])`, [keys.filter(canHold)], table);
  }

  async *stream(table: StoredTable, select: string): AsyncGenerator<Cell[][]> {
    const cursor = `fastformula_rows_${this.cursors++}`;
    await this.session.inTurn(async (send) => {
      await send(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${select}`);
      // A cursor would not outlive a return to a savepoint that was set before it.
      await send("SAVEPOINT clean");
    });
    for (;;) {
      const rows = await this.read(`FETCH ${CHUNK_ROWS} FROM ${cursor}`, [], table);
      if (rows.length === 0) return;
      yield rows;
    }
  }

  /** One statement serves all the values. If some row's data makes it fail, halving finds which. */
  async query(query: Query, values: readonly (readonly Cell[])[]): Promise<(Cell[] | Error)[]> {
    const batched = this.batched.get(query) ?? this.batch(query);
    this.batched.set(query, batched);
    const columns = [
      values.map((_, index) => index),
      ...query.parameters.map((_, at) => values.map((each) => each[at])),
    ];
    let rows: Cell[][];
    try {
      rows = await this.read(await batched, columns);
    } catch (error) {
      const state = sqlState(error);
      if (state === undefined) throw error;
      if (values.length === 1 || !ROW_ERROR.test(state)) return values.map(() => asError(error));
      const half = values.length >> 1;
      return [...(await this.query(query, values.slice(0, half))), ...(await this.query(query, values.slice(half)))];
    }
    const answers = values.map((): Cell[][] => []);
    for (const [index, ...cells] of rows) answers[Number(index)].push(cells);
    return answers.map((found) => firstColumn(query, found));
  }

  close(): Promise<void> {
    return this.session.close();
  }

  private qualify(table: string): string {
    return [this.options.schema ?? [], table].flat().map(quoteName).join(".");
  }

  /**
   * Parsing a statement locks what it names, and `false AND` keeps it from being run. Unlike LOCK TABLE, this needs no
   * right to the whole table. A query with a mistake is passed over here, and fails the runs that read it.
   */
  private async lock(selects: readonly string[], ofTables: readonly string[]): Promise<void> {
    try {
      await this.session.send(`SELECT WHERE false ${selects.map((select) => `AND EXISTS (${select}\n)`).join(" ")}`);
    } catch (error) {
      if ((sqlState(error) ?? LOCK_NOT_AVAILABLE) === LOCK_NOT_AVAILABLE) throw error;
      const isOneTable = selects.length === 1 && ofTables.includes(selects[0]);
      if (isOneTable && sqlState(error) === UNDEFINED_TABLE) throw new TableReplaced();
      for (const select of selects.length > 1 ? selects : []) {
        await this.lock([select], ofTables);
        // Going back to a savepoint lets go of the locks taken since.
        await this.session.script("SAVEPOINT clean");
      }
    }
  }

  private read(text: string, values: readonly unknown[], table?: StoredTable): Promise<Cell[][]> {
    return this.session.inTurn(async (send) => {
      const rows = await send(text, values);
      if (!table || !this.tables.get(table.name)?.isPlain) await checkNotReplaced(send);
      return rows;
    });
  }

  /** Joins a user's query to arrays of its parameters. The server says which type it expects of each. */
  private async batch(query: Query): Promise<string> {
    // A prepared statement outlives the transaction, and the next user of the connection may be another of us.
    const name = `fastformula_${Math.random().toString(36).slice(2)}`;
    const types = await this.session.inTurn(async (send) => {
      await send(`PREPARE ${name} AS ${fill(query, (index) => typed(query, index, `$${index + 1}`))}\n`);
      return send(PARAMETER_TYPES, [name]).finally(() => send(`DEALLOCATE ${name}`));
    });
    const arrays = ["$1::integer[]", ...types.map((_, index) => `$${index + 2}::text[]`)];
    const names = types.map((_, index) => `fastformula_${index}`);
    const inner = fill(query, (index) => `(${names[index]}::${types[index][0]})`);
    const asked = `unnest(${arrays}) AS asked(${["fastformula_row", ...names]})`;
    return `SELECT fastformula_row, found.* FROM ${asked}, LATERAL (${inner}\n) AS found`;
  }
}

async function checkNotReplaced(send: Send): Promise<void> {
  const [table] = await send(REPLACED_TABLES);
  if (table) throw new TableReplaced(`the table ${table[0]} was reloaded after the snapshot began; run again`);
}

function fill({ pieces }: Query, parameter: (index: number) => string): string {
  return pieces.map((piece, index) => (index === 0 ? piece : parameter(index - 1) + piece)).join("");
}

/** Left to itself, the server could not tell what `:EFFECTIVE_DATE - 7` means. */
function typed({ parameters }: Query, index: number, value: string): string {
  return parameters[index].type === "date" ? `(${value}::date)` : value;
}

function quoteText(text: string): string {
  return `E'${text.replace(/['\\]/g, "$&$&")}'`;
}

import type * as pg from "pg";
import type { Cell } from "../../hrms/sources.js";
import { asError } from "../../hrms/tables/fetching.js";
import type { Query } from "../../hrms/tables/query.js";
import { CHUNK_ROWS, DatabaseError, type Driver, quoteName, requireOneColumn, type StoredColumn } from "./snapshot.js";

const INTEGER_TYPES = ["smallint", "integer", "bigint"];

const TIMESTAMP_WITH_ZONE = 1184;
const BLANK_PADDED = 1042;
const NUMERIC = 1700;

/** The session's own zone is UTC. An id of `101.00` must be the key `101`. */
const TRIMMERS = new Map<number, (text: string) => string>([
  [TIMESTAMP_WITH_ZONE, (text) => text.replace(/\+00$/, "")],
  [BLANK_PADDED, (text) => text.trimEnd()],
  [NUMERIC, (text) => text.replace(/\.0+$/, "")],
]);

/** Nothing is parsed, so NUMERIC meets no double and a date no time zone. */
const AS_TEXT = { getTypeParser: (type: number) => TRIMMERS.get(type) ?? String };

/** The class of errors that bad data causes, such as a division by zero, and that of a subquery with several rows. */
const ROW_ERROR = /^2[12]/;

export async function openPostgresql(module: typeof pg, url: string, seconds: number): Promise<Driver> {
  const milliseconds = Math.ceil(seconds * 1000);
  let client: pg.Client;
  try {
    client = new module.Client({
      connectionString: url,
      types: AS_TEXT as pg.CustomTypesConfig,
      connectionTimeoutMillis: milliseconds,
      // The server gives up first. This is for one that no longer answers at all.
      query_timeout: milliseconds + 1000,
      fallback_application_name: "fastformula",
    });
  } catch {
    throw new DatabaseError("the PostgreSQL URL cannot be read; percent-encode any special character in its password");
  }
  const driver = new Postgresql(client);
  await driver.begin(milliseconds);
  return driver;
}

class Postgresql implements Driver {
  /** Once the connection is lost, every statement fails with this. */
  private lost?: DatabaseError;
  private turn: Promise<unknown> = Promise.resolve();
  private readonly batched = new Map<Query, Promise<string>>();
  private names = 0;

  constructor(private readonly client: pg.Client) {
    client.on("error", (error) => this.lose(error));
  }

  async begin(milliseconds: number): Promise<void> {
    try {
      await this.client.connect();
      // The snapshot is taken by the first SELECT.
      await this.client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
        SET LOCAL statement_timeout = ${milliseconds}; SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC;
        SET LOCAL jit = off; SELECT 1; SAVEPOINT clean`);
    } catch (error) {
      await this.close();
      throw new DatabaseError(`cannot connect to PostgreSQL: ${connectionFailure(error)}`);
    }
  }

  async columns(table: string): Promise<StoredColumn[]> {
    const rows = await this.send(
      `SELECT attname, format_type(atttypid, NULL) FROM pg_attribute
       WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
      [quoteName(table)],
    );
    return rows.map(([name, type]) => ({ name: `${name}`, type: `${type}` }));
  }

  /** Compares in the column's own type where it can, so that its index is used. */
  fetch(select: string, { name, type }: StoredColumn, keys: readonly string[]): Promise<Cell[][]> {
    const where = (left: string, as: string, form = /^[^\0]*$/) =>
      this.send(`${select} WHERE ${left} = ANY($1::${as}[])`, [keys.filter((key) => form.test(key))]);
    if (INTEGER_TYPES.includes(type)) return where(quoteName(name), "bigint", /^-?\d{1,18}$/);
    if (type === "numeric") return where(quoteName(name), type, /^-?\d+(\.\d+)?$/);
    if (type === "uuid") return where(quoteName(name), type, /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
    return where(`${quoteName(name)}::text`, "text");
  }

  async *stream(select: string): AsyncGenerator<Cell[][]> {
    const cursor = `rows_${this.names++}`;
    await this.send(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${select}`);
    // A cursor would not outlive a return to a savepoint that was set before it.
    await this.send("SAVEPOINT clean");
    for (;;) {
      const rows = await this.send(`FETCH ${CHUNK_ROWS} FROM ${cursor}`);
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
    try {
      const answers = values.map((): Cell[] => []);
      for (const [index, ...cells] of await this.send(await batched, columns)) {
        requireOneColumn(query, cells.length);
        answers[Number(index)].push(cells[0]);
      }
      return answers;
    } catch (error) {
      if (values.length === 1 || !ROW_ERROR.test(Object(Object(error).cause).code))
        return values.map(() => asError(error));
      const half = values.length >> 1;
      return [...(await this.query(query, values.slice(0, half))), ...(await this.query(query, values.slice(half)))];
    }
  }

  async close(): Promise<void> {
    this.lost ??= new DatabaseError("the connection to PostgreSQL has been closed");
    // Ending the session ends its transaction. A server that no longer answers would never agree to it.
    const timer = setTimeout(() => this.client.connection.stream.destroy(), 1000);
    await this.client.end().catch(() => {});
    clearTimeout(timer);
  }

  /** Joins a user's query to arrays of its parameters. The server says which type it expects of each. */
  private async batch({ pieces, parameters }: Query): Promise<string> {
    const fill = (parameter: (index: number) => string) =>
      pieces.map((piece, index) => (index === 0 ? piece : parameter(index) + piece)).join("");
    const name = `item_${this.names++}`;
    const dated = (index: number) => (parameters[index - 1].type === "date" ? `($${index}::date)` : `$${index}`);
    await this.send(`PREPARE ${name} AS ${fill(dated)}\n`);
    const types = await this.send("SELECT unnest(parameter_types)::text FROM pg_prepared_statements WHERE name = $1", [
      name,
    ]);
    const arrays = ["$1::integer[]", ...parameters.map((_, index) => `$${index + 2}::text[]`)];
    const names = ["fastformula_0", ...parameters.map((_, index) => `fastformula_${index + 1}`)];
    const inner = fill((index) => `(${names[index]}::${types[index - 1][0]})`);
    return `SELECT fastformula_0, found.* FROM unnest(${arrays}) AS asked(${names}), LATERAL (${inner}\n) AS found`;
  }

  /** Statements take turns, since a failed one spoils the transaction until it is back at its savepoint. */
  private send(text: string, values: unknown[] = []): Promise<Cell[][]> {
    const result = this.turn.then(async () => {
      if (this.lost) throw this.lost;
      try {
        // The extended protocol takes one statement, so none can end the transaction and start another.
        return (
          await this.client.query({ text, values, rowMode: "array", queryMode: "extended" } as pg.QueryArrayConfig)
        ).rows;
      } catch (error) {
        if (isFromServer(error)) await this.client.query("ROLLBACK TO clean").catch(() => this.lose(error));
        else this.lose(error);
        throw this.lost ?? new DatabaseError(`PostgreSQL: ${asError(error).message}`, { cause: error });
      }
    });
    this.turn = result.catch(() => {});
    return result;
  }

  private lose(error: unknown): void {
    const reason = isFromServer(error) ? asError(error).message : connectionFailure(error);
    this.lost ??= new DatabaseError(`the connection to PostgreSQL was lost: ${reason}`);
  }
}

function isFromServer(error: unknown): boolean {
  return Object(error).severity !== undefined;
}

const CONNECTION_FAILURES = new Map([
  ["ECONNREFUSED", "nothing is listening at that address"],
  ["ENOENT", "nothing is listening at that address"],
  ["ENOTFOUND", "the host's name is not known"],
  ["ECONNRESET", "the server closed the connection"],
  ["EPIPE", "the server closed the connection"],
  ["28P01", "the user or password was refused"],
  ["28000", "the user was refused"],
  ["3D000", "there is no such database"],
  ["57P03", "the server is starting or stopping"],
  ["53300", "the server has too many connections"],
]);

/** The driver's and the server's own words name the host, the user or the database. */
function connectionFailure(error: unknown): string {
  const { code } = Object(error);
  return code ? (CONNECTION_FAILURES.get(code) ?? `error ${code}`) : asError(error).message;
}

// One connection to PostgreSQL, our own or one from the application's pool. All that we set lasts only for our
// transaction, so the connection goes back to a pool, or to a pooler such as pgbouncer, as it came.

import type * as pg from "pg";
import type { Cell } from "../../hrms/sources.js";
import { asError } from "../../hrms/tables/fetching.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { DatabaseError } from "./snapshot.js";

/** Runs one statement, and gives its rows as text. */
export type Send = (text: string, values?: readonly unknown[]) => Promise<Cell[][]>;

/** How long a server that may no longer answer is given, after its own time-out or to say goodbye. */
const GRACE_MILLISECONDS = 1000;

const withoutExponent = (text: string) => (/\de/.test(text) ? String(Decimal.from(text)) : text);

/** By a type's OID, how its text differs from a cell of a CSV file. A domain comes as its base type. */
const NORMALISERS = new Map<number, (text: string) => string>([
  [700, withoutExponent], // real
  [701, withoutExponent], // double precision
  [1042, (text) => text.replace(/ +$/, "")], // char(n), which is padded
  [1184, (text) => text.replace(/(?<=:\d\d(\.\d+)?)[+-][\d:]+$/, "")], // timestamptz, in the transaction's zone
  [1700, (text) => text.replace(/\.0+$/, "")], // numeric, so that an id of 101.00 is the key 101
]);

/** Nothing is parsed, so NUMERIC meets no double and a date no time zone, whatever parsers the application has set. */
const AS_TEXT = { getTypeParser: (type: number) => NORMALISERS.get(type) ?? String };

export class Session {
  /** Once the connection is lost or closed, every statement fails with this. */
  private lost?: DatabaseError;
  private turn: Promise<unknown> = Promise.resolve();
  private closing?: Promise<void>;
  private readonly onError = (error: Error) => this.lose(error);

  private constructor(
    private readonly client: pg.ClientBase,
    readonly milliseconds: number,
    /** `isClean` tells whether the transaction has ended. */
    private readonly release: (isClean: boolean) => Promise<void>,
  ) {
    client.on("error", this.onError);
  }

  static async open(module: typeof pg, url: string, milliseconds: number): Promise<Session> {
    let client: pg.Client;
    try {
      const name = "fastformula";
      client = new module.Client({
        connectionString: url,
        connectionTimeoutMillis: milliseconds,
        fallback_application_name: name,
      });
    } catch (error) {
      if (Object(error).syscall) throw cannotConnect("a certificate or key file that the URL names cannot be read");
      throw new DatabaseError(
        "the PostgreSQL URL cannot be read; percent-encode any special character in its password",
      );
    }
    const session = new Session(client, milliseconds, async (isClean) => {
      client.on("error", () => {});
      // A server that no longer answers would never agree to end.
      await within(isClean ? GRACE_MILLISECONDS : 0, client.end());
      client.connection.stream.destroy();
    });
    await client.connect().catch(async (error) => {
      session.lose(error);
      await session.close();
      throw cannotConnect(explainFailure(error));
    });
    return session;
  }

  static async borrow(pool: pg.Pool, milliseconds: number): Promise<Session> {
    const client = await pool.connect().catch((error) => Promise.reject(cannotConnect(explainFailure(error))));
    if (Object(client).binary) {
      client.release();
      throw cannotConnect("the pool asks for binary results, which pg does not read exactly");
    }
    return new Session(client, milliseconds, async (isClean) => client.release(!isClean));
  }

  /** Statements of our own, several in one round trip. Only for setting up, when nothing else is being sent. */
  async script(text: string): Promise<void> {
    await this.query({ text }).catch((error) => {
      if (!isFromServer(error)) this.lose(error);
      throw this.refusal(error);
    });
  }

  send: Send = (text, values) => this.inTurn((send) => send(text, values));

  /** Work takes turns, since a failed statement spoils the transaction until it is back at the savepoint `clean`. */
  inTurn<T>(work: (send: Send) => Promise<T>): Promise<T> {
    const result = this.turn.then(() =>
      work(async (text, values = []) => {
        if (this.lost) throw this.lost;
        try {
          // The extended protocol takes one statement, so none can end the transaction and start another.
          return (await this.query({ text, values, queryMode: "extended" })).rows;
        } catch (error) {
          if (isFromServer(error)) await this.query({ text: "ROLLBACK TO clean" }).catch(() => this.lose(error));
          else this.lose(error);
          throw this.refusal(error);
        }
      }),
    );
    this.turn = result.catch(() => {});
    return result;
  }

  /** A pooler throws away a connection whose client leaves in mid-transaction. */
  close(): Promise<void> {
    this.closing ??= (async () => {
      const isAlive = !this.lost;
      this.lost ??= new DatabaseError("the connection to PostgreSQL has been closed");
      const isClean =
        isAlive &&
        (await within(
          GRACE_MILLISECONDS,
          this.turn.then(() => this.query({ text: "ROLLBACK" })),
        ));
      await this.release(isClean);
      this.client.off("error", this.onError);
    })();
    return this.closing;
  }

  private query(config: {
    text: string;
    values?: readonly unknown[];
    queryMode?: string;
  }): Promise<{ rows: Cell[][] }> {
    // The server's own time-out comes first.
    const settings = { rowMode: "array", types: AS_TEXT, query_timeout: this.milliseconds + GRACE_MILLISECONDS };
    return this.client.query({ ...config, ...settings } as pg.QueryArrayConfig);
  }

  private refusal(error: unknown): DatabaseError {
    return this.lost ?? new DatabaseError(`PostgreSQL: ${asError(error).message}`, { cause: error });
  }

  private lose(error: unknown): void {
    const reason = isFromServer(error) ? asError(error).message : explainFailure(error);
    this.lost ??= new DatabaseError(`the connection to PostgreSQL was lost: ${reason}`);
  }
}

/** The SQLSTATE of a statement that the server refused. An error that spoils the whole snapshot has none. */
export function sqlState(error: unknown): string | undefined {
  return Object(Object(error).cause).code;
}

/** Whether some work succeeds in time. */
function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((settle) => {
    const timer = setTimeout(settle, milliseconds, false);
    work
      .then(
        () => settle(true),
        () => settle(false),
      )
      .finally(() => clearTimeout(timer));
  });
}

function isFromServer(error: unknown): boolean {
  return Object(error).severity !== undefined;
}

function cannotConnect(reason: string): DatabaseError {
  return new DatabaseError(`cannot connect to PostgreSQL: ${reason}`);
}

/**
 * Matched in order against a failure's code and message. One code often has several causes: PostgreSQL gives 28000 for
 * whatever pg_hba.conf refuses, and pgbouncer 08P01 for everything.
 */
const FAILURES: readonly (readonly [RegExp, string])[] = [
  [/^(ECONNREFUSED|ENOENT) /, "nothing is listening at that address"],
  [/^(ENOTFOUND|EAI_AGAIN) /, "the host's name is not known"],
  [/^(ECONNRESET|EPIPE) /, "the server closed the connection"],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID)/, "the server's certificate is out of date"],
  [/^ERR_TLS_CERT_ALTNAME_INVALID/, "the server's certificate is for another host"],
  [
    /^ERR_SSL_\w*ALERT\w*(CERTIFICATE|_CA)/,
    "the server refused the client certificate, or needs one; see sslcert and sslkey in the URL",
  ],
  [
    /^(\w*SELF_SIGNED|UNABLE_TO_(GET|VERIFY)|CERT_)/,
    "the server's certificate is not trusted; add sslrootcert=FILE to the URL",
  ],
  [
    /requires a valid client certificate/,
    "the server needs a client certificate; add sslcert=FILE and sslkey=FILE to the URL",
  ],
  [/certificate authentication failed/, "the client certificate is not that of the user"],
  [
    /^28000 .*(no encryption|SSL off)$|SSL required/,
    "the server takes no such connection without TLS; add sslmode=verify-full to the URL, or check pg_hba.conf",
  ],
  [/^28000 .*pg_hba\.conf/, "the server's pg_hba.conf does not let this user connect from here"],
  [/client password must be/, "the server asks for a password, and none was given"],
  [/^28P01 |(password|SASL) authentication failed/, "the user or password was refused"],
  [/^28000 /, "the user was refused"],
  [/^3D000 |^08P01 no such database/, "there is no such database"],
  [
    /^08P01 unsupported startup parameter/,
    "the pooler refuses a parameter of the URL; in place of options=, set data.schema",
  ],
  [/^57P03 /, "the server is starting or stopping"],
  [/^53300 |no more connections allowed/, "the server has too many connections; a service should pass connect a pool"],
];

/** The driver's and the server's own words name the host, the user or the database, so they are not passed on. */
function explainFailure(error: unknown): string {
  const { code = "", message } = Object(error);
  return FAILURES.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1] ?? (code ? `error ${code}` : message);
}

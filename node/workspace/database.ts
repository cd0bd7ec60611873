// Checks a workspace's settings for its database, finds the driver, and opens a snapshot.

import { createRequire } from "node:module";
import { resolve } from "node:path";
import type Sqlite3 from "better-sqlite3";
import type * as pg from "pg";
import { WorkspaceError } from "../../hrms/problems.js";
import { type Query, splitQuery } from "../../hrms/tables/query.js";
import type { AbsenceHandler, Snapshot } from "../../hrms/tables/source.js";
import type { Model } from "../../hrms/workspace/model.js";
import { openPostgresql } from "../sql/postgresql.js";
import { Session } from "../sql/postgresql-session.js";
import { DatabaseError, type Driver, SqlSnapshot } from "../sql/snapshot.js";
import { borrowSqlite, openSqlite } from "../sql/sqlite.js";
import { ROOT_FILE } from "./find.js";
import type { FolderWorkspace } from "./load.js";

export const DEFAULT_VARIABLE = "FASTFORMULA_DATABASE";
const DEFAULT_SECONDS = 30;

/**
 * A snapshot of the workspace's database, or nothing if its rows are in CSV files. Throws a `WorkspaceError`, or the
 * reason of a signal that fires while it waits for a connection or a lock.
 */
export async function openDatabase(
  workspace: FolderWorkspace,
  given?: string | object,
  onAbsent?: AbsenceHandler,
  signal?: AbortSignal,
): Promise<Snapshot | undefined> {
  const { model } = workspace;
  const { source = "csv", environment = DEFAULT_VARIABLE } = model.definitions.settings.data ?? {};
  if (source === "csv") {
    if (given === undefined) return undefined;
    throw refusal(model, "a database was given, but data.source is csv", "make it sqlite or postgresql");
  }
  const isPostgresql = source === "postgresql";
  checkSettings(model, isPostgresql);
  const database = given ?? process.env[environment];
  if (!isFitFor(isPostgresql, database)) {
    const [address, object] = isPostgresql
      ? ["a URL that starts postgresql://", "a Pool of pg"]
      : ["the path of a SQLite file", "a Database of better-sqlite3"];
    if (given !== undefined) throw refusal(model, `database must hold ${address}, or ${object}`);
    throw refusal(model, `the environment variable ${environment} must hold ${address}`);
  }
  try {
    const driver = isPostgresql
      ? await unlessAborted(postgresqlDriver(workspace, database as string | pg.Pool), signal)
      : sqliteDriver(workspace, database as string | Sqlite3.Database);
    return new SqlSnapshot(driver, model, onAbsent);
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    throw refusal(model, error.message, given === undefined ? `check ${environment}` : undefined);
  }
}

/** A pool cannot be told that we have stopped waiting, so a connection that comes too late is given back. */
function unlessAborted(opening: Promise<Driver>, signal: AbortSignal | undefined): Promise<Driver> {
  return new Promise((done, fail) => {
    const abandon = () => {
      fail(signal?.reason);
      opening.then((driver) => driver.close()).catch(() => {});
    };
    if (signal?.aborted) return abandon();
    signal?.addEventListener("abort", abandon);
    opening.finally(() => signal?.removeEventListener("abort", abandon)).then(done, fail);
  });
}

function checkSettings(model: Model, isPostgresql: boolean): void {
  const { data } = model.definitions.settings;
  if (!(timeoutOf(model) > 0 && timeoutOf(model) <= 86_400_000)) {
    throw refusal(model, "timeout_seconds must be above 0, and at most 86400", undefined, "timeout_seconds");
  }
  for (const key of ["schema", "time_zone"] as const) {
    if (!isPostgresql && data?.[key] !== undefined) throw refusal(model, `${key} is for PostgreSQL`, "remove it", key);
  }
  // PostgreSQL would read an offset such as +01:00 by POSIX's rule, as an hour west.
  if (!/^([A-Za-z_]+|[A-Za-z_]+\/[\w/+-]+)$/.test(data?.time_zone ?? "UTC")) {
    throw refusal(model, "time_zone must be the name of a zone, such as Europe/London", undefined, "time_zone");
  }
}

/** The application's driver may be another copy than ours, so its objects are told by their shape. */
function isFitFor(isPostgresql: boolean, database: unknown): boolean {
  if (typeof database === "string") return database !== "" && isPostgresql === /^postgres(ql)?:\/\//.test(database);
  return (isPostgresql ? "totalCount" : "inTransaction") in Object(database);
}

async function postgresqlDriver(workspace: FolderWorkspace, database: string | pg.Pool): Promise<Driver> {
  const { model } = workspace;
  const { schema, time_zone: timeZone } = model.definitions.settings.data ?? {};
  const session =
    typeof database === "string"
      ? await Session.open(requireFor("pg", workspace)("pg"), database, timeoutOf(model))
      : await Session.borrow(database, timeoutOf(model));
  return openPostgresql(session, { tables: Object.keys(model.layouts), queries: queriesOf(model), schema, timeZone });
}

function sqliteDriver(workspace: FolderWorkspace, database: string | Sqlite3.Database): Driver {
  if (typeof database !== "string") return borrowSqlite(database);
  // On an older Node, better-sqlite3 13 installs, and then ends the process with a segmentation fault.
  const isOldNode = Number.parseInt(process.versions.node, 10) < 22;
  const require = requireFor("better-sqlite3", workspace, isOldNode ? "@12" : "");
  if (isOldNode && Number.parseInt(require("better-sqlite3/package.json").version, 10) >= 13) {
    throw refusal(workspace.model, "better-sqlite3 13 needs Node 22 or later", "npm install better-sqlite3@12");
  }
  return openSqlite(require("better-sqlite3"), database, timeoutOf(workspace.model));
}

/**
 * Drivers are optional, so no bundler may see them imported. One may be installed beside this package, beside the
 * workspace, or beside the program: in a CommonJS bundle we have no URL of our own.
 */
function requireFor(driver: string, { folder, model }: FolderWorkspace, version = ""): NodeJS.Require {
  for (const base of [import.meta.url, resolve(folder, ROOT_FILE), process.argv[1]]) {
    try {
      const require = createRequire(base);
      if (require.resolve(driver)) return require;
    } catch {}
  }
  throw refusal(model, `the driver ${driver} is not installed`, `npm install ${driver}${version}`);
}

function queriesOf({ definitions, contexts }: Model): Query[] {
  return definitions.items.values().flatMap(({ name, query }) => {
    if (!query) return [];
    const { pieces, contexts: named } = splitQuery(query);
    const parameters = named.map((context) => ({ context, type: contexts.get(context)?.type ?? "text" }));
    return { item: name, pieces, parameters };
  });
}

/** In milliseconds. */
function timeoutOf({ definitions }: Model): number {
  return Math.ceil(Number(definitions.settings.data?.timeout_seconds ?? DEFAULT_SECONDS) * 1000);
}

function refusal({ definitions }: Model, message: string, hint?: string, key = "source"): WorkspaceError {
  return new WorkspaceError([{ ...definitions.settings.at("data", key), code: "NO_DATABASE", message, hint }]);
}

import { createRequire } from "node:module";
import { resolve } from "node:path";
import { WorkspaceError } from "../../hrms/problems.js";
import type { AbsenceHandler, Snapshot } from "../../hrms/tables/source.js";
import { ROOT_FILE } from "../workspace/find.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { openPostgresql } from "./postgresql.js";
import { DatabaseError, SqlSnapshot } from "./snapshot.js";
import { openSqlite } from "./sqlite.js";

export const DEFAULT_VARIABLE = "FASTFORMULA_DATABASE";
const DEFAULT_SECONDS = 30;

/** A snapshot of the workspace's database, or nothing if its rows are in CSV files. Throws a `WorkspaceError`. */
export async function openDatabase(
  { folder, model }: FolderWorkspace,
  given?: string,
  onAbsent?: AbsenceHandler,
): Promise<Snapshot | undefined> {
  const { data, at } = model.definitions.settings;
  const { source = "csv", environment = DEFAULT_VARIABLE, timeout_seconds: timeout = DEFAULT_SECONDS } = data ?? {};
  const refusal = (message: string, hint?: string, key = "source") =>
    new WorkspaceError([{ ...at("data", key), code: "NO_DATABASE", message, hint }], folder);
  if (source === "csv") {
    if (given === undefined) return undefined;
    throw refusal("a database was given, but the workspace's rows are in CSV files", "set data.source");
  }
  if (!(Number(timeout) > 0 && Number(timeout) <= 86_400)) {
    throw refusal("timeout_seconds must be above 0, and at most 86400", undefined, "timeout_seconds");
  }
  const address = given ?? process.env[environment];
  const isPostgresql = source === "postgresql";
  if (!address || isPostgresql !== /^postgres(ql)?:\/\//.test(address)) {
    const wanted = isPostgresql ? "a URL that starts postgresql://" : "the path of a SQLite file";
    throw refusal(
      `${given === undefined ? `the environment variable ${environment}` : "database"} must hold ${wanted}`,
    );
  }
  const name = isPostgresql ? "pg" : "better-sqlite3";
  const load = findDriver(name, folder);
  if (!load) throw refusal(`the driver ${name} is not installed`, `npm install ${isPostgresql ? name : `${name}@12`}`);
  try {
    const open = isPostgresql ? openPostgresql : openSqlite;
    return new SqlSnapshot(await open(load(name), address, Number(timeout)), model, onAbsent);
  } catch (error) {
    throw error instanceof DatabaseError
      ? refusal(error.message, given === undefined ? `check ${environment}` : undefined)
      : error;
  }
}

/** Drivers are optional. One may be installed beside this package or, for a global install, beside the workspace. */
function findDriver(name: string, folder: string): NodeJS.Require | undefined {
  return [import.meta.url, resolve(folder, ROOT_FILE)].map(createRequire).find((load) => {
    try {
      return load.resolve(name);
    } catch {
      return false;
    }
  });
}

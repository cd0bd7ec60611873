/// <reference lib="esnext.disposable" preserve="true" />

import { join } from "node:path";
import { FetchingTables } from "../../hrms/tables/fetching.js";
import type { AbsenceHandler, Snapshot, Tables } from "../../hrms/tables/source.js";
import { type DataSource, hostOf } from "../../hrms/workspace/host.js";
import type { Host } from "../../runtime/host.js";
import { CsvFolder } from "./csv.js";
import { DEFAULT_VARIABLE, openDatabase } from "./database.js";
import { IndexedCsv } from "./indexed-csv.js";
import { type FolderWorkspace, inWorkspace, type LoadOptions } from "./load.js";
import { importFunctions } from "./module.js";

export interface ConnectOptions extends LoadOptions {
  /**
   * In place of the environment's: a PostgreSQL URL, the path of a SQLite file, or the application's own `Pool` of pg or
   * `Database` of better-sqlite3, which `close` leaves open.
   */
  readonly database?: string | { readonly totalCount: number } | { readonly inTransaction: boolean };
  readonly log?: Host["log"];
  /** Fails a run whose `ASSIGNMENT_ID` is in no row of `assignments`. Otherwise its items take their defaults. */
  readonly requireAssignment?: boolean;
  /**
   * CSV files of more bytes than this in all are not held in memory, but read as a database is. Rows are then checked
   * one by one, and not against each other. Left out, they are always held.
   */
  readonly memoryLimit?: number;
}

/** A workspace's data as it stood at one moment. */
export interface Connection extends DataSource {
  close(): Promise<void>;
  /** Closes it, at the end of a block with `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
  /** @internal */
  readonly tables: Tables;
}

/** Loads the workspace's module, and reads its CSV files or starts a read-only transaction on its database. */
export function connect(workspace: FolderWorkspace, options: ConnectOptions = {}): Promise<Connection> {
  return inWorkspace(workspace, async () => {
    const functions = await importFunctions(workspace, options);
    const onAbsent = notingAbsence(workspace, options);
    const snapshot: Snapshot | undefined =
      (await openDatabase(workspace, options.database, onAbsent)) ?? indexIfLarge(workspace, options, onAbsent);
    if (process.env[DEFAULT_VARIABLE] && !workspace.model.definitions.settings.data?.source) {
      options.onNote?.(`${DEFAULT_VARIABLE} is set, but rows come from CSV files until data.source names a database`);
    }
    const source = snapshot ?? new CsvFolder(workspace, options);
    const tables = source instanceof CsvFolder ? await source.load(undefined, onAbsent) : new FetchingTables(source);
    const parts = { tables, functions, log: options.log, requireAssignment: options.requireAssignment };
    const close = async () => snapshot?.close();
    return {
      host: hostOf(workspace, parts),
      parts,
      // What a file has to be noted for was noted as it was loaded.
      stream: (table) => (snapshot ?? new CsvFolder(workspace)).stream(table, [...table.required, table.from]),
      tables,
      close,
      [Symbol.asyncDispose]: close,
    };
  });
}

function indexIfLarge(workspace: FolderWorkspace, options: ConnectOptions, onAbsent: AbsenceHandler) {
  if (options.memoryLimit === undefined || new CsvFolder(workspace).bytes <= options.memoryLimit) return undefined;
  return new IndexedCsv(new CsvFolder(workspace, options), onAbsent);
}

/** A misplaced table would otherwise pass for an empty one. Listed periods are looked for even where none is needed. */
export function notingAbsence({ folder, model }: FolderWorkspace, { onNote }: LoadOptions): AbsenceHandler {
  const { source = "csv", folder: data = "data" } = model.definitions.settings.data ?? {};
  return ({ name }) => {
    const what = source === "csv" ? `file ${join(folder, data, name)}.csv` : `table ${name} in the database`;
    if (name !== "payroll_periods") onNote?.(`there is no ${what}, so items find no rows there`);
  };
}

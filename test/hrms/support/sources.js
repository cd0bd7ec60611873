// Puts the same rows in CSV files, in SQLite and in PostgreSQL.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import { loadWorkspace } from "fastformula/node";
import pg from "pg";
import { startPostgresql } from "../../support/postgresql.js";
import { skip } from "../../support/skip.js";

const scratch = mkdtempSync(join(tmpdir(), "ff-hrms-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
let count = 0;

/** A new folder that holds these files. */
export function folderOf(files) {
  const folder = join(scratch, String(count++));
  mkdirSync(folder);
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  return folder;
}

const headings = (rows) => [...new Set(rows.flatMap(Object.keys))];

function csv(rows) {
  const names = headings(rows);
  const lines = [names, ...rows.map((row) => names.map((name) => row[name] ?? ""))];
  return lines.map((cells) => `${cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`)}\n`).join("");
}

export function workspaceOn(source, definitions, files) {
  return loadWorkspace(
    folderOf({ "fastformula.yaml": `format: 1\ndata: { source: ${source} }\n${definitions}`, ...files }),
  );
}

/** Ids are integers where they can be, as they usually are. */
function columnList(workspace, table, rows, types) {
  const { columns } = workspace.model.layouts[table];
  const isId = (name) => /_id$/.test(name) && rows.every((row) => /^\d*$/.test(row[name] ?? ""));
  return headings(rows).map((name) => `"${name}" ${isId(name) ? "integer" : types[columns.get(name)]}`);
}

async function countCalls(prototype, method, work) {
  const original = prototype[method];
  let calls = 0;
  prototype[method] = function (...args) {
    calls++;
    return original.apply(this, args);
  };
  await work().finally(() => Object.assign(prototype, { [method]: original }));
  return calls;
}

/** Each has `create(definitions, data, files)`, which gives a workspace and its `database`, and `sql` for a database. */
export function csvSource() {
  return {
    name: "CSV",
    async create(definitions, data, files) {
      const tables = Object.entries(data).map(([table, rows]) => [`data/${table}.csv`, csv(rows)]);
      return { workspace: await workspaceOn("csv", definitions, { ...Object.fromEntries(tables), ...files }) };
    },
  };
}

export function sqliteSource() {
  let statement;
  try {
    statement = new Sqlite(":memory:").prepare("SELECT 1");
  } catch {
    return skip("SQLite: better-sqlite3 is not built; npm test builds it");
  }
  return {
    name: "SQLite",
    countStatements: (work) => countCalls(Object.getPrototypeOf(statement), "all", work),
    async create(definitions, data, files) {
      const workspace = await workspaceOn("sqlite", definitions, files);
      const database = join(workspace.folder, "hr.db");
      const writer = new Sqlite(database);
      writer.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF; BEGIN");
      for (const [table, rows] of Object.entries(data)) {
        const names = headings(rows);
        writer.exec(
          `CREATE TABLE ${table} (${columnList(workspace, table, rows, { text: "text", number: "text", date: "text", flag: "integer" })})`,
        );
        const insert = writer.prepare(`INSERT INTO ${table} VALUES (${names.map(() => "?")})`);
        for (const row of rows)
          insert.run(names.map((name) => (typeof row[name] === "boolean" ? Number(row[name]) : (row[name] ?? null))));
      }
      writer.exec("COMMIT");
      return { workspace, database, sql: async (text) => writer.exec(text) };
    },
  };
}

export function postgresqlSource() {
  const server = startPostgresql();
  if (!server) return skip("PostgreSQL: it is not installed");
  return {
    name: "PostgreSQL",
    server,
    countStatements: (work) => countCalls(pg.Client.prototype, "query", work),
    async create(definitions, data, files) {
      const workspace = await workspaceOn("postgresql", definitions, files);
      const schema = `company_${count}`;
      const statements = Object.entries(data).map(([table, rows]) => {
        const columns = columnList(workspace, table, rows, {
          text: "text",
          number: "numeric",
          date: "date",
          flag: "boolean",
        });
        return `CREATE TABLE ${table} (${columns});
          INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $rows$${JSON.stringify(rows)}$rows$);`;
      });
      const sql = (text) => server.sql(`SET search_path = ${schema}; ${text}`);
      await sql(`CREATE SCHEMA ${schema}; ${statements.join("")}`);
      return { workspace, database: `${server.url()}&options=-csearch_path%3D${schema}`, sql, schema };
    },
  };
}

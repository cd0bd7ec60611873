import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";

const DEBIAN = "/usr/lib/postgresql";
export const PASSWORD = "not-a-real-secret";

function findPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const folders = [...process.env.PATH.split(delimiter), ...versions.map((version) => join(DEBIAN, version, "bin"))];
  return folders.find((folder) => ["initdb", "pg_ctl"].every((name) => existsSync(join(folder, name))));
}

/** PostgreSQL refuses to run as root. */
function owner() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

/**
 * Starts a server in a temporary folder, listening only on a socket there, and removes it when the process ends.
 * Gives nothing if PostgreSQL is not installed.
 */
export function startPostgresql() {
  const programs = findPrograms();
  if (!programs) return undefined;
  const folder = mkdtempSync(join(tmpdir(), "ff-pg-"));
  const user = owner();
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const run = (program, ...args) =>
    execFileSync(join(programs, program), ["-D", join(folder, "data"), ...args], {
      ...user,
      cwd: folder,
      stdio: "pipe",
    });
  const url = (database = "postgres") => `postgresql://payroll:${PASSWORD}@/${database}?host=${folder}`;
  const server = {
    url,
    folder,
    start(more = "") {
      const settings = `-k ${folder} -c listen_addresses= -c fsync=off -c timezone=Pacific/Auckland -c datestyle=SQL,DMY
        -c extra_float_digits=0 ${more}`.replace("\n", "");
      run("pg_ctl", "start", "-w", "-l", join(folder, "log"), "-o", settings);
    },
    /** As in a crash: no client is told beforehand. */
    stop() {
      if (existsSync(join(folder, "data", "postmaster.pid"))) run("pg_ctl", "stop", "-w", "-m", "immediate");
    },
    /** Writes a file that only the server may read, in its data folder. */
    write(name, content) {
      writeFileSync(join(folder, "data", name), content, { mode: 0o600 });
      if (user.uid) chownSync(join(folder, "data", name), user.uid, user.gid);
    },
    async sql(text, values, database) {
      const client = new pg.Client(url(database));
      await client.connect();
      return client.query(text, values).finally(() => client.end());
    },
  };
  process.on("exit", () => {
    server.stop();
    rmSync(folder, { recursive: true, force: true });
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  run("initdb", "-U", "payroll", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync");
  server.start();
  return server;
}

/** Puts pgbouncer in front of a server, in transaction mode with one connection. Gives nothing if it is not installed. */
export async function startPgbouncer({ folder, write }) {
  const program = [...process.env.PATH.split(delimiter), "/usr/sbin"]
    .map((each) => join(each, "pgbouncer"))
    .find(existsSync);
  if (!program) return undefined;
  write("users.txt", `"payroll" "${PASSWORD}"\n`);
  write(
    "pgbouncer.ini",
    `[databases]\npostgres = host=${folder}\n[pgbouncer]\nunix_socket_dir = ${folder}\nlisten_port = 6432
auth_type = md5\nauth_file = users.txt\npool_mode = transaction\ndefault_pool_size = 1\n`,
  );
  const child = spawn(program, ["pgbouncer.ini"], { ...owner(), cwd: join(folder, "data"), stdio: "ignore" });
  await once(child, "spawn");
  child.unref();
  process.on("exit", () => child.kill());
  while (!existsSync(join(folder, ".s.PGSQL.6432"))) {
    if (child.exitCode !== null) throw new Error("pgbouncer did not start");
    await sleep(20);
  }
  return `postgresql://payroll:${PASSWORD}@/postgres?host=${folder}&port=6432`;
}

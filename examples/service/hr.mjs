// HR rows from PostgreSQL, for many requests at once. Each borrows one of the pool's connections for a snapshot of its
// own, and the rest wait their turn.

import { connect, loadWorkspace } from "fastformula/node";
import pg from "pg";

/** Gives a function that does some work with a host on the rows as they now stand. */
export async function openHr(folder) {
  const workspace = await loadWorkspace(folder);
  const pool = new pg.Pool({
    connectionString: process.env.FASTFORMULA_DATABASE,
    max: 10,
    connectionTimeoutMillis: 30_000,
  });
  // Without a listener, losing an idle connection would end the process.
  pool.on("error", (error) => console.error(error.message));

  async function withHr(work) {
    const { host, close } = await connect(workspace, { database: pool, requireAssignment: true });
    try {
      return await work(host);
    } finally {
      await close();
    }
  }
  // A wrong URL or workspace is better found now than by the first request.
  await withHr(() => {});
  return withHr;
}

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "uvu";
import { postgresqlSource } from "../hrms/support/sources.js";
import { fastformula, ROOT } from "../support/command.js";

/** Builds a folder's formulas, and serves them on a free port of the loopback for the length of some work. */
async function serving(folder, database, work) {
  const { cwd } = fastformula(["build", folder, "--output", "pay.ffb"]);
  const words = [join(ROOT, "examples/service/server.mjs"), "pay.ffb", "0", ...(database ? [folder] : [])];
  const env = { ...process.env, FASTFORMULA_DATABASE: database };
  const service = spawn(process.execPath, words, { cwd, env, stdio: ["ignore", "pipe", "ignore"] });
  try {
    const [greeting] = await once(service.stdout, "data");
    const [address] = /http:\S+/.exec(greeting);
    await work(async (path, body) => {
      const method = body === undefined ? "GET" : "POST";
      // On a busy machine, a connection that is kept may be used again just as the server closes it.
      const settings = { method, body, headers: { connection: "close" }, signal: AbortSignal.timeout(60_000) };
      const response = await fetch(address + path, settings).catch((error) => Promise.reject(error.cause ?? error));
      return [response.status, await response.json()];
    });
  } finally {
    service.kill();
  }
}

test("the example service loads a bundle, and answers good and bad requests", () =>
  serving(join(ROOT, "examples/gross-to-net"), undefined, async (ask) => {
    assert.deepEqual(await ask("/"), [200, ["Monthly Pay"]]);
    // 3,000 a month, less 19% of what is above 1,100.
    assert.deepEqual(await ask("/monthly pay", '{"salary": "36000", "hours": 40}'), [
      200,
      { gross: "3000", pension: "0", tax: "361", dues: "0", net: "2639" },
    ]);
    assert.deepEqual(await ask("/monthly pay", '{"salary": 1, "hours": 0}'), [
      422,
      { error: "Monthly Pay:11:24: division by zero", code: "DIVIDE_BY_ZERO" },
    ]);
    for (const [status, path, body] of [
      [404, "/other", "{}"],
      [405, "/monthly pay"],
      [422, "/monthly pay?date=soon", "{}"],
      [400, "/monthly pay", "{"],
      [400, "/monthly pay", "null"],
      [400, "/monthly pay", `{${" ".repeat(70_000)}}`],
      [400, "/%", "{}"],
    ]) {
      assert.equal((await ask(path, body))[0], status, path);
    }
  }));

const source = postgresqlSource();
if (source) {
  test("through its pool, each of 200 requests at once gets its own assignment's pay, from the latest rows", async () => {
    const ids = Array.from({ length: 200 }, (_, index) => index + 1);
    const { workspace, database, sql } = await source.create(
      'items: { LOAN: { type: number, query: "SELECT 3 * assignment_id FROM assignments WHERE assignment_id = :ASSIGNMENT_ID" } }',
      { assignments: ids.map((id) => ({ assignment_id: id, salary: `${100 * id}.25` })) },
      { "net.ff": "DEFAULT FOR asg_salary IS 0 INPUTS ARE tip net = asg_salary - loan + tip RETURN net" },
    );
    // A server with room for the pool and little more, so that a connection for each request would be refused.
    source.server.stop();
    source.server.start("-c max_connections=15");
    await serving(workspace.folder, database, async (ask) => {
      const net = (id) => ask(`/net?assignment=${id}`, `{"tip": ${2 * id}}`);
      const expected = (rise) => ids.map((id) => [200, { net: `${99 * id + rise}.25` }]);
      assert.deepEqual(await Promise.all(ids.map(net)), expected(0));
      // Runs that fail give their connections back too.
      const strangers = await Promise.all(ids.slice(0, 20).map((id) => net(1000 + id)));
      assert.deepEqual(new Set(strangers.map(([status]) => status)), new Set([422]));
      await sql("UPDATE assignments SET salary = salary + 7");
      assert.deepEqual(await Promise.all(ids.map(net)), expected(7));

      await sql("ALTER TABLE assignments RENAME salary TO salery");
      assert.deepEqual(await net(1), [500, { error: "the service failed" }]);
      await sql("ALTER TABLE assignments RENAME salery TO salary");
      source.server.stop();
      assert.deepEqual(await net(1), [500, { error: "the service failed" }]);
      source.server.start();
      assert.deepEqual(await net(1), expected(7)[0]);
    });
  });
}

test.run();

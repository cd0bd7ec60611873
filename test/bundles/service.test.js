import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../support/command.js";

test("the example service loads a bundle, and answers good and bad requests", async () => {
  const { cwd } = fastformula(["build", join(ROOT, "examples/gross-to-net"), "--output", "pay.ffb"]);
  const script = join(ROOT, "examples/service/server.mjs");
  const service = spawn(process.execPath, [script, "pay.ffb", "0"], { cwd, stdio: ["ignore", "pipe", "inherit"] });
  try {
    const [greeting] = await once(service.stdout, "data");
    const [address] = /http:\S+/.exec(greeting);
    const ask = async (path, body) => {
      const response = await fetch(address + path, { method: body === undefined ? "GET" : "POST", body });
      return [response.status, await response.json()];
    };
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
  } finally {
    service.kill();
  }
});

test.run();

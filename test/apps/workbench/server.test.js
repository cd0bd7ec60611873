// Each refusal of the server, beside the nearest request that it accepts.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { test } from "uvu";
import { startWorkbench } from "../../../dist/apps/workbench/server/server.js";
import { fastformula, MAIN } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { withWorkbench } from "./support.js";

const BONUS = "formulas/bonus.ff";
const SECRET = "RETURN not_for_the_page";

/** The path goes as it is written, where `fetch` would tidy it. */
async function send(address, path, { method = "GET", headers = {}, body } = {}) {
  const { hostname, port, pathname } = new URL(address);
  const whole = path.startsWith("/") ? path : pathname + path;
  const given = Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));
  const [response] = await once(request({ hostname, port, path: whole, method, headers: given }).end(body), "response");
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, headers: response.headers, text };
}

async function post(address, route, body = {}, headers = {}) {
  const usual = { origin: new URL(address).origin, "content-type": "application/json" };
  const options = { method: "POST", headers: { ...usual, ...headers }, body: JSON.stringify(body) };
  const response = await send(address, route.startsWith("/") ? route : `api/${route}`, options);
  return { ...response, json: JSON.parse(response.text) };
}

async function assertRefused(response, status, pattern) {
  const { status: actual, text } = await response;
  assert.equal(actual, status, text);
  assert.match(text, pattern);
}

async function entry(address, section, wanted) {
  const { json } = await post(address, "workspace");
  return json[section].find(({ file, name }) => file === wanted || name === wanted);
}

async function saveGlobal(address, name, content) {
  const { file, revision } = await entry(address, "globals", "BONUS_PERCENT");
  const replaces = { file, revision, name: "BONUS_PERCENT" };
  return post(address, "save-definition", { section: "globals", name, content, replaces });
}

function served(name, work, files = {}) {
  test(name, () => withWorkbench(files, work));
}

served("it listens on loopback, under a token that is new each time", async ({ address, folder }) => {
  assert.match(address, /^http:\/\/127\.0\.0\.1:\d+\/[\w-]{24}\/$/);
  const second = await startWorkbench(folder, 0);
  await second.close();
  assert.notEqual(new URL(second.address).pathname, new URL(address).pathname);
  const { status, headers, text } = await send(address, "");
  assert.equal(status, 200);
  assert.match(text, /default-src 'none'/);
  assert.match(headers["content-security-policy"], /frame-ancestors 'none'/);
  assert.equal(headers["access-control-allow-origin"], undefined);
});

served("it needs the token for everything", async ({ address }) => {
  const token = new URL(address).pathname.slice(1, -1);
  for (const wrong of ["", `/${token.slice(1)}`, `/${token}x`, `/${[...token].reverse().join("")}`]) {
    for (const path of ["/", "/page.js"]) await assertRefused(send(address, wrong + path), 403, /whole address/);
    await assertRefused(post(address, `${wrong}/api/workspace`), 403, /whole address/);
  }
  assert.equal((await send(address, `/${token}`)).headers.location, `/${token}/`);
});

served("it checks the Host", async ({ address }) => {
  const { port } = new URL(address);
  for (const host of [`other.example:${port}`, `localhost.other.example:${port}`, "127.0.0.1", "127.0.0.1:1"]) {
    await assertRefused(send(address, "", { headers: { host } }), 403, /own address/);
    await assertRefused(post(address, "workspace", {}, { host, origin: `http://${host}` }), 403, /own address/);
  }
  const host = `localhost:${port}`;
  assert.equal((await post(address, "workspace", {}, { host, origin: `http://${host}` })).status, 200);
});

served("it checks the Origin, and a post must have one", async ({ address }) => {
  for (const origin of ["http://other.example", "null", "http://127.0.0.1:1", undefined]) {
    await assertRefused(post(address, "workspace", {}, { origin }), 403, /own page/);
  }
  await assertRefused(send(address, "page.js", { headers: { origin: "http://other.example" } }), 403, /own page/);
});

served("it refuses other methods, types, shapes and sizes", async ({ address }) => {
  const headers = { origin: new URL(address).origin, "content-type": "application/json" };
  await assertRefused(send(address, "api/workspace"), 405, /must be posted/);
  await assertRefused(send(address, "page.js", { method: "PUT", headers }), 405, /only be fetched/);
  await assertRefused(post(address, "workspace", {}, { "content-type": "text/plain" }), 415, /application\/json/);
  await assertRefused(send(address, "api/workspace", { method: "POST", headers, body: "{" }), 400, /not JSON/);
  await assertRefused(post(address, "save-formula", { file: 1, source: "" }), 400, /look at file/);
  await assertRefused(post(address, "assignments", { day: "today", search: "" }), 400, /look at day/);
  await assertRefused(post(address, "ask", { run: "", method: "constructor", args: [] }), 400, /look at method/);
  await assertRefused(post(address, "constructor"), 404, /nothing at this address/);
  const ofSize = (mebibytes) => ({ file: "formulas/big.ff", source: " ".repeat(mebibytes * 2 ** 20) });
  await assertRefused(post(address, "save-formula", ofSize(16)), 413, /at most 16 MiB/);
  await assertRefused(post(address, "save-formula", ofSize(9)), 413, /limit of 8 MiB/);
});

served("it serves no file but the page's", async ({ address }) => {
  for (const path of ["fastformula.yaml", "data/people.csv", "../index.js", "%2e%2e/index.js", "../../package.json"]) {
    await assertRefused(send(address, path), 404, /nothing at this address/);
  }
});

served("it writes only the workspace's own kinds of file, inside it", async ({ address, folder }) => {
  const outside = scratch();
  const before = fs.readdirSync(folder, { recursive: true });
  for (const [file, reason] of [
    ["../escape.ff", /outside/],
    ["formulas/../../escape.ff", /outside/],
    [join(outside, "escape.ff"), /outside/],
    ["C:/escape.ff", /outside/],
    ["..\\escape.ff", /character/],
    ["a\0.ff", /character/],
    [".git/hook.ff", /hidden/],
    ["node_modules/a.ff", /package/],
    ["functions.mjs", /not a formula file/],
    ["fastformula.yaml", /not a formula file/],
    ["data/people.csv", /not a formula file/],
    ["notes.txt", /must end in .ff/],
  ]) {
    await assertRefused(post(address, "save-formula", { file, source: "RETURN" }), 403, reason);
  }
  for (const file of ["definitions/rules.yaml", "../a.test.yaml", "a.yaml"]) {
    await assertRefused(post(address, "save-test", { file, formula: "BONUS", testCase: {} }), 403, /test file|outside/);
  }
  const replaces = { file: "compose.yaml", revision: "", name: "A" };
  const definition = { section: "globals", name: "A", content: {}, replaces };
  await assertRefused(post(address, "save-definition", definition), 403, /not a definitions file/);
  assert.deepEqual(fs.readdirSync(folder, { recursive: true }), before);
  assert.deepEqual(fs.readdirSync(outside), []);
  assert.equal((await post(address, "save-formula", { file: "formulas/new/a.ff", source: "RETURN" })).status, 200);
});

served("it follows links before it reads or writes a formula", async ({ address, folder, read }) => {
  const outside = scratch({ "secret.ff": SECRET });
  const link = (target, file) => fs.symlinkSync(target, join(folder, file));
  link(join(outside, "secret.ff"), "formulas/out.ff");
  link(outside, "formulas/elsewhere");
  link(join(outside, "none.ff"), "formulas/dangling.ff");
  link("../functions.mjs", "formulas/module.ff");
  fs.mkdirSync(join(folder, "formulas/folder.ff"));
  const { text, json } = await post(address, "workspace");
  assert.doesNotMatch(text, /not_for_the_page|export async/);
  assert.match(json.notes.join("\n"), /formulas\/out\.ff is passed over/);
  for (const [file, reason] of [
    ["out.ff", /links followed, it is outside/],
    ["elsewhere/new.ff", /links followed, it is outside/],
    ["dangling.ff", /cannot be followed/],
    ["module.ff", /links followed, it is not a formula/],
    ["folder.ff", /not a plain file/],
  ]) {
    await assertRefused(post(address, "save-formula", { file: `formulas/${file}`, source: "RETURN" }), 403, reason);
  }
  assert.deepEqual(fs.readdirSync(outside), ["secret.ff"]);

  link("overtime_pay.ff", "formulas/inside.ff");
  const { file, revision } = await entry(address, "formulas", "formulas/inside.ff");
  assert.equal((await post(address, "save-formula", { file, revision, source: "RETURN" })).status, 200);
  assert.equal(read("formulas/overtime_pay.ff"), "RETURN");
  assert.ok(fs.lstatSync(join(folder, file)).isSymbolicLink());
});

for (const [file, route, body] of [
  ["definitions/rules.yaml", "workspace", {}],
  ["tables/long_service.csv", "workspace", {}],
  ["data/people.csv", "assignments", { day: "2026-01-31", search: "" }],
  ["data/entries.csv", "start-run", { day: "2026-01-31", assignment: "101" }],
  ["functions.mjs", "start-run", { day: "2026-01-31", assignment: "101" }],
]) {
  served(`it does not read ${file} through a link that leads outside`, async ({ address, folder }) => {
    assert.equal((await post(address, route, body)).status, 200);
    const moved = join(scratch(), file.replace("/", "-"));
    fs.renameSync(join(folder, file), moved);
    fs.symlinkSync(moved, join(folder, file));
    await assertRefused(post(address, route, body), 422, /links followed, it is outside the workspace/);
  });
}

served("it does not read a file outside that a definition names", async ({ address, folder }) => {
  const outside = scratch({ "secret.ff": SECRET }).replace(/.*[\\/]/, "../");
  fs.writeFileSync(join(folder, "definitions/more.yaml"), `formulas: { S: { file: ${outside}/secret.ff } }`);
  const { status, text } = await post(address, "workspace");
  assert.equal(status, 422);
  assert.doesNotMatch(text, /not_for_the_page/);
});

served("a save is refused if the file has changed, gone or appeared", async ({ address, folder, read }) => {
  const { revision } = await entry(address, "formulas", BONUS);
  const save = (change) => post(address, "save-formula", { file: BONUS, revision, source: "RETURN", ...change });
  fs.writeFileSync(join(folder, BONUS), "theirs = 1");
  await assertRefused(save(), 409, /changed on disk/);
  await assertRefused(save({ revision: undefined }), 409, /already exists/);
  await assertRefused(save({ file: "formulas/gone.ff" }), 409, /changed on disk/);
  assert.equal(read(BONUS), "theirs = 1");

  const { content, ...replaces } = await entry(address, "globals", "BONUS_PERCENT");
  fs.appendFileSync(join(folder, replaces.file), "# theirs\n");
  const definition = { section: "globals", name: "RENAMED", content, replaces };
  await assertRefused(post(address, "save-definition", definition), 409, /changed on disk/);
});

served("of saves that start from one revision, one is kept whole", async ({ address, folder, read }) => {
  const { revision } = await entry(address, "formulas", BONUS);
  const [before, listed] = [read(BONUS), fs.readdirSync(join(folder, "formulas"))];
  const reader = fs.openSync(join(folder, BONUS));
  const sources = [1, 2, 3].map((number) => `x = ${number}`);
  const answers = await Promise.all(
    sources.map((source) => post(address, "save-formula", { file: BONUS, revision, source })),
  );
  assert.deepEqual(answers.map(({ status }) => status).sort(), [200, 409, 409]);
  assert.equal(read(BONUS), sources[answers.findIndex(({ status }) => status === 200)]);
  assert.equal(fs.readFileSync(reader, "utf8"), before, "the old file is replaced, and never written to");
  assert.deepEqual(fs.readdirSync(join(folder, "formulas")), listed);
  fs.closeSync(reader);
});

served(
  "a save keeps a file's line ends, mark and mode, and leaves a read-only one",
  async ({ address, folder, read }) => {
    const save = async (source) => {
      const { revision } = await entry(address, "formulas", BONUS);
      return post(address, "save-formula", { file: BONUS, revision, source });
    };
    fs.writeFileSync(join(folder, BONUS), "\ufeffx = 1\r\nRETURN x\r\n");
    fs.chmodSync(join(folder, BONUS), 0o660);
    await save("x = '£'\nRETURN x\n");
    assert.equal(read(BONUS), "\ufeffx = '£'\r\nRETURN x\r\n");
    assert.equal(fs.statSync(join(folder, BONUS)).mode & 0o777, 0o660);
    await assertRefused(save("x = '\0'"), 422, /null character/);
    fs.chmodSync(join(folder, BONUS), 0o440);
    await assertRefused(save("RETURN"), 403, /read-only/);
  },
);

served("a save that would break the workspace is refused", async ({ address, read }) => {
  const before = read("definitions/rules.yaml");
  const versions = [{ value: "1" }, { value: "2", from: "2026-01-01" }];
  await assertRefused(saveGlobal(address, "BONUS_PERCENT", { type: "number", versions }), 422, /overlap/);
  await assertRefused(saveGlobal(address, "BONUS_PERCENT", { type: "number", value: "ten" }), 422, /BAD_VALUE/);
  await assertRefused(saveGlobal(address, "BONUS_PERCENT", { type: "number", valeu: "1" }), 422, /UNKNOWN_KEY/);
  for (const name of ["BONUS_PERCENT", "bonus_percent"]) {
    const again = { section: "globals", name, content: { type: "number", value: "1" } };
    await assertRefused(post(address, "save-definition", again), 422, /already defined/);
  }
  const twin = { file: "formulas/twin.ff", source: "/* Formula Name: BONUS */" };
  await assertRefused(post(address, "save-formula", twin), 422, /already defined/);
  assert.equal(read("definitions/rules.yaml"), before);
});

served(
  "the first global of a workspace gets a file of its own",
  async ({ address, read }) => {
    const content = { type: "number", value: "0.10000000000000000001" };
    assert.equal((await post(address, "save-definition", { section: "globals", name: "RATE", content })).status, 200);
    assert.equal(
      read("definitions/globals.yaml"),
      "globals:\n  RATE:\n    type: number\n    value: 0.10000000000000000001\n",
    );
  },
  { "definitions/rules.yaml": "formulas: {}\n" },
);

served(
  "a saved case is added to its file, unless the file would lay other data over it",
  async ({ address, read }) => {
    const save = (file, name) => post(address, "save-test", { file, formula: "BONUS", testCase: { name, error: "X" } });
    assert.equal((await save("a.test.yaml", "second")).json.file, "a.test.yaml");
    assert.equal(
      read("a.test.yaml"),
      "version: 1\ncases:\n  - name: first # kept\n  - { name: second, formula: BONUS, error: X }\n",
    );
    await assertRefused(save("a.test.yaml", "first"), 422, /already a case named first/);
    assert.equal((await save("b.test.yaml", "one")).json.file, "b.saved.test.yaml");
    await assertRefused(save("c.test.yaml", "one"), 422, /version: 1/);
  },
  {
    "a.test.yaml": "version: 1\ncases:\n  - name: first # kept\n",
    "b.test.yaml": "version: 1\ngiven: { asg_salary: 1 }\n",
    "c.test.yaml": "version: 2\n",
  },
);

served("assignments are found by name or id on a day, and a run needs one that exists", async ({ address }) => {
  const find = async (day, search) => (await post(address, "assignments", { day, search })).json;
  assert.deepEqual(await find("2026-01-31", "lind tom"), [{ id: "102", name: "Tomas Lindqvist" }]);
  assert.deepEqual(await find("2020-01-01", ""), [{ id: "101", name: "Ada Okafor" }]);
  await assertRefused(post(address, "start-run", { day: "2026-01-31", assignment: "9" }), 422, /no assignment 9/);
  const { run } = (await post(address, "start-run", { day: "2026-01-31" })).json;
  await post(address, "end-run", { run });
  await assertRefused(post(address, "ask", { run, method: "item", args: [] }), 410, /has ended/);
});

served("a workspace that has gone is not replaced by one above it", async ({ address, folder }) => {
  fs.rmSync(join(folder, "fastformula.yaml"));
  await assertRefused(post(address, "workspace"), 404, /no longer there/);
});

test("a formula is renamed with its files, its definitions and its tests, or not at all", () => {
  const cases =
    "version: 1\nformula: PAYE # by name\ncases:\n  - { formula: ../formulas/paye.ff, table: paye.test.csv }\n";
  const files = { "tests/all.test.yaml": cases, "tests/paye.test.csv": "a\n", "tests/tax.test.csv": "b\n" };
  return withWorkbench(
    files,
    async ({ address, folder, read }) => {
      const elements = read("definitions/elements.yaml");
      const { file, revision, source } = await entry(address, "formulas", "formulas/paye.ff");
      const rename = (to, from = "PAYE") =>
        post(address, "rename-formula", {
          from,
          to,
          edits: [{ file, revision, source: `/* Formula Name: ${to} */\n${source}` }],
        });
      await assertRefused(rename("TAX"), 422, /tests\/tax.test.csv, which already exists/);
      await assertRefused(rename("SALARY"), 422, /SALARY/);
      await assertRefused(rename("../OUT"), 400, /look at to/);
      await assertRefused(rename("OTHER", "BONUS"), 422, /the element Bonus uses BONUS/);
      assert.deepEqual([read("definitions/elements.yaml"), read(file)], [elements, source]);

      assert.deepEqual((await rename("INCOME_TAX")).json.moved, { [file]: "formulas/income_tax.ff" });
      assert.equal(read("definitions/elements.yaml"), elements.replace("formula: PAYE", "formula: INCOME_TAX"));
      assert.equal(read("tests/all.test.yaml"), cases.replace("PAYE", "INCOME_TAX").replaceAll("paye", "income_tax"));
      assert.deepEqual(
        fs.readdirSync(join(folder, "tests")).filter((name) => name.endsWith(".test.csv")),
        ["income_tax.test.csv", "tax.test.csv"],
      );
      assert.equal(fastformula("check .", folder).status, 0);

      const renamed = await entry(address, "formulas", "formulas/income_tax.ff");
      await assertRefused(
        post(address, "delete-formula", { file: renamed.file, revision: renamed.revision }),
        422,
        /elements.yaml.*INCOME_TAX/,
      );
    },
    "uk-payroll",
  );
});

test("dated versions are renamed together, and deleted one at a time", () =>
  withWorkbench({}, async ({ address, folder }) => {
    const versions = async () =>
      (await post(address, "workspace")).json.formulas.filter(({ options }) => options.effectiveFrom);
    await post(address, "rename-formula", { from: "BONUS", to: "AWARD", edits: [] });
    const [first, second] = await versions();
    assert.deepEqual([first.file, second.file].sort(), ["formulas/award.ff", "formulas/bonus_2025.ff"]);
    assert.deepEqual([first.options.name, second.options.name], ["AWARD", "AWARD"]);

    const remove = ({ file, revision }) => post(address, "delete-formula", { file, revision });
    await assertRefused(remove({ ...first, revision: "old" }), 409, /changed on disk/);
    await assertRefused(remove({ file: "fastformula.yaml", revision: "" }), 403, /not a formula file/);
    await remove(first);
    assert.deepEqual(await versions(), [second]);
    await remove(second);
    assert.deepEqual(fs.readdirSync(join(folder, "formulas")), ["overtime_pay.ff"]);
    assert.equal(fastformula("check .", folder).status, 0);
  }));

test("the command serves the playground outside a workspace, with no files behind it", async () => {
  const child = spawn(process.execPath, [MAIN, "workbench", "--port", "0"], { cwd: scratch() });
  try {
    const address = String(await once(child.stdout, "data")).trim();
    assert.doesNotMatch((await send(address, "")).text, /name="workspace"/);
    await assertRefused(post(address, "workspace"), 404, /nothing at this address/);
    const { status, stderr } = fastformula(`workbench --port ${new URL(address).port}`);
    assert.equal(status, 2);
    assert.match(stderr, /port \d+ is in use/);
  } finally {
    child.kill();
  }
});

test("the command says what is wrong with its arguments, or with the workspace", () => {
  for (const [args, files, pattern] of [
    ["nowhere", {}, /no such file or folder/],
    ["--port http", {}, /A port is a whole number/],
    ["--port 0", { "fastformula.yaml": "format: 1\nnmae: x\n" }, /fastformula.yaml:2/],
    ["--static site", { "site/mine.txt": "" }, /not empty/],
  ]) {
    const { status, stderr } = fastformula(`workbench ${args}`, files);
    assert.equal(status, 2);
    assert.match(stderr, pattern);
  }
});

test.run();

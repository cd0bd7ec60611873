// Each fault strikes when the run has written some of its people. A function of the workspace holds it there.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { MAIN } from "../../support/command.js";
import { csvSource, postgresqlSource, sqliteSource } from "../support/sources.js";
import { assertSameFiles, entry, filesOf, MONTHLY, runFolder, staff } from "./support.js";

const IDS = Array.from({ length: 5000 }, (_, index) => index + 1);
const HELD = 4900;
const DEFINITIONS = `${MONTHLY}functions: { HOLD: { returns: number } }
elements: { Basic: {}, Held: { formula: HELD } }
balances: { Gross: { dimensions: [ASG_YTD], add: [{ element: Basic }, { element: Held }] } }`;
const DATA = {
  assignments: staff(...IDS),
  entries: IDS.map((id) => (id === HELD ? entry(id, "Held") : entry(id, "Basic", { pay_value: `${id}.5` }))),
  addresses: [{ person_id: HELD, city: "Holm" }],
};
const FILES = {
  "held.ff": "DEFAULT FOR PER_ADR_CITY IS '?' x = HOLD() x = LENGTH(PER_ADR_CITY) RETURN x",
  "functions.mjs": `import { existsSync, writeSync } from "node:fs";
    import { setTimeout as sleep } from "node:timers/promises";
    export async function HOLD() {
      const { FAULT } = process.env;
      if (FAULT === "exit") process.exit(3);
      if (FAULT === "crash") setTimeout(() => { throw new Error("a crash"); });
      if (FAULT) writeSync(1, "held");
      while (FAULT && !existsSync("go")) await sleep(20);
      return 0;
    }`,
};

const RESULTS = `assignment_id,person_id,element,entry,pay_value\n${IDS.map((id) => `${id},${id},${id === HELD ? "Held,1,4" : `Basic,1,${id}.5`}\n`).join("")}`;

/** `strike` is given the child once it is held. `limit` is the most kilobytes that a file may have. */
async function payroll({ workspace, database }, { fault, strike, workers = 1, limit = "unlimited" } = {}) {
  const cwd = workspace.folder;
  const command = [
    process.execPath,
    MAIN,
    "payroll",
    "--period=2025-01",
    "--output=runs/out",
    "--replace",
    `--workers=${workers}`,
  ];
  const env = { ...process.env, FAULT: fault ?? (strike && "hold"), FASTFORMULA_DATABASE: database };
  const child = spawn("bash", ["-c", `ulimit -f ${limit}; exec "$@"`, "bash", ...command], {
    cwd,
    env,
    timeout: 120_000,
    killSignal: "SIGKILL",
  });
  child.stdout.once("data", () => strike?.(child, () => writeFileSync(join(cwd, "go"), ""))).resume();
  const [stderr, [status, signal]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
  rmSync(join(cwd, "go"), { force: true });
  return { status: status ?? signal, stderr: stderr.join(""), left: readdirSync(join(cwd, "runs")) };
}

async function assertRunsAgain(place) {
  const { status, left } = await payroll(place);
  assert.deepEqual([status, left], [0, ["out"]]);
  assert.equal(filesOf(join(place.workspace.folder, "runs/out"))["results.csv"], RESULTS);
}

const inFiles = () => csvSource().create(DEFINITIONS, DATA, FILES);

test("a run that is killed leaves nothing that passes for a run, and the next clears it away", async () => {
  const place = await inFiles();
  const { folder } = place.workspace;
  const { status, left } = await payroll(place, { strike: (child) => child.kill("SIGKILL") });
  assert.equal(status, "SIGKILL");
  assert.match(left.join(), /^\.out\..*\.partial$/);
  const opening = join(folder, "runs", left[0]);
  assert.match(filesOf(opening)["results.csv"], /^2000,/m);
  await assert.rejects(runFolder(folder, { period: "2025-02", opening }), /not the output of a payroll run/);
  await assertRunsAgain(place);
});

test("Ctrl-C ends quietly, and the earlier run stays as it was", async () => {
  const place = await inFiles();
  await assertRunsAgain(place);
  for (const workers of [1, 2]) {
    const outcome = await payroll(place, { workers, strike: (child) => child.kill("SIGINT") });
    assert.deepEqual(outcome, { status: 130, stderr: "", left: ["out"] });
    assert.equal(filesOf(join(place.workspace.folder, "runs/out"))["results.csv"], RESULTS);
  }
});

test("a worker that ends or crashes ends the run", async () => {
  const place = await inFiles();
  for (const fault of ["exit", "crash"]) {
    const { status, stderr, left } = await payroll(place, { workers: 2, fault });
    assert.match(stderr, /nothing was written, because a worker failed/);
    assert.deepEqual([status, left], [2, []]);
  }
});

test("a full disk ends the run, whoever meets it", async () => {
  const place = await inFiles();
  // The results take 120 kilobytes, so with two workers the larger limit is met only when their pieces are joined.
  for (const [workers, limit] of [
    [1, 80],
    [2, 40],
    [2, 80],
  ]) {
    const { status, stderr, left } = await payroll(place, { workers, limit });
    assert.match(stderr, /^error: runs\/out: the file would be larger than the system allows\n$/);
    assert.deepEqual([status, left], [2, []]);
  }
});

test("a file that changes under the run ends it", async () => {
  const place = await inFiles();
  const strike = (_, go) => go(appendFileSync(join(place.workspace.folder, "data/entries.csv"), "\n"));
  const { status, stderr, left } = await payroll(place, { strike });
  assert.match(stderr, /entries.csv.*changed during the run/);
  assert.deepEqual([status, left], [2, []]);
});

for (const source of [sqliteSource(), postgresqlSource()].filter(Boolean)) {
  test(`${source.name} gives the files that CSV does`, async () => {
    const place = await source.create(DEFINITIONS, DATA, FILES);
    if (source.server) {
      const { status, stderr, left } = await payroll(place, { strike: (_, go) => go(source.server.stop()) });
      assert.match(stderr, /^error: .*nothing was written\n$/);
      assert.deepEqual([status, left], [2, []], "a lost connection ends the run, and is no fault of one person");
      source.server.start();
    }
    await assertRunsAgain(place);
    assertSameFiles(
      filesOf(join(place.workspace.folder, "runs/out")),
      (await runFolder((await inFiles()).workspace.folder)).files,
    );
  });
}

test.run();

// The payroll as a program calls it: streamed to a folder, and watched for one formula's inputs.

import assert from "node:assert/strict";
import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadWorkspace, streamPayroll } from "fastformula/node";
import { test } from "uvu";
import { firingsOf } from "../../../dist/hrms/payroll/firings.js";
import { givenRows } from "../../../dist/hrms/workspace/given-rows.js";
import { CsvFolder } from "../../../dist/node/workspace/csv.js";
import { ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { sqliteSource } from "../support/sources.js";
import { csv, entry, MONTHLY, refusal, staff, versions, workspaceOf } from "./support.js";

const IDS = Array.from({ length: 3000 }, (_, index) => index + 1);
const DATA = { assignments: staff(...IDS), entries: IDS.map((id) => entry(id, "Pay", { part: id % 1000 })) };
const DEFINITIONS = `format: 1
${MONTHLY}elements: { Pay: { formula: PAY, inputs: { Part: { unit: number } } } }
balances: { Net: { dimensions: [ASG_YTD], add: [{ element: Pay }] } }`;
const FORMULA = "INPUTS ARE part x = part / part RETURN x";

async function company(files) {
  const tables = Object.fromEntries(Object.entries(DATA).map(([name, rows]) => [`data/${name}.csv`, csv(rows)]));
  const folder = scratch({ "fastformula.yaml": DEFINITIONS, "pay.ff": FORMULA, ...tables, ...files });
  return { folder, workspace: await loadWorkspace(folder), output: join(folder, "runs/january") };
}

test("a program streams a run to a folder, hears its progress, and opens the next period with it", async () => {
  const { folder, workspace, output } = await company();
  const heard = [];
  const { errors, ...header } = await streamPayroll(workspace, {
    period: "2025-01",
    output,
    workers: 2,
    onProgress: (...news) => heard.push(news),
  });
  assert.deepEqual(header, JSON.parse(readFileSync(join(output, "run.json"))));
  assert.deepEqual(
    [header.paid, errors.map((each) => each.assignment_id), heard.at(-1)],
    [2997, ["1000", "2000", "3000"], [3000, 1]],
  );
  await streamPayroll(workspace, { period: "2025-02", opening: output, output: join(folder, "february") });
  assert.match(readFileSync(join(folder, "february/balances.csv"), "utf8"), /^1,1,2025-02-28,2$/m);
  await assert.rejects(streamPayroll(workspace, { period: "2025-01", output }), /already holds a run/);
  await assert.rejects(streamPayroll(workspace, { period: "2025-01" }), /output must name a folder/);
});

for (const workers of [1, 2]) {
  test(`a signal stops a run that is waiting for a function, and nothing is written: ${workers}`, async () => {
    const { folder, workspace, output } = await company({
      "fastformula.yaml": `${DEFINITIONS}\nfunctions: { NEVER: { returns: number } }`,
      "functions.mjs": "export const NEVER = () => new Promise(() => {});",
      "pay.ff": "x = NEVER() RETURN x",
    });
    const controller = new AbortController();
    const reason = new Error("enough");
    const onProgress = (_, fraction) => fraction < 1 && setTimeout(() => controller.abort(reason), 300);
    const running = streamPayroll(workspace, {
      period: "2025-01",
      output,
      workers,
      signal: controller.signal,
      onProgress,
    });
    await assert.rejects(running, (error) => error === reason);
    assert.deepEqual(readdirSync(join(folder, "runs")), []);
  });
}

test("an opening that changes under the run is refused, even if its edits would be accepted", async () => {
  const { folder, workspace, output: opening } = await company();
  await streamPayroll(workspace, { period: "2025-01", output: opening });
  const onProgress = () => appendFileSync(join(opening, "balances.csv"), "\n");
  const options = { period: "2025-02", opening, output: join(folder, "february"), acceptEdits: true, onProgress };
  assert.match(
    await refusal(() => streamPayroll(workspace, options)),
    /balances.csv: this file changed during the run/,
  );
  assert.equal(existsSync(options.output), false);
});

test("a program streams a run from the database that it names", async () => {
  const { workspace, database } = await sqliteSource().create(DEFINITIONS.replace("format: 1", ""), DATA, {
    "pay.ff": FORMULA,
  });
  const run = await streamPayroll(workspace, { period: "2025-01", output: join(workspace.folder, "out"), database });
  assert.deepEqual([run.paid, run.failed, run.totals[0].total], [2997, 3, "2997"]);
});

test("a formula's inputs and balances are given as they stood in the run, with the year so far", async () => {
  const workspace = await loadWorkspace(`${ROOT}examples/uk-payroll`);
  const data = await new CsvFolder(workspace).readWhole();
  const [paye] = await firingsOf(workspace, data, { assignment: "102", day: "2023-05-10", formula: "paye" });
  assert.deepEqual(
    [paye.period, paye.inputs, paye.contexts.DATE_EARNED],
    ["2023-05", { tax_code: "1257L", week1_month1: "N" }, "2023-05-31"],
  );
  // 95% of 2,041.67 and of 2,145.83. April's tax is 20% of what passes 1,048.26, in whole pounds.
  const { TAXABLE_PAY_ASG_YTD, TAX_PAID_ASG_YTD, PAY_PROC_PERIOD_NUMBER } = paye.items;
  assert.deepEqual([TAXABLE_PAY_ASG_YTD, TAX_PAID_ASG_YTD, PAY_PROC_PERIOD_NUMBER], ["3978.13", "178.2", "2"]);
  const lines = await firingsOf(workspace, data, { assignment: "104", day: "2023-05-10", formula: "HOURLY_PAY" });
  assert.deepEqual(
    lines.map(({ inputs }) => inputs.hours),
    ["37.5", "30"],
  );
});

test("the year so far follows a move, and starts from the table balances", async () => {
  const workspace = workspaceOf(
    `payrolls: { Monthly: { frequency: monthly, start: 2024-01-01 }, Weekly: { frequency: weekly, start: 2024-01-01 } }
elements: { Pay: { formula: F } }
balances: { Net: { dimensions: [ASG_YTD], add: [{ element: Pay }] } }`,
    { f: "x = 1 + 0 * NET_ASG_YTD RETURN x" },
  );
  const soFar = async (day, assignments, balances = []) => {
    const data = givenRows(workspace.model, { assignments, balances, entries: [entry(1, "Pay")] });
    return (await firingsOf(workspace, data, { assignment: "1", day, formula: "f" })).map(
      ({ items }) => items.NET_ASG_YTD,
    );
  };
  // Three months, and then the weeks of 10 and 17 March.
  assert.deepEqual(await soFar("2025-03-25", versions(1, "..2025-03-11 Monthly", "2025-03-12.. Weekly")), ["5"]);
  const takenOn = { assignment_id: 1, balance: "Net", dimension: "ASG_YTD", value: 100, effective_from: "2025-03-31" };
  assert.deepEqual(await soFar("2025-06-15", staff(1), [takenOn]), ["102"]);
  assert.deepEqual(await soFar("2025-06-15", versions(1, "2025-07-01.. Monthly")), []);
});

test.run();

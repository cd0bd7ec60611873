import assert from "node:assert/strict";
import { exportPayments, printReport, runPayroll, validate } from "fastformula/hrms";
import { connect, loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { scratch } from "../../support/scratch.js";
import { gather } from "./support.js";

const COUNT = 4500;
const ids = Array.from({ length: COUNT }, (_, index) => index + 1);
const table = (header, lines) => `${[header, ...lines].join("\n")}\n`;
const bossOf = (id) => COUNT + 1 - id;

/** People are in an order of their own, and each has a later version at the end of the file. */
function files(lastRow) {
  const shuffled = ids.map((id) => ((id * 1237) % COUNT) + 1);
  return {
    "fastformula.yaml": `format: 1
elements: { Pay: { inputs: { Amount: { unit: money, max: ${COUNT - 1} } } } }
reports: { R: { layout: "{per_last_name} {asg_sup_full_name} {pay_amount} {asg_position}" } }`,
    "data/assignments.csv": table(
      "assignment_id,person_id,supervisor_id",
      ids.map((id) => `A${id},${id},${bossOf(id)}`),
    ),
    "data/entries.csv": table(
      "assignment_id,element,amount",
      ids.map((id) => `A${id},Pay,${id}`),
    ),
    "data/people.csv": table("person_id,last_name,effective_from,effective_to", [
      ...shuffled.map((id) => `${id},Old,,2024-12-31`),
      ...shuffled.map((id) => `${id},Zoë${id},2025-01-01,`),
      ...(lastRow ? [lastRow] : []),
    ]),
  };
}

async function indexed(contents, work) {
  const workspace = await loadWorkspace(scratch(contents));
  const connection = await connect(workspace, { memoryLimit: 0 });
  assert.ok(connection.host.items, "the rows are fetched, and not held");
  return work(workspace, { connection, date: "2025-06-30" }).finally(connection.close);
}

test("files that are not held give every row, in whatever order they are", () =>
  indexed(files(), async (workspace, options) => {
    const pages = await gather(printReport(workspace, "R", options));
    assert.deepEqual(
      pages.map(({ lines, error }) => `${error ?? lines}`),
      ids.map((id) => `Zoë${id} Zoë${bossOf(id)} ${id} `),
    );
    const findings = await gather(validate(workspace, options));
    assert.deepEqual(
      findings.map(({ file, line }) => `${file}:${line}`),
      [`data/entries.csv:${COUNT + 1}`],
    );
  }));

test("a bad row in one of them stops the work, and rows that overlap fail those who read them", async () => {
  const print = (workspace, options) => gather(printReport(workspace, "R", options));
  await assert.rejects(indexed(files("7,Late,soon,"), print), /people.csv:9002/);
  const failed = (await indexed(files("7,Twice,2025-06-01,"), print)).filter(({ error }) => error);
  assert.deepEqual(
    failed.map(({ assignment, error }) => `${assignment} ${error.code}`),
    ["A7 TOO_MANY_ROWS", `A${bossOf(7)} TOO_MANY_ROWS`],
  );
});

for (const [title, wait, options] of [
  ["rows are fetched", "LENGTH(PER_LAST_NAME) * 0", { memoryLimit: 0 }],
  ["a function is async", "SLOW()", {}],
]) {
  test(`a payment file's hash total counts every payment in turn when ${title}`, async () => {
    const folder = scratch({
      "fastformula.yaml": `format: 1
payrolls: { M: { frequency: monthly, start: 2025-01-01 } }
functions: { SLOW: { returns: number } }
elements: { Pay: { standard_link: true, inputs: { Pay Value: { unit: money, default: 1 } } } }
balances: { Net: { dimensions: [ASG_RUN], add: [{ element: Pay }] } }
payment_files: { Bank: { balance: Net, payment: { formula: line, fields: [{ name: hash, width: 9 }] },
  trailer: { formula: ends, fields: [{ name: hash, width: 9 }] } } }`,
      "functions.mjs": "export const SLOW = async () => 0;",
      "line.ff": `DEFAULT FOR PER_LAST_NAME IS 'x' INPUTS ARE payment_number
        hash = WSA_GET('hash', 0) + ${wait} + payment_number WSA_SET('hash', hash) RETURN hash`,
      "ends.ff": "hash = WSA_GET('hash', 0) RETURN hash",
      "data/assignments.csv": table(
        "assignment_id,person_id,payroll",
        ids.map((id) => `${id},${id},M`),
      ),
      "data/people.csv": table(
        "person_id,last_name",
        ids.map((id) => `${id},Name`),
      ),
    });
    const workspace = await loadWorkspace(folder);
    const assignments = ids.map((id) => ({ assignment_id: id, person_id: id, payroll: "M" }));
    const run = await runPayroll(workspace, { period: "2025-01", data: { assignments } });
    const connection = await connect(workspace, options);
    let text = "";
    const write = (records) => (text += records);
    await exportPayments(workspace, "Bank", { run, connection, write }).finally(connection.close);
    assert.deepEqual(
      text.trim().split("\n").map(Number),
      [...ids, COUNT].map((n) => (n * (n + 1)) / 2),
    );
  });
}

test.run();

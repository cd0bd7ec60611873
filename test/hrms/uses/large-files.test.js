import assert from "node:assert/strict";
import { printReport, validate } from "fastformula/hrms";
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

test.run();

// What must hold of a workspace's host however it is reached: by the command, by `connect`, or in a payroll run.

import assert from "node:assert/strict";
import { createEngine } from "fastformula";
import { selectAssignments } from "fastformula/hrms";
import { connect, loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { fastformula } from "../support/command.js";
import { scratch } from "../support/scratch.js";
import { entry, MONTHLY, pay, payValues, staff, workspaceOf } from "./payroll/support.js";

const engine = await createEngine();
const SALARIES = `assignment_id,person_id,payroll,effective_from,effective_to,salary
1,1,Monthly,,2023-12-31,1
1,1,Monthly,2024-01-01,2024-12-31,2
1,1,Monthly,2025-01-01,,3
`;
const IN_2023 = "'30-JUN-2023' (date)";
const IN_2024 = "'30-JUN-2024' (date)";

function folderOf(source) {
  return scratch({
    "fastformula.yaml": `format: 1\n${MONTHLY}elements: { Pay: { formula: PAY } }`,
    "pay.ff": `DEFAULT FOR ASG_SALARY IS 0 ${source} RETURN x`,
    "data/assignments.csv": SALARIES,
    "data/entries.csv": "assignment_id,element\n1,Pay\n",
  });
}

for (const [change, salary] of [
  [`DATE_EARNED = ${IN_2024}`, 2],
  [`EFFECTIVE_DATE = ${IN_2024}`, 2],
  [`EFFECTIVE_DATE = ${IN_2023}, DATE_EARNED = ${IN_2024}`, 1],
  ["PAYROLL_ID = 9", 3],
]) {
  test(`run, payroll and a program read an item on the same day under ${change}`, async () => {
    const folder = folderOf(
      `x = 100 * ASG_SALARY CHANGE_CONTEXTS(${change}) (x = x + 10 * ASG_SALARY) x = x + ASG_SALARY`,
    );
    const expected = String(303 + 10 * salary);
    assert.match(
      fastformula("run pay --assignment 1 --date 2025-01-31", folder).stdout,
      new RegExp(`x\\b.*${expected}`),
    );
    assert.match(
      fastformula("payroll --period 2025-01 --output out", folder).stdout,
      new RegExp(`Pay +1 +${expected}`),
    );
    const workspace = await loadWorkspace(folder);
    const { host } = await connect(workspace);
    const options = { host, effectiveDate: "2025-01-31", contexts: { ASSIGNMENT_ID: 1 } };
    assert.equal(String(engine.run(workspace.formula("pay"), {}, options).x), expected);
  });
}

test("a program can have an unknown assignment fail, unless it is the formula that chose it", async () => {
  for (const memoryLimit of [undefined, 0]) {
    const workspace = await loadWorkspace(
      folderOf("CHANGE_CONTEXTS(ASSIGNMENT_ID = 8) (x = ASG_SALARY) x = x + ASG_SALARY"),
    );
    const outcomes = async (requireAssignment) => {
      const { host, close } = await connect(workspace, { requireAssignment, memoryLimit });
      const options = { host, effectiveDate: "2025-01-31", contexts: { ASSIGNMENT_ID: [1, 9] } };
      const batch = await engine.runBatchAsync(workspace.formula("pay"), {}, options).finally(close);
      return [...batch.column("x").map(String), ...batch.errors.map(({ reason }) => /there is no.*/.exec(reason)[0])];
    };
    assert.deepEqual(await outcomes(false), ["3", "0"]);
    assert.deepEqual(await outcomes(true), ["3", "undefined", "there is no assignment 9"]);
  }
});

test("a formula waits for a function that only a formula which it calls has", async () => {
  const workspace = workspaceOf(
    "functions: { SLOW: { returns: number } }\nassignment_sets: { Some: { formula: PICK } }\nelements: { Pay: { formula: OUTER } }",
    {
      inner: "v = SLOW() RETURN v",
      outer: "CALL_FORMULA('INNER', x < 'v' DEFAULT 0) RETURN x",
      pick: "CALL_FORMULA('INNER', v < 'v' DEFAULT 0) include_flag = 'N' IF v = 5 THEN include_flag = 'Y' RETURN include_flag",
    },
  );
  const functions = { SLOW: async () => 5 };
  const found = await selectAssignments(workspace, "Some", {
    date: "2025-01-31",
    data: { assignments: staff(1, 2) },
    functions,
  });
  assert.deepEqual(found, { members: ["1", "2"], failures: [] });
  assert.deepEqual(payValues(await pay(workspace, staff(1), [entry(1, "Pay")], { set: "Some", functions })), [
    "1 Pay 5",
  ]);
});

test("a program may replace a method of the host with one that reads other contexts", () => {
  const workspace = workspaceOf("globals: { G: { type: number, value: 1 } }", { f: "x = G RETURN x" });
  const global = (_, { ASSIGNMENT_ID }) => ASSIGNMENT_ID;
  assert.equal(workspace.createHost().dependsOnlyOnDate, true);
  for (const host of [{ ...workspace.createHost(), global }, Object.assign(workspace.createHost(), { global })]) {
    const read = (id) => `${engine.run(workspace.formula("f"), {}, { host, contexts: { ASSIGNMENT_ID: id } }).x}`;
    assert.deepEqual([5, 6].map(read), ["5", "6"]);
  }
});

test.run();

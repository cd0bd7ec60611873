import assert from "node:assert/strict";
import { exportPayments, printReport, runPayroll, selectAssignments, validate } from "fastformula/hrms";
import { connect } from "fastformula/node";
import { test } from "uvu";
import { sqliteSource } from "../support/sources.js";
import { gather } from "./support.js";

const DEFINITIONS = `
payrolls: { Monthly: { frequency: monthly, start: 2025-01-01 } }
elements: { Pay: { standard: flat amount, inputs: { Amount: { unit: money, validation: within_salary } } } }
balances: { Net: { dimensions: [ASG_RUN], add: [{ element: Pay }] } }
assignment_sets: { Modest: { criteria: [{ item: asg_salary, operator: <, value: 3 }] } }
reports: { Slip: { layout: "{per_last_name} {pay_pay_value}" } }
payment_files:
  Bank: { balance: Net, payment: { formula: line, fields: [{ name: who, width: 5 }, { name: amount, width: 3 }] } }
`;

const FORMULAS = {
  "formulas/within_salary.ff": `DEFAULT FOR asg_salary IS 0 INPUTS ARE entry_value (text)
    IF TO_NUM(entry_value) > asg_salary THEN formula_status = 'e' ELSE formula_status = 's' RETURN formula_status`,
  "formulas/line.ff": `DEFAULT FOR per_last_name IS ' ' INPUTS ARE payment_amount
    who = per_last_name amount = payment_amount RETURN who, amount`,
};

const ids = Array.from({ length: 300 }, (_, index) => String(index + 1));
const data = {
  people: ids.map((id) => ({ person_id: id, last_name: `P${id}` })),
  assignments: ids.map((id) => ({ assignment_id: id, person_id: id, payroll: "Monthly", salary: id })),
  entries: ids.map((id) => ({ assignment_id: id, element: "Pay", amount: "2" })),
};

const source = sqliteSource();
if (source) {
  test("each use reads a database, with a few queries for all its assignments", async () => {
    const { workspace, database } = await source.create(DEFINITIONS, data, FORMULAS);
    const run = await runPayroll(workspace, { period: "2025-01", data });
    const connection = await connect(workspace, { database });
    const dated = { connection, date: "2025-01-31" };
    const paid = ids.slice(1);
    const statements = await source.countStatements(async () => {
      const refused = (await gather(validate(workspace, dated))).map(({ assignment }) => assignment);
      assert.deepEqual(refused, ["1"]);
      assert.deepEqual((await selectAssignments(workspace, "Modest", dated)).members, ["1", "2"]);
      const pages = await gather(printReport(workspace, "Slip", { connection, run }));
      assert.deepEqual(
        pages.flatMap(({ lines }) => lines),
        paid.map((id) => `P${id} 2`),
      );
      const pieces = [];
      await exportPayments(workspace, "Bank", { connection, run, write: (piece) => pieces.push(piece) });
      assert.equal(pieces.join(""), paid.map((id) => `P${id.padEnd(4)}002\n`).join(""));
    });
    await connection.close();
    assert.ok(statements > 0 && statements < 30, `${statements} statements`);
  });

  test.run();
}

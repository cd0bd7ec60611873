import assert from "node:assert/strict";
import { validate } from "fastformula/hrms";
import { test } from "uvu";
import { engine, gather, rows, workspaceOf } from "./support.js";

const validating = (body, head = "") =>
  `${head} INPUTS ARE entry_value (text) formula_status = 's' ${body} RETURN formula_status, formula_message`;

async function findings(yaml, formulas, data, options = {}) {
  const found = await gather(validate(workspaceOf(yaml, formulas), { engine, data, date: "2025-06-30", ...options }));
  return found.map(({ file, line, severity, code, message }) => `${file}:${line} ${severity} ${code} ${message}`);
}

const PAY = "elements: { Pay: { multiple_entries: true, inputs: { Amount: { unit: money, validation: v } } } }\n";
const amounts = (...values) => ({ entries: values.map((amount) => ({ assignment_id: 1, element: "Pay", amount })) });

test("a message is shown with its row, on success too, and a blank one is not", async () => {
  const v = validating(`formula_message = ' '
    IF TO_NUM(entry_value) > 100 THEN formula_message = 'High,
      but allowed'
    IF TO_NUM(entry_value) > 200 THEN (formula_status = 'e' formula_message = 'Too high')
    IF TO_NUM(entry_value) < 0 THEN formula_status = 'E'`);
  assert.deepEqual(await findings(PAY, { v }, amounts(100, 200.01, null, 200, -1)), [
    "entries:2 error INVALID assignment 1, Pay, Amount 200.01: Too high",
    "entries:4 info VALID assignment 1, Pay, Amount 200: High, but allowed",
    "entries:5 error INVALID assignment 1, Pay, Amount -1: V refuses it",
  ]);
});

test("a formula that fails, or gives another status, refuses only that value", async () => {
  const v = validating("formula_message = '' IF 1 / TO_NUM(entry_value) = 1 THEN formula_status = 'ok'");
  const [failed, odd, ...rest] = await findings(PAY, { v }, amounts(0, 1, 2));
  assert.match(failed, /^entries:1 error DIVIDE_BY_ZERO assignment 1, Pay, Amount 0: V:1:\d+/);
  assert.match(odd, /^entries:2 error BAD_STATUS .* V must return 's' or 'e' in formula_status, and gave 'ok'/);
  assert.deepEqual(rest, []);
});

test("units and bounds hold at the limit and not past it", async () => {
  const yaml = `elements:
  Shift:
    multiple_entries: true
    inputs:
      Hours: { unit: hours, min: 0.5, max: 12 }
      Breaks: { unit: integer }
      Start: { unit: time }
      Day: { unit: date, min: 2025-01-01 }`;
  const entries = rows(`assignment_id,element,hours,breaks,start,day
    1,Shift,0.5,2.0,23:59,2025-01-01
    1,Shift,12,,00:00:30
    1,Shift,0.49,1.5,24:00,2024-12-31
    1,Shift,12.000000000000000000001`);
  assert.deepEqual(
    (await findings(yaml, {}, { entries })).map((line) => line.replace(" error BAD_VALUE assignment 1, Shift,", "")),
    [
      "entries:3 Hours 0.49: the least allowed is 0.5",
      "entries:3 Breaks 1.5: expected a whole number",
      "entries:3 Start 24:00: expected a time such as 08:30",
      "entries:3 Day 2024-12-31: the least allowed is 2025-01-01",
      "entries:4 Hours 12.000000000000000000001: the most allowed is 12",
    ],
  );
});

test("a formula sees its assignment on the nearest day of the entry, and a date as the guide spells it", async () => {
  const yaml = "elements: { Pay: { multiple_entries: true, inputs: { Due: { unit: date, validation: v } } } }";
  const v = validating(
    "formula_message = entry_value + ' ' + asg_grade + TO_TEXT(session_date, ' YYYY-MM-DD')",
    "DEFAULT FOR asg_grade IS 'none'",
  );
  const data = {
    assignments: rows("assignment_id,grade,effective_from,effective_to\n1,A,,2024-12-31\n1,B,2025-01-01\n2,C"),
    entries: rows(`assignment_id,element,due,effective_from,effective_to
      1,Pay,2025-02-03,,2024-03-31
      1,Pay,2025-02-03
      2,Pay,2025-12-25,2026-01-01`),
  };
  assert.deepEqual(
    (await findings(yaml, { v }, data)).map((line) => line.split(": ")[1]),
    ["03-FEB-2025 A 2024-03-31", "03-FEB-2025 B 2025-06-30", "25-DEC-2025 C 2026-01-01"],
  );
});

test("a formula needs no message, has its type's contexts, and refuses what it has no version for", async () => {
  const yaml = `${PAY}business_group_id: 81\nformulas: { V: { file: v.ff, from: 2025-01-01 } }`;
  const v = `INPUTS ARE entry_value (text) formula_status = 'e'
    IF GET_CONTEXT(PERSON_ID, 0) + GET_CONTEXT(BUSINESS_GROUP_ID, 0) = TO_NUM(entry_value) THEN formula_status = 's'
    RETURN formula_status`;
  const data = {
    assignments: rows("assignment_id,person_id\n1,700"),
    entries: rows("assignment_id,element,amount,effective_to\n1,Pay,781,2024-12-31\n1,Pay,781\n1,Pay,81"),
  };
  const [old, wrong, ...rest] = await findings(yaml, { v }, data);
  assert.match(old, /^entries:1 error FORMULA_NOT_FOUND .* V has no version on 2024-12-31/);
  assert.deepEqual([wrong, rest], ["entries:3 error INVALID assignment 1, Pay, Amount 81: V refuses it", []]);
});

test("a formula may wait for a function", async () => {
  const yaml = `${PAY}functions: { LIMIT_OF: { returns: number } }`;
  const v = validating("formula_message = '' IF TO_NUM(entry_value) > LIMIT_OF() THEN formula_status = 'e'");
  const found = await findings(yaml, { v }, amounts(5, 6), { functions: { LIMIT_OF: async () => 5 } });
  assert.deepEqual(found, ["entries:2 error INVALID assignment 1, Pay, Amount 6: V refuses it"]);
});

test("each version of a user table's value is checked by the rule of its own time", async () => {
  const yaml = `globals: { CAP: { type: number, versions: [{ value: 10, to: 2024-12-31 }, { value: 20, from: 2025-01-01 }] } }
tables:
  Dues:
    columns: { Monthly: { type: number, validation: v }, Note: {} }
    rows:
      - { row: Old, to: 2024-12-31, values: { Monthly: 15 } }
      - { row: Old, from: 2025-01-01, values: { Monthly: 15, Note: unchecked } }
      - { row: New, values: { Monthly: 20.5 } }`;
  const v = validating("IF TO_NUM(entry_value) > cap THEN (formula_status = 'e' formula_message = TO_TEXT(cap))");
  assert.deepEqual(
    (await findings(yaml, { v })).map((line) => line.split(" INVALID ")[1]),
    ["Dues, row Old, Monthly 15: 10", "Dues, row New, Monthly 20.5: 20"],
  );
});

test.run();

// A run gives a batch some items as columns. Random formulas must give what they give when they ask the host.

import assert from "node:assert/strict";
import { test } from "uvu";
import { ItemColumns } from "../../../dist/hrms/payroll/chunk/item-columns.js";
import { EFFORT, seededRandom } from "../../support/random.js";
import { entry, pay, staff, workspaceOf } from "./support.js";

const { pick, chance, integer, digits } = seededRandom(62);

const DEFINITIONS = `payrolls: { Monthly: { frequency: monthly, start: 2025-01-01, date_paid: 2 } }
globals:
  RATE: { type: number, value: 0.125 }
  NOUGHT: { type: number, value: 0 }
  LATER: { type: number, value: 1, from: 2030-01-01 }
  WORD: { type: text, value: Active }
  SINCE: { type: date, value: 2024-02-29 }
tables:
  T: { columns: { C: {} }, rows: [{ row: A, values: { C: 2.5 } }, { row: B, values: { C: "1e2" } }, { row: X, values: { C: many } }] }
elements:
  Base: { priority: 1, inputs: { Note: { unit: character }, Size: { unit: number, default: 4 }, Pay Value: { unit: number } } }
  Extra: { priority: 2, multiple_entries: true, inputs: { Size: { unit: number }, Pay Value: { unit: number } } }
  Test: { priority: 3, multiple_entries: true, inputs: { Size: { unit: number }, Pay Value: { unit: number } }, formula: RANDOM }
balances:
  Sum: { dimensions: [ASG_RUN, PER_YTD], default_dimension: PER_YTD, add: [{ element: Base }, { element: Test }], subtract: [{ element: Extra }] }
flexfields: { people: { Score: { type: number } } }`;

const DEFAULTED = [
  "BASE_SIZE_ENTRY_VALUE",
  "EXTRA_PAY_VALUE_ENTRY_VALUE",
  "PAY_PROC_PERIOD_NUMBER",
  "ASG_ASSIGNMENT_SEQUENCE",
  "PER_AGE",
  "PEOPLE_SCORE",
];
const SAFE = [
  ...DEFAULTED,
  ...[
    "RATE",
    "SUM",
    "SUM_ASG_RUN",
    "EXTRA_COUNT",
    "TEST_COUNT",
    "BASE_PROCESSING_PRIORITY",
    "PAY_PERIODS_PER_YEAR",
    "size",
    "7",
  ],
  ...["A", "B"].map((row) => `TO_NUM(GET_TABLE_VALUE('T', 'C', '${row}'))`),
  "DAYS_BETWEEN(PAY_PROC_PERIOD_END_DATE, SINCE)",
  "TO_NUM('-0.50')",
];
const RISKY = [
  "LATER",
  "1 / NOUGHT",
  "EXTRA_SIZE",
  "ASG_HOURS",
  "LENGTH(BASE_NOTE)",
  "LENGTH(PER_LAST_NAME)",
  ...["X", "Y"].map((row) => `TO_NUM(GET_TABLE_VALUE('T', 'C', '${row}'))`),
];

const operand = () => pick(chance(0.05) ? RISKY : SAFE);
const expression = () => `${operand()} ${pick(["+", "-", "*"])} ${operand()}${chance(0.1) ? " / 3" : ""}`;
const condition = () => pick([`${operand()} < ${operand()}`, `${pick(DEFAULTED)} WAS DEFAULTED`, "ASG_STATUS = WORD"]);

function statement(depth) {
  if (depth === 0 || chance(0.4)) return `x = x + ${expression()}`;
  if (chance(0.2))
    return `i${depth} = 0\nWHILE i${depth} < TO_NUM(GET_TABLE_VALUE('T', 'C', 'A')) LOOP (i${depth} = i${depth} + 1\n${statement(depth - 1)})`;
  return `IF ${condition()} THEN (${statement(depth - 1)})\nELSE (${statement(depth - 1)})`;
}

const number = () =>
  chance(0.2) ? null : `${pick(["", "-"])}${digits(chance(0.03) ? 17 : 3)}.${digits(pick([1, 2, 2, 6]))}`;

function company() {
  const assignments = staff(...Array.from({ length: 30 }, (_, id) => `${id}/${integer(1, 20)}`)).map((row) => {
    const effective_to = chance(0.2) ? "2025-01-15" : null;
    return { ...row, effective_to, status: pick(["Active", "Away"]), hours: number(), sequence: number() };
  });
  const entries = assignments.flatMap(({ assignment_id: id }) => [
    ...(chance(0.8) ? [entry(id, "Base", { pay_value: number(), size: number(), note: pick(["abc", null]) })] : []),
    ...Array.from({ length: integer(0, 3) }, () => entry(id, "Extra", { pay_value: number(), size: number() })),
    ...Array.from({ length: integer(0, 2) }, () => entry(id, "Test", { size: number() })),
  ]);
  const details = () => ({
    date_of_birth: pick([null, "1990-01-15", "1990-01-31", "1992-02-29"]),
    score: number(),
    last_name: pick(["Bevan", null]),
  });
  const people = Array.from({ length: pick([19, 20, 20]) }, (_, index) => index + 1).flatMap((person_id) => [
    { person_id, effective_to: "2025-01-20", ...details() },
    { person_id, effective_from: "2025-01-21", ...details() },
  ]);
  return [assignments, entries, { data: { people } }];
}

test("items given as columns bring the results and the failures of those that the host gives", async () => {
  const { prototype } = ItemColumns;
  const real = prototype.for;
  const totals = { paid: 0, failed: 0 };
  for (let round = 0; round < 60 * EFFORT; round++) {
    const defaults = [...DEFAULTED, "size"].map((name) => `DEFAULT FOR ${name} IS ${integer(0, 9)}`);
    const random = [...defaults, "INPUTS ARE size", "x = 0", statement(3), statement(2), "RETURN x"].join("\n");
    const run = [workspaceOf(DEFINITIONS, { random }), ...company()];
    const given = await pay(...run);
    prototype.for = () => ({});
    const asked = await pay(...run).finally(() => Object.assign(prototype, { for: real }));
    assert.deepEqual(given, asked, random);
    totals.paid += given.paid;
    totals.failed += given.failed;
  }
  assert.ok(totals.paid > totals.failed && totals.failed > 0);
});

test.run();

import assert from "node:assert/strict";
import { test } from "uvu";
import { analyse, nearest, readHeading } from "../../dist/compiler/index.js";

const plain = (list) =>
  JSON.parse(JSON.stringify(list, (key, value) => (/^(line|column)$/.test(key) ? undefined : value)));

const SOURCE = `ALIAS asg_salary AS pay
DEFAULT FOR pay IS 0
DEFAULT FOR unused IS 'x'
INPUTS ARE code (text)
table = 'RATES'
rate = GET_TABLE_VALUE(table, 'Hourly', code) || GET_LOOKUP_MEANING('SHIFT', code) || rest
note = ' '
CHANGE_CONTEXTS(AREA = code)
  IF fetch(pay * cap, note, extra) > 0 THEN
    CALL_FORMULA('PRORATE', extra + 1 > 'Amount', > 'Days', net < 'Result' DEFAULT 0)
RETURN Net, rate`;

const catalog = {
  items: { ASG_SALARY: { type: "number", contexts: ["assignment_id"] } },
  globals: { CAP: { type: "number" } },
};
const { inspection, occurrences, statements, decisions, formula } = analyse(SOURCE, { catalog, infer: true });
const given = { inferred: false, typeAssumed: false };
const inferred = { inferred: true, typeAssumed: false };

test("the inspection lists what a formula needs and gives", () => {
  assert.deepEqual(plain(inspection), {
    name: "FORMULA",
    dialect: "fusion",
    inputs: [{ name: "code", type: "text", read: true }],
    outputs: [
      { name: "Net", type: "number" },
      { name: "rate", type: "text" },
    ],
    locals: [
      { name: "table", type: "text" },
      { name: "rate", type: "text" },
      { name: "note", type: "text" },
      { name: "extra", type: "number" },
      { name: "net", type: "number" },
    ],
    items: [
      {
        name: "ASG_SALARY",
        type: "number",
        default: "0",
        read: true,
        aliases: ["pay"],
        contexts: ["ASSIGNMENT_ID"],
        ...given,
      },
      { name: "UNUSED", type: "text", default: "x", read: false, aliases: [], ...inferred },
      { name: "REST", type: "text", read: true, aliases: [], ...inferred },
    ],
    globals: [{ name: "CAP", type: "number", read: true, aliases: [], ...given }],
    contexts: [
      { name: "AREA", type: "text", changed: true, read: false, ...inferred },
      { name: "ASSIGNMENT_ID", type: "number", changed: false, read: true, inferred: false, typeAssumed: true },
    ],
    functions: [
      {
        name: "FETCH",
        arguments: [
          { type: "number", mode: "in" },
          { type: "text", mode: "in", name: "note" },
          { type: "number", mode: "out", name: "extra" },
        ],
        returns: "number",
        mightSet: ["note", "extra"],
        calls: [{ constants: [null, " ", null] }],
        ...inferred,
      },
    ],
    tables: [{ name: "RATES", columns: ["Hourly"], rows: [] }],
    lookups: [{ type: "SHIFT" }],
    formulas: [
      {
        name: "PRORATE",
        inputs: [{ name: "Amount", type: "number" }, { name: "Days" }],
        outputs: [{ name: "Result", type: "number" }],
        calls: [
          {
            inputs: [{ name: "Amount", type: "number" }, { name: "Days" }],
            outputs: [{ name: "Result", type: "number" }],
          },
        ],
      },
    ],
  });
});

test("a name that is declared and never read is not in the bytecode", () => {
  assert.ok(!formula.bytecode.variables.some(({ name }) => name === "UNUSED"));
});

test("occurrences give each name's place and meaning", () => {
  assert.deepEqual(
    occurrences.filter(({ line }) => line === 9).map(({ column, length, kind, name }) => [column, length, kind, name]),
    [
      [6, 5, "function", "FETCH"],
      [12, 3, "item", "ASG_SALARY"],
      [18, 3, "global", "CAP"],
      [23, 4, "local", "note"],
      [29, 5, "local", "extra"],
    ],
  );
});

test("statements and decisions are listed by place", () => {
  assert.deepEqual(
    statements.map(({ line }) => line),
    [5, 6, 7, 8, 10, 11],
  );
  assert.deepEqual(decisions, [{ line: 9, column: 3 }]);
});

test("a formula with errors is described as far as it could be read", () => {
  const broken = analyse("INPUTS ARE hours\npay = hours *\nRETURN pay");
  assert.equal(broken.formula, undefined);
  assert.deepEqual(
    plain(broken.inspection.inputs).map(({ name }) => name),
    ["hours"],
  );
});

test("the heading and near matches are available alone", () => {
  assert.deepEqual(readHeading("/* Formula Name: Bonus */ not a formula"), { name: "Bonus", type: undefined });
  assert.deepEqual(
    ["huors", "HOURS", "days"].map((name) => nearest(name, ["rate", "Hours"])),
    ["Hours", "Hours", undefined],
  );
});

test.run();

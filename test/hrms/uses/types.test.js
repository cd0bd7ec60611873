import assert from "node:assert/strict";
import { check } from "fastformula";
import { test } from "uvu";
import { errorOf } from "../../support/engine.js";
import { workspaceOf } from "./support.js";

const ELEMENTS = "elements: { Pay: { inputs: { Hours: { unit: hours, max: 9 }, Rate: { unit: money } } } }\n";
const STATUS = "formula_status = 's' RETURN formula_status";
const VALIDATES = "INPUTS ARE entry_value (text)";
const TABLE = "x = GET_TABLE_VALUE('t', 'c', 'r')";

function errors(type, source, yaml = "") {
  const { catalog } = workspaceOf(ELEMENTS + yaml);
  const found = check(`/* Formula Type: ${type} */ ${source}`, { catalog });
  return found.filter(({ severity }) => severity === "error");
}

const codes = (...args) => errors(...args).map(({ code }) => code);

for (const [type, good, bad] of [
  ["Oracle Payroll", `INPUTS ARE a, b (date) ${TABLE} RETURN x, a`, {}],
  [
    "Element Skip",
    "INPUTS ARE a, b skip_flag = 'n' RETURN skip_flag",
    {
      CONTRACT_OUTPUT: [
        "x = 'y' RETURN",
        "skip_flag = 1 RETURN skip_flag",
        "skip_flag = 'y' x = 1 RETURN skip_flag, x",
      ],
    },
  ],
  [
    "Element Input Validation",
    `${VALIDATES} ${TABLE} formula_message = 'Fine' ${STATUS}, formula_message`,
    {
      CONTRACT_INPUT: [STATUS, `INPUTS ARE entry_value ${STATUS}`, `${VALIDATES}, rate ${STATUS}`],
      CONTRACT_OUTPUT: [
        `${VALIDATES} formula_message = 'x' RETURN formula_message`,
        `${VALIDATES} pay_value = 1 ${STATUS}, pay_value`,
        `${VALIDATES} formula_message = 1 ${STATUS}, formula_message`,
      ],
    },
  ],
  [
    "User Table Validation",
    `${VALIDATES} ${STATUS}`,
    {
      FORBIDDEN_FUNCTION: [`${VALIDATES} ${TABLE} ${STATUS}`],
      MISSING_CONTEXT: [`${VALIDATES} x = pay_count ${STATUS}`],
    },
  ],
  [
    "Assignment Set",
    "include_flag = TO_TEXT(pay_count) RETURN include_flag",
    { CONTRACT_INPUT: ["INPUTS ARE a include_flag = 'Y' RETURN include_flag"], CONTRACT_OUTPUT: ["RETURN"] },
  ],
  [
    "QuickPaint",
    "line01 = TO_TEXT(pay_count) other = '' RETURN line01, other",
    {
      FORBIDDEN_FUNCTION: [`${TABLE} RETURN x`],
      CONTRACT_OUTPUT: ["x = 1 RETURN x"],
      CONTRACT_INPUT: ["INPUTS ARE a"],
    },
  ],
  [
    "Magnetic Tape",
    `INPUTS ARE payment_amount, date_paid (date) ${TABLE} y = payment_amount RETURN x, y`,
    {
      CONTRACT_INPUT: ["INPUTS ARE amount", "INPUTS ARE date_paid"],
      CONTRACT_OUTPUT: ["error_message = 1 RETURN error_message"],
    },
  ],
]) {
  test(`the contract of ${type}`, () => {
    assert.deepEqual(codes(type, good), []);
    for (const [code, sources] of Object.entries(bad)) {
      for (const source of sources) assert.deepEqual(codes(type, source), [code], source);
    }
  });
}

test("an error names the context that an item or a function lacks", () => {
  const [item] = errors("User Table Validation", `${VALIDATES} x = pay_count ${STATUS}`);
  assert.match(item.message, /pay_count.*ASSIGNMENT_ID/i);
  const yaml = "functions: { RUN_TOTAL: { returns: text, contexts: [PAYROLL_ACTION_ID] } }";
  assert.match(errors("QuickPaint", "x = RUN_TOTAL() RETURN x", yaml)[0].message, /RUN_TOTAL.*PAYROLL_ACTION_ID/);
  assert.deepEqual(codes("Oracle Payroll", "x = RUN_TOTAL() RETURN x", yaml), []);
});

test("contracts bind only in a workspace, which may drop ours, replace them and add its own", () => {
  const source = "x = 1 RETURN x";
  assert.deepEqual(check(`/* Formula Type: QuickPaint */ ${source}`), []);
  assert.deepEqual(codes("quickpaint", source), ["CONTRACT_OUTPUT"]);
  assert.deepEqual(codes("QuickPaint", source, "drop_formula_types: [quickpaint]"), []);
  assert.deepEqual(codes("QuickPaint", source, "formula_types: { QuickPaint: { other_outputs: number } }"), []);
  assert.deepEqual(codes("Global Absence Accrual", source), []);
  const own = `formula_types:
  Accrual:
    inputs: { days: { type: number, required: true } }
    outputs: { accrual: { type: number, required: true } }
    contexts: [PERSON_ID]
    forbidden_functions: [round]`;
  assert.deepEqual(codes("Accrual", "INPUTS ARE days accrual = days RETURN accrual", own), []);
  assert.deepEqual(codes("Accrual", "x = ROUND(pay_count) RETURN x", own).sort(), [
    ...["CONTRACT_INPUT", "CONTRACT_OUTPUT", "CONTRACT_OUTPUT"],
    ...["FORBIDDEN_FUNCTION", "MISSING_CONTEXT"],
  ]);
  assert.throws(() => workspaceOf("drop_formula_types: [QuickPain]"), /did you mean QuickPaint/);
  assert.throws(() => workspaceOf("formula_types: { A: { contexts: [PERSONID] } }"), /did you mean PERSON_ID/);
});

test("the type comes from the definition, else from the header, else from the use", () => {
  const typeOf = (yaml, header) => workspaceOf(yaml, { f: `${header} x = 'a' RETURN x` }).formula("f").versions[0].type;
  const header = "/* Formula Type: oracle payroll */";
  assert.equal(typeOf("formulas: { F: { file: f.ff, type: Magnetic Tape } }", header), "Magnetic Tape");
  assert.equal(typeOf("", header), "Oracle Payroll");
  assert.equal(typeOf("reports: { R: { formula: f } }", ""), "QuickPaint");
  assert.throws(() => typeOf("reports: { R: { formula: f } }", header), /needs a formula of the type QuickPaint/);
  assert.throws(() => typeOf("reports: { R: { formula: g } }", ""), /there is no formula g/);
});

test("a validation formula may not read its element's other values", () => {
  const yaml = `elements:
  Pay: { inputs: { Hours: { unit: hours, validation: v }, Rate: { unit: money, max: 50 } } }
  Other: { inputs: { Rate: { unit: money } } }`;
  const reading = (item) => () =>
    workspaceOf(yaml, { v: `DEFAULT FOR ${item} IS 0 ${VALIDATES} x = ${item} ${STATUS}` }).formula("v");
  for (const item of ["pay_rate", "pay_rate_entry_value", "pay_pay_value"]) {
    const [{ message, hint }] = errorOf(reading(item)).diagnostics.filter(({ severity }) => severity === "error");
    assert.match(`${message} ${hint}`, /validates Hours of Pay, so it may not read that element's other values/, item);
  }
  for (const item of ["pay_hours", "pay_rate_max", "other_rate"]) assert.ok(reading(item)(), item);
});

test.run();

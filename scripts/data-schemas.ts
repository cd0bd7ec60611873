// The JSON Schemas of data files and test files, for editors. They describe the keys, and leave the values to the readers,
// since what a value may be depends on the formula.

import { SECTIONS } from "../authoring/scenario/read-scenario.js";
import { FREQUENCIES } from "../authoring/simulate/frequencies.js";
import { CASE_KEYS, SHARED_KEYS } from "../authoring/testing/read-tests.js";
import { DIALECT_NAMES } from "../runtime/format/dialects.js";
import { TYPES } from "../runtime/format/types.js";

type Parts = Readonly<Record<string, object>>;

const DRAFT = "http://json-schema.org/draft-07/schema#";

const single = (description: string) => ({ description, type: ["string", "number", "null"] });
const mapping = (description: string, more = {}) => ({ description, type: ["object", "null"], ...more });
const choice = (description: string, choices: readonly string[]) => ({ description, enum: choices });

function describing(keys: readonly string[], parts: Parts): Parts {
  return Object.fromEntries(keys.map((key) => [key, parts[key] ?? {}]));
}

/** Any other key is the name of an input, an item or a context. */
const DATA = mapping("Values for a formula.", {
  properties: describing(SECTIONS, {
    version: single("The format's version, which is 1."),
    date: single("The effective date, like 2026-01-31."),
    system_date: single("What SYSDATE gives."),
    inputs: mapping("The formula's inputs, by name."),
    contexts: mapping("Contexts, such as ASSIGNMENT_ID, by name."),
    items: mapping("Database items and globals. Each has a value, or cases with when, from, to and value."),
    tables: mapping("User tables: by table, then column, then row."),
    lookups: mapping("Meanings: by lookup type, then code."),
    messages: mapping("Messages: by application, then name."),
    functions: mapping("Stand-ins for functions. Each has a result, or cases with args, when, returns and out."),
    formulas: mapping("Stand-ins for called formulas. Each has outputs, or cases with inputs, when and returns."),
    types: mapping("The types that the formula does not show.", {
      additionalProperties: { enum: [...TYPES, ...TYPES.map((type) => type.toUpperCase())] },
    }),
    value_sets: { description: "By code. Each has a value, cases with parameters and value, or a table." },
    rule_parameters: { description: "A time rule's parameters, by name." },
    plan_balances: { description: "Absence plans' balances, by the plan's name." },
    accrual_plan: { description: "The plan that simulate drives an accrual formula with." },
  }),
});

const TEST_PARTS: Parts = {
  name: single("What the case shows."),
  formula: single("The formula's file or name, if the test file is not named after it."),
  dialect: choice("Otherwise the formula's own.", DIALECT_NAMES),
  data: single("A data file, which given lies over."),
  assignment: single("The assignment whose data the workspace gives."),
  given: DATA,
  expect: { description: "Outputs by name, or what a simulation must give." },
  error: single("The code of the error that the run must fail with."),
  table: single("A CSV file or a workbook, with a case in each row."),
  columns: mapping("The heading of each name whose column is called something else."),
  sheet: single("Which of the workbook's sheets."),
  decimal: choice("The table's decimal mark.", ["point", "comma"]),
  date_order: choice("The order of the table's dates.", ["dmy", "mdy"]),
  simulate: mapping("Drives the formula as Oracle would: over an input file, or from one day to another.", {
    properties: { frequency: choice("The length of an accrual period.", Object.keys(FREQUENCIES)) },
  }),
};

export const DATA_SCHEMA = { $schema: DRAFT, title: "fastformula data file", ...DATA };

export const TEST_SCHEMA = {
  $schema: DRAFT,
  title: "fastformula test file",
  type: "object",
  required: ["cases"],
  additionalProperties: false,
  properties: {
    version: single("The format's version, which is 1."),
    ...describing(SHARED_KEYS, TEST_PARTS),
    cases: {
      description: "Each has expect, error or table.",
      type: "array",
      minItems: 1,
      items: { type: "object", additionalProperties: false, properties: describing(CASE_KEYS, TEST_PARTS) },
    },
  },
};

// A company in which everything has a name that JavaScript's objects already have.

export const ODD_DEFINITIONS = `
formulas: { __proto__: { file: a.ff } }
contexts: { constructor: { type: text }, __proto__: { type: text } }
functions:
  constructor: { returns: text, contexts: [constructor] }
  toString: { returns: text }
messages: { __proto__: { constructor: said } }
elements: { __proto__: { inputs: { constructor: { unit: money }, __proto__: { unit: money } } } }
balances: { constructor: { dimensions: [__proto__] } }
dimensions: { __proto__: { level: person, reset: 2020-01-01 } }
payrolls: { __proto__: { frequency: weekly, start: 2026-01-01 } }
grade_rates: { __proto__: }
pay_scale_rates: { constructor: }
absence_types: { valueOf: }
flexfields:
  people: { __proto__: { type: number } }
  jobs: { constructor: { type: number } }
  assignments: { constructor: { type: number } }
`;

export const ODD_FILES = {
  "a.ff": "a = 1 RETURN a",
  "constructor.ff": "b = 2 RETURN b",
  "functions.mjs": "export const constructor = (context) => 'called ' + context + ' ';",
};

const PROTO = "__proto__";
const own = { assignment_id: PROTO };

export const ODD_DATA = {
  assignments: [
    { ...own, person_id: "constructor", payroll: PROTO, grade: PROTO, job: PROTO, spine_point: "toString" },
  ],
  people: [{ person_id: "constructor", [PROTO]: "1" }],
  jobs: [{ job: PROTO, constructor: "2" }],
  entries: [{ ...own, element: PROTO, constructor: "3", [PROTO]: "4" }],
  balances: [{ ...own, balance: "constructor", dimension: PROTO, value: "5" }],
  grade_rates: [{ grade: PROTO, rate: PROTO, value: "6" }],
  pay_scale_rates: [{ spine_point: "toString", rate: "constructor", value: "7" }],
  absences: [{ ...own, absence_type: "valueOf", start_date: "2026-01-01", duration: "8" }],
};

/** The last has no column, so it takes its default. */
export const ODD_VALUES = {
  '"PEOPLE___PROTO__"': 1,
  JOBS_CONSTRUCTOR: 2,
  '"__PROTO___CONSTRUCTOR"': 3,
  '"__PROTO_____PROTO__"': 4,
  '"CONSTRUCTOR___PROTO__"': 5,
  '"GRADE___PROTO___VALUE"': 6,
  SPINE_CONSTRUCTOR_VALUE: 7,
  VALUEOF_CUM_BALANCE: 8,
  PAY_PERIODS_PER_YEAR: 52,
  ASSIGNMENTS_CONSTRUCTOR: -1,
};

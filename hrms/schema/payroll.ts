// The definitions that a payroll is made of: elements, balances, their dimensions, and payrolls.

import {
  day,
  described,
  description,
  fields,
  flag,
  integer,
  listOf,
  name,
  named,
  number,
  oneOf,
  optional,
  span,
  text,
} from "./parts.js";

export const inputValue = fields({
  description,
  unit: oneOf("money", "number", "integer", "hours", "character", "date", "time"),
  default: optional("The value of an entry that gives none.", text),
  min: optional("The least value allowed.", text),
  max: optional("The greatest value allowed.", text),
  validation: optional("An Element Input Validation formula that checks each value entered.", name),
});

const resultRule = fields({
  rule: oneOf("direct", "indirect", "information", "warning", "fatal", "stop", "update", "ignore"),
  element: optional(
    "For indirect: the later element that gets an entry. For stop or update: one other than this.",
    name,
  ),
  input: optional("For direct, indirect or update: the input value that it sets, if not Pay Value.", name),
});

export const element = fields({
  description,
  reporting_name: optional("Its name on a payslip, if not its own.", text),
  classification: optional("Such as Earnings or Voluntary Deductions.", text),
  benefit_classification: optional("Such as Medical.", text),
  priority: optional("Elements with lower numbers are processed first.", integer),
  recurring: optional("Whether an entry lasts beyond its first period, as it does by default.", flag),
  multiple_entries: optional("Whether an assignment may have several entries at once.", flag),
  closed_for_entry: optional("Whether its entries may no longer change.", flag),
  standard_link: optional("Whether every eligible assignment has it.", flag),
  costable_type: optional("How it is costed.", oneOf("not costed", "costed", "fixed costed", "distributed")),
  input_currency: optional("If not the workspace's currency.", name),
  output_currency: optional("If not the workspace's currency.", name),
  qualifying_age: optional("The age from which an employee qualifies.", number),
  length_of_service: optional("The service after which an employee qualifies.", number),
  qualifying_units: optional("The units of length_of_service.", oneOf("hours", "days", "weeks", "months", "years")),
  ...span,
  inputs: optional("Up to 15 input values. Every element also has Pay Value.", named(inputValue)),
  standard: optional(
    "Gives it the input values and the formula of a standard earning or deduction.",
    oneOf("flat amount", "hours times rate", "percentage"),
  ),
  percentage_of: optional("For a standard percentage: the item of a balance, such as GROSS_PAY_ASG_RUN.", name),
  skip: optional("An Element Skip formula, which runs before each entry is processed.", name),
  formula: optional("The Oracle Payroll formula that fires for each entry.", name),
  formula_by_status: optional("Assignment statuses, each with the formula that fires instead.", named(name)),
  proration: optional(
    "Pays each stretch of a period its share, by all its days or by those from Monday to Friday.",
    oneOf("calendar days", "working days"),
  ),
  proration_formula: optional("In place of proration: a Payroll Run Proration formula, run for each stretch.", name),
  run_again: optional("Whether a supplementary run processes its recurring entries again, as tax needs.", flag),
  results: optional("What becomes of each name that its formulas return.", named(resultRule)),
});

const feed = fields({
  element: optional("One element.", name),
  classification: optional("Every element of this classification.", name),
  input: optional("The input value that feeds, if not Pay Value.", name),
});

export const balance = fields({
  description,
  dimensions: described("ASG_ or PER_ with RUN, PTD, MTD, QTD, YTD or ITD, or dimensions of your own.", listOf(name)),
  default_dimension: optional("The dimension that the balance's bare name reads.", name),
  add: optional("The run results that add to it.", listOf(feed)),
  subtract: optional("The run results that are taken from it.", listOf(feed)),
});

export const dimension = fields({
  description,
  level: oneOf("assignment", "person"),
  reset: described("A day on which it starts again from zero.", day),
  every_months: optional("The months between resets. Left out, it is reset once.", integer),
});

const offset = (what: string) => optional(`Days from the end of a period to ${what}; negative for earlier.`, integer);

export const payroll = fields({
  description,
  frequency: oneOf("weekly", "two-weekly", "four-weekly", "twice-monthly", "monthly"),
  start: optional("The first day of its first period. Left out, periods come from the table payroll_periods.", day),
  date_paid: offset("pay day"),
  pay_day: optional(
    "For a monthly payroll, in place of date_paid: the day of the month. 31 is always the last.",
    integer,
  ),
  pay_month: optional(
    "Whether pay_day is in the month in which a period ends (the default) or the next.",
    oneOf("same", "next"),
  ),
  cut_off_date: offset("the cut-off"),
  direct_deposit_date: offset("the direct deposit"),
  pay_advice_date: offset("the pay advice"),
});

export const assignmentStatus = fields({
  description,
  ends_pay: optional("Whether an assignment is paid nothing for its days in this status.", flag),
});

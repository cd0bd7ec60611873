// The guide's GB functions, each with its signature and how it reads a workspace. The signatures are assumed.

import type { FunctionDefinition, ParameterDefinition } from "../../runtime/catalog.js";
import type { ScalarType } from "../../runtime/format/types.js";
import { FormulaDate } from "../../runtime/values/date.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import type { Input } from "../../runtime/values/value.js";
import { type Definitions, suggestFrom } from "../definitions/definitions.js";
import { notFound } from "../definitions/texts.js";
import { BY_ASSIGNMENT, type ItemContext } from "../items/context.js";
import { itemName } from "../names.js";
import { plain } from "../tables/cells.js";
import { directorWeeks, runDate, taxYearEnd, taxYearStart, workingDayBy } from "./calendar.js";
import { carBenefit, carPayments } from "./cars.js";
import { contractedOutRate, hasValue, rangeByLabel, valueByLabel } from "./tables.js";

export interface GbFunction extends FunctionDefinition {
  /** It may be started several times, as an item's read may. No argument is null. */
  read(context: ItemContext, ...args: never[]): Input;
}

/** Ours, and Oracle's names for the same five. */
const PERIOD_TYPES = new Set([
  ...["WEEKLY", "TWO_WEEKLY", "FOUR_WEEKLY", "TWICE_MONTHLY", "MONTHLY"],
  ...["WEEK", "BI_WEEK", "LUNAR_MONTH", "SEMI_MONTH", "CALENDAR_MONTH"],
]);

const NIABLE_PAY = "NIable Pay";

const takes = (type: ScalarType, ...names: string[]): ParameterDefinition[] => names.map((name) => ({ name, type }));
const mayTake = (type: ScalarType, name: string): ParameterDefinition[] => [{ name, type, optional: true }];
const flag = (isSo: boolean) => (isSo ? "Y" : "N");

const FUNCTIONS: Readonly<Record<string, GbFunction>> = {
  CLASS1A_YTD: {
    description: "The benefit of the assignment's cars in the tax year so far",
    returns: "number",
    contexts: BY_ASSIGNMENT,
    read: carBenefit,
  },
  COUNT_ASSIGNMENTS: {
    description: "How many assignments the person has as an employee",
    returns: "number",
    contexts: BY_ASSIGNMENT,
    read(context) {
      const own = context.assignment();
      const all = own.person_id ? context.assignmentsOf(own.person_id) : [own];
      return all.filter(({ type }) => !/^a(pplicant)?$/i.test(type ?? "")).length;
    },
  },
  DIRECTOR_WEEKS: {
    description: "The weeks of the tax year from the person's appointment as a director",
    returns: "number",
    contexts: BY_ASSIGNMENT,
    read: weeksAsDirector,
  },
  GET_BACS_PROCESS_DATE: {
    description: "The working day before a payment is paid",
    returns: "date",
    parameters: takes("date", "date_paid"),
    read: (context, paid: FormulaDate) => workingDayBy(context, paid.addDays(-1)),
  },
  NI_ABLE_DIR_YTD: {
    description: "A director's NIable pay in the tax year, over all their assignments",
    returns: "number",
    parameters: mayTake("text", "balance"),
    contexts: BY_ASSIGNMENT,
    read: (context, balance?: string) => (weeksAsDirector(context) > 0 ? niablePay(context, "PER_YTD", balance) : 0),
  },
  NI_ABLE_PER_PTD: {
    description: "The person's NIable pay in the period, over all their assignments",
    returns: "number",
    parameters: mayTake("text", "balance"),
    contexts: BY_ASSIGNMENT,
    read: (context, balance?: string) => niablePay(context, "PER_PTD", balance),
  },
  NI_CO_RATE_FROM_CI_RATE: {
    description: "The contracted-out rate that goes with a contracted-in rate",
    returns: "number",
    parameters: takes("number", "ci_rate"),
    read: contractedOutRate,
  },
  PAYMENT_YTD: {
    description: "What the employee owes for private use of the assignment's cars in the tax year so far",
    returns: "number",
    contexts: BY_ASSIGNMENT,
    read: carPayments,
  },
  PERIOD_TYPE_CHECK: {
    description: "Y if a payroll can have periods of this type, else N",
    returns: "text",
    parameters: takes("text", "period_type"),
    read: (_, type: string) => flag(PERIOD_TYPES.has(itemName(type))),
  },
  SESSION_DATE: { description: "The effective date", returns: "date", read: runDate },
  UK_TAX_YR_END: {
    description: "The 5 April that ends the tax year of a date, or of the effective date",
    returns: "date",
    parameters: mayTake("date", "date"),
    read: (context, date?: FormulaDate) => taxYearEnd(date ?? runDate(context)),
  },
  UK_TAX_YR_START: {
    description: "The 6 April that starts the tax year of a date, or of the effective date",
    returns: "date",
    parameters: mayTake("date", "date"),
    read: (context, date?: FormulaDate) => taxYearStart(date ?? runDate(context)),
  },
  USER_RANGE_BY_LABEL: {
    description: "The lower bound of the range that has a label",
    returns: "number",
    parameters: takes("text", "table", "label"),
    read: rangeByLabel,
  },
  USER_VALUE_BY_LABEL: {
    description: "A column's value in the row that has a label",
    returns: "text",
    parameters: takes("text", "table", "column", "label"),
    read: valueByLabel,
  },
  VALIDATE_BACS_DATE: {
    description: "The date if it is a working day, else the last working day before it",
    returns: "date",
    parameters: takes("date", "date"),
    read: workingDayBy,
  },
  VALIDATE_USER_VALUE: {
    description: "Y if a column of a user table holds the value, else N",
    returns: "text",
    parameters: takes("text", "table", "column", "value"),
    read: (context, table: string, column: string, value: string) => flag(hasValue(context, table, column, value)),
  },
};

/** None unless the legislation is GB. A function of the workspace takes the place of one with its name or alias. */
export function readGbFunctions({ settings, functions }: Definitions): Map<string, GbFunction> {
  if (settings.legislation?.toUpperCase() !== "GB" || settings.release_11 === false) return new Map();
  const own = functions.values().flatMap(({ name, alias }) => [name.toUpperCase(), alias?.toUpperCase()]);
  return new Map(Object.entries(FUNCTIONS).filter(([name]) => !own.includes(name)));
}

/** As with a built-in, a null argument gives null. */
export function callGbFunction({ read }: GbFunction, context: ItemContext, args: readonly Input[]): Input {
  return args.includes(null) ? null : read(context, ...(args as never[]));
}

function weeksAsDirector(context: ItemContext): number {
  const appointed = context.person()?.director_from;
  if (!appointed) return 0;
  return directorWeeks(FormulaDate.from(plain(appointed, "date", "people.director_from")), runDate(context));
}

function niablePay(context: ItemContext, dimensionName: string, name = NIABLE_PAY): Decimal {
  const { balances } = context.model;
  const balance = balances.get(name);
  if (!balance) throw notFound(`there is no balance '${name}'`, suggestFrom(balances, name));
  const dimension = balance.dimensions.get(dimensionName);
  if (!dimension) throw notFound(`the balance ${balance.name} needs the dimension ${dimensionName}`);
  return context.balance(balance, dimension);
}

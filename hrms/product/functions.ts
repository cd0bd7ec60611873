// The functions that Oracle's applications give to formulas, beyond the language's built-ins, as one table.
//
// They are not built-ins, because a program or a data file may supply any of these names itself, with any signature. So
// they come last, both times that they matter. In compiling, a signature here is used only if nobody else has the name
// (signatures.ts). In running, a function here answers only if no other host does (host.ts).
//
// A function with no `run` needs data that only Oracle has. Its signature is known, and a stand-in gives its result.

import type { FunctionDefinition, ParameterDefinition } from "../../runtime/catalog.js";
import type { ScalarType } from "../../runtime/format/types.js";
import * as calculate from "./calculations.js";
import * as services from "./services.js";

export interface ProductFunction extends FunctionDefinition {
  readonly name: string;
  readonly parameters: readonly ParameterDefinition[];
  readonly description: string;
  /** Absent if Oracle's manuals confirm it. What is only `reported` by practitioners, or `assumed`, is never an error. */
  readonly doubt?: "reported" | "assumed";
  /** It is E-Business Suite's, and not Fusion's. */
  readonly ebs?: boolean;
  readonly run?: services.Implementation;
  /** It runs whatever its arguments, since a log or an error must not be lost over a variant that we do not know. */
  readonly takesAnything?: boolean;
  /** It uses the run's working storage, or runs a formula, so no two rows of a batch can share a host. */
  readonly needsRun?: boolean;
  /** The named values that it leaves for `GET_NUMBER`, `GET_DATE` and `GET_TEXT`. */
  readonly sets?: Readonly<Record<string, ScalarType>>;
}

type Details = Partial<ProductFunction>;

/** Reads `NAME(a text, out b date, c number?) number`, where `?` marks an optional parameter and `...` a repeated one. */
function declare(signature: string, description: string, details: Details = {}): ProductFunction {
  const [name, list, returns] = signature.split(/\(|\) /);
  const parameters = [...list.matchAll(/(out )?(\w+) (number|text|date)(\?|\.\.\.)?/g)].map(
    ([, out, name, type, mark]) => ({
      name,
      type: type as ScalarType,
      ...(out && { mode: "out" as const }),
      ...(mark && { optional: true, continuing: mark === "..." }),
    }),
  );
  return { name, parameters, returns: returns as ScalarType, description, ...details };
}

const REPORTED = { doubt: "reported" } as const;
const ASSUMED = { doubt: "assumed" } as const;
const EBS = { doubt: "assumed", ebs: true } as const;
const LOG = { run: services.log, takesAnything: true };
const RAISE = { run: services.raise, takesAnything: true };
const SUFFIXES = { NUM: "number", TEXT: "text", DATE: "date" } as const;
const RANGE = "from date, to date";
const ABSENCE_FILTER = `person_id number, ${["type", "category", "reason"].map((kind) => `include_${kind}_id number, exclude_${kind}_id number`).join(", ")}, ${RANGE}`;
const ACCRUAL_RANGE = "calculation_date date, start_date date";

// biome-ignore format: a row for each function
export const PRODUCT_GROUPS: Readonly<Record<string, readonly ProductFunction[]>> = {
  Logs: [
    declare("ADD_RLOG(ffs_id number, rule_id number, message text) number", "Writes to a time rule's log. Gives 0.", { ...REPORTED, ...LOG }),
    declare("ADD_RLOG(ffs_id number, message text) number", "The same.", { ...REPORTED, ...LOG }),
    declare("ADD_LOG(ffs_id number, message text) number", "Writes to the current rule's log. Gives 0.", { ...REPORTED, ...LOG }),
    declare("SET_LOG(message text) number", "Writes a line of log. Gives 0.", { ...ASSUMED, ...LOG }),
    declare("PUT_MESSAGE(message text) number", "A message for the end of an accrual. Here it is logged. Gives 0.", { ...EBS, ...LOG }),
  ],
  Errors: [
    declare("RAISE_ERROR(ffs_id number, rule_id number, message text) number", "Ends the run with `RAISED_ERROR` and this message.", { ...REPORTED, ...RAISE }),
    declare("RAISE_ERROR(application_id number, message_name text) number", "The same, with the application's message, or else with its name.", { ...EBS, run: services.raiseMessage }),
    declare("PAY_LOG_ERROR(message text, more text...) number", "Ends the run with `RAISED_ERROR` and these texts.", { ...ASSUMED, ...RAISE }),
  ],
  "Storage for time rules": Object.entries(SUFFIXES).flatMap(([suffix, type]) => [
    declare(`SET_WRK_${suffix}(ffs_id number, name text, seq number, value ${type}) number`, `Stores a ${type}. Gives 0.`, { run: services.store(type), needsRun: true }),
    declare(`GET_WRK_${suffix}(ffs_id number, name text, seq number, default ${type}) ${type}`, `The stored ${type}, or the default.`, { run: services.recall(type), needsRun: true }),
  ]),
  "Running a formula": [
    declare("CALL_FORMULA(name text) number", "Runs a formula once, with the same contexts and named values. Gives 0. Fusion's statement of this name is another thing.", { ...EBS, run: services.callFormula, needsRun: true }),
    declare("LOOP_CONTROL(name text) number", "Runs a formula in the same way until it returns `continue_processing_flag` as `N`. Gives 0.", { ...EBS, run: services.loopControl, needsRun: true }),
  ],
  Calculations: [
    declare("GET_DATE_DAY_OF_WEEK(day date) text", "`MON`, `TUE` and so on.", { ...REPORTED, run: services.pure(calculate.dayOfWeek) }),
    declare("TIME_HHMM_TO_DEC(time number) number", "Hours and minutes as decimal hours: 745 gives 7.75.", { ...ASSUMED, run: services.pure(calculate.decimalHours) }),
    declare(`IS_DATE_BETWEEN(day date, ${RANGE}) text`, "`Y` or `N`. Both ends count.", { ...ASSUMED, run: services.pure(calculate.isBetween) }),
    declare("GET_MSG_ATTRIBUTE(attribute text) text", "A prefix that ties a message to a field. Oracle's form is unknown; ours is the name, a colon and a space.", { ...REPORTED, run: services.pure((name: string) => `${name}: `) }),
    declare(`GET_WORKING_DAYS(${RANGE}) number`, "The count of Mondays to Fridays, with both ends.", { ...EBS, run: services.pure(calculate.workingDays) }),
    declare(`CALCULATE_HOURS_WORKED(hours number, ${RANGE}, frequency text) number`, "The hours in the range for one who works `hours` a week, month or year: `W`, `M` or `Y`. Periods start at `from`, and part of one counts by its share of Mondays to Fridays.", { ...EBS, run: services.pure(calculate.hoursWorked) }),
    declare("CONVERT(text text, to_charset text, from_charset text?) text", "For `US7ASCII`, drops accents and writes `?` for any other character beyond ASCII. For `WE8ISO8859P1`, does the like with `¿`. Other sets leave the text as it is.", { ...EBS, run: services.pure(calculate.convert) }),
    declare("GET_PERIOD_DATES(day date, unit text, base_date date, count number) number", "Lays periods of `count` days, weeks or months (`D`, `W`, `M`) end to end from `base_date`, and finds the one that holds the day. Gives 0.", { ...EBS, run: services.periodDates, needsRun: true, sets: { PERIOD_START_DATE: "date", PERIOD_END_DATE: "date" } }),
  ],
  "With a default": [
    declare("GET_RVALUE_NUMBER(rule_id number, name text, default number) number", "A parameter of a time rule, from `rule_parameters`.", { run: services.ruleParameter("number") }),
    declare("GET_RVALUE_TEXT(rule_id number, name text, default text) text", "The same.", { run: services.ruleParameter("text") }),
    declare("GET_RVALUE_DATE(rule_id number, name text, default date) date", "The same.", { ...ASSUMED, run: services.ruleParameter("date") }),
    declare("GET_HDR_TEXT(rule_id number, name text, default text) text", "A field of the rule's header, such as `RUN_SUMMATION_LEVEL`, also from `rule_parameters`.", { ...REPORTED, run: services.ruleParameter("text") }),
    declare("GET_HDR_NUM(rule_id number, name text, default number) number", "The same.", { ...ASSUMED, run: services.ruleParameter("number") }),
    declare("GET_RATE(from_currency text, to_currency text, rate_type text, default number?) number", "An exchange rate on the effective date, from a stand-in. With neither that nor a default, it has no result.", { run: services.exchangeRate }),
  ],
  "With a section of the data file": [
    declare("GET_VALUE_SET(code text, parameters text) text", "The first value of a value set's query, or null, from `value_sets`.", { ...REPORTED, run: services.valueSet }),
    declare("GET_PLAN_BALANCE(plan text) number", "An absence plan's balance on the effective date, from `plan_balances`.", { run: services.planBalance }),
    declare("GET_OUTPUT_MSG(application text, message_name text) text", "A message's text, from `messages`. An unknown name fails.", { ...REPORTED, run: services.message }),
    declare("GET_OUTPUT_MSG1(application text, message_name text, token text, value text) text", "The same, with a token filled in.", { ...ASSUMED, run: services.message }),
    declare("GET_OUTPUT_MSG2(application text, message_name text, token1 text, value1 text, token2 text, value2 text) text", "The same, with two.", { ...ASSUMED, run: services.message }),
  ],
  "With a stand-in: absence": [
    declare("GET_ACCRUAL_BALANCE() number", "The balance of the enrollment in force, at its last calculation."),
    declare(`GET_BAL_COMP_VAL(plan text, ${RANGE}, type text, adjustment_reason text) number`, "The sum of a plan's entries of one type in the range."),
    declare("GET_BAL_HDR_VAL(plan text, out begin_balance number, out accrued number, out used number, out end_balance number, out period_date date) number", "The figures of the first calculated period after the effective date. Gives 1 if there is one, else 0."),
    declare("GET_ENRT_DTLS(plan text, out start_date date, out end_date date, out last_run_date date) number", "The dates of an enrollment. Gives 1 if there is one, else 0."),
    declare(`GET_ENTITLEMENTS(plan text, band_name text, percentage number, ${RANGE}) number`, "The units of a qualification plan's band that were used in the range."),
    declare(`GET_ABSENCE_DAYS_PER_TYPE(type_name text, ${RANGE}) number`, "The days of one absence type in the range."),
    declare(`GET_ABSENCE_COUNTS(${ABSENCE_FILTER}, ${["days", "hours", "calendar_days", "weeks", "months", "years", "count"].map((unit) => `out ${unit} number`).join(", ")}) number`, "Sums the absences recorded in each unit, and counts them. Gives 0."),
    declare(`GET_ABS_MIN_MAX_DATES(${ABSENCE_FILTER}, out min_date date, out max_date date) number`, "The earliest start and the latest end of some absences. Gives 0."),
    declare(`GET_PAY_AVAILABILITY(level text, ${RANGE}, flag1 text, flag2 text, flag3 text, flag4 text, unit text) number`, "The working time in the range, in days (`D`) or hours (`H`)."),
  ],
  "With a stand-in: compensation and benefits": [
    declare("GET_SALARY_RATE_DATA(base_rate_name text, amount_type text) number", "One figure of a salary's rate, such as `ANNUAL_AMOUNT`.", ASSUMED),
    declare("BEN_FN_GET_CHAR_VALUE(table text, column text, plan text, option text, key_name text?, key_value text?) text", "A column of benefits or person data.", ASSUMED),
    declare("RATES_HISTORY(name text, day date, kind text, dimension text) number", "An element's (`E`) or a rate type's (`R`) rate of pay on a day, for an hour, a year or another span.", EBS),
  ],
  "With a stand-in: accrual plans": [
    declare("CALCULATE_PAYROLL_PERIODS() number", "Counts the payroll's periods in the year.", { ...EBS, sets: { PAYROLL_YEAR_NUMBER_OF_PERIODS: "number" } }),
    declare("GET_PAYROLL_PERIOD(day date) number", "Finds the payroll period that holds the day. Gives 0, or 1 on failure.", { ...EBS, sets: { PAYROLL_PERIOD_START_DATE: "date", PAYROLL_PERIOD_END_DATE: "date", PAYROLL_PERIOD_NUMBER: "number" } }),
    declare("GET_ACCRUAL_BAND(years number) number", "Finds the plan's band for a length of service. Gives 0, or 1 if there is none.", { ...EBS, sets: { ANNUAL_RATE: "number", UPPER_LIMIT: "number", CEILING: "number", MAX_CARRY_OVER: "number" } }),
    declare("GET_ASSIGNMENT_STATUS(day date) number", "Finds the assignment's status on the day.", { ...EBS, sets: { ASSIGNMENT_SYSTEM_STATUS: "text", ASSIGNMENT_EFFECTIVE_SD: "date", ASSIGNMENT_EFFECTIVE_ED: "date" } }),
    declare(`GET_ASG_INACTIVE_DAYS(${RANGE}) number`, "The working days on which the assignment was not active.", EBS),
    declare(`GET_ABSENCE(${ACCRUAL_RANGE}) number`, "The absence taken under the plan. The later date comes first.", EBS),
    declare(`GET_CARRY_OVER(${ACCRUAL_RANGE}) number`, "The time carried over, less any that expired.", EBS),
    declare(`GET_OTHER_NET_CONTRIBUTION(${ACCRUAL_RANGE}) number`, "The sum of the plan's other entries, such as time bought or sold.", EBS),
    declare("GET_NET_ACCRUAL(calculation_date date, plan_id number, accrual_start_date date, latest_balance number) number", "A plan's accrual, with carried time and other entries, less absence.", EBS),
    declare("GET_START_DATE(accrual_start_date date, term_start_date date) date", "Where to resume when a payroll balance holds the accrual so far.", EBS),
  ],
};

/** Each name with its overloads. */
export const PRODUCT_FUNCTIONS = new Map<string, ProductFunction[]>();
for (const each of Object.values(PRODUCT_GROUPS).flat()) {
  PRODUCT_FUNCTIONS.set(each.name, [...(PRODUCT_FUNCTIONS.get(each.name) ?? []), each]);
}

/** The overload that takes arguments of these types, where `undefined` is a null. An id may be of any type. */
export function productFunctionFor(name: string, types: readonly (string | undefined)[]): ProductFunction | undefined {
  const overloads = PRODUCT_FUNCTIONS.get(name);
  const fits = ({ parameters }: ProductFunction): boolean =>
    parameters.slice(types.length).every(({ optional }) => optional) &&
    types.every((type, index) => {
      const parameter = parameters[index];
      return parameter && (type === undefined || type === parameter.type || parameter.name?.endsWith("_id"));
    });
  return overloads?.find(fits) ?? overloads?.find(({ takesAnything }) => takesAnything);
}

export function formatSignature({ name, parameters }: ProductFunction): string {
  const formatted = parameters.map(({ name, type, mode, optional, continuing }) => {
    const text = `${mode ? "OUT " : ""}${name === type ? name : `${name}: ${type}`}${continuing ? ", …" : ""}`;
    return optional ? `[${text}]` : text;
  });
  return `${name}(${formatted.join(", ")})`;
}

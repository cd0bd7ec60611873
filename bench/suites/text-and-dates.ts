// A bank file's line and a payslip's heading for each employee: little arithmetic, and much text and calendar work.
// Each way of doing it starts from the same values and ends with the same three strings.

import { Decimal } from "decimal.js";
import { compile, createEngine } from "../../index.js";
import { checkAnswers, measure, type Suite } from "../measure.js";

const ROWS = 20_000;

const SOURCE = `
INPUTS ARE full_name (text), sort_code (text), account (text), hired (text), period_start (date), net_pay

comma = INSTR(full_name, ',')
surname = TRIM(SUBSTR(full_name, 1, comma - 1))
forename = TRIM(SUBSTR(full_name, comma + 1))

pay_day = LAST_DAY(period_start)
weekday = TO_TEXT(pay_day, 'DY')
IF weekday = 'SAT' THEN pay_day = ADD_DAYS(pay_day, -1)
ELSE IF weekday = 'SUN' THEN pay_day = ADD_DAYS(pay_day, -2)

hire_date = TO_DATE(hired, 'DD/MM/YYYY')
years = FLOOR(MONTHS_BETWEEN(pay_day, hire_date) / 12)

bank_line = REPLACE(sort_code, '-') || LPAD(account, 8, '0') || RPAD(UPPER(surname || ' ' || SUBSTR(forename, 1, 1)), 18)
  || TO_CHAR(net_pay, 'FM000000000V00') || TO_TEXT(pay_day, 'YYYYMMDD')
heading = INITCAP(forename || ' ' || surname) || ': ' || TO_CHAR(net_pay, 'FM999,990.00') || ' on '
  || TO_TEXT(pay_day, 'FMDay DD Month YYYY')
service = TO_TEXT(years) || ' years; next review ' || TO_TEXT(ADD_YEARS(hire_date, years + 1), 'DD-MON-YYYY')
RETURN bank_line, heading, service`;

type Employee = Record<"full_name" | "sort_code" | "account" | "hired" | "period_start", string> & { net_pay: number };

const SURNAMES = ["OKAFOR", "lindqvist", "Núñez", "o'brien", "Featherstone-Haugh", "TAN", "van der Berg"];
const FORENAMES = ["amara", "JOSÉ", "Mei Ling", "tom", "Anne-Marie"];
const MONTHS = "January February March April May June July August September October November December".split(" ");
const SHORT_MONTHS = MONTHS.map((name) => name.slice(0, 3).toUpperCase());
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const two = (part: number) => String(part).padStart(2, "0");

function employee(row: number): Employee {
  return {
    full_name: `${SURNAMES[row % 7]}, ${FORENAMES[row % 5]}`,
    sort_code: `${two(row % 97)}-${two(row % 89)}-${two(row % 83)}`,
    account: String((row * 7919) % 100_000_000),
    hired: `${two(1 + (row % 28))}/${two(1 + (row % 11))}/${1985 + (row % 41)}`,
    period_start: `2026-${two(1 + (row % 12))}-01`,
    net_pay: (40_000 + ((row * 104_729) % 900_000)) / 100,
  };
}

/** Months count from 1. */
function monthLength(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

function byHand({ full_name, sort_code, account, hired, period_start, net_pay }: Employee): string[] {
  const comma = full_name.indexOf(",");
  const surname = full_name.slice(0, comma).trim();
  const forename = full_name.slice(comma + 1).trim();

  const year = Number(period_start.slice(0, 4));
  const month = Number(period_start.slice(5, 7));
  const last = monthLength(year, month);
  const lastWeekday = (Date.UTC(year, month - 1, last) / 86_400_000 + 4) % 7;
  const early = lastWeekday === 6 ? 1 : lastWeekday === 0 ? 2 : 0;
  const day = last - early;

  const hireDay = Number(hired.slice(0, 2));
  const hireMonth = Number(hired.slice(3, 5));
  const hireYear = Number(hired.slice(6));
  const hiredAtMonthEnd = hireDay === monthLength(hireYear, hireMonth);
  const isMonthShort = day < hireDay && !(hiredAtMonthEnd && early === 0);
  const years = Math.trunc(((year - hireYear) * 12 + month - hireMonth - Number(isMonthShort)) / 12);
  const reviewYear = hireYear + years + 1;
  const reviewLast = monthLength(reviewYear, hireMonth);
  const reviewDay = hiredAtMonthEnd ? reviewLast : Math.min(hireDay, reviewLast);

  const amount = new Decimal(net_pay).toFixed(2);
  const grouped = amount.length > 6 ? `${amount.slice(0, -6)},${amount.slice(-6)}` : amount;
  const payee = `${surname} ${forename[0]}`.toUpperCase().padEnd(18).slice(0, 18);
  const name = `${forename} ${surname}`.toLowerCase().replace(/(?<![\p{L}\d])\p{L}/gu, (first) => first.toUpperCase());
  const pence = amount.replace(".", "").padStart(11, "0");
  return [
    `${sort_code.replaceAll("-", "")}${account.padStart(8, "0")}${payee}${pence}${year}${two(month)}${two(day)}`,
    `${name}: ${grouped} on ${WEEKDAYS[early > 0 ? 5 : lastWeekday]} ${day} ${MONTHS[month - 1]} ${year}`,
    `${years} years; next review ${two(reviewDay)}-${SHORT_MONTHS[hireMonth - 1]}-${reviewYear}`,
  ];
}

const suite: Suite = async () => {
  const engine = await createEngine();
  const formula = compile(SOURCE, { dialect: "r12" });
  const employees = Array.from({ length: ROWS }, (_, row) => employee(row));
  const names = Object.keys(employees[0]) as (keyof Employee)[];
  const columns = {
    ...Object.fromEntries(names.map((name) => [name, employees.map((each) => each[name])])),
    net_pay: Float64Array.from(employees, ({ net_pay }) => net_pay),
  };

  const baseline = () => employees.map(byHand);
  const rowAtATime = () => employees.map((each) => engine.run(formula, each));
  const inABatch = () => {
    const batch = engine.runBatch(formula, columns);
    return ["bank_line", "heading", "service"].map((name) => batch.column(name));
  };

  const expected = baseline().map(String);
  const outputs = inABatch();
  const batchRows = employees.map((_, row) => String(outputs.map((column) => column[row])));
  const singleRows = rowAtATime().map((row) => String(Object.values(row)));
  checkAnswers("runBatch", batchRows, expected);
  checkAnswers("run", singleRows, expected);

  return measure({
    work: "Text and dates",
    count: ROWS,
    unit: "rows",
    baseline: { name: "hand-written JavaScript", run: baseline, note: "native strings; decimal.js for the amount" },
    contenders: [
      { name: "runBatch", run: inABatch, note: "results read as strings" },
      { name: "run", run: rowAtATime },
    ],
  });
};

export default suite;

// node by-hand.js WORKSPACE MONTH OUTPUT [OPENING]
// The payroll of examples/uk-payroll as one would write it with papaparse and decimal.js, for the files that
// `writeCompany` makes. It does less than the product: it stops at a bad entry, prorates nothing, and keeps no history
// and no digests.

import { closeSync, fdatasyncSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Decimal } from "decimal.js";
import Papa from "papaparse";
import { Exact, halfOf, nationalInsurance, taxToDate, ZERO } from "./statutory.js";

type Row = Record<string, string>;

const [workspace, month, output, openingFolder] = process.argv.slice(2);
const [year, monthOfYear] = month.split("-").map(Number);
const [start, end] = [`${month}-01`, `${month}-${new Date(year, monthOfYear, 0).getDate()}`];
const taxMonth = monthOfYear - 3;

const TAX_CODE = /^(NT|SD2|[SC]?(BR|D0|D1|K\d{1,6}|\d{1,6}[LMNT]))$/;
const BALANCES = [
  "gross_pay",
  "taxable_pay",
  "niable_pay",
  "tax_paid",
  "ni_paid",
  "pension_paid",
  "union_fees_paid",
  "net_pay",
];
const ELEMENTS = [
  "Salary",
  "Hourly Pay",
  "Bonus",
  "Pension",
  "PAYE",
  "National Insurance",
  "Union Fees",
  "Employer Pension",
  "Employer NI",
];
const INPUTS =
  "annual_salary,hours,rate,amount,percentage,tax_code,week1_month1,category,at_lel,lel_to_pt,pt_to_uel,prorate_start,prorate_end";
/** These have the period's value too, which is the run's when a period has one run. */
const OF_PERIOD = ["taxable_pay", "niable_pay", "tax_paid", "ni_paid"];
const EMPLOYER_PENSION = new Exact("0.03");

class Table {
  count = 0;
  private lines: string[] = [];
  private readonly file: number;

  constructor(name: string, header: string) {
    this.file = openSync(join(output, name), "w");
    this.lines.push(header);
  }

  add(line: string): void {
    if (this.lines.length === 5000) this.flush();
    this.lines.push(line);
    this.count++;
  }

  close(): void {
    this.flush();
    fdatasyncSync(this.file);
    closeSync(this.file);
  }

  private flush(): void {
    writeFileSync(this.file, `${this.lines.join("\n")}\n`);
    this.lines = [];
  }
}

function readGroups(file: string, key: string, isWanted: (row: Row) => boolean = () => true): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of Papa.parse<Row>(readFileSync(file, "utf8"), { header: true, skipEmptyLines: true }).data) {
    if (isWanted(row) && !groups.get(row[key])?.push(row)) groups.set(row[key], [row]);
  }
  return groups;
}

function isInPeriod({ element, effective_from: from, effective_to: to }: Row): boolean {
  return from <= end && (element === "Hourly Pay" || element === "Bonus" ? start <= from : !to || end <= to);
}

function bounded(cell: string, most = Number.POSITIVE_INFINITY): Decimal {
  const value = new Exact(cell);
  if (value.isNegative() || Number(cell) > most) throw new Error(`${cell} is out of bounds`);
  return value;
}

mkdirSync(output, { recursive: true });
const people = readGroups(
  join(workspace, "data/assignments.csv"),
  "person_id",
  (row) => row.payroll === "Monthly" && isInPeriod(row),
);
const entries = readGroups(join(workspace, "data/entries.csv"), "assignment_id", isInPeriod);
const opening = openingFolder ? readGroups(join(openingFolder, "balances.csv"), "assignment_id") : undefined;

const balanceHeadings = BALANCES.flatMap((name) => [
  `${name}_asg_run`,
  ...(OF_PERIOD.includes(name) ? [`${name}_asg_ptd`] : []),
  `${name}_asg_ytd`,
  ...(name === "ni_paid" ? ["employer_ni_paid_asg_ptd"] : []),
]).toSpliced(2, 0, "gross_pay_per_ytd");
const results = new Table("results.csv", `assignment_id,person_id,element,entry,pay_value,${INPUTS}`);
const balances = new Table("balances.csv", `assignment_id,person_id,last_paid,${balanceHeadings}`);
const messages = new Table("messages.csv", "severity,assignment_id,person_id,element,formula,file,line,code,message");
const totals = new Map(ELEMENTS.map((element) => [element, { element, results: 0, total: ZERO }]));

/** Gives the assignment's own balances. */
function pay({ assignment_id: id, person_id: person, status }: Row): Decimal[] {
  const own = entries.get(id) ?? [];
  const before = opening?.get(id)?.[0];
  const opened = BALANCES.map((name) => (before ? new Exact(before[`${name}_asg_ytd`]) : ZERO));
  const [, taxableBefore, , taxBefore, , , feesBefore] = opened;
  const of = (element: string) => own.filter((entry) => entry.element === element);
  const record = (element: string, index: number, value: Decimal, inputs: string): Decimal => {
    const total = totals.get(element) as { results: number; total: Decimal };
    total.results++;
    total.total = total.total.plus(value);
    results.add(`${id},${person},${element},${index + 1},${value},${inputs},,`);
    return value;
  };
  const tell = (severity: string, element: string, formula: string, rest: string) =>
    messages.add(`${severity},${id},${person},${element},${formula},formulas/${formula.toLowerCase()}.ff,,${rest}`);

  let [gross, pension, tax, insurance, fees] = [ZERO, ZERO, ZERO, ZERO, ZERO];
  let [employerPension, employerInsurance]: Decimal[] = [];
  for (const entry of of("Salary")) {
    const yearly = bounded(entry.annual_salary);
    const isAway = status === "Unpaid Leave";
    if (isAway) tell("information", "Salary", "SALARY_ON_UNPAID_LEAVE", "NOTICE,No salary is paid during unpaid leave");
    gross = record("Salary", 0, isAway ? ZERO : yearly.dividedBy(12).toDecimalPlaces(2), `${yearly},,,,,,,,,,`);
  }
  for (const [index, entry] of of("Hourly Pay").entries()) {
    const [hours, rate] = [bounded(entry.hours, 744), bounded(entry.rate)];
    gross = gross.plus(record("Hourly Pay", index, hours.times(rate).toDecimalPlaces(2), `,${hours},${rate},,,,,,,,`));
  }
  for (const [index, entry] of of("Bonus").entries()) {
    const amount = new Exact(entry.amount);
    gross = gross.plus(record("Bonus", index, amount, `,,,${amount},,,,,,,`));
  }
  for (const entry of of("Pension")) {
    const percentage = bounded(entry.percentage || "5", 100);
    pension = record(
      "Pension",
      0,
      gross.times(percentage).dividedBy(100).toDecimalPlaces(2),
      `,,,,${percentage},,,,,,`,
    );
    employerPension = gross.times(EMPLOYER_PENSION).toDecimalPlaces(2);
  }
  const taxable = gross.minus(pension);
  for (const { tax_code: code, week1_month1: basis } of of("PAYE")) {
    if (!TAX_CODE.test(code) || !/^[YN]?$/.test(basis)) throw new Error(`assignment ${id} has a bad tax code`);
    tax =
      basis === "Y"
        ? taxToDate(code, taxable, 1)
        : taxToDate(code, taxableBefore.plus(taxable), taxMonth).minus(taxBefore);
    const most = halfOf(taxable);
    if (tax.gt(most)) {
      const untaken = String(tax.minus(most)).replace(/^0/, "");
      tell("warning", "PAYE", "PAYE", `CAPPED,"Tax is held to half of the pay, which leaves ${untaken} untaken"`);
      tax = most;
    }
    record("PAYE", 0, tax, `,,,,,${code},${basis || "N"},,,,`);
  }
  for (const { category } of of("National Insurance")) {
    if (!/^[ABCFHIJLMSVZ]$/.test(category)) throw new Error(`assignment ${id} has a bad category`);
    const { employee, employer, earnings } = nationalInsurance(category, gross);
    insurance = record("National Insurance", 0, employee, `,,,,,,,${category},${earnings}`);
    employerInsurance = employer;
  }
  let net = taxable.minus(tax).minus(insurance);
  for (const entry of of("Union Fees")) {
    const amount = new Exact(entry.amount);
    if (feesBefore.plus(amount).gt(150) || amount.gt(net)) continue;
    fees = record("Union Fees", 0, amount, `,,,${amount},,,,,,,`);
    net = net.minus(fees);
  }
  if (employerPension) record("Employer Pension", 0, employerPension, ",,,,,,,,,,");
  if (employerInsurance) record("Employer NI", 0, employerInsurance, ",,,,,,,,,,");
  if (net.isNegative()) throw new Error(`assignment ${id} has more deductions than pay`);

  const values: Decimal[] = [];
  for (const [index, value] of [gross, taxable, gross, tax, insurance, pension, fees, net].entries()) {
    values.push(value);
    if (OF_PERIOD.includes(BALANCES[index])) values.push(value);
    values.push(opened[index].plus(value));
    if (BALANCES[index] === "ni_paid") values.push(employerInsurance ?? ZERO);
  }
  return values;
}

for (const assignments of people.values()) {
  const paid = assignments.map(pay);
  const grossOfPerson = paid.length === 1 ? paid[0][1] : Exact.sum(...paid.map((values) => values[1]));
  for (const [index, { assignment_id, person_id }] of assignments.entries()) {
    balances.add(`${assignment_id},${person_id},${end},${paid[index].toSpliced(2, 0, grossOfPerson)}`);
  }
}
for (const table of [results, balances, messages]) table.close();

const header = {
  format: 1,
  payroll: "Monthly",
  period: { name: month, number: taxMonth, start_date: start, end_date: end, date_paid: end },
  paid: balances.count,
  failed: 0,
  balance_rows: balances.count,
  totals: [...totals.values()].filter((total) => total.results > 0),
};
writeFileSync(join(output, "run.json"), `${JSON.stringify(header, null, 2)}\n`);

// A copy of examples/uk-payroll with any number of assignments, in the order of the people.

import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const EXAMPLE = fileURLToPath(new URL("../../../examples/uk-payroll", import.meta.url));
const HEADERS = {
  people: "person_id,first_name,last_name,date_of_birth",
  assignments: "assignment_id,person_id,effective_from,effective_to,payroll,status",
  entries:
    "assignment_id,element,effective_from,effective_to,annual_salary,hours,rate,amount,percentage,tax_code,week1_month1,category",
};
const OTHER_CODES = ["S1257L", "S1257L", "C1257L", "BR", "D0", "0T", "NT", "K475", "SK120", "1383M"];
const PEOPLE_A_WRITE = 10_000;

/** The same people in every month, with that month's timesheets and bonuses. */
export function writeCompany(folder: string, assignments: number, month: string): void {
  cpSync(EXAMPLE, folder, { recursive: true });
  const path = (table: string) => join(folder, "data", `${table}.csv`);
  for (const [table, header] of Object.entries(HEADERS)) {
    rmSync(path(table));
    writeFileSync(path(table), `${header}\n`);
  }
  const company = new Company(month);
  while (company.count < assignments) {
    const lines = { people: [], assignments: [], entries: [] };
    for (let left = PEOPLE_A_WRITE; left > 0 && company.count < assignments; left--) company.hire(lines, assignments);
    for (const [table, rows] of Object.entries(lines)) appendFileSync(path(table), `${rows.join("\n")}\n`);
  }
}

/** The files of a run without what only the product keeps: its history and digests. */
export function withoutHistory({ "history.csv": _, ...files }: Record<string, string>): Record<string, string> {
  const header = { ...JSON.parse(files["run.json"]), digests: undefined };
  return { ...files, "run.json": `${JSON.stringify(header, null, 2)}\n` };
}

/** Makes Pension lean on its host, as real formulas do. It comes to the same amounts. */
export function leanOnHost(folder: string): void {
  const write = (file: string, text: string) => writeFileSync(join(folder, file), text);
  const settings = readFileSync(join(folder, "fastformula.yaml"), "utf8");
  write("fastformula.yaml", settings.replace("dialect: r12", "dialect: fusion"));
  const bands = [1, 2, 3, 4, 5, 6, 7].map((decade) => `{ row: Band ${decade}, values: { Factor: 1 } }`);
  write("definitions/ages.yaml", `tables: { Pension Ages: { columns: { Factor: {} }, rows: [${bands.join(", ")}] } }`);
  write("formulas/share_of_pay.ff", "INPUTS ARE pay, percent\nshare = ROUND(pay * percent / 100, 2)\nRETURN share\n");
  write(
    "formulas/pension.ff",
    `DEFAULT FOR PER_AGE IS 40
INPUTS ARE percentage
factor = TO_NUM(GET_TABLE_VALUE('Pension Ages', 'Factor', 'Band ' + TO_TEXT(TRUNC(PER_AGE / 10))))
pay = GROSS_PAY_ASG_RUN
CALL_FORMULA('SHARE_OF_PAY', pay > 'pay', percentage > 'percent', employee_share < 'share' DEFAULT 0)
CALL_FORMULA('SHARE_OF_PAY', pay > 'pay', EMPLOYER_PENSION_PERCENT * factor > 'percent', employer_share < 'share' DEFAULT 0)
RETURN employee_share, employer_share
`,
  );
}

type Lines = Record<keyof typeof HEADERS, string[]>;

class Company {
  count = 0;
  private people = 0;
  private state = 1;

  constructor(private readonly month: string) {}

  /** One in thirty has a second assignment, whose id is out of step with the rest. */
  hire(lines: Lines, most: number): void {
    const person = ++this.people;
    const start = `${2005 + this.below(18)}-0${1 + this.below(9)}-01`;
    lines.people.push(
      `${person},Given${person},Family${person},${1955 + (person % 50)}-0${1 + (person % 9)}-${10 + (person % 19)}`,
    );
    this.assign(lines, 1_000_000 + person, start, this.below(4) === 0, this.taxCode());
    if (this.below(30) === 0 && this.count < most) this.assign(lines, 5_000_000 + person, start, true, "BR");
  }

  private assign({ assignments, entries }: Lines, id: number, start: string, isHourly: boolean, code: string): void {
    this.count++;
    assignments.push(`${id},${this.people},${start},,Monthly,${this.below(400) === 0 ? "Unpaid Leave" : "Active"}`);
    const dated = (day: number) => `${this.month}-${String(day).padStart(2, "0")},`;
    const rate = (1042 + this.below(1500)) / 100;
    for (let week = 0; isHourly && week < 4; week++) {
      entries.push(`${id},Hourly Pay,${dated(7 + 7 * week)},,${(40 + this.below(130)) / 4},${rate.toFixed(2)},,,,,`);
    }
    const salary = 16_000 + this.below(40_000) + (this.below(6) === 0 ? this.below(140_000) : 0);
    if (!isHourly) entries.push(`${id},Salary,${start},,${salary},,,,,,,`);
    if (this.below(10) === 0) entries.push(`${id},Bonus,${dated(20)},,,,${(this.below(300_000) / 100).toFixed(2)},,,,`);
    if (this.below(5) > 0) entries.push(`${id},Pension,${start},,,,,,${["", "", 4, 6.5, 8][this.below(5)]},,,`);
    entries.push(`${id},PAYE,${start},,,,,,,${code},${this.below(20) === 0 ? "Y" : ""},`);
    entries.push(
      `${id},National Insurance,${start},,,,,,,,,${this.below(6) > 0 ? "A" : "BCFHIJLMSVZ"[this.below(11)]}`,
    );
    if (this.below(5) === 0)
      entries.push(`${id},Union Fees,${start},,,,,${["9.25", "14.50", "80"][this.below(3)]},,,,`);
  }

  private taxCode(): string {
    const kind = this.below(10);
    return kind < 7 ? "1257L" : kind < 9 ? OTHER_CODES[this.below(OTHER_CODES.length)] : `${400 + this.below(1200)}L`;
  }

  private below(bound: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }
}

import { FormulaDate } from "../../runtime/values/date.js";
import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import { succeeds } from "../schema/parts.js";
import type { Row } from "../sources.js";
import { emptyRow } from "../tables/cells.js";
import type { Definition, Definitions } from "./definitions.js";

/** Months and their halves have no fixed number of days. */
const FREQUENCIES = {
  weekly: { perYear: 52, days: 7 },
  "two-weekly": { perYear: 26, days: 14 },
  "four-weekly": { perYear: 13, days: 28 },
  "twice-monthly": { perYear: 24, days: undefined },
  monthly: { perYear: 12, days: undefined },
};

/** Every month has this day, so periods and tax months that start by then are regular. */
const LAST_START_DAY = 28;
const DAYS_IN_FIRST_HALF = 15;

export class TaxYear {
  constructor(
    private readonly month: number,
    private readonly day: number,
  ) {}

  /** The first day of the tax year that holds a date. */
  startOn(date: FormulaDate): FormulaDate {
    const start = FormulaDate.of(date.year, this.month, this.day);
    return start.compare(date) <= 0 ? start : FormulaDate.of(date.year - 1, this.month, this.day);
  }
}

export function readTaxYear({ settings }: Definitions, problems: Problems): TaxYear {
  const starts = settings.tax_year_starts ?? (settings.legislation?.toUpperCase() === "GB" ? "04-06" : "01-01");
  const [month, day] = starts.split("-").map(Number);
  if (!succeeds(() => FormulaDate.from(`2001-${starts}`)) || !(day <= LAST_START_DAY)) {
    const message = `tax_year_starts: expected a month and a day up to ${LAST_START_DAY}, such as 04-06`;
    problems.add(settings.at("tax_year_starts"), "BAD_VALUE", message);
  }
  return new TaxYear(month, day);
}

export class Payroll {
  readonly name: string;
  readonly periodsPerYear: number;
  private readonly periods = new Map<string, Row>();

  constructor(
    readonly definition: Definition<"payrolls">,
    private readonly taxYear: TaxYear,
  ) {
    this.name = definition.name;
    this.periodsPerYear = FREQUENCIES[definition.frequency].perYear;
  }

  /** The period of its own calendar that holds a day, as a row of `payroll_periods`. */
  periodOn(day: string): Row | undefined {
    const { start } = this.definition;
    if (!start || day < start) return undefined;
    let period = this.periods.get(day);
    if (!period) {
      const first = FormulaDate.from(start);
      period = this.period(first, this.periodsBetween(first, FormulaDate.from(day)));
      this.periods.set(day, period);
    }
    return period;
  }

  /** A row of `payroll_periods`, with the number that its pay day implies if it has none. */
  numbered(listed: Row): Row {
    if (listed.number) return listed;
    const paid = FormulaDate.from(`${listed.date_paid ?? listed.end_date}`.slice(0, 10));
    return Object.assign(emptyRow(), listed, { number: this.numberOn(paid) });
  }

  private numberOn(paid: FormulaDate): string {
    return String(this.periodsBetween(this.taxYear.startOn(paid), paid) + 1);
  }

  private payDay(end: FormulaDate): FormulaDate {
    const { date_paid = 0, pay_day, pay_month } = this.definition;
    if (pay_day === undefined) return end.addDays(date_paid);
    const first = monthsOn(end, Number(pay_month === "next"), 1);
    return first.addDays(Math.min(pay_day, monthsOn(first, 1, 1).daysSince(first)) - 1);
  }

  private period(first: FormulaDate, index: number): Row {
    const { definition } = this;
    const end = this.startOf(first, index + 1).addDays(-1);
    const paid = this.payDay(end);
    const after = (days?: number) => (days === undefined ? null : String(end.addDays(days)));
    return Object.assign(emptyRow(), {
      payroll: this.name,
      period_id: String(index + 1),
      name: definition.frequency === "monthly" ? String(end).slice(0, 7) : String(end),
      number: this.numberOn(paid),
      start_date: String(this.startOf(first, index)),
      end_date: String(end),
      date_paid: String(paid),
      cut_off_date: after(definition.cut_off_date),
      direct_deposit_date: after(definition.direct_deposit_date),
      pay_advice_date: after(definition.pay_advice_date),
    });
  }

  private startOf(first: FormulaDate, index: number): FormulaDate {
    const { days } = FREQUENCIES[this.definition.frequency];
    if (days) return first.addDays(index * days);
    if (this.definition.frequency === "monthly") return monthsOn(first, index);
    const halves = index + Number(first.day > DAYS_IN_FIRST_HALF);
    return monthsOn(first, Math.floor(halves / 2), 1 + (halves % 2) * DAYS_IN_FIRST_HALF);
  }

  private periodsBetween(first: FormulaDate, date: FormulaDate): number {
    const { days } = FREQUENCIES[this.definition.frequency];
    if (days) return Math.floor(date.daysSince(first) / days);
    const months = (date.year - first.year) * 12 + date.month - first.month - Number(date.day < first.day);
    if (this.definition.frequency === "monthly") return months;
    // After a first half that starts late in a month, the second starts early in the next.
    const late = first.day - DAYS_IN_FIRST_HALF;
    const second = late > 0 ? monthsOn(first, months + 1, late) : monthsOn(first, months).addDays(DAYS_IN_FIRST_HALF);
    return 2 * months + Number(date.compare(second) >= 0);
  }
}

/** A day of the month that is so many after a date's. */
function monthsOn(date: FormulaDate, count: number, day = date.day): FormulaDate {
  const months = date.month - 1 + count;
  return FormulaDate.of(date.year + Math.floor(months / 12), (months % 12) + 1, day);
}

export function readPayrolls(definitions: Definitions, taxYear: TaxYear, problems: Problems): NameMap<Payroll> {
  const payrolls = new NameMap<Payroll>();
  for (const definition of definitions.payrolls.values()) {
    const { name, frequency, start, at, date_paid, pay_day, pay_month } = definition;
    const refuse = (key: string, message: string, hint?: string) => problems.add(at(key), "BAD_VALUE", message, hint);
    if (frequency === "twice-monthly" && start && !/-(01|16)$/.test(start)) {
      refuse("start", "a twice-monthly payroll must start on day 1 or 16 of a month");
    }
    if (pay_day === undefined) {
      if (pay_month) refuse("pay_month", "pay_month needs pay_day");
    } else if (frequency !== "monthly") refuse("pay_day", "only a monthly payroll has a pay_day", "use date_paid");
    else if (date_paid !== undefined) refuse("pay_day", "give either pay_day or date_paid");
    else if (pay_day < 1 || pay_day > 31) refuse("pay_day", "pay_day must be from 1 to 31");
    if (frequency === "monthly" && start && FormulaDate.from(start).day > LAST_START_DAY) {
      const hint = "leave out start, and list the periods in the table payroll_periods";
      refuse("start", `a monthly payroll must start by day ${LAST_START_DAY} of a month`, hint);
    }
    payrolls.set(name, new Payroll(definition, taxYear));
  }
  return payrolls;
}

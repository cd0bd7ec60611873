import { FormulaDate } from "../../runtime/values/date.js";
import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import { succeeds } from "../schema/parts.js";
import type { Row } from "../sources.js";
import { emptyRow } from "../tables/cells.js";
import type { Definition, Definitions } from "./definitions.js";

/** A month has no fixed number of days. */
const FREQUENCIES = {
  weekly: { perYear: 52, days: 7 },
  "two-weekly": { perYear: 26, days: 14 },
  "four-weekly": { perYear: 13, days: 28 },
  monthly: { perYear: 12, days: undefined },
};

/** Every month has this day, so periods and tax months that start by then are regular. */
const LAST_START_DAY = 28;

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

  private period(first: FormulaDate, index: number): Row {
    const { definition } = this;
    const end = this.startOf(first, index + 1).addDays(-1);
    const paid = end.addDays(definition.date_paid ?? 0);
    const after = (days?: number) => (days === undefined ? null : String(end.addDays(days)));
    return Object.assign(emptyRow(), {
      payroll: this.name,
      period_id: String(index + 1),
      name: definition.frequency === "monthly" ? String(end).slice(0, 7) : String(end),
      number: String(this.periodsBetween(this.taxYear.startOn(paid), paid) + 1),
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
    const months = first.month - 1 + index;
    return FormulaDate.of(first.year + Math.floor(months / 12), (months % 12) + 1, first.day);
  }

  private periodsBetween(first: FormulaDate, date: FormulaDate): number {
    const { days } = FREQUENCIES[this.definition.frequency];
    if (days) return Math.floor(date.daysSince(first) / days);
    return (date.year - first.year) * 12 + date.month - first.month - Number(date.day < first.day);
  }
}

export function readPayrolls(definitions: Definitions, taxYear: TaxYear, problems: Problems): NameMap<Payroll> {
  const payrolls = new NameMap<Payroll>();
  for (const definition of definitions.payrolls.values()) {
    const { name, frequency, start, at } = definition;
    if (frequency === "monthly" && start && FormulaDate.from(start).day > LAST_START_DAY) {
      const hint = "leave out start, and list the periods in the table payroll_periods";
      problems.add(at("start"), "BAD_VALUE", `a monthly payroll must start by day ${LAST_START_DAY} of a month`, hint);
    }
    payrolls.set(name, new Payroll(definition, taxYear));
  }
  return payrolls;
}

// Drives an incremental accrual plan. Each period's amount is granted on its first day, or on the day of enrollment:
//
//   the band ─► its formula ─► the partial period formula ─► × proration ─► the annual limit ─► the ceiling
//
// Absences and adjustments are posted on their own days. On a term's last day, rollover and then carryover take their
// share of the balance, and the rest is forfeited. A period belongs to the term in which it starts.

import { END_OF_TIME } from "../../hrms/effective-dates.js";
import type { Outputs } from "../../runtime/api.js";
import type { Contexts } from "../../runtime/host.js";
import { type DateInput, FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Input } from "../../runtime/values/value.js";
import type { Runner, RunSetup } from "../run/runner.js";
import { note, warning } from "../text/errors.js";
import { type AccrualPlan, type Band, bandOn, readPlan } from "./accrual-plan.js";
import { least, notNegative, ZERO } from "./arithmetic.js";
import { type PlanRole, roleOf } from "./drivers.js";
import { type AmountKind, EFFECTS, Ledger } from "./ledger.js";
import { type AccrualRange, type Period, periodsOf } from "./periods.js";
import { type Call, type SimulatedTable, Simulation, SimulationError, type SimulationOptions } from "./simulation.js";

const KINDS = Object.keys(EFFECTS) as AmountKind[];
const BAND_CHANGES = 5;
const DATE_INPUT =
  /^(EFFECTIVE_DATE|DATE_EARNED|(START|END)_DATE|IV_(ACCRUALPERIOD|CALEDAR|PLANENROLLMENT)(START|END)DATE)$/;
const BAND_INPUT = /^IV_(ACCRUAL|CARRYOVER|CEILING|ACCRUAL_CEILING|BAND_CHG_\w+|EVENT_DATES|ACCRUAL_VALUES)$/;

/** Each limit's output, and that of the formula that prorates it. */
const LIMITS = {
  annual_limit: ["accrualCeiling", "prorationFactor"],
  ceiling: ["ceiling", "prorationFactor"],
  rollover: ["rollover", "rolloverProrationFactor"],
  carryover: ["carryover", "prorationFactor"],
} as const;

/** The plan is the scenario's `accrual_plan`. The formula of `setup` plays the part that its type has in it. */
export async function simulateAccrual(
  setup: RunSetup,
  range: AccrualRange,
  options: SimulationOptions,
): Promise<SimulatedTable> {
  const run = new AccrualRun(setup, range, options);
  const rows = [];
  for (const period of run.periods) rows.push(await run.accrue(period));
  return { columns: ["period_start", "period_end", ...KINDS, "balance"], rows, notes: run.finish() };
}

class AccrualRun {
  readonly periods: readonly Period[];
  private readonly plan: AccrualPlan;
  private readonly simulation: Simulation;
  private readonly runners = new Map<PlanRole, Runner>();
  private readonly ledger: Ledger;
  private readonly enrolled: { readonly start: FormulaDate; readonly end: FormulaDate };
  private accruedInTerm = ZERO;
  private expiry: FormulaDate | undefined;
  /** Of the period in hand. */
  private period: Period;
  private calls: Call[] = [];
  private eventDates: FormulaArray | undefined;
  /** What the band's formula last returned, which may hold limits too. */
  private returned: Outputs = {};

  constructor(setup: RunSetup, range: AccrualRange, options: SimulationOptions) {
    const { scenario } = setup;
    const plan = readPlan(scenario);
    this.plan = plan;
    this.periods = periodsOf(range, plan.termStart);
    [this.period] = this.periods;
    this.enrolled = {
      start: plan.enrollmentStart ?? this.period.start,
      end: plan.enrollmentEnd ?? FormulaDate.from(END_OF_TIME),
    };
    this.ledger = new Ledger(plan.openingBalance ?? ZERO);

    const answerCall = (name: string, [asked]: readonly Input[], contexts: Contexts): Input => {
      const key = String(asked).toUpperCase();
      const isOurs = plan.name === undefined ? !scenario.planBalances.has(key) : key === plan.name.toUpperCase();
      if (name !== "GET_ACCRUAL_BALANCE" && !(name === "GET_PLAN_BALANCE" && isOurs)) return undefined;
      return this.ledger.balanceOn(FormulaDate.from(contexts.EFFECTIVE_DATE as DateInput));
    };
    const isSupplied = (name: string) => DATE_INPUT.test(name) || (plan.bands.length > 0 && BAND_INPUT.test(name));
    this.simulation = new Simulation({ ...setup, answerCall }, options, isSupplied);
    this.openFormulas();
    this.simulation.prepare("the plan's dates and bands go under accrual_plan:");

    for (const { date, duration, node } of plan.absences) {
      const isInside = date.compare(this.period.start) >= 0 && date.compare((this.periods.at(-1) as Period).end) <= 0;
      if (isInside) this.ledger.schedule({ day: date, kind: "taken", amount: duration });
      else this.simulation.tell({ ...node.place(), ...note(`the absence on ${date} is outside these periods`) });
    }
  }

  async accrue(period: Period): Promise<SimulatedTable["rows"][number]> {
    const { ledger, enrolled } = this;
    const { start, end, termEnd } = period;
    this.period = period;
    this.calls = [];
    const isEnrolledBy = (day: FormulaDate) => enrolled.start.compare(day) <= 0 && enrolled.end.compare(start) >= 0;
    const steps: [FormulaDate | undefined, (day: FormulaDate) => Promise<void>][] = [
      [start.compare(enrolled.start) < 0 ? enrolled.start : start, (day) => this.grant(day)],
      [this.expiry, async (day) => this.expire(day)],
      [termEnd.compare(enrolled.end) <= 0 ? termEnd : undefined, (day) => this.endTerm(day)],
    ];
    // Someone may join a period after the last day of its term.
    for (const [day, step] of steps.sort(([left], [right]) => (left ?? end).compare(right ?? end))) {
      if (day && day.compare(start) >= 0 && day.compare(end) <= 0 && isEnrolledBy(day)) await step(day);
    }
    if (termEnd.compare(end) <= 0) this.accruedInTerm = ZERO;
    ledger.advanceTo(end);
    const totals = ledger.takeTotals();
    const amounts = KINDS.map((kind) => totals[kind] ?? (kind === "carried_over" ? null : ZERO));
    return { cells: [start, end, ...amounts, ledger.balance], calls: this.calls };
  }

  finish(): SimulatedTable["notes"] {
    for (const { day, kind, amount } of this.ledger.pending) {
      this.simulation.tell(note(`${amount} is to be ${kind} on ${day}, which is after these periods`));
    }
    return this.simulation.notes();
  }

  private openFormulas(): void {
    const { simulation, runners } = this;
    const { name: ownName, type } = simulation.main.formula.inspection;
    const ownRole = roleOf(type) ?? "accrual";
    runners.set(ownRole, simulation.main);
    for (const [role, node] of this.plan.formulas) {
      const name = String(node.data);
      // The formula that is being tried takes the place of the plan's own.
      if (role === ownRole) continue;
      const runner = name.toUpperCase() === ownName.toUpperCase() ? simulation.main : simulation.open(name);
      if (!runner) throw node.mistake(`there is no formula ${name}`, `save it beside ${ownName}, or in its workspace`);
      const found = runner.formula.inspection.type;
      if (found !== undefined && roleOf(found) !== role) {
        simulation.tell({ ...node.place(), ...warning(`${name} is of the type ${found}, which is not for ${role}`) });
      }
      runners.set(role, runner);
    }
  }

  private async grant(day: FormulaDate): Promise<void> {
    const { plan, ledger, period } = this;
    ledger.advanceTo(day.addDays(-1));
    const band = bandOn(plan, day);
    this.returned = {};
    this.eventDates = undefined;
    if (!band && plan.bands.length > 0) {
      return this.simulation.tell(warning(`no band applies on ${day}, so nothing accrues until one does`), "no band");
    }
    const events = (await this.call("event", day))?.IV_EVENT_DATES;
    this.eventDates = events instanceof FormulaArray ? events : undefined;
    this.returned = (await this.call("accrual", day)) ?? {};
    let amount = this.numberIn(this.returned, "accrual") ?? band?.accrual?.dividedBy(period.inTerm);
    const ownFactor = this.numberIn(this.returned, "prorationFactor");
    this.scheduleReturned("adjusted", "adjustmentValues", "adjustmentDates");
    this.scheduleReturned("taken", "absValues", "absDates");

    const isWithin = (date?: FormulaDate) => date && date.compare(period.start) >= 0 && date.compare(period.end) <= 0;
    if (isWithin(plan.enrollmentStart) || isWithin(plan.enrollmentEnd)) {
      amount = (await this.numberFrom("partial_period", "accrual", day)) ?? amount;
    }
    if (amount === undefined) {
      const reason = `neither a formula nor a band gives an accrual for the period from ${period.start}, so it is 0`;
      this.simulation.tell(
        warning(reason, "return accrual, or add bands: to accrual_plan in the data file"),
        "no rate",
      );
    }
    const factor = (await this.numberFrom("proration", "prorationFactor", day)) ?? ownFactor;
    const exact = (amount ?? ZERO).times(factor ?? 1);
    const accrued = plan.places === undefined ? exact : exact.round(plan.places);

    const annualLimit = await this.limit("annual_limit", band?.annualLimit, day);
    const ceiling = await this.limit("ceiling", band?.ceiling, day);
    let allowed = annualLimit ? least(accrued, notNegative(annualLimit.minus(this.accruedInTerm))) : accrued;
    ledger.advanceTo(day.addDays(-1));
    if (ceiling) allowed = least(allowed, notNegative(ceiling.minus(ledger.balance)));
    this.accruedInTerm = this.accruedInTerm.plus(allowed);
    ledger.post(day, "accrued", accrued);
    ledger.post(day, "capped", accrued.minus(allowed));
  }

  private async endTerm(day: FormulaDate): Promise<void> {
    const { ledger, plan } = this;
    ledger.advanceTo(day);
    const band = bandOn(plan, day);
    const rollover = await this.limit("rollover", band?.rollover, day);
    if (rollover) ledger.post(day, "rolled_over", notNegative(least(ledger.balance, rollover)));
    const limit = await this.limit("carryover", band?.carryover === "none" ? undefined : band?.carryover, day);
    const { balance } = ledger;
    const carried = limit ? least(balance, notNegative(limit)) : band?.carryover === "none" ? ZERO : balance;
    ledger.post(day, "forfeited", balance.minus(carried));
    ledger.post(day, "carried_over", carried);
    // Time that is carried for a whole term expires before the next carryover.
    if (plan.carryoverMonths) this.expiry = day.addDays(1).addMonths(plan.carryoverMonths).addDays(-1);
    if (this.expiry && this.expiry.compare(this.period.end) <= 0) this.expire(this.expiry);
  }

  private expire(day: FormulaDate): void {
    const { ledger } = this;
    ledger.advanceTo(day);
    ledger.post(day, "forfeited", notNegative(least(ledger.carried, ledger.balance)));
  }

  /** A limit's own formula outranks what the band's formula returned, and that outranks the band. */
  private async limit(role: keyof typeof LIMITS, ofBand: Decimal | undefined, day: FormulaDate) {
    const [output, factorOutput] = LIMITS[role];
    const limit = (await this.numberFrom(role, output, day)) ?? this.numberIn(this.returned, output) ?? ofBand;
    const factor = limit && (await this.numberFrom(`${role}_proration`, factorOutput, day));
    return limit?.times(factor ?? 1);
  }

  /** Gives `undefined` only if the plan has no such formula. */
  private async numberFrom(role: PlanRole, output: string, day: FormulaDate): Promise<Decimal | undefined> {
    const outputs = await this.call(role, day);
    const value = outputs && this.numberIn(outputs, output);
    if (outputs && !value) throw this.refusal(`returned no ${output}`);
    return value;
  }

  private numberIn(outputs: Outputs, name: string): Decimal | undefined {
    const value = outputs[name.toUpperCase()] ?? undefined;
    if (value === undefined || value instanceof Decimal) return value;
    throw this.refusal(`returned ${name} as something other than a number`, outputs === this.returned);
  }

  private scheduleReturned(kind: AmountKind, valuesName: string, datesName: string): void {
    const [values, dates] = [valuesName, datesName].map((name) => this.returned[name.toUpperCase()]);
    if (values && !(values instanceof FormulaArray)) throw this.refusal(`returned ${valuesName}, but not as an array`);
    for (const [index, amount] of values instanceof FormulaArray ? values : []) {
      const day = dates instanceof FormulaArray ? dates.get(index) : undefined;
      if (amount instanceof Decimal && day instanceof FormulaDate) this.ledger.schedule({ day, kind, amount });
      else throw this.refusal(`must return a number in ${valuesName}[${index}] and a date in ${datesName}[${index}]`);
    }
  }

  private refusal(reason: string, isOfBand = false): SimulationError {
    const ofBand = isOfBand ? this.calls.find(({ runner }) => runner === this.runners.get("accrual")) : undefined;
    return new SimulationError(ofBand ?? (this.calls.at(-1) as Call), reason);
  }

  private async call(role: PlanRole, day: FormulaDate): Promise<Outputs | undefined> {
    const runner = this.runners.get(role);
    if (!runner) return undefined;
    const { start, end, termStart, termEnd } = this.period;
    const inputs = {
      IV_ACCRUALPERIODSTARTDATE: start,
      IV_ACCRUALPERIODENDDATE: end,
      IV_CALEDARSTARTDATE: termStart,
      IV_CALEDARENDDATE: termEnd,
      IV_PLANENROLLMENTSTARTDATE: this.enrolled.start,
      IV_PLANENROLLMENTENDDATE: this.enrolled.end,
      ...this.bandInputs(day),
    };
    const contexts = { EFFECTIVE_DATE: day, DATE_EARNED: day, START_DATE: start, END_DATE: end };
    const place = { label: `the period from ${start}`, at: String(start) };
    const { call, outputs } = await this.simulation.run(place, { inputs, contexts }, runner);
    this.calls.push(call);
    return outputs;
  }

  private bandInputs(day: FormulaDate): Record<string, Input> {
    const { plan, period, eventDates } = this;
    const inputs: Record<string, Input> = eventDates ? { IV_EVENT_DATES: eventDates } : {};
    let band: Band | undefined = bandOn(plan, day);
    if (!band) return inputs;
    inputs.IV_ACCRUAL = band.accrual;
    inputs.IV_CEILING = band.ceiling;
    inputs.IV_ACCRUAL_CEILING = band.annualLimit;
    inputs.IV_CARRYOVER = band.carryover === "none" ? ZERO : band.carryover;
    const rateOn = (date: unknown) => (date instanceof FormulaDate && bandOn(plan, date)?.accrual) || ZERO;
    if (eventDates) inputs.IV_ACCRUAL_VALUES = new Map([...eventDates].map(([index, date]) => [index, rateOn(date)]));
    for (let date = day, count = 0; count < BAND_CHANGES && date.compare(period.end) < 0; ) {
      date = date.addDays(1);
      if (bandOn(plan, date) === band) continue;
      inputs[`IV_BAND_CHG_DT${++count}`] = date;
      inputs[`IV_BAND_CHG_BEFVAL${count}`] = band?.accrual ?? ZERO;
      inputs[`IV_BAND_CHG_AFTVAL${count}`] = rateOn(date);
      band = bandOn(plan, date);
    }
    return inputs;
  }
}

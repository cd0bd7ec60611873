// Six formulas of the kinds that consultants write, each with a twin by hand on decimal.js. A twin asks the host for the
// same data, makes its constants once, and leaves out what a programmer would: logs, working storage and calls by name.

import type { Contexts, Inputs } from "fastformula";
import { Exact } from "../pay/workload.js";
import { amount, below, host, listOf, oneOf, PEOPLE } from "./company.js";

export interface Workload {
  readonly name: string;
  readonly source: string;
  /** The source of the one formula that it calls. */
  readonly callee?: string;
  readonly rows: readonly Inputs[];
  /** Gives the results in the order of the formula's. */
  byHand(row: never, contexts: Contexts): readonly unknown[];
}

const [ZERO, ONE, TWELVE, HUNDRED, THOUSAND] = [0, 1, 12, 100, 1000].map((value) => new Exact(value));
const number = (name: string, contexts: Contexts): Exact => new Exact(host.item(name, contexts) as number);
const least = (left: Exact, right: Exact): Exact => (left.lt(right) ? left : right);
const greatest = (left: Exact, right: Exact): Exact => (left.gt(right) ? left : right);

const travel: Workload = {
  name: "Items, tables and a lookup",
  source: `
    DEFAULT FOR ASG_LOCATION IS 'HOME'
    INPUTS ARE miles, vehicle (text)
    at_first_rate = LEAST(miles, GREATEST(MILEAGE_THRESHOLD - MILES_ASG_YTD, 0))
    mileage = at_first_rate * TO_NUM(GET_TABLE_VALUE('Mileage', vehicle, 'First'))
    IF at_first_rate < miles THEN
      mileage = mileage + (miles - at_first_rate) * TO_NUM(GET_TABLE_VALUE('Mileage', vehicle, 'Later'))
    weighting = ROUND(ASG_SALARY / 12 * TO_NUM(GET_TABLE_VALUE('Weighting', 'Percent', ASG_LOCATION)) / 100, 2)
    label = GET_LOOKUP_MEANING('VEHICLES', vehicle)
    RETURN mileage, weighting, label`,
  rows: listOf(PEOPLE, () => ({ miles: below(900), vehicle: oneOf("CAR", "CAR", "CAR", "CYCLE") })),
  byHand({ miles, vehicle }: { miles: number; vehicle: string }, contexts) {
    const driven = new Exact(miles);
    const left = new Exact(host.global("MILEAGE_THRESHOLD", contexts)).minus(number("MILES_ASG_YTD", contexts));
    const atFirstRate = least(driven, greatest(left, ZERO));
    let mileage = atFirstRate.times(host.table("Mileage", vehicle, "First", contexts));
    if (atFirstRate.lt(driven))
      mileage = mileage.plus(driven.minus(atFirstRate).times(host.table("Mileage", vehicle, "Later", contexts)));
    const monthly = number("ASG_SALARY", contexts).div(TWELVE);
    const location = (host.item("ASG_LOCATION", contexts) ?? "HOME") as string;
    const weighting = monthly
      .times(host.table("Weighting", "Percent", location, contexts))
      .div(HUNDRED)
      .toDP(2);
    return [mileage, weighting, host.lookup("VEHICLES", vehicle, contexts)];
  },
};

const [WORKING_DAYS, HALF] = [260, 0.5].map((value) => new Exact(value));
const dayNumber = (day: string): number => Date.UTC(+day.slice(0, 4), +day.slice(5, 7) - 1, +day.slice(8)) / 86_400_000;

const sickPay: Workload = {
  name: "Dates, another day's items and logs",
  source: `
    DEFAULT FOR ASG_FTE IS 1
    INPUTS ARE first_day (date), last_day (date)
    days_off = DAYS_BETWEEN(last_day, first_day) + 1
    l = ESS_LOG_WRITE('Off for ' || TO_CHAR(days_off) || ' days from ' || TO_CHAR(first_day, 'DD-MON-YYYY'))
    CHANGE_CONTEXTS(EFFECTIVE_DATE = first_day)
    (
      served = DAYS_BETWEEN(first_day, EMP_START_DATE)
      IF EMP_CATEGORY = 'CASUAL' OR served < 183 THEN full_days = 0
      ELSE IF served < 1826 THEN full_days = 5
      ELSE full_days = 10
      daily = ASG_SALARY * ASG_FTE / 260
    )
    sick_pay = ROUND(daily * (LEAST(days_off, full_days) + GREATEST(days_off - full_days, 0) * 0.5), 2)
    RETURN sick_pay`,
  rows: listOf(PEOPLE, () => ({ first_day: `2026-03-0${1 + below(9)}`, last_day: `2026-03-${10 + below(15)}` })),
  byHand({ first_day, last_day }: { first_day: string; last_day: string }, { ASSIGNMENT_ID }) {
    const first = dayNumber(first_day);
    const daysOff = dayNumber(last_day) - first + 1;
    const then = { ASSIGNMENT_ID, EFFECTIVE_DATE: first_day };
    const served = first - dayNumber(host.item("EMP_START_DATE", then) as string);
    const fullDays = host.item("EMP_CATEGORY", then) === "CASUAL" || served < 183 ? 0 : served < 1826 ? 5 : 10;
    const yearly = number("ASG_SALARY", then).times((host.item("ASG_FTE", then) as number | null) ?? ONE);
    const paidDays = HALF.times(Math.max(daysOff - fullDays, 0)).plus(Math.min(daysOff, fullDays));
    return [yearly.div(WORKING_DAYS).times(paidDays).toDP(2)];
  },
};

const PREMIUMS: Record<string, Exact | undefined> = { SPOUSE: new Exact(0.31), CHILD: new Exact(0.12) };

const cover: Workload = {
  name: "An array item, walked in contexts",
  source: `
    premium = 0
    covered = 0
    n = CONTACT_IDS.FIRST(0)
    WHILE n > 0 LOOP
    (
      CHANGE_CONTEXTS(CONTACT_ID = CONTACT_IDS[n])
      (
        IF CONTACT_TYPE = 'SPOUSE' THEN per_thousand = 0.31
        ELSE IF CONTACT_TYPE = 'CHILD' THEN per_thousand = 0.12
        ELSE per_thousand = 0
        IF per_thousand > 0 THEN
        (
          premium = premium + ROUND(CONTACT_COVER / 1000 * per_thousand, 2)
          covered = covered + 1
        )
      )
      n = CONTACT_IDS.NEXT(n, 0)
    )
    RETURN premium, covered`,
  rows: listOf(PEOPLE, () => ({})),
  byHand(_, contexts) {
    const { ASSIGNMENT_ID, EFFECTIVE_DATE } = contexts;
    let premium = ZERO;
    let covered = 0;
    for (const CONTACT_ID of host.item("CONTACT_IDS", contexts) as number[]) {
      const contact = { ASSIGNMENT_ID, EFFECTIVE_DATE, CONTACT_ID };
      const perThousand = PREMIUMS[host.item("CONTACT_TYPE", contact) as string];
      if (!perThousand) continue;
      premium = premium.plus(number("CONTACT_COVER", contact).div(THOUSAND).times(perThousand).toDP(2));
      covered++;
    }
    return [premium, covered];
  },
};

const [NIGHT_SHARE, NIGHT_CAP] = [0.3, 24].map((value) => new Exact(value));

const shifts: Workload = {
  name: "A time card, storage and a function",
  source: `
    INPUTS ARE hours (number_number), shift (text_number)
    rate = BASE_RATE('Warehouse')
    pay = 0
    n = 1
    WHILE hours.EXISTS(n) LOOP
    (
      pay = pay + ROUND(hours[n] * rate, 2)
      IF shift[n] = 'NIGHT' THEN WSA_SET('NIGHT_HOURS', WSA_GET('NIGHT_HOURS', 0) + hours[n])
      n = n + 1
    )
    premium = ROUND(LEAST(WSA_GET('NIGHT_HOURS', 0), 24) * rate * 0.3, 2)
    RETURN pay, premium`,
  rows: listOf(PEOPLE, () => ({
    hours: listOf(10, () => oneOf(8, 8, 7.5, 6.25, 10)),
    shift: listOf(10, () => oneOf("DAY", "DAY", "LATE", "NIGHT")),
  })),
  byHand({ hours, shift }: { hours: number[]; shift: string[] }, contexts) {
    const rate = new Exact(host.call("BASE_RATE", ["Warehouse"], contexts));
    let [pay, nightHours] = [ZERO, ZERO];
    for (let day = 0; day < hours.length; day++) {
      const worked = new Exact(hours[day]);
      pay = pay.plus(worked.times(rate).toDP(2));
      if (shift[day] === "NIGHT") nightHours = nightHours.plus(worked);
    }
    return [pay, least(nightHours, NIGHT_CAP).times(rate).times(NIGHT_SHARE).toDP(2)];
  },
};

const [FLOOR, CEILING, OWN_PERCENT, EMPLOYER_PERCENT] = [520, 4189, 5, 3].map((value) => new Exact(value));
const slice = (pay: Exact, percent: Exact): Exact =>
  greatest(least(pay, CEILING).minus(FLOOR), ZERO).times(percent).div(HUNDRED).toDP(2);

const pension: Workload = {
  name: "Items, and calls of another formula",
  source: `
    INPUTS ARE bonus
    pay = ROUND(ASG_SALARY / 12, 2) + bonus
    CALL_FORMULA('SLICE', pay > 'pay', 5 > 'percent', own < 'share' DEFAULT 0)
    CALL_FORMULA('SLICE', pay > 'pay', 3 > 'percent', employer < 'share' DEFAULT 0)
    RETURN own, employer`,
  callee: `
    INPUTS ARE pay, percent
    share = ROUND(GREATEST(LEAST(pay, 4189) - 520, 0) * percent / 100, 2)
    RETURN share`,
  rows: listOf(PEOPLE, () => ({ bonus: oneOf(0, 0, amount(20, 900)) })),
  byHand({ bonus }: { bonus: number }, contexts) {
    const pay = number("ASG_SALARY", contexts).div(TWELVE).toDP(2).plus(bonus);
    return [slice(pay, OWN_PERCENT), slice(pay, EMPLOYER_PERCENT)];
  },
};

const ratios: Workload = {
  name: "Quotients with all their digits",
  source: `
    INPUTS ARE salary, fte, lowest, highest
    full_time = salary / fte
    place_in_range = (full_time - lowest) / (highest - lowest)
    RETURN full_time, place_in_range`,
  rows: listOf(PEOPLE, () => ({
    salary: amount(19_000, 52_000),
    fte: oneOf(1, 0.9, 0.8, 0.6),
    lowest: oneOf(18_500, 21_250),
    highest: oneOf(61_000, 88_300),
  })),
  byHand({ salary, fte, lowest, highest }: Record<string, number>) {
    const [fullTime, bottom] = [new Exact(salary).div(fte), new Exact(lowest)];
    return [fullTime, fullTime.minus(bottom).div(new Exact(highest).minus(bottom))];
  },
};

export const WORKLOADS = [travel, sickPay, cover, shifts, pension, ratios];

// Two loops over arrays: one reads a month's timecard that the caller gives, and one builds an array of its own.

import { compile, createEngine } from "fastformula";
import { checkAnswers, type Figure, measure, type Suite } from "../measure.js";
import { Exact } from "../pay/workload.js";

const TIMECARD = `
INPUTS ARE hours (NUMBER_NUMBER), rate
pay = 0
day = hours.FIRST(-1)
WHILE hours.EXISTS(day) LOOP
(
  weighted = hours[day] + GREATEST(hours[day] - 8, 0) * 0.5
  pay = pay + ROUND(weighted * rate, 2)
  day = hours.NEXT(day, -1)
)
RETURN pay`;

const SCHEDULE = `
INPUTS ARE loan, payment
month = 1
WHILE month <= 120 LOOP
(
  interest[month] = ROUND(loan * 0.004, 2)
  loan = loan + interest[month] - payment
  month = month + 1
)
total = 0
month = interest.FIRST(-1)
WHILE month > 0 LOOP
(
  total = total + interest[month]
  month = interest.NEXT(month, -1)
)
RETURN total`;

const [ZERO, EIGHT, HALF, MONTHLY_RATE] = [0, 8, 0.5, 0.004].map((value) => new Exact(value));

function timecardByHand(hours: readonly Exact[], rate: Exact): Exact {
  let pay = ZERO;
  for (const worked of hours) {
    const weighted = worked.plus(Exact.max(worked.minus(EIGHT), ZERO).times(HALF));
    pay = pay.plus(weighted.times(rate).toDP(2));
  }
  return pay;
}

function scheduleByHand(loan: Exact, payment: Exact): Exact {
  const interest: Exact[] = [];
  for (let month = 0, owed = loan; month < 120; month++) {
    interest.push(owed.times(MONTHLY_RATE).toDP(2));
    owed = owed.plus(interest[month]).minus(payment);
  }
  return interest.reduce((total, amount) => total.plus(amount), ZERO);
}

const suite: Suite = async () => {
  const engine = await createEngine();
  function contest(work: string, byHand: () => unknown[], inBatch: () => unknown[]): Promise<Figure[]> {
    const expected = byHand().map(String);
    checkAnswers(work, inBatch().map(String), expected);
    const baseline = { name: "decimal.js, by hand", run: byHand };
    return measure({
      work,
      count: expected.length,
      unit: "rows",
      baseline,
      contenders: [{ name: "runBatch", run: inBatch }],
    });
  }
  const numbers = (length: number, valueAt: (index: number) => number): number[] =>
    Array.from({ length }, (_, index) => valueAt(index));
  const exact = (values: number[]): Exact[] => values.map((value) => new Exact(value));

  const rate = numbers(2000, (row) => (1100 + ((row * 37) % 2500)) / 100);
  const hours = rate.map((_, row) => numbers(31, (day) => ((row * 7 + day * 13) % 49) / 4));
  const [exactRates, exactHours, timecard] = [exact(rate), hours.map(exact), compile(TIMECARD)];

  const loan = numbers(500, (row) => 20_000 + row * 131.25);
  const payment = numbers(500, (row) => 180 + row);
  const [exactLoans, exactPayments, schedule] = [exact(loan), exact(payment), compile(SCHEDULE)];

  return [
    ...(await contest(
      "A 31-day timecard array",
      () => exactHours.map((days, row) => timecardByHand(days, exactRates[row])),
      () => engine.runBatch(timecard, { hours, rate }).column("pay"),
    )),
    ...(await contest(
      "An array of 120, built and walked",
      () => exactLoans.map((amount, row) => scheduleByHand(amount, exactPayments[row])),
      () => engine.runBatch(schedule, { loan, payment }).column("total"),
    )),
  ];
};

export default suite;

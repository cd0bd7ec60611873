// Monthly PAYE and National Insurance for April to December 2023, by hand on decimal.js. What is the same for everybody
// is worked out once.

import { Decimal } from "decimal.js";

export const Exact = Decimal.clone({ precision: 40, rounding: Decimal.ROUND_HALF_UP });
export const ZERO = new Exact(0);

const cut = (value: Decimal, places: number) => value.toDecimalPlaces(places, Decimal.ROUND_DOWN);
const raise = (value: Decimal) => value.toDecimalPlaces(2, Decimal.ROUND_CEIL);

interface Band {
  readonly rate: Decimal;
  readonly top?: Decimal;
  readonly payBelow: Decimal;
  readonly taxBelow: Decimal;
}

const LIMITS = { english: [37_700, 125_140], scottish: [2162, 13_118, 31_092, 125_140] };
const RATES = { english: ["0.2", "0.4", "0.45"], scottish: ["0.19", "0.2", "0.21", "0.42", "0.47"] };
const FLAT_CODES = ["BR", "D0", "D1", "D2"];

function bandsOf(region: keyof typeof LIMITS, months: number): Band[] {
  const share = (yearly: Decimal.Value) => cut(new Exact(yearly).times(months).dividedBy(12), 4);
  let [below, tax] = [0, ZERO];
  return RATES[region].map((rate, index) => {
    const limit = LIMITS[region][index];
    const band = {
      rate: new Exact(rate),
      top: limit ? share(limit).ceil() : undefined,
      payBelow: share(below),
      taxBelow: share(tax),
    };
    if (limit) [below, tax] = [limit, tax.plus(band.rate.times(limit - below))];
    return band;
  });
}

const bands = Array.from({ length: 13 }, (_, months) => ({
  english: bandsOf("english", months),
  scottish: bandsOf("scottish", months),
}));
const BLOCK = raise(new Exact(5000).dividedBy(12));

export function taxToDate(taxCode: string, pay: Decimal, months: number): Decimal {
  const isScottish = taxCode[0] === "S";
  const code = isScottish || taxCode[0] === "C" ? taxCode.slice(1) : taxCode;
  const own = bands[months][isScottish ? "scottish" : "english"];
  if (code === "NT") return ZERO;
  const flat = FLAT_CODES.indexOf(code);
  if (flat >= 0) return cut(Exact.max(pay.trunc().times(own[flat + Number(isScottish)].rate), ZERO), 2);
  const number = Number(code[0] === "K" ? code.slice(1) : code.slice(0, -1));
  const blocks = Math.floor((number - 1) / 500);
  const monthly =
    number === 0 ? ZERO : raise(new Exact(10 * (number - 500 * blocks) + 9).dividedBy(12)).plus(BLOCK.times(blocks));
  const taxable = pay.plus(monthly.times(code[0] === "K" ? months : -months));
  if (taxable.lte(ZERO)) return ZERO;
  const { rate, payBelow, taxBelow } = own.find(({ top }) => !top || taxable.lte(top)) as Band;
  return cut(taxBelow.plus(taxable.trunc().minus(payBelow).times(rate)), 2);
}

export function halfOf(pay: Decimal): Decimal {
  return pay.isNegative() ? ZERO : cut(pay.dividedBy(2), 2);
}

const [LEL, ST, PT, FUST, UEL] = [533, 758, 1048, 2083, 4189].map((threshold) => new Exact(threshold));
const [MAIN, REDUCED, ADDITIONAL, EMPLOYER] = ["0.12", "0.0585", "0.02", "0.138"].map((rate) => new Exact(rate));
const NUDGE = new Exact("0.004");

const excess = (pay: Decimal, threshold: Decimal) => (pay.gt(threshold) ? pay.minus(threshold) : ZERO);
const charge = (pay: Decimal, rate: Decimal) => (pay.isZero() ? ZERO : cut(pay.times(rate).plus(NUDGE), 2));

export function nationalInsurance(category: string, pay: Decimal) {
  const isExempt = "CS".includes(category);
  const mainRate = isExempt ? ZERO : "BI".includes(category) ? REDUCED : "JLZ".includes(category) ? ADDITIONAL : MAIN;
  const employerFrom = "ABCJ".includes(category) ? ST : "FILS".includes(category) ? FUST : UEL;
  const capped = pay.lt(UEL) ? pay : UEL;
  const above = excess(pay, UEL);
  const ptToUel = excess(capped, PT);
  return {
    employee: charge(ptToUel, mainRate).plus(charge(above, isExempt ? ZERO : ADDITIONAL)),
    employer: charge(excess(capped, employerFrom), EMPLOYER).plus(charge(above, EMPLOYER)),
    earnings: [pay.gte(LEL) ? LEL : ZERO, excess(pay.lt(PT) ? pay : PT, LEL), ptToUel],
  };
}

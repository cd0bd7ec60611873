// The scaled integers of a run, held against decimal.js.

import assert from "node:assert/strict";
import Big from "decimal.js";
import { test } from "uvu";
import { Amounts } from "../../../dist/hrms/columns/amounts.js";
import { CsvWriter } from "../../../dist/node/files/csv-writer.js";
import { Decimal } from "../../../dist/runtime/values/decimal.js";
import { EFFORT, seededRandom } from "../../support/random.js";

const Exact = Big.clone({ precision: 100, toExpNeg: -99, toExpPos: 99 });
const random = seededRandom(61);
const spell = (value) => (value.isZero() ? "0" : String(value));

function someNumber() {
  const whole = random.chance(0.2) ? "9".repeat(random.integer(9, 13)) : random.digits(random.integer(1, 17));
  const fraction = random.digits(random.pick([0, 2, 2, 4, 9])) + random.pick(["", "5", "0"]);
  return `${random.pick(["", "-"])}${whole}.${fraction || 0}`;
}

const FIRST = Int32Array.of(0);

function amountOf(text) {
  const amounts = new Amounts(1);
  amounts.fillGaps(0, 1, Decimal.from(text));
  return amounts;
}

function assertHolds(amounts, expected) {
  const writer = new CsvWriter();
  amounts.write(0, writer);
  assert.equal(String(amounts.get(0)), spell(expected));
  assert.equal(String(writer.take()), `${spell(expected)},`);
  assert.equal(spell(new Exact(String(amounts.column(FIRST)[0]))), spell(expected));
}

test("sums, comparisons and rounding are exact on both sides of the limit", () => {
  for (let round = 0; round < 4000 * EFFORT; round++) {
    const [left, right, sign, places] = [someNumber(), someNumber(), random.pick([1, -1]), random.pick([0, 2, 3])];
    const amounts = amountOf(left);
    if (amounts.doubtful(FIRST, right, undefined, false).length === 0) assert.ok(new Exact(left).gte(right));
    if (amounts.doubtful(FIRST, undefined, right, true).length === 0)
      assert.ok(new Exact(left).lte(right) && new Exact(left).isInt());
    amounts.add(FIRST, amountOf(right), FIRST, sign);
    const sum = new Exact(right).times(sign).plus(left);
    assertHolds(amounts, sum);
    amounts.round(FIRST, places);
    assertHolds(amounts, sum.toDecimalPlaces(places, Big.ROUND_HALF_UP));
    amounts.setDoubles(FIRST, Float64Array.of(left), FIRST);
    assertHolds(amounts, new Exact(Number(left)));
  }
});

test.run();
